"""A plan's CSV file or workbook reads back, also after the edits that a dispatcher makes."""

import csv
import io
import warnings

import openpyxl
import pytest

import routeloom
from routeloom.core import Itinerary, Reload, Rules, build_plan, read_plan, registry_with

PROBLEM = {
    "depots": [{"id": "Yard", "x": 0, "y": 0}],
    "vehicles": [{"id": "van", "count": 3, "shift": [480, None]}, {"id": "truck"}, {"id": "bike"}],
    "stops": [{"id": name, "x": k, "y": k % 3, "service": 5} for k, name in enumerate("gcahebfdij", 1)],
}


@pytest.fixture(scope="module")
def plan(plan_of):
    """The stop j is not served."""
    return plan_of(PROBLEM, ("van", None, 480, "gcah"), ("van", None, 480, "eb"), ("truck", None, 480, "fdi"))


def heard(data, problem, name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read_plan(data, problem, name=name), " ".join(str(warning.message) for warning in caught)


def summary(routes):
    return " ".join(f"{route.vehicle}:{''.join(route.stops)}" for route in routes)


def edited(plan, order=None, columns=None, **changes):
    """Read the CSV with its rows in the `order` of their stops, and with `changes` to the row of each stop."""
    rows = {row["Stop"]: row for row in csv.DictReader(io.StringIO(routeloom.render(plan, ".csv").decode("utf-8-sig")))}
    writer = csv.DictWriter(text := io.StringIO(), columns or list(rows["a"]), extrasaction="ignore")
    writer.writeheader()
    writer.writerows(rows[stop] | changes.get(stop, {}) for stop in order or rows)
    return heard(text.getvalue().encode(), plan.source, "plan.csv")


def assert_reads_back(plan, ending, **options):
    routes, said = heard(routeloom.render(plan, ending, **options), plan.source, f"plan{ending}")
    assert routes == [
        Itinerary(
            route.vehicle,
            tuple(visit.stop for visit in route.visits),
            route.period,
            reloads=tuple(Reload(reload.before, reload.depot) for reload in route.reloads),
        )
        for route in plan.routes
    ]
    assert set(routes.unserved) == {(item.period, item.stop) for item in plan.unserved}
    assert not said


@pytest.mark.parametrize("ending", [".csv", ".xlsx"])
def test_every_shape_of_plan_reads_back(any_plan, ending):
    assert_reads_back(any_plan, ending)


def test_odd_names_and_late_hours_read_back(hostile, night):
    for plan in (hostile, night):
        assert_reads_back(plan, ".xlsx")
        assert_reads_back(plan, ".csv", decimal_comma=True)


TRUCK = {"Route": "truck", "Vehicle": "truck"}


@pytest.mark.parametrize(
    ("order", "changes", "expected", "warning"),
    [
        ("cgahebfdij", {}, "van:cgah van:eb truck:fdi", "The rows' order holds"),
        ("hacgbeidfj", {}, "van:hacg van:be truck:idf", "The rows' order holds"),
        ("gahebfdi", {}, "van:gah van:eb truck:fdi", ""),
        ("gahebfcdij", {"c": TRUCK}, "van:gah van:eb truck:fcdi", ""),
        ("cahebfdijg", {"g": TRUCK}, "van:cah van:eb truck:fdig", "The rows' order holds"),
        (None, {"c": {"Route": "Van 2"}}, "van:gah van:ceb truck:fdi", "The rows' order holds"),
        (None, {"h": {"Route": "van #3"}}, "van:gca van:h van:eb truck:fdi", ""),
        (None, {"g": {"Route": "truck"}}, "van:cah truck:gfdi van:eb", ""),
        (None, {"g": {"Vehicle": "truck"}}, "van:cah van:eb truck:gfdi", ""),
        (None, {"g": {"Vehicle": "bike"}}, "van:cah van:eb truck:fdi bike:g", ""),
        (None, {it: {"Vehicle": "bike"} for it in "eb"}, "van:gcah bike:eb truck:fdi", "the column Vehicle says"),
        (None, {"g": {"Vehicle": "Van."}}, "van:gcah van:eb truck:fdi", ""),
        (None, {"j": {"Route": "truck"}}, "van:gcah van:eb truck:fdij", ""),
        (None, {"a": {"Route": "", "Vehicle": ""}}, "van:gch van:eb truck:fdi", ""),
        (None, {"g": {"No.": "2"}, "c": {"No.": "1"}}, "van:cgah van:eb truck:fdi", "seem to have been edited"),
        (None, {"i": {"Route": "van #1", "Vehicle": "", "No.": "1.5"}}, "van:gicah van:eb truck:fd", "been edited"),
        ("abcdefghij", {}, "van:gcah van:eb truck:fdi", "sorted by another column"),
        (None, {"a": {"Stop": "A "}, "b": {"Stop": "zz"}}, "van:gcah van:ezz truck:fdi", "row 7 (zz): the problem"),
    ],
)
def test_an_edit_is_read_as_it_was_meant(plan, order, changes, expected, warning):
    routes, said = edited(plan, order, **changes)
    assert sorted(summary(routes).split()) == sorted(expected.split())
    assert warning in said
    assert bool(said) == bool(warning)
    assert {(route.start, route.starts) for route in routes} == {(None, None)}


def test_a_stop_is_unserved_until_an_edit_gives_it_a_route(plan):
    assert edited(plan)[0].unserved == ((None, "j"),)
    assert edited(plan, j=TRUCK)[0].unserved == ()


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"h": {"Route": "truck"}}, r'row 5 \(h\): the route is "truck", but the vehicle is "van". Change both'),
        ({"j": {"Vehicle": "van"}}, r'row 11 \(j\): several routes have the vehicle "van"'),
        ({"a": {"Stop": "#REF!"}}, "row 4 .*spreadsheet error"),
    ],
)
def test_an_edit_that_could_mean_two_things_is_refused(plan, changes, fault):
    with pytest.raises(routeloom.InputError, match=fault):
        edited(plan, **changes)


def test_two_columns_are_enough(plan):
    assert summary(edited(plan, columns=["Stop", "Route"])[0]) == "van:gcah van:eb truck:fdi"
    with pytest.raises(routeloom.InputError, match="no table of visits"):
        edited(plan, columns=["Stop", "No."])


def test_ids_and_dates_that_a_spreadsheet_respelt_are_found(plan):
    stops = [{"id": name, "x": 1, "y": 1, "period": "2027-03-01"} for name in ("007", "08")]
    problem = routeloom.read(PROBLEM | {"stops": stops})
    routes, _ = heard(b"Route;Period;Stop\ntruck;01.03.2027;8\ntruck;01.03.2027;7", problem, "plan.csv")
    assert routes == [Itinerary("truck", ("08", "007"), "2027-03-01")]


def test_reloads_are_kept_unless_an_edit_strands_them():
    problem = routeloom.read(PROBLEM | {"vehicles": [{"id": "van", "reload_depots": ["Yard"]}]})
    route = Itinerary("van", ("a", "b"), None, 0, (10, 90), (Reload(1, "Yard", start=40),))
    plan = build_plan(Rules(problem, registry_with()), [route])
    assert_reads_back(plan, ".csv")
    assert_reads_back(plan, ".xlsx")
    (route,), said = edited(plan, ["a", "Yard"])
    assert route.reloads == ()
    assert "no longer stands between two stops" in said


def move_row(book, stop, source, target):
    """Cut a stop's row from one sheet, and add it to the end of another."""
    (row,) = (row for row in book[source].iter_rows() if stop in [cell.value for cell in row])
    values = [cell.value for cell in row]
    book[source].delete_rows(row[0].row)
    book[target].append(values)


def saved(book, plan):
    book.save(file := io.BytesIO())
    return heard(file.getvalue(), plan.source, "plan.xlsx")


def test_a_workbook_is_edited_in_its_visits_or_in_its_drivers_sheets(plan):
    visits, drivers = (openpyxl.load_workbook(io.BytesIO(routeloom.render(plan, ".xlsx"))) for _ in range(2))
    move_row(visits, "g", "Visits", "Visits")
    assert summary(saved(visits, plan)[0]) == "van:cahg van:eb truck:fdi"
    move_row(drivers, "h", "van #1", "truck")
    routes, said = saved(drivers, plan)
    assert summary(routes) == "van:gca van:eb truck:fdih"
    assert "sheet truck: was edited" in said
    move_row(drivers, "e", "Visits", "Visits")
    with pytest.raises(routeloom.InputError, match="and so was the sheet Visits"):
        saved(drivers, plan)
