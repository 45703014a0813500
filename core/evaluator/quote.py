"""Finding the cheapest of many positions for a stop: `begin_quote`, then offer positions, then `accept_quote`.

Each position first gets a cheap lower bound. They are then priced in full in order of their bounds, which for most
never happens. The bounds assume that a stop never shortens a route; where a matrix says otherwise, such a bargain
may be passed over.
"""

from math import inf

import numpy as np

from ..model.structs import NONE
from ..model.travel import distance
from ..native import Floats, Ints, compiled, inlined
from .bounds import bound_after, bound_beside, has_room
from .changes import insertion_cost, is_spare, new_route_cost
from .edit import insert, open_route, set_vehicle
from .ledger import unserved_cost
from .pricing import overload, running_cost, stage_load
from .random import uniform
from .workspace import CHEAPEST, LATEST, LOAD, MAX_OFFERS, Solution, head


@inlined
def begin_quote(solution: Solution, stop: int, limit: float, blink: float) -> None:
    """Start looking for a place for a stop from the pool that costs less than `limit`.

    Each position in a route is overlooked with probability `blink`. A route that the stop would overload may
    change to a larger vehicle. Make no edit until the quote is accepted or dropped.
    """
    quote = solution.quote
    quote.stop, quote.cost, quote.blink = stop, limit, blink
    quote.after, quote.vehicle, quote.offer_count = NONE, NONE, 0


@inlined
def offer_beside(solution: Solution, stops: Ints) -> None:
    """Consider the positions before and after each of these routed stops. This is the quickest way to offer many."""
    for first in range(0, len(stops), MAX_OFFERS // 2):
        batch = stops[first : first + MAX_OFFERS // 2]
        if solution.quote.offer_count + 2 * len(batch) > MAX_OFFERS:
            quoted_cost(solution)
        bound_beside(solution, batch)


@compiled
def offer(solution: Solution, after: int) -> None:
    """Consider the position after a node of a route that has stops."""
    if solution.quote.offer_count == MAX_OFFERS:
        quoted_cost(solution)
    bound_after(solution, after)


@compiled
def offer_route(solution: Solution, route: int) -> None:
    """Consider every position in a route that has stops."""
    if not has_room(solution, route):
        return
    node = head(solution, route)
    for _ in range(solution.routes[route].stop_count + 1):
        offer(solution, node)
        node = solution.nodes[node].succ
    quoted_cost(solution)


@inlined
def _lowest(bounds: Floats, count: int) -> int:
    """Where the least bound is. Each index rides in its bound's last bits, which makes this a vectorised minimum."""
    least = 2**63 - 1
    for index in range(count):
        bits = int(np.float64(bounds[index]).view(np.int64))
        least = min(least, (bits ^ ((bits >> 63) & (2**63 - 1))) & -MAX_OFFERS | index)
    return least & (MAX_OFFERS - 1)


@inlined
def _roomiest(solution: Solution, route: int) -> int:
    """The vehicle of the route's family, its own or a spare one, that takes the quoted stop's load most cheaply."""
    vehicle_types, state, penalty = (
        solution.model.vehicle_types,
        solution.routes[route],
        solution.penalties.weights[LOAD],
    )
    own = state.vehicle
    if vehicle_types[own].next_in_family == own:
        return own
    load = stage_load(solution, route, solution.quote.stop)
    excess = overload(solution, own, load)
    best, least = own, running_cost(vehicle_types[own], state.distance, state.duration) + penalty * excess
    vehicle = vehicle_types[own].next_in_family if excess > 0 else own
    while vehicle != own:
        cost = running_cost(vehicle_types[vehicle], state.distance, state.duration)
        cost += penalty * overload(solution, vehicle, load)
        if cost < least and is_spare(solution, vehicle):
            best, least = vehicle, cost
        vehicle = vehicle_types[vehicle].next_in_family
    return best


@compiled
def quoted_cost(solution: Solution) -> float:
    """The cost of the best position offered so far, or the limit if none is below it."""
    quote, bounds = solution.quote, solution.quote.bounds
    count, quote.offer_count = quote.offer_count, 0
    while count > 0:
        lowest = _lowest(bounds, count)
        after, cost = quote.afters[lowest], bounds[lowest]
        if cost >= quote.cost:
            break
        if quote.blink == 0 or uniform(solution) >= quote.blink:
            route = solution.nodes[after].route
            if solution.model.exact_bounds:
                quote.cost, quote.after, quote.vehicle = cost, after, solution.routes[route].vehicle
                break
            vehicle = _roomiest(solution, route)
            exact = insertion_cost(solution, quote.stop, after, vehicle)
            if exact < quote.cost:
                quote.cost, quote.after, quote.vehicle = exact, after, vehicle
                if solution.model.needs_walk:
                    quote.walked[CHEAPEST] = quote.walked[LATEST]
            if exact <= cost + 1e-9 * solution.model.unit_cost:
                break
        # A position between two offered stops is listed twice.
        for index in range(count):
            bounds[index] = inf if quote.afters[index] == after else bounds[index]
    return quote.cost


@compiled
def offer_new_routes(solution: Solution, discount: float = 0.0) -> None:
    """Consider a new route with each spare vehicle, as if the share `discount` of its fixed cost were waived."""
    model, quote = solution.model, solution.quote
    reach = model.stop_data[quote.stop].depot_distance
    if quote.offer_count:
        quoted_cost(solution)
    for vehicle in range(model.vehicle_count):
        vehicle_type = model.vehicle_types[vehicle]
        waived = discount * vehicle_type.fixed_cost
        if running_cost(vehicle_type, reach, 0.0) - waived < quote.cost and is_spare(solution, vehicle):
            there = distance(model, vehicle, vehicle_type.home, quote.stop)
            if (
                running_cost(vehicle_type, there + distance(model, vehicle, quote.stop, vehicle_type.finish), 0.0)
                - waived
                < quote.cost
            ):
                cost = new_route_cost(solution, quote.stop, vehicle) - waived
                if cost < quote.cost:
                    quote.cost, quote.after, quote.vehicle = cost, NONE, vehicle


@compiled
def accept_quote(solution: Solution) -> bool:
    """Put the stop in the best position offered. Returns false, and leaves it in the pool, if none beat the limit."""
    quote = solution.quote
    if quote.offer_count:
        quoted_cost(solution)
    if quote.vehicle == NONE:
        return False
    after = head(solution, open_route(solution, quote.vehicle)) if quote.after == NONE else quote.after
    route = solution.nodes[after].route
    if solution.routes[route].vehicle != quote.vehicle:
        set_vehicle(solution, route, quote.vehicle)
    quote.reuse_walk = solution.model.needs_walk and quote.after != NONE
    insert(solution, quote.stop, after)
    return True


@compiled
def insert_cheapest(solution: Solution, stop: int) -> bool:
    """Try every position for a stop from the pool, and take the cheapest if it beats leaving the stop unserved."""
    begin_quote(solution, stop, unserved_cost(solution, stop), 0.0)
    for index in range(solution.route_count):
        offer_route(solution, solution.route_ids[index])
    offer_new_routes(solution, 0.0)
    return accept_quote(solution)
