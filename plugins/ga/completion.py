"""Finishing a child: it is given the stops that it lacks, and loses optional ones that do not pay."""

from math import inf

import numpy as np

from ...core import (
    Ints,
    Model,
    Solution,
    Struct,
    accept_quote,
    begin_quote,
    clear_route,
    commit,
    compiled,
    cost_change,
    drop_until_feasible,
    has_room,
    insert_cheapest,
    is_routed,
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
# Mending a longer route stop by stop takes too long.
MENDABLE = 100


class Chores(Struct):
    """The stops still to be seen to: the first `count`, last first. One solution may take many calls."""

    stops: Ints
    count: int
    optional: Ints


def new_chores(model: Model) -> Chores:
    optional = np.flatnonzero(model.stop_data.column("skip_cost") >= 0)
    return Chores(stops=np.zeros(model.stop_count, np.int64), count=0, optional=optional)


@compiled
def list_chores(chores: Chores, solution: Solution) -> None:
    """Commit, and list the stops in the pool, to be followed by the optional ones on routes."""
    commit(solution)
    count = 0
    for stop in chores.optional:
        if is_routed(solution, stop):
            chores.stops[count], count = stop, count + 1
    shuffle(solution, chores.stops[:count])
    chores.count = count + solution.pool_size
    for index in range(solution.pool_size):
        chores.stops[count + index] = solution.pool[index]
    shuffle(solution, chores.stops[count : chores.count])


@compiled
def _insert_nearby(solution: Solution, stop: int) -> bool:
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
def do_chores(chores: Chores, solution: Solution, allowance: int) -> int:
    """Work until the chores or the allowance end, and return what is left of it, in stops handled."""
    size = solution.model.stop_count
    while chores.count and allowance > 0:
        chores.count -= 1
        stop, allowance = chores.stops[chores.count], allowance - min(size, SEARCH_ALL_UP_TO)
        if is_routed(solution, stop):
            remove(solution, stop, 1)
            if cost_change(solution) >= 0:
                rollback(solution)
        elif size <= SEARCH_ALL_UP_TO or not _insert_nearby(solution, stop):
            insert_cheapest(solution, stop)
        commit(solution)
    return allowance


@compiled
def begin_mending(chores: Chores, solution: Solution) -> None:
    """Drop stops until no limit is broken, and list them to be put back where they break none."""
    for index in range(solution.route_count - 1, -1, -1):
        route = solution.route_ids[index]
        if solution.routes[route].stop_count > MENDABLE and not route_is_feasible(solution, route):
            clear_route(solution, route)
    drop_until_feasible(solution)
    set_penalty_weights(solution, inf)
    list_chores(chores, solution)
