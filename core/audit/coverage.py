"""Whether a plan accounts for every stop and group exactly once, and serves the pinned stops."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ..problem.plan import Itinerary, Plan
from .rules import Rules
from .words import in_period, listed

Tally = Counter[tuple[str | None, str]]


def coverage_faults(
    rules: Rules, given: Sequence[Itinerary], excused: Tally, true: Plan, lists_all: bool
) -> Iterator[str]:
    """`true` is the plan recomputed. Unless the plan `lists_all` it leaves out, optional stops need no mention."""
    visited: Tally = Counter((itinerary.period, name) for itinerary in given for name in itinerary.stops)
    left_out, stops = {(item.period, item.stop) for item in true.unserved}, rules.problem.stops
    for period, name in excused:
        if name not in rules.positions.get(period, {}):
            yield f'the unknown stop "{name}"{in_period(period)} is listed as unserved'
    for stop in stops:
        visits, excuses = visited.get((stop.period, stop.id), 0), excused.get((stop.period, stop.id), 0)
        if visits + excuses != 1 and stop.group is None:
            fault = _fault(visits, excuses, lists_all, stop.skip_cost is None)
            yield from (f'stop "{stop.id}"{in_period(stop.period)} {text}' for text in fault)
    for (period, group), positions in rules.groups.items():
        members = [stops[position] for position in positions]
        visits, excuses = (sum(tally[period, stop.id] for stop in members) for tally in (visited, excused))
        if visits + excuses != 1:
            required = any((period, stop.id) in left_out and stop.skip_cost is None for stop in members)
            subject = f'group "{group}"{in_period(period)}, of {listed("stop", (stop.id for stop in members))},'
            yield from (f"{subject} {text}" for text in _fault(visits, excuses, lists_all, required))
    for position, vehicle in rules.pins.items():
        stop = stops[position]
        if not visited[stop.period, stop.id]:
            yield f'stop "{stop.id}"{in_period(stop.period)} is pinned to vehicle "{vehicle.id}", but is not served'


def _fault(visits: int, excuses: int, lists_all: bool, required: bool) -> Iterator[str]:
    if visits > 1:
        yield f"is visited {visits} times"
    elif excuses:
        yield "is visited, yet listed as unserved" if visits else f"is listed {excuses} times"
    elif lists_all:
        yield "is on no route, and is not listed as unserved"
    elif required:
        yield "is on no route"
