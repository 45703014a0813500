"""Finding the cheapest of many positions for a stop: `begin_quote`, then offer positions, then `accept_quote`.

Each position first gets a cheap lower bound. They are then priced in full in order of their bounds, which for most
never happens. The bounds assume that a stop never makes a route quicker, unless the model `has_shortcuts`; a rare or
slight bargain in a matrix may be passed over.
"""

from ..model.structs import NONE
from ..model.travel import distance
from ..native import Ints, compiled, deferred, index_of_least, inlined
from .bounds import bound_after, bound_beside, has_room, note_cheapest, withdraw
from .changes import insertion_cost, is_spare, new_route_cost
from .edit import insert, insert_two, open_route, set_vehicle
from .ledger import group_is_served, unserved_cost
from .prefetching import prefetch_legs
from .pricing import overload, running_cost, stage_load
from .random import uniform
from .screening import most_aboard_with, screen
from .shipments import offer_shipment_routes, quote_shipment
from .state import CLOSED, HALF, LOAD, PAIR, POOLED, SINGLE
from .trips import offer_new_trips
from .workspace import CHEAPEST, LATEST, MAX_OFFERS, Solution, head


@deferred
def classify_quote(solution: Solution) -> None:
    quote, links = solution.quote, solution.model.links[solution.quote.stop]
    quote.credit = 0.0
    solution.pairs.stamp += 1
    if solution.nodes[quote.stop].route != POOLED or group_is_served(solution, quote.stop):
        quote.kind = CLOSED
    elif links.partner == NONE:
        quote.kind = SINGLE
    elif solution.nodes[links.partner].route != POOLED:
        quote.kind = HALF
    else:
        quote.kind, quote.credit = PAIR, unserved_cost(solution, links.partner)
        quote.stop, quote.cost = quote.stop if links.is_origin else links.partner, quote.cost + quote.credit


@inlined
def begin_quote(solution: Solution, stop: int, limit: float, blink: float) -> None:
    """Start looking for a place for a stop from the pool that costs less than `limit`.

    Each position in a route is overlooked with probability `blink`. A route that the stop would overload may
    change to a larger vehicle. Make no edit until the quote is accepted or dropped.

    If both stops of its shipment are in the pool, the quote is for both: in the routes of the positions offered, and
    less the `unserved_cost` of the other stop.
    """
    quote = solution.quote
    quote.stop, quote.cost, quote.blink = stop, limit, blink
    quote.after, quote.vehicle, quote.offer_count = NONE, NONE, 0
    prefetch_legs(solution.model, stop)
    if solution.model.has_companions or solution.model.has_groups:
        classify_quote(solution)


@inlined
def offer_instead(solution: Solution, stop: int) -> None:
    """Let the offers that follow be for another stop from the pool, such as a member of the same group.

    The best position so far stands, and `accept_quote` inserts only the stop that has the best. Neither stop may be
    in a shipment.
    """
    quoted_cost(solution)
    solution.quote.stop = stop


@inlined
def offer_beside(solution: Solution, stops: Ints) -> None:
    """Consider the positions before and after each of these routed stops. This is the quickest way to offer many."""
    for first in range(0, len(stops), MAX_OFFERS // 2):
        batch = stops[first : first + MAX_OFFERS // 2]
        if solution.quote.offer_count + 2 * len(batch) > MAX_OFFERS:
            quoted_cost(solution)
        bound_beside(solution.scan, solution, batch)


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
    for _ in range(solution.routes[route].stop_count + 1 if solution.quote.kind == SINGLE else 1):
        offer(solution, node)
        node = solution.nodes[node].succ
    quoted_cost(solution)


@inlined
def _roomiest(solution: Solution, route: int, after: int) -> int:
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
    if solution.model.varying_load:
        load = max(state.load, most_aboard_with(solution, solution.quote.stop, after))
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


@deferred
def price_offer(solution: Solution, after: int) -> float:
    """The full price of a position whose bound is not exact. It becomes the quote's best if it is."""
    quote, vehicle = solution.quote, _roomiest(solution, solution.nodes[after].route, after)
    cost = insertion_cost(solution, quote.stop, after, vehicle)
    if cost < quote.cost:
        note_cheapest(quote, cost, after, vehicle, NONE, NONE)
        if solution.model.needs_walk:
            quote.walked[CHEAPEST] = quote.walked[LATEST]
    return cost


@compiled
def quoted_cost(solution: Solution) -> float:
    """The cost of the best position offered so far, or the limit if none is below it."""
    quote, bounds = solution.quote, solution.quote.bounds
    count, quote.offer_count = quote.offer_count, 0
    if quote.kind != SINGLE:
        if quote.kind != CLOSED:
            quote_shipment(solution, count)
        return quote.cost - quote.credit
    if solution.model.screened and count > 0:
        count = screen(solution, count)
    while count > 0:
        lowest = index_of_least(bounds, count)
        after, cost = quote.afters[lowest], bounds[lowest]
        if cost >= quote.cost:
            break
        if quote.blink == 0 or uniform(solution) >= quote.blink:
            route = solution.nodes[after].route
            if solution.model.exact_bounds:
                note_cheapest(quote, cost, after, solution.routes[route].vehicle, NONE, NONE)
                break
            if price_offer(solution, after) <= cost + 1e-9 * solution.model.unit_cost:
                break
        withdraw(quote, after, count)
    return quote.cost


@compiled
def offer_new_routes(solution: Solution, discount: float = 0.0) -> None:
    """Consider a new route with each spare vehicle, as if the share `discount` of its fixed cost were waived.

    Where vehicles reload, a new trip is considered too.
    """
    model, quote = solution.model, solution.quote
    reach = model.stop_data[quote.stop].depot_distance
    if quote.offer_count:
        quoted_cost(solution)
    if quote.kind != SINGLE:
        if quote.kind == PAIR:
            offer_shipment_routes(solution, discount)
        return
    for vehicle in range(model.vehicle_count):
        vehicle_type = model.vehicle_types[vehicle]
        waived, least = discount * vehicle_type.fixed_cost, reach if vehicle_type.origin == vehicle_type.home else 0.0
        if running_cost(vehicle_type, least, 0.0) - waived < quote.cost and is_spare(solution, vehicle):
            length = distance(model, vehicle, vehicle_type.origin, quote.stop)
            length += distance(model, vehicle, quote.stop, vehicle_type.finish)
            if running_cost(vehicle_type, length, 0.0) - waived < quote.cost:
                cost = new_route_cost(solution, quote.stop, vehicle) - waived
                if cost < quote.cost:
                    note_cheapest(quote, cost, NONE, vehicle, NONE, NONE)
    if model.has_reloads:
        offer_new_trips(solution)


@compiled
def accept_quote(solution: Solution) -> bool:
    """Put the stop in the best position offered. Returns false, and leaves it in the pool, if none beat the limit."""
    model, quote = solution.model, solution.quote
    if quote.offer_count or quote.kind == HALF:
        quoted_cost(solution)
    if quote.vehicle == NONE:
        return quote.kind == CLOSED and solution.nodes[quote.stop].route >= 0
    after = head(solution, open_route(solution, quote.vehicle)) if quote.after == NONE else quote.after
    route = solution.nodes[after].route
    if solution.routes[route].vehicle != quote.vehicle:
        set_vehicle(solution, route, quote.vehicle)
    if quote.companion != NONE:
        insert_two(solution, quote.chosen, after, quote.companion, quote.companion_after)
        return True
    quote.reuse_walk = model.needs_walk and quote.after != NONE and quote.kind == SINGLE and not model.rules.read_times
    insert(solution, quote.chosen, after)
    return True


@compiled
def insert_cheapest(solution: Solution, stop: int) -> bool:
    """Try every position for a stop from the pool, and take the cheapest if it beats leaving the stop unserved."""
    begin_quote(solution, stop, unserved_cost(solution, stop), 0.0)
    for index in range(solution.route_count):
        offer_route(solution, solution.route_ids[index])
    offer_new_routes(solution, 0.0)
    return accept_quote(solution)
