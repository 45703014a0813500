"""The colony, and its pheromone updates against figures worked by hand."""

from itertools import pairwise

import numpy as np
import pytest

import routeloom
from routeloom.core import Depot, Problem, Stop, Vehicle, load, load_recipe
from routeloom.plugins.aco.trails import BEST, FIRST_ANT, GUIDE, lay, new_trails, new_walks, record
from routeloom.plugins.aco.updates import AntWeight, MaxMin, Standard
from routeloom.testing import context_for, sample_problems

DEPOTS = (Depot("depot", x=0, y=0),)
PROBLEM = sample_problems(40)[0]


@pytest.fixture(scope="module")
def gained():
    """The gains of two ants on a 3 by 4 rectangle: around it, of length 14, and across it, of length 18."""
    stops = (Stop("a", x=3, y=0), Stop("b", x=3, y=4), Stop("c", x=0, y=4))
    context = context_for(Problem(depots=DEPOTS, vehicles=(Vehicle("van"),), stops=stops))
    model, solution = context.model, context.solution()
    names = [stop.id for stop in model.stops]
    walks = new_walks(model, 2)
    for row, route in ((FIRST_ANT, "abc"), (FIRST_ANT + 1, "bac")):
        load(solution, [(0, [names.index(stop) for stop in route])])
        record(walks, row, solution)

    def gains(rule, both_ways=False):
        trails = new_trails(model, 2, 1.0, 2.0)
        trails.levels[:] = 0
        lay(trails, model, walks, *rule.gains(walks, 0), both_ways)
        found = {f"0{names[stop]}": trails.levels[stop, 2] for stop in range(3)}
        found |= {names[s] + names[model.neighbours[s, r]]: trails.levels[s, r] for s in range(3) for r in range(2)}
        return {leg: gain for leg, gain in found.items() if gain}

    gains.walks = walks
    return gains


def test_the_standard_update_lays_one_over_the_cost(gained):
    around, across = dict.fromkeys(["0a", "ab", "bc"], 1 / 14), dict.fromkeys(["0b", "ba", "ac"], 1 / 18)
    assert gained(Standard()) == pytest.approx(around | across)


def test_a_leg_may_strengthen_the_trail_back(gained):
    assert gained(Standard(), both_ways=True)["ab"] == pytest.approx(1 / 14 + 1 / 18)


def test_the_ant_weight_update_follows_its_formula(gained):
    def gain(leg, walk):
        return 1 / (2 * (14 + 18)) * (walk - leg) / (4 * walk)

    expected = {"0a": gain(3, 14), "ab": gain(4, 14), "bc": gain(3, 14)}
    assert gained(AntWeight()) == pytest.approx(expected | {"0b": gain(5, 18), "ba": gain(4, 18), "ac": gain(5, 18)})


def test_in_the_max_min_update_only_the_best_ant_lays(gained):
    rule = MaxMin(evaporation=0.2, recall=3)
    assert gained(rule) == pytest.approx(dict.fromkeys(["0a", "ab", "bc"], 1 / 14))
    assert rule.ceiling(gained.walks) == pytest.approx(1 / (0.2 * 14))
    assert [rule.gains(gained.walks, age)[0].argmax() for age in range(3)] == [FIRST_ANT, FIRST_ANT, BEST]


def launched(context, iterations, algorithm):
    built = load_recipe({"algorithm": algorithm}, context.registry).algorithm
    return context.launch(built, [], context.budget.steps(iterations))


def mean_ant(search):
    return np.mean([offer.score.cost for offer in search.offers(20)])


def test_max_min_trails_stay_within_their_bounds():
    search = launched(context_for(PROBLEM), 80, "aco")
    search.run()
    assert search.trails.levels.min() == pytest.approx(0.5 / 40)
    assert 0.5 < search.trails.levels.max() <= 1


@pytest.mark.parametrize("pheromone", ["standard", "max-min", "ant-weight"])
def test_trails_make_the_ants_better(pheromone):
    searches = [launched(context_for(PROBLEM), 60, {"name": "aco", "pheromone": pheromone, "alpha": a}) for a in (0, 1)]
    for search in searches:
        search.run()
    assert mean_ant(searches[1]) < 0.95 * mean_ant(searches[0])


def test_a_guide_draws_the_ants_towards_itself():
    context = context_for(PROBLEM)
    guide = launched(context, 5000, "lns").run()
    led, alone = (launched(context, 12, {"name": "aco", "pheromone": "ant-weight", "guidance": 2}) for _ in range(2))
    while led.active:
        led.receive(guide)
        led.advance()
    alone.run()
    assert (led.walks.weights[GUIDE], alone.walks.weights[GUIDE]) == (40, 0)

    def legs(found):
        return {frozenset(leg) for _, stops in found.routes() for leg in pairwise(stops.tolist())}

    followed = [np.mean([len(legs(ant) & legs(guide)) for ant in search.offers(20)]) for search in (led, alone)]
    assert followed[0] > 1.5 * followed[1]


def test_it_starts_again_when_it_stalls():
    plan = routeloom.solve(sample_problems()[6], "aco", settings={"algorithm.patience": 3}, iterations=9)
    assert plan.run.notes["restarts"] == 2


def test_the_trails_grow_with_the_stops_and_not_with_their_square():
    assert new_trails(context_for(sample_problems(500)[0]).model, 20, 1.0, 2.0).levels.shape == (500, 21)


def test_an_ant_starts_a_new_route_rather_than_be_very_late():
    stops = tuple(Stop(f"s{n}", x=10, y=n, service=30, soft_window=(0, 20), late_cost=100) for n in range(4))
    problem = Problem(depots=DEPOTS, vehicles=(Vehicle("van", count=4),), stops=stops)
    assert len(routeloom.solve(problem, "aco", iterations=1).routes) == 4
