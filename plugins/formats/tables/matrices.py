"""Matrices in a table: a square, with or without ids along its edges, or a list of pairs."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from attrs import evolve, frozen
from numpy.typing import NDArray

from ....core import InputError, Place
from . import cells, times
from .columns import squashed
from .findings import Findings
from .grid import MAX_CELLS, Grid, brief
from .numerals import MARKS, Numerals, decimal_marks
from .table import HEADER_WITHIN, filled_rows

NO_ROAD = "no road"
MEASURES = ("distance", "duration")
_NO_ROAD = {NO_ROAD, "null", "none", "inf", "infinity", "∞"}
# These mean no road too, except from a place to itself.
_STRUCK_OUT = {"-", "x", "\u2013", "\u2014"}
_AGAIN = re.compile(r"(.+) \(\d+\)")
_PAIR_TITLES = {
    "from": ("from", "fromid", "origin", "source"),
    "to": ("to", "toid", "destination", "target"),
    "distance": ("distance",),
    "duration": ("duration", "time", "traveltime"),
}
_UNITS = {"distance": {"km": 1.0, "m": 0.001, "mi": 1.609344}, "duration": {"min": 1.0, "s": 1 / 60, "h": 60.0}}
Matrix = NDArray[np.float64]


@frozen
class MatrixReader:
    """Reads the distances or the durations of one table. `unit` is that of its bare numbers."""

    grid: Grid
    measure: str
    findings: Findings
    decimal: str | None = None
    unit: str | None = None

    def read(self, places: Sequence[Place]) -> Matrix:
        """A row for each place; or the table's own rows, if the places give their `location`."""
        rows, places = list(filled_rows(self.grid)), self._by_customer(places)
        for position, row in enumerate(rows[:HEADER_WITHIN]):
            if columns := _pair_columns(self.grid.rows[row]):
                return self._from_pairs(columns, row, rows[position + 1 :], places)
        return self._from_square(rows, places)

    def _by_customer(self, places: Sequence[Place]) -> Sequence[Place]:
        """A customer's second order, "Café (2)", goes by the row of "Café" unless it has its own."""
        spots = {(place.id, place.x, place.y, place.lat, place.lon) for place in places}
        firsts = {
            place.id: again[1]
            for place in places
            if (again := _AGAIN.fullmatch(place.id)) and (again[1], place.x, place.y, place.lat, place.lon) in spots
        }
        for row in self.grid.rows if firsts else ():
            for cell in row:
                if isinstance(cell, str) and ")" in cell:
                    firsts.pop(str(cells.value(cell)), None)
        return [evolve(place, id=firsts[place.id]) if place.id in firsts else place for place in places]

    def lists_pairs(self) -> bool:
        return any(_pair_columns(self.grid.rows[row]) for row in islice(filled_rows(self.grid), HEADER_WITHIN))

    def _numerals(self, rows: list[int]) -> Numerals:
        return Numerals(
            lambda: {MARKS[self.decimal]} if self.decimal else set(),
            lambda: decimal_marks(cell for row in rows for cell in self.grid.rows[row]),
            lambda: {"."} if self.grid.usually_point else set(),
        )

    def _entry(self, numerals: Numerals, row: int, column: int, own: bool, unit: str | None) -> float:
        """One cell, in km or minutes; NaN if it is empty."""
        cell = self.grid.rows[row][column] if column < len(self.grid.rows[row]) else ""
        try:
            if type(cell) is not float:
                word = cells.shown(cell).casefold()
                if not word or word in _STRUCK_OUT or word in _NO_ROAD:
                    cells.check_readable(cell)
                    return math.inf if word in _NO_ROAD else 0.0 if own else math.inf if word else math.nan
                if self.measure == "duration" and (minutes := times.clock(cell)) is not None:
                    return minutes
                cell = numerals.read(cell)
            if cell < 0:
                raise InputError(f'must not be negative, got {cell:g}. Where there is none, write "{NO_ROAD}".')
        except InputError as error:
            self.findings.fault(self.grid.cell_name(row, column), str(error))
            return 0.0
        return times.in_minutes(cell, _UNITS[self.measure][unit]) if unit else float(cell)

    def _from_header(self, rows: list[int], ids: set[str]) -> list[int]:
        """Without any rows of words, such as "To", above one that has every id."""
        for position, row in enumerate(rows[:HEADER_WITHIN]):
            filled = [cell for cell in self.grid.rows[row] if not cells.is_blank(cell)]
            if ids <= {str(cells.value(cell)) for cell in filled}:
                return rows[position:]
            if not all(map(_is_word, filled)):
                break
        return rows

    def _from_square(self, rows: list[int], places: Sequence[Place]) -> Matrix:
        lines = self.grid.rows
        rows = self._from_header(rows, {place.id for place in places})
        ends = {row: _last_filled(lines[row]) + 1 for row in rows}
        width = max(ends.values(), default=0)
        # Titles above the table fill one cell each.
        while len(rows) > 1 and ends[rows[0]] == 1 and width > 1 and _is_word(lines[rows[0]][0]):
            rows = rows[1:]
        if not rows:
            raise InputError("the table is empty.")
        left = min(next(at for at, cell in enumerate(lines[row]) if not cells.is_blank(cell)) for row in rows)
        ids = {place.id for place in places}

        def label(row: int, column: int) -> str:
            return str(cells.value(lines[row][column])) if column < len(lines[row]) else ""

        top = {column: label(rows[0], column) for column in range(left, width)}
        side = left
        if top[left] in ids and ids <= set(top.values()):
            # The rows' headings need not come first.
            others = (column for column in top if top[column] not in ids)
            side = next((column for column in others if ids <= {label(row, column) for row in rows[1:]}), left)
        down, columns = [label(row, side) for row in rows[1:]], [column for column in top if column != side]
        across = [top[column] for column in columns]
        first_row = [*lines[rows[0]][:width], *[""] * (width - len(lines[rows[0]]))]
        cornered = cells.is_blank(first_row[side]) or _is_word(first_row[side])
        labelled = cornered and (any(map(_is_word, first_row[left:])) or ids <= set(across) or len(rows) != len(places))
        rows, columns = (rows[1:], columns) if labelled else (rows, list(top))
        if labelled and ids <= set(across) & set(down):
            # Columns that head no row, such as remarks, are not read.
            headings = set(down)
            columns = [column for column in columns if top[column] in headings]
            across = [top[column] for column in columns]
        elif len(rows) != len(columns):
            raise InputError(f"a matrix must be square, but this has {len(rows)} rows and {len(columns)} columns.")
        numerals, values = self._numerals(rows), np.empty((len(rows), len(columns)))
        positions = {name.casefold(): to for to, name in enumerate(across)} | {
            name: to for to, name in enumerate(across)
        }
        for at, row in enumerate(rows):
            diagonal = positions.get(down[at], positions.get(down[at].casefold())) if labelled else at
            values[at] = [
                self._entry(numerals, row, column, to == diagonal, self.unit) for to, column in enumerate(columns)
            ]
        if labelled and not _in_order(down, across, places):
            return self._complete(values[np.ix_(_rows_of(places, down), _rows_of(places, across))], places)
        if all(place.location is None for place in places):
            if len(values) != len(places):
                raise InputError(
                    f"there are {len(values)} rows for {len(places)} places."
                    " Put the depots first and then the stops, or head the rows and columns with their ids."
                )
            return self._complete(values, places)
        return self._complete(values, [Place(f"row {row}") for row in range(len(values))])

    def _from_pairs(self, columns: dict[str, int], header: int, rows: list[int], places: Sequence[Place]) -> Matrix:
        if self.measure not in columns:
            raise InputError(f"this list of pairs has no column {self.measure}.")
        if any(place.location is not None for place in places):
            raise InputError("a list of pairs goes by id, so the places must not have a location.")
        ids = list(dict.fromkeys(place.id for place in places))
        if len(places) ** 2 > MAX_CELLS * 2:
            raise InputError(f"a list of pairs cannot cover {len(places):,} places.")
        title = cells.shown(self.grid.rows[header][columns[self.measure]])
        unit = _unit_in(title, self.measure) or self.unit
        if self.unit not in (None, unit):
            raise InputError(f'the column "{brief(title)}" is not in {self.unit}.')
        known, numerals = {name: at for at, name in enumerate(ids)}, self._numerals(rows)
        values = np.full((len(ids), len(ids)), math.nan)
        for row in rows:
            line = [*self.grid.rows[row], *[""] * len(self.grid.rows[header])]
            start, end = (known.get(str(cells.value(line[columns[side]]))) for side in ("from", "to"))
            if start is not None and end is not None:
                entry = self._entry(numerals, row, columns[self.measure], start == end, unit)
                if not math.isnan(values[start, end]) and values[start, end] != entry:
                    self.findings.fault(self.grid.row_name(row), "an earlier row gives this pair another value.")
                values[start, end] = entry
        np.fill_diagonal(values, np.nan_to_num(values.diagonal(), posinf=math.inf))
        order = _rows_of(places, ids)
        return self._complete(values[np.ix_(order, order)], places)

    def _complete(self, values: Matrix, places: Sequence[Place]) -> Matrix:
        empty = np.isnan(values)
        if not empty.any():
            return values
        ids = np.unique([place.id for place in places], return_inverse=True)[1]
        if (empty != empty.T)[ids[:, None] != ids].all():
            cause = (
                f"each pair is given in one direction only, so the way back was taken to have the same {self.measure}."
            )
            self.findings.doubt(f"mirrored {self.grid.title}", self.grid.title, cause)
            return np.where(empty, values.T, values)
        start, end = (brief(places[int(at)].id) for at in np.unravel_index(empty.argmax(), empty.shape))
        others = f" and {empty.sum() - 1:,} other pairs" if empty.sum() > 1 else ""
        raise InputError(f'there is no {self.measure} from "{start}" to "{end}"{others}. Give a number or "{NO_ROAD}".')


def _last_filled(row: Sequence[Any]) -> int:
    return next(at for at in reversed(range(len(row))) if not cells.is_blank(row[at]))


def _is_word(cell: Any) -> bool:
    text = cells.shown(cell).casefold()
    numeric = text.strip("0123456789.,:+-e ") == "" or times.clock(cell) is not None
    return not numeric and text not in _NO_ROAD | _STRUCK_OUT


def _in_order(down: list[str], across: list[str], places: Sequence[Place]) -> bool:
    """Whether the headings are just the rows that the problem has in mind."""
    if all(place.location is None for place in places):
        ids = [place.id for place in places]
        # A data frame numbers its rows and columns unless it is told otherwise.
        numbered = down == [str(row) for row in range(len(ids))] and set(down).isdisjoint(ids)
        return down == across and (down == ids or numbered)
    if not down == across == [str(row) for row in range(len(down))]:
        raise InputError("the places have a location, so the rows and columns must be headed 0, 1, 2 and so on.")
    return True


def _rows_of(places: Sequence[Place], headings: list[str]) -> list[int]:
    rows: dict[str, int] = {}
    wanted: dict[str, Place] = {}
    for place in places:
        twin = wanted.setdefault(place.id, place)
        if (type(twin), twin.x, twin.y, twin.lat, twin.lon) != (type(place), place.x, place.y, place.lat, place.lon):
            raise InputError(f'two different places have the id "{brief(place.id)}", so a matrix cannot go by id.')
    for row, heading in enumerate(headings):
        if rows.setdefault(heading, row) != row and heading in wanted:
            raise InputError(f'"{brief(heading)}" heads more than one row or column.')
    folded = Counter(heading.casefold() for heading in headings)
    folded.update(name.casefold() for name in wanted)
    # Letter case is forgiven where just one id and one heading share a spelling.
    loose = {heading.casefold(): row for heading, row in rows.items() if folded[heading.casefold()] == 2}
    rows |= {name: loose[name.casefold()] for name in wanted if name not in rows and name.casefold() in loose}
    if missing := [f'"{brief(name)}"' for name in wanted if name not in rows]:
        more = f" and {len(missing) - 10:,} more" if len(missing) > 10 else ""
        raise InputError(f"there is no row and column for {', '.join(missing[:10])}{more}.")
    return [rows[place.id] for place in places]


def _pair_columns(row: Sequence[Any]) -> dict[str, int] | None:
    columns: dict[str, int] = {}
    for index, cell in enumerate(row[:50]):
        title = squashed(cells.shown(cell))
        for name, spellings in _PAIR_TITLES.items():
            if any(title == spelling + unit for spelling in spellings for unit in ("", *_UNITS.get(name, ()))):
                columns.setdefault(name, index)
    return columns if {"from", "to"} < columns.keys() else None


def _unit_in(title: str, measure: str) -> str | None:
    spellings = {spelling + unit: unit for unit in _UNITS[measure] for spelling in _PAIR_TITLES[measure]}
    return spellings.get(squashed(title))
