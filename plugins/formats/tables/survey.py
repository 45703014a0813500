"""A look through a workbook before its values are loaded.

The loader allocates the whole rectangle around a sheet's cells, and gives an error or an uncomputed formula as an empty
cell. So sizes are checked here first, and such cells are noted.
"""

import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from attrs import define, field

from ....core import InputError
from .grid import Unreadable, check_size

Attributes = dict[str, str]
MAX_DEPTH = 100
UNCOMPUTED = "holds a formula without a result. Open the workbook in a spreadsheet program and save it again."
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?(\d{1,10})", re.ASCII)


@define
class Survey:
    """What the loader does not tell of one sheet. Rows and columns count from 0."""

    height: int = 0
    width: int = 0
    characters: int = 0
    replacements: dict[tuple[int, int], Any] = field(factory=dict)
    # The first row, last row and column of cells that are merged downwards.
    merged: list[tuple[int, int, int]] = field(factory=list)
    hidden: list[range] = field(factory=list)

    def reach(self, row: int, column: int) -> None:
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            check_size(self.height, self.height * self.width, columns=self.width)

    def error(self, row: int, column: int, text: str) -> None:
        self.replacements[row, column] = Unreadable(f"holds the spreadsheet error {text[:20]}.", text)

    def pad(self, row: int, column: int, number: float, digits: int) -> None:
        if digits and number >= 0 and float(number).is_integer():
            self.replacements[row, column] = f"{number:0{digits}.0f}"


def padding(code: str) -> int:
    """The digits shown by a number format like 00000, with which people keep the zeros of a code; else 0."""
    return len(code) if re.fullmatch("0{2,30}", code) else 0


def walk(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call back for each element, by its name without a prefix."""
    depth = 0

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise InputError(f"the workbook nests deeper than the limit of {MAX_DEPTH}.")
        start(tag.rpartition(":")[2], attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    def refuse_entities(*_: object) -> None:
        raise InputError("the workbook declares a document type, which no spreadsheet program does.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = opened, closed, text
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.Parse(xml, True)


def position(reference: str) -> tuple[int, int]:
    """The row and column of a reference such as D14."""
    if not (parts := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"bad cell reference {reference[:20]!r}")
    column = 0
    for letter in parts[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(parts[2]) - 1, column - 1
