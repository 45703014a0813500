"""Ordinary problems on which a search that adds one stop at a time, at the users' own scales, goes wrong."""

import itertools
import random

import numpy as np
import pytest

import routeloom
from routeloom.core import Itinerary, problem_from_dict

DEPOT = {"id": "depot", "x": 50, "y": 50}


def scattered(count, seed=5, **facts):
    places = np.random.default_rng(seed).uniform(0, 100, (count, 2)).tolist()
    return [{"id": f"s{n}", "x": x, "y": y, "demand": 1, **facts} for n, (x, y) in enumerate(places)]


def solve(stops, vehicle, iterations=30_000, seed=1, **rest):
    document = {"depots": [DEPOT], "vehicles": [{"id": "van", **vehicle}], "stops": stops, **rest}
    return routeloom.solve(problem_from_dict(document), iterations=iterations, threads=1, seed=seed)


def length(plan):
    return sum(route.distance for route in plan.routes)


def test_a_huge_fixed_cost_does_not_lengthen_the_routes():
    plain, dear = (solve(scattered(45), {"count": 3, "capacity": 15, "fixed_cost": cost}) for cost in (0, 1e12))
    assert length(dear) <= 1.01 * length(plain)


def test_a_huge_skip_cost_gives_routes_as_short_as_required_stops_do():
    fleet = {"count": 3, "capacity": 12}
    required, dear = ([solve(scattered(48, skip_cost=cost), fleet, seed=n) for n in range(6)] for cost in (None, 1e7))
    assert {len(plan.unserved) for plan in required + dear} == {12}
    assert sum(map(length, dear)) <= 1.02 * sum(map(length, required))


def test_closed_roads_written_as_huge_numbers_cost_no_more_than_missing_ones():
    stops = scattered(50)
    points = np.array([(place["x"], place["y"]) for place in (DEPOT, *stops)])
    straight = np.linalg.norm(points[:, None] - points, axis=2).round(1)
    closed = (np.random.default_rng(1).random(straight.shape) < 0.3) & (straight > 0)
    missing, huge = (
        solve(stops, {"count": 8, "capacity": 10}, matrices={"default": {"distance": np.where(closed, mark, straight)}})
        for mark in (np.inf, 1e9)
    )
    assert huge.status == "complete"
    assert huge.cost <= 1.02 * missing.cost


@pytest.mark.parametrize(("prize", "served"), [(30, 30), (25, 0)])
def test_a_far_street_is_served_exactly_if_its_stops_pay_together(prize, served):
    """The trip costs 300, 2 x 250 and 2 x 29."""
    street = [{"id": f"s{n}", "x": 300 + n, "y": 50, "skip_cost": prize} for n in range(30)]
    plan = solve(street, {"fixed_cost": 300}, iterations=10_000)
    assert plan.cost == pytest.approx(858 if served else 30 * prize)
    assert len(plan.unserved) == 30 - served


def test_a_route_that_does_not_pay_is_given_up_as_a_whole():
    street = [{"id": f"s{n}", "x": 300 + n, "y": 50, "skip_cost": 10} for n in range(40)]
    problem = problem_from_dict({"depots": [DEPOT], "vehicles": [{"id": "van"}], "stops": street})
    start = [Itinerary("van", tuple(stop["id"] for stop in street))]
    assert routeloom.solve(problem, iterations=5000, threads=1, start=start).routes == ()


def test_loads_that_fill_every_van_exactly_are_all_served():
    rng, loads = random.Random(3), []
    for _ in range(18):
        first, second = rng.randint(52, 74), rng.randint(52, 74)
        loads += [first, second, 200 - first - second]
    stops = [stop | {"demand": load} for stop, load in zip(scattered(54), loads, strict=True)]
    assert solve(stops, {"count": 18, "capacity": 200}).status == "complete"


def most_served(times, windows, shift):
    """The most stops that one van can serve, by trying every order."""

    def fits(order):
        now = 0
        for origin, stop in itertools.pairwise((0, *order)):
            now = max(now + times[origin][stop], windows[stop - 1][0])
            if now > windows[stop - 1][1]:
                return False
        return now + times[order[-1]][0] <= shift

    orders = (order for size in range(1, 7) for order in itertools.permutations(range(1, 7), size))
    return max((len(order) for order in orders if fits(order)), default=0)


@pytest.mark.parametrize("seed", range(12))
def test_shortcuts_through_other_stops_are_found(seed):
    rng = random.Random(seed)
    times = [[0 if a == b else rng.choice((1, 3, 6, 50, 120)) for b in range(7)] for a in range(7)]
    windows = [[opens := rng.randint(0, 30), opens + rng.randint(8, 25)] for _ in range(6)]
    stops = [{"id": f"s{n}", "window": window} for n, window in enumerate(windows)]
    plan = solve(stops, {"shift": [0, 70]}, 10_000, depots=[{"id": "depot"}], matrices={"default": {"distance": times}})
    assert 6 - len(plan.unserved) == most_served(times, windows, 70)


def test_routes_are_shed_where_vehicles_rank_first():
    """Each van can do one tight chain of windows, and any other division of the stops needs more vans."""
    stops, rng = [], np.random.default_rng(4)
    for van in range(6):
        place, now = np.array([50.0, 50.0]), 0.0
        for call in range(10):
            target = rng.uniform(0, 100, 2)
            place, now = target, now + float(np.linalg.norm(target - place))
            stops.append({"id": f"{van}-{call}", "x": place[0], "y": place[1], "window": [max(now - 3, 0), now + 3]})
    assert len(solve(stops, {"count": 30, "fixed_cost": 1e5}, 20_000).routes) <= 6
