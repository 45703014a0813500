"""The sheets of .xls files. xlrd tells of errors, merged cells and hidden rows, which the other loader would not."""

import datetime
import io
from typing import Any

import xlrd

from ....core import InputError
from .grid import check_size
from .survey import Survey, padding

# Below this many days, a date cell is a time or a length of time.
_LONGEST_DAYS = 400


class OldWorkbook:
    def __init__(self, data: bytes) -> None:
        password = InputError("the workbook has a password. Save it without one.")
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise password
        try:
            self._book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise password from None
            raise
        formats = self._book.format_map
        codes = (
            formats[style.format_key].format_str if style.format_key in formats else "" for style in self._book.xf_list
        )
        self._paddings = [padding(code or "") for code in codes]
        self.names: list[str] = self._book.sheet_names()

    def survey(self, name: str) -> Survey:
        sheet, survey = self._book.sheet_by_name(name), Survey()
        for row in range(sheet.nrows):
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    continue
                survey.reach(row, column)
                if kind == xlrd.XL_CELL_TEXT:
                    survey.characters += len(value)
                elif kind == xlrd.XL_CELL_ERROR:
                    survey.error(row, column, xlrd.error_text_from_code.get(value, "#N/A"))
                elif kind == xlrd.XL_CELL_NUMBER:
                    survey.pad(row, column, value, self._paddings[sheet.cell_xf_index(row, column)])
        check_size(0, 0, survey.characters)
        survey.merged = [(top, below - 1, left) for top, below, left, _ in sheet.merged_cells]
        survey.hidden = [range(row, row + 1) for row, facts in sorted(sheet.rowinfo_map.items()) if facts.hidden]
        return survey

    def rows(self, name: str) -> list[list[Any]]:
        sheet = self._book.sheet_by_name(name)
        return [list(map(self._cell, sheet.row_types(row), sheet.row_values(row))) for row in range(sheet.nrows)]

    def _cell(self, kind: int, value: Any) -> Any:
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        if kind != xlrd.XL_CELL_DATE or not 0 <= value < 2_958_466:
            return value
        if value < _LONGEST_DAYS:
            return datetime.timedelta(days=value)
        moment = xlrd.xldate_as_datetime(value, self._book.datemode)
        return moment if value % 1 else moment.date()
