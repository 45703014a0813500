"""What was released keeps working. The lists and the plugin in this folder are never edited."""

import json
from pathlib import Path

import pytest
from attrs import evolve
from surface import surface

import routeloom
from routeloom import core
from routeloom.testing import check_component, components_of, context_for, sample_problems

HERE = Path(__file__).parent
PLUGIN = HERE / "first_plugin"


def still_takes(now, then):
    """Whether every call that suited the arguments `then` suits those of `now`."""
    names = [argument.strip("*=") for argument in now]
    by_position = [argument.strip("=") for argument in then if argument[0] != "*"]
    optional = {argument.strip("*=") for argument in then if argument[-1] == "="}
    known = {argument.strip("*=") for argument in then}
    needed = {argument.strip("*") for argument in now if argument[-1] != "="}
    in_order = [argument.strip("=") for argument in now[: len(by_position)]] == by_position
    return in_order and known <= set(names) and needed <= known - optional


@pytest.mark.parametrize(
    ("now", "kept"),
    [(["a", "b=", "c="], True), (["b=", "a"], False), (["a", "b"], False), (["a"], False), (["a", "*b="], False)],
)
def test_a_changed_signature_is_noticed(now, kept):
    assert still_takes(now, ["a", "b="]) == kept


@pytest.mark.parametrize("record", sorted(HERE.glob("surface-*.json")), ids=lambda path: path.stem)
def test_names_and_arguments(record):
    now = surface()
    then = json.loads(record.read_text(encoding="utf-8"))
    assert [name for name in then if name not in now] == []
    assert {name: now[name] for name in then if not still_takes(now[name], then[name])} == {}


@core.compiled
def _sum_of_documented_fields(solution: core.Solution, stop: int) -> float:
    model, node = solution.model, solution.nodes[stop]
    route, site, carrier = solution.routes[node.route], model.sites[stop], model.carriers[0]
    total = node.pred + node.succ + node.place + node.leg
    total += route.stop_count + route.vehicle + route.load + route.distance + route.cost
    total += solution.route_ids[0] + solution.route_count + len(solution.pool) + solution.pool_size
    total += solution.scope[0] + solution.scope_size + solution.spare[0] + min(solution.allowance, 0)
    total += model.stop_count + model.vehicle_count + model.depot_count + model.neighbours[stop][0]
    total += site.opens + min(site.closes, 1e6) + site.service + site.load + site.depot_distance + site.skip_cost
    total += carrier.capacity + carrier.fixed_cost + carrier.distance_cost + carrier.time_cost
    return total + carrier.count + carrier.family + model.unit_cost + model.missing_cost


def test_documented_fields_read_alike_in_python_and_compiled():
    problem = sample_problems()[0]
    context = context_for(problem)
    solution, model = context.solution(), context.model
    core.load(solution, [(0, [0, 1])])
    assert _sum_of_documented_fields(solution, 0) == pytest.approx(_sum_of_documented_fields.function(solution, 0))
    assert (model.problem, model.period) == (problem, None)
    assert model.sites[0].load == model.stops[0].demand[0]


@pytest.mark.parametrize("component", components_of(PLUGIN))
def test_components_of_the_first_plugin(component):
    check_component(component, problems=sample_problems()[:2], plugins=[PLUGIN])


def test_recipe_of_the_first_plugin():
    problem = evolve(sample_problems()[2], late_penalty="grace")
    plan = routeloom.solve(problem, "example-mix", iterations=300, threads=1, plugins=[PLUGIN])
    assert (plan.status, routeloom.check(problem, plan, [PLUGIN]).broken) == ("complete", ())
