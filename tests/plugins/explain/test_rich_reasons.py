"""Proofs and reasons under the features of rich routes, and the hooks that they come through."""

import random
from collections import Counter
from itertools import permutations, product

import pytest
import reference
from attrs import frozen
from generators import random_problem
from rich_plans import random_routes

from routeloom.core import (
    InputError,
    Itinerary,
    PluginError,
    Registry,
    RouteRule,
    Rules,
    build_plan,
    hookimpl,
    problem_from_dict,
    registry_with,
    routes_from_dict,
    unservable,
)

MILK = {"products": [{"id": "milk", "size": 1}]}
PARCEL = {"shipments": [{"id": "parcel", "from": "b", "to": "c", "load": 5}]}
ONLY_A = [Itinerary("van", ("a",), None, 0, (10,))]


def rules_of(document, *plugins):
    return Rules(problem_from_dict(document), registry_with(plugins))


def line(a=None, b=None, c=None, van=None, depot=None, more_vehicles=(), **keys):
    stops = [{"id": "a", "x": -10, **(a or {})}, {"id": "b", "x": 20, **(b or {})}]
    stops += [] if c is None else [{"id": "c", "x": 25, **c}]
    return {
        "depots": [{"id": "depot", "x": 0, "y": 0, **(depot or {})}, {"id": "far", "x": 19, "y": 0}],
        "vehicles": [{"id": "van", "depot": "depot", **(van or {})}, *more_vehicles],
        "stops": [stop | {"y": 0} for stop in stops],
        **keys,
    }


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"b": {"pickup": 14}, "van": {"capacity": 12}}, "needs 14 of capacity; the largest vehicle holds 12"),
        ({"b": {"vehicles": []}}, "it allows no vehicle"),
        (
            {
                "b": {"vehicles": ["van"], "skills": ["cold"]},
                "more_vehicles": [{"id": "reefer", "depot": "depot", "skills": ["cold"]}],
            },
            'vehicle "van" lacks the skill "cold" that "b" needs; vehicle "reefer" may not serve "b"',
        ),
        ({"b": {"windows": [[0, 5], [10, 15]]}}, "the last of which closes at 15"),
        ({"b": {"windows": [[0, 5], [90, 95]]}, "van": {"shift": [0, 99]}}, "cannot end before 110"),
        ({"b": {"release": 50, "window": [0, 60]}}, "cannot arrive before 70, given the release of its goods"),
        ({"b": {"release": 50}, "van": {"fixed_start": True}}, "must begin its last loading by 0"),
        ({"b": {"setup": 9}, "van": {"max_duration": 45}}, "a duration of at least 49"),
        ({"van": {"max_driving": 15, "speed": 2}}, 'at least 20 at the wheel; vehicle "van" is limited to 15'),
    ],
)
def test_stops_that_nothing_can_serve(changes, reason):
    ((position, text),) = unservable(rules_of(line(**changes))).items()
    assert position == 1
    assert reason in text


@pytest.mark.parametrize(
    "changes",
    [
        {"b": {"window": [0, 5]}, "van": {"open_start": True}},
        {"b": {"orders": {"milk": 4}}, "depot": {"stock": {}}, "van": {"reload_depots": ["far"]}, **MILK},
        {"b": {"release": 50, "window": [0, 51]}, "van": {"reload_depots": ["far"], "fixed_start": True}},
        {"b": {"service": 99, "service_by_type": {"bike": 0}}, "van": {"type": "bike", "max_duration": 45}},
        {"b": {"setup": 99}, "c": {"x": 20}, "van": {"max_duration": 45}},
    ],
)
def test_a_stop_that_some_route_can_serve_is_not_set_aside(changes):
    assert unservable(rules_of(line(**changes))) == {}


def test_a_key_means_only_what_its_rule_makes_of_it():
    @frozen
    class Lenient(RouteRule):
        name = "lenient"
        claims = ("vehicles.max_distance",)

    assert unservable(rules_of(line(van={"max_distance": 1}), Lenient)) == {}


def test_both_stops_of_a_shipment_are_set_aside():
    found = unservable(rules_of(line(c={"skills": ["cold"]}, **PARCEL)))
    other = 'the other stop of its shipment "parcel", "c", cannot be served: '
    assert found == {2: 'no vehicle has the skill "cold"', 1: other + found[2]}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"b": {"skills": ["cold"]}}, 'no vehicle has the skill "cold"'),
        ({"b": {"window": [0, 30]}}, "in the pinned order the vehicle cannot arrive before 40"),
        ({"a": {"pickup": 6}, "b": {"pickup": 6}}, "the pinned stops need 12 of capacity, and the vehicle holds 10"),
        ({"b": {"demand": 11}, "more_vehicles": [{"id": "truck", "depot": "depot"}]}, "needs 11 of capacity"),
        ({"c": {"skills": ["cold"]}, **PARCEL}, "the other stop of its shipment"),
    ],
)
def test_pins_that_cannot_hold_are_refused(changes, cause):
    with pytest.raises(InputError, match=r'vehicles\[0\] \("van"\): pinned: the stop "b" cannot be served') as caught:
        unservable(rules_of(line(van={"pinned": ["a", "b"], "capacity": 10}, **changes)))
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"van": {"max_stops": 1}}, 'for the limit on stops: vehicle "van" would have 2, and may have 1'),
        ({"van": {"max_driving": 50}}, 'lack of driving time: at best, vehicle "van" would drive for 60'),
        ({"a": {"pickup": 7}, "b": {"pickup": 6}, "van": {"capacity": 10}}, "it needs 6 of capacity, and at best 3"),
        ({"a": {"demand": 7}, "b": {"pickup": 6}, "van": {"capacity": 10}}, 'it fits on a route of vehicle "van"'),
        (
            {"a": {"demand": 7}, "b": {"demand": 6}, "van": {"capacity": 10, "reload_depots": ["depot"]}},
            'it fits on a new trip of vehicle "van", for 40 more',
        ),
        ({"b": {"window": [0, 25]}, "van": {"pinned": ["a"]}}, "would miss a window or the end of its shift by 15"),
        (
            {
                "a": {"data": {"goods": "food"}},
                "b": {"data": {"goods": "bleach"}},
                "route_rules": [{"name": "apart", "key": "goods", "pairs": [["food", "bleach"]]}],
            },
            'tried on a route of vehicle "van", the route carries "food" and "bleach" on one trip',
        ),
        ({"van": {"breaks": [{"window": [25, 30], "duration": 20}], "time_cost": 1}}, "for 100 more at most"),
        ({"plan_rules": [{"name": "longest-route", "of": "stops", "cost": 7}]}, "for 47 more at most"),
        ({"b": {"skip_cost": 1, "priority": 1}}, "the search ended before placing it"),
        ({"b": {"group": "g"}, "c": {"group": "g", "priority": 1}}, 'no stop of its group "g" is served'),
        ({"c": {}, **PARCEL}, "for 50 more at most"),
        ({"b": {"skip_cost": 20}, "c": {"skip_cost": 20}, **PARCEL}, "no way to serve it for less than 40"),
    ],
)
def test_stops_that_this_plan_leaves_out(changes, reason):
    unserved = build_plan(rules_of(line(**changes)), ONLY_A).unserved
    assert unserved
    assert all(reason in item.reason for item in unserved)


def test_without_the_plugin_a_plan_has_a_stock_phrase():
    registry = Registry()
    registry.manager.unregister(name="routeloom.plugins.explain")
    rules = Rules(problem_from_dict(line(b={"skills": ["cold"]})), registry)
    assert unservable(rules) == {}
    assert [item.reason for item in build_plan(rules, ONLY_A).unserved] == ["on no route"]


class Explainer:
    def __init__(self, answer):
        self.answer = answer

    @hookimpl
    def routeloom_explain_unserved(self):
        return self.answer


def test_a_newer_plugin_has_the_word_where_it_speaks():
    plan = build_plan(rules_of(line(c={}), Explainer({2: "closed today"})), ONLY_A)
    assert [item.reason[:16] for item in plan.unserved] == ["the search ended", "closed today"]


@pytest.mark.parametrize("answer", [["b"], {"b": "closed"}, {7: "closed"}, {1: None}])
def test_a_plugin_that_answers_nonsense_is_named(answer):
    with pytest.raises(PluginError, match="the plugin Explainer failed to explain unserved stops"):
        build_plan(rules_of(line(), Explainer(answer)), ONLY_A)


def routes_through(document, vehicle, order):
    """The valid routes for an order of stops, with any reloads."""
    depots = [None, *(depot for depot in document["depots"] if depot["id"] in vehicle.get("reload_depots", ()))]
    for choice in product(depots, repeat=len(order) - 1):
        reloads = [(index, depot) for index, depot in enumerate(choice, 1) if depot]
        yield from (route for route, _ in reference.valid_timings(document, vehicle, order, reloads))


def test_no_valid_route_serves_an_unservable_stop():
    proofs, exclude = 0, ["periods", "skills", "allowed_vehicles", "pins", "groups", "breaks", "strict_breaks"]
    for seed in range(150):
        document = random_problem(seed, stops=3, share=0.5, rich=True, exclude=exclude)
        doomed = [document["stops"][position] for position in unservable(rules_of(document))]
        proofs += len(doomed)
        for order in (order for size in range(1, 4) for order in permutations(document["stops"], size)):
            for vehicle in document["vehicles"] if any(stop in doomed for stop in order) else ():
                routes = routes_through(document, vehicle, order)
                assert not any(reference.hold_together(document, [route]) for route in routes), seed
    assert proofs > 50


def test_pins_that_can_hold_are_not_refused():
    pins = 0
    for seed in range(60):
        rules = rules_of(random_problem(seed, rich=True, include=["pins"]))
        assert not unservable(rules).keys() & rules.pins.keys()
        pins += len(rules.pins)
    assert pins > 60


def fits_in_a_gap(document, routes, stop):
    """Whether the stop can join a route that keeps its order and reloads, or an unused vehicle."""
    stops, depots, vehicles = ({item["id"]: item for item in document[key]} for key in ("stops", "depots", "vehicles"))
    for old in (*routes, *({"vehicle": name, "visits": [], "reloads": []} for name in vehicles)):
        order, others = [stops[visit["stop"]] for visit in old["visits"]], [r for r in routes if r is not old]
        vehicle = vehicles[old["vehicle"]]
        for slot, side in product(range(len(vehicle.get("pinned", ())), len(order) + 1), (0, 1)):
            reloads = [(r["before"] + (r["before"] >= slot + side), depots[r["depot"]]) for r in old["reloads"]]
            timed = reference.valid_timings(document, vehicle, [*order[:slot], stop, *order[slot:]], reloads)
            if any(reference.hold_together(document, [*others, route]) for route, _ in timed):
                return True
    return False


def test_no_stop_fits_where_its_reason_says_that_none_can_take_it():
    claims = Counter()
    for seed in range(70):
        include = ["reloads"] * (seed % 2)
        document = random_problem(seed, stops=7, rich=True, include=include, exclude=["periods", "groups", "shipments"])
        routes = random_routes(random.Random(seed), document)
        for item in build_plan(rules_of(document), routes_from_dict({"routes": routes})).unserved:
            stop = next(stop for stop in document["stops"] if stop["id"] == item.stop)
            claims["fits"] += "it fits" in item.reason
            if "the search" not in item.reason and "too dear" not in item.reason:
                assert not fits_in_a_gap(document, routes, stop), (seed, item)
                claims["cannot"] += 1
    assert min(claims["fits"], claims["cannot"]) > 30
