"""How the default search spends its threads and its budget."""

import math

import numpy as np
import pytest
from sketches import holding, sketch

import routeloom
from routeloom import core
from routeloom.plugins.lns.elite import Elite
from routeloom.plugins.lns.recombination import RouteExchange
from routeloom.testing import context_for, sample_problems


def run(problem, iterations, threads):
    context = context_for(problem)
    algorithm = context.registry.build(core.Algorithm, "lns")
    search = context.launch(algorithm, [], core.Budget(None, iterations), threads)
    first = search.best()
    return search, first, search.run()


@pytest.mark.parametrize("threads", [1, 2])
def test_an_ample_budget_goes_to_many_anneals(threads):
    search, first, best = run(sample_problems(20)[0], 60_000, threads)
    assert search.strategy.elite.members
    assert search.context.budget.done == 60_000
    assert best.score.complete
    assert best.score < first.score
    assert [offer.score for offer in search.offers(5)] == sorted(offer.score for offer in search.offers(5))


def test_threads_take_regions_of_a_large_problem_and_a_seed_still_fixes_the_result():
    problem = sample_problems(400)[0]
    (search, first, best), (_, _, again) = (run(problem, 30_000, 3) for _ in range(2))
    assert len(search.strategy.divided) == 3
    assert sorted(best.stops) == list(range(400))
    assert best.score.complete
    assert best.score < first.score
    assert best.stops.tolist() == again.stops.tolist()


def test_it_finds_the_tour_around_a_circle():
    angles = np.random.default_rng(1).permutation(np.arange(1, 60)) * 2 * math.pi / 60
    stops = [{"id": f"s{n}", "x": 100 * math.cos(a), "y": 100 * math.sin(a)} for n, a in enumerate(angles)]
    document = {"depots": [{"id": "depot", "x": 100, "y": 0}], "vehicles": [{"id": "van"}], "stops": stops}
    plan = routeloom.solve(core.problem_from_dict(document), iterations=5000, threads=1)
    assert plan.cost == pytest.approx(60 * 200 * math.sin(math.pi / 60))


@pytest.mark.parametrize(("vans", "unserved"), [(8, 0), (7, 2)])
def test_it_packs_a_fleet_with_no_room_to_spare(vans, unserved):
    """Loads of 5, 3 and 2 fill a van. With one van too few, two loads of 5 are the least that can be left."""
    places = np.random.default_rng(2).uniform(-50, 50, (24, 2)).tolist()
    stops = [{"id": f"s{n}", "x": x, "y": y, "demand": (5, 3, 2)[n % 3]} for n, (x, y) in enumerate(places)]
    fleet = [{"id": "van", "count": vans, "capacity": 10}]
    problem = core.problem_from_dict({"depots": [{"id": "depot", "x": 0, "y": 0}], "vehicles": fleet, "stops": stops})
    assert len(routeloom.solve(problem, iterations=30_000, threads=1).unserved) == unserved


@pytest.fixture
def line():
    return sketch({name: (x, x % 2) for x, name in enumerate("abcdef", 1)}, [{"id": "van", "count": 3}])


def test_the_elite_keeps_the_best_few_and_no_twins(line):
    elite = Elite(line.model, 2, line.random)
    plans = (("a b", "c d", "e f"), ("a c e f d b",), ("a c e f d b",), ("a b c", "d e f"))
    taken = [core.snapshot(holding(line, *routes)) for routes in plans]
    for snapshot in taken:
        elite.admit(snapshot)
    assert elite.members == [taken[1], taken[3]]


def test_a_child_repeats_no_stop_and_keeps_to_the_fleet(line):
    elite = Elite(line.model, 3, line.random)
    for routes in (("a b", "c d", "e f"), ("a c e", "f d b"), ("a d", "b e", "c f")):
        elite.admit(core.snapshot(holding(line, *routes)))
    children = [RouteExchange().recombine(line.model, *elite.parents(), line.random) for _ in range(50)]
    for child in children:
        stops = np.concatenate([stops for _, stops in child]).tolist()
        assert len(stops) == len(set(stops))
        assert len(child) <= 3
    assert len({str(child) for child in children}) > 5
