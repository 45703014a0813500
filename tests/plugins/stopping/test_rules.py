"""The built-in rules for ending a run."""

import routeloom
from routeloom.core import default_time_limit, load_recipe, registry_with
from routeloom.testing import sample_problems


def solved(stopping, iterations):
    return routeloom.solve(sample_problems(30)[0], settings={"stopping": stopping}, iterations=iterations, threads=1)


def test_the_budget_is_used_to_the_last_iteration():
    assert solved("budget", 1234).run.iterations == 1234


def test_a_recipe_may_set_the_time_that_otherwise_follows_from_the_size():
    by_size, fixed = (load_recipe("default", registry_with(), s).stopping for s in ({}, {"stopping.seconds": 7}))
    assert [by_size.time_limit(stops) for stops in (0, 100, 1000, 10**6)] == [1, 5, 23, 300]
    assert (fixed.time_limit(100), default_time_limit(100)) == (7, 5)


def test_a_stall_ends_the_run_soon_after_the_last_improvement():
    run = solved({"name": "stall", "iterations": 3000}, 10**8).run
    best = min(run.history, key=lambda point: round(point.cost, 6))
    assert 3000 <= run.iterations - best.iterations < 4000


def test_a_target_ends_the_run_once_it_is_reached():
    target = solved("budget", 0).cost - 1
    plan = solved({"name": "target", "cost": target}, 10**6)
    assert plan.cost <= target
    assert plan.run.iterations < 10**6
    assert solved({"name": "target", "cost": 1}, 2000).run.iterations == 2000
