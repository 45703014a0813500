"""A plugin author's slip is an error that names the component and the mistake."""

import inspect
import math

import numpy as np
import pytest
from attrs import frozen

import routeloom
from routeloom import core
from routeloom.core import (
    Acceptance,
    Algorithm,
    Metric,
    Penalty,
    PluginError,
    RouteRule,
    Ruin,
    Search,
    bind,
    kernel,
    registry_with,
)
from routeloom.core.evaluator.creating import new_solution
from routeloom.core.model.build import build_model
from routeloom.core.native.functions import Compiled

DAY = {
    "depots": [{"id": "d", "x": 0, "y": 0}],
    "vehicles": [{"id": "van", "count": 2, "capacity": 3}],
    "stops": [
        {"id": f"s{k}", "x": k, "y": k % 2, "demand": 1, "soft_window": [0, 0], "late_cost": 1} for k in range(5)
    ],
}


def component(kind, **members):
    return frozen(type("Mine", (kind,), {"name": "mine", "__module__": __name__, **members}))


def solve(mine, settings=None, **changes):
    return routeloom.solve(routeloom.read(DAY | changes), settings=settings, iterations=50, threads=1, plugins=[mine])


def working_solution():
    """Stops 0 and 1 are on route 0, and the others are in the pool."""
    problem = routeloom.read(DAY)
    solution = new_solution(build_model(core.Rules(problem, registry_with()), range(5)))
    core.load(solution, [(0, [0, 1])])
    return solution


@pytest.mark.parametrize(
    ("misuse", "fault"),
    [
        (lambda s: core.insertion_cost(s, 2, 3), "after=3, but a stop can only follow a routed stop"),
        (lambda s: core.insertion_cost(s, 2, core.tail(s, 0)), "can only follow"),
        (lambda s: core.insertion_cost(s, 0, 1), "stop=0, but only a stop from the pool"),
        (lambda s: core.insertion_cost(s, 2, 0, vehicle=1), "no such vehicle: they run from 0 to 0"),
        (lambda s: core.cheapest_vehicle(s, 1, True), "only a route that has stops"),
        (lambda s: core.route_stops(s, 0, np.zeros(1, np.int64)), "room for the route's 2 stops"),
        (lambda s: core.price_route(s, 0, np.array([0, 5])), "no such stop"),
        (lambda s: core.price_route(s, 0, np.zeros(99, np.int64)), "only the 5 stops"),
        (lambda s: core.add_route(s, 0, [2, 3]), "numpy array of int64"),
        (lambda s: core.remove(s, 0.5), "whole number"),
        (lambda s: core.remove(s), r"remove\(solution, stop, count\): missing"),
        (lambda s: core.distance(s, 0, 0, 1), "model=a Solution, but it must be a Model"),
        (lambda s: core.begin_quote(s, 2, math.nan, 0), "limit=nan"),
        (lambda s: s.routes[s.nodes[2].route], "no row -1"),
        (lambda s: setattr(s, "allowence", 1.0), 'Did you mean "allowance"'),
    ],
)
def test_a_call_from_python_checks_its_arguments_and_changes_nothing(misuse, fault):
    solution = working_solution()
    with pytest.raises((ValueError, TypeError, IndexError, AttributeError), match=fault):
        misuse(solution)
    assert core.touched_count(solution) == 0


def test_every_whole_number_that_a_public_call_takes_has_a_range():
    calls = [call for name in core.__all__ if isinstance(call := getattr(core, name), Compiled)]
    parameters = [(call, given) for call in calls for given in inspect.signature(call.function).parameters.values()]
    numbers = [(call, given.name) for call, given in parameters if given.annotation is int]
    assert len(numbers) > 40
    assert [(call.function.__name__, name) for call, name in numbers if name not in call.checks] == []


def test_a_bound_kernel_checks_its_arguments():
    @frozen
    class Still(core.Move):
        name = "still"

        @kernel
        def improve(self, solution, stop):
            return solution.nodes[stop].route > 99

    solution = working_solution()
    move = bind(Still(), solution.model)
    assert not move.improve(solution, 4)
    with pytest.raises(ValueError, match="improve got stop=5"):
        move.improve(solution, 5)


def negative(self, given):
    return -1.0


def undefined(self, given):
    return math.nan


@pytest.mark.parametrize(
    ("kind", "members", "use"),
    [
        (RouteRule, {"cost": negative}, {"route_rules": ["mine"]}),
        (RouteRule, {"cost": kernel(undefined)}, {"route_rules": ["mine"]}),
        (RouteRule, {"excess": kernel(undefined)}, {"route_rules": ["mine"]}),
        (RouteRule, {"excess": lambda self, route: None}, {"route_rules": ["mine"]}),
        # Only the search meets a route of two stops.
        (RouteRule, {"cost": kernel(lambda self, route: 1.5 - route.stops)}, {"route_rules": ["mine"]}),
        (Penalty, {"cost": negative}, {"late_penalty": "mine"}),
        (Metric, {"distance": lambda self, a, b, c, d: a - c}, {"metric": "mine"}),
    ],
)
def test_a_price_that_is_nan_or_negative_is_refused(kind, members, use):
    with pytest.raises(PluginError, match=f'"mine" .* {next(iter(members))} returns .* a number'):
        solve(component(kind, **members), **use)


def test_check_refuses_such_a_price_too():
    problem = routeloom.read(DAY)
    plan = routeloom.solve(problem, iterations=1, threads=1)
    with pytest.raises(PluginError, match="cost returns nan, but must"):
        routeloom.check(routeloom.read(DAY | {"route_rules": ["mine"]}), plan, [component(RouteRule, cost=undefined)])


def test_a_negative_excess_keeps_the_rule():
    mine = component(RouteRule, excess=lambda self, route: route.stops - 3)
    assert solve(mine, route_rules=["mine"]).status == "complete"


def forgetful(self, solution, change, progress):
    if change < 0:
        return True


def probable(self, solution, change, progress):
    return 1 / (1 + abs(change))


@pytest.mark.parametrize("mark", [kernel, lambda plain: plain])
@pytest.mark.parametrize("accept", [forgetful, probable])
def test_accept_must_return_a_truth_value(accept, mark):
    with pytest.raises(PluginError, match=r'"mine" .*accept returns .*, not true or false'):
        solve(component(Acceptance, accept=mark(accept)), {"algorithm.acceptance": "mine"})


def misread(self, solution):
    core.remove(solution, solution.pool_sise)


def misread_row(self, solution):
    core.remove(solution, solution.nodes[0].suc)


def miswritten(self, solution):
    solution.allowence = 0.0


@pytest.mark.parametrize("mark", [kernel, lambda plain: plain])
@pytest.mark.parametrize(("ruin", "field"), [(misread, "pool_sise"), (misread_row, "suc"), (miswritten, "allowence")])
def test_a_wrong_field_name_gives_its_line(ruin, field, mark):
    line = ruin.__code__.co_firstlineno + 1
    with pytest.raises(PluginError, match=rf'"mine" .*{field}.*test_slips.py, line {line}\)') as caught:
        solve(component(Ruin, ruin=mark(ruin)), {"algorithm.ruin": "mine"})
    assert "\n" not in str(caught.value)


def miscalled(self, solution):
    core.remove(solution)


def test_a_kernel_that_leaves_out_an_argument_is_told_its_line():
    line = miscalled.__code__.co_firstlineno + 1
    with pytest.raises(PluginError, match=rf"remove\(solution, stop, count\): missing .*line {line}\)"):
        solve(component(Ruin, ruin=kernel(miscalled)), {"algorithm.ruin": "mine"})


@pytest.mark.parametrize(
    ("kind", "members", "meant"),
    [
        (RouteRule, {"cost": negative, "Excess": negative}, '"excess"'),
        (RouteRule, {"violation": negative}, '"cost" or "excess"'),
        (Acceptance, {"accept": probable, "allowanse": kernel(negative)}, '"allowance"'),
        (Ruin, {"ruins": misread}, '"ruin"'),
        (Metric, {"distance": lambda self, a, b, c, d: 1, "geografic": True}, '"geographic"'),
        (core.Stopping, {"shouldStop": negative}, '"should_stop"'),
    ],
)
def test_a_near_miss_of_a_name_is_refused(kind, members, meant):
    with pytest.raises(PluginError, match=f"which nothing uses. Did you mean {meant}"):
        registry_with([component(kind, **members)])


def test_a_helper_may_have_a_similar_name():
    mine = component(RouteRule, excess=lambda self, route: self.costs(route), costs=negative)
    assert "mine" in registry_with([mine]).named(RouteRule)


def test_a_near_miss_in_a_search_is_refused():
    methods = {"step": negative, "best": negative, "recieve": negative, "__module__": __name__}
    mine = component(Algorithm, start=lambda self, context, starts: type("Mine", (Search,), methods)())
    with pytest.raises(PluginError, match=r'"recieve", which nothing uses\. Did you mean "receive"'):
        solve(mine, {"algorithm": "mine"})
