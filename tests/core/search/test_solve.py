"""The search loop, through `routeloom.solve`."""

import os
import signal

import pytest
from attrs import evolve
from generators import random_problem

import routeloom
from routeloom.core import InputError, Itinerary, RouteloomWarning, Solution, hookimpl, problem_from_dict
from routeloom.core.native.layout import living
from routeloom.testing import sample_problems


@pytest.fixture(scope="module")
def problem():
    return sample_problems(40)[0]


def orders(plan):
    return sorted([visit.stop for visit in route.visits] for route in plan.routes)


@pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_the_same_seed_threads_and_iterations_give_the_same_plan(seed, threads):
    mixture = problem_from_dict(random_problem(seed, stops=(12, 150)[seed % 2]))
    first, second = (routeloom.solve(mixture, iterations=20_000, seed=seed, threads=threads) for _ in range(2))
    assert (first.routes, first.unserved) == (second.routes, second.unserved)


def test_another_seed_searches_otherwise(problem):
    assert len({routeloom.solve(problem, iterations=50, seed=seed, threads=1).cost for seed in range(5)}) > 1


def test_a_start_keeps_its_routes_when_stops_come_and_go(problem):
    earlier = routeloom.solve(problem, iterations=3000, threads=1)
    gone, *kept = problem.stops
    changed = evolve(problem, stops=(evolve(gone, id="new"), *reversed(kept)))
    plan = routeloom.solve(changed, start=earlier, iterations=0, threads=1)
    assert plan.status == "complete"

    def without(stop, routes):
        return sorted(filter(None, ([other for other in route if other != stop] for route in routes)))

    assert without("new", orders(plan)) == without(gone.id, orders(earlier))


def test_a_start_that_breaks_limits_or_names_a_lost_vehicle_is_mended(problem):
    everything = tuple(stop.id for stop in problem.stops)
    overloaded = routeloom.solve(problem, start=[Itinerary(problem.vehicles[0].id, everything)], iterations=3000)
    with pytest.warns(RouteloomWarning, match='vehicle "sold"'):
        reassigned = routeloom.solve(problem, start=[Itinerary("sold", everything)], iterations=10)
    for plan in (overloaded, reassigned):
        assert (plan.status, routeloom.check(problem, plan).broken) == ("complete", ())


def test_periods_share_the_iterations_by_size(problem):
    stops = tuple(evolve(stop, period="mon" if index < 10 else "tue") for index, stop in enumerate(problem.stops))
    done = {}

    class Counter:
        @hookimpl
        def routeloom_should_stop(self, progress):
            done[progress.period] = progress.iterations

    plan = routeloom.solve(evolve(problem, stops=stops), iterations=4000, threads=1, plugins=[Counter()])
    assert (done, plan.status) == ({"mon": 1000, "tue": 4000}, "complete")


def test_observers_hear_of_the_start_each_better_plan_and_the_end(problem):
    events, costs = [], []

    class Listener:
        @hookimpl
        def routeloom_search_started(self, recipe):
            events.append(recipe.algorithm.name)

        @hookimpl
        def routeloom_new_best(self, progress):
            costs.append((progress.cost, progress.plan().cost))

        @hookimpl
        def routeloom_search_finished(self, plan):
            events.append(plan)

    plan = routeloom.solve(problem, iterations=5000, threads=1, plugins=[Listener()])
    told, true = zip(*costs, strict=True)
    assert events == ["lns", plan]
    assert len(told) > 1
    assert told == pytest.approx(true)
    assert list(told) == sorted(set(told), reverse=True)
    assert told[-1] == pytest.approx(plan.cost) == plan.run.history[-1].cost


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_returns_the_best_plan_and_restores_the_handler(problem, threads):
    class Finger:
        @hookimpl
        def routeloom_should_stop(self):
            signal.raise_signal(signal.SIGINT)

    plan = routeloom.solve(problem, time_limit=3600, threads=threads, plugins=[Finger()])
    restored = signal.getsignal(signal.SIGINT)
    assert (plan.status, plan.run.ended, restored) == ("complete", "interrupted", signal.default_int_handler)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *[("time_limit", -1), ("time_limit", float("nan")), ("time_limit", "soon"), ("iterations", 1.5)],
        *[("seed", -1), ("threads", 0), ("start", "plan.json")],
    ],
)
def test_a_bad_argument_is_named(problem, key, value):
    with pytest.raises(InputError, match=key):
        routeloom.solve(problem, **{key: value})


def test_working_solutions_are_freed_before_the_plan_is_made():
    class Counter:
        @hookimpl
        def routeloom_search_progress(self):
            self.searching = count()

        @hookimpl
        def routeloom_search_finished(self):
            self.finished = count()

    def count():
        return sum(isinstance(block, Solution) and block.model.problem is problem for block in list(living.values()))

    problem, counter = sample_problems()[0], Counter()
    routeloom.solve(problem, iterations=200, threads=2, plugins=[counter])
    assert counter.searching >= 3
    assert counter.finished == 0
