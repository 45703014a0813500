"""The `-paper` recipes: each of our additions can be switched off, and then is not there."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from sketches import holding, number, part, sketch, written

import routeloom
from routeloom.core import (
    Algorithm,
    Construction,
    InputError,
    Move,
    is_feasible,
    load_recipe,
    rollback,
    set_penalty_weights,
    snapshot,
)
from routeloom.plugins.construct import Grouping, Ordering
from routeloom.plugins.sa import Proposal
from routeloom.plugins.tabu.iterations import iterate
from routeloom.testing import context_for, sample_problems
from routeloom.testing.solutions import routes_of

PROBLEM = sample_problems(30)[0]
SMALL = {"id": "small", "count": "unlimited", "capacity": 2, "fixed_cost": 10}
LARGE = {"id": "large", "count": "unlimited", "capacity": 4, "fixed_cost": 11}
UNIT = {"demand": 1}


def launched(context, recipe, iterations, starts=(), **settings):
    settings = {f"algorithm.{key}": value for key, value in settings.items()}
    algorithm = load_recipe(recipe, context.registry, settings).algorithm
    return context.launch(algorithm, starts, context.budget.steps(iterations))


def one_iteration(search):
    while not search.advance(1):
        pass


def legs(found):
    return {frozenset(leg) for _, stops in found.routes() for leg in pairwise(stops.tolist())}


def tight_fleet():
    """Three vans, which the stops fill exactly."""
    stops = {f"s{n}": (n * 37 % 101, n * 61 % 89, {"demand": 1 + n % 4}) for n in range(12)}
    return sketch(stops, [{"id": "van", "count": 3, "capacity": 10}])


@pytest.mark.parametrize("leftovers", ["cheapest", "last-vehicle"])
def test_firouzis_last_vehicle_takes_what_is_left(leftovers):
    context = sketch({name: (n, 1, UNIT) for n, name in enumerate("abcdefg")}, [SMALL | {"count": 2}])
    solution = holding(context)
    part(context, Construction, "random", leftovers=leftovers).build(solution)
    lengths = sorted(len(stops) for _, stops in routes_of(solution))
    assert lengths == ([2, 2] if leftovers == "cheapest" else [2, 5])


@pytest.mark.parametrize("repair", [False, True])
def test_only_repair_adds_a_feasible_member_to_an_infeasible_population(repair):
    context = sketch({name: (n, 1, UNIT) for n, name in enumerate("abcdefg")}, [SMALL | {"count": 2}])
    search = launched(context, "ga-fleet-paper", 1, repair=repair, population=10, fine=2)
    sizes, choose = [], search._select_survivors
    search._select_survivors = lambda: (sizes.append(len(search.population)), choose())
    search.run()
    assert sizes[-1] == 10 + 10 + 1 + repair
    assert search.individuals.penalty_factor == 2


def test_a_random_completion_is_far_from_the_cheapest():
    context = sketch({f"s{n}": (n * 37 % 101, n * 61 % 89) for n in range(30)})

    def completed(completion):
        search = launched(context, "ga-edge-paper", 1, population=2, completion=completion)
        search.individuals.penalty_factor = 1e6
        search.immigrants[:] = [snapshot(context.solution())]
        for _ in search._admit_immigrants(1):
            pass
        return search.offers(1)[0].score

    at_random, cheapest = completed("random"), completed("cheapest")
    assert at_random.missing == cheapest.missing == 0
    assert at_random.cost > 1.5 * cheapest.cost


def test_a_papers_population_ends_after_its_generations():
    plan = routeloom.solve(PROBLEM, "ga-edge-paper", settings={"algorithm.generations": 7}, iterations=50, threads=1)
    assert (plan.run.iterations, plan.run.notes["restarts"]) == (7, 0)


def test_ga_aco_follows_steps_4_to_8():
    search = launched(
        context_for(PROBLEM), "ga-aco-paper", 100, **{"members.0.population": 40, "members.1.guidance": 50}
    )
    ga, colony = search.members
    for generation in (1, 2, 3):
        one_iteration(search)
        assert (ga.context.budget.done, colony.context.budget.done) == (generation, generation - 1)
        assert colony.guide.score == ga.offers(1)[0].score
        guide, before = colony.guide, colony.trails.levels.copy()
        one_iteration(search)
        # The guide's pheromone was laid before these ants walked, and nothing has been laid since.
        neighbours = search.context.model.neighbours
        on_guide = np.array([[{stop, other} in legs(guide) for other in row] for stop, row in enumerate(neighbours)])
        gains = (colony.trails.levels - 0.5 * before)[:, : neighbours.shape[1]]
        assert gains[on_guide].min() > gains[~on_guide].max()
        ants, kept = [ant.score.cost for ant in colony.offers(4)], ga.population.costs[:36].tolist()
        for _ in ga._admit_immigrants(4):
            pass
        assert ga.population.costs == pytest.approx(sorted(ants + kept))


@pytest.mark.parametrize(("share", "replaced"), [(0.1, 3), (0.2, 6)])
def test_immigrants_are_a_share_of_the_population(share, replaced):
    context = context_for(PROBLEM)
    gift = launched(context, "default", 500).run()
    still = {"population": 30, "immigrants": share, "crossover_rate": 0, "mutation.rate": 0, "children": 0.01}
    search = launched(context, "ga-fleet-paper", 3, newcomers=0, **still)
    one_iteration(search)
    for _ in range(20):
        search.receive(gift)
    one_iteration(search)
    # The one child may be a copy of the gift too.
    assert np.isclose(search.population.costs, gift.score.cost).sum() in (replaced, replaced + 1)


def test_ga_aco_ends_with_its_last_generation():
    plan = routeloom.solve(PROBLEM, "ga-aco-paper", settings={"algorithm.members.0.generations": 3}, iterations=100)
    assert plan.run.iterations == 6


def test_members_in_turn_need_turns():
    with pytest.raises(InputError, match="in_turn: give turns"):
        tight_fleet().registry.build(Algorithm, {"name": "exchange", "members": ["ga", "aco"], "in_turn": True})


def test_without_insertion_more_ants_miss_stops():
    def missed(insert_leftovers):
        stops = {f"s{n}": (n * 37 % 101, n * 61 % 89, {"window": [0, 150 + 40 * n]}) for n in range(12)}
        search = launched(sketch(stops, [{"id": "van"}]), "aco", 1, insert_leftovers=insert_leftovers)
        search.run()
        return sum(ant.score.missing for ant in search.offers(20))

    assert missed(False) > 1.5 * missed(True)


@pytest.mark.parametrize(("end_routes_early", "routes"), [(True, 4), (False, 1)])
def test_the_papers_ant_goes_on_while_a_stop_fits(end_routes_early, routes):
    late = {"service": 30, "soft_window": [0, 20], "late_cost": 100}
    context = sketch({f"s{n}": (10, n, late) for n in range(4)})
    assert len(launched(context, "aco", 1, end_routes_early=end_routes_early).run().vehicles) == routes


@pytest.mark.parametrize("recipe", ["tabu", "tabu-paper"])
def test_sadounis_moves_only_trade_stops_between_given_routes(recipe):
    stops = {f"s{n}": (n * 37 % 101 - 50, n * 61 % 89 - 44, UNIT) for n in range(14)}
    search = launched(sketch(stops, [SMALL, LARGE]), recipe, 10**6, beginnings=1)
    one_iteration(search)
    solution, additions = search.solution, Counter()
    homes, vehicles = solution.nodes.column("route")[:14], solution.routes.column("vehicle")
    for _ in range(200):
        routes, before, used, fleet = routes_of(solution), homes.copy(), np.unique(homes), vehicles.copy()
        iterate(search.state, solution, 1)
        additions["reordered"] += (homes == before).all() and routes_of(solution) != routes
        additions["opened"] += not set(homes) <= set(used)
        additions["changed vehicle"] += (vehicles[used] != fleet[used]).any()
        assert is_feasible(solution)
    assert len(+additions) == (3 if recipe == "tabu" else 0)


@pytest.mark.parametrize(
    ("name", "switch", "routes", "stop", "after"),
    [
        ("affect", {"choose_vehicles": False}, ["small: a b", "small: c"], "c", ["large: a b c"]),
        ("affect", {"within_routes": False}, ["large: a c b"], "c", ["large: a b c"]),
        ("permute", {"within_routes": False}, ["large: a c d b"], "c", ["large: a b d c"]),
        ("delete", {"longest": 0}, ["large: a b", "small: c"], "c", ["large: a b c"]),
    ],
)
def test_a_move_without_our_addition_leaves_the_routes(name, switch, routes, stop, after):
    context = sketch({"a": (10, 0, UNIT), "b": (20, 5, UNIT), "c": (10, 10, UNIT), "d": (20, 10, UNIT)}, [SMALL, LARGE])
    ours, papers = holding(context, *routes), holding(context, *routes)
    assert part(context, Move, name).improve(ours, number(context, stop))
    assert not part(context, Move, name, **switch).improve(papers, number(context, stop))
    assert (written(ours, either_way=True), written(papers)) == (after, routes)


@pytest.mark.parametrize(("always", "order"), [(False, "ab"), (True, "ba")])
def test_the_papers_latest_start_order_stands_though_it_breaks_a_limit(always, order):
    context = sketch({"a": (10, 0, {"window": [0, 25]}), "b": (50, 0, {"window": [0, 60]})})
    stops = np.array([number(context, name) for name in "ab"])
    part(context, Ordering, "latest-start", always=always).order(context.solution(), 0, stops)
    assert "".join(context.model.stops[stop].id for stop in stops) == order


@pytest.mark.parametrize(("heed_stock", "groups"), [(True, [0, 1]), (False, [0, 0])])
def test_the_papers_grouping_looks_at_distance_alone(heed_stock, groups):
    depots = [{"id": name, "x": x, "y": 0, "stock": {"milk": 1}} for name, x in (("near", 0), ("far", 50))]
    fleet, order = [{"id": depot["id"], "depot": depot["id"]} for depot in depots], {"orders": {"milk": 1}}
    context = sketch({"a": (1, 0, order), "b": (9, 0, order)}, fleet, depots, products=[{"id": "milk", "size": 1}])
    found = np.full(2, -1)
    part(context, Grouping, "nearest-depot", heed_stock=heed_stock).group(context.solution(), np.arange(2), found)
    assert [found[number(context, name)] for name in "ab"] == groups


@pytest.mark.parametrize(("passes", "insert_leftovers", "served"), [(1, False, 4), (2, False, 6), (1, True, 6)])
def test_the_papers_three_phases_run_once(passes, insert_leftovers, served):
    stops = {f"s{n}": (50, n, UNIT) for n in range(8)}
    context = sketch(stops, [LARGE | {"count": 1}, SMALL | {"count": 1}])
    solution = context.solution()
    set_penalty_weights(solution, np.inf)
    part(context, Construction, "three-phase", passes=passes, insert_leftovers=insert_leftovers).build(solution)
    assert 8 - solution.pool_size == served


def test_the_papers_insertions_open_no_route_and_drop_no_stop():
    context = sketch({name: (10 * n, 5) for n, name in enumerate("abc")})
    solution, proposal = holding(context, "a b c"), part(context, Proposal, "forward-insertion", elsewhere=0)
    reached = set()
    for _ in range(1000):
        if proposal.propose(solution):
            reached.update(written(solution))
            rollback(solution)
    assert reached == {"b a c", "b c a", "a c b"}
