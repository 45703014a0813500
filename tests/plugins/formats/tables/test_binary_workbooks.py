"""Workbooks as .xls and .xlsb."""

import datetime
import io
import struct
import zipfile

import pytest
import xlwt

from routeloom import Stop

HEADER = ["id", "lat", "lon", "demand", "window_from", "window_to"]
# A pair is a number with its format, and None the error #REF!.
ROWS = [HEADER, [(7, "000"), 48.85, 2.35, 12, (8.5 / 24, "hh:mm"), (25 / 24, "[h]:mm")], ["Café", 48.9, 2.25, 3.5]]
FORMATS = ["General", "000", "hh:mm", "[h]:mm"]


def xls(rows, hidden=(), merged=()):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Stops")
    for row, line in enumerate(rows):
        sheet.row(row).hidden = row in hidden
        for column, cell in enumerate(line):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            if cell is None:
                sheet.row(row).set_cell_error(column, "#REF!")
            elif cell != "":
                sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
    sheet.merged_ranges.extend(merged)
    book.save(file)
    return file.getvalue()


def record(kind, body=b""):
    def varied(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varied(number >> 7)

    return varied(kind) + varied(len(body)) + body


def text(words):
    return struct.pack("<I", len(words)) + words.encode("utf-16-le")


def xlsb(rows, hidden=(), merged=()):
    cells, shared = [], []
    for row, line in enumerate(rows):
        cells.append(record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 16 * (row in hidden), 0, 0)))
        for column, cell in enumerate(line):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            place = struct.pack("<II", column, FORMATS.index(code))
            if cell is None:
                cells.append(record(3, place + b"\x17"))
            elif isinstance(value, int):
                cells.append(record(2, place + struct.pack("<i", value << 2 | 2)))
            elif isinstance(value, float):
                cells.append(record(5, place + struct.pack("<d", value)))
            elif value:
                cells.append(record(7, place + struct.pack("<I", len(shared))))
                shared.append(record(19, b"\0" + text(value)))
    count = struct.pack("<I", len(FORMATS))
    parts = {
        "workbook.bin": [record(156, bytes(8) + text("r1") + text("Stops")), record(144), record(132)],
        "sharedStrings.bin": [record(159, struct.pack("<II", len(shared), len(shared))), *shared, record(160)],
        "styles.bin": [
            record(615, count),
            *(record(44, struct.pack("<H", 164 + at) + text(code)) for at, code in enumerate(FORMATS)),
            record(617, count),
            *(record(47, struct.pack("<HH12x", 0, 164 + at)) for at in range(len(FORMATS))),
        ],
        "worksheets/sheet1.bin": [
            *(record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 5)), record(145), *cells, record(146)),
            *(record(176, struct.pack("<4I", *area)) for area in merged),
        ],
        "_rels/workbook.bin.rels": [
            b'<Relationships><Relationship Id="r1" Target="worksheets/sheet1.bin" Type="http://schemas.'
            b'openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>'
        ],
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, records in parts.items():
            archive.writestr(f"xl/{name}", b"".join(records))
        archive.writestr(
            "_rels/.rels",
            '<Relationships><Relationship Id="r1" Target="xl/workbook.bin" Type="http://schemas.'
            'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
        )
    return file.getvalue()


both = pytest.mark.parametrize("saved", [xls, xlsb])


@both
def test_cells_keep_their_times_and_zeros(lone, saved):
    assert lone(saved(ROWS), name="upload", shift="6:00-30:00")[0].stops == (
        Stop("007", lat=48.85, lon=2.35, demand=12, window=(510, 1500)),
        Stop("Café", lat=48.9, lon=2.25, demand=3.5),
    )


@both
def test_errors_merged_cells_and_hidden_rows_are_noticed(lone, faults, saved):
    assert (
        "cell D4 (demand): holds the spreadsheet error #REF!" in faults(lone, saved([*ROWS, ["c", 48.8, 2.3, None]]))[0]
    )
    assert "cell D4 (demand): is merged" in faults(lone, saved([*ROWS, ["c", 48.8, 2.3, ""]], merged=[(2, 3, 3, 3)]))[0]
    assert "row 3: is hidden" in lone(saved(ROWS, hidden=[2]))[1][0]


@both
def test_a_workbook_cut_short_is_refused(lone, faults, saved):
    assert "damaged" in faults(lone, saved(ROWS)[:700], name="day.xls")[0]


def test_dates_of_an_old_workbook(lone):
    day = datetime.datetime(2025, 5, 6, 9, 30)
    rows = [["id", "lat", "lon", "day", "from"], ["a", 48.8, 2.3, (day.date(), "d/m/yy"), (day, "d/m/yy hh:mm")]]
    (stop,) = lone(xls(rows))[0].stops
    assert (stop.period, stop.window) == ("2025-05-06", (570, None))
