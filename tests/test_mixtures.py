"""Random mixtures of every feature: each plan is valid by the reference evaluator, and small ones are optimal."""

import pytest
import reference
from generators import FEATURES, random_problem
from mixture_trials import load_checker, mixture, try_recipe

import routeloom
from routeloom.core import plan_to_dict, problem_from_dict, registry_with

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
RECIPES = sorted(registry_with().recipes.keys() - {"exact"})


def solved(document, recipe="default", **options):
    problem = problem_from_dict(document)
    plan = routeloom.solve(problem, recipe, **{"threads": 1, **options})
    judged = reference.evaluate(document, plan_to_dict(plan))
    assert judged.faults == []
    assert routeloom.check(problem, plan).broken == ()
    assert all(item.reason for item in plan.unserved)
    return plan, judged


@pytest.mark.parametrize("seed", range(120))
def test_every_plan_is_valid(seed):
    document = random_problem(seed, stops=(3, 8, 20, 45)[seed % 4], include=[FEATURES[seed % len(FEATURES)]])
    solved(document, iterations=300, seed=seed, threads=1 + seed % 3 // 2)


@pytest.mark.parametrize("seed", range(10))
def test_a_plan_with_nearly_every_feature_at_once_is_valid(seed):
    solved(random_problem(seed, stops=25, share=0.85), iterations=500)


@pytest.mark.parametrize("seed", range(30))
def test_small_plans_match_exact(seed):
    pytest.importorskip("highspy")
    document = random_problem(seed, stops=5, linear=True)
    _, found = solved(document, iterations=5000)
    plan, best = solved(document, "exact", settings={"algorithm.warm_up": "none"})
    assert plan.run.notes.get("optimal") or not plan.routes
    assert (found.missing, found.cost) == (best.missing, pytest.approx(best.cost, abs=1e-4))


@pytest.mark.parametrize("recipe", RECIPES)
def test_every_recipe_gives_valid_plans_for_rich_mixtures(recipe, checkout):
    """A share of what benchmarks/mixtures.py runs. The checker beside the checkout judges too, if it is there."""
    outside = checkout.parent / "shared" / "tools" / "check_plan.py"
    checker = load_checker(outside) if outside.is_file() else None
    seeds = range(RECIPES.index(recipe), 12 * len(RECIPES), len(RECIPES))
    outcomes = {seed: try_recipe(mixture(seed), recipe, seed, checker) for seed in seeds}
    assert {seed: outcome.faults for seed, outcome in outcomes.items() if outcome.faults} == {}
