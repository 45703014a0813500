"""The audit of rich routes agrees with a second reading of the rules, and with the shared checker."""

import copy
import json
import math
import random
import runpy
from collections import Counter

import pytest
import reference
from generators import random_problem
from rich_generators import BEYOND_THE_CHECKER
from rich_plans import random_route, random_routes

import routeloom
from routeloom.core import (
    Rules,
    broken_rules,
    build_plan,
    plan_from_dict,
    plan_to_dict,
    problem_from_dict,
    registry_with,
    routes_from_dict,
)


def built(document, routes):
    rules = Rules(problem_from_dict(document), registry_with())
    plan = build_plan(rules, routes_from_dict({"routes": routes}), explain=False)
    if any(route.distance == math.inf for route in plan.routes):
        return None, None
    assert plan_from_dict(plan_to_dict(plan)) == plan
    return plan_to_dict(plan), broken_rules(rules, plan)


def spoiled(rng, document, routes):
    """The routes with one random change, which may or may not break a rule."""
    routes = copy.deepcopy(routes)
    route = rng.choice(routes)
    vehicle = rng.choice(document["vehicles"])
    peers = [stop for stop in document["stops"] if stop.get("period") == route["period"]]
    match rng.randrange(5):
        case 0 | 1:
            timed = rng.choice([route, *route["visits"], *route["reloads"] * 2, *route["breaks"] * 3])
            timed["start"] += rng.choice((-30, -5, -0.01, 0.01, 5, 30))
        case 2:
            route[rng.choice(("breaks", "reloads"))][:1] = []
        case 3:
            stops = [stop for visit in route["visits"] for stop in peers if stop["id"] == visit["stop"]]
            route |= random_route(rng, document, vehicle, rng.sample(stops, len(stops))) or {}
        case _:
            route |= random_route(rng, document, vehicle, rng.sample(peers, rng.randint(1, len(peers)))) or {}
    return routes


def trials(seeds, exclude=()):
    for seed in seeds:
        include = ((), ("reloads",), ("breaks",))[seed % 3]
        document, rng = random_problem(seed, rich=True, include=include, exclude=exclude), random.Random(seed)
        if routes := random_routes(rng, document):
            for each in (routes, *(spoiled(rng, document, routes) for _ in range(5))):
                plan, broken = built(document, each)
                if plan:
                    yield seed, document, plan, broken


def test_verdicts_and_figures_agree_with_the_reference():
    seen = Counter()
    for seed, document, plan, broken in trials(range(150)):
        judged = reference.evaluate(document, plan)
        assert bool(broken) == bool(judged.faults), (seed, broken, judged.faults)
        if not any("shipment" in fault for fault in judged.faults):
            assert not [fault for fault in judged.faults if "stated" in fault], seed
        seen.update([bool(broken), *(key for route in plan["routes"] for key in route if not broken)])
    assert min(seen[key] for key in (True, False, "reloads", "breaks")) > 25


def test_verdicts_agree_with_the_shared_checker(shared):
    check, seen = runpy.run_path(shared / "tools/check_plan.py")["check"], Counter()
    for seed, document, plan, broken in trials(range(1000, 1100), exclude=BEYOND_THE_CHECKER):
        faults = check(document, plan)[2]
        assert bool(broken) == bool(faults), (seed, broken, faults)
        seen[bool(broken)] += 1
    assert min(seen[True], seen[False]) > 150


@pytest.mark.filterwarnings("ignore:.*the plan leaves out some figures")
def test_each_optimal_plan_checks_at_its_cost(shared):
    paths = sorted(shared.glob("cases/rich/*.best.json"))
    assert paths
    for path in paths:
        problem = routeloom.read(path.with_name(path.name.replace(".best", "")))
        verdict = routeloom.check(problem, routeloom.read_plan(path, problem))
        assert verdict.broken == (), path.name
        assert verdict.cost == pytest.approx(json.loads(path.read_text())["cost"]), path.name
