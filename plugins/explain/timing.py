"""Times for a route that is only tried out: meant to keep the hard limits, at whatever cost."""

import math
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from ...core import TOLERANCE, Depot, Itinerary, Place, Reload, Rest, Rules, Stop, Terms
from .windows import first_opening, last_closing, next_opening


class _Step(NamedTuple):
    """A call at a stop or a depot: the driving time to it, the work there, and when the goods for it are ready."""

    place: Place
    travel: float
    work: float
    release: float


def timed(rules: Rules, terms: Terms, calls: Sequence[Place]) -> Itinerary:
    """The route through these stops and reload depots, with the shortest duration and as early as it can be.

    With one window a stop, and no breaks or reloads, it keeps the hard limits if any times do.
    """
    vehicle, steps = terms.vehicle, list(_steps(rules, terms, calls))
    way_back = rules.leg(vehicle, calls[-1], terms.finish)[1] if terms.finish else 0.0
    start = _start(terms, steps, way_back, _release(calls))
    breaks = sorted(enumerate(vehicle.breaks), key=lambda pair: last_closing(pair[1]))
    due = [(n, rest) for n, rest in breaks if rest.required or start < first_opening(rest) + rest.duration - TOLERANCE]
    now, stops, starts, reloads, rests = start + vehicle.preparation, [], [], [], []
    for step in (*steps, None):
        free, ready = now, now + (step.travel if step else way_back)
        while True:
            begin = max(ready, free, step.release if step else terms.earliest_end)
            if step and (rules.problem.waiting or isinstance(step.place, Depot)):
                begin = next_opening(step.place, begin)
            now = begin + (step.work if step else 0.0)
            # A break is put off for as long as it can be.
            urgent = (pair for pair in due if now > last_closing(pair[1]) or (step is None and pair[1].required))
            if (pair := next(urgent, None)) is None:
                break
            due.remove(pair)
            rests.append(Rest(pair[0], next_opening(pair[1], free)))
            free, ready = rests[-1].start + pair[1].duration, ready + pair[1].duration
        if step and isinstance(step.place, Stop):
            stops.append(step.place)
            starts.append(begin)
        elif step:
            reloads.append(Reload(len(stops), step.place.id, start=begin))
    names = tuple(stop.id for stop in stops)
    return Itinerary(vehicle.id, names, stops[0].period, start, tuple(starts), tuple(reloads), tuple(rests))


def _release(calls: Sequence[Place]) -> float:
    """When all goods are ready for the trip that begins with these calls."""
    trip = takewhile(lambda place: isinstance(place, Stop), calls)
    return max((stop.release for stop in trip if isinstance(stop, Stop)), default=0.0)


def _steps(rules: Rules, terms: Terms, calls: Sequence[Place]) -> Iterator[_Step]:
    vehicle, leg = terms.vehicle, rules.legs(terms.vehicle)
    previous: Place | None = None if vehicle.open_start else terms.home
    for index, place in enumerate(calls):
        travel = 0.0 if previous is None else leg(previous, place)[1]
        if isinstance(place, Stop):
            yield _Step(place, travel, rules.time_at(vehicle, previous, place), 0.0)
        else:
            yield _Step(place, travel, vehicle.preparation, _release(calls[index + 1 :]))
        previous = place


def _start(terms: Terms, steps: list[_Step], way_back: float, release: float) -> float:
    """Late enough to spare the waits, if the windows allow that."""
    busy, without_waits, latest = terms.vehicle.preparation, -math.inf, terms.latest_start
    for place, travel, work, ready in steps:
        busy += travel
        without_waits = max(without_waits, max(first_opening(place), ready) - busy)
        latest = min(latest, last_closing(place) - busy)
        busy += work
    without_waits = max(without_waits, terms.earliest_end - busy - way_back)
    return max(terms.earliest_start, release, min(without_waits, latest))
