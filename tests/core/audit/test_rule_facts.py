"""What the audit shows a rule, and what it makes of the answers."""

import math

import pytest
from attrs import frozen

from routeloom.core import (
    Itinerary,
    Penalty,
    PlanRule,
    PluginError,
    Reload,
    RouteRule,
    Rules,
    broken_rules,
    build_plan,
    problem_from_dict,
    registry_with,
)

TWO_TRIPS = Itinerary("van", ("a", "b", "c"), None, 0, (0, 6, 30), (Reload(2, "shed", start=20),))


def rules_with(component, **keys):
    document = {
        "depots": [{"id": "hub", "x": 0, "y": 0}, {"id": "shed", "x": 25, "y": 0}],
        "vehicles": [{"id": "van", "depot": "hub", "reload_depots": ["shed"], "speed": 2, "open_start": True}],
        "stops": [
            {"id": "c", "x": 45, "y": 0, "demand": 7, "soft_window": [0, 1], "late_cost": 1},
            {"id": "a", "x": 5, "y": 0, "demand": 1, "pickup": 4},
            {"id": "b", "x": 15, "y": 0, "demand": 2},
        ],
    }
    return Rules(problem_from_dict(document | keys), registry_with([component]))


def shown(trips):
    seen = []

    @frozen
    class Spy(RouteRule):
        name = "spy"
        per_trip = trips

        def cost(self, route):
            arrays = route.visits, route.depots, route.legs, route.travel_times, route.loads[:, 0], route.load
            seen.append((route.start, route.end, route.distance, route.late_stops, *(a.tolist() for a in arrays)))
            return 1.0

    assert build_plan(rules_with(Spy, route_rules=["spy"]), [TWO_TRIPS]).costs.rules == len(seen)
    return seen


def test_a_rule_sees_a_way_through_a_reload_as_one_leg():
    assert shown(trips=False) == [
        (0, 52.5, 85, 1, [1, 2, 0], [0, 0, 1], [0, 10, 30, 45], [0, 5, 15, 22.5], [3, 6, 7, 0], [7])
    ]


def test_a_rule_of_trips_sees_each_from_its_loading_to_its_arrival():
    assert shown(trips=True) == [
        (0, 11, 20, 0, [1, 2], [0, 0], [0, 10, 10], [0, 5, 5], [3, 6, 4], [6]),
        (20, 52.5, 65, 1, [0], [1], [20, 45], [10, 22.5], [7, 0], [7]),
    ]


def plan_rule(price):
    @frozen
    class Visits(PlanRule):
        name = "visits"
        booked_under = "fixed"

        def contribute(self, route, amounts):
            amounts[0] = route.stops

        def cost(self, totals):
            return price * totals[0]

        def excess(self, totals):
            return totals[0] - 1

    return rules_with(Visits, plan_rules=["visits"])


def test_a_plan_rule_is_booked_to_the_plan_and_has_a_sentence_by_default():
    rules = plan_rule(5)
    plan = build_plan(rules, [TWO_TRIPS])
    assert (plan.costs.fixed, plan.cost - plan.routes[0].cost) == (15, 15)
    assert broken_rules(rules, plan) == ["the plan breaks the rule visits by 2"]


@pytest.mark.parametrize("price", [-1, math.nan])
def test_a_cost_that_is_negative_or_no_number_is_laid_at_its_component(price):
    @frozen
    class Toll(RouteRule):
        name = "toll"

        def cost(self, route):
            return price

    @frozen
    class Fine(Penalty):
        name = "fine"

        def cost(self, delay):
            return price

    cases = {
        "toll": lambda: rules_with(Toll, route_rules=["toll"]),
        "fine": lambda: rules_with(Fine, late_penalty="fine"),
        "visits": lambda: plan_rule(price),
    }
    for name, rules in cases.items():
        with pytest.raises(PluginError, match=f'"{name}" of the plugin .* not negative'):
            build_plan(rules(), [TWO_TRIPS])
