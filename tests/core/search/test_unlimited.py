"""A run with no limit, which goes on in rounds until it is stopped."""

import json
import signal
from math import inf

import pytest
from attrs import evolve, frozen

import routeloom
from routeloom import tuning
from routeloom.core import InputError, Stopping, hookimpl
from routeloom.core.search.period import PeriodSearch
from routeloom.testing import sample_problems


@frozen
class BriefRounds(Stopping):
    """Keeps the first round short."""

    name = "brief-rounds"

    def time_limit(self, stop_count):
        return 0.02


class Finger:
    """Ends the run once so many searches have begun."""

    def __init__(self, monkeypatch, searches, interrupts=False):
        self.searches, self.interrupts, self.budgets, self.costs = searches, interrupts, [], []
        begin = PeriodSearch.begin

        def noting(period, search):
            self.budgets.append(search.context.budget.seconds)
            begin(period, search)

        monkeypatch.setattr(PeriodSearch, "begin", noting)

    @hookimpl
    def routeloom_components(self, register):
        register(BriefRounds)

    @hookimpl
    def routeloom_should_stop(self, progress):
        assert progress.time_limit is None
        self.costs.append(progress.cost)
        if len(self.budgets) < self.searches:
            return False
        return signal.raise_signal(signal.SIGINT) if self.interrupts else True


def solved(problem, finger, recipe="default"):
    settings = {"stopping": "brief-rounds"}
    return routeloom.solve(problem, recipe, settings=settings, time_limit=inf, threads=1, plugins=[finger])


@pytest.mark.parametrize("recipe", ["default", "tabu"])
@pytest.mark.parametrize("ended", ["stopped", "interrupted"])
def test_rounds_double_and_never_lose_the_best_plan(recipe, ended, monkeypatch, tmp_path):
    problem, finger = sample_problems(120)[0], Finger(monkeypatch, 4, ended == "interrupted")
    plan = solved(problem, finger, recipe)
    assert finger.budgets == pytest.approx([0.02, 0.04, 0.08, 0.16])
    assert (plan.status, plan.run.ended) == ("complete", ended)
    assert plan.cost == pytest.approx(min(finger.costs))
    routeloom.write(plan, tmp_path / "plan.json")
    json.loads((tmp_path / "plan.json").read_text(), parse_constant=pytest.fail)


def test_every_period_has_its_share_of_each_round(monkeypatch):
    problem, finger = sample_problems(40)[0], Finger(monkeypatch, 4)
    stops = tuple(evolve(stop, period="mon" if index < 10 else "tue") for index, stop in enumerate(problem.stops))
    assert solved(evolve(problem, stops=stops), finger).status == "complete"
    assert finger.budgets == pytest.approx([0.005, 0.015, 0.01, 0.03])


def test_a_stopping_rule_or_iterations_end_it():
    problem, settings = sample_problems(40)[0], {"stopping": {"name": "stall", "iterations": 2000}}
    assert routeloom.solve(problem, settings=settings, time_limit=inf, threads=1).status == "complete"
    assert routeloom.solve(problem, time_limit=inf, iterations=500, threads=1).run.iterations == 500


def test_a_problem_with_nothing_to_search_ends_by_itself():
    assert routeloom.solve(evolve(sample_problems(5)[0], stops=()), time_limit=inf).routes == ()


def test_a_cluster_needs_a_limit():
    with pytest.raises(InputError, match="time_limit"):
        tuning.solve_on_cluster(sample_problems(5)[0], cluster="unused", time_limit=inf)
