"""A sheet as it was saved: rows of raw cells, and how messages name them."""

from collections.abc import Callable, Sequence
from typing import Any

from attrs import frozen

from ....core import InputError

MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
MAX_CELLS = 10_000_000
MAX_TEXT = 256 << 20
MAX_UNPACKED_BYTES = 512 << 20


@frozen
class Unreadable:
    """A cell without a value of its own. `shown` is what a person sees in it."""

    reason: str
    shown: Any = ""


@frozen(eq=False)
class Grid:
    """Cells are text, numbers, dates, times or `Unreadable`; an empty one is "". Rows may differ in length."""

    title: str
    rows: Sequence[Sequence[Any]]
    # Delimited text, where a row of the wrong length betrays a stray separator.
    separator: str | None = None
    # Whether a point is the decimal mark unless the numbers show otherwise.
    usually_point: bool = False

    def row_name(self, row: int, label: str = "") -> str:
        return _joined(self.title, f"row {row + 1}", label)

    def cell_name(self, row: int, column: int, label: str = "", heading: str = "") -> str:
        return _joined(self.row_name(row, label), f"cell {letters(column)}{row + 1}", heading)


# A sheet is loaded only once it is known to be needed.
Sheets = dict[str, Callable[[], Grid]]


def _joined(outer: str, inner: str, remark: str) -> str:
    return ", ".join(filter(None, [outer, f"{inner} ({brief(remark)})" if remark else inner]))


def brief(text: str) -> str:
    """Users' text as a message may hold it: short, and on one line."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text[:60])
    return printable + "..." * (len(text) > 60)


def letters(column: int) -> str:
    """A, B, ..., Z, AA for the columns from 0."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def check_size(rows: int, cells: int, characters: int = 0, *, columns: int = 0) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(f"there are more columns than the limit of {MAX_COLUMNS:,}.")
    if rows > MAX_ROWS:
        raise InputError(f"there are more rows than the limit of {MAX_ROWS:,}.")
    if cells > MAX_CELLS:
        raise InputError(
            f"the table spans more cells than the limit of {MAX_CELLS:,}. Delete any stray cell far from the rest."
        )
    if characters > MAX_TEXT:
        raise InputError(f"the cells hold more text than the limit of {MAX_TEXT >> 20} MiB.")
