"""The recipe `exact`."""

import csv
import json
import signal

import pytest
import reference
from attrs import frozen
from generators import random_problem

import routeloom
from routeloom.core import InputError, RouteRule, Rules, hookimpl, plan_to_dict, problem_from_dict, registry_with
from routeloom.plugins.exact import proof, refusals
from routeloom.plugins.rules.max_distance import MaxDistance

pytest.importorskip("highspy")
pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
# Far too hard to prove within a test.
HARD = random_problem(3, stops=30, share=0, include=["capacity", "soft_windows", "unlimited", "fixed_costs"])


def solved(document, warm_up="none", **options):
    """Without the warm-up, so that the program itself must find the optimum."""
    plan = routeloom.solve(problem_from_dict(document), "exact", settings={"algorithm.warm_up": warm_up}, **options)
    assert reference.evaluate(document, plan_to_dict(plan)).faults == []
    return plan


def line(stops, van=None, **keys):
    return {
        "depots": [{"id": "depot", "x": 0, "y": 0}],
        "vehicles": [{"id": "van", **(van or {})}],
        "stops": [{"id": f"s{index}", "y": 0, **stop} for index, stop in enumerate(stops)],
        **keys,
    }


@pytest.mark.parametrize("name", ["depot-stock-4", "free-timing-1", "lp-deadlines-4", "no-wait-4", "periods-1"])
def test_reaches_the_known_optimum(shared, name):
    with open(shared / "cases" / "reference.csv", encoding="utf-8") as file:
        optimum = next(float(row["cost"]) for row in csv.DictReader(file) if row["file"] == f"tiny/{name}.json")
    plan = solved(json.loads((shared / "cases" / "tiny" / f"{name}.json").read_text(encoding="utf-8")))
    assert plan.run.notes["optimal"]
    assert (plan.cost, plan.run.notes["bound"]) == pytest.approx((optimum, optimum), abs=1e-4)


@pytest.mark.parametrize(
    ("shape", "penalty"),
    [
        # The two soft windows are 30 too close; the first stop charges 2 for earliness, the second 3 for lateness.
        ("linear", 60),
        ("step", 2),
        ({"name": "piecewise", "breaks": [10], "slopes": [1, 5]}, 20 + 30 + 100),
        ({"name": "piecewise", "breaks": [10], "slopes": [5, 1]}, 2 * (50 + 20)),
    ],
)
def test_times_are_optimal_for_each_shape(shape, penalty):
    stops = [
        {"x": 10, "window": [0, 100], "soft_window": [100, None], "early_cost": 2, "service": 30},
        {"x": 10, "window": [100, None], "soft_window": [None, 100], "late_cost": 3, "service": 1},
    ]
    plan = solved(line(stops, early_penalty=shape, late_penalty=shape))
    assert plan.run.notes["optimal"]
    assert plan.cost == pytest.approx(20 + penalty)


def test_the_warm_up_changes_no_optimum():
    document = random_problem(1, stops=6, share=0, include=["capacity", "soft_windows", "unlimited"])
    warm, cold = solved(document, "lns"), solved(document)
    assert (warm.run.notes["optimal"], cold.run.notes["optimal"]) == (True, True)
    assert warm.cost == pytest.approx(cold.cost)


def test_a_limit_met_only_within_the_tolerance_gives_no_false_bound():
    plan = solved(line([{"x": 10, "window": [0, 10]}, {"x": 20, "window": [0, 20 - 9e-7]}], {"count": 2}))
    assert plan.run.notes.get("bound", 0) <= plan.cost


def test_a_tariff_is_modelled():
    tariff = {"name": "tariff", "breaks": [40, 100], "prices": [30, 55, 200]}
    plan = solved(line([{"x": 20}, {"x": -45}], {"count": 2, "distance_cost": 0}, route_rules=[tariff]))
    assert (plan.cost, plan.run.notes["optimal"]) == (85, True)


def test_the_best_partial_plan_serves_most_then_costs_least():
    stops = [{"x": 1, "demand": 9}, {"x": 50, "demand": 5}, {"x": 40, "demand": 5}, {"x": 30, "demand": 5}]
    plan = solved(line([*stops, {"x": 1, "demand": 99, "skip_cost": 7}], {"capacity": 10}))
    assert [item.stop for item in plan.unserved] == ["s0", "s1", "s4"]
    assert (plan.status, plan.cost, plan.run.notes["optimal"]) == ("partial", 87, True)
    assert plan.run.notes["bound"] == pytest.approx(87)


def test_stops_at_one_spot_form_no_loop_of_their_own():
    plan = solved(line([{"x": 50}] * 3 + [{"x": 1, "demand": 2}, {"x": 1, "demand": 2}], {"capacity": 3, "count": 2}))
    assert (plan.cost, plan.run.notes["optimal"]) == (102, True)


@frozen
class Toll(RouteRule):
    name = "toll"


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (line([{"x": 9, "soft_window": [0, 5], "late_cost": 1}], late_penalty="power"), 'late_penalty "power"'),
        (line([{"x": 9}], route_rules=["toll"]), 'route rule "toll"'),
        (line([{"x": 9}], route_rules=[{"name": "tariff", "breaks": [5], "prices": [2, 1]}]), 'route rule "tariff"'),
        (line([{"x": 9}] * 101), "at most 100 stops in a period, not 101"),
        (line([{"x": 9, "window": [2e9, None]}]), "times above"),
    ],
)
def test_refuses_by_name(document, message):
    with pytest.raises(InputError, match=message):
        solved(document, plugins=[Toll])


@frozen
class SoftRange(MaxDistance):
    """It takes over a key that the program could model, and inherits a closed form that is not true of it."""

    name = "soft-range"

    def excess(self, route):
        return 0.0


@pytest.mark.parametrize(
    ("stop", "van", "keys", "message"),
    [
        ({"pickup": 1}, {}, {}, 'the key "pickup" of stop "s0"'),
        ({"windows": [[0, 5], [8, 20]]}, {}, {}, 'the key "windows"'),
        ({"release": 1}, {}, {}, 'the key "release"'),
        ({"setup": 1}, {}, {}, 'the key "setup"'),
        ({"service_by_type": {"bike": 1}}, {"type": "bike"}, {}, 'the key "service_by_type"'),
        ({"group": "g"}, {}, {}, 'the key "group"'),
        ({"priority": 1}, {}, {}, 'the key "priority"'),
        ({}, {"reload_depots": ["depot"]}, {}, 'the key "reload_depots" of vehicle "van"'),
        ({}, {"breaks": [{"window": [0, 5], "duration": 1}]}, {}, 'the key "breaks"'),
        ({}, {"open_start": True}, {}, 'the key "open_start"'),
        ({}, {"pinned": ["s0"]}, {}, 'the key "pinned"'),
        ({}, {"overtime_after": 1, "overtime_cost": 1}, {}, r'"overtime" \(for vehicles.overtime_cost\)'),
        ({}, {"max_distance": 5}, {}, r'"soft-range" \(for vehicles.max_distance\)'),
        ({}, {}, {"shipments": [{"id": "p", "from": "s0", "to": "s1"}]}, 'the key "shipments"'),
        ({}, {}, {"route_rules": [{"name": "load-distance", "cost": 1}]}, 'route rule "load-distance"'),
        ({}, {}, {"plan_rules": [{"name": "longest-route", "cost": 1}]}, 'plan rule "longest-route"'),
    ],
)
def test_refuses_each_feature_that_it_does_not_model(stop, van, keys, message):
    problem = problem_from_dict(line([{"x": 9, **stop}, {"x": 1}], van, **keys))
    with pytest.raises(InputError, match=message):
        refusals.refuse_unless_solvable(Rules(problem, registry_with([SoftRange])))


@pytest.mark.parametrize(
    ("stop", "van", "cost"),
    [
        ({}, {}, 60),
        ({}, {"max_stops": 2}, 40 + 20),
        ({}, {"max_stops": 1}, 80),
        ({}, {"speed": 2, "driving_cost": 3}, 60 + 90),
        ({}, {"speed": 2, "max_driving": 20, "fixed_cost": 5}, 60 + 10),
        ({"vehicles": ["truck"]}, {}, 2 * 20 + 40),
    ],
)
def test_models_the_rules_that_have_a_closed_form(stop, van, cost):
    document = line([{"x": 10}, {"x": 20}, {"x": -10, **stop}], {"count": 3, **van})
    document["vehicles"].append({"id": "truck", "distance_cost": 2 if stop else 9})
    solver = proof.Proof(Rules(problem_from_dict(document), registry_with()), range(3))
    try:
        while not solver.done:
            solver.advance(1)
    finally:
        solver.close()
    assert (solver.score, solver.bound) == ((0, cost), pytest.approx(cost))


def test_a_shape_that_nothing_uses_is_no_obstacle():
    assert solved(line([{"x": 9}], late_penalty="power")).cost == 18


def test_says_how_to_install_highs(monkeypatch):
    monkeypatch.setattr(refusals, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"routeloom\[exact\]"):
        solved(line([{"x": 9}]))


@pytest.fixture
def workers(monkeypatch):
    """The solver processes that a test starts."""
    started, popen = [], proof.subprocess.Popen

    def start(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(proof.subprocess, "Popen", start)
    return started


class AfterLaunch:
    def __init__(self, workers, action):
        self.workers, self.action = workers, action

    @hookimpl
    def routeloom_should_stop(self):
        if self.workers and self.action:
            action, self.action = self.action, None
            action()


def test_the_time_limit_leaves_a_plan_and_no_process(workers):
    plan = solved(HARD, time_limit=1)
    assert plan.routes
    assert not plan.run.notes["optimal"]
    assert all(worker.poll() is not None for worker in workers)


def test_ctrl_c_leaves_a_plan_and_no_process(workers):
    plan = solved(HARD, plugins=[AfterLaunch(workers, lambda: signal.raise_signal(signal.SIGINT))])
    assert (plan.run.ended, bool(plan.routes)) == ("interrupted", True)
    assert workers[0].poll() is not None


def test_a_solver_that_dies_loses_no_plan(workers):
    with pytest.raises(routeloom.PluginError, match="ended early") as caught:
        solved(HARD, plugins=[AfterLaunch(workers, lambda: workers[0].kill())])
    assert caught.value.plan.routes
