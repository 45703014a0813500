from math import inf

import numpy as np
import pytest
from sketches import holding, mixtures, number, part, sketch, written

import routeloom
from routeloom.core import (
    NONE,
    Algorithm,
    InputError,
    cost_change,
    is_feasible,
    penalised_cost,
    rollback,
    set_penalty_weights,
)
from routeloom.plugins.tabu import Aspiration, Neighbourhood, Tenure
from routeloom.plugins.tabu.exchanges import AFTER, BEFORE, NEW_ROUTE, SWAP, UNSERVED
from routeloom.plugins.tabu.iterations import iterate, new_state, restart_at
from routeloom.testing import check_solution, sample_problems
from routeloom.testing.solutions import some_solution

STOPS = {name: (n * 37 % 101 + 0.1 * n * n, n * 61 % 89, {"demand": 1}) for n, name in enumerate("abcpwxyz")}


def state_at(context, solution, aspiration="best-so-far", tenure=10):
    neighbourhoods = tuple(part(context, Neighbourhood, name) for name in ("1-exchange", "2-exchange"))
    rules = part(context, Tenure, "fixed", iterations=tenure), part(context, Aspiration, aspiration)
    state = new_state(context.model, neighbourhoods, *rules, 50)
    set_penalty_weights(solution, inf)
    restart_at(state, solution)
    return state


def crowd(count=24):
    points = np.random.default_rng(1).uniform(-50, 50, (count, 2))
    stops = {f"s{n}": (x, y, {"demand": 1 + n % 3}) for n, (x, y) in enumerate(points)}
    return sketch(stops, [{"id": "van", "count": "unlimited", "capacity": 10}])


@pytest.mark.parametrize(
    ("name", "stop", "other", "variant", "after"),
    [
        ("1-exchange", "b", "x", AFTER, ["a c", "w x b y z"]),
        ("1-exchange", "b", "x", BEFORE, ["a c", "w b x y z"]),
        ("1-exchange", "b", "x", SWAP, ["a x c", "w b y z"]),
        ("1-exchange", "p", "x", SWAP, ["a b c", "w p y z"]),
        ("1-exchange", "b", None, NEW_ROUTE, ["a c", "b", "w x y z"]),
        ("1-exchange", "b", None, UNSERVED, ["a c", "w x y z"]),
        ("2-exchange", "b", "x", AFTER, ["a", "w x b c y z"]),
        ("2-exchange", "a", "x", SWAP, ["w a b z", "x y c"]),
        ("2-exchange", "c", "x", AFTER, None),
        ("2-exchange", "a", "z", SWAP, None),
        ("2-exchange", "x", "w", SWAP, None),
    ],
)
def test_worked_example(name, stop, other, variant, after):
    context = sketch(STOPS)
    solution, pair = (
        holding(context, "a b c", "w x y z"),
        (number(context, stop), number(context, other) if other else NONE),
    )
    moved = part(context, Neighbourhood, name).make(solution, *pair, variant, np.zeros(64, np.int64))
    assert (moved > 0, written(solution)) == (after is not None, after or ["a b c", "w x y z"])


def test_each_iteration_makes_the_best_move_though_prices_are_remembered():
    context = crowd()
    solution, moved = some_solution(context), np.zeros(64, np.int64)
    state, changes = state_at(context, solution, tenure=0), []
    iterate(state, solution, 10)
    for _ in range(15):
        least, routes = inf, solution.nodes.column("route")[:24].copy()
        for stop, other in ((stop, other) for stop in range(24) for other in range(-1, 24) if other != stop):
            for neighbourhood, variant in ((each, variant) for each in state.neighbourhoods for variant in range(3)):
                neighbourhood.make(solution, stop, other, variant, moved)
                change, within = cost_change(solution), other >= 0 and routes[other] == routes[stop]
                if is_feasible(solution) and abs(change) > 1e-5 and not (within and change > 0):
                    least = min(least, change)
                rollback(solution)
        before = penalised_cost(solution)
        assert iterate(state, solution, 1) == 1
        changes.append(penalised_cost(solution) - before)
        assert changes[-1] == pytest.approx(least)
    assert min(changes) < 0 < max(changes)


@pytest.mark.parametrize(("aspiration", "returns"), [("never", False), ("best-so-far", True)])
def test_a_stop_returns_within_its_tenure_only_for_a_new_best(aspiration, returns):
    context = crowd()
    returned = 0
    for _ in range(5):
        solution, left = some_solution(context), {}
        state, routes = state_at(context, solution, aspiration, tenure=7), solution.nodes.column("route")[:24]
        for iteration in range(150):
            before, best = routes.copy(), state.best
            iterate(state, solution, 1)
            for stop in np.flatnonzero(routes != before):
                if iteration - left.get((stop, routes[stop]), -inf) <= 7:
                    assert penalised_cost(solution) < best
                    returned += 1
                left[stop, before[stop]] = iteration
    assert bool(returned) == returns


def test_the_walk_breaks_no_limit_and_loses_no_stop():
    for context in mixtures(14):
        solution = some_solution(context, served=0.7)
        state = state_at(context, solution)
        for _ in range(8):
            iterate(state, solution, 5)
            assert is_feasible(solution)
        check_solution(solution)


def test_a_random_tenure_takes_every_value_in_its_range():
    context = sketch(STOPS)
    tenure, solution = part(context, Tenure, "random", shortest=3, spread=2), context.solution()
    assert {tenure.draw(solution) for _ in range(100)} == {3, 4, 5}


def test_it_starts_again_and_keeps_its_best():
    settings = {"algorithm.patience": 1, "algorithm.beginnings": 2}
    short, long = (routeloom.solve(sample_problems()[1], "tabu", settings=settings, iterations=n) for n in (10, 300))
    assert (long.run.iterations, long.status) == (300, "complete")
    assert long.run.notes["restarts"] > 2
    assert long.cost <= short.cost


def test_it_needs_a_neighbourhood():
    with pytest.raises(InputError, match="at least one neighbourhood"):
        sketch(STOPS).registry.build(Algorithm, {"name": "tabu", "neighbourhoods": []})
