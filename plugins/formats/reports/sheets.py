"""Laying tables out on worksheets that read and print well."""

import math
import re
import textwrap
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from .table import Cell, Kind, Table, cell_text
from .units import DAY, Units, whole_minutes

NAME_LENGTH = 31
CELL_LENGTH = 32767
WIDEST_COLUMN, NARROWEST_WRAPPED = 48, 17
# Widths are in characters. Beyond the first, a sheet prints sideways.
PORTRAIT_WIDTH, LANDSCAPE_WIDTH = 95, 135
A4 = 9
LINE_HEIGHT = 15
RULE = {"bottom": 1, "bottom_color": "#c9cfd8", "valign": "vcenter"}
HEADER = {"bold": True, "bg_color": "#e9edf3", "bottom": 1, "valign": "vcenter", "text_wrap": True}


class _Look(NamedTuple):
    """What a cell stores, in which format; and the text that it shows, with its width."""

    value: str | float
    shape: Any
    text: str
    width: float


class Book:
    """An XlsxWriter workbook, with its formats and the sheet names in use."""

    def __init__(self, workbook: Any, units: Units, title: str) -> None:
        self.workbook, self.units, self.title = workbook, units, title
        self._formats: dict[frozenset[tuple[str, Any]], Any] = {}
        self._looks: dict[tuple[Kind, bool], dict[Cell, _Look]] = {}
        self._names = {"history"}  # Excel keeps this one for itself.

    def format(self, **style: Any) -> Any:
        key = frozenset(style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(style)
        return self._formats[key]

    def looks(self, kind: Kind, index: int, cells: Sequence[Cell]) -> list[_Look]:
        """How each cell of a column is written. Most values recur, on other sheets too, and are worked out once."""
        known, style = self._looks.setdefault((kind, index > 0), {}), RULE | _alignment(kind, index)
        wrapped = self.format(**style, text_wrap=True, num_format="@")
        shaped = cache(lambda shape: self.format(**style, num_format=shape))
        for cell in dict.fromkeys(cells):
            if cell in known:
                continue
            if cell is None or isinstance(cell, str):
                known[cell] = _Look(_storable(cell or ""), wrapped, cell or "", _width(cell or ""))
            else:
                text = f"{cell:.10g}" if kind == "text" else cell_text(cell, kind, self.units)
                value, shape = _stored(cell, text, kind, self.units)
                known[cell] = _Look(value, shaped(shape), text, _width(text))
        return [known[cell] for cell in cells]

    def sheet(self, wanted: str) -> "Sheet":
        plain = re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff\ud800-\udfff\ufffe\uffff]", " ", wanted)
        # The end of a long name holds the vehicle's number.
        plain = plain if len(plain) <= NAME_LENGTH else plain[: NAME_LENGTH - 9] + "…" + plain[-8:]
        name = plain = plain.strip(" '") or "Route"
        copy = 1
        while name.lower() in self._names:
            copy += 1
            name = f"{plain[: NAME_LENGTH - len(str(copy)) - 3]} ({copy})"
        self._names.add(name.lower())
        return Sheet(self, self.workbook.add_worksheet(name))


class Sheet:
    """A worksheet that is filled from the top down. Call `finish` last."""

    def __init__(self, book: Book, worksheet: Any) -> None:
        self.book, self.worksheet = book, worksheet
        self.row = 0
        self.page_breaks: list[int] = []
        self._widths: dict[int, float] = {}
        self._lines: list[tuple[int, str, dict[str, Any]]] = []
        # The first row and the column of each run of cells, which may have to wrap.
        self._runs: list[tuple[int, int, list[_Look]]] = []

    def line(self, text: str, **style: Any) -> None:
        """A line across the sheet, whose width is known only at the end."""
        if text:
            self._lines.append((self.row, text, style))
            self.row += 1

    def heading(self, text: str, size: int = 16) -> None:
        self.line(text, bold=True, font_size=size)

    def skip(self) -> None:
        self.row += 1

    def table(self, table: Table, *, main: bool = False, tick: str = "") -> range:
        """Returns the rows below the header. A `main` table's header stays in view; `tick` adds an empty column."""
        header = self.row
        for index, column in enumerate(table.columns):
            self._text(index, column.title, HEADER | _alignment(column.kind, index))
            self._widen(index, max(map(_width, column.title.split()), default=0))
        if tick:
            self._text(len(table.columns), tick, HEADER | {"align": "center"})
            self._widen(len(table.columns), len(tick) + 1)
        for index, column in enumerate(table.columns):
            self._runs.append((header, index, [_Look("", None, column.title, _width(column.title))]))
        for index, cells in enumerate(zip(*table.rows, strict=True)):
            looks = self.book.looks(table.columns[index].kind, index, cells)
            for row, (value, shape, _, _) in enumerate(looks, header + 1):
                self._write(row, index, value, shape)
            self._widen(index, max(look.width for look in looks))
            self._runs.append((header + 1, index, looks))
        box = self.book.format(**RULE, align="center")
        for row, cells in enumerate(table.rows if tick else (), header + 1):
            self._write(row, len(cells), "☐" if cells[0] else "", box)
        self.row += 1 + len(table.rows)
        if main:
            self.worksheet.freeze_panes(header + 1, 0)
            self.worksheet.repeat_rows(header)
        return range(header + 1, self.row)

    def link(self, row: int, text: str, target: "Sheet") -> None:
        """Make the row's first cell lead to another sheet."""
        name = target.worksheet.name.replace("'", "''")
        self.worksheet.write_url(row, 0, f"internal:'{name}'!A1")
        self._text(0, text, RULE | {"font_color": "#1a56b0", "underline": 1, "text_wrap": True}, row)

    def finish(self, *, squeeze: bool = True) -> None:
        sheet = self.worksheet
        widths = [self._widths[index] for index in sorted(self._widths)]
        widths = _fitted(widths) if squeeze else widths
        for index, width in enumerate(widths):
            sheet.set_column(index, index, width)
        # Heights are set here because not every spreadsheet program fits them to wrapped text.
        sheet.set_default_row(5 + LINE_HEIGHT)
        lines: dict[int, int] = {}
        for first, index, looks in self._runs:
            for row, look in enumerate(looks, first):
                if look.width > widths[index] - 2 or "\n" in look.text:
                    lines[row] = max(lines.get(row, 1), _line_count(look.text, widths[index]))
        for row, count in lines.items():
            sheet.set_row(row, min(409, 5 + LINE_HEIGHT * count))
        for row, text, style in self._lines:
            scale, style = style.get("font_size", 11) / 11, style | {"text_wrap": True, "valign": "vcenter"}
            sheet.merge_range(row, 0, row, len(widths) - 1, "", self.book.format(**style))
            self._text(0, text, style, row)
            sheet.set_row(row, min(409, 4 + LINE_HEIGHT * scale * _line_count(text, sum(widths) / scale)))
        if sum(widths) > PORTRAIT_WIDTH:
            sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.set_margins(0.45, 0.45, 0.55, 0.7)
        sheet.fit_to_pages(math.ceil(sum(widths) / (1.4 * LANDSCAPE_WIDTH)), 0)
        sheet.set_h_pagebreaks(self.page_breaks)
        sheet.hide_gridlines(2)
        title = "".join(filter(str.isprintable, self.book.title[:60])).replace("&", "&&")
        sheet.set_footer(f"&L{title}&C&A&RPage &P of &N")

    def _text(self, index: int, text: str, style: dict[str, Any], row: int | None = None) -> None:
        self._write(self.row if row is None else row, index, _storable(text), self.book.format(**style))

    def _write(self, row: int, index: int, text: str | float, shape: Any) -> None:
        if not isinstance(text, str):
            self.worksheet.write_number(row, index, text, shape)
        elif not text:
            self.worksheet.write_blank(row, index, None, shape)
        elif text.startswith("<r>") and text.endswith("</r>"):
            # Some versions of XlsxWriter would copy such a string into the file as XML.
            self.worksheet.write_rich_string(row, index, text[0], text[1], text[2:], shape)
        else:
            self.worksheet.write_string(row, index, text, shape)

    def _widen(self, index: int, width: float) -> None:
        self._widths[index] = max(self._widths.get(index, 0), min(width + 2.5, WIDEST_COLUMN))


def _fitted(widths: list[float]) -> list[float]:
    """Wrap the widest columns until the sheet prints at a legible size; spread a narrow one out."""
    limit = WIDEST_COLUMN
    while limit > NARROWEST_WRAPPED and sum(min(width, limit) for width in widths) > LANDSCAPE_WIDTH:
        limit -= 1
    return [min(width, limit) * max(1, 70 / sum(widths)) for width in widths]


def _storable(text: str) -> str:
    return text[:CELL_LENGTH].encode("utf-8", "replace").decode()


def _stored(value: float, text: str, kind: Kind, units: Units) -> tuple[float, str]:
    """The number to store and its format. Clock times are real times, so that they sort and subtract."""
    if kind == "time" and units.clock:
        days = whole_minutes(value) // DAY
        return whole_minutes(value) / DAY, f'hh:mm" {days:+}d"' if days else "hh:mm"
    if kind == "span" and units.clock:
        minutes = whole_minutes(value)
        return minutes / DAY, '[h]" h "mm' if minutes >= 60 else '[m]" min";;'
    if kind == "text":
        return value, "General"
    decimals = len(text.partition(".")[2])
    return value, "#,##0" + ("." + "0" * decimals if decimals else "")


def _alignment(kind: Kind, index: int) -> dict[str, Any]:
    if kind == "text":
        return {"align": "left", "indent": int(index > 0)}
    return {"align": "center" if kind == "count" else "right"}


def _width(text: str) -> float:
    """Roughly, in digits: capitals and East Asian letters are wider."""
    if text.isascii():
        return len(text) + 0.25 * sum(map(str.isupper, text))
    return sum(2 if letter >= "\u2e80" else 1.25 if letter.isupper() else 1 for letter in text)


def _line_count(text: str, width: float) -> int:
    if "\n" not in text and _width(text) <= width - 2:
        return 1
    letters = max(1, int((width - 2) * len(text) / _width(text)))
    return sum(max(1, len(textwrap.wrap(line, letters))) for line in text.split("\n"))
