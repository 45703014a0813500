import io
from datetime import time, timedelta

import attrs
import openpyxl
import pytest

import routeloom


def opened(plan, **options):
    return openpyxl.load_workbook(io.BytesIO(routeloom.render(plan, ".xlsx", **options)))


def records(sheet, first):
    rows = list(sheet.iter_rows(values_only=True))
    header = next(k for k, row in enumerate(rows) if row[0] == first)
    return [dict(zip(rows[header], row, strict=True)) for row in rows[header + 1 :]]


def test_a_driver_gets_clock_times_notes_and_carried_columns(night):
    book = opened(night)
    assert book.sheetnames == ["Summary", "Unserved", "Visits", "Packing", "van #1", "van #2"]
    depot, cafe, hotel, back = records(book["van #1"], "No.")
    assert (depot["Stop"], depot["Leave"], depot["Timing"]) == ("Yard", time(22, 15), "Load from 22:00")
    assert (cafe["Arrive"], cafe["Leave"], cafe["Timing"]) == (time(22, 45), time(23, 10), "Wait until 23:00")
    assert (cafe["Window"], cafe["Phone"], cafe["Floor"], cafe["Unload (kg)"]) == ("from 23:00", "0612", "3", 20)
    assert (hotel["Preferred"], hotel["Timing"], hotel["Unload (crates)"]) == ("by 23:30", "10 min late", 3)
    assert (back["Arrive"].hour, back["Arrive"].minute) == (0, 20)
    assert book["van #1"][book["van #1"].max_row][list(back).index("Arrive")].number_format == 'hh:mm" +1d"'


def test_the_summary_adds_up_and_links_to_the_drivers(night):
    summary = opened(night)["Summary"]
    first = records(summary, "Route")[0]
    assert (first["Duration"], first["Waiting"]) == (timedelta(minutes=140), timedelta(minutes=15))
    assert "1 required stop not served; 1 optional stop skipped" in summary["A2"].value
    costs = {row["Cost of"]: row["Amount"] for row in records(summary, "Cost of")}
    assert costs.pop("Total") == pytest.approx(night.cost) == pytest.approx(sum(costs.values()))
    assert (costs["Vehicles"], costs["Lateness"], costs["Skipped stops"]) == (40, pytest.approx(10), 7)
    assert [cell.hyperlink.location for cell in summary["A"] if cell.hyperlink] == ["'van #1'!A1", "'van #2'!A1"]


def test_the_last_stop_is_packed_first(night):
    packing = opened(night)["Packing"]
    lines = [(row["Stop"], row["Product"], row["Units"]) for row in records(packing, "No.")]
    assert lines == [("Hotel", "milk", 1), ("Hotel", "eggs", 4), ("Café", "milk", 2)]
    assert "3 \N{MULTIPLICATION SIGN} milk" in packing["A2"].value


def test_text_stays_text(hostile):
    book = opened(hostile)
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [row["Stop"] for row in records(book["Visits"], "Route")] == [r.visits[0].stop for r in hostile.routes]
    assert not any(cell.hyperlink for row in book["Visits"] for cell in row)


def test_sheet_names_are_legal_and_distinct(plan_of):
    names = ["summary", "History", "a/b", "a:b", "A B", "'x'", "long " * 9 + "1", "long " * 10 + "1", "???", "🚚" * 20]
    problem = {
        "depots": [{"id": "d", "x": 0, "y": 0}],
        "vehicles": [{"id": name} for name in names],
        "stops": [{"id": name, "x": 1, "y": 1} for name in names],
    }
    sheets = opened(plan_of(problem, *((name, None, 0, [name]) for name in names))).worksheets[2:]
    assert [sheet["A1"].value for sheet in sheets] == names
    assert len({sheet.title.lower() for sheet in sheets} - {"summary", "history"}) == len(names)
    assert all(len(sheet.title.encode("utf-16-le")) <= 62 for sheet in sheets)


def test_every_shape_of_plan_has_a_row_per_visit(any_plan):
    assert len(records(opened(any_plan)["Visits"], "Route")) == sum(len(route.visits) for route in any_plan.routes)


def test_a_plan_without_its_problem_is_refused(night):
    with pytest.raises(routeloom.InputError, match="read_plan"):
        routeloom.render(attrs.evolve(night, source=None), ".xlsx")
