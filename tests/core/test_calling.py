"""Hooks are called one plugin at a time, inside any wrappers."""

import attrs
import pytest

from routeloom.core import InputError, PluginError, Problem, RouteloomWarning, hookimpl, prepare, registry_with
from routeloom.core.search.observers import Observers

PROBLEM = Problem(name="day", depots=[{"id": "hub", "x": 0, "y": 0}], vehicles=[{"id": "van"}], stops=[])


class Rename:
    def __init__(self, suffix):
        self.suffix = suffix

    @hookimpl
    def routeloom_prepare_problem(self, problem):
        if self.suffix is None:
            raise InputError("not today.")
        return attrs.evolve(problem, name=problem.name + self.suffix)


class Wrapper:
    @hookimpl(wrapper=True)
    def routeloom_prepare_problem(self, problem):
        try:
            results = yield
        except InputError:
            return [attrs.evolve(problem, name="rescued")]
        return [attrs.evolve(results[-1], name=results[-1].name.upper())]


class OldWrapper:
    @hookimpl(hookwrapper=True)
    def routeloom_prepare_problem(self):
        outcome = yield
        outcome.force_result(outcome.get_result()[:1])


@pytest.mark.parametrize(
    ("plugins", "name"),
    [
        ([Rename("-a"), Rename("-b")], "day-b-a"),
        ([Wrapper(), Rename("-a"), Rename("-b")], "DAY-B-A"),
        ([Rename("-a"), OldWrapper(), Rename("-b")], "day-b"),
        ([Wrapper(), Rename(None)], "rescued"),
    ],
)
def test_wrappers_run_around_the_other_plugins(plugins, name):
    assert prepare(PROBLEM, registry_with(plugins)).name == name


def test_a_failure_inside_a_wrapper_is_laid_at_the_plugin_that_failed():
    with pytest.raises(PluginError, match=r"^the plugin Rename failed to prepare the problem: TypeError"):
        prepare(PROBLEM, registry_with([Wrapper(), Rename(7)]))


class Stopper:
    calls = 0

    @hookimpl
    def routeloom_should_stop(self):
        self.calls += 1
        return True


class Veto:
    def __init__(self, fails=None):
        self.fails = fails

    @hookimpl(wrapper=True)
    def routeloom_should_stop(self):
        assert self.fails != "before"
        yield
        assert self.fails != "after"
        if self.fails == "twice":
            yield
        return []


def test_a_wrapper_can_overrule_the_observers():
    assert not Observers(registry_with([Stopper(), Veto()])).should_stop(None)


@pytest.mark.parametrize("fails", ["before", "after", "twice"])
def test_an_observer_that_wraps_and_fails_is_set_aside(fails):
    observers = Observers(registry_with([stopper := Stopper(), Veto(fails)]))
    with pytest.warns(RouteloomWarning, match="the plugin Veto failed in routeloom_should_stop") as caught:
        answers = [observers.should_stop(None) for _ in range(2)]
    assert (answers, stopper.calls, len(caught)) == ([True, True], 2, 1)
