"""The breaks that are left to a vehicle whose route has begun."""

from math import inf

from attrs import evolve, frozen

from ..core import TOLERANCE, Break, Rest, Vehicle
from .commitments import Commitment


@frozen
class BreaksLeft:
    """`breaks` go to the search. `origins` has the position in the vehicle's list of each that is still to come."""

    breaks: tuple[Break, ...]
    origins: tuple[int | None, ...]
    # Breaks that the driver has had while idle at the depot. They enter the plan only if the route goes on.
    while_idle: tuple[Rest, ...] = ()
    # The route must end by then, since a break that would fall due can no longer be taken.
    latest_end: float = inf

    def as_given(self, rests: tuple[Rest, ...]) -> list[Rest]:
        """Those still to come among a route's breaks, by their positions in the vehicle's own list."""
        return [Rest(origin, rest.start) for rest in rests if (origin := self.origins[rest.break_]) is not None]


def breaks_left(vehicle: Vehicle, commitment: Commitment) -> BreaksLeft:
    """Breaks that were taken keep their times, and the others can only start after all that must stay."""
    route, now = commitment.route, commitment.now
    taken = {rest.break_: rest.start for rest in commitment.breaks}
    assert route.start is not None
    assert route.starts is not None
    horizon, idle = max(now, route.starts[commitment.timed - 1]), commitment.idle_since
    left: list[tuple[Break, int | None]] = []
    while_idle, latest_end = [], inf
    for number, due in enumerate(vehicle.breaks):
        windows = _windows(due)
        if number in taken:
            left.append((evolve(due, window=(taken[number],) * 2, windows=(), required=True), None))
        elif not due.required and (route.start >= windows[0][0] + due.duration - TOLERANCE or windows[-1][1] == inf):
            continue
        elif idle is not None and (start := _start_between(due, idle, now)) is not None:
            while_idle.append(Rest(number, start))
            idle = start + due.duration
        elif later := [(max(opens, horizon), closes) for opens, closes in windows if closes >= horizon]:
            spelled = tuple((opens, None if closes == inf else closes) for opens, closes in later)
            left.append((evolve(due, window=(None, None), windows=spelled), number))
        else:
            latest_end = min(latest_end, windows[-1][1])
    if (since := commitment.idle_since) is not None:
        # A route that ends on arrival may leave this one out. One that goes on must sit out the time that has passed.
        left.append((Break(window=(since, since), duration=now - since), None))
    return BreaksLeft(tuple(due for due, _ in left), tuple(origin for _, origin in left), tuple(while_idle), latest_end)


def _windows(due: Break) -> list[tuple[float, float]]:
    given = due.windows or (due.window,)
    return [(-inf if opens is None else opens, inf if closes is None else closes) for opens, closes in given]


def _start_between(due: Break, first: float, last: float) -> float | None:
    """The earliest start at which the whole break lies between two times, if nothing else is asked of it."""
    if due.required or due.max_load is not None:
        return None
    starts = (max(opens, first) for opens, closes in _windows(due) if closes >= first)
    return next((start for start in starts if start + due.duration <= last), None)
