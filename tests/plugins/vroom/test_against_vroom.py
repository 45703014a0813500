"""A quick share of benchmarks/versus_vroom.py, against the real VROOM."""

from importlib.util import find_spec

import pytest
from attrs import evolve

import routeloom
from routeloom.core import Itinerary, check
from routeloom.plugins.vroom.parsing import parse
from routeloom.plugins.vroom.translation import merged_fleet, search_problem

pytestmark = pytest.mark.skipif(find_spec("vroom") is None, reason="pyvroom is not installed")
SEEDS = range(24)


def keys_in(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_in, value.values()))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()


def test_the_requests_use_every_key(trial):
    used = keys_in([trial("requests").random_request(seed, 10, 60) for seed in SEEDS])
    wanted = """jobs shipments description location location_index setup service setup_per_type service_per_type
    delivery pickup amount skills priority
    time_windows profile type start end start_index end_index capacity time_window
    breaks max_load speed_factor max_tasks max_travel_time max_distance fixed per_hour per_km per_task_hour
    steps durations distances costs bike"""
    assert set(wanted.split()) <= used


@pytest.mark.parametrize("seed", SEEDS)
def test_vrooms_plan_mode_confirms_our_reply(trial, ask, seed):
    request = trial("requests").random_request(seed, 10, 60)
    reply = ask(request, limit=0.1)
    assert reply["routes"]
    assert trial("trials").audit(request, reply).faults == []
    assert all(task["reason"] for task in reply["unassigned"])


def test_the_judge_notices_a_wrong_cost_and_a_wrong_order(trial, ask, day):
    reply = ask(day)
    reply["routes"][0]["cost"] -= 1
    assert "cost" in trial("trials").audit(day, reply).faults[0]
    reply["routes"][0]["steps"][1:-1] = reply["routes"][0]["steps"][-2:0:-1]
    assert "precedence" in trial("trials").audit(day, reply).faults[0]


@pytest.mark.parametrize("seed", range(20, 60))
def test_plan_mode_gives_vrooms_reply_on_shuffled_routes(trial, seed):
    assert trial("trials").shuffled(trial("requests").random_request(seed, 10, 60), seed) == (True, [], False)


@pytest.mark.parametrize("forced", ["service_at", "service_after", "service_before"])
def test_a_forced_break_bounds_its_leg_as_in_vroom(trial, ask, day, forced):
    day["vehicles"][0]["steps"] = [{"type": "break", "id": 3, forced: 1900}, {"type": "job", "id": 1}]
    theirs = trial("real").vroom(day, "-c").reply
    assert list(trial("judging").differences(ask(day, plan_mode=True), theirs)) == []


def test_the_search_ranks_no_worse_than_vroom(trial):
    """By iterations, so that the clock has no say. Rounding moves a route's cost by a unit or two."""
    savings = []
    for seed in range(8):
        request = trial("requests").random_request(seed, 20, 40)
        problem, theirs = search_problem(parse(request)), trial("trials").vrooms_best(request, None).reply["plan mode"]
        plan = routeloom.solve(problem, iterations=20_000, threads=1)
        left = {each.stop for each in plan.unserved}
        served = sum(stop.priority for stop in problem.stops if stop.id not in left), -len(left)
        assert served >= (theirs["priority"], -theirs["unassigned"]), seed
        savings += [1 - plan.cost / theirs["cost"]] * (served == (theirs["priority"], -theirs["unassigned"]))
    assert sum(savings) > 0


def test_the_whole_reply_is_vrooms_where_one_plan_is_best(trial, ask, day):
    day["vehicles"].pop()
    assert list(trial("judging").differences(ask(day), trial("real").vroom(day, "-t1").reply)) == []


@pytest.mark.parametrize("plan_mode", [False, True])
def test_a_routing_server_gets_vrooms_queries(trial, ask, osrm, plan_mode):
    steps = [{"type": "job", "id": 1}, {"type": "job", "id": 2}]
    request = {
        "vehicles": [{"id": 1, "profile": "bike", "start": [2.0, 48.0], "end": [2.1, 48.2], "steps": steps}],
        "jobs": [{"id": 1, "location": [2.013, 48.051]}, {"id": 2, "location": [2.07, 48.1234]}],
    }
    theirs = trial("real").vroom(request, "-g", *["-c"] * plan_mode, *osrm.flags).reply
    asked, osrm.queries = set(osrm.queries), []
    assert list(trial("judging").differences(ask(request, geometry=True, plan_mode=plan_mode), theirs)) == []
    assert set(osrm.queries) == asked


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_problem_allows_vrooms_own_plan_at_its_cost(trial, seed):
    """So it forbids nothing that VROOM allows."""
    request = trial("requests").random_request(seed, 10, 40)
    theirs, parsed = trial("real").vroom(request, "-t1", "-x1").reply, parse(request)
    names = {vehicle.id: name for name, members in merged_fleet(parsed).items() for vehicle in members}
    start = [
        Itinerary(
            names[route["vehicle"]], tuple(f"{step['type']} {step['id']}" for step in route["steps"] if "job" in step)
        )
        for route in theirs["routes"]
    ]
    problem = search_problem(parsed)
    served = {stop for route in start for stop in route.stops}
    shipments = [each for each in problem.shipments if each.to in served]
    verdict = check(
        evolve(problem, stops=[each for each in problem.stops if each.id in served], shipments=shipments), start
    )
    assert not verdict.broken
    assert verdict.cost == pytest.approx(trial("trials").repriced(request, theirs)["summary"]["cost"], rel=5e-4)
