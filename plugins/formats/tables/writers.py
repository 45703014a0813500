"""Writing a problem as a workbook, or as a folder of CSV files."""

import csv
import datetime
import io
from collections.abc import Mapping
from typing import Any

from ....core import InputError, Problem
from . import cells, settings
from .book import HELP_SHEET
from .grid import MAX_COLUMNS
from .layout import Sheet, lay_out
from .schema import TABLES

MAX_CELL_LENGTH = 32_767
_SAMPLED_ROWS = 200


def as_csv_files(problem: Problem) -> dict[str, bytes]:
    return {f"{sheet.name}.csv": _csv(sheet) for sheet in lay_out(problem, list_matrices=True)}


def _csv(sheet: Sheet) -> bytes:
    text = io.StringIO(newline="")
    csv.writer(text).writerows(map(_csv_cell, row) for row in sheet.rows)
    # Without the mark, Excel takes the file for the local code page.
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(cell: Any) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(cells.FORMULA_SIGNS) else cell
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else cells.shown(cell)


def as_workbook(problem: Problem) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        # A fixed date makes the same problem give the same bytes.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        for sheet in (*lay_out(problem, list_matrices=False), _help()):
            _add_sheet(book.add_worksheet(sheet.name), sheet, styles)
    return file.getvalue()


_STYLES: dict[str, dict[str, Any]] = {
    "header": {
        "bold": True,
        "font_color": "white",
        "bg_color": "#24435c",
        "num_format": "@",
        "align": "left",
        "indent": 1,
    },
    "number header": {"bold": True, "font_color": "white", "bg_color": "#24435c", "align": "right"},
    "label": {"num_format": "@", "align": "left", "indent": 1},
    "time": {"num_format": "[hh]:mm"},
    "seconds": {"num_format": "[hh]:mm:ss"},
    "number": {"num_format": "General"},
    "left": {"align": "left", "indent": 1},
}


class _AllDigits(float):
    """XlsxWriter formats a number to 16 digits, and some need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


def _add_sheet(page: Any, sheet: Sheet, styles: Mapping[str, Any]) -> None:
    if len(sheet.rows[0]) > MAX_COLUMNS:
        raise InputError(f"the sheet {sheet.name} would pass a workbook's limit of {MAX_COLUMNS:,} columns.")
    page.freeze_panes(1, 1)
    page.set_landscape()
    page.hide_gridlines(0)
    page.repeat_rows(0)
    if not sheet.is_matrix:
        page.fit_to_pages(1, 0)
    for column, sample in enumerate(zip(*sheet.rows[:_SAMPLED_ROWS], strict=True)):
        holds = sheet.formats[column] if sheet.formats else ""
        longest = max(len(cell) if isinstance(cell, str) else min(len(cells.shown(cell)), 11) for cell in sample)
        widest = 100 if sheet.name == HELP_SHEET else 45
        page.set_column(column, column, min(max(longest, 7) + 3, widest), styles.get(holds))
        numeric = holds not in ("", "label", "names", "flag") or (sheet.is_matrix and column)
        _write(page, 0, column, sample[0], styles["number header" if numeric else "header"])
    for row, line in enumerate(sheet.rows[1:], 1):
        for column, cell in enumerate(line):
            if isinstance(cell, datetime.timedelta):
                style = "seconds" if cell.seconds % 60 else "time"
                cell = cell / datetime.timedelta(days=1)
            else:
                style = "label" if isinstance(cell, str) else "number" if sheet.formats or sheet.is_matrix else "left"
            _write(page, row, column, cell, styles[style])


def _write(page: Any, row: int, column: int, cell: Any, style: Any) -> None:
    if not isinstance(cell, str):
        page.write_number(row, column, _AllDigits(cell), style)
    elif len(cell) > MAX_CELL_LENGTH:
        raise InputError(f"{cells.quoted(cell)} is longer than the {MAX_CELL_LENGTH:,} characters that a cell holds.")
    elif cell:
        # XlsxWriter would take text of this shape for its own markup.
        markup = cell.startswith("<r>") and cell.endswith("</r>")
        page.write_string(row, column, cells.escaped(cell, always=True) if markup else cell, style)


def _help() -> Sheet:
    rows = [("sheet", "column", "meaning")]
    for name, keys in TABLES.items():
        explained = [key for key in keys if key.help and key.holds != "position"]
        rows += [(name, key.name, key.help) for key in explained]
    rows += [
        ("stops", "window_from_2", "With window_to_2, a second window; and so on"),
        (
            "stops",
            "pickup_lat",
            "With pickup_lon, makes the row a shipment from there. Also pickup_window, pickup_service",
        ),
    ]
    rows += [("settings", key, meaning) for key, meaning in settings.HELP.items()]
    rows.append(
        ("any", "any other title", "Carried through to the drivers' sheets: an address, a phone number, a note")
    )
    return Sheet(HELP_SHEET, rows)
