"""Completing a child: it is given the stops that it lacks, and loses optional ones that do not pay."""

from math import inf

import numpy as np

from ...core import (
    Ints,
    Model,
    Solution,
    Struct,
    accept_quote,
    begin_quote,
    below,
    clear_route,
    commit,
    compiled,
    cost_change,
    drop_until_feasible,
    has_room,
    head,
    insert_cheapest,
    is_routed,
    is_stop,
    offer,
    offer_new_routes,
    quoted_cost,
    remove,
    rollback,
    route_is_feasible,
    set_penalty_weights,
    shuffle,
    unserved_cost,
)

# On larger problems, a stop is first offered the places beside its nearest routed neighbours.
SEARCH_ALL_UP_TO = 300
NEIGHBOURS = 25
# Repairing a longer route stop by stop takes too long.
LONGEST_REPAIRED = 100


class Completion(Struct):
    """A completion under way, which may take many calls. The first `count` of `stops` are yet to be decided."""

    stops: Ints
    count: int
    optional: Ints
    # Whether a stop takes a random position rather than the cheapest.
    at_random: bool


def new_completion(model: Model, at_random: bool) -> Completion:
    optional = np.flatnonzero(model.stop_data.column("skip_cost") >= 0)
    return Completion(stops=np.zeros(model.stop_count, np.int64), count=0, optional=optional, at_random=at_random)


@compiled
def begin_completion(completion: Completion, solution: Solution) -> None:
    """Commit, and list the stops in the pool, to be followed by the optional ones on routes."""
    commit(solution)
    count = 0
    for stop in completion.optional:
        if is_routed(solution, stop):
            completion.stops[count], count = stop, count + 1
    shuffle(solution, completion.stops[:count])
    completion.count = count + solution.pool_size
    for index in range(solution.pool_size):
        completion.stops[count + index] = solution.pool[index]
    shuffle(solution, completion.stops[count : completion.count])


@compiled
def _insert_nearby(solution: Solution, stop: int) -> bool:
    """Insert the stop beside its nearest routed neighbours or on a new route, if it fits there."""
    begin_quote(solution, stop, unserved_cost(solution, stop), 0.0)
    wanted = NEIGHBOURS
    for neighbour in solution.model.neighbours[stop]:
        node = solution.nodes[neighbour]
        if node.route >= 0 and wanted:
            wanted -= 1
            if has_room(solution, node.route):
                offer(solution, neighbour)
                offer(solution, node.pred)
    offer_new_routes(solution, 0.0)
    return quoted_cost(solution) < solution.model.missing_cost / 2 and accept_quote(solution)


@compiled
def _insert_at_random(solution: Solution, stop: int) -> None:
    """From a random position on, take the first that beats leaving the stop out; failing that, a new route."""
    limit = unserved_cost(solution, stop)
    begin_quote(solution, stop, limit, 0.0)
    first = below(solution, solution.route_count) if solution.route_count else 0
    for turn in range(solution.route_count):
        route = solution.route_ids[(first + turn) % solution.route_count]
        if not has_room(solution, route):
            continue
        node, positions = head(solution, route), solution.routes[route].stop_count + 1
        skipped = below(solution, positions)
        for step in range(skipped + positions):
            if step >= skipped:
                offer(solution, node)
                if quoted_cost(solution) < limit:
                    accept_quote(solution)
                    return
            node = solution.nodes[node].succ
            node = node if is_stop(solution, node) else head(solution, route)
    offer_new_routes(solution, 0.0)
    accept_quote(solution)


@compiled
def continue_completion(completion: Completion, solution: Solution, work_left: int) -> int:
    """Go on until every stop is decided or `work_left`, in stops handled, is spent. Returns what is left of it."""
    size = solution.model.stop_count
    while completion.count and work_left > 0:
        completion.count -= 1
        stop, work_left = completion.stops[completion.count], work_left - min(size, SEARCH_ALL_UP_TO)
        if is_routed(solution, stop):
            remove(solution, stop, 1)
            if cost_change(solution) >= 0:
                rollback(solution)
        elif completion.at_random:
            _insert_at_random(solution, stop)
        elif size <= SEARCH_ALL_UP_TO or not _insert_nearby(solution, stop):
            insert_cheapest(solution, stop)
        commit(solution)
    return work_left


@compiled
def begin_repair(completion: Completion, solution: Solution) -> None:
    """Drop stops until no limit is broken, and list them to be put back where they break none."""
    for index in range(solution.route_count - 1, -1, -1):
        route = solution.route_ids[index]
        if solution.routes[route].stop_count > LONGEST_REPAIRED and not route_is_feasible(solution, route):
            clear_route(solution, route)
    drop_until_feasible(solution)
    set_penalty_weights(solution, inf)
    begin_completion(completion, solution)
