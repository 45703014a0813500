"""Random mixtures of every feature: each plan is valid by the reference evaluator, and small ones are optimal."""

import pytest
import reference
from generators import FEATURES, random_problem

import routeloom
from routeloom.core import plan_to_dict, problem_from_dict

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")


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
