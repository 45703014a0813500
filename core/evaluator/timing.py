"""Hard windows and durations, kept per node from both ends of a route to price an insertion in constant time."""

from math import inf

from ..model.structs import Model, StopData, VehicleType
from ..native import compiled, deferred, inlined
from .state import DurationSegment
from .workspace import Solution, head, tail


@inlined
def joined(first: DurationSegment, travel: float, second: DurationSegment) -> DurationSegment:
    return DurationSegment(
        first.busy + travel + second.busy,
        max(first.ready + travel + second.busy, second.ready),
        min(first.latest, second.latest - travel - first.busy),
    )


@inlined
def start_segment(vehicle_type: VehicleType) -> DurationSegment:
    return DurationSegment(
        vehicle_type.preparation, vehicle_type.earliest_start + vehicle_type.preparation, vehicle_type.latest_start
    )


@inlined
def stop_segment(details: StopData) -> DurationSegment:
    return DurationSegment(details.service, details.opens + details.service, details.closes)


@inlined
def end_segment(vehicle_type: VehicleType) -> DurationSegment:
    return DurationSegment(0.0, -inf, vehicle_type.end_closes)


@inlined
def segment_before(solution: Solution, node: int) -> DurationSegment:
    segments = solution.segments[node]
    return DurationSegment(segments.busy_before, segments.ready_before, segments.latest_before)


@inlined
def segment_after(solution: Solution, node: int) -> DurationSegment:
    segments = solution.segments[node]
    return DurationSegment(segments.busy_after, segments.ready_after, segments.latest_after)


@inlined
def shortest_duration(model: Model, vehicle_type: VehicleType, whole: DurationSegment) -> tuple[float, float]:
    """The route's duration if it starts as late as it can, and the waiting in it that the problem forbids."""
    start = max(whole.latest, vehicle_type.earliest_start)
    working = max(whole.busy, whole.ready - start)
    return max(working, vehicle_type.end_opens - start), 0.0 if model.waiting else working - whole.busy


@inlined
def served(details: StopData, arrival: float) -> tuple[float, float]:
    """When a vehicle leaves a stop, and the warp it needed there."""
    return max(min(arrival, details.closes), details.opens) + details.service, max(arrival - details.closes, 0.0)


@compiled
def retime(solution: Solution, route: int, first: int, last: int, edited: bool) -> None:
    """Bring the route's times up to date, given that the nodes before `first` and after `last` kept theirs.

    If it was just `edited`, a pass ends at the first node that neither was touched nor gets other times.
    """
    model, nodes, clocks = solution.model, solution.nodes, solution.clocks
    state, start, end = solution.routes[route], head(solution, route), tail(solution, route)
    vehicle_type = model.vehicle_types[state.vehicle]
    clocks[start].leave, clocks[start].warp_before = vehicle_type.earliest_start + vehicle_type.preparation, 0.0
    clocks[end].due, clocks[end].warp_after = vehicle_type.end_closes, 0.0

    stamp, may_end = solution.journal.stamp, edited and model.waiting
    before, node = nodes[first].pred, first
    leave, time_warp = clocks[before].leave, clocks[before].warp_before
    while node != end:
        leave, extra = served(model.stop_data[node], leave + nodes[before].leg_time)
        time_warp += extra
        clock = clocks[node]
        if may_end & (clock.leave == leave) & (clock.warp_before == time_warp) & (nodes[node].stamp != stamp):
            break
        clock.leave, clock.warp_before = leave, time_warp
        before, node = node, nodes[node].succ
    else:
        state.time_warp = time_warp + max(leave + nodes[before].leg_time - vehicle_type.end_closes, 0.0)

    node = last
    due, time_warp = clocks[nodes[last].succ].due, clocks[nodes[last].succ].warp_after
    while node != start:
        details = model.stop_data[node]
        due -= nodes[node].leg_time + details.service
        time_warp += max(details.opens - due, 0.0)
        due = min(max(due, details.opens), details.closes)
        clock = clocks[node]
        if may_end & (clock.due == due) & (clock.warp_after == time_warp) & (nodes[node].stamp != stamp):
            break
        clock.due, clock.warp_after = due, time_warp
        node = nodes[node].pred
    if model.has_durations:
        update_durations(solution, route, first, last)


@deferred
def update_durations(solution: Solution, route: int, first: int, last: int) -> None:
    model, nodes, segments = solution.model, solution.nodes, solution.segments
    state, start, end = solution.routes[route], head(solution, route), tail(solution, route)
    vehicle_type = model.vehicle_types[state.vehicle]
    segments[start].busy_before, segments[start].ready_before, segments[start].latest_before = start_segment(
        vehicle_type
    )
    segments[end].busy_after, segments[end].ready_after, segments[end].latest_after = end_segment(vehicle_type)

    before, node = nodes[first].pred, first
    segment = segment_before(solution, before)
    while node != end:
        segment = joined(segment, nodes[before].leg_time, stop_segment(model.stop_data[node]))
        segments[node].busy_before, segments[node].ready_before, segments[node].latest_before = segment
        before, node = node, nodes[node].succ
    state.duration, waiting = shortest_duration(
        model, vehicle_type, joined(segment, nodes[before].leg_time, end_segment(vehicle_type))
    )
    state.time_warp, state.busy = state.time_warp + waiting, segment.busy + nodes[before].leg_time

    node, segment = last, segment_after(solution, nodes[last].succ)
    while node != start:
        segment = joined(stop_segment(model.stop_data[node]), nodes[node].leg_time, segment)
        segments[node].busy_after, segments[node].ready_after, segments[node].latest_after = segment
        node = nodes[node].pred
