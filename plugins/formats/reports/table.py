"""A table of typed cells, which the workbook, the CSV file and the report each write in their own way."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, Literal, TypeVar

from attrs import frozen

from .units import Units, number

Row = TypeVar("Row")
Kind = Literal["text", "count", "amount", "distance", "money", "time", "span"]
Cell = str | float | None


@frozen
class Column(Generic[Row]):
    """A `sparse` column is left out when it has nothing to show. An `aside` may go on a line of its own."""

    title: str
    kind: Kind
    value: Callable[[Row], Cell]
    sparse: bool = False
    aside: bool = False


@frozen
class Table:
    columns: tuple[Column[Any], ...]
    rows: tuple[tuple[Cell, ...], ...]

    def texts(self, units: Units) -> list[list[str]]:
        kinds = [column.kind for column in self.columns]
        return [[cell_text(cell, kind, units) for cell, kind in zip(row, kinds, strict=True)] for row in self.rows]


def tabulate(columns: Iterable[Column[Row]], items: Sequence[Row]) -> Table:
    filled = [(column, [column.value(item) for item in items]) for column in columns]
    kept = [(column, cells) for column, cells in filled if not column.sparse or any(cells)]
    return Table(tuple(column for column, _ in kept), tuple(zip(*(cells for _, cells in kept), strict=True)))


def cell_text(cell: Cell, kind: Kind, units: Units) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    match kind:
        case "time":
            return units.time(cell)
        case "span":
            return units.span(cell)
        case "money":
            return f"{cell:,.2f}"
        case "distance":
            return f"{cell:,.1f}" if units.distance else f"{cell:,.2f}"
    return number(cell)


def as_text(value: Any) -> str:
    """A value from the `data` of a stop or vehicle. A phone number read as a float gets no ".0"."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)
