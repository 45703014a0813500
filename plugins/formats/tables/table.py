"""A table within a sheet, and how its header is found."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from attrs import frozen

from . import cells
from .columns import Column, header_score
from .grid import Grid

SAMPLED_CELLS = 100
HEADER_WITHIN = 50
TOTAL = re.compile(
    r"(grand |sub-?)?totals?|sum|summe|gesamt|totale|totaal|totaux|somme|suma|razem|итого|合计|合計", re.I
)
COORDINATES = ("lat", "lon", "lat_lon", "x", "y")


@frozen
class Table:
    """`rows` are positions in the grid. `carried` are the titles of the columns that mean nothing to a plan.

    `address` has the position of each column that is looked up, and the part of the address that it holds.
    """

    name: str
    grid: Grid
    header: int
    columns: list[Column]
    carried: dict[int, str]
    rows: list[int]
    address: tuple[tuple[int, str], ...] = ()

    def cell(self, row: int, index: int) -> Any:
        found = self.grid.rows[row]
        return found[index] if index < len(found) else ""

    def sample(self, index: int) -> list[Any]:
        """A column's first cells that are not empty."""
        found = (self.cell(row, index) for row in self.rows)
        return list(islice((cell for cell in found if cell != "" and not cells.is_blank(cell)), SAMPLED_CELLS))

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.slot == name), None)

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


def find_header(
    name: str, grid: Grid, retitled: Callable[[str, list[str]], list[str]] = lambda name, titles: titles
) -> tuple[int, int]:
    """The row that names the most columns, and how many it names."""
    rows = islice(filled_rows(grid), HEADER_WITHIN)
    scores = {row: header_score(name, retitled(name, titles_of(grid.rows[row])), hints=True) for row in rows}
    return max(scores.items(), key=lambda item: item[1], default=(0, 0))
