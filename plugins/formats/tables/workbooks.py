"""The sheets of .xlsx and .ods files."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any

from ....core import InputError, Source
from .cells import is_blank
from .findings import Findings
from .grid import MAX_UNPACKED_BYTES, Grid, Sheets, Unreadable, brief, check_size
from .survey import Survey
from .survey_ods import survey_ods
from .survey_xlsx import XlsxSurveyor

ENDINGS = (".xlsx", ".xlsm", ".ods", ".xls", ".xlsb")
MAX_PARTS = 10_000
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGED = "is merged with the cell above, so its own value is unclear. Unmerge them and fill in each row."


def is_workbook(source: Source) -> bool:
    data = source.data or b""
    if not data.startswith((_ZIP, _COMPOUND)):
        return False
    return source.name.lower().endswith(ENDINGS) or b"xl/workbook" in data or b"opendocument.spreadsheet" in data[:200]


def open_workbook(source: Source, findings: Findings) -> Sheets:
    import python_calamine

    data = source.data or b""
    with _loading(source.name):
        if data.startswith(_COMPOUND):
            raise InputError("this is an old .xls workbook, or has a password. Save it as .xlsx, without one.")
        parts = _unpack(data)
        if "content.xml" in parts:
            survey: Callable[[str], Survey] = survey_ods(parts["content.xml"]).__getitem__
        elif "xl/workbook.xml" in parts:
            survey = XlsxSurveyor(parts).survey
        else:
            raise InputError("this kind of workbook cannot be read. Save it as .xlsx or .ods.")
        book = python_calamine.CalamineWorkbook.from_filelike(_repack(parts))
    loaded = 0

    def load(name: str) -> Grid:
        nonlocal loaded
        title = f"{source.name}, sheet {brief(name)}"
        with _loading(title):
            found = survey(name)
            check_size(0, loaded := loaded + found.height * found.width)
            grid = Grid(title, _amended(book.get_sheet_by_name(name).to_python(skip_empty_area=False), found))
        for hidden in found.hidden:
            for row in range(hidden.start, min(hidden.stop, len(grid.rows))):
                if not all(map(is_blank, grid.rows[row])):
                    findings.doubt(f"hidden {name}", grid.row_name(row), "is hidden or filtered out, but is read.")
        return grid

    kinds = {sheet.name: sheet.typ for sheet in book.sheets_metadata}
    return {
        name: cache(partial(load, name)) for name in kinds if kinds[name] == python_calamine.SheetTypeEnum.WorkSheet
    }


@contextmanager
def _loading(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.at(place) from None
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    # A damaged file can fail in any of three parsers, and the loader's panics are not even an Exception.
    except BaseException as error:
        raise InputError(f"{place}: the workbook is damaged ({brief(str(error))}).") from None


def _unpack(data: bytes) -> dict[str, bytes]:
    if data.count(b"PK\x01\x02") > MAX_PARTS:
        raise InputError(f"the workbook has more parts than the limit of {MAX_PARTS:,}.")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [part for part in archive.infolist() if part.filename.lower().endswith((".xml", ".rels", "mimetype"))]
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
                if column < len(rows[row]):
                    rows[row][column] = Unreadable(_MERGED, rows[top][column])
    return rows
