"""The cheapest shifts for convex, piecewise linear costs, by following where the cost's slope changes.

Visit by visit, a heap holds the kinks of "the least cost so far, if the shift is at most y". That function never
rises, and is flat beyond its highest kink. Lateness adds slope, which cancels kinks from the top.
"""

from math import inf

from ..model.structs import Carrier
from ..native import compiled, inlined
from .agenda import Agenda


@inlined
def _push(agenda: Agenda, position: float, weight: float) -> None:
    kinks, weights, index = agenda.kinks, agenda.kink_weights, agenda.kink_count
    agenda.kink_count += 1
    while index > 0 and kinks[(index - 1) >> 1] < position:
        parent = (index - 1) >> 1
        kinks[index], weights[index] = kinks[parent], weights[parent]
        index = parent
    kinks[index], weights[index] = position, weight


@compiled
def _flatten(agenda: Agenda, position: float, slope: float) -> None:
    """Add a cost that rises by `slope` from `position` on: that much weight moves down to it from the kinks above."""
    kinks, weights, moved = agenda.kinks, agenda.kink_weights, 0.0
    while agenda.kink_count > 0 and kinks[0] > position:
        if weights[0] > (slope - moved) * (1 + 1e-9):
            weights[0] -= slope - moved
            moved = slope
            break
        moved += weights[0]
        agenda.kink_count -= 1
        count, index = agenda.kink_count, 0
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
        _push(agenda, position, moved)


@inlined
def _top(agenda: Agenda) -> float:
    return float(agenda.kinks[0]) if agenda.kink_count > 0 else -inf


@compiled
def cheapest_shifts(agenda: Agenda, carrier: Carrier) -> None:
    """Set the start and the shifts to the earliest of the cheapest, paying no heed to the limit on duration."""
    early, late, floor = agenda.early, agenda.late, carrier.earliest_start
    agenda.kink_count = 0
    if carrier.time_cost > 0:
        _push(agenda, carrier.latest_start, carrier.time_cost)
    start = max(_top(agenda), floor)
    for index in range(agenda.count + 1):
        call = agenda.calls[index]
        floor = max(floor, call.opens)
        if call.early_cost > 0:
            for piece in range(len(early.breaks)):
                if call.soft_opens - early.breaks[piece] > floor and early.rises[piece] > 0:
                    _push(agenda, call.soft_opens - early.breaks[piece], call.early_cost * early.rises[piece])
        if call.late_cost > 0:
            for piece in range(len(late.breaks)):
                position = max(call.soft_closes + late.breaks[piece], floor)
                if position >= _top(agenda):
                    break
                _flatten(agenda, position, call.late_cost * late.rises[piece])
        if _top(agenda) > call.closes:
            _flatten(agenda, call.closes, inf)
        if index == agenda.count and carrier.time_cost > 0:
            _flatten(agenda, -inf, carrier.time_cost)
        call.shift = max(_top(agenda), floor)
    for index in range(agenda.count - 1, -1, -1):
        agenda.calls[index].shift = min(agenda.calls[index].shift, agenda.calls[index + 1].shift)
    agenda.start = min(start, agenda.calls[0].shift)
