"""What a route costs. Every price that the search sees is made here."""

from math import inf
from typing import NamedTuple

from ..model.structs import SLACK, Model, VehicleType
from ..model.travel import distance, travel_time
from ..native import Floats, Ints, compiled, inlined
from .scheduling import earliest_shifts, schedule_timeline
from .state import Measures, RouteState
from .sweep import begin_sweep, end_sweep, sweep_stop
from .timeline import Timeline, note_call, note_end, timing_cost
from .timing import end_segment, joined, served, shortest_duration, start_segment, stop_segment
from .workspace import LOAD, TIME, VIOLATIONS, Solution


class Price(NamedTuple):
    """A route's true cost, and its excess of each kind."""

    cost: float
    overload: float
    time_excess: float
    violations: float


@inlined
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount - limit > SLACK else 0.0


@inlined
def penalised(solution: Solution, price: Price) -> float:
    penalties = solution.penalties.weights
    return float(
        price.cost
        + penalties[LOAD] * price.overload
        + penalties[TIME] * price.time_excess
        + penalties[VIOLATIONS] * price.violations
    )


@inlined
def price_of(state: RouteState) -> Price:
    return Price(state.cost, state.overload, state.time_excess, state.violations)


@inlined
def measures_of(state: RouteState) -> Measures:
    return Measures(
        state.stop_count, state.distance, state.duration, state.time_warp, state.timing, state.late_stops, state.faults
    )


@inlined
def store_measures(state: RouteState, measures: Measures) -> None:
    state.stop_count, state.distance, state.duration, state.time_warp = measures[:4]
    state.timing, state.late_stops, state.faults = measures[4:]


@inlined
def stage_load(solution: Solution, route: int, stop: int) -> float:
    """Put the route's load, with the stop's unless that is negative, where `price` reads it. Returns its first part."""
    model = solution.model
    for dimension in range(1, model.dimensions):
        solution.load[dimension] = solution.loads[route, dimension] + (model.loads[stop, dimension] if stop >= 0 else 0)
    return solution.routes[route].load + (model.stop_data[stop].load if stop >= 0 else 0.0)


@inlined
def overload(solution: Solution, vehicle: int, load: float) -> float:
    model = solution.model
    total = excess(load, model.vehicle_types[vehicle].capacity)
    for dimension in range(1, model.dimensions):
        total += model.load_weights[dimension] * excess(solution.load[dimension], model.capacities[vehicle, dimension])
    return total


@inlined
def running_cost(vehicle_type: VehicleType, length: float, duration: float) -> float:
    return vehicle_type.fixed_cost + vehicle_type.distance_cost * length + vehicle_type.time_cost * duration


@inlined
def price(solution: Solution, vehicle: int, measures: Measures, load: float) -> Price:
    """Price a route with these measures. The dimensions of its load after the first are in `solution.load`."""
    if measures.stops == 0:
        return Price(0.0, 0.0, 0.0, 0.0)
    model = solution.model
    vehicle_type = model.vehicle_types[vehicle]
    cost, time_excess, violations = (
        running_cost(vehicle_type, measures.distance, measures.duration),
        0.0,
        float(measures.faults),
    )
    if not model.plain:
        cost += measures.timing
        time_excess = excess(measures.time_warp + max(measures.duration - vehicle_type.max_duration, 0.0), 0.0)
        violations += excess(measures.distance, vehicle_type.max_distance) / model.distance_scale
        if len(model.rules):
            charge, breach = _apply_rules(solution, vehicle, measures, load)
            cost, violations = cost + charge, violations + breach
    return Price(cost, overload(solution, vehicle, load), time_excess, violations)


@compiled
def _apply_rules(solution: Solution, vehicle: int, measures: Measures, load: float) -> tuple[float, float]:
    model, facts = solution.model, solution.facts
    facts.vehicle, facts.distance, facts.duration, facts.stops = (
        vehicle,
        measures.distance,
        measures.duration,
        measures.stops,
    )
    facts.load[0] = load
    charge = breach = 0.0
    for index in range(len(model.rules)):
        if model.rule_applies[index, vehicle]:
            charge += model.rules[index].cost(facts)
            breach += excess(model.rules[index].excess(facts), 0.0)
    return charge, breach


@compiled
def measure(model: Model, timeline: Timeline, vehicle: int, stops: Ints, scheduled: bool) -> Measures:
    """Walk a route from scratch. If `scheduled`, its times are left in the timeline."""
    vehicle_type = model.vehicle_types[vehicle]
    segment, leave = start_segment(vehicle_type), vehicle_type.earliest_start + vehicle_type.preparation
    length, time_warp, faults, place, travel = 0.0, 0.0, 0, vehicle_type.home, 0.0
    sweep = begin_sweep(vehicle_type)
    for index in range(len(stops) + 1):
        stop = stops[index] if index < len(stops) else vehicle_type.finish
        leg = distance(model, vehicle, place, stop)
        length += leg
        faults += leg >= model.geography.no_road
        if model.timed or scheduled:
            travel = travel_time(model, vehicle, place, stop, leg)
        if index == len(stops):
            break
        details, place = model.stop_data[stop], stop
        if model.has_skills:
            faults += model.lacks_skill[vehicle, details.skill_set]
        if model.timed or scheduled:
            if scheduled:
                note_call(
                    timeline.calls[index],
                    segment.busy + travel,
                    details.opens,
                    details.closes,
                    model.soft_windows[stop],
                )
            elif model.swept:
                sweep = sweep_stop(model, timeline, sweep, travel, stop)
            segment = joined(segment, travel, stop_segment(details))
            leave, extra = served(details, leave + travel)
            time_warp += extra
    if not (model.timed or scheduled):
        return Measures(len(stops), length, 0.0, 0.0, 0.0, 0, faults)

    segment = joined(segment, travel, end_segment(vehicle_type))
    duration, waiting = shortest_duration(model, vehicle_type, segment)
    time_warp += waiting + max(leave + travel - vehicle_type.end_closes, 0.0)
    if not scheduled:
        timing = end_sweep(timeline, sweep, travel, vehicle_type) if model.swept else 0.0
        return Measures(len(stops), length, duration, time_warp, timing, 0, faults)
    timeline.count = len(stops)
    note_end(timeline.calls[len(stops)], segment.busy, vehicle_type)
    if time_warp + max(duration - vehicle_type.max_duration, 0.0) <= SLACK:
        timing = schedule_timeline(timeline, vehicle_type, model.waiting)
        return Measures(len(stops), length, timeline.duration, time_warp, timing, timeline.late_stops, faults)
    # No schedule keeps the limits. The earliest one gives a price that still guides the search.
    earliest_shifts(timeline, vehicle_type.earliest_start)
    timing = timing_cost(timeline, timeline.start, inf if model.waiting else timeline.start)
    return Measures(len(stops), length, duration, time_warp, timing, timeline.late_stops, faults)


@inlined
def _sum_loads(model: Model, stops: Ints, load: Floats) -> float:
    for dimension in range(model.dimensions):
        total = 0.0
        for index in range(len(stops)):
            total += model.loads[stops[index], dimension]
        load[dimension] = total
    return float(load[0])


@compiled
def price_route(solution: Solution, vehicle: int, stops: Ints) -> float:
    """The cost, with penalties, of a route that serves these stops in this order; 0 if there are none.

    It leaves out the limits that routes share: stock, the number of vehicles and the cap on late stops.
    """
    model = solution.model
    measures = measure(model, solution.timeline, vehicle, stops, model.scheduled)
    return penalised(solution, price(solution, vehicle, measures, _sum_loads(model, stops, solution.load)))


@compiled
def route_fits(solution: Solution, vehicle: int, stops: Ints) -> bool:
    """Whether such a route would keep all its own limits."""
    model = solution.model
    measures = measure(model, solution.timeline, vehicle, stops, model.scheduled)
    priced = price(solution, vehicle, measures, _sum_loads(model, stops, solution.load))
    return priced.overload + priced.time_excess + priced.violations == 0


@inlined
def route_cost(solution: Solution, route: int) -> float:
    """What `price_route` gives for one of the solution's routes, in constant time."""
    return penalised(solution, price_of(solution.routes[route]))


@inlined
def route_is_feasible(solution: Solution, route: int) -> bool:
    """Whether one of the solution's routes keeps all its own limits."""
    state = solution.routes[route]
    return state.overload + state.time_excess + state.violations == 0
