"""Reasons for unserved stops are specific, and true."""

import random
from collections import Counter
from itertools import permutations

import pytest
import reference
from generators import random_problem

from routeloom.core import Itinerary, Rules, build_plan, problem_from_dict, registry_with, unservable

MILK = {"products": [{"id": "milk", "size": 1}]}


def rules_of(document):
    return Rules(problem_from_dict(document), registry_with())


def two_stops(a=None, b=None, van=None, depot=None, **keys):
    return {
        "depots": [{"id": "depot", "x": 0, "y": 0, **(depot or {})}],
        "vehicles": [{"id": "van", **(van or {})}],
        "stops": [{"id": "a", "x": -10, "y": 0, **(a or {})}, {"id": "b", "x": 20, "y": 0, **(b or {})}],
        **keys,
    }


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"b": {"demand": 14}, "van": {"capacity": 12}}, "needs 14 of capacity; the largest vehicle holds 12"),
        (
            {"b": {"demand": [1, 3]}, "van": {"capacity": [5, 2]}, "load_names": ["kg", "pallets"]},
            "needs 3 pallets; the largest vehicle holds 2",
        ),
        ({"b": {"skills": ["cold"]}}, 'no vehicle has the skill "cold"'),
        (
            {"b": {"orders": {"milk": 4}}, "depot": {"stock": {"milk": 3}}, **MILK},
            'out of stock: needs 4 of "milk"; depot "depot" has 3',
        ),
        (
            {"b": {"window": [0, 15]}},
            'unreachable in its window, which closes at 15: vehicle "van" cannot arrive before 20',
        ),
        (
            {"van": {"shift": [0, 30]}},
            'vehicle "van" must end its route by 30, but with this stop cannot end before 40',
        ),
        ({"van": {"max_duration": 30}}, 'needs a route with a duration of at least 40; vehicle "van" is limited to 30'),
        ({"van": {"max_distance": 30}}, 'needs a route with a distance of at least 40; vehicle "van" is limited to 30'),
        (
            {"b": {"soft_window": [0, 15]}, "max_late_stops": 0},
            'no stop may be late, and it is due by 15: vehicle "van" cannot serve it before 20',
        ),
        (
            {"matrices": {"default": {"distance": [[0, 1, None], [1, 0, None], [1, 1, 0]]}}},
            'vehicle "van" has no road to it from depot "depot"',
        ),
    ],
)
def test_stops_that_nothing_can_serve(changes, reason):
    assert unservable(rules_of(two_stops(**changes))) == {1: reason}


@pytest.mark.parametrize("direct", [None, 99])
def test_a_way_through_another_stop_counts(direct):
    matrices = {"default": {"duration": [[0, 1, direct], [1, 0, 1], [1, 1, 0]]}}
    assert unservable(rules_of(two_stops(b={"window": [0, 2]}, matrices=matrices))) == {}
    slow = two_stops({"service": 5}, {"window": [0, 2]}, matrices=matrices)
    assert "cannot arrive before 7" in unservable(rules_of(slow))[1]


def test_rounding_can_make_a_detour_quicker():
    assert unservable(rules_of(two_stops({"x": 1.4}, {"x": 2.8, "window": [0, 2]}, rounding="nearest"))) == {}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, 'the search ended before placing it: it fits on a route of vehicle "van", for 40 more at most'),
        ({"b": {"skip_cost": 50}}, "the search ended before placing it"),
        ({"b": {"skip_cost": 30}}, "skipped as too dear: leaving it out costs 30, and the cheapest detour 40"),
        ({"b": {"skip_cost": 50}, "van": {"time_cost": 1}}, "no way to serve it for less than 50"),
        (
            {"a": {"demand": 7}, "b": {"demand": 6}, "van": {"capacity": 10}},
            "lack of capacity: it needs 6 of capacity, and at best 3 is left; the 1 vehicle that could serve it alone",
        ),
        ({"a": {"demand": 7}, "b": {"demand": 6}, "van": {"capacity": 10, "count": 2}}, "fits on an unused vehicle"),
        ({"van": {"max_duration": 50}}, 'lack of duration: at best, vehicle "van" would take 60, and its limit is 50'),
        ({"van": {"max_distance": 50}}, 'lack of distance: at best, vehicle "van" would drive 60, and its limit is 50'),
        ({"a": {"window": [0, 10]}, "b": {"window": [0, 25]}}, "would miss a window or the end of its shift by 15"),
        (
            {"a": {"soft_window": [0, 5]}, "b": {"soft_window": [0, 15]}, "max_late_stops": 1},
            "within the cap of 1 late stop: at best, one more stop would be 5 late",
        ),
        (
            {"a": {"orders": {"milk": 2}}, "b": {"orders": {"milk": 2}}, "depot": {"stock": {"milk": 3}}, **MILK},
            'lack of stock: it needs 2 of "milk", and depot "depot" has 1 left',
        ),
    ],
)
def test_stops_that_this_plan_leaves_out(changes, reason):
    (unserved,) = build_plan(rules_of(two_stops(**changes)), [Itinerary("van", ("a",), None, 0, (10,))]).unserved
    assert reason in unserved.reason


def test_every_stop_of_a_long_list_has_a_reason():
    stops = [{"id": str(index), "x": index, "y": 0, "demand": 6} for index in range(3000)]
    rules = rules_of(two_stops(van={"capacity": 10}, stops=stops))
    plan = build_plan(rules, [Itinerary("van", ("0",), None, 0, (0,))])
    assert len(plan.unserved) == 2999
    assert all("it needs 6 of capacity, and at best 4 is left" in item.reason for item in plan.unserved)


def is_feasible(document, routes):
    return all("mentioned" in fault for fault in reference.evaluate(document, {"routes": routes}).faults)


def test_no_valid_route_serves_an_unservable_stop():
    proofs = 0
    for seed in range(400):
        document = random_problem(seed, stops=4, share=0.5, exclude=["periods", "skills"])
        doomed = [document["stops"][position] for position in unservable(rules_of(document))]
        proofs += len(doomed)
        for order in (order for size in range(1, 5) for order in permutations(document["stops"], size)):
            for vehicle in document["vehicles"] if any(stop in doomed for stop in order) else ():
                timings = reference.valid_timings(document, vehicle, order)
                assert not any(is_feasible(document, [route]) for route, _ in timings), seed
    assert proofs > 150


def insertions(document, routes, stop):
    """The valid plans that add the stop and keep the order of the others."""
    stops = {stop["id"]: stop for stop in document["stops"]}
    vehicles = {vehicle["id"]: vehicle for vehicle in document["vehicles"]}
    for old in (*routes, *({"vehicle": name, "visits": []} for name in vehicles)):
        order, others = [stops[visit["stop"]] for visit in old["visits"]], [r for r in routes if r is not old]
        for slot in range(len(order) + 1):
            longer = [*order[:slot], stop, *order[slot:]]
            for route, _ in reference.valid_timings(document, vehicles[old["vehicle"]], longer):
                if is_feasible(document, [*others, route]):
                    yield [*others, route]
                    break


def test_a_stop_fits_exactly_when_its_reason_says_so():
    claims = Counter()
    for seed in range(300):
        document, rng, routes = random_problem(seed, stops=8, exclude=["periods", "optional"]), random.Random(seed), []
        for stop in document["stops"][:7]:
            routes = rng.choice(list(insertions(document, routes, stop)) or [routes])
        itineraries = [
            Itinerary(route["vehicle"], names, None, route["start"], starts)
            for route in routes
            for names, starts in [zip(*((visit["stop"], visit["start"]) for visit in route["visits"]), strict=True)]
        ]
        for item in build_plan(rules_of(document), itineraries).unserved:
            if "the search found no place" not in item.reason:
                stop = next(stop for stop in document["stops"] if stop["id"] == item.stop)
                fits = any(insertions(document, routes, stop))
                assert fits == ("it fits" in item.reason), (seed, item)
                claims[fits] += 1
    assert min(claims[True], claims[False]) > 150
