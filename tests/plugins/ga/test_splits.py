"""Cutting a row of stops into routes, against every possible cut."""

from itertools import pairwise, product
from math import inf

import numpy as np
import pytest
from attrs import evolve

from routeloom.core import Depot, Problem, Stop, Vehicle, commit, is_feasible, price_route, route_fits, true_cost
from routeloom.plugins.ga import Permutation
from routeloom.plugins.ga.splits import GreedySplit, ShortestPathSplit
from routeloom.testing import check_solution, context_for, sample_problems


def decoded(context, split, order):
    solution = context.solution()
    context.bind(Permutation(split=split)).decode(solution, np.array(order))
    commit(solution)
    check_solution(solution)
    return solution


def cheapest_cut(context, order):
    solution, vehicles = context.solution(), range(context.model.vehicle_count)

    def cost(stops):
        return min((price_route(solution, v, stops) for v in vehicles if route_fits(solution, v, stops)), default=inf)

    cuts = ([0, *np.flatnonzero(mask) + 1, len(order)] for mask in product((0, 1), repeat=len(order) - 1))
    return min(sum(cost(order[start:end]) for start, end in pairwise(cut)) for cut in cuts)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("sample", range(3))
def test_the_shortest_path_is_the_cheapest_cut_for_an_unlimited_fleet(sample, seed):
    problem = sample_problems(7, seed)[sample]
    context = context_for(evolve(problem, vehicles=tuple(evolve(v, count="unlimited") for v in problem.vehicles)))
    order = context.random.permutation(context.model.stop_count)
    assert true_cost(decoded(context, ShortestPathSplit(), order)) == pytest.approx(cheapest_cut(context, order))


def test_greedy_filling_takes_a_stop_that_the_shortest_path_leaves_for_the_next_route():
    stops = tuple(Stop(name, x=x, y=0, demand=1) for name, x in (("near", -1), ("far", 10), ("farther", 11)))
    fleet = (Vehicle("van", count=3, capacity=(2,)),)
    context = context_for(Problem(depots=(Depot("depot", x=0, y=0),), vehicles=fleet, stops=stops))
    order = np.argsort(context.model.positions)
    assert true_cost(decoded(context, GreedySplit(), order)) == 22 + 22
    assert true_cost(decoded(context, ShortestPathSplit(), order)) == 2 + 22


def test_the_rest_is_cut_anew_when_a_kind_of_vehicle_runs_out():
    stops = tuple(Stop(f"s{n}", x=10, y=n, demand=1) for n in range(8))
    fleet = (Vehicle("lorry", capacity=(4,)), Vehicle("van", count=3, capacity=(2,), fixed_cost=5))
    context = context_for(Problem(depots=(Depot("depot", x=0, y=0),), vehicles=fleet, stops=stops))
    solution = decoded(context, ShortestPathSplit(), np.argsort(context.model.positions))
    assert (solution.pool_size, solution.spare.tolist()) == (0, [0, 1])


@pytest.mark.parametrize("split", [GreedySplit(), ShortestPathSplit()], ids=lambda split: split.name)
@pytest.mark.parametrize("problem", sample_problems(30), ids=lambda problem: problem.name)
def test_a_split_breaks_no_limit(split, problem):
    context = context_for(problem)
    solution = decoded(context, split, context.random.permutation(context.model.stop_count))
    assert is_feasible(solution)
    assert solution.route_count > 0


def test_routes_too_long_to_price_at_every_cut_are_filled_greedily():
    stops = tuple(Stop(f"s{n}", x=n % 40, y=n // 40, demand=1) for n in range(1200))
    fleet = (Vehicle("van", count="unlimited", capacity=(500,)),)
    context = context_for(Problem(depots=(Depot("depot", x=0, y=0),), vehicles=fleet, stops=stops))
    solution = decoded(context, ShortestPathSplit(), np.arange(1200))
    assert solution.routes.column("stop_count")[solution.route_ids[: solution.route_count]].tolist() == [500, 500, 200]
