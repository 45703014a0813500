"""Greedy insertion that looks only near each stop."""

import numpy as np
from attrs import frozen

from ...core import (
    POOLED,
    Construction,
    Floats,
    Insertion,
    Ints,
    Solution,
    accept_quote,
    begin_quote,
    below,
    compiled,
    has_room,
    head,
    inlined,
    insert,
    is_freed,
    kernel,
    memory,
    offer,
    offer_new_routes,
    offer_route,
    open_route,
    parameter,
    quoted_cost,
    shuffle,
    tail,
    touched_count,
    touched_route,
    uniform,
    unserved_cost,
)

RANDOM, HEAVY, FAR, NEAR, TIGHT, EARLY, LATE = range(7)
# Stops that were unserved before the step get another try, this many at a time.
RETRIES = 6
# Sorting by insertion is the quickest way for the few stops of an ordinary step, and too slow for many.
MAX_SORTED = 200


@inlined
def _offer_nearby(solution: Solution, stop: int, wanted: int) -> int:
    """Offer the positions beside the stop's nearest routed neighbours. Returns how many of `wanted` were lacking."""
    nodes, neighbours = solution.nodes, solution.model.neighbours[stop]
    for rank in range(len(neighbours)):
        node = nodes[neighbours[rank]]
        if node.route >= 0:
            if has_room(solution, node.route):
                offer(solution, node.place)
                offer(solution, node.pred)
            wanted -= 1
            if wanted == 0:
                break
    return wanted


@compiled
def _offer_everywhere(solution: Solution) -> None:
    for index in range(solution.route_count):
        offer_route(solution, solution.route_ids[index])


@inlined
def _offer_ends(solution: Solution, route: int) -> None:
    """A leg from or to a depot passes stops that are near neither of its ends."""
    if solution.routes[route].stop_count and has_room(solution, route):
        offer(solution, head(solution, route))
        offer(solution, solution.nodes[tail(solution, route)].pred)


@inlined
def _urgency(solution: Solution, stop: int, order: int) -> float:
    site = solution.model.sites[stop]
    if order == HEAVY:
        return -site.load
    if order in (FAR, NEAR):
        return site.depot_distance if order == NEAR else -site.depot_distance
    if order == TIGHT:
        return site.closes - site.opens
    return site.opens if order == EARLY else -site.closes


@compiled
def _arrange(solution: Solution, stops: Ints, keys: Floats) -> None:
    """Put the stops in one of several orders, chosen at random with Christiaens and Vanden Berghe's weights."""
    shuffle(solution, stops)
    draw = below(solution, 17 if solution.model.timed else 11)
    if draw < 4 or len(stops) > MAX_SORTED:
        return
    order = HEAVY if draw < 8 else FAR if draw < 10 else NEAR if draw < 11 else TIGHT + (draw - 11) // 2
    for index in range(len(stops)):
        stop, key = stops[index], _urgency(solution, stops[index], order)
        while index > 0 and keys[index - 1] > key:
            stops[index], keys[index] = stops[index - 1], keys[index - 1]
            index -= 1
        stops[index], keys[index] = stop, key


@compiled
def _gather(solution: Solution, stops: Ints) -> int:
    """List the stops that the step freed, and a few that were unserved before: near those, and anywhere."""
    count = 0
    for index in range(solution.pool_size - 1, -1, -1):
        if not is_freed(solution, solution.pool[index]):
            break
        stops[count] = solution.pool[index]
        count += 1
    older = solution.pool_size - count
    if older <= RETRIES:
        for index in range(older):
            stops[count + index] = solution.pool[index]
        return count + older
    freed, anywhere = count, solution.pool[below(solution, older)]
    stops[count], count = anywhere, count + 1
    centre = stops[below(solution, freed)] if freed and uniform(solution) < 0.8 else anywhere
    for stop in solution.model.neighbours[centre]:
        waiting = solution.nodes[stop].route == POOLED and not is_freed(solution, stop)
        if waiting and stop != anywhere and count < freed + RETRIES and uniform(solution) < 0.7:
            stops[count], count = stop, count + 1
    return count


@frozen
class GreedyInsertion(Insertion):
    """Put each stop where it costs least among the places near it, now and then overlooking one."""

    name = "greedy"
    neighbours: int = parameter(20, at_least=1, tune=(8, 60), help="How many routed neighbours to look beside")
    blink: float = parameter(0.01, at_least=0, at_most=0.9, tune=(0, 0.1), help="The chance to overlook a position")
    venture: float = parameter(
        0.02, at_least=0, at_most=1, tune=(0, 0.2), help="The chance that a step begins with a new route"
    )
    stops: Ints = memory(lambda self, model: np.zeros(model.stop_count, np.int64))
    keys: Floats = memory(lambda self, model: np.zeros(model.stop_count))

    @kernel
    def recreate(self, solution: Solution) -> None:
        stops = self.stops[: _gather(solution, self.stops)]
        _arrange(solution, stops, self.keys)
        # Optional stops may be worth a trip together though none is alone.
        eager = uniform(solution) < 0.15
        venture = uniform(solution) < self.venture
        for stop in stops:
            limit = solution.model.missing_cost if eager else unserved_cost(solution, stop)
            begin_quote(solution, stop, limit, self.blink)
            if venture:
                venture = False
                vehicle = below(solution, solution.model.vehicle_count)
                if solution.spare[vehicle] > 0:
                    insert(solution, stop, head(solution, open_route(solution, vehicle)))
                    continue
            _offer_nearby(solution, stop, self.neighbours)
            for index in range(touched_count(solution)):
                _offer_ends(solution, touched_route(solution, index))
            offer_new_routes(solution, 0.0)
            if quoted_cost(solution) >= solution.model.missing_cost / 2:
                _offer_everywhere(solution)
            accept_quote(solution)


@frozen
class NearbyInsertion(Construction):
    """Insert the stops one by one, those far from a depot first. It takes time in proportion to their number."""

    name = "nearby-insertion"

    def build(self, solution: Solution) -> None:
        stops = solution.pool[: solution.pool_size]
        site = solution.model.sites.column
        _insert_all(solution, stops[np.lexsort((-site("depot_distance")[stops], site("skip_cost")[stops] >= 0))])


@compiled
def _insert_all(solution: Solution, stops: Ints) -> None:
    for stop in stops:
        begin_quote(solution, stop, unserved_cost(solution, stop), 0.0)
        _offer_nearby(solution, stop, 40)
        if solution.route_count < 200:
            for index in range(solution.route_count):
                _offer_ends(solution, solution.route_ids[index])
        offer_new_routes(solution, 0.0)
        if quoted_cost(solution) >= solution.model.missing_cost / 2:
            _offer_everywhere(solution)
        accept_quote(solution)
