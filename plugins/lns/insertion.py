"""Greedy insertion that looks only near each stop."""

from math import inf

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    POOLED,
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
    deferred,
    enable,
    group_is_served,
    head,
    inlined,
    insert,
    is_freed,
    kernel,
    memory,
    offer_beside,
    offer_instead,
    offer_new_routes,
    open_route,
    parameter,
    quoted_cost,
    set_vehicle,
    touched_count,
    touched_route,
    uniform,
    unserved_cost,
)
from .candidates import MAX_BULK, arrange, gather, gather_bulk, has_prizes
from .mending import free_stops, mend_routes
from .nearby import list_ends, list_nearby, offer_everywhere, room_for_nearby

# A stop that fits nowhere near is tried everywhere, so often that this comes to about so many positions a stop.
FAR_SEARCH = 100
# The chance that a step serves its optional stops whether they pay or not, since they may together.
EAGER = 0.15
# In some steps, this share of the stops is inserted at any price, in the hope that a later one mends the route.
DARING = 0.3


@inlined
def _partner_cost(solution: Solution, stop: int) -> float:
    """The `unserved_cost` of the other stop of its shipment, if that is in the pool."""
    partner = solution.model.links[stop].partner if solution.model.has_shipments else NONE
    return unserved_cost(solution, partner) if partner != NONE and solution.nodes[partner].route == POOLED else 0.0


@compiled
def _open_route_for(solution: Solution, stop: int) -> bool:
    """Give the stop, or its shipment, a route of a random vehicle, if one of that kind is spare."""
    vehicle, links = below(solution, solution.model.vehicle_count), solution.model.links[stop]
    if solution.spare[vehicle] <= 0:
        return False
    insert(solution, stop, head(solution, open_route(solution, vehicle)))
    if links.partner != NONE:
        insert(solution, links.partner, stop if links.is_origin else solution.nodes[stop].pred)
    return True


@deferred
def _shrink_vehicles(solution: Solution) -> None:
    for index in range(touched_count(solution)):
        route = touched_route(solution, index)
        if solution.routes[route].stop_count:
            set_vehicle(solution, route, cheapest_vehicle(solution, route, False))


def _has_choice_of_vehicles(_: object, model: Model) -> bool:
    if model.vehicle_count > 1:
        enable(_shrink_vehicles)
    return model.vehicle_count > 1


@inlined
def _offer_nearby(solution: Solution, stop: int, neighbours: int, nearby: Ints) -> float:
    """Offer the positions near the quoted stop, and return the best price."""
    count = list_nearby(solution, stop, neighbours, nearby)
    for index in range(touched_count(solution)):
        count = list_ends(solution, touched_route(solution, index), nearby, count)
    offer_beside(solution, nearby[:count])
    offer_new_routes(solution, 0.0)
    cost = quoted_cost(solution)
    if cost >= solution.model.missing_cost / 2 and uniform(solution) * solution.scope_size < FAR_SEARCH:
        offer_everywhere(solution)
        return quoted_cost(solution)
    return cost


@inlined
def _quote(solution: Solution, stop: int, limit: float, blink: float, neighbours: int, nearby: Ints) -> float:
    """Find the cheapest place near the stop, or near another member of its group."""
    begin_quote(solution, stop, limit, blink)
    member = stop
    while True:
        cost = _offer_nearby(solution, member, neighbours, nearby)
        member = solution.model.links[member].next_in_group if solution.model.has_groups else NONE
        if member in (NONE, stop):
            return cost
        offer_instead(solution, member)


@compiled
def _slack(solution: Solution, allowance: float, stops: Ints) -> float:
    """What all these stops together may cost, if the step is to be kept."""
    slack = allowance - cost_change(solution)
    for stop in stops:
        slack += unserved_cost(solution, stop) + _partner_cost(solution, stop)
    return slack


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
    shrink: float = parameter(
        0.4, at_least=0, at_most=1, tune=(0, 1), help="The chance that ruined routes first change to cheaper vehicles"
    )
    bulk: float = parameter(
        0.02, at_least=0, at_most=1, tune=(0, 0.1), help="The chance to try many unserved optional stops together"
    )
    stops: Ints = memory(lambda self, model: np.zeros(model.stop_count + 2 * MAX_BULK, np.int64))
    keys: Floats = memory(lambda self, model: np.zeros(model.stop_count))
    nearby: Ints = memory(room_for_nearby)
    free: Ints = memory(free_stops)
    has_prizes: bool = memory(has_prizes)
    has_choice: bool = memory(_has_choice_of_vehicles)

    @kernel
    def recreate(self, solution: Solution) -> None:
        model, allowance, mends = solution.model, solution.allowance, solution.model.has_reloads or len(self.free) > 0
        if mends and uniform(solution) < 0.5:
            mend_routes(solution, self.free)
        count = gather(solution, self.stops)
        arrange(solution, self.stops[:count], self.keys)
        # The stops in this stretch of the list are served even if they do not pay.
        forced = 0, count if uniform(solution) < EAGER else 0
        venture = uniform(solution) < self.venture
        if self.has_prizes and solution.pool_size > 0 and uniform(solution) < self.bulk:
            first, count = count, gather_bulk(solution, self.stops, count)
            forced = first, count if uniform(solution) < 0.3 else first + 1 + below(solution, 3)
        if self.has_choice and uniform(solution) < self.shrink:
            _shrink_vehicles(solution)
        # Where a later stop may mend what an earlier one breaks, some steps are carried through at any price.
        hopeful = not model.monotone and solution.pool_size > 0 and not is_freed(solution, solution.pool[0])
        if (mends or not model.monotone) and uniform(solution) < (0.5 if hopeful else 0.05):
            allowance = inf
        daring = allowance == inf and not model.monotone and uniform(solution) < 0.3
        stops = self.stops[:count]
        first = int(venture and count > 0 and _open_route_for(solution, stops[0]))
        slack = _slack(solution, allowance, stops[first:])
        for index in range(first, count):
            stop = stops[index]
            if solution.nodes[stop].route != POOLED or group_is_served(solution, stop):
                continue
            limit = worth = unserved_cost(solution, stop)
            if forced[0] <= index < forced[1]:
                limit = max(limit, model.missing_cost)
            if daring and uniform(solution) < DARING:
                limit = inf
            # A shipment's quote has what its other stop is worth taken off.
            affordable = slack - _partner_cost(solution, stop)
            cost = _quote(solution, stop, min(limit, affordable), self.blink, self.neighbours, self.nearby)
            if accept_quote(solution):
                slack = affordable - cost
            elif affordable < limit:
                return
            else:
                slack = affordable - worth
        if mends:
            mend_routes(solution, self.free)
