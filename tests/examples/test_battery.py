"""The example's electric van: a rule in one file, which the search, `check` and the reasons all honour."""

import math
import random
from itertools import pairwise, permutations
from pathlib import Path

import pytest
from attrs import evolve

import routeloom
from routeloom.core import Depot, InputError, Itinerary, Problem, Stop, Vehicle
from routeloom.testing import check_component, components_of, sample_problems

EXAMPLE = Path(__file__).parents[2] / "examples/plugin"
PLUGINS = [EXAMPLE / "routeloom_example"]
[BATTERY] = [component for component in components_of(*PLUGINS) if component.name == "battery"]


@pytest.fixture(scope="module")
def electric():
    return routeloom.read(EXAMPLE / "electric.json")


def solved(problem, recipe="default"):
    return routeloom.solve(problem, recipe, iterations=3000, threads=1, plugins=PLUGINS)


def shortest_tour(problem, reach):
    """By brute force: the shortest single route that serves every customer and never runs flat."""
    depot, best = problem.depots[0], math.inf
    customers = {stop.id for stop in problem.stops if not stop.data}
    for size in range(len(customers), len(problem.stops) + 1):
        for order in (each for each in permutations(problem.stops, size) if customers <= {stop.id for stop in each}):
            length = driven = 0.0
            for origin, destination in pairwise((depot, *order, depot)):
                leg = math.dist((origin.x, origin.y), (destination.x, destination.y))
                length, driven = length + leg, leg + (0.0 if origin.data else driven)
                length = length if driven <= reach else math.inf
            best = min(best, length)
    return best


def test_the_optimum_calls_at_the_two_chargers_that_it_needs(electric):
    plan = solved(electric)
    assert plan.cost == pytest.approx(shortest_tour(electric, 100))
    assert plan.cost > shortest_tour(electric, math.inf)
    assert (plan.status, [item.stop for item in plan.unserved]) == ("complete", ["west charger"])


@pytest.mark.parametrize("seed", range(6))
def test_random_optima_that_need_chargers_are_found(seed):
    rng = random.Random(seed)
    while True:
        places = [{"x": rng.uniform(-50, 50), "y": rng.uniform(-50, 50)} for _ in range(7)]
        stops = [Stop(f"s{n}", **place) for n, place in enumerate(places[:4])]
        stops += [Stop(f"c{n}", **place, skip_cost=0, data={"charger": True}) for n, place in enumerate(places[4:])]
        fleet = [Vehicle("van", data={"range": 120})]
        problem = Problem(depots=[Depot("yard", x=0, y=0)], vehicles=fleet, stops=stops, route_rules=["battery"])
        if shortest_tour(problem, math.inf) + 1 < (best := shortest_tour(problem, 120)) < math.inf:
            break
    plan = solved(problem)
    assert (plan.status, plan.cost) == ("complete", pytest.approx(best))


def test_check_says_how_far_a_route_drives_on_one_charge(electric):
    flat = Itinerary("van", ("mill", "farm", "quarry", "school"))
    [fault] = routeloom.check(electric, [flat], PLUGINS).broken
    assert fault.endswith("drives 280 on one charge, but its range is 100")


def test_the_reason_for_a_stop_beyond_the_range_is_in_the_rules_words(electric):
    plan = solved(evolve(electric, stops=(*electric.stops, Stop("island", x=300, y=0))))
    reasons = {item.stop: item.reason for item in plan.unserved}
    assert reasons.keys() == {"island", "west charger"}
    assert "on one charge, but its range is 100" in reasons["island"]


def test_a_bad_cell_is_refused_by_its_place(electric):
    with pytest.raises(InputError, match=r'vehicles.*"van".*range: expected a number, got "far"'):
        solved(evolve(electric, vehicles=(Vehicle("van", data={"range": "far"}),)))


def test_it_passes_the_checks_beside_other_features():
    def electrified(problem):
        chargers = {"skip_cost": 0, "data": {"charger": "yes"}}
        stops = [evolve(stop, **chargers) if n % 6 == 4 else stop for n, stop in enumerate(problem.stops)]
        return evolve(problem, stops=stops, vehicles=[evolve(each, data={"range": 130}) for each in problem.vehicles])

    check_component(BATTERY, problems=[electrified(sample_problems()[n]) for n in (1, 3, 7)], plugins=PLUGINS)
