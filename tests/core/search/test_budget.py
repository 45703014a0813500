"""Budgets, on a clock that the test moves."""

import pytest

from routeloom.core import Budget
from routeloom.core.native import clock


@pytest.fixture
def now(monkeypatch):
    time = [100.0]
    monkeypatch.setattr(clock, "now", lambda: time[0])
    return time


def begun(seconds, iterations, parent=None):
    budget = Budget(seconds, iterations, parent)
    budget.begin()
    return budget


def test_time_runs_out(now):
    budget = begun(8, None)
    now[0] += 2
    assert (budget.progress, budget.seconds_left, budget.exhausted) == (0.25, 6, False)
    now[0] += 7
    assert (budget.progress, budget.seconds_left, budget.exhausted) == (1, 0, True)


def test_with_iterations_the_clock_can_end_the_run_but_never_paces_it(now):
    budget = begun(8, 100)
    budget.done, now[0] = 10, now[0] + 7
    assert (budget.progress, budget.exhausted) == (0.1, False)
    now[0] += 1
    assert budget.exhausted


def test_a_part_is_a_share_of_what_is_left(now):
    timed, counted = begun(10, None), begun(None, 100)
    counted.done, now[0] = 20, now[0] + 2
    assert (timed.part(0.25).seconds, counted.part(0.25).iterations) == (2, 20)


def test_an_inner_budget_ends_with_its_parent_and_any_can_stop_the_run(now):
    short, long = begun(1, None), begun(50, None)
    inner = short.steps(10**9)
    now[0] += 1
    assert inner.interrupted
    long.part(0.5).steps(5).stop()
    assert long.exhausted
