"""Mending routes with stops that are worth nothing by themselves, such as reloads and charging stations."""

import numpy as np

from ...core import (
    NONE,
    POOLED,
    Ints,
    Model,
    Solution,
    accept_quote,
    begin_quote,
    below,
    deferred,
    enable,
    inlined,
    offer_instead,
    offer_route,
    route_is_feasible,
    spare_reload,
    touched_count,
    touched_route,
)

# How many such stops are compared for one place, and how many are added to one route.
TRIED, ADDED = 8, 4


def free_stops(_: object, model: Model) -> Ints:
    """The problem's stops that cost nothing to leave out, if adding a stop can lower a route's price at all.

    `mend_routes` is compiled if there are any, or reloads.
    """
    facts, links = model.stop_data.column, model.links.column
    free = (facts("skip_cost") == 0) & (facts("loss") == 0) & (links("partner") == NONE) & (links("group") == NONE)
    stops = np.flatnonzero(free[: 0 if model.monotone else model.visit_count])
    if model.has_reloads or len(stops):
        enable(mend_routes)
    return stops


@inlined
def _candidate(solution: Solution, free: Ints, rank: int) -> int:
    """A reload at each depot comes first, and then the free stops, or a sample of them."""
    depots = solution.model.depot_count
    if rank < depots:
        return spare_reload(solution, rank)
    stop = free[rank - depots if len(free) <= TRIED else below(solution, len(free))]
    return stop if solution.nodes[stop].route == POOLED else NONE


@inlined
def _add_one(solution: Solution, route: int, free: Ints) -> bool:
    quoting = False
    for rank in range(solution.model.depot_count + min(len(free), TRIED)):
        stop = _candidate(solution, free, rank)
        if stop != NONE:
            if quoting:
                offer_instead(solution, stop)
            else:
                begin_quote(solution, stop, -1e-9 * solution.model.unit_cost, 0.0)
            offer_route(solution, route)
            quoting = True
    return quoting and accept_quote(solution)


@deferred
def mend_routes(solution: Solution, free: Ints) -> None:
    """Add reloads and `free` stops to the touched routes that break a limit, for as long as that lowers their price."""
    for index in range(touched_count(solution)):
        route = touched_route(solution, index)
        for _ in range(ADDED):
            if route_is_feasible(solution, route) or not _add_one(solution, route, free):
                break
