"""A plugin that fails during the search is named, and the best plan so far is still written."""

import json
from pathlib import Path

import pytest

HEAD = """
    import numpy as np
    from attrs import evolve, frozen
    from routeloom.core import *

    @hookimpl
    def routeloom_components(register):
        register(Mine)
"""

RUIN = """
    @frozen
    class Mine(Ruin):
        name = "mine"

        {decorator}
        def ruin(self, solution):
            {body}
"""

ALGORITHM = """
    @frozen
    class Mine(Algorithm):
        name = "mine"

        def start(self, context, starts):
            return Walk(context)

    class Walk(Search):
        def __init__(self, context):
            self.solution, self.steps = context.solution(), 0
            load(self.solution, [(0, [0, 1]), (0, [2, 3])])

        def step(self, iterations):
            self.steps += 1
            return 1

        def best(self):
            return snapshot(self.solution)

        def {method}(self, *given):
            found = snapshot(self.solution)
            if self.steps == 0 and "{method}" == "best":
                return found
            found = evolve(found, score=found.score._replace(cost=1.0))
            {body}
"""


def fail(run, flags):
    result = run(f"solve day.json --plugin idea.py --iterations 200 --threads 1 --out plan.json {flags}", code=4)
    [message] = [line for line in result.stderr.splitlines() if line.startswith("error: ")]
    assert '"mine" of the plugin idea' in message
    return message


def assert_plan_is_kept(run):
    assert json.loads(Path("plan.json").read_text())["status"] == "complete"
    run("check day.json plan.json")


@pytest.mark.parametrize(
    ("decorator", "body", "cause"),
    [
        ("", "{}['stop']", "KeyError"),
        ("", "remove(solution, 99)", "only a stop that is on a route"),
        ("", "remove(solution, 'a')", "TypeError"),
        ("@kernel", "raise ValueError('out of ideas')", "out of ideas"),
        ("@kernel", "remove(solution, 0); remove(solution, 0)", "only a stop that is on a route"),
    ],
)
def test_an_operator_that_raises(run, day, save, decorator, body, cause):
    save("idea.py", HEAD + RUIN.format(decorator=decorator, body=body))
    assert cause in fail(run, "--set algorithm.ruin=mine")
    assert_plan_is_kept(run)


@pytest.mark.parametrize(
    ("body", "cause"), [("remove(solution, solution.frist)", "cannot be compiled"), ("np.zeros(3)", "allocate")]
)
def test_a_kernel_that_does_not_compile(run, day, save, body, cause):
    save("idea.py", HEAD + RUIN.format(decorator="@kernel", body=body))
    assert cause in fail(run, "--set algorithm.ruin=mine")


@pytest.mark.parametrize(
    ("method", "body", "cause"),
    [
        ("step", "1 / 0", "ZeroDivisionError"),
        ("step", "raise SystemExit(0)", "SystemExit"),
        ("step", "raise InputError('too late')", "too late"),
        ("step", "return None", "TypeError"),
        ("best", "return None", "must return a Snapshot"),
        ("best", "return evolve(found, stops=found.stops * 0)", "broken solution"),
        ("best", "return evolve(found, stops=found.stops + 1000)", "broken solution"),
        ("best", "return evolve(found, vehicles=found.vehicles + 7)", "broken solution"),
        ("best", "return evolve(found, starts=found.starts[:1])", "broken solution"),
    ],
)
def test_an_algorithm_that_raises_or_returns_a_broken_solution(run, day, save, method, body, cause):
    save("idea.py", HEAD + ALGORITHM.format(method=method, body=body))
    assert cause in fail(run, "--set algorithm=mine")
    assert_plan_is_kept(run)


def test_an_algorithm_cannot_talk_its_cost_down(run, day, save):
    save("idea.py", HEAD + ALGORITHM.format(method="best", body="return found"))
    result = run("solve day.json --plugin idea.py --set algorithm=mine --iterations 5 --out -")
    assert json.loads(result.stdout)["cost"] >= 40


@pytest.mark.parametrize("hook", ["search_started", "search_progress", "new_best", "should_stop", "search_finished"])
def test_an_observer_that_raises_is_set_aside(run, day, save, hook):
    save("idea.py", f"from routeloom import hookimpl\n@hookimpl\ndef routeloom_{hook}():\n    1 / 0\n")
    result = run("solve day.json --plugin idea.py --iterations 200 --threads 1 --out plan.json")
    assert f"warning: the plugin idea failed in routeloom_{hook}: ZeroDivisionError" in result.stderr
    assert_plan_is_kept(run)


GENE_OPERATOR = """
    from routeloom.plugins.ga import Crossover, Mutation

    @frozen
    class Mine({kind}):
        name = "mine"

        def {method}(self, solution, *genes):
            genes[-1][0] = {value}
"""


@pytest.mark.parametrize(
    ("kind", "method", "value"), [("Crossover", "cross", "genes[-1][1]"), ("Mutation", "mutate", "10**12")]
)
def test_a_bad_child_is_laid_at_the_operator_that_made_it(run, day, save, kind, method, value):
    save("idea.py", HEAD + GENE_OPERATOR.format(kind=kind, method=method, value=value))
    assert "loses or repeats a stop" in fail(run, f"--recipe ga-edge --set algorithm.{kind.lower()}=mine")
