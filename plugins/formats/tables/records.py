"""From the rows of a table to mappings with the keys of the JSON format."""

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from attrs import define, field

from ....core import InputError
from . import cells, numerals, spans, times
from .columns import MINUTES_AND_SECONDS, UNITS, Column, squashed
from .findings import Findings
from .grid import brief
from .hours import HoursReader, Time, settle
from .measures import comparable, converted, split_unit
from .numerals import MARKS, Numerals, decimal_marks
from .schema import ACTIVITIES, CARRY, PRIORITIES
from .table import Table

ENDS = {
    f"{stem}_{end}": (key, position)
    for stem, key in (("window", "window"), ("soft", "soft_window"), ("shift", "shift"), ("break", "break"))
    for position, end in enumerate(("from", "to"))
}
NO_STOCK = "none"
_UNLIMITED = {"unlimited", "no limit", "inf", "∞"}
_LIMITS = ("capacity", "max_duration", "max_distance", "max_reloads", "max_trips", "max_stops", "max_driving")
LONG_LENGTHS = ("max_duration", "max_driving", "overtime_after")
_WORDY = ("label", "names", "flag", "angle", "position")
_SHORT_SERVICE, _LONG_SERVICE = 0.05, 120
_WINDOWS = ("window", "soft_window", "shift", "break")
# A later break than this many minutes is a time of day.
_LONGEST_BREAK = 4 * 60
_LON_FIRST = re.compile(r"(lon|lng).*lat|(?<![a-z])x\W*y(?![a-z])", re.IGNORECASE)
_CURRENCY_CODES = ("eur", "usd", "gbp", "chf")
_FROM_COORDINATES = 3


@define
class Record:
    """One row. Loads, orders and stock are mappings by column until the dimensions and products are known."""

    row: int
    fields: dict[str, Any] = field(factory=dict)
    unread: list[str] = field(factory=list)
    # The fields that are times of day by the clock, not numbers of minutes.
    clocked: tuple[str, ...] = ()


def slots(fields: dict[str, Any], key: str) -> list[str]:
    """The fields that hold a row's windows or breaks: "window", "window#2", and "window#1.2" for a cell's second."""
    return [slot for slot in fields if slot.startswith(key) and slot.partition("#")[0] == key]


def _slot(key: str, nth: int, within: int = 1) -> str:
    return key if nth == within == 1 else f"{key}#{nth}" if within == 1 else f"{key}#{nth}.{within}"


class RowReader:
    def __init__(self, table: Table, findings: Findings, decimal: str | None, geographic: bool) -> None:
        self.table, self.findings = table, findings
        measures = [column for column in table.columns if column.key.holds not in _WORDY]
        angles = [column for column in table.columns if column.key.holds == "angle"]
        in_table = cache(lambda: decimal_marks(self._cells(measures)))
        # Coordinates are often pasted from elsewhere, so their mark says least about the other columns.
        in_angles = cache(lambda: decimal_marks(self._cells(angles), angles=True))
        self._numerals = {
            column.index: Numerals(
                lambda: {MARKS[decimal]} if decimal else set(),
                partial(decimal_marks, self._cells([column])),
                in_table,
                in_angles,
                lambda: {"."} if table.grid.usually_point else set(),
            )
            for column in measures
        }
        minutes = partial(self._minutes, expected="a time such as 08:30")
        self._hours = HoursReader(table, findings, minutes, geographic)

    def _cells(self, columns: list[Column]) -> Iterator[Any]:
        return (split_unit(self.table.cell(row, column.index))[0] for column in columns for row in self.table.rows)

    def records(self) -> list[Record]:
        return [self._record(row) for row in self.table.rows]

    def _record(self, row: int) -> Record:
        record = Record(row)
        for column in self.table.columns:
            if cells.is_blank(cell := self.table.cell(row, column.index)):
                continue
            try:
                cells.check_readable(cell)
                self._read(record, column, cell)
            except InputError as error:
                record.unread.append(column.key.name)
                self.findings.fault(self.table.where(row, column), f"{error}{_if_mistaken(column)}")
        self._settle_times(record)
        carried = {title: self.table.cell(row, index) for index, title in self.table.carried.items()}
        data = {title: cells.value(cell) for title, cell in carried.items() if cells.shown(cell)}
        if data and self.table.name not in ("products", "shipments"):
            record.fields["data"] = data | record.fields.get("data", {})
        return record

    def _settle_times(self, record: Record) -> None:
        fields = record.fields
        for key in ("soft_end", "release"):
            if isinstance(time := fields.get(key), Time):
                fields[key] = time.minutes
                record.clocked += (key,) * (time.typed is not None)
        for key in [key for key in fields if key.partition("#")[0] in _WINDOWS]:
            opens, closes = ends = fields[key]
            fields[key] = [end and end.minutes for end in ends]
            record.clocked += (key,) * (any(ends) and all(end.typed is not None for end in ends if end))
            if opens and closes:
                *fields[key], guessed = settle(opens, closes)
                if guessed:
                    start, end = (cells.clock_text(round(minutes * 60)) for minutes in fields[key])
                    cause = f"the {_spoken(key)} was read as {start} to {end}. If not, use the 24-hour clock."
                    self.findings.doubt("half", self.table.where(record.row), cause)

    def _read(self, record: Record, column: Column, cell: Any) -> None:
        name, holds, row = column.key.name, column.key.holds, record.row
        listed = cells.value(cell) if holds in ("rests", "span") and isinstance(cell, str) else cell
        if holds == "rests" and isinstance(listed, list | tuple):
            record.fields["breaks"] = listed
        elif holds == "rests":
            for within, (length, window) in enumerate(spans.rests(cell), 1):
                self._read_break(record, column, within, length, window)
        elif (name, self.table.name) == ("window", "stops") and isinstance(cell, str) and isinstance(listed, list):
            record.fields["windows"] = listed
        elif holds == "span":
            windows = spans.several(cell) if (name, self.table.name) == ("window", "stops") else [cell]
            for within, window in enumerate(windows, 1):
                ends = self._hours.span(row, column, window)
                self._store_ends(record, _slot(name, column.nth, within), dict(enumerate(ends)))
        else:
            self._store(record, column, self._value(row, column, cell))

    def _read_break(self, record: Record, column: Column, within: int, length: Any, window: Any) -> None:
        if window is None and (times.clock(length) or 0) > _LONGEST_BREAK:
            length, window = None, (length, length)
        if window is not None:
            ends = self._hours.span(record.row, column, window)
            self._store_ends(record, _slot("break", column.nth, within), dict(enumerate(ends)))
        if length is not None:
            minutes, _ = self._minutes(record.row, column, length, "a break such as 30 min 12:00-13:00")
            if record.fields.setdefault(_slot("break_duration", column.nth, within), minutes) != minutes:
                raise InputError("another column gives this break a different duration.")

    def _store(self, record: Record, column: Column, value: Any) -> None:
        name, fields = column.key.name, record.fields
        if name.startswith(CARRY):
            whole = isinstance(value, float) and value.is_integer()
            fields.setdefault("data", {})[name.removeprefix(CARRY)] = int(value) if whole else value
        elif column.key.holds in ("load", "units"):
            fields.setdefault(name, {})[column] = value
        elif column.key.holds == "lengths":
            fields.setdefault(name, {})[column.part] = value
        elif column.key.holds == "position":
            fields["lat"], fields["lon"] = value
        elif name in ENDS:
            self._store_ends(record, _slot(ENDS[name][0], column.nth), {ENDS[name][1]: value})
        elif name == "break_duration" and fields.get(column.slot, value) != value:
            raise InputError("another column gives this break a different duration.")
        elif value is not None or name not in ("release", "setup", "pinned"):
            fields[column.slot] = value

    def _store_ends(self, record: Record, slot: str, ends: dict[int, Time | None]) -> None:
        window = record.fields.setdefault(slot, [None, None])
        for position, end in ends.items():
            if window[position] and (not end or window[position].minutes != end.minutes):
                raise InputError(f"another column gives a different {_spoken(slot)}.")
            window[position] = end

    def _value(self, row: int, column: Column, cell: Any) -> Any:
        name = column.key.name
        if name in (*_LIMITS, "count") and cells.shown(cell).casefold() in _UNLIMITED:
            return "unlimited" if name == "count" else None
        if name == "stock" and cells.shown(cell).casefold() == NO_STOCK:
            return None
        if name == "activity":
            if (word := squashed(cells.shown(cell))) not in ACTIVITIES:
                raise InputError(f"expected pickup or delivery, got {cells.quoted(cell)}.")
            return ACTIVITIES[word]
        if name == "priority" and (word := cells.shown(cell).casefold()) in PRIORITIES:
            return PRIORITIES[word]
        if name in ("vehicles", "pickup", "setup", "pinned") and cells.shown(cell) == "-":
            return None
        if name.startswith(CARRY) and cells.shown(cell).startswith(cells.EXACT):
            return cells.value(cell)
        match column.key.holds:
            case "label":
                return cells.value(cell)
            case "names":
                return cells.names(cell)
            case "flag":
                return cells.flag(cell)
            case "angle":
                return numerals.angle(cell, "NS" if name == "lat" else "EW")
            case "position":
                return numerals.position(cell, lon_first=bool(_LON_FIRST.search(column.title)))
            case "time":
                return self._hours.time(row, column, cell)
            case "length" | "lengths":
                return self._length(row, column, cell)
        return self._amount(row, column, cell)

    def _amount(self, row: int, column: Column, cell: Any) -> float:
        """A number, in the unit that follows it or else in its column's."""
        number, unit = split_unit(cell)
        holds, word = column.key.holds, squashed(unit) if unit else ""
        if unit and holds == "load" and column.part:
            if word == squashed(column.part) or comparable(unit, column.part):
                return converted(self._number(row, column, number), unit, column.part)
            raise InputError(f"expected a number of {brief(column.part)}, got {cells.quoted(cell)}.")
        if word in UNITS.get(holds, ()):
            return self._number(row, column, number) * UNITS[holds][word]
        priced = holds == "money" and word in _CURRENCY_CODES
        return self._number(row, column, number if priced else cell) * (column.factor or 1.0)

    def _number(self, row: int, column: Column, cell: Any) -> float:
        reader = self._numerals[column.index]
        number = reader.read(cell, money=column.key.holds == "money")
        if reader.settled_by == _FROM_COORDINATES and not self.table.grid.usually_point:
            cause = f"{cells.quoted(cell)} was read as {number:g}, by the coordinates' decimal mark."
            self.findings.doubt("decimal", self.table.where(row, column), f"{cause} If that is wrong, give --decimal.")
        return number

    def _minutes(self, row: int, column: Column, cell: Any, expected: str) -> tuple[float, bool]:
        """The minutes, and whether the cell is a bare number without any unit."""
        if (minutes := times.spelled(cell, self._numerals[column.index])) is not None:
            return minutes, False
        try:
            return times.in_minutes(self._number(row, column, cell), column.factor or 1.0), not column.part
        except InputError as error:
            if str(error).startswith("expected a number"):
                raise InputError(f"expected {expected}, got {cells.quoted(cell)}.") from None
            raise

    def _length(self, row: int, column: Column, cell: Any) -> float:
        minutes, bare = self._minutes(row, column, cell, "minutes, or a length of time such as 0:10")
        if column.key.holds == "lengths":
            return minutes
        name, cause, by_the_clock = column.key.name, "", self._hours.by_the_clock
        two_parts = minutes >= 1 and times.clock(cell) is not None and re.fullmatch(r"\d+:\d\d", cells.shown(cell))
        if squashed(column.part) == MINUTES_AND_SECONDS:
            # A spreadsheet takes 2:30 for hours too, but a cell formatted mm:ss holds what it shows.
            return minutes / 60 if two_parts and (isinstance(cell, str) or minutes >= 60) else minutes
        if name in LONG_LENGTHS:
            if bare and by_the_clock and 0 < minutes <= 24:
                cause = f'{cells.quoted(cell)} was read as minutes. For hours, write "{minutes:g} h".'
        elif two_parts and minutes >= (60 if squashed(column.part) not in ("h", "hhmm", "hmm") else 4 * 60):
            cause = (
                f"{cells.quoted(cell)} was read as hours and minutes, which makes {minutes:g} minutes."
                f' For minutes and seconds, title the column "{name} (mm:ss)".'
            )
        elif bare and by_the_clock and minutes >= _LONG_SERVICE:
            cause = (
                f"{cells.quoted(cell)} was read as minutes, which makes {minutes / 60:.3g} hours."
                f' Name the unit in the title: "{name} (s)" or "{name} (min)".'
            )
        elif bare and by_the_clock and 0 < minutes < _SHORT_SERVICE:
            cause = f"{cells.quoted(cell)} was read as minutes, but looks like a time cell that lost its format."
        elif minutes >= 4 * 60 and times.clock(cell) is not None and ":" in cells.shown(cell):
            cause = f"{cells.quoted(cell)} was read as hours, minutes and seconds, which makes {minutes:g} minutes."
        if cause:
            self.findings.doubt("length", self.table.where(row, column), cause)
        return minutes


def _spoken(slot: str) -> str:
    return slot.partition("#")[0].replace("_", " ")


def _if_mistaken(column: Column) -> str:
    """A synonym such as "open" or "from" may mean something else in this table."""
    if not column.rank or column.key.holds == "angle":
        return ""
    return f' If this column is not the {column.key.name}, title it "{CARRY}{brief(column.title)}".'
