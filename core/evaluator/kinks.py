"""The cheapest shifts for convex, piecewise linear costs, by following where the cost's slope changes.

Visit by visit, a heap holds the kinks of "the least cost so far, if the shift is at most y". That function never
rises, and is flat beyond its highest kink. Lateness adds slope, which cancels kinks from the top.
"""

from math import inf

from ..model.structs import VehicleType
from ..native import compiled, deferred, inlined
from .timeline import Timeline


@inlined
def _push(timeline: Timeline, position: float, weight: float) -> None:
    kinks, weights, index = timeline.kinks, timeline.kink_weights, timeline.kink_count
    timeline.kink_count += 1
    while index > 0 and kinks[(index - 1) >> 1] < position:
        parent = (index - 1) >> 1
        kinks[index], weights[index] = kinks[parent], weights[parent]
        index = parent
    kinks[index], weights[index] = position, weight


@compiled
def _flatten(timeline: Timeline, position: float, slope: float) -> None:
    """Add a cost that rises by `slope` from `position` on: that much weight moves down to it from the kinks above."""
    kinks, weights, moved = timeline.kinks, timeline.kink_weights, 0.0
    while timeline.kink_count > 0 and kinks[0] > position:
        if weights[0] > (slope - moved) * (1 + 1e-9):
            weights[0] -= slope - moved
            moved = slope
            break
        moved += weights[0]
        timeline.kink_count -= 1
        count, index = timeline.kink_count, 0
        while 2 * index + 1 < count:
            child = 2 * index + 1
            child += child + 1 < count and kinks[child + 1] > kinks[child]
            if kinks[child] <= kinks[count]:
                break
            kinks[index], weights[index] = kinks[child], weights[child]
            index = child
        kinks[index], weights[index] = kinks[count], weights[count]
        if moved >= slope:
            break
    if moved > 0 and position > -inf:
        _push(timeline, position, moved)


@inlined
def _top(timeline: Timeline) -> float:
    return float(timeline.kinks[0]) if timeline.kink_count > 0 else -inf


@deferred
def cheapest_shifts(timeline: Timeline, vehicle_type: VehicleType) -> None:
    """Set the start and the shifts to the earliest of the cheapest, paying no heed to the limit on duration."""
    early, late, floor = timeline.early, timeline.late, vehicle_type.earliest_start
    timeline.kink_count = 0
    if vehicle_type.time_cost > 0:
        _push(timeline, vehicle_type.latest_start, vehicle_type.time_cost)
    start = max(_top(timeline), floor)
    for index in range(timeline.count + 1):
        call = timeline.calls[index]
        floor = max(floor, call.opens)
        if call.early_cost > 0:
            for piece in range(len(early.breaks)):
                if call.soft_opens - early.breaks[piece] > floor and early.rises[piece] > 0:
                    _push(timeline, call.soft_opens - early.breaks[piece], call.early_cost * early.rises[piece])
        if call.late_cost > 0:
            for piece in range(len(late.breaks)):
                position = max(call.soft_closes + late.breaks[piece], floor)
                if position >= _top(timeline):
                    break
                _flatten(timeline, position, call.late_cost * late.rises[piece])
        if _top(timeline) > call.closes:
            _flatten(timeline, call.closes, inf)
        if index == timeline.count and vehicle_type.time_cost > 0:
            _flatten(timeline, -inf, vehicle_type.time_cost)
        call.shift = max(_top(timeline), floor)
    for index in range(timeline.count - 1, -1, -1):
        timeline.calls[index].shift = min(timeline.calls[index].shift, timeline.calls[index + 1].shift)
    timeline.start = min(start, timeline.calls[0].shift)
