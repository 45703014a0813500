"""The visits as one CSV table."""

import csv
import io

from attrs import frozen

from ....core import parameter
from .briefing import Briefing
from .contents import visit_table
from .table import Cell, Kind
from .units import whole_minutes
from .writer import BriefingWriter

FORMULA_STARTS = ("=", "+", "-", "@")


@frozen
class CsvVisits(BriefingWriter):
    """A row per stop, reload and break: its route, order and times, or why it is not served."""

    name = "visits"
    endings = (".csv",)
    decimal_comma: bool = parameter(False, help="Write 1,5 and part the cells with semicolons")

    def present(self, briefing: Briefing, ending: str) -> bytes:
        table = visit_table(briefing, unserved=True)
        text = io.StringIO()
        # Quoting all text keeps a formula from hiding behind a separator that some other locale splits on.
        writer = csv.writer(text, delimiter=";" if self.decimal_comma else ",", quoting=csv.QUOTE_ALL)
        writer.writerow(_inert(column.title) for column in table.columns)
        for row in table.rows:
            cells = zip(row, table.columns, strict=True)
            writer.writerow(self._text(cell, column.kind, briefing.units.clock) for cell, column in cells)
        # Without the mark, Excel takes the file for a legacy code page.
        return text.getvalue().encode("utf-8-sig", "replace")

    def _text(self, cell: Cell, kind: Kind, clock: bool) -> str:
        if cell is None or isinstance(cell, str):
            return _inert(cell or "")
        if kind == "time" and clock:
            return "{:02}:{:02}".format(*divmod(whole_minutes(cell), 60))
        text = f"{round(cell, 2) if kind == 'span' and clock else cell:.15g}"
        return text.replace(".", ",") if self.decimal_comma else text


def _inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula."""
    return "'" + text if text.lstrip().startswith(FORMULA_STARTS) or text.startswith(("\t", "\r")) else text
