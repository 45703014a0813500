"""Workbooks and data frames, and the limits on their size."""

import datetime
import io
import zipfile

import pandas as pd
import polars as pl
import pytest

from routeloom import Stop
from routeloom.plugins.formats.tables import grid

HEADER = ["id", "lat", "lon", "demand", "window_from", "window_to"]
ROW = ["a", 48.8, 2.3, 5]
SHEET = "xl/worksheets/sheet1.xml"


def altered(data, part, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


def test_time_cells_codes_and_dates(lone, workbook):
    rows = [
        ["Monday"],
        ["", *HEADER, "period"],
        ["", (7, "000"), 48.8, "2,3", 5, (8.5 / 24, "hh:mm"), (25 / 24, "hh:mm"), (45352, "yyyy-mm-dd")],
        ["", 12, 48.8, 2.3, 5, (0, "h:mm AM/PM"), (1.25, "[h]:mm"), "2024-03-01"],
    ]
    problem, warnings = lone(workbook({"Notes": [["Ask about Friday"]], "Sheet2": rows}), name="day.xlsx")
    assert problem.stops == (
        Stop("007", lat=48.8, lon=2.3, demand=5, window=(510, 1500), period="2024-03-01"),
        Stop("12", lat=48.8, lon=2.3, demand=5, window=(0, 1800), period="2024-03-01"),
    )
    assert len(warnings) == 1
    assert "not read: Notes" in warnings[0]


def test_two_likely_sheets_need_a_choice(lone, workbook, faults):
    data = workbook({"Monday": [HEADER, ROW], "Tuesday": [HEADER, ["b", 48.8, 2.3, 1]]})
    assert "several tables could be the stops: Monday, Tuesday" in faults(lone, data, name="week.xlsx")[0]
    assert lone(data, name="week.xlsx", sheet="tuesday")[0].stops[0].id == "b"


def test_cells_that_would_pass_for_empty_are_refused(lone, workbook, faults):
    def touch(book, sheet):
        sheet.write_formula("D2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("D3", "=1+1", None, 987)
        sheet.merge_range("E3:E4", "08:00")

    data = workbook({"Stops": [HEADER, ROW, ["b", 48.8, 2.3], ["c", 48.8, 2.3, 1]]}, touch)
    found = faults(lone, altered(data, SHEET, lambda xml: xml.replace(b"<v>987</v>", b"")), name="day.xlsx")
    assert found[0] == "day.xlsx, sheet Stops, row 2 (a), cell D2 (demand): holds the spreadsheet error #DIV/0!."
    assert "cell D3 (demand): holds a formula without a result" in found[1]
    assert "cell E4 (window_from): is merged" in found[2]


def test_hidden_rows_are_read_aloud(lone, workbook):
    data = workbook({"Stops": [HEADER, ROW]}, lambda book, sheet: sheet.set_row(1, options={"hidden": True}))
    problem, warnings = lone(data, name="day.xlsx")
    assert len(problem.stops) == 1
    assert warnings == ["day.xlsx, sheet Stops, row 2: is hidden or filtered out, but is read."]


def ods_row(*cells, attributes=""):
    def cell(value):
        kind = f'float" office:value="{value}' if isinstance(value, float) else "string"
        plain = f'<table:table-cell office:value-type="{kind}"><text:p>{value}</text:p></table:table-cell>'
        return value if str(value).startswith("<") else plain

    return f"<table:table-row {attributes}>{''.join(map(cell, cells))}</table:table-row>"


def test_open_document(lone, ods, faults):
    code = '<table:table-cell office:value-type="float" office:value="7"><text:p>007</text:p></table:table-cell>'
    time = '<table:table-cell office:value-type="time" office:time-value="PT{}H30M00S"/>'
    rest = ods_row(
        '<table:table-cell table:number-columns-repeated="16384"/>', attributes='table:number-rows-repeated="1048570"'
    )
    rows = ods_row(*HEADER) + ods_row(code, 48.8, 2.3, 5.0, time.format("08"), time.format("25"))
    assert lone(ods(rows + rest), name="day.ods")[0].stops == (
        Stop("007", lat=48.8, lon=2.3, demand=5, window=(510, 1530)),
    )
    error = '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">'
    rows += ods_row("b", 48.8, 2.3, f"{error}<text:p>#N/A</text:p></table:table-cell>")
    assert "cell D3 (demand): holds the spreadsheet error #N/A" in faults(lone, ods(rows), name="day.ods")[0]


@pytest.mark.parametrize(
    "rows",
    [
        ods_row("a", attributes='table:number-rows-repeated="1000000000"'),
        ods_row(
            '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="99999999"/>'
        ),
        ods_row("a" * 10_000, attributes='table:number-rows-repeated="1000000"'),
        ods_row('a<text:s text:c="4000000000"/>'),
        ods_row("a" + "<text:span>" * 200 + "</text:span>" * 200),
    ],
    ids=["rows", "columns", "text", "spaces", "nesting"],
)
def test_open_document_repeats_are_refused_before_they_are_expanded(lone, ods, faults, rows):
    assert "the limit of" in faults(lone, ods(ods_row(*HEADER) + rows), name="day.ods")[0]


def test_a_far_cell_is_refused_but_far_formatting_is_not(lone, workbook, faults):
    far = workbook({"Stops": [HEADER, ROW]}, lambda book, sheet: sheet.write("XFD1048576", 1))
    assert "sheet Stops: the table spans more cells than the limit" in faults(lone, far, name="day.xlsx")[0]
    bold = workbook(
        {"Stops": [HEADER, ROW]}, lambda book, sheet: sheet.write_blank("XFD9999", "", book.add_format({"bold": 1}))
    )
    assert len(lone(bold, name="day.xlsx")[0].stops) == 1


def test_a_workbook_that_unpacks_to_gigabytes_is_refused_by_its_claim(lone, workbook, faults):
    data = bytearray(workbook({"Stops": [HEADER, ROW]}))
    entry = data.rindex(SHEET.encode()) - 46
    data[entry + 24 : entry + 28] = (3 << 30).to_bytes(4, "little")
    assert "unpacks to 3,072 MiB" in faults(lone, bytes(data), name="day.xlsx")[0]
    data[entry + 24 : entry + 28] = (10).to_bytes(4, "little")
    assert "damaged" in faults(lone, bytes(data), name="day.xlsx")[0]


def test_one_long_text_in_many_cells_is_refused(lone, workbook, faults):
    data = workbook({"Stops": [HEADER, ["x" * 30_000]]})
    cells = b"<row>" + b'<c t="s"><v>6</v></c>' * 10_000 + b"</row></sheetData>"
    data = altered(data, SHEET, lambda xml: xml.replace(b"</sheetData>", cells))
    assert "more text than the limit" in faults(lone, data, name="day.xlsx")[0]


def test_too_many_rows_or_cells_of_text_are_refused(lone, faults):
    assert "more rows than the limit" in faults(lone, "id,lat,lon" + "\n" * (grid.MAX_ROWS + 1))[0]
    assert "more cells than the limit" in faults(lone, "id,lat,lon\n" + "," * grid.MAX_CELLS)[0]


def test_broken_workbooks_are_refused_clearly(lone, workbook, faults):
    data = workbook({"Stops": [HEADER, ROW]})
    assert "damaged" in faults(lone, data[: len(data) // 2], name="day.xlsx")[0]
    assert "damaged" in faults(lone, altered(data, SHEET, lambda xml: xml[:-40]), name="day.xlsx")[0]
    entities = altered(data, SHEET, lambda xml: xml.replace(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'))
    assert "document type" in faults(lone, entities, name="day.xlsx")[0]
    compound = b"\xd0\xcf\x11\xe0" + bytes(600)
    assert "damaged" in faults(lone, compound, name="day.xls")[0]
    assert "has a password" in faults(lone, compound + "EncryptedPackage".encode("utf-16-le"), name="day.xlsx")[0]


COLUMNS = {
    "id": ["007", "b"],
    "Lat": [48.8, 48.9],
    "lng": [2.3, 2.4],
    "qty": [5, 6],
    "window_from": [datetime.time(8, 30), None],
    "service": [datetime.timedelta(minutes=10), None],
    "skills": [["cold", "a, b"], []],
    "skip_cost": [float("nan"), 9.5],
}
FRAME_STOPS = (
    Stop("007", lat=48.8, lon=2.3, demand=5, window=(510, None), service=10, skills=("cold", "a, b")),
    Stop("b", lat=48.9, lon=2.4, demand=6, skip_cost=9.5),
)


@pytest.mark.parametrize(
    "make",
    [pd.DataFrame, pl.DataFrame, pl.LazyFrame, lambda columns: pd.DataFrame(columns).convert_dtypes().set_index("id")],
)
def test_frames(heard, make):
    assert heard(make(COLUMNS), depot=(48.8, 2.3), speed=30, capacity=20)[0].stops == FRAME_STOPS


def test_a_mapping_of_frames_lists_and_matrices(heard):
    ids = ["a", "home"]
    problem, warnings = heard(
        {
            "stops": pl.DataFrame({"id": ["a"], "demand": [1]}),
            "depots": pd.DataFrame({"id": ["home"]}),
            "vehicles": [{"id": "van", "capacity": 4}],
            "settings": {"name": "Monday", "waiting": False},
            "distance": pd.DataFrame([[0, 3], [4, 0]], index=ids, columns=ids),
        }
    )
    assert (problem.name, problem.waiting, problem.vehicles[0].capacity, warnings) == ("Monday", False, (4,), [])
    assert problem.matrices["default"].distance.tolist() == [[0, 4], [3, 0]]


def test_a_fault_in_a_frame_names_its_row_and_column(heard, faults):
    frame = pd.DataFrame({"id": ["a", "b"], "x": [1, "far"], "y": [1, 2]})
    assert faults(heard, frame, depot=(0, 0)) == ['stops, row 1 (b), column x: expected a number, got "far".']


def test_a_time_past_midnight_in_the_1904_date_system(lone, workbook):
    data = workbook({"Stops": [HEADER, [*ROW, (0.5, "hh:mm"), (1.25, "hh:mm")]]})
    data = altered(data, "xl/workbook.xml", lambda xml: xml.replace(b"<workbookPr", b'<workbookPr date1904="1"'))
    assert lone(data, name="day.xlsx")[0].stops[0].window == (720, 1800)
