from itertools import combinations

import numpy as np
import pytest
from sketches import holding, mixtures, number, part, sketch, written

from routeloom.core import (
    Algorithm,
    Move,
    load,
    penalised_cost,
    price_route,
    set_penalty_weights,
    snapshot,
    touched_count,
)
from routeloom.testing import check_solution
from routeloom.testing.solutions import some_solution

NAMES = ("create", "affect", "permute", "delete", "2-opt", "3-opt", "or-opt", "2-opt*", "vehicle")
# Three stops to the east and three to the north.
WINGS = {
    name: (x, y, {"demand": 1})
    for name, x, y in (("a", 50, 0), ("b", 60, 5), ("c", 50, 10), ("x", 0, 50), ("y", 5, 60), ("z", 10, 50))
}
RING = {"a": (0, 10), "b": (0, 20), "c": (10, 21), "d": (20, 20), "e": (20, 10), "f": (20, 0)}


def vans(capacity):
    return [{"id": "van", "count": 3, "capacity": capacity, "fixed_cost": 10}]


@pytest.fixture(scope="module")
def contexts():
    return mixtures(14)


@pytest.mark.parametrize(
    ("name", "stops", "capacity", "before", "stop", "after"),
    [
        ("create", WINGS, 3, ["a", "b c", "x y z"], "b", ["a b c", "x y z"]),
        ("affect", WINGS, 4, ["a c", "x y b z"], "b", ["a b c", "x y z"]),
        ("affect", WINGS, 3, ["a c", "x y z"], "b", ["a b c", "x y z"]),
        ("permute", WINGS, 2, ["a x", "c"], "x", ["a c", "x"]),
        ("delete", WINGS, 3, ["a c", "x z", "b y"], "b", ["a b c", "x y z"]),
        ("2-opt", RING, 9, ["a b e d c f"], "b", ["a b c d e f"]),
        ("or-opt", WINGS, 5, ["c", "x y z a b"], "a", ["b a c", "x y z"]),
        ("2-opt*", WINGS, 3, ["a y z", "x b c"], "a", ["a b c", "x y z"]),
    ],
)
def test_worked_example(name, stops, capacity, before, stop, after):
    context = sketch(stops, vans(capacity))
    solution, move = holding(context, *before), part(context, Move, name)
    assert move.improve(solution, number(context, stop))
    assert written(solution, True) == after


def test_three_opt_puts_two_parts_of_a_route_in_order():
    context = sketch(RING)
    best = descended(context, [snapshot(holding(context, "a d e b c f"))], moves=["3-opt"]).best()
    assert best.score.cost == pytest.approx(penalised_cost(holding(context, "a b c d e f")))


def test_create_takes_a_larger_vehicle():
    context = sketch(WINGS, [*vans(2), {"id": "lorry", "capacity": 3, "fixed_cost": 30}])
    solution = holding(context, "a", "b c")
    assert part(context, Move, "create").improve(solution, number(context, "b"))
    assert written(solution) == ["lorry: a b c"]


def test_routes_trade_vehicles():
    depots = [{"id": "east", "x": 50, "y": 5}, {"id": "north", "x": 5, "y": 50}]
    context = sketch(WINGS, [{"id": name, "depot": name} for name in ("east", "north")], depots)
    solution = holding(context, "north: a b c", "east: x y z")
    assert part(context, Move, "vehicle").improve(solution, number(context, "a"))
    assert written(solution) == ["east: a b c", "north: x y z"]


def test_affect_skips_a_stop_that_is_not_worth_its_detour():
    context = sketch({"a": (10, 0), "far": (90, 0, {"skip_cost": 20})})
    solution = holding(context, "a far")
    assert part(context, Move, "affect").improve(solution, number(context, "far"))
    assert written(solution) == ["a"]


@pytest.mark.parametrize("name", NAMES)
def test_a_move_lowers_the_fined_cost_or_changes_nothing(name, contexts):
    gains = 0
    for context in contexts:
        move = part(context, Move, name)
        for served, built_at, fines in ((1.0, 1e-3, 1.0), (0.7, 1e12, np.inf), (1.0, 1e-3, np.inf)):
            solution = some_solution(context, served, built_at)
            set_penalty_weights(solution, fines)
            for stop in range(context.model.stop_count):
                before, cost = snapshot(solution), penalised_cost(solution)
                if move.improve(solution, stop):
                    gains += 1
                    assert penalised_cost(solution) < cost
                else:
                    assert (penalised_cost(solution), sorted(snapshot(solution).stops)) == (cost, sorted(before.stops))
                assert touched_count(solution) == 0
            set_penalty_weights(solution, 1.0)
            check_solution(solution)
    assert gains


def descended(context, starts=(), iterations=1, **parameters):
    descent = context.registry.build(Algorithm, {"name": "descent", **parameters})
    search = context.launch(descent, starts, context.budget.steps(iterations))
    search.run()
    return search


@pytest.mark.parametrize("seed", range(3))
def test_descent_by_two_opt_leaves_no_reversal_that_pays(seed):
    points = np.random.default_rng(seed).uniform(-50, 50, (18, 2))
    context = sketch({f"s{n}": tuple(point) for n, point in enumerate(points)}, [{"id": "van"}])
    best = descended(context, construction="random", moves=["2-opt"]).best()
    for first, last in combinations(range(19), 2):
        stops = best.stops.copy()
        stops[first:last] = stops[first:last][::-1]
        assert price_route(context.solution(), 0, stops) > best.score.cost - 1e-6


def test_descent_mends_a_start_that_breaks_limits(contexts):
    mended = 0
    for context in contexts:
        start = snapshot(some_solution(context, strength=1e-3))
        best, solution = descended(context, [start]).best(), context.solution()
        load(solution, best)
        assert not snapshot(solution).score.broken
        assert best.score[:2] <= start.score[:2]
        mended += start.score.broken
    assert mended


def test_descent_offers_its_local_optima_best_first():
    context = sketch({f"s{n}": (n * 37 % 101, n * 61 % 89, {"demand": 1}) for n in range(40)}, vans(14))
    search = descended(context, iterations=8, construction="random")
    scores = [offer.score for offer in search.offers(4)]
    assert scores == sorted(scores)
    assert (len(scores), scores[0]) == (4, search.best().score)
