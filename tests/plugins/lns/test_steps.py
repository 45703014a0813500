"""Ruin and recreate keeps a solution whole and its cost true, on one thread and in regions."""

import numpy as np
import pytest
from generators import random_problem
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sketches import holding, part, sketch, written

from routeloom import core
from routeloom.plugins.lns.regions import regions
from routeloom.testing import check_solution, context_for

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
seeds = st.integers(0, 10**6)
# Every rare branch is taken often.
RESTLESS = {
    "ruin": {"name": "strings", "cross": 1, "cut": 0.3, "tolerance": 50},
    "insertion": {"name": "greedy", "venture": 0.5, "blink": 0.2},
}


def searched(seed, stops, iterations, **parameters):
    problem = core.problem_from_dict(random_problem(seed, stops, exclude=["periods"]))
    assume(len(core.unservable(core.Rules(problem, core.registry_with()))) < stops)
    context = context_for(problem, seed)
    search = part(context, core.Algorithm, "lns", **parameters)
    solution = core.first_solution(context, search.construction, [])
    search.iterate(solution, iterations, 0.0, 1 / iterations)
    return context, search, solution


@settings(max_examples=80)
@given(seeds)
def test_steps_lose_no_stop_and_keep_the_cost_true(seed):
    context, _, solution = searched(seed, (2, 9, 30, 70)[seed % 4], 200, **RESTLESS)
    check_solution(solution)
    best, fresh = core.best_snapshot(solution), context.solution()
    core.load(fresh, best)
    assert core.score(fresh) == pytest.approx(best.score)


@settings(max_examples=40)
@given(seeds, st.integers(2, 4))
def test_regions_that_keep_their_limits_make_a_whole_that_does(seed, count):
    context, search, whole = searched(seed, 60, 200)
    core.load(whole, core.best_snapshot(whole))
    core.drop_until_feasible(whole)
    before, parts = core.score(whole), [context.solution() for _ in range(count)]
    assert core.divide(whole, parts, regions(whole, count, context.random), context.random)
    for solution in parts:
        search.iterate(solution, 200, 0.5, 0.002)
    joined = core.reunite([core.best_snapshot(solution) for solution in parts])
    core.load(whole, joined)
    check_solution(whole)
    assert core.is_feasible(whole)
    assert core.score(whole) == pytest.approx(joined.score)
    assert not before.beats(joined.score)


def test_regions_hold_whole_routes_and_about_as_many_stops():
    context = sketch({f"{x},{y}": (x, y) for x in range(8) for y in range(5)})
    solution = holding(context, *(" ".join(f"{x},{y}" for y in range(5)) for x in range(8)))
    owners = regions(solution, 4, context.random)
    assert np.bincount(owners).tolist() == [10] * 4
    assert all(len(set(owners[stops])) == 1 for _, stops in core.snapshot(solution).routes())


def test_a_route_changes_to_the_cheapest_vehicle_that_holds_it():
    sizes = {"lorry": 9, "van": 2, "bike": 1}
    fleet = [{"id": name, "capacity": size, "fixed_cost": 10 * size} for name, size in sizes.items()]
    context = sketch({name: (x, 0, {"demand": 1}) for x, name in enumerate("abc", 1)}, fleet)
    solution = holding(context, "lorry: a b c")
    core.remove(solution, core.snapshot(solution).stops[2])
    part(context, core.Polish, "fleet").polish(solution)
    assert written(solution) == ["van: a b"]


def test_annealing_keeps_a_rise_with_boltzmanns_chance():
    context = sketch({"a": (3, 4), "b": (6, 8)})
    rule, solution = part(context, core.Acceptance, "annealing", start=4, end=1), context.solution()
    rise = 2 * context.model.unit_cost
    for progress, temperature in ((0.0, 4), (0.5, 2), (1.0, 1)):
        kept = np.mean([rule.accept(solution, rise, progress) for _ in range(4000)])
        assert kept == pytest.approx(np.exp(-2 / temperature), abs=0.03)


def test_annealing_keeps_just_what_it_allowed():
    context = sketch({"a": (3, 4), "b": (6, 8)})
    rule, solution = part(context, core.Acceptance, "annealing", start=4, end=1), context.solution()
    allowances = []
    for _ in range(2000):
        solution.allowance = allowed = rule.allowance(solution, 0.5)
        assert rule.accept(solution, 0.99 * allowed, 0.5)
        assert not rule.accept(solution, 1.01 * allowed, 0.5)
        allowances.append(allowed)
    assert np.mean(allowances) == pytest.approx(2 * context.model.unit_cost, rel=0.1)


@pytest.mark.parametrize("end", [core.commit, core.rollback])
def test_an_allowance_ends_with_its_step(end):
    solution = sketch({"a": (3, 4)}).solution()
    solution.allowance = 1.0
    end(solution)
    assert solution.allowance == np.inf


@pytest.mark.parametrize("seed", range(20))
def test_insertion_gives_up_only_a_step_that_would_pass_its_allowance(seed):
    places = np.random.default_rng(seed).uniform(-50, 50, (12, 2)).tolist()
    context = sketch({f"s{index}": tuple(place) for index, place in enumerate(places)})
    insertion = part(context, core.Insertion, "greedy", blink=0, venture=0)
    solution = holding(context, " ".join(f"s{index}" for index in range(12)))

    def step(allowance):
        solution.random.state, solution.allowance = seed, allowance
        for stop in range(5):
            core.remove(solution, stop)
        insertion.recreate(solution)
        outcome = core.cost_change(solution), solution.pool_size
        core.rollback(solution)
        return outcome

    change, left_out = step(np.inf)
    assert left_out == 0
    assert step(change + 0.01) == (pytest.approx(change), 0)
    assert step(change - 0.01)[1] > 0
    assert step(-1e4)[1] == 5
