"""The exact price of a change that is not yet made: the rise in `penalised_cost` that making it would bring."""

from math import inf

from ..model.structs import NONE
from ..model.travel import travel_time
from ..native import compiled, inlined
from .edit import node_distance
from .ledger import draw_stock, shortfall
from .pricing import measure, measures_of, penalised, price, route_cost, stage_load, store_measures
from .state import Measures
from .sweep import swept_timing
from .timing import joined, segment_after, segment_before, served, shortest_duration, stop_segment
from .workspace import LATEST, NOW, SHARED, Solution, head, route_stops


@inlined
def _late_penalty(solution: Solution, more: int) -> float:
    over = solution.totals[NOW].late_stops - solution.late_allowance
    return float(solution.penalties.weights[SHARED] * (max(over + more, 0) - max(over, 0)))


@inlined
def stock_penalty(solution: Solution, vehicle: int, stop: int) -> float:
    return solution.penalties.weights[SHARED] * shortfall(solution, vehicle, stop) if solution.model.has_stock else 0.0


@inlined
def _fleet_penalty(solution: Solution, old: int, new: int) -> float:
    if old == new:
        return 0.0
    return float(
        solution.penalties.weights[SHARED] * (int(solution.spare[new] <= 0) - int(old >= 0 and solution.spare[old] < 0))
    )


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
    faults = state.faults + (model.lacks_skill[state.vehicle, details.skill_set] if model.has_skills else 0)
    return Measures(
        state.stop_count + 1, state.distance + (leg_in + leg_out - node.leg), duration, time_warp, timing, 0, faults
    )


@compiled
def insertion_cost(solution: Solution, stop: int, after: int, vehicle: int = NONE) -> float:
    """What the routes would cost more if a stop from the pool followed `after`, in a route that has stops.

    With a `vehicle` of the same family, the route changes to it too. The stop's own `unserved_cost` is not taken off.
    """
    model, nodes, route = solution.model, solution.nodes, solution.nodes[after].route
    state = solution.routes[route]
    vehicle = state.vehicle if vehicle == NONE else vehicle
    if model.needs_walk and not model.swept:
        node, count = head(solution, route), 0
        for _ in range(state.stop_count + 1):
            if node == after:
                solution.sequence[count] = stop
                count += 1
            node = nodes[node].succ
            if count <= state.stop_count:
                solution.sequence[count] = node
                count += 1
        measures = measure(model, solution.timeline, vehicle, solution.sequence[:count], model.scheduled)
    else:
        leg_in = node_distance(solution, vehicle, nodes[after], nodes[stop])
        measures = measures_with(
            solution, stop, after, leg_in, node_distance(solution, vehicle, nodes[stop], nodes[nodes[after].succ])
        )
    if model.needs_walk:
        store_measures(solution.quote.walked[LATEST], measures)
    change = penalised(solution, price(solution, vehicle, measures, stage_load(solution, route, stop))) - route_cost(
        solution, route
    )
    shared = stock_penalty(solution, vehicle, stop) + _fleet_penalty(solution, state.vehicle, vehicle)
    return change + shared + _late_penalty(solution, measures.late_stops - state.late_stops)


@compiled
def new_route_cost(solution: Solution, stop: int, vehicle: int) -> float:
    """What a new route of this vehicle, for this one stop from the pool, would cost."""
    model = solution.model
    solution.sequence[0] = stop
    measures = measure(model, solution.timeline, vehicle, solution.sequence[:1], model.scheduled)
    for dimension in range(1, model.dimensions):
        solution.load[dimension] = model.loads[stop, dimension]
    shared = stock_penalty(solution, vehicle, stop) + _fleet_penalty(solution, NONE, vehicle)
    cost = penalised(solution, price(solution, vehicle, measures, model.stop_data[stop].load))
    return cost + shared + _late_penalty(solution, measures.late_stops)


@compiled
def vehicle_change_cost(solution: Solution, route: int, vehicle: int) -> float:
    """What giving a route with stops to this vehicle would cost, whether or not one is spare.

    It takes constant time within a family, and otherwise walks the route.
    """
    model, state = solution.model, solution.routes[route]
    old, new = model.vehicle_types[state.vehicle], model.vehicle_types[vehicle]
    measures, shared = measures_of(state), 0.0
    if new.family != old.family:
        stops = solution.sequence[: route_stops(solution, route, solution.sequence)]
        measures = measure(model, solution.timeline, vehicle, stops, model.scheduled)
        shared = _late_penalty(solution, measures.late_stops - state.late_stops)
        if model.has_stock and new.home != old.home:
            shared -= solution.penalties.weights[SHARED] * solution.totals[NOW].overdrawn
            for source, target in ((state.vehicle, vehicle), (vehicle, state.vehicle)):
                for index in range(len(stops)):
                    draw_stock(solution, source, stops[index], -1)
                    draw_stock(solution, target, stops[index], 1)
                if target == vehicle:
                    shared += solution.penalties.weights[SHARED] * solution.totals[NOW].overdrawn
    changed = penalised(solution, price(solution, vehicle, measures, stage_load(solution, route, NONE)))
    return changed - route_cost(solution, route) + shared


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
