"""Corrects the scan's bounds for what the scan does not know: varying loads, and rules."""

from ..model.structs import NONE
from ..model.travel import is_reload
from ..native import Ints, compiled, deferred, index_of_least, inlined
from .bounds import note_cheapest, withdraw
from .cargo import measure_cargo
from .pricing import excess, route_cost, running_cost
from .random import uniform
from .rules import rebate_column
from .state import LOAD, RULES, VIOLATIONS
from .workspace import Solution, head, route_stops, tail


@inlined
def note_aboard(solution: Solution, route: int, stops: Ints) -> None:
    """Keep, at each node, the loads that `measure_cargo` has just found for the route."""
    model, loads, aboard = solution.model, solution.timeline.cargo.aboard, solution.aboard
    node, most = head(solution, route), 0.0
    for index in range(len(stops) + 1):
        most = max(most, loads[index, 0])
        aboard[node].load, aboard[node].most_before = loads[index, 0], most
        if index < len(stops):
            node = stops[index]
            most = 0.0 if is_reload(model, node) else most
    most = 0.0
    for index in range(len(stops), -1, -1):
        node = stops[index - 1] if index else head(solution, route)
        aboard[node].most_after = most = max(most, loads[index, 0])
        most = 0.0 if is_reload(model, node) else most


@inlined
def update_summaries(solution: Solution, route: int, first: int, last: int) -> None:
    """Segment rules keep summaries only where a route is one trip."""
    for index in range(0 if solution.model.has_reloads else len(solution.segment_rules)):
        solution.segment_rules[index].update(route, first, last)


@deferred
def renew_screens(solution: Solution, route: int) -> None:
    """Work out again what is kept at the nodes of a route that has been rolled back."""
    nodes = solution.nodes
    update_summaries(solution, route, nodes[head(solution, route)].succ, nodes[tail(solution, route)].pred)
    if solution.model.varying_load:
        stops = solution.sequence[: route_stops(solution, route, solution.sequence)]
        measure_cargo(solution.model, solution.timeline.cargo, solution.routes[route].vehicle, stops)
        note_aboard(solution, route, stops)


@inlined
def most_aboard_with(solution: Solution, stop: int, after: int) -> float:
    """The most on board, on the trip and in the first dimension, if a stop that is in no shipment followed `after`."""
    aboard, delivered = solution.aboard[after], solution.model.deliveries[stop, 0]
    return float(
        max(aboard.most_before + delivered, aboard.most_after + delivered + solution.model.load_changes[stop, 0])
    )


@inlined
def _screen_loads(solution: Solution, count: int) -> None:
    model, quote, weights = solution.model, solution.quote, solution.penalties.weights
    for index in range(count):
        after = quote.afters[index]
        state, aboard = solution.routes[solution.nodes[after].route], solution.aboard[after]
        own = model.vehicle_types[state.vehicle]
        before = excess(max(aboard.most_before, aboard.most_after), own.capacity)
        surcharge = weights[LOAD] * (excess(most_aboard_with(solution, quote.stop, after), own.capacity) - before)
        if model.has_sizes and own.larger != NONE:
            upgrade = running_cost(model.vehicle_types[own.larger], state.distance, state.duration)
            surcharge = min(surcharge, upgrade - running_cost(own, state.distance, state.duration))
        quote.bounds[index] += surcharge


@inlined
def _rebate(solution: Solution, route: int) -> float:
    """The most that the quoted stop can take off a route's price."""
    model, state, weights = solution.model, solution.routes[route], solution.penalties.weights
    if is_reload(model, solution.quote.stop):
        return route_cost(solution, route) - running_cost(model.vehicle_types[state.vehicle], state.distance, 0.0)
    # It may fill an empty trip.
    rebate = weights[VIOLATIONS] * (state.violations - state.faults) if model.has_reloads else 0.0
    for number in range(model.rules.route_rule_count):
        if model.rules.info[number].may_fall:
            rebate += weights[RULES + number] * solution.rows[route, model.dimensions + number]
    return float(rebate + (solution.rows[route, rebate_column(model)] if model.rule_count else 0.0))


@compiled
def _correct_bounds(solution: Solution, count: int) -> None:
    model, quote = solution.model, solution.quote
    if model.varying_load and not is_reload(model, quote.stop):
        _screen_loads(solution, count)
    for index in range(0 if model.has_reloads else len(solution.segment_rules)):
        solution.segment_rules[index].screen(count)
    for index in range(count if model.has_reloads or (model.rules.may_fall and len(model.rules.whole)) else 0):
        quote.bounds[index] -= _rebate(solution, solution.nodes[quote.afters[index]].route)


@inlined
def _lowest_settles_it(solution: Solution, count: int) -> bool:
    """Where corrections only raise exact bounds: the lowest offer wins if it needs none, and the rest need no look."""
    quote = solution.quote
    afters, bounds, lowest = quote.afters, quote.bounds, index_of_least(quote.bounds, count)
    after, bound = afters[lowest], bounds[lowest]
    if bound >= quote.cost:
        return True
    if quote.blink > 0 and uniform(solution) < quote.blink:
        withdraw(quote, after, count)
        return False
    afters[lowest], bounds[lowest], afters[0], bounds[0] = afters[0], bounds[0], after, bound
    _correct_bounds(solution, 1)
    wins, bounds[0] = bounds[0] <= bound, bound
    if wins:
        note_cheapest(quote, bound, after, solution.routes[solution.nodes[after].route].vehicle, NONE, NONE)
    return bool(wins)


@deferred
def screen(solution: Solution, count: int) -> int:
    """Correct the bounds of so many offered positions. Returns how many are left to price."""
    model = solution.model
    is_cheap = model.rules.orderless and not model.varying_load
    if model.exact_bounds and model.monotone and not is_cheap and _lowest_settles_it(solution, count):
        return 0
    _correct_bounds(solution, count)
    return count
