"""The survey of binary Excel workbooks, whose parts are streams of records. The numbers are those of [MS-XLSB]."""

import posixpath
import struct
from collections.abc import Iterator, Mapping

from ....core import InputError
from .grid import check_size
from .survey import Survey, padding, walk

_ROW, _SMALL_NUMBER, _ERROR, _NUMBER, _SHARED_TEXT, _NUMBER_FORMULA, _ERROR_FORMULA = 0, 2, 3, 5, 7, 9, 11
_SHORT_CELLS = range(13, 19)
_TEXT_ITEM, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES = 19, 44, 47, 156, 176, 617
_HIDDEN = 0x10
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class XlsbSurveyor:
    def __init__(self, parts: Mapping[str, bytes]) -> None:
        self._parts = {name.lower(): data for name, data in parts.items()}
        links: dict[str | None, str] = {}
        walk(
            self._parts["xl/_rels/workbook.bin.rels"], lambda _, it: links.update({it.get("Id"): it.get("Target", "")})
        )
        self._sheets: dict[str, str] = {}
        for kind, body in self._records("xl/workbook.bin"):
            if kind == _SHEET:
                link, end = _text(body, 8)
                path = posixpath.normpath(posixpath.join("xl", links[link]))
                self._sheets.setdefault(_text(body, end)[0], path.lstrip("/").lower())
        items = self._records("xl/sharedstrings.bin")
        self._lengths = [len(body) // 2 for kind, body in items if kind == _TEXT_ITEM]
        self._paddings = self._read_paddings()

    def survey(self, sheet: str) -> Survey:
        survey, row, cells = Survey(), 0, 0
        for kind, body in self._records(self._sheets[sheet]):
            if kind == _ROW:
                row = _whole(body, 0)
                if len(body) > 11 and body[11] & _HIDDEN:
                    survey.hidden.append(range(row, row + 1))
            elif _SMALL_NUMBER <= kind <= _ERROR_FORMULA:
                check_size(0, cells := cells + 1, survey.characters)
                self._note(survey, row, kind, body)
            elif kind in _SHORT_CELLS:
                raise InputError("its cells are stored in a short form that cannot be read. Save it as .xlsx.")
            elif kind == _MERGED:
                survey.merged.append((_whole(body, 0), _whole(body, 4), _whole(body, 8)))
        return survey

    def _note(self, survey: Survey, row: int, kind: int, body: bytes) -> None:
        column, style = _whole(body, 0), _whole(body, 4) & 0xFFFFFF
        survey.reach(row, column)
        if kind in (_ERROR, _ERROR_FORMULA):
            survey.error(row, column, _ERRORS.get(body[8], "#N/A"))
        elif kind == _SHARED_TEXT:
            survey.characters += self._lengths[_whole(body, 8)]
        elif kind in (_SMALL_NUMBER, _NUMBER, _NUMBER_FORMULA) and (digits := self._paddings.get(style)):
            number = _small_number(body) if kind == _SMALL_NUMBER else struct.unpack_from("<d", body, 8)[0]
            survey.pad(row, column, number, digits)

    def _read_paddings(self) -> dict[int, int]:
        codes: dict[bytes, str] = {}
        formats: list[bytes] = []
        for kind, body in self._records("xl/styles.bin"):
            if kind == _FORMAT:
                codes[body[:2]] = _text(body, 2)[0]
            elif kind == _CELL_STYLES:
                # Those before it are the named styles.
                formats = []
            elif kind == _STYLE:
                formats.append(body[2:4])
        return {style: padding(codes.get(number, "")) for style, number in enumerate(formats)}

    def _records(self, part: str) -> Iterator[tuple[int, bytes]]:
        data, at = self._parts.get(part, b""), 0
        while at < len(data):
            kind, at = _variable(data, at, 2)
            size, at = _variable(data, at, 4)
            if at + size > len(data):
                raise ValueError("a record is cut short")
            yield kind, data[at : at + size]
            at += size


def _variable(data: bytes, at: int, most: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    number = 0
    for place in range(most):
        number |= (data[at + place] & 0x7F) << 7 * place
        if data[at + place] < 0x80:
            break
    return number, at + place + 1


def _whole(body: bytes, at: int) -> int:
    return int.from_bytes(body[at : at + 4], "little")


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * _whole(body, at)
    return body[at + 4 : end].decode("utf-16-le"), end


def _small_number(body: bytes) -> float:
    """Thirty bits of an integer or of a float's top, perhaps in hundredths."""
    (bits,) = struct.unpack_from("<i", body, 8)
    number: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else number
