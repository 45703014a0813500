"""The properties of test_changes.py, on mixtures with shipments, reloads, groups, breaks and rules."""

import importlib.util
import random
from pathlib import Path

import pytest
from generators import random_problem
from hypothesis import given, settings
from hypothesis import strategies as st
from rich_generators import RICH_FEATURES
from solutions import pool_of, routes_of, solution_of

from routeloom import core
from routeloom.testing import check_solution

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
quick = settings(max_examples=2 * len(RICH_FEATURES))


def mixture(seed, exclude=()):
    wanted = RICH_FEATURES[seed % len(RICH_FEATURES)]
    return random_problem(seed, stops=4 + seed % 9, include=[wanted], exclude=("periods", *exclude), rich=True)


# A copy of that module, which draws its problems from here.
_spec = importlib.util.spec_from_file_location("rich_changes", Path(__file__).with_name("test_changes.py"))
properties = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(properties)
properties.mixture = mixture


@pytest.mark.parametrize(
    "name",
    [
        "every_price_equals_the_change_from_scratch",
        "edits_leave_every_stop_with_the_times_of_a_fresh_route",
        "rollback_restores_the_solution_and_cost_change_tells_the_difference",
        "the_evaluator_agrees_with_the_plans_own_arithmetic",
        "dropping_stops_makes_any_solution_valid",
    ],
)
@quick
@given(seed=st.integers(0, 10**6))
def test_property(name, seed):
    getattr(properties, f"test_{name}").hypothesis.inner_test(seed)


@settings(max_examples=150)
@given(st.integers(0, 10**6))
def test_a_quote_is_the_true_price_whatever_comes_in_with_the_stop(seed):
    solution, rng = solution_of(mixture(seed)), random.Random(seed)
    core.set_penalty_weights(solution, rng.choice([1, 1000]))
    for stop in rng.sample(pool_of(solution), solution.pool_size):
        if core.is_routed(solution, stop):
            continue
        saved = core.unserved_cost(solution, stop)
        core.begin_quote(solution, stop, float("inf"), 0.0)
        for route in routes_of(solution):
            core.offer_route(solution, route)
        core.offer_new_routes(solution)
        quoted = core.quoted_cost(solution)
        if core.accept_quote(solution):
            rounding = 1e-5 + 1e-12 * (saved + solution.model.missing_cost)
            assert core.cost_change(solution) == pytest.approx(quoted - saved, rel=1e-9, abs=rounding)
        core.commit(solution)
    check_solution(solution)
