"""Plans are priced, and their faults found, as the reference evaluator does."""

import random

import numpy as np
import pytest
import reference
from attrs import frozen
from generators import random_problem

from routeloom.core import (
    Floats,
    Itinerary,
    Metric,
    Package,
    Penalty,
    PluginError,
    RouteRule,
    Rules,
    broken_rules,
    build_plan,
    memory,
    plan_to_dict,
    problem_from_dict,
    registry_with,
    route_faults,
)


def rules_of(document, *plugins):
    return Rules(problem_from_dict(document), registry_with(plugins))


def line(stops, vehicle=None, **keys):
    """Stops along a line from a depot at 0."""
    return {
        "depots": [{"id": "depot", "x": 0, "y": 0}],
        "vehicles": [{"id": "van", **(vehicle or {})}],
        "stops": [{"y": 0, **stop} for stop in stops],
        **keys,
    }


def random_itineraries(document, rng):
    """Short routes, validly timed where that can be, and now and then shifted."""
    for period in dict.fromkeys(stop.get("period") for stop in document["stops"]):
        pool = [stop for stop in document["stops"] if stop.get("period") == period and rng.random() < 0.7]
        rng.shuffle(pool)
        while pool:
            size, vehicle = rng.randint(1, 3), rng.choice(document["vehicles"])
            stops, pool = pool[:size], pool[size:]
            timings = [route for route, _ in reference.valid_timings(document, vehicle, stops)]
            if timings:
                route = rng.choice(timings)
                times = [route["start"], *(visit["start"] for visit in route["visits"])]
            elif rng.random() < 0.2:
                times = [60.0 * index for index in range(len(stops) + 1)]
            else:
                continue
            shift, first = rng.choice((0, 0, 0, 0, 5e-7, 3e-6, -3e-6, 25, -25)), rng.randrange(len(times))
            times[first:] = [time + shift for time in times[first:]]
            yield Itinerary(vehicle["id"], tuple(stop["id"] for stop in stops), period, times[0], tuple(times[1:]))


def test_agrees_with_the_reference_on_random_plans():
    verdicts = []
    for seed in range(600):
        document = random_problem(seed)
        rules = rules_of(document)
        plan = build_plan(rules, random_itineraries(document, random.Random(seed)), explain=False)
        broken = broken_rules(rules, plan)
        if any("no road" in fault for fault in broken):
            assert any(route.distance == np.inf for route in plan.routes), seed
            continue
        judged = reference.evaluate(document, plan_to_dict(plan))
        assert bool(broken) == bool(judged.faults), (seed, broken, judged.faults)
        assert not any("stated" in fault for fault in judged.faults), (seed, judged.faults)
        assert plan.cost == pytest.approx(judged.cost), seed
        verdicts.append(bool(broken))
    assert 150 < sum(verdicts) < len(verdicts) - 150


@pytest.mark.parametrize(("delay", "cost"), [(0, 0), (9e-7, 0), (2e-6, 7), (50, 7)])
def test_a_delay_within_the_tolerance_is_free(delay, cost):
    document = line([{"id": "a", "x": 5, "soft_window": [None, 5], "late_cost": 7}], late_penalty="step")
    assert build_plan(rules_of(document), [Itinerary("van", ("a",), None, 0, (5 + delay,))]).costs.late == cost


def test_the_packing_list_is_in_loading_order():
    stops = [{"id": "a", "x": 1, "orders": {"milk": 2, "soap": 1}}, {"id": "b", "x": 2, "orders": {"milk": 5}}]
    rules = rules_of(line(stops, products=[{"id": "milk", "size": 1.5}, {"id": "soap", "size": 4}]))
    (route,) = build_plan(rules, [Itinerary("van", ("a", "b"), None, 0, (1, 2))]).routes
    assert route.packing == (Package("b", "milk", 5), Package("a", "milk", 2), Package("a", "soap", 1))
    assert route.load == (14.5,)


def test_a_missing_road_is_named_and_costs_infinity():
    document = line([{"id": "a", "x": 1}], matrices={"default": {"duration": [[0, 1], [None, 0]]}})
    rules, itinerary = rules_of(document), Itinerary("van", ("a",), None, 0, (1,))
    assert route_faults(rules, itinerary) == ['has no road from "a" to "depot"']
    assert build_plan(rules, [itinerary]).cost == np.inf


def test_a_time_that_is_not_a_number_is_a_fault():
    rules = rules_of(line([{"id": "a", "x": 1}]))
    assert route_faults(rules, Itinerary("van", ("a",), None, 0, (np.nan,))) == [
        "has a time that is not a finite number"
    ]


@frozen
class Seats(RouteRule):
    name = "seats"
    seats: Floats = memory(lambda _, model: np.array([vehicle.data["seats"] for vehicle in model.problem.vehicles]))

    def cost(self, route):
        return 100 / route.distance

    def excess(self, route):
        return max(0, route.stops - self.seats[route.vehicle])


def test_a_route_rule_reads_data_through_its_memory():
    document = line([{"id": "a", "x": 1}, {"id": "b", "x": 2}], {"data": {"seats": 1}}, route_rules=["seats"])
    rules, itinerary = rules_of(document, Seats), Itinerary("van", ("a", "b"), None, 0, (1, 2))
    assert route_faults(rules, itinerary) == ["breaks the rule seats by 1"]
    assert build_plan(rules, [itinerary]).costs.rules == 25


def test_a_failing_route_rule_is_named():
    rules = rules_of(line([{"id": "a", "x": 0}], {"data": {"seats": 1}}, route_rules=["seats"]), Seats)
    with pytest.raises(PluginError, match=r'route_rule "seats" .* failed: ZeroDivisionError'):
        build_plan(rules, [Itinerary("van", ("a",), None, 0, (0,))])


@frozen
class Silent(Penalty):
    name = "silent"

    def cost(self, delay):
        return None


@frozen
class Lost(Metric):
    name = "lost"

    def distance(self, from_x, from_y, to_x, to_y):
        raise KeyError(to_x)


@pytest.mark.parametrize(("key", "name"), [("early_penalty", "silent"), ("late_penalty", "silent"), ("metric", "lost")])
def test_a_failing_penalty_or_metric_is_named(key, name):
    stops = [
        {"id": "a", "x": 1, "soft_window": [5, None], "early_cost": 1},
        {"id": "b", "x": 2, "soft_window": [None, 1], "late_cost": 1},
    ]
    rules = rules_of(line(stops, **{key: name}), Silent, Lost)
    with pytest.raises(PluginError, match=f'"{name}" .* failed'):
        build_plan(rules, [Itinerary("van", ("a", "b"), None, 0, (1, 2))])
