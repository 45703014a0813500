import math
import random
from collections import Counter

import numpy as np
import pytest
from sketches import holding, number, part, sketch, written
from solutions import pool_of

from routeloom.core import (
    Acceptance,
    Insertion,
    Ruin,
    add_route,
    clear_routes,
    commit,
    cost_change,
    penalised_cost,
    rollback,
    set_penalty_weights,
)
from routeloom.plugins.alns import ACCEPTED, BEST, BETTER, REJECTED, OperatorSelection
from routeloom.plugins.alns.removals import _select

LINE = {name: (10 * n + 10, 0) for n, name in enumerate("abcdefghij")}


def removed(context, solution, name, times=200, **parameters):
    ruin, found = part(context, Ruin, name, **parameters), Counter()
    for _ in range(times):
        ruin.ruin(solution)
        found["".join(sorted(context.model.stops[stop].id for stop in pool_of(solution)))] += 1
        rollback(solution)
    return found


@pytest.mark.parametrize("name", ["random", "worst", "related"])
@pytest.mark.parametrize(("most", "share", "sizes"), [(5, 1, {2, 3, 4, 5}), (9, 0.3, {2, 3})])
def test_a_removal_draws_its_size_between_its_bounds(name, most, share, sizes):
    context = sketch(LINE)
    found = removed(context, holding(context, " ".join(LINE)), name, fewest=2, most=most, share=share)
    assert {len(stops) for stops in found} == sizes


def test_worst_removal_prices_the_neighbours_of_a_removed_stop_again():
    # Once p is gone, q's detour grows from almost 0 to 56, and passes the 30 of c.
    context = sketch({"a": (10, 0), "p": (20, 60), "q": (30, 40), "b": (40, 0), "r": (50, -22), "c": (60, 0)})
    solution = holding(context, "a p q b r c")
    assert set(removed(context, solution, "worst", 20, fewest=2, most=2, determinism=1e6)) == {"pq"}


def test_quickselect_finds_each_rank():
    draw = np.random.default_rng(1)
    for size in range(1, 30):
        keys = draw.integers(0, 8, size).astype(float)
        for rank in range(size):
            mixed, stops = keys.copy(), np.arange(size)
            _select(mixed, stops, rank)
            assert (mixed[rank], keys[stops].tolist()) == (sorted(keys)[-1 - rank], mixed.tolist())


@pytest.mark.parametrize(
    ("weights", "pairs"), [((1, 0, 0), {"ab", "cd"}), ((0, 1, 0), {"ac", "bd"}), ((0, 0, 1), {"ad", "bc"})]
)
def test_related_removal_goes_by_place_window_and_load(weights, pairs):
    early, late = {"window": [0, 500]}, {"window": [900, 1000]}
    stops = {"a": (10, 0, early | {"demand": 1}), "b": (11, 0, late | {"demand": 9})}
    stops |= {"c": (50, 0, early | {"demand": 9}), "d": (51, 0, late | {"demand": 1})}
    context = sketch(stops, [{"id": "van", "capacity": 20}])
    terms = dict(zip(("distance", "time", "load"), weights, strict=True))
    found = removed(context, holding(context, "a c d b"), "related", fewest=2, most=2, determinism=1e6, **terms)
    assert set(found) == pairs


def test_route_removal_takes_a_route_or_a_stretch_of_a_long_one():
    context = sketch(LINE)
    found = removed(context, holding(context, "a b", "c d e", "f g h i j"), "route", most=4)
    assert set(found) == {"ab", "cde", "fghi", "ghij"}


def by_definition(points, demands, capacity, routes, waiting, k):
    """Regret-k insertion with nothing remembered between insertions. A new route is always open."""

    def length(route):
        path = [(0, 0), *map(points.get, route), (0, 0)]
        return sum(map(math.dist, path, path[1:]))

    def options(stop):
        found = [(length([stop]), len(routes), [stop])] * k
        for index, route in enumerate(routes):
            if sum(map(demands.get, [*route, stop])) <= capacity:
                longer = min(([*route[:at], stop, *route[at:]] for at in range(len(route) + 1)), key=length)
                found.append((length(longer) - length(route), index, longer))
        return sorted(found)[:k]

    def urgency(stop):
        costs = [cost for cost, *_ in options(stop)]
        return round(sum(costs) - k * costs[0], 9), -costs[0]

    while waiting:
        waiting.remove(stop := max(waiting, key=urgency))
        _, index, longer = options(stop)[0]
        routes[index : index + 1] = [longer]
    return sum(map(length, routes))


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("seed", range(5))
def test_insertions_follow_their_definition(k, seed):
    draw, names = random.Random(seed), "abcdefghijklmnop"
    points = {name: (draw.uniform(-50, 50), draw.uniform(-50, 50)) for name in names}
    demands = {name: draw.randint(1, 5) for name in names}
    stops = {name: (*points[name], {"demand": demands[name]}) for name in names}
    context = sketch(stops, [{"id": "van", "count": "unlimited", "capacity": 15}])
    solution = holding(context, "a b c", "d e f", "g h")
    set_penalty_weights(solution, math.inf)
    name, parameters = ("regret", {"routes": k}) if k > 1 else ("cheapest-first", {})
    part(context, Insertion, name, venture=0, **parameters).recreate(solution)
    expected = by_definition(points, demands, 15, [list("abc"), list("def"), list("gh")], list(names[8:]), k)
    assert penalised_cost(solution) == pytest.approx(expected)


def test_regret_gives_the_last_room_to_the_stop_that_has_no_other():
    one = {"demand": 1}
    stops = {"a": (10, 0, one), "b": (-10, 0, one), "near": (9, 0, one), "cold": (20, 0, one | {"skills": ["ice"]})}
    fleet = [{"id": "fridge", "capacity": 2, "skills": ["ice"]}, {"id": "van", "capacity": 2}]
    context = sketch(stops, fleet)
    for name, unserved in (("cheapest-first", [number(context, "cold")]), ("regret", [])):
        solution = holding(context, "fridge: a", "van: b")
        set_penalty_weights(solution, math.inf)
        part(context, Insertion, name, venture=0).recreate(solution)
        assert pool_of(solution) == unserved


def test_an_insertion_gives_up_only_beyond_the_allowance():
    context = sketch({"a": (10, 0), "b": (20, 0)})
    for allowance, routes in ((-1e-3, ["a"]), (1e-3, ["a b"])):
        solution = holding(context, "a b")
        part(context, Ruin, "worst", fewest=1, most=1, determinism=1e6).ruin(solution)
        solution.allowance = allowance
        part(context, Insertion, "regret", venture=0).recreate(solution)
        assert written(solution, either_way=True) == routes


def choices(selection, outcomes, steps):
    """How often each operator is chosen, if each always has the same outcome."""
    solution, counts = sketch(LINE).solution(), [0] * len(outcomes)
    for _ in range(steps):
        chosen = selection.choose(solution, len(outcomes))
        selection.learn(chosen, outcomes[chosen])
        counts[chosen] += 1
    return counts


def test_the_roulettes_weights_move_towards_mean_scores_after_each_segment():
    roulette = part(sketch(LINE), OperatorSelection, "roulette", segment=3, reaction=0.5)
    roulette.learn(0, BEST)
    roulette.learn(0, BETTER)
    assert roulette.weights[:3].tolist() == [1, 1, 1]
    roulette.learn(1, REJECTED)
    assert roulette.weights[:3].tolist() == [(1 + 21) / 2, 0.5, 1]


def test_the_roulette_draws_in_proportion_to_the_scores():
    roulette = part(sketch(LINE), OperatorSelection, "roulette", reaction=1, explore=0)
    counts = choices(roulette, [BEST, ACCEPTED, REJECTED], 4000)
    assert counts[0] / counts[1] == pytest.approx(33 / 13, rel=0.15)
    assert counts[2] < 50


def test_the_bandit_prefers_the_best_operator_and_notices_a_change():
    bandit = part(sketch(LINE), OperatorSelection, "bandit", horizon=500)
    first, second = choices(bandit, [BEST, REJECTED], 1500), choices(bandit, [REJECTED, BEST], 1500)
    assert 0 < first[1] < 200
    assert second[1] > 1000


def walk(name, costs, progress=0.0, **parameters):
    """Whether each of a run of solutions is kept. Serving one stop at x costs 2x, and the others cost nothing."""
    context = sketch({f"s{cost}": (cost / 2, 0, {"skip_cost": 0}) for cost in costs})
    rule, solution, kept = part(context, Acceptance, name, **parameters), holding(context, f"s{costs[0]}"), []
    for cost in costs[1:]:
        solution.allowance = allowance = rule.allowance(solution, progress)
        clear_routes(solution)
        add_route(solution, 0, np.array([number(context, f"s{cost}")]))
        change = cost_change(solution)
        kept.append(bool(rule.accept(solution, change, progress)))
        assert kept[-1] == (change <= allowance)
        (commit if kept[-1] else rollback)(solution)
    return kept, context.model.unit_cost


def test_late_acceptance_compares_with_the_cost_of_some_steps_ago():
    kept, _ = walk("late-acceptance", [100, 90, 98, 99, 97, 96, 95], history=2)
    assert kept == [True, True, False, True, True, True]


def test_record_to_record_stays_within_a_falling_threshold_of_the_record():
    costs = [100, 109, 111, 90, 101, 99]
    unit = walk("record-to-record", costs)[1]
    assert walk("record-to-record", costs, start=10 / unit)[0] == [True, False, True, False, True]
    assert walk("record-to-record", costs, 0.5, start=10 / unit)[0] == [False, False, True, False, False]
