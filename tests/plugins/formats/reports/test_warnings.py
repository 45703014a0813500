"""Reports repeat what was warned of, and say how distances were measured."""

import io
import warnings

import attrs
import openpyxl
import pytest

import routeloom
from routeloom.core import Itinerary

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
STOPS = b"id,lat,lon,window\n<b>Mill,0,0,\nInn,48.81,2.31,9-11\nBar,48.82,2.32,9-11"


def texts(problem, *routes):
    plan = routeloom.check(problem, [Itinerary(problem.vehicles[0].id, route) for route in routes]).plan
    summary = openpyxl.load_workbook(io.BytesIO(routeloom.render(plan, ".xlsx")))["Summary"]
    return routeloom.render(plan, ".html").decode(), " ".join(str(cell.value) for cell in summary["A"])


def day():
    return routeloom.read(STOPS, name="day.csv", depot="48.8,2.3", speed=30)


def test_reports_repeat_warnings_even_if_they_were_filtered_out():
    page, summary = texts(day(), ("Inn", "Bar"), ("<b>Mill",))
    assert "row 2 (&lt;b&gt;Mill): lies at 0, 0" in page
    assert "Warning: day.csv, row 2 (<b>Mill): lies at 0, 0" in summary
    assert all("vehicle #2 starts at midnight" in text for text in (page, summary))


def test_warnings_are_no_part_of_a_stored_problem():
    problem = day()
    stored = routeloom.read(routeloom.render(problem, ".json"))
    assert (stored, stored.warnings, len(problem.warnings)) == (problem, (), 1)


def test_reports_say_when_distances_are_straight_lines():
    problem = day()
    assert all("follow straight lines" in text for text in texts(problem, ("Inn",)))
    roads = attrs.evolve(problem, matrices={"default": {"distance": [[1] * 4] * 4}})
    assert not any("follow straight lines" in text for text in texts(roads, ("Inn",)))


@pytest.mark.parametrize(("rows", "diagonal", "told"), [((1, 1), 50, True), ((1, 1), 0, False), ((1, 2), 50, False)])
def test_a_diagonal_that_stops_would_pay_is_warned_of(rows, diagonal, told):
    problem = routeloom.Problem(
        depots=[{"id": "d", "location": 0}],
        vehicles=[{"id": "v"}],
        stops=[{"id": name, "location": row} for name, row in zip("ab", rows, strict=True)],
        matrices={"default": {"distance": [[diagonal if a == b else 4 for a in range(3)] for b in range(3)]}},
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        routeloom.check(problem, [Itinerary("v", ("a", "b"))])
    assert any("takes its diagonal, 50" in str(warning.message) for warning in caught) == told
    assert ("takes its diagonal" in texts(problem, ("a", "b"))[0]) == told


def test_a_long_list_of_warnings_is_folded_and_whole():
    warnings = [f"Row {row} is doubtful, {'and ' * 40}so on." for row in range(5)]
    places = {"depots": [routeloom.Depot("yard", x=0, y=0)], "stops": [routeloom.Stop("a", x=1, y=0)]}
    problem = routeloom.Problem(**places, vehicles=[routeloom.Vehicle("van")], warnings=warnings)
    report = routeloom.render(routeloom.check(problem, [Itinerary("van", ("a",))]).plan, ".html").decode()
    shown, folded = report.split("<summary>4 more warnings</summary>")
    assert warnings[0] in shown
    assert all(warning in folded for warning in warnings[1:])
