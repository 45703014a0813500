"""`check` and `prepare`."""

import pytest
from attrs import evolve

from routeloom.core import (
    InputError,
    Itinerary,
    PluginError,
    RouteloomWarning,
    Unserved,
    check,
    hookimpl,
    prepare,
    problem_from_dict,
    registry_with,
)

A, B = {"id": "a", "x": 3, "y": 4, "demand": 2}, {"id": "b", "x": 3, "y": 0, "demand": 3}
TOUR = Itinerary("van", ("a", "b"), None, 0, (5, 9))


def problem(a=None, van=None, depot=None, **keys):
    parts = {
        "depots": [{"id": "depot", "x": 0, "y": 0, **(depot or {})}],
        "vehicles": [{"id": "van", **(van or {})}],
        "stops": [A | (a or {}), B],
    }
    return problem_from_dict(parts | keys)


def test_a_valid_plan_passes():
    verdict = check(problem(), [TOUR])
    assert (verdict.cost, verdict.broken, verdict.missing) == (12, (), 0)
    assert check(problem(), verdict.plan) == verdict


def test_itineraries_without_times_get_the_cheapest():
    verdict = check(problem({"soft_window": [20, 30], "early_cost": 1}), [Itinerary("van", ("a", "b"))])
    assert (verdict.cost, verdict.broken) == (12, ())
    assert 20 <= verdict.plan.routes[0].visits[0].start <= 30


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"a": {"window": [0, 4]}}, 'serves "a" at 5, after its window closes at 4'),
        ({"a": {"window": [0, 4.99999]}}, 'serves "a" at 5, after its window closes at 4.99999'),
        ({"a": {"window": [6, 9]}}, 'serves "a" at 5, before its window opens at 6'),
        ({"a": {"service": 1}}, 'serves "b" at 9, before it arrives at 10'),
        ({"a": {"skills": ["cold"]}}, 'lacks the skill "cold" that "a" needs'),
        ({"van": {"capacity": 4}}, "is overloaded: it needs 5 of capacity and holds 4"),
        ({"van": {"max_distance": 11}}, "drives 12, more than its limit of 11"),
        ({"van": {"max_duration": 11}}, "takes 12, more than its limit of 11"),
        ({"van": {"shift": [1, 50]}}, "starts at 0, before its earliest start at 1"),
        ({"van": {"shift": [0, 11]}}, "ends at 12, after its shift ends at 11"),
        ({"depot": {"window": [0, 11]}}, "returns at 12, after the depot closes at 11"),
    ],
)
def test_each_broken_rule_is_told_with_its_numbers(changes, fault):
    assert check(problem(**changes), [TOUR]).broken == (f"route 1 (van) {fault}",)


def test_shared_limits():
    tight = problem(
        {"orders": {"milk": 3}, "soft_window": [0, 1]},
        depot={"stock": {"milk": 2}},
        products=[{"id": "milk", "size": 1}],
        max_late_stops=0,
    )
    assert check(tight, [Itinerary("van", ("a",), None, 0, (5,)), Itinerary("van", ("b",), None, 0, (3,))]).broken == (
        'vehicle "van" drives 2 routes, but its count is 1',
        'depot "depot" gives out 3 of "milk", but has 2 in stock',
        "the plan has 1 late stop, but max_late_stops is 0",
    )


def test_unknown_and_repeated_names():
    routes = [TOUR, Itinerary("bike", ("a",), None, 0, (5,)), Itinerary("van", ("z",), None, 0, (1,))]
    assert check(problem(), routes).broken == (
        'route 2 (bike) uses the unknown vehicle "bike"',
        'route 3 (van) visits the unknown stop "z"',
        'stop "a" is visited 2 times',
    )


def test_a_stop_may_be_left_out_only_by_listing_it():
    verdict = check(problem(), [Itinerary("van", ("b",), None, 0, (3,))])
    assert (verdict.broken, verdict.missing) == (('stop "a" is on no route',), 1)
    assert check(problem(), verdict.plan).broken == ()
    silent = evolve(verdict.plan, unserved=())
    assert check(problem(), silent).broken == ('stop "a" is on no route, and is not listed as unserved',)
    both = evolve(check(problem(), [TOUR]).plan, unserved=(Unserved(stop="a", reason=""),))
    assert check(problem(), both).broken == ('stop "a" is visited, yet listed as unserved',)


def test_itineraries_may_leave_out_optional_stops():
    verdict = check(problem({"skip_cost": 1.5}), [Itinerary("van", ("b",), None, 0, (3,))])
    assert (verdict.cost, verdict.broken, verdict.missing) == (7.5, (), 0)


def test_wrong_statements():
    plan = check(problem(), [TOUR]).plan
    (route,) = plan.routes
    visits = (evolve(route.visits[0], arrival=4), route.visits[1])
    wrong = evolve(route, visits=visits, end=13, distance=10, cost=10, load=(4,))
    stated = evolve(plan, routes=(wrong,), cost=10, costs=evolve(plan.costs, late=1), status="partial")
    assert check(problem(), stated).broken == (
        'route 1 (van) states its arrival at "a" as 4, but it is 5',
        "route 1 (van) states its end as 13, but it is 12",
        "route 1 (van) states its distance as 10, but it is 12",
        "route 1 (van) states its cost as 10, but it is 12",
        "route 1 (van) states its load as 4, but it is 5",
        "the plan states its cost as 10, but it is 12",
        "the plan states its late cost as 1, but it is 0",
        "the plan's status is partial, with 0 required stops unserved",
    )


class Renamer:
    def __init__(self, suffix):
        self.suffix = suffix

    @hookimpl
    def routeloom_prepare_problem(self, problem):
        return evolve(problem, name=problem.name + self.suffix)


def test_each_plugin_prepares_the_result_of_the_last():
    assert prepare(problem(name="p"), registry_with([Renamer("1"), Renamer("2")])).name == "p21"


def test_a_plugin_that_fails_to_prepare_is_named():
    with pytest.raises(PluginError, match=r"Renamer.*TypeError"):
        prepare(problem(name="p"), registry_with([Renamer(None)]))


def test_all_unknown_components_are_reported_at_once():
    with pytest.raises(InputError) as caught:
        prepare(problem(metric="manhatan", late_penalty="stp"), registry_with())
    assert caught.value.faults == (
        'metric: there is no metric "manhatan". Did you mean "manhattan"?',
        'late_penalty: there is no penalty "stp". Did you mean "step"?',
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"metric": "haversine"}, "haversine needs lat and lon"),
        ({"route_rules": [{"name": "tariff", "breaks": [], "prices": [1], "vehicles": ["vn"]}]}, 'mean "van"'),
    ],
)
def test_components_must_suit_the_problem(keys, message):
    with pytest.raises(InputError, match=message):
        prepare(problem(**keys), registry_with())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"a": {"soft_window": [5, 9]}}, 'at stop "a": it needs an early_cost or a late_cost'),
        ({"a": {"soft_window": [None, 9], "early_cost": 1}}, "it needs a late_cost"),
        ({"a": {"soft_window": [5, 9], "window": [5, 9], "late_cost": 1}}, "no narrower than the hard window"),
        ({"van": {"soft_end": 9}}, 'soft_end has no effect for vehicle "van"'),
    ],
)
def test_soft_limits_without_effect_are_warned_of(changes, message):
    with pytest.warns(RouteloomWarning, match=message):
        prepare(problem(**changes), registry_with())


@pytest.mark.filterwarnings("error")
def test_a_cap_on_late_stops_gives_a_soft_window_effect():
    capped = problem({"soft_window": [None, 9]}, max_late_stops=1)
    assert prepare(capped, registry_with()) is capped
