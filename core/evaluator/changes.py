"""The exact price of a change that is not yet made: the rise in `penalised_cost` that making it would bring."""

from math import inf

from ..model.structs import NONE
from ..model.travel import travel_time
from ..native import compiled, deferred, inlined
from .edit import node_distance
from .ledger import group_is_served
from .measuring import measure, measures_of, store_measures
from .pricing import (
    Price,
    overload,
    penalised,
    penalised_trial,
    price,
    price_extended,
    price_stops,
    route_cost,
    stage_load,
)
from .rules import plan_change, price_rules
from .screening import most_aboard_with
from .state import SURPLUS, Measures
from .sweep import swept_timing
from .timing import joined, segment_after, segment_before, served, shortest_duration, stop_segment
from .workspace import LATEST, Solution, head, route_stops


@inlined
def _surplus_penalty(solution: Solution, stop: int, old: int, new: int) -> float:
    """The penalty that comes of serving the stop, and of using the vehicle `new` in place of `old`."""
    surplus = int(group_is_served(solution, stop))
    if old != new:
        surplus += int(solution.spare[new] <= 0) - int(old >= 0 and solution.spare[old] < 0)
    return float(solution.penalties.weights[SURPLUS] * surplus)


@inlined
def replacement_cost(solution: Solution, route: int, priced: Price) -> float:
    """What it would cost to replace a route, or with NONE to add one, by the route that was priced last."""
    change = penalised_trial(solution, priced) - (0.0 if route == NONE else route_cost(solution, route))
    return change + plan_change(solution, route, False) if solution.model.has_plan_rules else change


@inlined
def _list_with(solution: Solution, stop: int, after: int, other: int, other_after: int) -> int:
    """Write to `sequence` the route as it would be after `insert_two`, or `insert` if `other` is NONE; count it."""
    nodes, stops, route = solution.nodes, solution.sequence, solution.nodes[after].route
    node, count = head(solution, route), 0
    for _ in range(solution.routes[route].stop_count + 1):
        if node == other_after:
            stops[count], count = other, count + 1
        if node == after:
            stops[count], count = stop, count + 1
            if stop == other_after:
                stops[count], count = other, count + 1
        node = nodes[node].succ
        stops[count], count = node, count + 1
    return count - 1


@inlined
def is_spare(solution: Solution, vehicle: int) -> bool:
    """Whether a vehicle of this kind is unused. Of kinds that differ in name alone, it may say so of just one."""
    twin = solution.model.vehicle_types[vehicle].twin
    return bool(solution.spare[vehicle] > 0 and (twin == NONE or solution.spare[twin] <= 0))


@inlined
def warp_with(solution: Solution, stop: int, after: int, time_in: float, time_out: float) -> float:
    """The warp of a route once the stop follows `after`."""
    before, following = solution.clocks[after], solution.clocks[solution.nodes[after].succ]
    leave, extra = served(solution.model.stop_data[stop], before.leave + time_in)
    return before.warp_before + extra + max(leave + time_out - following.due, 0.0) + following.warp_after


@inlined
def measures_with(solution: Solution, stop: int, after: int, leg_in: float, leg_out: float) -> Measures:
    """A route's measures once the stop follows `after`, in constant time: all but soft times and missing roads.

    Soft times that can be swept are included, for a pass along the route.
    """
    model, node = solution.model, solution.nodes[after]
    state, details = solution.routes[node.route], model.stop_data[stop]
    duration = time_warp = timing = 0.0
    if model.timed:
        time_in = travel_time(model, state.vehicle, node.place, stop, leg_in)
        time_out = travel_time(model, state.vehicle, stop, solution.nodes[node.succ].place, leg_out)
        time_warp = warp_with(solution, stop, after, time_in, time_out)
        if model.has_durations:
            segment = joined(segment_before(solution, after), time_in, stop_segment(details))
            segment = joined(segment, time_out, segment_after(solution, node.succ))
            duration, waiting = shortest_duration(model, model.vehicle_types[state.vehicle], segment)
            time_warp += waiting
        if model.swept:
            timing = swept_timing(solution, node.route, stop, after, time_in, time_out)
    faults = state.faults + (model.barred[state.vehicle, details.needs] if model.has_barred else 0)
    return Measures(
        state.stop_count + 1, state.distance + (leg_in + leg_out - node.leg), duration, time_warp, timing, 0, faults
    )


@inlined
def _measure_insertion(solution: Solution, stop: int, after: int, vehicle: int) -> Measures:
    model, nodes = solution.model, solution.nodes
    if model.needs_walk and not model.swept:
        stops = solution.sequence[: _list_with(solution, stop, after, NONE, NONE)]
        measures = measure(model, solution.timeline, vehicle, stops, model.scheduled)
    else:
        leg_in = node_distance(solution, vehicle, nodes[after], nodes[stop])
        leg_out = node_distance(solution, vehicle, nodes[stop], nodes[nodes[after].succ])
        measures = measures_with(solution, stop, after, leg_in, leg_out)
    if model.needs_walk:
        store_measures(solution.quote.walked[LATEST], measures)
    return measures


@deferred
def extended_insertion_cost(solution: Solution, stop: int, after: int, vehicle: int, measures: Measures) -> float:
    """The price of an insertion, given its measures, in a model with a varying load or rules."""
    model, route = solution.model, solution.nodes[after].route
    if not model.joinable or vehicle != solution.routes[route].vehicle:
        is_listed = model.needs_walk and not model.swept
        stops = solution.sequence[: measures.stops if is_listed else _list_with(solution, stop, after, NONE, NONE)]
        return replacement_cost(solution, route, price_extended(solution, vehicle, stops, measures, NONE))
    load = most_aboard_with(solution, stop, after) if model.varying_load else stage_load(solution, route, stop)
    solution.trial[0], own = load, price(solution, vehicle, measures, overload(solution, vehicle, load))
    charge = (
        price_rules(solution, vehicle, solution.sequence, measures, route, stop, after) if model.rule_count else 0.0
    )
    return replacement_cost(solution, route, Price(own.cost + charge, own.overload, own.time_excess, own.violations))


@compiled
def insertion_cost(solution: Solution, stop: int, after: int, vehicle: int = NONE) -> float:
    """What the routes would cost more if a stop from the pool followed `after`, in a route that has stops.

    With a `vehicle` of the same family, the route changes to it too. The stop's own `unserved_cost` is not taken off.
    """
    route = solution.nodes[after].route
    own = solution.routes[route].vehicle
    vehicle = own if vehicle == NONE else vehicle
    measures, surplus = (
        _measure_insertion(solution, stop, after, vehicle),
        _surplus_penalty(solution, stop, own, vehicle),
    )
    if solution.model.extended:
        return extended_insertion_cost(solution, stop, after, vehicle, measures) + surplus
    priced = price(solution, vehicle, measures, overload(solution, vehicle, stage_load(solution, route, stop)))
    return penalised(solution, priced) - route_cost(solution, route) + surplus


@deferred
def two_insertions_cost(solution: Solution, stop: int, after: int, other: int, other_after: int) -> float:
    """What `insert_two` would cost."""
    route = solution.nodes[after].route
    stops = solution.sequence[: _list_with(solution, stop, after, other, other_after)]
    return replacement_cost(solution, route, price_stops(solution, solution.routes[route].vehicle, stops))


@compiled
def new_route_cost(solution: Solution, stop: int, vehicle: int) -> float:
    """What a new route of this vehicle, for this one stop from the pool, would cost."""
    solution.sequence[0] = stop
    priced = price_stops(solution, vehicle, solution.sequence[:1])
    return replacement_cost(solution, NONE, priced) + _surplus_penalty(solution, stop, NONE, vehicle)


@compiled
def vehicle_change_cost(solution: Solution, route: int, vehicle: int) -> float:
    """What giving a route with stops to this vehicle would cost, whether or not one is spare.

    Within a family it takes constant time, unless there are rules or a varying load. Otherwise it walks the route.
    """
    model, state = solution.model, solution.routes[route]
    if model.extended or model.vehicle_types[vehicle].family != model.vehicle_types[state.vehicle].family:
        stops = solution.sequence[: route_stops(solution, route, solution.sequence)]
        return replacement_cost(solution, route, price_stops(solution, vehicle, stops))
    priced = price(
        solution, vehicle, measures_of(state), overload(solution, vehicle, stage_load(solution, route, NONE))
    )
    return penalised(solution, priced) - route_cost(solution, route)


@compiled
def cheapest_vehicle(solution: Solution, route: int, any_family: bool) -> int:
    """The vehicle, its own or a spare one, with which the route costs least."""
    model, own = solution.model, solution.routes[route].vehicle
    best, least = own, inf if solution.spare[own] < 0 else -1e-9 * model.unit_cost
    vehicle = own
    while True:
        vehicle = (vehicle + 1) % model.vehicle_count if any_family else model.vehicle_types[vehicle].next_in_family
        if vehicle == own:
            return best
        if is_spare(solution, vehicle):
            change = vehicle_change_cost(solution, route, vehicle)
            if change < least:
                best, least = vehicle, change
