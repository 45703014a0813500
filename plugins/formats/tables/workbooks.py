"""The sheets of .xlsx, .xlsb, .xls and .ods files."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from ....core import InputError, Source
from .cells import is_blank
from .findings import Findings
from .grid import MAX_UNPACKED_BYTES, Grid, Sheets, Unreadable, brief, check_size
from .survey import Survey
from .survey_ods import survey_ods
from .survey_xlsb import XlsbSurveyor
from .survey_xlsx import XlsxSurveyor

if TYPE_CHECKING:
    from .old_workbooks import OldWorkbook

ENDINGS = (".xlsx", ".xlsm", ".ods", ".xls", ".xlsb")
MAX_PARTS = 10_000
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NEEDED = re.compile(r"(\.xml|\.rels|mimetype|(workbook|styles|sharedstrings|sheets[/\\][^/\\]*)\.bin)$", re.IGNORECASE)
_MERGED = "is merged with the cell above, so its own value is unclear. Unmerge them and fill in each row."


def is_workbook(source: Source) -> bool:
    data = source.data or b""
    if not data.startswith((_ZIP, _COMPOUND)):
        return False
    mark = b"xl/workbook" if data.startswith(_ZIP) else "Workbook".encode("utf-16-le")
    known = mark in data or b"opendocument.spreadsheet" in data[:200]
    return known or source.name.lower().endswith(ENDINGS)


class _ZippedWorkbook:
    def __init__(self, data: bytes) -> None:
        import python_calamine

        parts = _unpack(data)
        if "content.xml" in parts:
            self.survey: Callable[[str], Survey] = survey_ods(parts["content.xml"]).__getitem__
        elif "xl/workbook.xml" in parts:
            self.survey = XlsxSurveyor(parts).survey
        elif "xl/workbook.bin" in parts:
            self.survey = XlsbSurveyor(parts).survey
        else:
            raise InputError("this kind of workbook cannot be read. Save it as .xlsx or .ods.")
        self._book = python_calamine.CalamineWorkbook.from_filelike(_repack(parts))
        sheets = self._book.sheets_metadata
        self.names = [sheet.name for sheet in sheets if sheet.typ == python_calamine.SheetTypeEnum.WorkSheet]

    def rows(self, name: str) -> list[list[Any]]:
        return self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)


def _opened(data: bytes) -> "_ZippedWorkbook | OldWorkbook":
    if data.startswith(_ZIP):
        return _ZippedWorkbook(data)
    from .old_workbooks import OldWorkbook

    return OldWorkbook(data)


def open_workbook(source: Source, findings: Findings) -> Sheets:
    with _loading(source.name):
        book = _opened(source.data or b"")
    loaded = 0

    def load(name: str) -> Grid:
        nonlocal loaded
        title = f"{source.name}, sheet {brief(name)}"
        with _loading(title):
            found = book.survey(name)
            check_size(0, loaded := loaded + found.height * found.width)
            grid = Grid(title, _amended(book.rows(name), found))
        for hidden in found.hidden:
            for row in range(hidden.start, min(hidden.stop, len(grid.rows))):
                if not all(map(is_blank, grid.rows[row])):
                    findings.doubt(f"hidden {name}", grid.row_name(row), "is hidden or filtered out, but is read.")
        return grid

    return {name: cache(partial(load, name)) for name in book.names}


@contextmanager
def _loading(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(place) from None
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # A damaged file can fail in any of several parsers, and the loader's panics are not even an Exception.
    except BaseException as error:
        raise InputError(f"{place}: the workbook is damaged ({brief(str(error))}).") from None


def _unpack(data: bytes) -> dict[str, bytes]:
    if data.count(b"PK\x01\x02") > MAX_PARTS:
        raise InputError(f"the workbook has more parts than the limit of {MAX_PARTS:,}.")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [part for part in archive.infolist() if _NEEDED.search(part.filename)]
        if (size := sum(part.file_size for part in members)) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to {size >> 20:,} MiB; the limit is {MAX_UNPACKED_BYTES >> 20} MiB."
            )
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in members):
            raise InputError("the workbook is packed in a way that no spreadsheet program uses.")
        parts = {}
        for part in members:
            with archive.open(part) as file:
                parts[part.filename.replace("\\", "/")] = file.read(part.file_size + 1)
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise InputError("the workbook has a password. Save it without one.")
    return parts


def _repack(parts: dict[str, bytes]) -> io.BytesIO:
    """The loader gets the very bytes that were surveyed, since an archive can lie about its sizes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    packed.seek(0)
    return packed


def _amended(rows: list[list[Any]], survey: Survey) -> list[list[Any]]:
    for (row, column), cell in survey.replacements.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = cell
    filled = {at for at, row in enumerate(rows) if not all(map(is_blank, row))} if survey.merged else set()
    covered = 0
    for top, bottom, column in survey.merged:
        below = range(top + 1, min(bottom + 1, len(rows)))
        check_size(0, covered := covered + len(below))
        if below and column < len(rows[top]) and not is_blank(rows[top][column]):
            for row in filled.intersection(below):
                rows[row].extend([""] * (column + 1 - len(rows[row])))
                rows[row][column] = Unreadable(_MERGED, rows[top][column])
    return rows
