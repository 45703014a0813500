"""The cheapest schedule for a route's order of visits: when to leave, and where to wait."""

from math import inf

from ..model.structs import SLACK, Carrier
from ..native import compiled, inlined
from .agenda import Agenda, timing_cost
from .kinks import cheapest_shifts


@compiled
def earliest_shifts(agenda: Agenda, start: float) -> None:
    """Serve every stop as soon as its hard window allows."""
    agenda.start = shift = start
    for index in range(agenda.count + 1):
        shift = max(shift, agenda.calls[index].opens)
        agenda.calls[index].shift = shift


@compiled
def _leave_later(agenda: Agenda, carrier: Carrier) -> float:
    """Turn waiting into a later start, as far as that costs nothing and makes no stop late. Returns the timing cost."""
    start = min(carrier.latest_start, agenda.calls[agenda.count].shift)
    for index in range(agenda.count):
        call = agenda.calls[index]
        freely_late = call.late_cost == 0 and call.shift > call.soft_closes + SLACK
        start = min(start, max(call.shift, call.closes if freely_late else min(call.closes, call.soft_closes)))
    agenda.start = max(agenda.start, start)
    return timing_cost(agenda, agenda.start, inf)


@inlined
def _try_start(agenda: Agenda, carrier: Carrier, start: float, spread: float, best: float) -> float:
    """Keep the start if it is cheaper, or as cheap with fewer late stops or less waiting."""
    cost = timing_cost(agenda, start, start + spread) + carrier.time_cost * agenda.duration
    cost += (1 + abs(cost)) * 1e-12 * (agenda.late_stops + agenda.duration / (1 + agenda.duration))
    if cost < best or (cost == best and start < agenda.start):
        agenda.start = start
    return min(cost, best)


@compiled
def _slide(agenda: Agenda, carrier: Carrier, first: float, last: float, spread: float) -> float:
    """Find the best start from `first` to `last`, with at most `spread` of waiting at stops. Returns the timing cost.

    Squeezing the best unbounded shifts into that range keeps them the best, so only the start is left to choose,
    and the best start is at a kink.
    """
    best = _try_start(agenda, carrier, first, spread, inf)
    if first < last < inf:
        best = _try_start(agenda, carrier, last, spread, best)
    early_count = len(agenda.early.breaks)
    for index in range(agenda.count + 1 if first < last else 0):
        call = agenda.calls[index]
        for kink in range(-2, early_count + len(agenda.late.breaks)):
            if kink < 0:
                position = call.shift if kink == -1 else call.opens
            elif kink < early_count:
                position = call.soft_opens - agenda.early.breaks[kink] if call.early_cost > 0 else inf
            else:
                position = call.soft_closes + agenda.late.breaks[kink - early_count]
            for side in range(2 if spread > 0 else 1):
                if first < position - side * spread < last:
                    best = _try_start(agenda, carrier, position - side * spread, spread, best)
    for index in range(agenda.count):
        agenda.calls[index].shift = min(agenda.calls[index].shift, agenda.start + spread)
    return timing_cost(agenda, agenda.start, inf)


@compiled
def schedule_agenda(agenda: Agenda, carrier: Carrier, waiting: bool) -> float:
    """Set the start and shifts of a route that can keep its hard limits, and return its timing cost.

    A stop is served at its offset plus its shift or the start, whichever is later.
    """
    end = agenda.calls[agenda.count]
    spread = max(carrier.max_duration - end.offset, 0.0)
    last_opening, rewards_delay = -inf, carrier.time_cost > 0 and carrier.latest_start > carrier.earliest_start
    for index in range(agenda.count):
        last_opening = max(last_opening, agenda.calls[index].opens)
        rewards_delay |= agenda.calls[index].early_cost > 0
    first = max(carrier.earliest_start, end.opens - spread, last_opening - (spread if waiting else 0.0))

    last, shift = min(carrier.latest_start, end.closes), first
    for index in range(agenda.count):
        call = agenda.calls[index]
        shift = max(shift, call.opens)
        if agenda.punctual and shift <= call.soft_closes + SLACK:
            call.closes = min(call.closes, max(call.soft_closes, shift))
        last = min(last, call.closes)
    last = max(first, last)

    earliest_shifts(agenda, first)
    if not waiting:
        return _slide(agenda, carrier, first, last, 0.0)
    if not rewards_delay:
        return _leave_later(agenda, carrier)
    prompt = inf
    if not (agenda.early.exact and agenda.late.exact):
        prompt = _leave_later(agenda, carrier) + carrier.time_cost * agenda.duration

    cheapest_shifts(agenda, carrier)
    cost = _leave_later(agenda, carrier)
    if agenda.duration > carrier.max_duration + SLACK / 2:
        low = min(max(first, agenda.start), last)
        cost = _slide(agenda, carrier, low, max(low, min(last, end.shift - spread)), spread)
    if prompt < cost + carrier.time_cost * agenda.duration:
        earliest_shifts(agenda, first)
        return _leave_later(agenda, carrier)
    return cost
