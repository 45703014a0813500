"""Solutions to try operators on, and a judge of what they leave behind."""

from collections import Counter
from collections.abc import Iterable
from math import isclose

import numpy as np

from ..core import (
    POOLED,
    Budget,
    Context,
    InputError,
    Problem,
    Rules,
    Snapshot,
    Solution,
    add_route,
    commit,
    head,
    insert_cheapest,
    is_routed,
    load,
    prepare,
    price_route,
    registry_with,
    route_cost,
    route_stops,
    score,
    set_penalty_weights,
    snapshot,
    unservable,
)
from ..core.evaluator.creating import new_solution
from ..core.model.build import build_model
from .trial import expect

Routes = list[tuple[int, list[int]]]


class NothingToSearchError(InputError):
    """Every stop of the period is provably beyond any route."""


def context_for(problem: Problem, seed: int = 1, plugins: Iterable[object] = ()) -> Context:
    """What an algorithm would be given for a problem's first period: use its `solution`, `bind` and `launch`."""
    return context_under(rules_for(problem, plugins), seed)


def rules_for(problem: Problem, plugins: Iterable[object]) -> Rules:
    registry = registry_with(plugins)
    return Rules(prepare(problem, registry), registry)


def context_under(rules: Rules, seed: int = 1) -> Context:
    beyond, period = unservable(rules), rules.problem.periods[0]
    positions = [n for n, stop in enumerate(rules.problem.stops) if stop.period == period and n not in beyond]
    if not positions:
        raise NothingToSearchError("the problem has no stop that a route could serve, so there is nothing to search.")
    return Context(build_model(rules, positions), Budget(None, 1000), np.random.default_rng(seed), 1, rules.registry)


def some_solution(context: Context, served: float = 1.0, strength: float = 1e12) -> Solution:
    """A committed solution of a random share of the stops.

    `strength` multiplies the penalty weights while it is built; with a low one it is likely to break limits.
    """
    solution, count = context.solution(), context.model.stop_count
    set_penalty_weights(solution, strength)
    for stop in context.random.permutation(count)[: round(served * count)].tolist():
        # It may have come in with another: its shipment's other stop, or the stop whose trip it begins.
        if not is_routed(solution, stop):
            insert_cheapest(solution, stop)
    commit(solution)
    set_penalty_weights(solution, 1.0)
    return solution


def scattered_solution(context: Context) -> Solution:
    """A committed solution with a route for each stop, as far as the vehicles go."""
    solution = context.solution()
    for stop in range(context.model.stop_count):
        if len(spare := np.flatnonzero(solution.spare > 0)):
            add_route(solution, int(context.random.choice(spare)), np.array([stop]))
    commit(solution)
    return solution


def routes_of(solution: Solution) -> Routes:
    """Each route's vehicle and stops, in a fixed order. It follows the links in Python, so it survives broken ones."""
    count, nodes, routes = solution.model.stop_count, solution.nodes, []
    for route in solution.route_ids[: solution.route_count].tolist():
        stops: list[int] = []
        before = head(solution, route)
        while 0 <= (node := int(nodes[before].succ)) < count and len(stops) <= count:
            expect(nodes[node].route == route and nodes[node].pred == before, f"the links of stop {node} are broken")
            stops.append(before := node)
        expect(len(stops) == solution.routes[route].stop_count, f"route {route} miscounts its stops")
        routes.append((int(solution.routes[route].vehicle), stops))
    return sorted(routes)


def pool_of(solution: Solution) -> set[int]:
    return set(solution.pool[: solution.pool_size].tolist())


def check_solution(solution: Solution) -> None:
    """Assert that each stop is on one route or in the pool, and that the cost equals one computed afresh."""
    routes, pool = routes_of(solution), solution.pool[: solution.pool_size].tolist()
    places = Counter([stop for _, stops in routes for stop in stops] + pool)
    for stop in range(solution.model.stop_count):
        expect(places[stop] == 1, f"stop {stop} is {'lost' if places[stop] == 0 else 'in several places'}")
    expect(all(solution.nodes[stop].route == POOLED for stop in pool), "a stop in the pool claims a route")
    fresh = new_solution(solution.model)
    load(fresh, routes)
    stated, true = score(solution), score(fresh)
    expect(
        same_cost(stated.cost, true.cost),
        f"the solution states the cost {stated.cost}, but its routes cost {true.cost}",
    )
    expect(stated[:-1] == true[:-1], f"the solution states {stated}, but its routes have {true}")
    stops = np.zeros(solution.model.stop_count, np.int64)
    for route in solution.route_ids[: solution.route_count].tolist():
        held = route_cost(solution, route)
        priced = price_route(solution, solution.routes[route].vehicle, stops[: route_stops(solution, route, stops)])
        expect(same_cost(held, priced), f"route {route} states the penalised cost {held}, but costs {priced}")


def check_snapshot(context: Context, claimed: Snapshot) -> None:
    """Assert that a snapshot holds no stop twice, and states its true score."""
    expect(isinstance(claimed, Snapshot), f"expected a Snapshot, got {claimed!r}")
    model, stops = context.model, claimed.stops.tolist()
    expect(len(set(stops)) == len(stops), "a snapshot holds a stop twice")
    expect(all(0 <= stop < model.stop_count for stop in stops), "a snapshot holds a stop that does not exist")
    fresh = new_solution(model)
    load(fresh, claimed.routes())
    stated, true = claimed.score, snapshot(fresh).score
    # An algorithm that brings its own times may do better than the evaluator's.
    priced = same_cost(stated.cost, true.cost) or claimed.times is not None
    expect(priced and stated[:2] == true[:2], f"a snapshot states {stated}, but its routes have {true}")


def same_cost(first: float, second: float) -> bool:
    """Whether two costs differ by no more than the rounding of their sums."""
    return isclose(first, second, rel_tol=1e-9, abs_tol=1e-6)
