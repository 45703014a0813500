import csv
import io
import json
import re

import openpyxl
import pytest
from browsing import chromium, strict_page
from rich.console import Console

import routeloom
from routeloom.cli.summary import show_plan
from routeloom.core import Itinerary, Reload, Rest, Rules, build_plan, read_plan, registry_with
from routeloom.plugins.formats.reports.briefing import brief


@pytest.fixture(scope="module")
def day():
    """A van with two trips, a shipment, a return and two breaks; and a bike that starts at its stop."""
    stops = [
        {"id": "Shop", "x": 30, "y": 0, "orders": {"milk": 6}, "pickup": 2, "setup": 5},
        {"id": "Lab", "x": 30, "y": 0, "setup": 5},
        {"id": "Clinic", "x": 30, "y": 40, "windows": [["08:00", "08:30"], ["10:30", "11:30"]]},
        {"id": "School", "x": 0, "y": 40, "orders": {"milk": 9}},
        {"id": "Home", "x": -20, "y": 10, "demand": 1, "group": "parcel"},
        {"id": "Locker", "x": -25, "y": 30, "demand": 1, "group": "parcel"},
    ]
    breaks = [{"window": ["10:00", "11:00"], "duration": 15}, {"window": ["12:00", "13:00"], "duration": 30}]
    problem = routeloom.Problem(
        name="rich day",
        products=[{"id": "milk", "size": 1}],
        depots=[{"id": "Yard", "x": 0, "y": 0}],
        vehicles=[
            {"id": "van", "capacity": 10, "preparation": 10, "reload_depots": ["Yard"], "breaks": breaks},
            {"id": "bike", "open_start": True},
        ],
        stops=[{"service": 10, **stop} for stop in stops],
        shipments=[{"id": "samples", "from": "Lab", "to": "Clinic", "load": 3}],
        route_rules=[{"name": "load-distance", "cost": 0.1}],
    )
    names, starts = ("Shop", "Lab", "Clinic", "School"), (520, 535, 630, 770)
    van = Itinerary("van", names, None, 480, starts, (Reload(3, "Yard", start=690),), (Rest(0, 600), Rest(1, 720)))
    plan = build_plan(Rules(problem, registry_with()), [van, Itinerary("bike", ("Home",), None, 540, (540,))])
    assert not routeloom.check(problem, plan).broken
    return plan


def test_the_csv_has_a_row_for_each_reload_and_break(day):
    rows = csv.DictReader(io.StringIO(routeloom.render(day, ".csv").decode("utf-8-sig")))
    titles = ("Trip", "Kind", "Stop", "Start", "Leave", "Waiting", "Load", "Pickup", "On board", "Shipment")
    assert ["|".join(row[title] for title in titles) for row in rows] == [
        "1|visit|Shop|08:40|08:55|0|6|2|2|",
        "1|visit|Lab|08:55|09:05|0|0|3|5|samples",
        "1|break||10:00|10:15|||||",
        "1|visit|Clinic|10:30|10:40|30|3|0|2|samples",
        "2|reload|Yard|11:30|11:40||||9|",
        "2|break||12:00|12:30|||||",
        "2|visit|School|12:50|13:00|0|9|0|0|",
        "1|visit|Home|09:00|09:10|0|1|0|0|",
    ]


def test_the_workbook_packs_by_trip_and_tells_the_driver_everything(day):
    book = openpyxl.load_workbook(io.BytesIO(routeloom.render(day, ".xlsx")))

    def texts(sheet):
        return [cell for row in book[sheet].values for cell in row if isinstance(cell, str)]

    assert [text for text in texts("Packing") if text.startswith(("Packing", "From"))] == [
        "Packing list: van, trip 1 of 2, from 08:00",
        "From Yard: 6 \N{MULTIPLICATION SIGN} milk",
        "Packing list: van, trip 2 of 2, from 11:30",
        "From Yard: 9 \N{MULTIPLICATION SIGN} milk",
    ]
    told = {"Reload at Yard", "15 min, at Clinic", "30 min, on the way to School", "collect samples for Clinic"}
    assert told <= set(texts("van"))
    assert "Rules" in texts("Summary")
    assert any("5 of 5 stops" in text for text in texts("Summary"))
    assert texts("bike").count("Yard") == 1


def test_geojson_lines_pass_reloads_and_leave_out_an_open_start(day):
    with pytest.warns(routeloom.RouteloomWarning, match="no lat and lon"):
        features = json.loads(routeloom.render(day, ".geojson"))["features"]
    van, bike = features[:2]
    assert van["geometry"]["coordinates"] == [[0, 0], [30, 0], [30, 0], [30, 40], [0, 0], [0, 40], [0, 0]]
    assert bike["geometry"]["coordinates"] == [[-20, 10], [0, 0]]
    assert [rest["end_clock"] for rest in van["properties"]["breaks"]] == ["10:15", "12:30"]
    by_kind = {(it["properties"]["kind"], it["properties"].get("id")): it["properties"] for it in features}
    assert (by_kind["reload", "Yard"]["on_board"], by_kind["visit", "Lab"]["pickup"]) == ([9], [3])


def test_a_picture_marks_pickups(day):
    pytest.importorskip("matplotlib")
    assert re.search(">pickup<", routeloom.render(day, ".svg").decode())


def test_the_report_draws_each_halt_in_its_own_row(day, tmp_path):
    routeloom.write(day, tmp_path / "plan.html")
    with chromium() as browser, strict_page(browser) as page:
        page.goto((tmp_path / "plan.html").as_uri())
        assert page.locator("#timeline .rest").count() == 2
        for kind, shape, count in (("break", "rest", 2), ("reload", "loading", 1), ("visit", "service", 5)):
            assert page.locator(f".stops .{kind} .{shape}").count() == count
        assert "Pack at Yard for trip 2 of 2" in page.inner_text("#sheets")


def test_the_terminal_counts_what_is_collected_and_each_pause(day):
    console = Console(file=io.StringIO(), width=80)
    show_plan(day, day.source, console)
    text = console.file.getvalue()
    assert re.search(r"van +4 +2 +9", text)
    assert "With 1 pickup, 1 shipment, 1 reload, 2 breaks." in text


@pytest.mark.filterwarnings("ignore:the plan leaves out")
def test_halts_agree_with_the_audit(shared):
    paths = sorted(shared.glob("cases/rich/*.best.json"))
    assert paths
    for path in paths:
        problem = routeloom.read(str(path).replace(".best", ""))
        rules = Rules(problem, registry_with())
        for tour in brief(routeloom.check(problem, read_plan(path, problem)).plan).tours:
            placed = [halt for halt in tour.halts if halt.place]
            for before, halt in zip([None, *placed], placed, strict=False):
                if halt.call:
                    busy = rules.time_at(tour.vehicle, before and before.place, halt.place)
                    assert halt.leaves - halt.starts == pytest.approx(busy), path
            if tour.home:
                peaks = map(max, zip(*(halt.aboard for halt in placed if halt.aboard), strict=True))
                assert tuple(peaks) == pytest.approx(tour.route.load), path
