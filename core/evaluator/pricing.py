"""What a route costs. Every price that the search sees is made here, with what `rules` adds."""

from typing import NamedTuple

from ..model.structs import NONE, SLACK, VehicleType
from ..native import Ints, compiled, deferred, inlined
from .cargo import measure_cargo
from .measuring import measure
from .rules import price_rules, rule_penalty
from .state import LOAD, TIME, VIOLATIONS, Measures, RouteState
from .workspace import Solution


class Price(NamedTuple):
    """A route's true cost, and its excess of each kind that the kernel knows."""

    cost: float
    overload: float
    time_excess: float
    violations: float


@inlined
def excess(amount: float, limit: float) -> float:
    return amount - limit if amount - limit > SLACK else 0.0


@inlined
def penalised(solution: Solution, price: Price) -> float:
    weights = solution.penalties.weights
    penalty = (
        weights[LOAD] * price.overload + weights[TIME] * price.time_excess + weights[VIOLATIONS] * price.violations
    )
    return float(price.cost + penalty)


@inlined
def penalised_trial(solution: Solution, price: Price) -> float:
    """The same for the route that was priced last, with the penalties of its rules."""
    return penalised(solution, price) + rule_penalty(solution, solution.trial)


@inlined
def price_of(state: RouteState) -> Price:
    return Price(state.cost, state.overload, state.time_excess, state.violations)


@inlined
def stage_load(solution: Solution, route: int, stop: int) -> float:
    """Put the route's load, with the stop's unless that is NONE, where `overload` reads it. Returns its first part."""
    model = solution.model
    for dimension in range(1, model.dimensions):
        added = model.deliveries[stop, dimension] if stop >= 0 else 0.0
        solution.trial[dimension] = solution.rows[route, dimension] + added
    return solution.routes[route].load + (model.stop_data[stop].load if stop >= 0 else 0.0)


@inlined
def overload(solution: Solution, vehicle: int, load: float) -> float:
    """By how much a load is too large. Its dimensions after the first are in `solution.trial`."""
    model = solution.model
    total = excess(load, model.vehicle_types[vehicle].capacity)
    for dimension in range(1, model.dimensions):
        total += model.load_weights[dimension] * excess(solution.trial[dimension], model.capacities[vehicle, dimension])
    return total


@inlined
def running_cost(vehicle_type: VehicleType, length: float, duration: float) -> float:
    return vehicle_type.fixed_cost + vehicle_type.distance_cost * length + vehicle_type.time_cost * duration


@inlined
def price(solution: Solution, vehicle: int, measures: Measures, overloaded: float) -> Price:
    """Price a route with these measures, but for its rules."""
    if measures.stops == 0:
        return Price(0.0, 0.0, 0.0, 0.0)
    vehicle_type = solution.model.vehicle_types[vehicle]
    cost, time_excess = running_cost(vehicle_type, measures.distance, measures.duration), 0.0
    if solution.model.timed:
        cost += measures.timing
        time_excess = excess(measures.time_warp + max(measures.duration - vehicle_type.max_duration, 0.0), 0.0)
    return Price(cost, overloaded, time_excess, float(measures.faults))


@inlined
def _sum_loads(solution: Solution, stops: Ints) -> float:
    for dimension in range(solution.model.dimensions):
        total = 0.0
        for index in range(len(stops)):
            total += solution.model.deliveries[stops[index], dimension]
        solution.trial[dimension] = total
    return float(solution.trial[0])


@deferred
def price_extended(solution: Solution, vehicle: int, stops: Ints, measures: Measures, route: int) -> Price:
    """Price a route with its varying load and its rules, and fill `solution.trial`.

    `route` is NONE unless this is a route of the solution, whose segment summaries are up to date.
    """
    model, cargo, faults = solution.model, solution.timeline.cargo, 0
    if model.varying_load or model.rules.read_loads:
        overloaded, faults = measure_cargo(model, cargo, vehicle, stops)
        for dimension in range(model.dimensions):
            solution.trial[dimension] = cargo.most[dimension]
    else:
        solution.trial[0] = _sum_loads(solution, stops) if route == NONE else stage_load(solution, route, NONE)
        overloaded = overload(solution, vehicle, solution.trial[0])
    own = price(solution, vehicle, measures, overloaded)
    charge = price_rules(solution, vehicle, stops, measures, route, NONE, NONE) if model.rule_count else 0.0
    return Price(own.cost + charge, own.overload, own.time_excess, own.violations + faults)


@compiled
def price_stops(solution: Solution, vehicle: int, stops: Ints) -> Price:
    """Price a route with these stops from scratch."""
    model = solution.model
    measures = measure(model, solution.timeline, vehicle, stops, model.scheduled)
    if model.extended:
        return price_extended(solution, vehicle, stops, measures, NONE)
    return price(solution, vehicle, measures, overload(solution, vehicle, _sum_loads(solution, stops)))


@compiled
def price_route(solution: Solution, vehicle: int, stops: Ints) -> float:
    """The cost, with penalties, of a route that serves these stops in this order; 0 if there are none.

    It leaves out what routes share: the number of vehicles, groups and the plan rules.
    """
    return penalised_trial(solution, price_stops(solution, vehicle, stops))


@compiled
def route_fits(solution: Solution, vehicle: int, stops: Ints) -> bool:
    """Whether such a route would keep all its own limits."""
    model, priced = solution.model, price_stops(solution, vehicle, stops)
    for number in range(model.rules.route_rule_count):
        if solution.trial[model.dimensions + number] > 0:
            return False
    return priced.overload + priced.time_excess + priced.violations == 0


@inlined
def route_cost(solution: Solution, route: int) -> float:
    """What `price_route` gives for one of the solution's routes, in constant time."""
    state = solution.routes[route]
    own = penalised(solution, price_of(state))
    return own + rule_penalty(solution, solution.rows[route]) if state.broken_rules else own


@inlined
def route_is_feasible(solution: Solution, route: int) -> bool:
    """Whether one of the solution's routes keeps all its own limits."""
    state = solution.routes[route]
    return state.overload + state.time_excess + state.violations + state.broken_rules == 0
