"""The cheapest schedule for a route's order of visits: when to leave, and where to wait."""

from math import inf

from ..model.structs import SLACK, Model, VehicleType
from ..native import compiled, deferred, inlined
from .kinks import cheapest_shifts
from .state import Measures
from .timeline import Timeline, note_end, timing_cost


@compiled
def earliest_shifts(timeline: Timeline, start: float) -> None:
    """Serve every stop as soon as its hard window allows."""
    timeline.start = shift = start
    for index in range(timeline.count + 1):
        shift = max(shift, timeline.calls[index].opens)
        timeline.calls[index].shift = shift


@compiled
def _leave_later(timeline: Timeline, vehicle_type: VehicleType) -> float:
    """Turn waiting into a later start, as far as that costs nothing and makes no stop late. Returns the timing cost."""
    start = min(vehicle_type.latest_start, timeline.calls[timeline.count].shift)
    for index in range(timeline.count):
        call = timeline.calls[index]
        freely_late = call.late_cost == 0 and call.shift > call.soft_closes + SLACK
        start = min(start, max(call.shift, call.closes if freely_late else min(call.closes, call.soft_closes)))
    timeline.start = max(timeline.start, start)
    return timing_cost(timeline, timeline.start, inf)


@inlined
def _try_start(timeline: Timeline, vehicle_type: VehicleType, start: float, spread: float, best: float) -> float:
    """Keep the start if it is cheaper, or as cheap with fewer late stops or less waiting."""
    cost = timing_cost(timeline, start, start + spread) + vehicle_type.time_cost * timeline.duration
    cost += (1 + abs(cost)) * 1e-12 * (timeline.late_stops + timeline.duration / (1 + timeline.duration))
    if cost < best or (cost == best and start < timeline.start):
        timeline.start = start
    return min(cost, best)


@deferred
def slide_start(timeline: Timeline, vehicle_type: VehicleType, first: float, last: float, spread: float) -> float:
    """Find the best start from `first` to `last`, with at most `spread` of waiting at stops. Returns the timing cost.

    Squeezing the best unbounded shifts into that range keeps them the best, so only the start is left to choose,
    and the best start is at a kink.
    """
    best = _try_start(timeline, vehicle_type, first, spread, inf)
    if first < last < inf:
        best = _try_start(timeline, vehicle_type, last, spread, best)
    early_count = len(timeline.early.breaks)
    for index in range(timeline.count + 1 if first < last else 0):
        call = timeline.calls[index]
        for kink in range(-2, early_count + len(timeline.late.breaks)):
            if kink < 0:
                position = call.shift if kink == -1 else call.opens
            elif kink < early_count:
                position = call.soft_opens - timeline.early.breaks[kink] if call.early_cost > 0 else inf
            else:
                position = call.soft_closes + timeline.late.breaks[kink - early_count]
            for side in range(2 if spread > 0 else 1):
                if first < position - side * spread < last:
                    best = _try_start(timeline, vehicle_type, position - side * spread, spread, best)
    for index in range(timeline.count):
        timeline.calls[index].shift = min(timeline.calls[index].shift, timeline.start + spread)
    return timing_cost(timeline, timeline.start, inf)


@compiled
def schedule_timeline(timeline: Timeline, vehicle_type: VehicleType, waiting: bool) -> float:
    """Set the start and shifts of a route that can keep its hard limits, and return its timing cost.

    A stop is served at its offset plus its shift or the start, whichever is later.
    """
    end = timeline.calls[timeline.count]
    spread = max(vehicle_type.max_duration - end.offset, 0.0)
    last_opening, rewards_delay = (
        -inf,
        vehicle_type.time_cost > 0 and vehicle_type.latest_start > vehicle_type.earliest_start,
    )
    for index in range(timeline.count):
        last_opening = max(last_opening, timeline.calls[index].opens)
        rewards_delay |= timeline.calls[index].early_cost > 0
    first = max(vehicle_type.earliest_start, end.opens - spread, last_opening - (spread if waiting else 0.0))

    last, shift = min(vehicle_type.latest_start, end.closes), first
    for index in range(timeline.count):
        call = timeline.calls[index]
        shift = max(shift, call.opens)
        if timeline.punctual and shift <= call.soft_closes + SLACK:
            call.closes = min(call.closes, max(call.soft_closes, shift))
        last = min(last, call.closes)
    last = max(first, last)

    earliest_shifts(timeline, first)
    if not waiting:
        return slide_start(timeline, vehicle_type, first, last, 0.0)
    if not rewards_delay:
        return _leave_later(timeline, vehicle_type)
    prompt = inf
    if not (timeline.early.exact and timeline.late.exact):
        prompt = _leave_later(timeline, vehicle_type) + vehicle_type.time_cost * timeline.duration

    cheapest_shifts(timeline, vehicle_type)
    cost = _leave_later(timeline, vehicle_type)
    if timeline.duration > vehicle_type.max_duration + SLACK / 2:
        low = min(max(first, timeline.start), last)
        cost = slide_start(timeline, vehicle_type, low, max(low, min(last, end.shift - spread)), spread)
    if prompt < cost + vehicle_type.time_cost * timeline.duration:
        earliest_shifts(timeline, first)
        return _leave_later(timeline, vehicle_type)
    return cost


@inlined
def with_schedule(model: Model, timeline: Timeline, terms: VehicleType, busy: float, walked: Measures) -> Measures:
    """Complete the measures of a route whose visits are noted in the timeline, and leave its times there."""
    stops, distance, duration, time_warp, _, _, faults = walked
    timeline.count = stops
    note_end(timeline.calls[stops], busy, terms)
    if time_warp + max(duration - terms.max_duration, 0.0) <= SLACK:
        timing = schedule_timeline(timeline, terms, model.waiting)
        return Measures(stops, distance, timeline.duration, time_warp, timing, timeline.late_stops, faults)
    # No schedule keeps the limits. The earliest one gives a price that still guides the search.
    earliest_shifts(timeline, terms.earliest_start)
    timing = timing_cost(timeline, timeline.start, inf if model.waiting else timeline.start)
    return Measures(stops, distance, duration, time_warp, timing, timeline.late_stops, faults)
