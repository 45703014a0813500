"""The edits from which every move is made. After each, all costs and times are up to date."""

from math import inf

from ..model.structs import NONE
from ..model.travel import distance, is_reload, straight_distance, travel_time
from ..native import Ints, compiled, deferred, inlined
from .journal import touch_node, touch_route
from .ledger import book, engage, enlist, enter_pool, leave_pool
from .measuring import measure, measures_of, store_measures
from .prefetching import prefetch_neighbours
from .pricing import Price, overload, price, price_extended, running_cost, stage_load
from .rules import book_excess, book_rules
from .screening import note_aboard, update_summaries
from .state import POOLED, Node
from .sweep import swept_timing
from .timing import retime
from .workspace import CHEAPEST, Solution, head, is_stop, route_stops, tail


@inlined
def node_distance(solution: Solution, vehicle: int, origin: Node, destination: Node) -> float:
    geography = solution.model.geography
    if geography.straight:
        return straight_distance(geography, origin.x - destination.x, origin.y - destination.y)
    return distance(solution.model, vehicle, origin.place, destination.place)


@inlined
def _link(solution: Solution, route: int, first: int, second: int) -> None:
    state, origin, destination = solution.routes[route], solution.nodes[first], solution.nodes[second]
    leg = node_distance(solution, state.vehicle, origin, destination)
    state.distance += leg - origin.leg
    origin.succ, origin.leg, destination.pred = second, leg, first
    if solution.model.timed:
        origin.leg_time = travel_time(solution.model, state.vehicle, origin.place, destination.place, leg)


@inlined
def _carry(solution: Solution, route: int, stop: int, sign: int) -> None:
    """Add the stop's needs to the route, or with a sign of -1 take them away."""
    model, state = solution.model, solution.routes[route]
    state.stop_count += sign
    state.load += sign * model.stop_data[stop].load
    for dimension in range(1, model.dimensions):
        solution.rows[route, dimension] += sign * model.deliveries[stop, dimension]
    if model.has_barred:
        state.faults += sign * model.barred[state.vehicle, model.stop_data[stop].needs]


@inlined
def _attach(solution: Solution, route: int, stop: int, after: int) -> None:
    if not 0 <= stop < solution.model.stop_count or solution.nodes[stop].route != POOLED:
        raise ValueError("only a stop from the pool can be put on a route")
    following = solution.nodes[after].succ
    touch_node(solution, stop)
    touch_node(solution, after)
    touch_node(solution, following)
    leave_pool(solution, stop)
    solution.nodes[stop].route, solution.nodes[stop].leg = route, 0.0
    _link(solution, route, after, stop)
    _link(solution, route, stop, following)
    if solution.routes[route].stop_count == 0:
        enlist(solution, route, 1)
    _carry(solution, route, stop, 1)


@deferred
def remeasure(solution: Solution, route: int) -> None:
    model, state = solution.model, solution.routes[route]
    if solution.quote.reuse_walk:
        measures, solution.quote.reuse_walk = measures_of(solution.quote.walked[CHEAPEST]), False
    elif model.swept:
        state.timing = swept_timing(solution, route, NONE, NONE, 0.0, 0.0)
        return
    else:
        stops = solution.sequence[: route_stops(solution, route, solution.sequence)]
        measures = measure(model, solution.timeline, state.vehicle, stops, model.scheduled and len(stops) > 0)
    store_measures(state, measures)


@deferred
def reprice_extended(solution: Solution, route: int, first: int, last: int) -> None:
    """Book the price of a route that has a varying load or rules."""
    model, state = solution.model, solution.routes[route]
    update_summaries(solution, route, first, last)
    listed = model.varying_load or model.rules.read_visits or model.has_plan_rules
    stops = solution.sequence[: route_stops(solution, route, solution.sequence) if listed else 0]
    own = NONE if model.has_reloads else route
    book(solution, state, price_extended(solution, state.vehicle, stops, measures_of(state), own))
    if model.rule_count:
        book_rules(solution, route)
    if model.varying_load:
        note_aboard(solution, route, stops)
        state.load = solution.trial[0]
        for dimension in range(1, model.dimensions):
            solution.rows[route, dimension] = solution.trial[dimension]


@deferred
def charge_segments(solution: Solution, route: int, first: int, last: int) -> float:
    """Book a route's excesses under segment rules, in a model that has no others. Returns what they cost."""
    cost = 0.0
    for number in range(len(solution.segment_rules)):
        loops = solution.segment_rules[number]
        loops.update(route, first, last)
        book_excess(solution, route, number, loops.excess)
        cost += loops.cost
    return cost


@inlined
def _reprice(solution: Solution, route: int, first: int, last: int) -> None:
    model, state, vehicle_types = solution.model, solution.routes[route], solution.model.vehicle_types
    if model.extended and not model.segments_only:
        reprice_extended(solution, route, first, last)
    else:
        charge = charge_segments(solution, route, first, last) if model.extended else 0.0
        overloaded = overload(solution, state.vehicle, stage_load(solution, route, NONE))
        own = price(solution, state.vehicle, measures_of(state), overloaded)
        book(solution, state, Price(own.cost + charge, own.overload, own.time_excess, own.violations))
    vehicle_type = vehicle_types[state.vehicle]
    state.room, state.rate, state.pace = (
        vehicle_type.capacity - state.load,
        vehicle_type.distance_cost,
        vehicle_type.pace,
    )
    if model.varying_load:
        # The room then depends on the position, and is left to `screening`.
        state.room = state.larger_room = state.larger_cost = inf
    elif model.has_sizes:
        vehicle = vehicle_type.larger
        while vehicle != NONE and solution.spare[vehicle] <= 0:
            vehicle = vehicle_types[vehicle].next_by_size
        larger = vehicle_types[state.vehicle if vehicle == NONE else vehicle]
        state.larger_room, state.larger_rate = larger.capacity - state.load, larger.distance_cost
        now = running_cost(vehicle_type, state.distance, state.duration)
        state.larger_cost = running_cost(larger, state.distance, state.duration) - now


@inlined
def _settle(solution: Solution, route: int, first: int, last: int) -> None:
    if solution.model.timed:
        retime(solution, route, first, last, True)
    if solution.model.needs_walk:
        remeasure(solution, route)
    _reprice(solution, route, first, last)


@deferred
def take_back(solution: Solution, stop: int, after: int) -> bool:
    """Move a routed reload or stop of a shipment to the pool, unless it is `after`. Returns whether to insert it.

    An operator that knows only single stops may insert one that a quote has already placed with another.
    """
    model = solution.model
    if 0 <= stop < model.stop_count and (model.links[stop].partner != NONE or is_reload(model, stop)):
        if stop == after and solution.nodes[stop].route >= 0:
            return False
        if solution.nodes[stop].route >= 0:
            remove(solution, stop, 1)
    return True


@compiled
def insert(solution: Solution, stop: int, after: int) -> None:
    """Take a stop from the pool and put it after a node: a routed stop, or a route's head."""
    if not 0 <= after < len(solution.nodes):
        raise ValueError("there is no such node to insert after")
    route = solution.nodes[after].route
    may_lead = is_stop(solution, after) or after == head(solution, route)
    if route < 0 or not may_lead or solution.routes[route].vehicle == NONE:
        raise ValueError("a stop can only follow a routed stop, or the head of a route that has a vehicle")
    if solution.model.has_companions and not take_back(solution, stop, after):
        return
    touch_route(solution, route)
    if solution.routes[route].stop_count == 0:
        _equip(solution, route, solution.routes[route].vehicle)
    _attach(solution, route, stop, after)
    _settle(solution, route, stop, stop)


@deferred
def insert_two(solution: Solution, stop: int, after: int, other: int, other_after: int) -> None:
    """Insert a stop and then another in one route, which is priced only once."""
    route = solution.nodes[after].route
    touch_route(solution, route)
    _attach(solution, route, stop, after)
    if solution.model.timed:
        retime(solution, route, stop, stop, True)
    update_summaries(solution, route, stop, stop)
    _attach(solution, route, other, other_after)
    _settle(solution, route, other, other)


@compiled
def remove(solution: Solution, stop: int, count: int = 1) -> int:
    """Move a routed stop, and those after it up to `count` in all, to the pool. Returns the node that followed them."""
    if not 0 <= stop < solution.model.stop_count or solution.nodes[stop].route < 0:
        raise ValueError("only a stop that is on a route can be removed")
    nodes, route = solution.nodes, solution.nodes[stop].route
    state, before, node = solution.routes[route], nodes[stop].pred, stop
    touch_route(solution, route)
    touch_node(solution, before)
    while count > 0 and is_stop(solution, node):
        prefetch_neighbours(solution.model, node)
        touch_node(solution, node)
        state.distance -= nodes[node].leg
        _carry(solution, route, node, -1)
        enter_pool(solution, node)
        node, count = nodes[node].succ, count - 1
    touch_node(solution, node)
    _link(solution, route, before, node)
    if state.stop_count == 0:
        enlist(solution, route, -1)
    _settle(solution, route, node, before)
    return node


@compiled
def reverse(solution: Solution, first: int, last: int) -> None:
    """Turn round the stops from `first` to `last`, which is the same stop or a later one of its route."""
    nodes, stop_count = solution.nodes, solution.model.stop_count
    if not (0 <= first < stop_count and 0 <= last < stop_count and nodes[first].route >= 0):
        raise ValueError("only stops that are on a route can be turned round")
    node = first
    while node != last:
        node = nodes[node].succ
        if not is_stop(solution, node):
            raise ValueError("only a stop and a later one of its route can be turned round")
    route, before, following = nodes[first].route, nodes[first].pred, nodes[last].succ
    touch_route(solution, route)
    touch_node(solution, before)
    touch_node(solution, following)
    node, previous = last, before
    while node != before:
        touch_node(solution, node)
        upcoming = nodes[node].pred
        _link(solution, route, previous, node)
        previous, node = node, upcoming
    _link(solution, route, first, following)
    _settle(solution, route, last, first)


@compiled
def _equip(solution: Solution, route: int, vehicle: int) -> None:
    """Make an empty route the vehicle's, with nothing left over from its past."""
    model, state = solution.model, solution.routes[route]
    if not 0 <= vehicle < model.vehicle_count:
        raise ValueError("there is no such vehicle")
    touch_route(solution, route)
    start, end = head(solution, route), tail(solution, route)
    for node, place in ((start, model.vehicle_types[vehicle].origin), (end, model.vehicle_types[vehicle].finish)):
        touch_node(solution, node)
        depot = solution.nodes[node]
        depot.route = route
        depot.place, depot.x, depot.y, depot.leg = place, model.geography.x[place], model.geography.y[place], 0.0
    state.vehicle, state.distance, state.load, state.faults = vehicle, 0.0, 0.0, 0
    for dimension in range(1, model.dimensions):
        solution.rows[route, dimension] = 0.0
    _link(solution, route, start, end)


@compiled
def open_route(solution: Solution, vehicle: int) -> int:
    """An empty route for the vehicle. It is in use from its first stop; until then each call gives the same one."""
    route = int(solution.route_ids[solution.route_count])
    _equip(solution, route, vehicle)
    return route


@compiled
def clear_route(solution: Solution, route: int) -> None:
    """Move all the route's stops to the pool."""
    if solution.routes[route].stop_count > 0:
        remove(solution, solution.nodes[head(solution, route)].succ, solution.routes[route].stop_count)


@compiled
def set_route(solution: Solution, route: int, vehicle: int, stops: Ints) -> None:
    """Give a route this vehicle and these stops, each its own or from the pool. Its other stops go to the pool."""
    if not 0 <= route < len(solution.routes):
        raise ValueError("there is no such route")
    clear_route(solution, route)
    _equip(solution, route, vehicle)
    after = head(solution, route)
    for index in range(len(stops)):
        _attach(solution, route, stops[index], after)
        after = stops[index]
    _settle(solution, route, solution.nodes[head(solution, route)].succ, after)


@compiled
def add_route(solution: Solution, vehicle: int, stops: Ints) -> int:
    """Make a new route of stops from the pool, and return it."""
    route = int(solution.route_ids[solution.route_count])
    set_route(solution, route, vehicle, stops)
    return route


@compiled
def set_vehicle(solution: Solution, route: int, vehicle: int) -> None:
    """Give the route to another vehicle. Using more vehicles than there are is penalised."""
    model, state = solution.model, solution.routes[route]
    if not 0 <= vehicle < model.vehicle_count:
        raise ValueError("there is no such vehicle")
    if state.stop_count == 0 or model.vehicle_types[vehicle].family != model.vehicle_types[state.vehicle].family:
        set_route(solution, route, vehicle, solution.sequence[: route_stops(solution, route, solution.sequence)])
    elif vehicle != state.vehicle:
        touch_route(solution, route)
        engage(solution, state.vehicle, -1)
        engage(solution, vehicle, 1)
        state.vehicle = vehicle
        first, last = solution.nodes[head(solution, route)].succ, solution.nodes[tail(solution, route)].pred
        if model.rules.read_times:
            remeasure(solution, route)
        _reprice(solution, route, first, last)
