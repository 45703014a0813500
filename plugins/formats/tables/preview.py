"""A look at the tables before they make a problem, for a page on which the user corrects what was understood."""

from contextlib import suppress

from attrs import frozen

from ....core import ColumnUse, InputError, Source
from . import cells
from .book import Book, open_sheets
from .findings import Findings
from .grid import letters
from .options import OptionGrid, TableOptions
from .reader import Reading
from .schema import CARRIED, TABLES
from .table import filled_rows, titles_of


@frozen
class Preview:
    """`axes` are the stops' coordinates, and `meanings` says for each table what a column may mean, with its help."""

    columns: tuple[ColumnUse, ...]
    axes: tuple[str, ...]
    has_depot: bool
    has_fleet: bool
    meanings: dict[str, dict[str, str]]


def preview(options: TableOptions, source: Source) -> Preview:
    """As much as can be told, whatever the faults in the rows. No address is looked up."""
    reading = Reading(options, source)
    with suppress(InputError):
        reading.read_sheets()
    tables, depots = reading.tables, reading.entries["depots"]
    columns = reading.columns()
    if "stops" not in tables:
        columns = (*_first_row(options, source, reading), *columns)
    book = Book(open_sheets(source, Findings(), options.encoding), source.name)
    return Preview(
        tuple(use for use in columns if use.table != "vehicles" or options.fleet is None),
        reading.axes,
        book.take("depots") is not None or any(not isinstance(it.table.grid, OptionGrid) for it in depots),
        book.take("vehicles") is not None,
        {table: {key.name: key.help for key in keys} for table, keys in TABLES.items()},
    )


def _first_row(options: TableOptions, source: Source, reading: Reading) -> list[ColumnUse]:
    """Where no title is known, the first row is the likeliest header."""
    book = Book(open_sheets(source, Findings(), options.encoding), source.name)
    grid = book.take_stops(options.sheet, reading.assignments)
    if not (rows := [grid.rows[row] for row, _ in zip(filled_rows(grid), range(4), strict=False)]):
        return []
    return [
        ColumnUse("stops", title or letters(at), CARRIED, examples=tuple(
            cells.shown(row[at])[:100] for row in rows[1:] if at < len(row)
        ))
        for at, title in enumerate(titles_of(rows[0]))
    ]  # fmt: skip
