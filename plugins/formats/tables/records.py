"""From the rows of a table to mappings with the keys of the JSON format."""

import re
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from attrs import define, field

from ....core import InputError
from . import cells, numerals, times
from .columns import CARRY, Column
from .findings import Findings
from .grid import brief
from .numerals import MARKS, Numerals, decimal_marks
from .table import Table

ENDS = {
    f"{stem}_{end}": (key, position)
    for stem, key in (("window", "window"), ("soft", "soft_window"), ("shift", "shift"))
    for position, end in enumerate(("from", "to"))
}
NO_STOCK = "none"
_UNLIMITED = {"unlimited", "no limit", "inf", "∞"}
_LIMITS = ("capacity", "max_duration", "max_distance")
_WORDY = ("label", "names", "flag", "angle", "position")
_SHORT_SERVICE, _LONG_SERVICE = 0.05, 240
_FROM_COORDINATES = 3


@define
class Record:
    """One row. Loads, orders and stock are mappings by column until the dimensions and products are known."""

    row: int
    fields: dict[str, Any] = field(factory=dict)
    unread: list[str] = field(factory=list)


class RowReader:
    def __init__(self, table: Table, findings: Findings, decimal: str | None, geographic: bool) -> None:
        self.table, self.findings = table, findings
        self._days: dict[str, str] = {}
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
        bare, clocks = self._survey_times()
        self._latest_bare = max(bare, default=0.0)
        self._like_digital_clock = all(time % 100 in (0, 15, 30, 45) and time <= 2400 for time in bare)
        self._by_the_clock = geographic or clocks

    def _cells(self, columns: list[Column]) -> Iterator[Any]:
        return (self.table.cell(row, column.index) for column in columns for row in self.table.rows)

    def _survey_times(self) -> tuple[list[float], bool]:
        """The times of day that are bare numbers, and whether others are written by the clock."""
        bare, clocks = [], False
        for column in self.table.columns:
            if column.key.holds in ("time", "span") and not column.part:
                for cell in self._cells([column]):
                    try:
                        for end in times.span(cell) if column.key.holds == "span" else [cell]:
                            if times.clock(end) is not None:
                                clocks = True
                            elif not cells.is_blank(end):
                                bare.append(self._numerals[column.index].read(end))
                    except InputError:
                        continue
        return bare, clocks

    def records(self) -> list[Record]:
        return [self._record(row) for row in self.table.rows]

    def _record(self, row: int) -> Record:
        record = Record(row)
        for column in self.table.columns:
            if cells.is_blank(cell := self.table.cell(row, column.index)):
                continue
            try:
                cells.check_readable(cell)
                self._store(record, column, self._value(row, column, cell))
            except InputError as error:
                record.unread.append(column.key.name)
                self.findings.fault(self.table.where(row, column), f"{error}{_if_mistaken(column)}")
        carried = {title: self.table.cell(row, index) for index, title in self.table.carried.items()}
        data = {title: cells.value(cell) for title, cell in carried.items() if cells.shown(cell)}
        if data and self.table.name != "products":
            record.fields["data"] = data
        return record

    def _store(self, record: Record, column: Column, value: Any) -> None:
        name, fields = column.key.name, record.fields
        if column.key.holds in ("load", "units"):
            fields.setdefault(name, {})[column] = value
        elif column.key.holds == "position":
            fields["lat"], fields["lon"] = value
        elif name in ENDS or column.key.holds == "span":
            key, ends = (ENDS[name][0], {ENDS[name][1]: value}) if name in ENDS else (name, dict(enumerate(value)))
            window = fields.setdefault(key, [None, None])
            for position, end in ends.items():
                if window[position] not in (None, end):
                    raise InputError(f"another column gives a different {key.replace('_', ' ')}.")
                window[position] = end
        else:
            fields[name] = value

    def _value(self, row: int, column: Column, cell: Any) -> Any:
        name = column.key.name
        if name in (*_LIMITS, "count") and cells.shown(cell).casefold() in _UNLIMITED:
            return "unlimited" if name == "count" else None
        if name == "stock" and cells.shown(cell).casefold() == NO_STOCK:
            return None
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
                return list(map(numerals.angle, numerals.pair(cell), ("NS", "EW")))
            case "span":
                return [None if cells.is_blank(end) else self._time(row, column, end) for end in times.span(cell)]
            case "time":
                return self._time(row, column, cell)
            case "length":
                return self._length(row, column, cell)
        return self._number(row, column, cell) * (column.factor or 1.0)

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
        name, cause = column.key.name, ""
        if name != "max_duration" and minutes >= _LONG_SERVICE and times.clock(cell) is not None:
            cause = f"{cells.quoted(cell)} was read as hours and minutes, which makes {minutes:g} minutes."
        elif name == "max_duration" and bare and self._by_the_clock and 0 < minutes <= 24:
            cause = f'{cells.quoted(cell)} was read as minutes. For hours, write "{minutes:g} h".'
        elif bare and self._by_the_clock and 0 < minutes < _SHORT_SERVICE:
            cause = f"{cells.quoted(cell)} was read as minutes, but looks like a time cell that lost its format."
        if cause:
            self.findings.doubt("length", self.table.where(row, column), cause)
        return minutes

    def _time(self, row: int, column: Column, cell: Any) -> float:
        if day_and_time := times.dated(cell):
            period = self.table.column("period")
            first = self._days.setdefault(
                cells.shown(self.table.cell(row, period.index)) if period else "", day_and_time[0]
            )
            if day_and_time[0] != first:
                raise InputError(
                    f"is on {day_and_time[0]}, but other times are on {first}. Give each day its own period,"
                    " or write a time after midnight as 25:30."
                )
            return day_and_time[1]
        minutes, bare = self._minutes(row, column, cell, "a time such as 08:30")
        if not bare or not self._by_the_clock or minutes <= 0:
            return minutes
        if self._latest_bare <= 24 or re.fullmatch(r"0\d{3}", cells.shown(cell)):
            raise InputError(
                f"{cells.quoted(cell)} may be a time of day or a number of minutes."
                f' Write it like 08:30, or as "{minutes:g} min".'
            )
        if self._like_digital_clock:
            read_as = f"{minutes:g} minutes after midnight, {cells.clock_text(round(minutes * 60))}"
            cause = f"{cells.quoted(cell)} was read as {read_as}. For a time of day, write it like 08:30."
            self.findings.doubt("digital", self.table.where(row, column), cause)
        return minutes


def _if_mistaken(column: Column) -> str:
    """A synonym such as "open" or "from" may mean something else in this table."""
    if not column.rank or column.key.holds == "angle":
        return ""
    return f' If this column is not the {column.key.name}, title it "{CARRY}{brief(column.title)}".'
