"""What each built-in rule charges and says, on routes small enough to work out in the head.

The depot and the stops a, b and c are the corners of a rectangle: the tour is 3 + 4 + 3 + 4 long.
"""

import pytest

import routeloom
from routeloom.core import Itinerary, Reload, problem_from_dict, registry_with

CORNERS = {"a": (3, 0), "b": (3, 4), "c": (0, 4)}
TOUR = [Itinerary("van", ("a", "b", "c"))]
# The van drives 3 + 3 and then 5 + 3 + 4.
TWO_TRIPS = [Itinerary("van", ("a", "b", "c"), reloads=(Reload(1, "yard"),))]
TWO_ROUTES = [Itinerary("van", ("a",)), Itinerary("lorry", ("b", "c"))]
RELOADING = {"reload_depots": ["yard"]}
LOADS = {"a": {"demand": 1}, "b": {"demand": 2}, "c": {"pickup": 5}}
GOODS = {"a": {"data": {"goods": "food"}}, "c": {"data": {"goods": "bleach"}}}
APART = {"name": "apart", "key": "goods", "pairs": [["food", "bleach"]]}
MILK = {"a": {"orders": {"milk": 2}}, "c": {"orders": {"milk": 3}}, "products": [{"id": "milk", "size": 1}]}
LATE = {name: {"soft_window": [0, 1]} for name in "bc"}


def judged(routes, van=None, yard=None, **keys):
    stops = [{"id": name, "x": x, "y": y, **keys.pop(name, {})} for name, (x, y) in CORNERS.items()]
    depots = [{"id": "yard", "x": 0, "y": 0, **(yard or {})}, {"id": "annex", "x": 3, "y": 0}]
    vehicles = [{"id": "van", "depot": "yard", **(van or {})}, {"id": "lorry", "depot": "yard"}]
    return routeloom.check(problem_from_dict({"depots": depots, "vehicles": vehicles, "stops": stops, **keys}), routes)


def named(name, kind="route_rules", **parameters):
    return {kind: [{"name": name, **parameters}]}


def longest(of):
    return named("longest-route", "plan_rules", of=of, cost=2)


# The rule, the routes, the problem's keys, the entry of `costs`, and its amount.
PRICES = [
    ("tariff", TOUR, named("tariff", breaks=[14], prices=[10, 25]), "rules", 10),
    ("tariff", TOUR, named("tariff", breaks=[13.9], prices=[10, 25]), "rules", 25),
    ("tariff", TWO_ROUTES, named("tariff", breaks=[10], prices=[10, 25], vehicles=["lorry"]), "rules", 25),
    ("load-distance", TOUR, named("load-distance", cost=0.5) | LOADS, "rules", 0.5 * (3 * 3 + 4 * 2 + 4 * 5)),
    ("load-distance", TWO_TRIPS, named("load-distance", cost=1) | LOADS | {"van": RELOADING}, "rules", 3 + 10 + 20),
    (
        "load-distance",
        TOUR,
        named("load-distance", cost=1) | {"shipments": [{"id": "box", "from": "a", "to": "c", "load": 2}]},
        "rules",
        2 * (4 + 3),
    ),
    ("longest-route", TWO_ROUTES, longest("distance"), "rules", 2 * 12),
    ("longest-route", TWO_ROUTES, longest("stops"), "rules", 2 * 2),
    ("longest-route", TWO_ROUTES, longest("duration") | {"a": {"service": 10}}, "rules", 2 * 16),
    ("driving", TOUR, {"van": {"driving_cost": 3, "speed": 2}, "a": {"service": 10}}, "time", 3 * 7),
    ("overtime", TOUR, {"van": {"overtime_after": 20, "overtime_cost": 3}, "a": {"service": 10}}, "time", 3 * 4),
    ("overtime", TOUR, {"van": {"overtime_after": 14, "overtime_cost": 3}}, "time", 0),
    (
        "move-cost",
        TWO_ROUTES,
        named("move-cost", cost=7) | {name: {"data": {"replan.planned_on": "van"}} for name in "ab"},
        "rules",
        7,
    ),
]
FIRST = named("deliveries-first")
SECOND_TRIP = {"data": {"replan.trip": 1, "replan.opens_trip": 1}}
# The rule, the routes, keys under which they break it, a change under which they just keep it, and the sentence.
SENTENCES = [
    (
        "max-distance",
        TOUR,
        {"van": {"max_distance": 13.5}},
        {"van": {"max_distance": 14}},
        "drives 14, more than its limit of 13.5",
    ),
    ("max-stops", TOUR, {"van": {"max_stops": 2}}, {"van": {"max_stops": 3}}, "has 3 stops, more than its limit of 2"),
    (
        "max-stops",
        TWO_TRIPS,
        {"van": {"max_stops": 2, **RELOADING}},
        {"van": {"max_stops": 3, **RELOADING}},
        "has 3 stops, more than its limit of 2",
    ),
    (
        "driving",
        TOUR,
        {"van": {"max_driving": 12}, "a": {"service": 10}},
        {"van": {"max_driving": 14}},
        "is at the wheel for 14, more than its limit of 12",
    ),
    (
        "skills",
        TOUR,
        {"b": {"skills": ["cold"]}},
        {"van": {"skills": ["cold"]}},
        'lacks the skill "cold" that "b" needs',
    ),
    (
        "allowed-vehicles",
        TOUR,
        {"b": {"vehicles": ["lorry"]}},
        {"b": {"vehicles": ["van"]}},
        'may not serve "b", which allows only the vehicle "lorry"',
    ),
    (
        "pinned",
        TOUR,
        {"van": {"pinned": ["b", "a"]}},
        {"van": {"pinned": ["a", "b"]}},
        'does not begin with its pinned stops "b", "a"',
    ),
    (
        "pinned",
        TWO_ROUTES,
        {"van": {"pinned": ["b"]}},
        {"van": {"pinned": ["a"]}},
        'serves the stop "b", pinned to another vehicle',
    ),
    (
        "apart",
        TOUR,
        {"route_rules": [APART], **GOODS},
        {"c": GOODS["a"]},
        'carries "food" and "bleach" on one trip, which must stay apart',
    ),
    (
        "apart",
        TWO_TRIPS,
        {"route_rules": [APART], "van": RELOADING, "b": GOODS["a"], **GOODS},
        {"b": {}},
        "which must stay apart",
    ),
    ("deliveries-first", TOUR, FIRST | LOADS | {"a": {"pickup": 1}}, LOADS, "delivers after a pickup"),
    (
        "deliveries-first",
        TWO_TRIPS,
        named("deliveries-first", lone_pickups=False) | LOADS | {"a": {"pickup": 1}, "van": RELOADING},
        FIRST,
        "has a trip of pickups alone",
    ),
    (
        "stock",
        TWO_ROUTES,
        MILK | {"yard": {"stock": {"milk": 4}}},
        {"yard": {"stock": {"milk": 5}}},
        'depot "yard" gives out 5 of "milk", but has 4 in stock',
    ),
    (
        "late-stops",
        TOUR,
        LATE | {"max_late_stops": 1},
        {"max_late_stops": 2},
        "the plan has 2 late stops, but max_late_stops is 1",
    ),
    (
        "kept-routes",
        TOUR,
        named("kept-routes") | {"b": {"data": {"replan.kept_on": "lorry"}}},
        {"b": {"data": {"replan.kept_on": "van"}}},
        'may not serve "b", which stays on "lorry"',
    ),
    (
        "kept-trips",
        TWO_TRIPS,
        named("kept-trips") | {"van": RELOADING, "c": SECOND_TRIP},
        {"b": SECOND_TRIP},
        "changes a trip that has begun or is locked",
    ),
    (
        "kept-reloads",
        TWO_TRIPS,
        named("kept-reloads") | {"van": RELOADING, "a": {"data": {"replan.next_depot": 1}}},
        {"a": {"data": {"replan.next_depot": 0}}},
        "reloads at another depot than the one that it has made for",
    ),
]


def first_of(cases):
    return [case[0] for case in cases]


@pytest.mark.parametrize(("rule", "routes", "keys", "entry", "amount"), PRICES, ids=first_of(PRICES))
def test_price(rule, routes, keys, entry, amount):
    verdict = judged(routes, **keys)
    assert verdict.broken == ()
    assert getattr(verdict.plan.costs, entry) == pytest.approx(amount)
    assert verdict.plan.cost == pytest.approx(verdict.plan.costs.distance + amount)


@pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
@pytest.mark.parametrize(("rule", "routes", "keys", "remedy", "sentence"), SENTENCES, ids=first_of(SENTENCES))
def test_sentence(rule, routes, keys, remedy, sentence):
    assert [fault for fault in judged(routes, **keys).broken if fault.endswith(sentence)]
    assert judged(routes, **keys | remedy).broken == ()


def test_every_rule_of_the_plugin_has_a_case():
    rules = {rule.name for rule, origin in registry_with().origins.items() if origin == "routeloom.plugins.rules"}
    assert rules == {*first_of(PRICES), *first_of(SENTENCES)}
