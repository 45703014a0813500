"""Schedules against a linear programme, which shares nothing with the scheduler."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog
from solutions import solution_of

from routeloom import core
from routeloom.core import Itinerary, check, problem_from_dict, schedule

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.core.RouteloomWarning")


def line_problem(stops, vehicle=(), depot=(), **settings):
    """Stops 10 apart on a line, visited in order by an open route unless said otherwise."""
    return {
        "depots": [{"id": "d", "x": 0, "y": 0, **dict(depot)}],
        "vehicles": [{"id": "v", "depot": "d", "distance_cost": 0, "open_route": True, **dict(vehicle)}],
        "stops": [{"id": str(i), "x": 10 * (i + 1), "y": 0, **stop} for i, stop in enumerate(stops)],
        **settings,
    }


def timed(document):
    problem = problem_from_dict(document)
    (route,) = schedule(problem, [Itinerary("v", tuple(stop.id for stop in problem.stops))])
    return route, check(problem, [route])


def random_route(rng):
    stops, now = [], 0
    for _ in range(rng.randint(1, 7)):
        now += rng.randint(-15, 45)
        opens = max(now, 0)
        stop = {"service": rng.choice([0, 5]), "soft_window": [opens, opens + rng.randint(0, 20)]}
        stop |= {"early_cost": rng.choice([0, 0.5, 1, 3]), "late_cost": rng.choice([0, 0.5, 1, 3])}
        stops.append(stop | ({"window": [max(opens - 30, 0), opens + 80]} if rng.random() < 0.5 else {}))
    vehicle = {"open_route": False, "time_cost": rng.choice([0, 0.5, 2]), "fixed_start": rng.random() < 0.2}
    vehicle |= {"max_duration": 22 * len(stops) + rng.choice([5, 20, 40, 1000]), "preparation": rng.choice([0, 3])}
    vehicle |= {"soft_end": now + 40 if now > 0 else 0, "late_cost": rng.choice([0, 1]), "end_depot": "e"}
    late = rng.choice(["linear", {"name": "piecewise", "breaks": [7], "slopes": [1, 4]}])
    document = line_problem(stops, vehicle, {"window": [0, 300]}, waiting=rng.random() < 0.7, late_penalty=late)
    document["depots"].append({"id": "e", "x": 0, "y": 0, "window": [rng.choice([0, 0, 120]), 500]})
    return document


def cheapest_by_linear_programme(document):
    """Variables: the start, each start of service, the end, then one per piece of each penalty."""
    stops, (vehicle,) = document["stops"], document["vehicles"]
    count = len(stops)
    costs = [-vehicle["time_cost"], *[0] * count, vehicle["time_cost"]]
    bounds = [(0, 0 if vehicle["fixed_start"] else 300), *(s.get("window", (0, None)) for s in stops)]
    bounds.append(document["depots"][1]["window"])
    rows = [({count + 1: 1, 0: -1}, vehicle.get("max_duration", 10**6))]
    gaps = [vehicle["preparation"] + 10, *(s["service"] + 10 for s in stops[:-1]), stops[-1]["service"] + 10 * count]
    for index, gap in enumerate(gaps):
        rows.append(({index: 1, index + 1: -1}, -gap))
        if not document["waiting"] and index < count:
            rows.append(({index: -1, index + 1: 1}, gap))
    pieces = [(0, 1)] if document["late_penalty"] == "linear" else [(0, 1), (7, 3)]
    terms = [(i + 1, -1, -s["soft_window"][0], s["early_cost"]) for i, s in enumerate(stops)]
    dues = [(s["soft_window"][1], s["late_cost"]) for s in stops] + [(vehicle["soft_end"], vehicle["late_cost"])]
    terms += [(i + 1, 1, due + at, weight * rise) for i, (due, weight) in enumerate(dues) for at, rise in pieces]
    for variable, sign, limit, weight in terms:
        rows.append(({variable: sign, len(costs): -1}, limit))
        costs.append(weight)
        bounds.append((0, None))
    matrix = np.array([[row.get(column, 0) for column in range(len(costs))] for row, _ in rows])
    result = linprog(costs, matrix, [limit for _, limit in rows], bounds=bounds)
    return result.fun if result.status == 0 else None


@settings(max_examples=300)
@given(st.integers(0, 10**6))
def test_linear_schedules_are_the_cheapest(seed):
    document = random_route(random.Random(seed))
    cheapest, (_, verdict) = cheapest_by_linear_programme(document), timed(document)
    assert bool(verdict.broken) == (cheapest is None)
    if cheapest is not None:
        assert verdict.cost == pytest.approx(cheapest, abs=1e-6)


@settings(max_examples=300)
@given(st.integers(0, 10**6))
def test_one_sweep_finds_what_the_cheapest_schedule_costs(seed):
    rng = random.Random(seed)
    document = random_route(rng) | {"waiting": True, "late_penalty": "linear"}
    (vehicle,), stops = document["vehicles"], document["stops"]
    del vehicle["max_duration"]
    vehicle["time_cost"], stops[0]["late_cost"] = 0, 2
    for stop in stops:
        if rng.random() < 0.3:
            opens, closes = stop["soft_window"]
            stop["window"] = [max(opens - rng.randint(0, 10), 0), closes + rng.randint(0, 30)]
    cheapest, solution, order = cheapest_by_linear_programme(document), solution_of(document), np.arange(len(stops))
    assert solution.model.swept
    assert core.route_fits(solution, 0, order) == (cheapest is not None)
    if cheapest is not None:
        assert core.price_route(solution, 0, order) == pytest.approx(cheapest, abs=1e-6)
        assert core.route_cost(solution, core.add_route(solution, 0, order)) == pytest.approx(cheapest, abs=1e-6)


@pytest.mark.parametrize(
    ("stops", "vehicle", "start", "starts"),
    [
        ([{"window": [100, 200]}], {}, 90, (100,)),
        ([{"window": [100, 200]}], {"fixed_start": True}, 0, (100,)),
        ([{"window": [0, 50]}, {"window": [100, 200]}], {}, 40, (50, 100)),
        # Lateness that is free still makes a stop late.
        ([{"soft_window": [0, 30]}, {"window": [100, 200]}], {}, 20, (30, 100)),
        ([{"soft_window": [50, 60], "early_cost": 1}], {}, 40, (50,)),
        ([{}, {}], {}, 0, (10, 20)),
    ],
)
def test_a_vehicle_leaves_later_rather_than_wait(stops, vehicle, start, starts):
    route, _ = timed(line_problem(stops, vehicle))
    assert (route.start, route.starts) == (start, starts)


@pytest.mark.parametrize("waiting", [True, False])
def test_curved_penalties_meet_near_their_true_optimum(waiting):
    stops = [{"soft_window": [100, 100], "early_cost": 1}, {"soft_window": [70, 70], "late_cost": 3}]
    square = {"name": "power", "exponent": 2}
    _, verdict = timed(line_problem(stops, early_penalty=square, late_penalty=square, waiting=waiting))
    assert verdict.cost == pytest.approx(30**2 + 3 * 10**2, rel=1e-4)


@pytest.mark.parametrize(("cap", "start"), [(0, 20), (1, 80)])
def test_a_stop_is_made_late_to_save_time_only_if_the_cap_allows(cap, start):
    stops = [{"soft_window": [0, 30]}, {"window": [100, 200], "soft_window": [100, 150]}]
    route, verdict = timed(line_problem(stops, {"time_cost": 1}, max_late_stops=cap))
    assert (route.start, list(verdict.broken)) == (start, [])
