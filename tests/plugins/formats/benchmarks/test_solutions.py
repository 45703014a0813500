import csv
from pathlib import Path

import attrs
import numpy as np
import pytest

from routeloom.core import Costs, InputError, Itinerary, Plan, Route, Visit, check, read, read_plan, render

SAMPLES = Path(__file__).parent / "samples"
NAMED = {
    "depots": [{"id": "hub", "x": 0, "y": 0}],
    "vehicles": [{"id": "van", "count": "unlimited"}, {"id": "truck"}],
    "stops": [{"id": name, "x": 1, "y": 1} for name in ("pier", "mill")],
}


def plan_of(problem, *itineraries):
    figures = {"start": 0, "end": 0, "distance": 0, "load": (), "cost": 0}
    routes = [
        Route(vehicle=route.vehicle, visits=tuple(Visit(stop, 0, 0) for stop in route.stops), **figures)
        for route in itineraries
    ]
    return Plan(problem=None, status="complete", cost=12.5, costs=Costs(), routes=tuple(routes), source=problem)


def assert_written_as(problem, itineraries, text):
    assert render(plan_of(problem, *itineraries), ".sol").decode() == text
    assert read_plan(text.encode(), problem) == itineraries


def test_one_kind_of_vehicle():
    routes = [Itinerary("vehicle", ("3", "1")), Itinerary("vehicle", ("2",))]
    assert_written_as(read(SAMPLES / "solomon.txt"), routes, "Route #1: 3 1\nRoute #2: 2\nCost 12.5\n")
    assert_written_as(read(SAMPLES / "solomon.txt"), [], "Cost 12.5\n")


def test_route_k_is_vehicle_k():
    routes = [Itinerary("vehicle-1", ("1",)), Itinerary("vehicle-2", ("3", "2"))]
    assert_written_as(read(SAMPLES / "cordeau.txt"), routes, "Route #1: 1\nRoute #2:\nRoute #3: 3 2\nCost 12.5\n")


def test_named_stops_go_by_position():
    routes = [Itinerary("truck", ("mill", "pier"))]
    assert_written_as(read(NAMED), routes, "Route #1:\nRoute #2:\nRoute #3: 2 1\nCost 12.5\n")


def test_vehicles_keep_their_numbers_when_types_alternate():
    text = (SAMPLES / "vrplib.vrp").read_text().replace("CAPACITY : 50", "CAPACITY_SECTION\n1 40\n2 60\n3 40")
    problem = read(render(read(text.encode()), ".json"))
    assert [(vehicle.count, *vehicle.capacity) for vehicle in problem.vehicles] == [(2, 40), (1, 60)]
    routes = [Itinerary(f"vehicle-{kind}", (stop,)) for kind, stop in zip("121", "123", strict=True)]
    assert_written_as(problem, routes, "Route #1: 1\nRoute #2: 2\nRoute #3: 3\nCost 12.5\n")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Route #1: 1 0 2", "line 1: the problem has no stop 0; its stops are 1 to 2"),
        ("Route #1: 1.5", "the problem has no stop 1.5"),
        ("Route #1: 1\nRoute #4: 2", "line 2: route 4 is vehicle 4, but the vehicles are 1 to 3"),
        ("Route #1: 1\n2", "line 2: expected a line like"),
        ("Route #1: 1\nRoute #2 2", "line 2: expected a line like"),
    ],
)
def test_a_fault_names_its_line(text, fault):
    with pytest.raises(InputError, match=fault):
        read_plan(text.encode(), read(NAMED))


def test_what_a_sol_file_cannot_hold_is_refused():
    problem = read(NAMED)
    week = attrs.evolve(problem, stops=[attrs.evolve(stop, period=stop.id) for stop in problem.stops])
    with pytest.raises(InputError, match="several periods"):
        render(plan_of(week), ".sol")
    with pytest.raises(InputError, match="not tied to one"):
        render(plan_of(None), ".sol")


def test_every_published_solution_has_its_published_cost(shared):
    folder = shared / "benchmarks"
    with (folder / "best_known.csv").open() as file:
        rows = {(folder / row["file"]).with_suffix(".sol"): row for row in csv.DictReader(file)}
    paths = sorted(folder.rglob("*.sol"))
    assert paths
    for path in paths:
        row = rows[path]
        problem = read(folder / row["file"], rounding=row["rounding"])
        verdict = check(problem, read_plan(path, problem))
        assert (verdict.missing, verdict.broken) == (0, ()), path
        if path.parent.name == "sdvrptw":
            # These costs were published with each leg rounded to a thousandth.
            points = np.array([complex(place.x, place.y) for place in (*problem.depots, *problem.stops)])
            problem = attrs.evolve(problem, matrices={"default": {"distance": abs(points - points[:, None]).round(3)}})
            verdict = check(problem, read_plan(path, problem))
        # Half a unit in the last published digit.
        decimals = max(1, len(row["cost"].partition(".")[2]))
        assert verdict.cost == pytest.approx(float(row["cost"]), abs=0.501 * 10**-decimals), path
