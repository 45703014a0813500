"""The survey of OpenDocument workbooks, in which one element may stand for any number of rows or cells."""

import re

from .grid import Unreadable, check_size
from .survey import UNCOMPUTED, Attributes, Survey, walk

_CELLS = ("table-cell", "covered-table-cell")


def survey_ods(content: bytes) -> dict[str, Survey]:
    walker = _Walker()
    walk(content, walker.start, walker.end, walker.text)
    return walker.surveys


def _times(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


class _Walker:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self._survey = Survey()
        self._row = self._rows = self._column = 0
        self._cell: Attributes = {}
        self._shown, self._length = "", 0
        # The loader takes in every sheet at once, so the limits hold for them all together.
        self._earlier_cells = self._characters = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table":
            self._earlier_cells += self._survey.height * self._survey.width
            self._survey = self.surveys[attributes.get("table:name", "")] = Survey()
            self._row = 0
        elif tag == "table-row":
            self._rows, self._column = _times(attributes, "table:number-rows-repeated"), 0
            if attributes.get("table:visibility", "visible") != "visible":
                self._survey.hidden.append(range(self._row, self._row + self._rows))
        elif tag in _CELLS:
            self._cell, self._shown, self._length = attributes, "", sum(map(len, attributes.values()))
        elif tag == "s":
            self._length += _times(attributes, "text:c")
            check_size(0, 0, self._length)

    def text(self, characters: str) -> None:
        self._length += len(characters)
        if len(self._shown) < 100:
            self._shown += characters

    def end(self, tag: str) -> None:
        if tag == "table-row":
            self._row += self._rows
        elif tag in _CELLS:
            columns = _times(self._cell, "table:number-columns-repeated")
            if any(name.startswith("office:") or name == "table:formula" for name in self._cell):
                self._note(columns)
            self._column += columns

    def _note(self, columns: int) -> None:
        survey, cell = self._survey, self._cell
        survey.reach(self._row + self._rows - 1, self._column + columns - 1)
        self._characters += self._length * columns * self._rows if cell.get("office:value-type") == "string" else 0
        check_size(0, self._earlier_cells + survey.height * survey.width, self._characters)
        if (spanned := _times(cell, "table:number-rows-spanned")) > 1:
            survey.merged.append((self._row, self._row + spanned - 1, self._column))
        if "office:value-type" not in cell and "table:formula" in cell:
            survey.replacements[self._row, self._column] = Unreadable(UNCOMPUTED)
        failed = cell.get("calcext:value-type") == "error"
        padded = re.fullmatch(r"0\d+", self._shown) and self._shown.lstrip("0") == cell.get("office:value")
        if failed or padded:
            for row in range(self._row, self._row + self._rows):
                for column in range(self._column, self._column + columns):
                    if failed:
                        survey.error(row, column, self._shown)
                    else:
                        survey.replacements[row, column] = self._shown
