"""The files in format_1_rich hold every key of rich routes. Like those in format_1, they are never edited."""

import json
from pathlib import Path

import pytest
import reference
from generators import random_problem

from routeloom.core import (
    InputError,
    Itinerary,
    Reload,
    Rest,
    RouteloomWarning,
    check,
    plan_from_dict,
    plan_to_dict,
    problem_from_dict,
    problem_to_dict,
    read,
    read_plan,
    render,
    routes_from_dict,
)

STORED = Path(__file__).parent / "format_1_rich"


@pytest.fixture
def problem():
    return read(STORED / "problem.json")


@pytest.fixture
def plan():
    return json.loads((STORED / "plan.json").read_bytes())


def test_the_samples_open_and_mean_the_same(problem, plan):
    verdict = check(problem, read_plan(STORED / "plan.json", problem))
    assert (verdict.cost, verdict.broken) == (236, ())
    assert plan_to_dict(verdict.plan)["routes"] == plan["routes"]
    assert reference.evaluate(problem_to_dict(problem), plan).faults == []


def test_problems_and_plans_come_back_exactly(problem, plan):
    assert problem_to_dict(problem)["shipments"] == [{"id": "letter", "from": "sender", "to": "receiver", "load": 2}]
    assert plan_to_dict(plan_from_dict(plan)) == plan
    for each in (problem, *(problem_from_dict(random_problem(seed, rich=True)) for seed in range(30))):
        assert read(render(each, ".json")) == each


def test_a_plan_without_reloads_and_breaks_has_no_new_key():
    old = json.loads((STORED.with_name("format_1") / "plan.json").read_bytes())
    for route in plan_to_dict(plan_from_dict(old))["routes"]:
        assert not {"reloads", "breaks", "trip"} & {*route, *(key for line in route["packing"] for key in line)}


def test_a_plan_by_hand_keeps_its_reloads_and_all_or_none_of_its_times():
    route = {
        "vehicle": "van",
        "start": 0,
        "visits": [{"stop": "a", "start": 1}, {"stop": "b", "start": 9}],
        "reloads": [{"before": 1, "depot": "shed", "start": 5}],
        "breaks": [{"break": 0, "start": 2}],
    }
    timed = Itinerary("van", ("a", "b"), None, 0, (1, 9), (Reload(1, "shed", start=5),), (Rest(0, 2),))
    assert routes_from_dict({"routes": [route]}) == [timed]
    del route["reloads"][0]["start"]
    assert routes_from_dict({"routes": [route]}) == [Itinerary("van", ("a", "b"), reloads=(Reload(1, "shed"),))]


def test_a_plan_by_hand_may_list_its_unserved_stops(problem, plan):
    del plan["costs"]
    plan["unserved"] = [{"stop": "home"}]
    with pytest.warns(RouteloomWarning, match="leaves out some figures"):
        verdict = check(problem, routes_from_dict(plan))
    assert (verdict.broken, verdict.plan.costs.skipped) == ((), 1)


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ({"start": 3}, r'routes\[0\]\.breaks\[0\]: the key "break" is missing'),
        ({"break": "lunch", "start": 3}, r"routes\[0\]\.breaks\[0\]\.break: expected a number"),
        ({"break": 0, "start": 3, "brake": 0}, 'there is no key "brake". Did you mean "break"'),
    ],
)
def test_a_bad_break_is_named_as_the_file_spells_it(plan, rest, message):
    plan["routes"][0]["breaks"] = [rest]
    with pytest.raises(InputError, match=message):
        plan_from_dict(plan)


def change(document, path, value):
    *parents, last = (int(part) if part.isdigit() else part for part in path.split("."))
    for part in parents:
        document = document[part]
    document[last] = value


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("routes.0.breaks", [], "leaves out its break, which is due by 40, and works until 120"),
        ("routes.1.breaks", [], "leaves out its break, which is required"),
        (
            "routes.0.breaks.0.start",
            20,
            "takes its break at 20, before the service, loading or break in hand ends at 22",
        ),
        ("routes.0.breaks.0.start", 41, "takes its break at 41, after its window closes at 40"),
        ("routes.0.breaks.0.break", 1, "takes break 1, but its vehicle has 1 break, counted from 0"),
        ("routes.1.breaks.0.start", 2, "with 2 of capacity in use, more than its max_load of 0"),
        ("routes.0.reloads.0.start", 58, 'loads for "dairy" at 58, before the release at 60'),
        ("routes.0.reloads.0.start", 50, 'reloads at depot "shed" at 50, before it arrives at 57'),
        ("routes.0.reloads.0.arrival", 42, 'states its arrival at depot "shed" as 42, but it is 57'),
        ("routes.0.reloads.0.depot", "hub", "which is not one of its reload_depots"),
        ("routes.0.reloads.0.depot", "barn", 'reloads at the unknown depot "barn"'),
        ("routes.0.reloads.0.before", 2, "which is not between two of its visits"),
        ("routes.0.reloads", [], 'carries "food" and "bleach" on one trip'),
        ("routes.0.visits.1.start", 76, 'serves "dairy" at 76, before its next window opens at 80'),
        ("routes.0.visits.0.stop", "home", 'stop "shop" is pinned to vehicle "van", but is not served'),
        ("routes.0.visits.0.stop", "home", 'group "parcel", of stops "home", "locker", is visited, yet listed'),
        ("routes.1.visits.1.stop", "dairy", 'collects the shipment "letter" at "sender", but does not deliver it'),
        ("routes.1.visits.1.stop", "dairy", 'may not serve "dairy", which allows only the vehicle "van"'),
        ("unserved", [], 'group "parcel", of stops "home", "locker", is on no route, and is not listed'),
    ],
)
def test_each_broken_rule_has_its_sentence(problem, plan, path, value, fault):
    change(plan, path, value)
    broken = check(problem, plan_from_dict(plan)).broken
    assert any(fault in sentence for sentence in broken), broken


@pytest.mark.parametrize("arrival", [42, 57])
def test_a_break_at_the_moment_of_arrival_may_count_either_way(plan, arrival):
    document = json.loads((STORED / "problem.json").read_bytes())
    change(document, "vehicles.0.breaks.0.window", [20, 42])
    change(plan, "routes.0.breaks.0.start", 42)
    change(plan, "routes.0.reloads.0.arrival", arrival)
    assert check(problem_from_dict(document), plan_from_dict(plan)).broken == ()
