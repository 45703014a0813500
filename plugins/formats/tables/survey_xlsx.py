"""The survey of Office Open XML workbooks."""

import posixpath
from collections.abc import Mapping
from functools import cached_property

from .grid import MAX_CELLS, Unreadable, check_size
from .survey import UNCOMPUTED, Attributes, Survey, padding, position, walk


class XlsxSurveyor:
    def __init__(self, parts: Mapping[str, bytes]) -> None:
        self._parts = {name.lower(): data for name, data in parts.items()}
        links = {
            link.get("Id"): link.get("Target", "") for link in self._all("xl/_rels/workbook.xml.rels", "Relationship")
        }
        self._sheets: dict[str, str] = {}
        for sheet in self._all("xl/workbook.xml", "sheet"):
            target = links[next(value for key, value in sheet.items() if key.endswith(":id"))]
            path = target if target.startswith(("/", "xl/")) else f"xl/{target}"
            self._sheets.setdefault(sheet["name"], posixpath.normpath(path).lstrip("/").lower())
        self._lengths = self._shared_lengths()

    def survey(self, sheet: str) -> Survey:
        walker = _SheetWalker(self._lengths, self._paddings)
        walk(self._parts[self._sheets[sheet]], walker.start, walker.end, walker.text)
        return walker.survey

    def _all(self, part: str, wanted: str) -> list[Attributes]:
        found: list[Attributes] = []
        walk(self._parts[part], lambda tag, attributes: found.append(attributes) if tag == wanted else None)
        return found

    def _shared_lengths(self) -> list[int]:
        """The length of each shared text: the loader copies one into every cell that refers to it."""
        lengths = [0]

        def start(tag: str, attributes: Attributes) -> None:
            if tag == "sst":
                check_size(0, int(attributes.get("uniqueCount") or 0))
            elif tag == "si":
                lengths.append(0)
                check_size(0, len(lengths))

        def text(characters: str) -> None:
            lengths[-1] += len(characters)

        walk(self._parts.get("xl/sharedstrings.xml", b"<none/>"), start, text=text)
        return lengths[1:]

    @cached_property
    def _paddings(self) -> dict[str, int]:
        """The digits that each style pads a number to."""
        codes: dict[str | None, str] = {}
        formats: list[str | None] = []
        section = ""

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal section
            if tag in ("numFmts", "cellXfs", "cellStyleXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[attributes.get("numFmtId")] = attributes.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                formats.append(attributes.get("numFmtId"))

        walk(self._parts.get("xl/styles.xml", b"<none/>"), start)
        styles = {str(style): codes.get(number, "") for style, number in enumerate(formats)}
        return {style: padding(code) for style, code in styles.items()}


class _SheetWalker:
    def __init__(self, lengths: list[int], paddings: Mapping[str, int]) -> None:
        self.survey, self._lengths, self._paddings = Survey(), lengths, paddings
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._value, self._formula, self._reading, self._cells = "", False, False, 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            reference = attributes.get("r")
            self._row, self._column = position(reference) if reference else (self._row, self._column + 1)
            self._cell, self._value, self._formula = attributes, "", False
        elif tag in ("v", "is"):
            self._reading = True
            self._cells += 1
            if self._cells > MAX_CELLS:
                check_size(0, self._cells)
            self.survey.reach(self._row, self._column)
        elif tag == "f":
            self._formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.survey.hidden.append(range(self._row, self._row + 1))
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            (top, left), (bottom, _) = position(first), position(last or first)
            self.survey.merged.append((top, bottom, left))

    def text(self, characters: str) -> None:
        if self._reading and len(self._value) < 100:
            self._value += characters

    def end(self, tag: str) -> None:
        if tag in ("v", "is"):
            self._reading = False
        if tag != "c":
            return
        kind, value, survey = self._cell.get("t", "n"), self._value.strip(), self.survey
        if kind == "s" and value:
            survey.characters += self._lengths[int(value)]
            check_size(0, 0, survey.characters)
        elif kind == "e":
            survey.reach(self._row, self._column)
            survey.error(self._row, self._column, value)
        elif kind == "n" and self._formula and not value:
            survey.reach(self._row, self._column)
            survey.replacements[self._row, self._column] = Unreadable(UNCOMPUTED, "")
        elif kind == "n" and value.isdecimal() and (digits := self._paddings.get(self._cell.get("s", "0"))):
            survey.replacements[self._row, self._column] = value.zfill(digits)
