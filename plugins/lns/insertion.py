"""Greedy insertion that looks only near each stop."""

import numpy as np
from attrs import frozen

from ...core import (
    POOLED,
    Construction,
    Floats,
    Insertion,
    Ints,
    Model,
    Solution,
    accept_quote,
    begin_quote,
    below,
    cheapest_vehicle,
    compiled,
    cost_change,
    head,
    inlined,
    insert,
    is_freed,
    kernel,
    memory,
    offer_beside,
    offer_new_routes,
    offer_route,
    open_route,
    parameter,
    quoted_cost,
    set_vehicle,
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
# A stop that fits nowhere near is tried everywhere, so often that this comes to about so many positions a stop.
FAR_SEARCH = 100
# Bounds on the construction's work when very many stops fit nowhere.
MAX_PASSES, MAX_FAR_POSITIONS = 4, 5_000_000
# Sorting by insertion is the quickest way for the few stops of an ordinary step, and too slow for many.
MAX_SORTED = 200


@inlined
def _list_nearby(solution: Solution, stop: int, wanted: int, nearby: Ints) -> int:
    """List the stop's nearest routed neighbours, and return their number."""
    neighbours, nodes, count = solution.model.neighbours[stop], solution.nodes, 0
    for rank in range(len(neighbours)):
        neighbour = neighbours[rank]
        routed = nodes[neighbour].route >= 0
        nearby[np.uint32(count)] = neighbour
        count += routed
        if count == wanted:
            break
    return count


@inlined
def _is_stranded(solution: Solution) -> bool:
    return quoted_cost(solution) >= solution.model.missing_cost / 2


@compiled
def _offer_everywhere(solution: Solution) -> None:
    for index in range(solution.route_count):
        offer_route(solution, solution.route_ids[index])


@inlined
def _list_ends(solution: Solution, route: int, nearby: Ints, count: int) -> int:
    """List the route's first and last stop too: a leg from or to a depot passes stops that are near neither end."""
    nearby[count] = solution.nodes[head(solution, route)].succ
    nearby[count + 1] = solution.nodes[tail(solution, route)].pred
    return count + 2 * (solution.routes[route].stop_count > 0)


def _room_for_nearby(_: object, model: Model) -> Ints:
    return np.zeros(model.neighbours.shape[1] + 2 * model.route_slots, np.int64)


@inlined
def _urgency(solution: Solution, stop: int, order: int) -> float:
    details = solution.model.stop_data[stop]
    if order == HEAVY:
        return -details.load
    if order in (FAR, NEAR):
        return details.depot_distance if order == NEAR else -details.depot_distance
    if order == TIGHT:
        return details.closes - details.opens
    return details.opens if order == EARLY else -details.closes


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
    """Put each stop where it costs least among the places near it, now and then overlooking one.

    It gives up as soon as the step has cost more than its allowance.
    """

    name = "greedy"
    neighbours: int = parameter(18, at_least=1, tune=(8, 40), help="How many routed neighbours to look beside")
    blink: float = parameter(0.01, at_least=0, at_most=0.9, tune=(0, 0.1), help="The chance to overlook a position")
    venture: float = parameter(
        0.1, at_least=0, at_most=1, tune=(0, 0.2), help="The chance that a step begins with a new route"
    )
    stops: Ints = memory(lambda self, model: np.zeros(model.stop_count, np.int64))
    shrink: float = parameter(
        0.4, at_least=0, at_most=1, tune=(0, 1), help="The chance that ruined routes first change to cheaper vehicles"
    )
    nearby: Ints = memory(_room_for_nearby)
    keys: Floats = memory(lambda self, model: np.zeros(model.stop_count))

    @kernel
    def recreate(self, solution: Solution) -> None:
        stops = self.stops[: _gather(solution, self.stops)]
        _arrange(solution, stops, self.keys)
        # Optional stops may be worth a trip together though none is alone.
        eager = uniform(solution) < 0.15
        venture = uniform(solution) < self.venture
        if solution.model.vehicle_count > 1 and uniform(solution) < self.shrink:
            for index in range(touched_count(solution)):
                route = touched_route(solution, index)
                if solution.routes[route].stop_count:
                    set_vehicle(solution, route, cheapest_vehicle(solution, route, False))
        waiting = 0.0
        for stop in stops:
            waiting += unserved_cost(solution, stop)
        for stop in stops:
            # What this stop may cost, even if all that still wait come free.
            affordable = solution.allowance - (cost_change(solution) - waiting)
            waiting -= unserved_cost(solution, stop)
            limit = solution.model.missing_cost if eager else unserved_cost(solution, stop)
            begin_quote(solution, stop, min(limit, affordable), self.blink)
            if venture:
                venture = False
                vehicle = below(solution, solution.model.vehicle_count)
                if solution.spare[vehicle] > 0:
                    insert(solution, stop, head(solution, open_route(solution, vehicle)))
                    continue
            count = _list_nearby(solution, stop, self.neighbours, self.nearby)
            for index in range(touched_count(solution)):
                count = _list_ends(solution, touched_route(solution, index), self.nearby, count)
            offer_beside(solution, self.nearby[:count])
            offer_new_routes(solution, 0.0)
            if _is_stranded(solution) and uniform(solution) * solution.scope_size < FAR_SEARCH:
                _offer_everywhere(solution)
            if not accept_quote(solution) and affordable < limit:
                return


@frozen
class NearbyInsertion(Construction):
    """Insert the stops one by one, those far from a depot first. It takes time in proportion to their number."""

    name = "nearby-insertion"

    def build(self, solution: Solution) -> None:
        details, nearby, left = solution.model.stop_data.column, _room_for_nearby(self, solution.model), -1
        # A stop may fit only once others are in, as when no road leads to it from a depot.
        for _ in range(MAX_PASSES):
            if solution.pool_size in (0, left):
                break
            stops, left = solution.pool[: solution.pool_size], solution.pool_size
            order = np.lexsort((-details("depot_distance")[stops], details("skip_cost")[stops] >= 0))
            _insert_all(solution, stops[order], nearby)


@compiled
def _insert_all(solution: Solution, stops: Ints, nearby: Ints) -> None:
    far_positions = 0
    for stop in stops:
        begin_quote(solution, stop, unserved_cost(solution, stop), 0.0)
        count = _list_nearby(solution, stop, 40, nearby)
        for index in range(solution.route_count if solution.route_count < 100 else 0):
            count = _list_ends(solution, solution.route_ids[index], nearby, count)
        offer_beside(solution, nearby[:count])
        offer_new_routes(solution, 0.0)
        if _is_stranded(solution) and far_positions < MAX_FAR_POSITIONS:
            far_positions += solution.scope_size - solution.pool_size
            _offer_everywhere(solution)
        accept_quote(solution)
