"""Hard windows and durations, kept per node from both ends of a route to price an insertion in constant time."""

from math import inf

from ..model.structs import Carrier, Model, Site
from ..native import compiled, inlined
from .state import Span
from .workspace import Solution, head, tail


@inlined
def joined(first: Span, travel: float, second: Span) -> Span:
    return Span(
        first.busy + travel + second.busy,
        max(first.ready + travel + second.busy, second.ready),
        min(first.latest, second.latest - travel - first.busy),
    )


@inlined
def start_span(carrier: Carrier) -> Span:
    return Span(carrier.preparation, carrier.earliest_start + carrier.preparation, carrier.latest_start)


@inlined
def stop_span(site: Site) -> Span:
    return Span(site.service, site.opens + site.service, site.closes)


@inlined
def end_span(carrier: Carrier) -> Span:
    return Span(0.0, -inf, carrier.end_closes)


@inlined
def span_before(solution: Solution, node: int) -> Span:
    spans = solution.spans[node]
    return Span(spans.busy_before, spans.ready_before, spans.latest_before)


@inlined
def span_after(solution: Solution, node: int) -> Span:
    spans = solution.spans[node]
    return Span(spans.busy_after, spans.ready_after, spans.latest_after)


@inlined
def shortest_duration(model: Model, carrier: Carrier, whole: Span) -> tuple[float, float]:
    """The route's duration if it starts as late as it can, and the waiting in it that the problem forbids."""
    start = max(whole.latest, carrier.earliest_start)
    working = max(whole.busy, whole.ready - start)
    return max(working, carrier.end_opens - start), 0.0 if model.waiting else working - whole.busy


@inlined
def served(site: Site, arrival: float) -> tuple[float, float]:
    """When a vehicle leaves a stop, and the warp it needed there."""
    return max(min(arrival, site.closes), site.opens) + site.service, max(arrival - site.closes, 0.0)


@compiled
def retime(solution: Solution, route: int, first: int, last: int, edited: bool) -> None:
    """Bring the route's times up to date, given that the nodes before `first` and after `last` kept theirs.

    If it was just `edited`, a pass ends at the first node that neither was touched nor gets other times.
    """
    model, nodes, clocks = solution.model, solution.nodes, solution.clocks
    state, start, end = solution.routes[route], head(solution, route), tail(solution, route)
    carrier = model.carriers[state.vehicle]
    clocks[start].leave, clocks[start].warp_before = carrier.earliest_start + carrier.preparation, 0.0
    clocks[end].due, clocks[end].warp_after = carrier.end_closes, 0.0

    stamp, may_end = solution.journal.stamp, edited and model.waiting
    before, node = nodes[first].pred, first
    leave, warp = clocks[before].leave, clocks[before].warp_before
    while node != end:
        leave, extra = served(model.sites[node], leave + nodes[before].leg_time)
        warp += extra
        clock = clocks[node]
        if may_end & (clock.leave == leave) & (clock.warp_before == warp) & (nodes[node].stamp != stamp):
            break
        clock.leave, clock.warp_before = leave, warp
        before, node = node, nodes[node].succ
    else:
        state.warp = warp + max(leave + nodes[before].leg_time - carrier.end_closes, 0.0)

    node = last
    due, warp = clocks[nodes[last].succ].due, clocks[nodes[last].succ].warp_after
    while node != start:
        site = model.sites[node]
        due -= nodes[node].leg_time + site.service
        warp += max(site.opens - due, 0.0)
        due = min(max(due, site.opens), site.closes)
        clock = clocks[node]
        if may_end & (clock.due == due) & (clock.warp_after == warp) & (nodes[node].stamp != stamp):
            break
        clock.due, clock.warp_after = due, warp
        node = nodes[node].pred
    if model.has_durations:
        _respan(solution, route, first, last)


@inlined
def _respan(solution: Solution, route: int, first: int, last: int) -> None:
    model, nodes, spans = solution.model, solution.nodes, solution.spans
    state, start, end = solution.routes[route], head(solution, route), tail(solution, route)
    carrier = model.carriers[state.vehicle]
    spans[start].busy_before, spans[start].ready_before, spans[start].latest_before = start_span(carrier)
    spans[end].busy_after, spans[end].ready_after, spans[end].latest_after = end_span(carrier)

    before, node = nodes[first].pred, first
    span = span_before(solution, before)
    while node != end:
        span = joined(span, nodes[before].leg_time, stop_span(model.sites[node]))
        spans[node].busy_before, spans[node].ready_before, spans[node].latest_before = span
        before, node = node, nodes[node].succ
    state.duration, waiting = shortest_duration(model, carrier, joined(span, nodes[before].leg_time, end_span(carrier)))
    state.warp, state.busy = state.warp + waiting, span.busy + nodes[before].leg_time

    node, span = last, span_after(solution, nodes[last].succ)
    while node != start:
        span = joined(stop_span(model.sites[node]), nodes[node].leg_time, span)
        spans[node].busy_after, spans[node].ready_after, spans[node].latest_after = span
        node = nodes[node].pred
