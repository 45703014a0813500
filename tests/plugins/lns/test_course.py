"""The course of a single anneal, the patches that may follow it, and the focus on a large problem."""

from itertools import pairwise

import numpy as np
import pytest
from generators import random_problem
from sketches import holding, number, part, sketch

import routeloom
from routeloom import core
from routeloom.plugins.lns import focus, patches
from routeloom.plugins.lns.consolidation import spreading
from routeloom.plugins.lns.cooling import SHORT_COURSE, SPRINT, TIMED_COURSE, WHOLE_COURSE, affordable_start, squeezed
from routeloom.testing import check_solution, context_for, sample_problems

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")


def launched(problem, iterations, threads=1, **parameters):
    context = context_for(problem)
    algorithm = context.registry.build(core.Algorithm, {"name": "lns", **parameters})
    return context.launch(algorithm, [], core.Budget(None, iterations), threads)


@pytest.mark.parametrize("course", [WHOLE_COURSE, SHORT_COURSE, TIMED_COURSE])
def test_a_course_has_no_gap_and_keeps_to_its_head_start(course):
    assert all(one.end == other.begin for one, other in pairwise([SPRINT, *course]))
    assert squeezed(course, 0.4)[0].first == pytest.approx(0.4 + 0.6 * course[0].first)


def test_a_shorter_search_starts_cooler():
    starts = [affordable_start(each) for each in (0, 30, 120, 400, 10**6)]
    assert starts == sorted(starts, reverse=True)
    assert (starts[0], starts[-1]) == (0.7, 0)


def test_a_run_stopped_halfway_has_gained_on_its_first_good_plan():
    costs = []

    class Listener:
        @core.hookimpl
        def routeloom_new_best(self, progress):
            costs.append((progress.iterations, progress.cost))

    routeloom.solve(sample_problems(600)[0], iterations=400_000, threads=1, plugins=[Listener()])
    early, half, end = (min(cost for done, cost in costs if done <= share * 400_000) for share in (0.05, 0.5, 1))
    assert early > half > end


@pytest.mark.parametrize("threads", [1, 2])
def test_patches_improve_the_anneal_and_a_seed_still_fixes_the_result(threads, monkeypatch):
    monkeypatch.setattr(patches, "FEWEST_ITERATIONS", 0)
    bests = []
    for _ in range(2):
        search = launched(sample_problems(400)[0], 60_000, threads)
        while not isinstance(search.strategy, patches.Patches):
            annealed = search.best()
            assert search.advance()
        bests.append(search.run())
        assert search.context.budget.done == 60_000
        check_solution(search.strategy.whole)
    assert bests[0].score < annealed.score
    assert sorted(bests[0].stops) == list(range(400))
    assert bests[0].stops.tolist() == bests[1].stops.tolist()


@pytest.mark.parametrize("seed", range(12))
def test_patches_keep_every_limit_of_a_mixture(seed, monkeypatch):
    for name, value in {"FEWEST_ITERATIONS": 0, "SMALLEST_PROBLEM": 20, "STOPS": (4, 20), "FEWEST_ROUTES": 1}.items():
        monkeypatch.setattr(patches, name, value)
    problem = core.problem_from_dict(random_problem(seed, 60, exclude=["periods"]))
    plan = routeloom.solve(problem, iterations=9000, threads=1 + seed % 2)
    verdict = routeloom.check(problem, plan)
    assert (verdict.broken, verdict.cost) == ((), pytest.approx(plan.cost))


def test_patches_can_be_switched_off(monkeypatch):
    monkeypatch.setattr(patches, "FEWEST_ITERATIONS", 0)
    search = launched(sample_problems(400)[0], 45_000, patches=False)
    search.run()
    assert not isinstance(search.strategy, patches.Patches)


def test_a_focus_confines_random_stops_until_the_solution_is_loaded():
    context = sketch({name: (x, 0) for x, name in enumerate("abcdef", 1)})
    solution = holding(context, "a b c d e f")

    def drawn():
        return {core.random_stop(solution) for _ in range(200)}

    core.set_focus(solution, np.array([1, 4]))
    assert drawn() == {1, 4}
    core.load(solution, core.snapshot(solution))
    assert drawn() == set(range(6))
    with pytest.raises(ValueError, match="stops of the solution"):
        core.set_focus(solution, np.array([6]))


def test_the_focus_sweeps_over_every_stop_of_a_large_problem():
    solution = context_for(sample_problems(focus.CACHED_STOPS + 100)[0]).solution()
    sweep, seen = focus.Focus(solution), set()
    for _ in range(solution.scope_size // focus.FOCUS_STOPS + 1):
        assert sweep.move_on(10**6) == focus.FOCUS_ITERATIONS
        seen |= set(solution.focus[: solution.focus_size].tolist())
    assert len(seen) == solution.scope_size


def test_moving_a_stop_to_a_fuller_route_spreads_less():
    context = sketch({name: (x, 0) for x, name in enumerate("abcdef", 1)})
    solution = holding(context, "a b c d", "e f")
    core.enable(spreading)
    core.commit(solution)
    core.remove(solution, number(context, "e"))
    core.insert(solution, number(context, "e"), number(context, "d"))
    assert spreading(solution, False) == pytest.approx((5**0.5 + 1 - 2 - 2**0.5) / 3**0.5)
    assert spreading(solution, True) == 0


def test_a_stop_that_needs_another_vehicle_is_a_farther_neighbour():
    cold, heavy = {"skills": ["cold"]}, {"skills": ["heavy"]}
    fleet = [{"id": "reefer", **cold}, {"id": "crane", **heavy}]
    context = sketch({"a": (10, 0, cold), "b": (11, 0, heavy), "c": (12, 0, cold)}, fleet)
    assert context.model.neighbours[number(context, "a")].tolist() == [number(context, "c"), number(context, "b")]


@pytest.mark.parametrize(("skip_cost", "plain"), [(None, True), (1e9, True), (5, False)])
def test_prizes_get_neither_the_pull_nor_the_extra_heat(skip_cost, plain):
    more = {"window": [10, 5000]} | ({"skip_cost": skip_cost} if skip_cost else {})
    context = sketch({f"s{n}": (n % 15, n // 15, more) for n in range(150)})
    search = part(context, core.Algorithm, "lns", acceptance={"name": "annealing", "start": 3, "hotter": 2})
    assert (search.spreads, search.acceptance.first) == (plain, 6 if plain else 3)
