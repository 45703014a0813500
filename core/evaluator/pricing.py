"""What a route costs. Every price that the search sees is made here."""

from math import inf
from typing import NamedTuple

from ..model.structs import SLACK, Carrier, Model
from ..model.travel import distance, travel_time
from ..native import Floats, Ints, compiled, inlined
from .agenda import Agenda, note_call, note_end, timing_cost
from .scheduling import earliest_shifts, schedule_agenda
from .state import RouteState, Tally
from .sweep import begin_sweep, end_sweep, sweep_stop
from .timing import end_span, joined, served, shortest_duration, start_span, stop_span
from .workspace import LOAD, MISFIT, TIME, Solution


class Price(NamedTuple):
    """A route's true cost, and its excess of each kind."""

    cost: float
    overload: float
    overtime: float
    misfit: float


@inlined
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount - limit > SLACK else 0.0


@inlined
def fined(solution: Solution, price: Price) -> float:
    fines = solution.fines.prices
    return float(
        price.cost + fines[LOAD] * price.overload + fines[TIME] * price.overtime + fines[MISFIT] * price.misfit
    )


@inlined
def price_of(state: RouteState) -> Price:
    return Price(state.cost, state.overload, state.overtime, state.misfit)


@inlined
def tally_of(state: RouteState) -> Tally:
    return Tally(
        state.stop_count, state.distance, state.duration, state.warp, state.timing, state.late_stops, state.faults
    )


@inlined
def store_tally(state: RouteState, tally: Tally) -> None:
    state.stop_count, state.distance, state.duration, state.warp = tally[:4]
    state.timing, state.late_stops, state.faults = tally[4:]


@inlined
def stage_load(solution: Solution, route: int, stop: int) -> float:
    """Put the route's load, with the stop's unless that is negative, where `price` reads it. Returns its first part."""
    model = solution.model
    for dimension in range(1, model.dimensions):
        solution.load[dimension] = solution.loads[route, dimension] + (model.loads[stop, dimension] if stop >= 0 else 0)
    return solution.routes[route].load + (model.sites[stop].load if stop >= 0 else 0.0)


@inlined
def overload(solution: Solution, vehicle: int, load: float) -> float:
    model = solution.model
    total = excess(load, model.carriers[vehicle].capacity)
    for dimension in range(1, model.dimensions):
        total += model.load_weights[dimension] * excess(solution.load[dimension], model.capacities[vehicle, dimension])
    return total


@inlined
def running_cost(carrier: Carrier, length: float, duration: float) -> float:
    return carrier.fixed_cost + carrier.distance_cost * length + carrier.time_cost * duration


@inlined
def price(solution: Solution, vehicle: int, tally: Tally, load: float) -> Price:
    """Price a route with these measures. The dimensions of its load after the first are in `solution.load`."""
    if tally.stops == 0:
        return Price(0.0, 0.0, 0.0, 0.0)
    model = solution.model
    carrier = model.carriers[vehicle]
    cost, overtime, misfit = running_cost(carrier, tally.distance, tally.duration), 0.0, float(tally.faults)
    if not model.plain:
        cost += tally.timing
        overtime = excess(tally.warp + max(tally.duration - carrier.max_duration, 0.0), 0.0)
        misfit += excess(tally.distance, carrier.max_distance) / model.distance_scale
        if len(model.rules):
            charge, breach = _apply_rules(solution, vehicle, tally, load)
            cost, misfit = cost + charge, misfit + breach
    return Price(cost, overload(solution, vehicle, load), overtime, misfit)


@compiled
def _apply_rules(solution: Solution, vehicle: int, tally: Tally, load: float) -> tuple[float, float]:
    model, facts = solution.model, solution.facts
    facts.vehicle, facts.distance, facts.duration, facts.stops = vehicle, tally.distance, tally.duration, tally.stops
    facts.load[0] = load
    charge = breach = 0.0
    for index in range(len(model.rules)):
        if model.rule_applies[index, vehicle]:
            charge += model.rules[index].cost(facts)
            breach += excess(model.rules[index].excess(facts), 0.0)
    return charge, breach


@compiled
def measure(model: Model, agenda: Agenda, vehicle: int, stops: Ints, scheduled: bool) -> Tally:
    """Walk a route from scratch. If `scheduled`, its times are left in the agenda."""
    carrier = model.carriers[vehicle]
    span, leave = start_span(carrier), carrier.earliest_start + carrier.preparation
    length, warp, faults, place, travel = 0.0, 0.0, 0, carrier.home, 0.0
    sweep = begin_sweep(carrier)
    for index in range(len(stops) + 1):
        stop = stops[index] if index < len(stops) else carrier.finish
        leg = distance(model, vehicle, place, stop)
        length += leg
        faults += leg >= model.geography.no_road
        if model.timed or scheduled:
            travel = travel_time(model, vehicle, place, stop, leg)
        if index == len(stops):
            break
        site, place = model.sites[stop], stop
        if model.has_skills:
            faults += model.lacks_skill[vehicle, site.skill_set]
        if model.timed or scheduled:
            if scheduled:
                note_call(agenda.calls[index], span.busy + travel, site.opens, site.closes, model.preferences[stop])
            elif model.swept:
                sweep = sweep_stop(model, agenda, sweep, travel, stop)
            span = joined(span, travel, stop_span(site))
            leave, extra = served(site, leave + travel)
            warp += extra
    if not (model.timed or scheduled):
        return Tally(len(stops), length, 0.0, 0.0, 0.0, 0, faults)

    span = joined(span, travel, end_span(carrier))
    duration, waiting = shortest_duration(model, carrier, span)
    warp += waiting + max(leave + travel - carrier.end_closes, 0.0)
    if not scheduled:
        timing = end_sweep(agenda, sweep, travel, carrier) if model.swept else 0.0
        return Tally(len(stops), length, duration, warp, timing, 0, faults)
    agenda.count = len(stops)
    note_end(agenda.calls[len(stops)], span.busy, carrier)
    if warp + max(duration - carrier.max_duration, 0.0) <= SLACK:
        timing = schedule_agenda(agenda, carrier, model.waiting)
        return Tally(len(stops), length, agenda.duration, warp, timing, agenda.late_stops, faults)
    # No schedule keeps the limits. The earliest one gives a price that still guides the search.
    earliest_shifts(agenda, carrier.earliest_start)
    timing = timing_cost(agenda, agenda.start, inf if model.waiting else agenda.start)
    return Tally(len(stops), length, duration, warp, timing, agenda.late_stops, faults)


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
    """The cost, with fines, of a route that serves these stops in this order; 0 if there are none.

    It leaves out the limits that routes share: stock, the number of vehicles and the cap on late stops.
    """
    model = solution.model
    tally = measure(model, solution.agenda, vehicle, stops, model.scheduled)
    return fined(solution, price(solution, vehicle, tally, _sum_loads(model, stops, solution.load)))


@compiled
def route_fits(solution: Solution, vehicle: int, stops: Ints) -> bool:
    """Whether such a route would keep all its own limits."""
    model = solution.model
    tally = measure(model, solution.agenda, vehicle, stops, model.scheduled)
    priced = price(solution, vehicle, tally, _sum_loads(model, stops, solution.load))
    return priced.overload + priced.overtime + priced.misfit == 0


@inlined
def route_cost(solution: Solution, route: int) -> float:
    """What `price_route` gives for one of the solution's routes, in constant time."""
    return fined(solution, price_of(solution.routes[route]))


@inlined
def route_is_valid(solution: Solution, route: int) -> bool:
    """Whether one of the solution's routes keeps all its own limits."""
    state = solution.routes[route]
    return state.overload + state.overtime + state.misfit == 0
