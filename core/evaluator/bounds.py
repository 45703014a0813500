"""Lower bounds on what it costs to put the quoted stop in a position. This is the search's hottest code.

It is written without branches that depend on the data: a mispredicted one costs more than bounding a position.
"""

from collections.abc import Callable
from functools import cache
from math import inf
from typing import NamedTuple

from ..model.structs import NONE, SLACK, Model
from ..model.travel import distance, straight_distance, travel_time
from ..native import Ints, compiled, fill_where, indirect, inlined
from .state import LOAD, TIME, VIOLATIONS, Node, Quote, RouteState
from .workspace import Solution

# Where distances come from, and what matters about times. As constant arguments, these make the compiler write a loop
# for each case. Unless times are MIXED, they follow from distances, and at most one of SOFT and DURATIONS applies.
TABLE, STRAIGHT, ANY = range(3)
UNTIMED, HARD, SOFT, DURATIONS, MIXED = range(5)


class Quoted(NamedTuple):
    """What every bound needs. A scan reads it once, since the compiler must assume that a bound written changes it."""

    stop: int
    load: float
    load_weight: float


@inlined
def _quoted(solution: Solution) -> Quoted:
    stop = solution.quote.stop
    return Quoted(stop, solution.model.stop_data[stop].load, float(solution.penalties.weights[LOAD]))


@inlined
def _leg_in(solution: Solution, source: int, stop: int, state: RouteState, node: Node) -> float:
    model = solution.model
    if source == TABLE:
        return float(model.geography.distances_in[stop, node.place])
    if source == STRAIGHT:
        return straight_distance(model.geography, node.x - solution.nodes[stop].x, node.y - solution.nodes[stop].y)
    return distance(model, state.vehicle, node.place, stop)


@inlined
def _leg_out(solution: Solution, source: int, stop: int, state: RouteState, node: Node) -> float:
    if source == TABLE:
        return float(solution.model.geography.distances[stop, node.place])
    if source == STRAIGHT:
        return _leg_in(solution, source, stop, state, node)
    return distance(solution.model, state.vehicle, stop, node.place)


@inlined
def _overflow(load: float, room: float) -> float:
    """How much of the load does not fit."""
    return min(max(load - SLACK - room, 0.0), load)


@inlined
def _route_bound(
    solution: Solution, source: int, has_barred: bool, quoted: Quoted, state: RouteState
) -> tuple[float, float]:
    """What the stop adds to the route wherever it goes, and the price of a unit of detour."""
    model, penalties, (stop, load, load_weight) = solution.model, solution.penalties.weights, quoted
    surcharge, rate = load_weight * _overflow(load, state.room), state.rate
    if model.has_sizes:
        excess = max(load - state.larger_room - SLACK, 0.0) - max(-state.room, 0.0)
        upgrade = state.larger_cost + load_weight * excess
        rate += (state.larger_rate - rate) * (upgrade < surcharge)
        surcharge = min(surcharge, upgrade)
    if has_barred:
        surcharge += penalties[VIOLATIONS] * model.barred[state.vehicle, model.stop_data[stop].needs]
    if source == ANY:
        # A stop can mend a route: by filling time in which it may not wait, by a shortcut, or by bridging a gap.
        if model.has_shortcuts or not model.waiting:
            surcharge -= state.timing + penalties[TIME] * state.time_excess
        if model.has_gaps:
            surcharge -= (penalties[VIOLATIONS] + rate * model.geography.no_road) * state.faults
    return surcharge, rate


@inlined
def _time_bound(
    solution: Solution, source: int, times: int, stop: int, state: RouteState, after: int, leg_in: float, leg_out: float
) -> float:
    model, node, details = solution.model, solution.nodes[after], solution.model.stop_data[stop]
    time_in, time_out, following = leg_in * state.pace, leg_out * state.pace, solution.nodes[node.succ].place
    if source == ANY:
        time_in = travel_time(model, state.vehicle, node.place, stop, leg_in)
        time_out = travel_time(model, state.vehicle, stop, following, leg_out)
    elif times == MIXED and source == TABLE and model.vehicle_types[0].duration_rows != NONE:
        time_in = model.geography.durations_in[stop, node.place]
        time_out = model.geography.durations[stop, following]
    behind, ahead = solution.clocks[after], solution.clocks[node.succ]
    soonest, latest = behind.leave + time_in, ahead.due - details.service - time_out
    missed = max(soonest, details.opens) - min(latest, details.closes)
    # The warp on the leg that the stop replaces.
    mended = state.time_warp + SLACK - (behind.warp_before + ahead.warp_after)
    bound = 0.0
    if times == DURATIONS or (times == MIXED and model.has_durations):
        vehicle_type = model.vehicle_types[state.vehicle]
        longer = max(state.busy + time_in + details.service + time_out - node.leg_time - state.duration, 0.0)
        missed = max(missed, 0.0) + min(max(state.duration + longer - vehicle_type.max_duration, 0.0), longer)
        bound = vehicle_type.time_cost * longer
    if times == SOFT or (times == MIXED and model.has_soft_times):
        wanted = model.soft_windows[stop]
        if times == SOFT or model.late.proportional:
            bound += wanted.late_cost * max(min(soonest, details.closes) - wanted.closes, 0.0)
        if times == SOFT or model.early.proportional:
            bound += wanted.early_cost * max(wanted.opens - max(latest, soonest), 0.0)
    penalty = solution.penalties.weights[TIME] * max(missed - mended, 0.0)
    return float(penalty if times == HARD else penalty + bound)


@inlined
def _scan(solution: Solution, stops: Ints, source: int, times: int, has_barred: bool) -> None:
    quote, nodes, quoted = solution.quote, solution.nodes, _quoted(solution)
    stop, afters, bounds, offer = quoted.stop, quote.afters, quote.bounds, quote.offer_count
    quote.offer_count += 2 * len(stops)
    for index in range(len(stops)):
        middle = stops[index]
        node = nodes[middle]
        state, before = solution.routes[node.route], nodes[node.pred]
        surcharge, rate = _route_bound(solution, source, has_barred, quoted, state)
        from_before, to_node = (
            _leg_in(solution, source, stop, state, before),
            _leg_out(solution, source, stop, state, node),
        )
        from_node = _leg_in(solution, source, stop, state, node)
        to_next = _leg_out(solution, source, stop, state, nodes[node.succ])
        ahead = surcharge + rate * (from_before + to_node - before.leg)
        behind = surcharge + rate * (from_node + to_next - node.leg)
        if times != UNTIMED:
            ahead += _time_bound(solution, source, times, stop, state, node.pred, from_before, to_node)
            behind += _time_bound(solution, source, times, stop, state, middle, from_node, to_next)
        afters[offer], afters[offer + 1] = node.pred, middle
        bounds[offer], bounds[offer + 1] = ahead, behind
        offer += 2


@cache
def _scan_of(source: int, times: int, has_barred: bool) -> Callable[[Solution, Ints], None]:
    @compiled
    def scan(solution: Solution, stops: Ints) -> None:
        _scan(solution, stops, source, times, has_barred)

    return scan


def scan_for(model: Model) -> Callable[[Solution, Ints], None]:
    """The quickest scan that suits a model. Only that one is compiled."""
    geography, times = model.geography, MIXED if model.timed else UNTIMED
    source = ANY if not model.regular else TABLE if geography.tabulated else STRAIGHT if geography.straight else ANY
    if source == TABLE and model.timed and not model.scheduled and model.vehicle_types[0].duration_rows == NONE:
        times = DURATIONS if model.has_durations else SOFT if model.swept else HARD
    return _scan_of(source, times, model.has_barred)


@indirect
def bound_beside(scan: int, solution: Solution, stops: Ints) -> None:
    """List the positions on both sides of these routed stops, with their bounds."""


@inlined
def note_cheapest(quote: Quote, cost: float, after: int, vehicle: int, companion: int, companion_after: int) -> None:
    """Make this position the quote's best so far."""
    quote.cost, quote.chosen, quote.after, quote.vehicle = cost, quote.stop, after, vehicle
    quote.companion, quote.companion_after = companion, companion_after


@inlined
def bound_after(solution: Solution, after: int) -> None:
    """List the position after a node, with its bound."""
    quote, node = solution.quote, solution.nodes[after]
    stop, state = quote.stop, solution.routes[node.route]
    leg_in = _leg_in(solution, ANY, stop, state, node)
    leg_out = _leg_out(solution, ANY, stop, state, solution.nodes[node.succ])
    surcharge, rate = _route_bound(solution, ANY, solution.model.has_barred, _quoted(solution), state)
    bound = surcharge + rate * (leg_in + leg_out - node.leg)
    if solution.model.timed:
        bound += _time_bound(solution, ANY, MIXED, stop, state, after, leg_in, leg_out)
    quote.afters[quote.offer_count], quote.bounds[quote.offer_count] = after, bound
    quote.offer_count += 1


@compiled
def has_room(solution: Solution, route: int) -> bool:
    """Whether a position in this route might beat the best priced so far. Offers need not ask it first."""
    if solution.model.screened:
        return True
    return (
        _route_bound(solution, ANY, solution.model.has_barred, _quoted(solution), solution.routes[route])[0]
        < solution.quote.cost
    )


@inlined
def withdraw(quote: Quote, after: int, count: int) -> None:
    """Rule out a position among so many offers. One between two offered stops is listed twice."""
    fill_where(quote.bounds, count, quote.afters, after, inf)
