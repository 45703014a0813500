"""Finding the cheapest of many positions for a stop: `begin_quote`, then `offer` each, then `accept_quote`.

This is the search's hottest path. Most positions are ruled out by a bound that costs a few instructions. The bounds
assume that a stop never shortens a route; where a matrix says otherwise, such a bargain may be passed over.
"""

from ..model.structs import NONE
from ..model.travel import distance, straight_distance, travel_time
from ..native import compiled, inlined
from .agenda import shaped
from .changes import insertion_cost, is_spare, new_route_cost, stock_fine, tally_with, warp_with
from .edit import insert, open_route, set_vehicle
from .ledger import unserved_cost
from .pricing import fined, overload, price, route_cost, running_cost, stage_load
from .random import uniform
from .state import Node, RouteQuote
from .workspace import LOAD, MAX_OFFERS, MISFIT, TIME, Solution, head


@inlined
def begin_quote(solution: Solution, stop: int, limit: float, blink: float) -> None:
    """Start looking for a place for a stop from the pool that costs less than `limit`.

    Each position in a route is overlooked with probability `blink`.
    """
    quote = solution.quote
    quote.serial += 1
    quote.stop, quote.cost, quote.blink = stop, limit, blink
    quote.after, quote.vehicle, quote.offer_count = NONE, NONE, 0


@compiled
def _upgrade(solution: Solution, route: int, load: float, entry: RouteQuote) -> None:
    """Look in the route's family for a spare vehicle that takes the extra load more cheaply."""
    carriers, state, fine = solution.model.carriers, solution.routes[route], solution.fines.prices[LOAD]
    now = running_cost(carriers[state.vehicle], state.distance, state.duration) + fine * state.overload
    vehicle = carriers[state.vehicle].next_in_family
    while vehicle != state.vehicle:
        carrier = carriers[vehicle]
        if is_spare(solution, vehicle):
            then = running_cost(carrier, state.distance, state.duration) + fine * overload(solution, vehicle, load)
            if then - now < entry.surcharge:
                entry.surcharge, entry.rate, entry.vehicle = then - now, carrier.distance_cost, vehicle
        vehicle = carrier.next_in_family


@inlined
def _quote_route(solution: Solution, route: int, entry: RouteQuote) -> None:
    model, state, stop = solution.model, solution.routes[route], solution.quote.stop
    carrier, load = model.carriers[state.vehicle], stage_load(solution, route, stop)
    entry.serial, entry.rate, entry.vehicle = solution.quote.serial, carrier.distance_cost, state.vehicle
    entry.surcharge = solution.fines.prices[LOAD] * (overload(solution, state.vehicle, load) - state.overload)
    if carrier.next_in_family != state.vehicle and entry.surcharge > 0:
        _upgrade(solution, route, load, entry)
    if model.has_skills:
        entry.surcharge += solution.fines.prices[MISFIT] * model.lacks_skill[state.vehicle, model.sites[stop].skill_set]
    entry.surcharge += stock_fine(solution, state.vehicle, stop)
    # A stop can mend a route: by filling time in which it may not wait, or by bridging a missing road.
    if not model.waiting:
        entry.surcharge -= state.timing + solution.fines.prices[TIME] * state.overtime
    if model.has_gaps:
        entry.surcharge -= (solution.fines.prices[MISFIT] + entry.rate * model.geography.no_road) * state.faults


@inlined
def has_room(solution: Solution, route: int) -> bool:
    """Whether any position in this route, which has stops, might still beat the best so far."""
    entry = solution.quote.routes[route]
    if entry.serial != solution.quote.serial:
        _quote_route(solution, route, entry)
    return entry.surcharge < solution.quote.cost


@inlined
def _legs(solution: Solution, vehicle: int, before: Node, own: Node, following: Node) -> tuple[float, float]:
    model, geography = solution.model, solution.model.geography
    if geography.straight:
        leg_in = straight_distance(geography, before.x - own.x, before.y - own.y)
        return leg_in, straight_distance(geography, own.x - following.x, own.y - following.y)
    if geography.tabulated:
        row = model.carriers[vehicle].distance_rows + own.place
        return geography.distances_in[row, before.place], geography.distances[row, following.place]
    return distance(model, vehicle, before.place, own.place), distance(model, vehicle, own.place, following.place)


@inlined
def offer(solution: Solution, after: int) -> None:
    """Consider the position after a node. Ask `has_room` for the node's route first, and skip the route if not."""
    model, quote, node = solution.model, solution.quote, solution.nodes[after]
    entry, following = quote.routes[node.route], solution.nodes[node.succ]
    leg_in, leg_out = _legs(solution, entry.vehicle, node, solution.nodes[quote.stop], following)
    bound = entry.surcharge + entry.rate * (leg_in + leg_out - node.leg)
    if model.timed:
        time_in = travel_time(model, entry.vehicle, node.place, quote.stop, leg_in)
        time_out = travel_time(model, entry.vehicle, quote.stop, following.place, leg_out)
        warp = warp_with(solution, quote.stop, after, time_in, time_out) - solution.routes[node.route].warp
        bound += solution.fines.prices[TIME] * (warp if warp > 1e-6 else 0.0)
    if bound < quote.cost:
        _weigh(solution, after, bound, leg_in, leg_out)


@compiled
def _weigh(solution: Solution, after: int, bound: float, leg_in: float, leg_out: float) -> None:
    model, quote, route = solution.model, solution.quote, solution.nodes[after].route
    if after == quote.after or (quote.blink > 0 and uniform(solution) < quote.blink):
        return
    vehicle = quote.routes[route].vehicle
    if model.intricate:
        _defer(solution, after, vehicle, bound + _own_timing(solution, after, leg_in, leg_out))
        return
    if not model.plain:
        tally = tally_with(solution, quote.stop, after, leg_in, leg_out)
        bound = fined(solution, price(solution, vehicle, tally, stage_load(solution, route, quote.stop)))
        bound += stock_fine(solution, vehicle, quote.stop) - route_cost(solution, route)
    if bound < quote.cost:
        quote.cost, quote.after, quote.vehicle = bound, after, vehicle


@inlined
def _own_timing(solution: Solution, after: int, leg_in: float, leg_out: float) -> float:
    """The least that the stop's own earliness or lateness can cost at this position."""
    model, stop, node = solution.model, solution.quote.stop, solution.nodes[after]
    if not model.has_soft_times:
        return 0.0
    vehicle, site, preference = solution.routes[node.route].vehicle, model.sites[stop], model.preferences[stop]
    soonest = solution.clocks[after].leave + travel_time(model, vehicle, node.place, stop, leg_in)
    time_out = travel_time(model, vehicle, stop, solution.nodes[node.succ].place, leg_out)
    latest = max(solution.clocks[node.succ].due - time_out - site.service, soonest, site.opens)
    late = preference.late_cost * shaped(model.late, soonest - preference.closes)
    return late + preference.early_cost * shaped(model.early, preference.opens - latest)


@inlined
def _defer(solution: Solution, after: int, vehicle: int, bound: float) -> None:
    """Put off the walk that prices a position: taken in order of their bounds, most never need it."""
    quote = solution.quote
    if bound >= quote.cost:
        return
    if quote.offer_count == MAX_OFFERS:
        quoted_cost(solution)
    entry = quote.offers[quote.offer_count]
    entry.bound, entry.after, entry.vehicle = bound, after, vehicle
    quote.offer_count += 1


@compiled
def quoted_cost(solution: Solution) -> float:
    """The cost of the best position offered so far, or the limit if none is below it."""
    quote, offers = solution.quote, solution.quote.offers
    while quote.offer_count > 0:
        lowest = 0
        for index in range(1, quote.offer_count):
            if offers[index].bound < offers[lowest].bound:
                lowest = index
        after, vehicle = offers[lowest].after, offers[lowest].vehicle
        if offers[lowest].bound >= quote.cost:
            break
        cost = insertion_cost(solution, quote.stop, after, vehicle)
        if cost < quote.cost:
            quote.cost, quote.after, quote.vehicle = cost, after, vehicle
        kept = 0
        for index in range(quote.offer_count):
            offers[kept] = offers[index]
            kept += offers[kept].after != after and offers[kept].bound < quote.cost
        quote.offer_count = kept
    quote.offer_count = 0
    return quote.cost


@compiled
def offer_route(solution: Solution, route: int) -> None:
    """Consider every position in a route that has stops."""
    if has_room(solution, route):
        node = head(solution, route)
        for _ in range(solution.routes[route].stop_count + 1):
            offer(solution, node)
            node = solution.nodes[node].succ


@compiled
def offer_new_routes(solution: Solution, discount: float = 0.0) -> None:
    """Consider a new route with each spare vehicle, as if the share `discount` of its fixed cost were waived."""
    model, quote = solution.model, solution.quote
    reach = model.sites[quote.stop].depot_distance
    if quote.offer_count:
        quoted_cost(solution)
    for vehicle in range(model.vehicle_count):
        carrier = model.carriers[vehicle]
        waived = discount * carrier.fixed_cost
        if running_cost(carrier, reach, 0.0) - waived < quote.cost and is_spare(solution, vehicle):
            there = distance(model, vehicle, carrier.home, quote.stop)
            if (
                running_cost(carrier, there + distance(model, vehicle, quote.stop, carrier.finish), 0.0) - waived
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
