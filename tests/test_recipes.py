"""What every registered recipe promises, on random mixtures of features and on the smallest problems."""

import pytest
import reference
from generators import FEATURES, random_problem

import routeloom
from routeloom.core import hookimpl, plan_to_dict, problem_from_dict, registry_with

# `exact` refuses many mixtures, and has tests of its own.
RECIPES = sorted(registry_with().recipes.keys() - {"exact"})
pytestmark = [
    pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning"),
    pytest.mark.parametrize("recipe", RECIPES),
]


def solved(document, recipe, **options):
    plan = routeloom.solve(problem_from_dict(document), recipe, **{"threads": 1, "iterations": 4, **options})
    assert reference.evaluate(document, plan_to_dict(plan)).faults == []
    return plan


def on_one_spot(count, x):
    stops = [{"id": f"s{n}", "x": x, "y": 0, "demand": 1} for n in range(count)]
    fleet = [{"id": "van", "count": 3, "capacity": 4}]
    return {"depots": [{"id": "depot", "x": 0, "y": 0}], "vehicles": fleet, "stops": stops}


def rank(document, plan):
    judged = reference.evaluate(document, plan_to_dict(plan))
    return judged.missing, judged.cost


def test_plans_for_random_mixtures_are_valid(recipe):
    for seed, feature in enumerate(FEATURES):
        solved(random_problem(seed, stops=(3, 8, 16)[seed % 3], include=[feature]), recipe, seed=seed, iterations=2)


def test_a_plan_with_nearly_every_feature_at_once_is_valid(recipe):
    for seed in range(2):
        solved(random_problem(seed, stops=20, share=0.85), recipe)


@pytest.mark.parametrize(("count", "x"), [(0, 5), (1, 5), (2, 5), (9, 5), (9, 0)])
def test_no_stops_one_stop_and_stops_on_one_spot(recipe, count, x):
    assert solved(on_one_spot(count, x), recipe).status == "complete"


def test_no_iterations_at_all_still_give_a_plan(recipe):
    assert solved(on_one_spot(9, 5), recipe, iterations=0).status == "complete"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_fixes_the_plan(recipe, threads):
    document = random_problem(3, stops=20)
    first, second = (solved(document, recipe, seed=7, threads=threads) for _ in range(2))
    assert first.routes == second.routes


@pytest.mark.parametrize("limit", [{"iterations": 10**9}, {"iterations": None, "time_limit": 3600}], ids=str)
def test_it_can_be_stopped(recipe, limit):
    class Impatient:
        steps = 0

        @hookimpl
        def routeloom_should_stop(self, progress):
            self.steps += 1
            return True

    observer = Impatient()
    plan = solved(random_problem(5, stops=30, exclude=["periods"]), recipe, threads=2, plugins=[observer], **limit)
    # A construction is done before its first step.
    assert (observer.steps, plan.run.ended) == ((0, "finished") if recipe == "three-phase" else (1, "stopped"))
    assert plan.routes


def test_it_never_ends_worse_than_its_start(recipe):
    document = random_problem(11, stops=20)
    start = solved(document, "default", iterations=2000)
    (missing, cost), (missing_before, cost_before) = (
        rank(document, plan) for plan in (solved(document, recipe, start=start), start)
    )
    assert (missing, cost) <= (missing_before, cost_before + 1e-6)


def test_it_completes_a_start_that_lacks_stops(recipe):
    start = solved(on_one_spot(5, 5), "default")
    assert solved(on_one_spot(9, 5), recipe, start=start).status == "complete"
