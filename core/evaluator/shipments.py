"""Quoting a shipment: the cheapest places for its two stops in one route, in about linear time.

One pass bounds what the destination adds at each position, and keeps the least from there on. An origin's position
is then followed along the route only for as long as that least can still win.
"""

from math import inf

from ..model.structs import NONE, SLACK
from ..model.travel import distance, distance_into, is_reload, travel_time
from ..native import compiled, deferred, inlined
from .bounds import bound_after, note_cheapest
from .changes import insertion_cost, is_spare, replacement_cost, two_insertions_cost, warp_with
from .pricing import excess, price_stops, running_cost
from .random import uniform
from .state import HALF, LOAD, TIME, VIOLATIONS
from .timing import served
from .workspace import MAX_OFFERS, Solution, head, is_stop

# How many positions are priced for a stop whose partner is routed.
HALF_TRIALS = 6
# How many pairs of positions are priced in each route, where bounds are loose and some may be overlooked.
SHORTLIST = 3


@inlined
def _warp_penalty(solution: Solution, route: int, time_warp: float) -> float:
    return float(solution.penalties.weights[TIME] * max(time_warp - solution.routes[route].time_warp - SLACK, 0.0))


@inlined
def _bound_destination(solution: Solution, route: int, destination: int) -> int:
    """Fill in the pair search's arrays. Returns the number of positions at which the destination may still be."""
    model, pairs, nodes, state = solution.model, solution.pairs, solution.nodes, solution.routes[route]
    details, vehicle, node, count = model.stop_data[destination], state.vehicle, head(solution, route), 0
    while count <= state.stop_count:
        own, following = nodes[node], nodes[nodes[node].succ].place
        if model.timed:
            clock = solution.clocks[node]
            if _warp_penalty(solution, route, clock.warp_before + clock.leave - details.closes) >= pairs.bound:
                break
        leg_in = distance_into(model, vehicle, own.place, destination)
        leg_out = distance(model, vehicle, destination, following)
        added = state.rate * (leg_in + leg_out - own.leg)
        if model.timed:
            time_in = travel_time(model, vehicle, own.place, destination, leg_in)
            time_out = travel_time(model, vehicle, destination, following, leg_out)
            added += _warp_penalty(solution, route, warp_with(solution, destination, node, time_in, time_out))
        pairs.nodes[count], pairs.legs_in[count], pairs.legs_out[count] = node, leg_in, leg_out
        pairs.least[count], node, count = added, own.succ, count + 1
    pairs.least[count] = inf
    for index in range(count - 1, -1, -1):
        pairs.least[index] = min(pairs.least[index], pairs.least[index + 1])
    return count


@inlined
def _bound_ending(
    solution: Solution, route: int, index: int, place: int, leg_in: float, leave: float, time_warp: float
) -> float:
    """What the destination adds at a position, if the vehicle comes from `place` with these times."""
    model, state, node = solution.model, solution.routes[route], solution.nodes[solution.pairs.nodes[index]]
    destination, leg_out = model.links[solution.quote.stop].partner, solution.pairs.legs_out[index]
    added = state.rate * (leg_in + leg_out - node.leg)
    if model.timed:
        arrival = leave + travel_time(model, state.vehicle, place, destination, leg_in)
        leave, extra = served(model.stop_data[destination], arrival)
        leave += travel_time(model, state.vehicle, destination, solution.nodes[node.succ].place, leg_out)
        ahead = solution.clocks[node.succ]
        added += _warp_penalty(solution, route, time_warp + extra + max(leave - ahead.due, 0.0) + ahead.warp_after)
    return float(added)


@compiled
def _consider(solution: Solution, bound: float, origin_after: int, destination_after: int) -> None:
    """Put a pair of positions on the shortlist, in order of bounds; or price it at once if there is no list."""
    pairs, quote = solution.pairs, solution.quote
    if quote.blink > 0 and uniform(solution) < quote.blink:
        return
    if pairs.room == 0:
        _price_pair(solution, origin_after, destination_after)
        pairs.bound = quote.cost
        return
    index, pairs.listed = min(pairs.listed, pairs.room - 1), min(pairs.listed + 1, pairs.room)
    while index > 0 and pairs.shortlist[index - 1].bound > bound:
        pairs.shortlist[index], index = pairs.shortlist[index - 1], index - 1
    entry = pairs.shortlist[index]
    entry.bound, entry.origin_after, entry.destination_after = bound, origin_after, destination_after
    if pairs.listed == pairs.room:
        pairs.bound = pairs.shortlist[pairs.room - 1].bound


@inlined
def _begin_list(solution: Solution, room: int) -> None:
    solution.pairs.bound, solution.pairs.room, solution.pairs.listed = solution.quote.cost, room, 0


@inlined
def _price_pair(solution: Solution, origin_after: int, destination_after: int) -> float:
    quote = solution.quote
    destination = solution.model.links[quote.stop].partner
    cost = two_insertions_cost(solution, quote.stop, origin_after, destination, destination_after)
    if cost < quote.cost:
        vehicle = solution.routes[solution.nodes[origin_after].route].vehicle
        note_cheapest(quote, cost, origin_after, vehicle, destination, destination_after)
    return cost


@compiled
def _scan_route(solution: Solution, route: int) -> None:
    """Consider each pair of positions in the route whose bound can win."""
    model, pairs, nodes, state = solution.model, solution.pairs, solution.nodes, solution.routes[route]
    origin, vehicle, weights = solution.quote.stop, state.vehicle, solution.penalties.weights
    destination, details, capacity = model.links[origin].partner, model.stop_data[origin], model.capacities[vehicle, 0]
    barred = model.barred[vehicle, details.needs] + model.barred[vehicle, model.stop_data[destination].needs]
    surcharge, load = weights[VIOLATIONS] * barred, max(model.load_changes[origin, 0], 0.0)
    count = _bound_destination(solution, route, destination) if surcharge < pairs.bound else 0
    between = distance(model, vehicle, origin, destination)
    for first in range(count):
        after = pairs.nodes[first]
        node, aboard, leave, time_warp = nodes[after], solution.aboard[after], 0.0, 0.0
        leg_in = distance_into(model, vehicle, node.place, origin)
        if model.timed:
            clock = solution.clocks[after]
            if _warp_penalty(solution, route, clock.warp_before + clock.leave - details.closes) >= pairs.bound:
                break
            leave, extra = served(details, clock.leave + travel_time(model, vehicle, node.place, origin, leg_in))
            time_warp = clock.warp_before + extra
        over, most = excess(max(aboard.most_before, aboard.most_after), capacity), aboard.load + load
        heavier = weights[LOAD] * max(excess(most, capacity) - over, 0.0)
        bound = surcharge + heavier + state.rate * leg_in
        bound += _bound_ending(solution, route, first, origin, between, leave, time_warp)
        if bound < pairs.bound:
            _consider(solution, bound, after, origin)
        place, leg = origin, distance(model, vehicle, origin, nodes[node.succ].place)
        detour = surcharge + state.rate * (leg_in + leg - node.leg)
        travel = travel_time(model, vehicle, origin, nodes[node.succ].place, leg)
        if model.timed:
            ahead = solution.clocks[node.succ]
            delayed = time_warp + max(leave + travel - ahead.due, 0.0) + ahead.warp_after
            if detour + _warp_penalty(solution, route, delayed) >= pairs.bound:
                continue
        for second in range(first + 1, count):
            place = pairs.nodes[second]
            most = max(most, solution.aboard[place].load + load)
            bound = detour + weights[LOAD] * max(excess(most, capacity) - over, 0.0)
            if bound + pairs.least[second] >= pairs.bound or is_reload(model, place):
                break
            if model.timed:
                leave, extra = served(model.stop_data[place], leave + travel)
                time_warp, travel = time_warp + extra, nodes[place].leg_time
            bound += _bound_ending(solution, route, second, place, pairs.legs_in[second], leave, time_warp)
            if bound < pairs.bound:
                _consider(solution, bound, after, place)


@compiled
def _quote_half(solution: Solution) -> None:
    """Price the likeliest positions on the proper side of the stop's routed partner."""
    model, nodes, quote = solution.model, solution.nodes, solution.quote
    links = model.links[quote.stop]
    vehicle = solution.routes[nodes[links.partner].route].vehicle
    after = nodes[links.partner].pred if links.is_origin else links.partner
    while quote.offer_count < MAX_OFFERS:
        bound_after(solution, after)
        passed = after if links.is_origin else nodes[after].succ
        if not is_stop(solution, passed) or is_reload(model, passed):
            break
        after = nodes[after].pred if links.is_origin else passed
    count, quote.offer_count = quote.offer_count, 0
    for _ in range(min(count, HALF_TRIALS)):
        lowest = quote.bounds[:count].argmin()
        cost = insertion_cost(solution, quote.stop, quote.afters[lowest], vehicle)
        quote.bounds[lowest] = inf
        if cost < quote.cost:
            note_cheapest(quote, cost, quote.afters[lowest], vehicle, NONE, NONE)


@compiled
def _price_shortlists(solution: Solution, count: int, tried_origin: int, tried_destination: int) -> None:
    """The bounds have misled. Price the likeliest pairs of each route or, if none may be overlooked, all of them."""
    pairs, quote = solution.pairs, solution.quote
    for route in pairs.routes[:count]:
        _begin_list(solution, len(pairs.shortlist) if quote.blink > 0 else 0)
        _scan_route(solution, route)
        for rank in range(pairs.listed):
            entry = pairs.shortlist[rank]
            is_new = entry.origin_after != tried_origin or entry.destination_after != tried_destination
            if is_new and entry.bound < quote.cost:
                _price_pair(solution, entry.origin_after, entry.destination_after)


@deferred
def quote_shipment(solution: Solution, offers: int) -> None:
    """Look for places for the quoted shipment in the routes of so many offered positions."""
    model, pairs, quote, count = solution.model, solution.pairs, solution.quote, 0
    if quote.kind == HALF:
        route = solution.nodes[model.links[quote.stop].partner].route
        if route >= 0 and pairs.marks[route] != pairs.stamp:
            pairs.marks[route] = pairs.stamp
            _quote_half(solution)
        return
    for index in range(offers):
        route = solution.nodes[quote.afters[index]].route
        if pairs.marks[route] != pairs.stamp:
            pairs.marks[route], pairs.routes[count], count = pairs.stamp, route, count + 1
    _begin_list(solution, 1)
    for index in range(count):
        _scan_route(solution, pairs.routes[index])
    if pairs.listed == 0:
        return
    best = pairs.shortlist[0]
    if model.exact_pair_bounds:
        vehicle = solution.routes[solution.nodes[best.origin_after].route].vehicle
        partner = model.links[quote.stop].partner
        note_cheapest(quote, best.bound, best.origin_after, vehicle, partner, best.destination_after)
    elif _price_pair(solution, best.origin_after, best.destination_after) > best.bound + 1e-9 * model.unit_cost:
        _price_shortlists(solution, count, best.origin_after, best.destination_after)


@deferred
def offer_shipment_routes(solution: Solution, discount: float) -> None:
    """Consider a new route, of each spare vehicle, for the quoted shipment."""
    model, quote, stops = solution.model, solution.quote, solution.sequence[:2]
    origin, destination = quote.stop, model.links[quote.stop].partner
    for vehicle in range(model.vehicle_count):
        vehicle_type = model.vehicle_types[vehicle]
        waived = discount * vehicle_type.fixed_cost
        length = distance(model, vehicle, vehicle_type.origin, origin) + distance(model, vehicle, origin, destination)
        if running_cost(vehicle_type, length, 0.0) - waived < quote.cost and is_spare(solution, vehicle):
            stops[0], stops[1] = origin, destination
            cost = replacement_cost(solution, NONE, price_stops(solution, vehicle, stops)) - waived
            if cost < quote.cost:
                note_cheapest(quote, cost, NONE, vehicle, destination, origin)
