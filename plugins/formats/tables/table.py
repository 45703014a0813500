"""Finding the table in a sheet: its header, its columns and the rows that hold items."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from attrs import frozen

from ....core import InputError
from . import cells
from .columns import CARRY, LOAD_UNITS, UNITS, Column, choose, header_score, near_miss, squashed
from .findings import Findings
from .grid import Grid, brief, letters
from .numerals import Numerals
from .schema import TABLES

HEADER_WITHIN = 50
TOTAL = re.compile(
    r"(grand |sub-?)?totals?|sum|summe|gesamt|totale|totaal|totaux|somme|suma|razem|итого|合计|合計", re.I
)
_UNIT_WORDS = {*LOAD_UNITS, *(unit for units in UNITS.values() for unit in units), "eur", "usd", "gbp"}
_COORDINATES = ("lat", "lon", "lat_lon", "x", "y")
_SUMMED = ("load", "units", "count", "money", "length")


@frozen
class Table:
    """`rows` are positions in the grid. `carried` are the titles of the columns that mean nothing to a plan."""

    name: str
    grid: Grid
    header: int
    columns: list[Column]
    carried: dict[int, str]
    rows: list[int]

    def cell(self, row: int, index: int) -> Any:
        found = self.grid.rows[row]
        return found[index] if index < len(found) else ""

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.key.name == name), None)

    def label(self, row: int) -> str:
        column = self.column("id")
        return cells.shown(self.cell(row, column.index)) if column else ""

    def where(self, row: int, column: Column | None = None) -> str:
        label = "" if row == self.header else self.label(row)
        if column is None:
            return self.grid.row_name(row, label)
        return self.grid.cell_name(row, column.index, label, column.title)


def filled_rows(grid: Grid, start: int = 0) -> Iterator[int]:
    return (row for row in range(start, len(grid.rows)) if not all(map(cells.is_blank, grid.rows[row])))


def titles_of(row: Sequence[Any]) -> list[str]:
    return [title if isinstance(title := cells.value(cell), str) else cells.shown(cell) for cell in row]


def find_header(name: str, grid: Grid) -> tuple[int, int]:
    """The row that names the most columns, and how many it names."""
    scores = {row: header_score(name, titles_of(grid.rows[row])) for row in islice(filled_rows(grid), HEADER_WITHIN)}
    return max(scores.items(), key=lambda item: item[1], default=(0, 0))


def find_table(name: str, grid: Grid, findings: Findings, products: frozenset[str], matrices: bool) -> Table | None:
    """The table in a sheet; `None`, with the fault noted, if there is none."""
    header, score = find_header(name, grid)
    if not score:
        usual = ", ".join(key.name for key in TABLES[name][:3])
        findings.fault(grid.title, f"there is no header: no row near the top names columns of {name}, such as {usual}.")
        return None
    titles, rows = titles_of(grid.rows[header]), list(filled_rows(grid, header + 1))
    # A printed export repeats its header on every page.
    rows = [row for row in rows if grid.rows[row] != grid.rows[header]]
    if rows and (units := _units_row(name, titles, grid.rows[rows[0]], products)):
        titles, rows = units, rows[1:]
    columns, rivals = choose(name, titles, products)
    table = Table(name, grid, header, columns, {}, rows)
    for first, second, *_ in rivals:
        findings.fault(
            table.where(header, second),
            f'this and "{brief(first.title)}" in column {letters(first.index)} could each be the {first.key.name}.'
            f' Rename one; a title that starts with "{CARRY}" is only carried through.',
        )
    if (location := table.column("location")) and not _names_matrix_rows(table, location, matrices):
        columns.remove(location)
    for column in columns:
        if column.factor is None:
            findings.fault(table.where(header, column), f'the unit "{brief(column.part)}" is not known here.')
    _carry_the_rest(table, titles, findings)
    _drop_totals(table, findings)
    _check_shape(table, findings)
    return table


def _units_row(name: str, titles: list[str], row: Sequence[Any], products: frozenset[str]) -> list[str] | None:
    """The titles with their units, if this row under the header gives nothing but units."""
    merged, words = list(titles), titles_of(row) + [""] * len(titles)
    found = not any(word.strip("()[]- ") for word in words)
    for column in choose(name, titles, products)[0]:
        if unit := words[column.index].strip("()[]- "):
            if squashed(unit) not in _UNIT_WORDS or column.key.holds == "label":
                return None
            if not column.part:
                merged[column.index] += f" ({unit})"
            found = True
    return merged if found else None


def _names_matrix_rows(table: Table, location: Column, matrices: bool) -> bool:
    """In most people's tables a location is an address or a shelf."""
    if not matrices and any(map(table.column, _COORDINATES)):
        return False
    texts = [text for row in table.rows if (text := cells.shown(table.cell(row, location.index)))]
    return not texts or any(map(str.isdecimal, texts))


def _carry_the_rest(table: Table, titles: list[str], findings: Findings) -> None:
    used, present = {column.index for column in table.columns}, {column.key.name for column in table.columns}
    first = {title: index for index, title in reversed(list(enumerate(titles)))}
    unknown, untitled = [], []
    for index in range(len(titles) if table.grid.separator else max(map(len, table.grid.rows))):
        title = titles[index] if index < len(titles) else ""
        if index in used:
            continue
        if not title:
            if not all(cells.is_blank(table.cell(row, index)) for row in table.rows):
                untitled.append(letters(index))
        elif meant := near_miss(table.name, title, present):
            place = table.grid.cell_name(table.header, index, "", title)
            findings.fault(place, f'did you mean "{meant}"? If not, title it "{CARRY}{brief(title)}".')
        elif title.casefold().startswith(CARRY):
            table.carried[index] = title[len(CARRY) :]
        else:
            table.carried[index] = f"{title} ({letters(index)})" if first[title] != index else title
            unknown.append(brief(title))
    if unknown:
        fate = "are not read" if table.name == "products" else "are carried through, and do not affect the plan"
        findings.doubt(f"unknown {table.name}", table.grid.title, f"these columns {fate}: {', '.join(unknown)}.")
    if untitled:
        cause = f"these columns have no title and are not read: {', '.join(untitled)}."
        findings.doubt(f"untitled {table.name}", table.grid.title, cause)


def _number(cell: Any, marks: str) -> float | None:
    try:
        return Numerals(lambda: {marks}).read(cell, money=True)
    except InputError:
        return None


def _sums_up(table: Table, row: int, column: Column) -> bool:
    for mark in ".,":
        if total := _number(table.cell(row, column.index), mark):
            above = (_number(table.cell(other, column.index), mark) or 0.0 for other in table.rows if other < row)
            if math.isclose(sum(above), total, rel_tol=1e-6):
                return True
    return False


def _drop_totals(table: Table, findings: Findings) -> None:
    """A row called Total may be a filling station. It is a stop if it has coordinates, unless they too are sums."""
    coordinates = [column for column in table.columns if column.key.name in _COORDINATES]
    amounts = [column for column in table.columns if column.key.holds in _SUMMED]
    dropped = set()
    for row in table.rows:
        last, label = row == table.rows[-1], table.label(row)
        words = [label] if label else map(cells.shown, table.grid.rows[row])
        called_total = any(TOTAL.fullmatch(word.rstrip(": ")) for word in words)
        if not called_total and not (last and not label):
            continue
        placed = [column for column in coordinates if not cells.is_blank(table.cell(row, column.index))]
        placed = [column for column in placed if not TOTAL.match(cells.shown(table.cell(row, column.index)))]
        if placed:
            if last and called_total and all(_sums_up(table, row, column) for column in placed):
                dropped.add(row)
        elif last and (called_total or coordinates) and any(_sums_up(table, row, column) for column in amounts):
            dropped.add(row)
        elif called_total:
            findings.doubt("totals", table.where(row), "this row was taken for a total, and is not read.")
            dropped.add(row)
    table.rows[:] = [row for row in table.rows if row not in dropped]


def _check_shape(table: Table, findings: Findings) -> None:
    grid, width = table.grid, len(table.grid.rows[table.header])
    for row in filled_rows(grid):
        if row >= table.header:
            break
        if sum(_number(cell, ".") is not None for cell in grid.rows[row]) >= 2:
            findings.doubt("above", grid.row_name(row), "this row holds numbers, but is above the header and not read.")
    if not grid.separator:
        return
    needed = max((column.index for column in table.columns), default=0) + 1
    for row in list(table.rows):
        found = grid.rows[row]
        if not all(map(cells.is_blank, found[width:])):
            cause = f"has {len(found)} cells, but the header has {width}."
            findings.fault(table.where(row), f"{cause} Put quotes around any value that holds {grid.separator!r}.")
            table.rows.remove(row)
        elif len(found) < needed:
            cause = f"has only {len(found)} of the header's {width} cells; the rest were taken as empty."
            findings.doubt("short", table.where(row), cause)
