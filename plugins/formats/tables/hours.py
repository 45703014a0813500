"""The times of day in one table. A cell's meaning may depend on its window's other end, and on other cells."""

import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from attrs import evolve, frozen

from ....core import InputError
from . import cells, spans, times
from .columns import Column
from .findings import Findings
from .numerals import plain_digits
from .table import Table
from .times import DAY, NOON

# A window that ends before it starts, and would be longer than this, is more likely written backwards.
LONGEST_NIGHT = 15 * 60
_SMALL_HOURS, _LATEST_EVENING = 4 * 60, 9 * 60
_DOTTED = re.compile(r"(\d\d?)(?:[.,](00|15|30|45))?")
_DIGITAL = re.compile(r"([01]?\d|2[0-4])([0-5]\d)")
_HALF = re.compile(r"\d\s*[ap]\.?\s?(m\.?)?$|noon|midday|midnight")

# Gives a cell's minutes, and whether it is a bare number without any unit.
Minutes = Callable[[int, Column, Any], tuple[float, bool]]


@frozen
class Time:
    """`typed` is the text of a time by the clock, "" for a time cell, and `None` for a number of minutes."""

    minutes: float
    typed: str | None = None

    @property
    def names_half(self) -> bool:
        return bool(self.typed and _HALF.search(self.typed))

    @property
    def either_half(self) -> bool:
        return bool(self.typed) and not self.names_half and 60 <= self.minutes < NOON + 60

    @property
    def padded(self) -> bool:
        return (self.typed or "").startswith("0")


def settle(opens: Time, closes: Time) -> tuple[float, float, bool]:
    """The minutes of a window whose ends share an am or pm, or lie across midnight; and whether that is a guess."""
    start, end, guessed = opens.minutes, closes.minutes, False
    if opens.typed is None or closes.typed is None:
        return start, end, False
    if closes.names_half and opens.either_half and (closes.padded or not opens.padded or end >= 22 * 60):
        halves = [start % NOON + NOON, start % NOON]
        start = next((time for time in halves if time < end), halves[0])
        # Many write 12 am for noon.
        guessed = end == DAY and not closes.typed.isalpha()
    elif opens.names_half and closes.either_half:
        end = next(time for time in (end % NOON + half * NOON for half in range(3)) if time > start)
    elif end < start < min(end + NOON, NOON + 60) and closes.either_half and not closes.padded:
        end, guessed = (end + NOON, True) if end < _LATEST_EVENING else (end, False)
    if end < start < DAY and end <= NOON:
        if not end or end + DAY - start <= LONGEST_NIGHT:
            end += DAY
        elif end <= _SMALL_HOURS:
            end, guessed = end + DAY, not closes.names_half
    return start, end, guessed


class HoursReader:
    def __init__(self, table: Table, findings: Findings, minutes: Minutes, geographic: bool) -> None:
        self._table, self._findings, self._minutes = table, findings, minutes
        self._period = table.column("period")
        # For each period, the times on each of its dates.
        self._dates: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        bare: list[tuple[str, float]] = []
        clocks = in_span = False
        for row, column, end in self._ends():
            if day_and_time := times.dated(end):
                self._dates[self._period_of(row)][day_and_time[0]].append(day_and_time[1])
            elif times.clock(end) is not None:
                clocks = True
            elif not column.part:
                with suppress(InputError):
                    number, is_bare = minutes(row, column, end)
                    bare += [(plain_digits(end), number)] * is_bare
                    in_span |= is_bare and column.key.holds != "time"
        self.by_the_clock = geographic or clocks
        self._latest_bare = max((number for _, number in bare), default=0.0)
        self._like_digital_clock = all(number % 100 in (0, 15, 30, 45) and number <= 2400 for _, number in bare)
        self._short_form = _short_form(bare) if self.by_the_clock and (in_span or len(bare) > 1) else None
        self._next_days = {period: _morning_after(days) for period, days in self._dates.items()}

    def _ends(self) -> Iterator[tuple[int, Column, Any]]:
        for column in self._table.columns:
            for row in self._table.rows if column.key.holds in ("time", "span", "rests") else ():
                if not cells.is_blank(cell := self._table.cell(row, column.index)):
                    with suppress(InputError):
                        yield from ((row, column, end) for end in _ends_in(column, cell) if not cells.is_blank(end))

    def _period_of(self, row: int) -> str:
        return cells.shown(self._table.cell(row, self._period.index)) if self._period else ""

    def span(self, row: int, column: Column, cell: Any) -> list[Time | None]:
        ends = spans.span(cell)
        # The unit in the title of a column of breaks is that of their lengths.
        column = evolve(column, part="") if column.key.holds == "rests" else column
        typed = [plain_digits(end) for end in ends if not cells.is_blank(end) and times.clock(end) is None]
        # "9-12" is in hours, whatever the other cells are in.
        hours = self.by_the_clock and all((parts := _DOTTED.fullmatch(it)) and int(parts[1]) <= 24 for it in typed)
        form = _DOTTED if hours else self._short_form
        return [self._time(row, column, end, form, bool(closing)) for closing, end in enumerate(ends)]

    def time(self, row: int, column: Column, cell: Any) -> Time | None:
        return self._time(row, column, spans.bound(cell, _closes(column)), self._short_form, _closes(column))

    def _time(self, row: int, column: Column, cell: Any, form: re.Pattern[str] | None, closing: bool) -> Time | None:
        if cells.is_blank(cell):
            return None
        if day_and_time := times.dated(cell):
            return self._on_its_day(row, *day_and_time)
        typed = plain_digits(cell).lower()
        if (minutes := times.clock(cell)) is not None:
            time = Time(minutes, typed if isinstance(cell, str) else "")
            return Time(DAY, typed) if closing and not minutes and time.names_half else time
        if form and not column.part and (parts := form.fullmatch(typed)):
            return Time(int(parts[1]) * 60 + int(parts[2] or 0), typed)
        minutes, bare = self._minutes(row, column, cell)
        if bare and self.by_the_clock and minutes > 0:
            self._question(row, column, cell, minutes)
        return Time(minutes, "" if column.factor == 60 else None)

    def _on_its_day(self, row: int, day: str, minutes: float) -> Time:
        period = self._period_of(row)
        first = next(iter(self._dates[period]), day)
        if (next_day := self._next_days.get(period)) is None and day != first:
            raise InputError(
                f"is on {day}, but other times are on {first}. Give each day its own period,"
                " or write a time after midnight as 25:30."
            )
        return Time(minutes + DAY * (day == next_day), "")

    def _question(self, row: int, column: Column, cell: Any, minutes: float) -> None:
        if self._latest_bare <= 24 or re.fullmatch(r"0\d{3}", cells.shown(cell)):
            raise InputError(
                f"{cells.quoted(cell)} may be a time of day or a number of minutes."
                f' Write it like 08:30, or as "{minutes:g} min".'
            )
        if self._like_digital_clock:
            read_as = f"{minutes:g} minutes after midnight, {cells.clock_text(round(minutes * 60))}"
            cause = f"{cells.quoted(cell)} was read as {read_as}. For a time of day, write it like 08:30."
            self._findings.doubt("digital", self._table.where(row, column), cause)


def _closes(column: Column) -> bool:
    return not column.key.name.endswith(("_from", "release"))


def _ends_in(column: Column, cell: Any) -> list[Any]:
    if column.key.holds == "span":
        return [end for ends in spans.several(cell) for end in ends]
    if column.key.holds == "rests":
        return [end for _, window in spans.rests(cell) if window for end in spans.span(window)]
    return [spans.bound(cell, _closes(column))]


def _short_form(bare: list[tuple[str, float]]) -> re.Pattern[str] | None:
    """The pattern of hours and minutes, if all bare numbers are like 9 and 8.30, or all like 0830 and 1200."""
    if all(_DOTTED.fullmatch(text) and number <= 24 for text, number in bare):
        return _DOTTED
    padded = any(text.startswith("0") for text, _ in bare)
    return _DIGITAL if padded and all(_DIGITAL.fullmatch(text) for text, _ in bare) else None


def _morning_after(days: dict[str, list[float]]) -> str | None:
    """The second of two dates, if their times make one night."""
    if len(days) != 2:
        return None
    evening, morning = sorted(days, key=lambda day: -min(days[day]))
    following = {day + datetime.timedelta(days=1) for day in times.dates(evening)}
    one_night = min(days[evening]) >= NOON >= max(days[morning]) or not any(days[morning])
    return morning if one_night and following & times.dates(morning) else None
