"""A timed itinerary followed from its start to its end: each leg, arrival, trip and load."""

import math
from functools import cached_property
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ..native import FloatGrid, Floats
from ..plugin.facts import RouteFacts
from ..problem import TOLERANCE, Depot, Place, Stop
from ..problem.plan import Itinerary, Reload, Rest, Visit
from .rules import Rules

NO_WAY = 0.0, 0.0


class Trip(NamedTuple):
    """The visits from `first` up to `last`, with goods loaded at `depot` from the time `start`."""

    depot: Depot
    start: float
    first: int
    last: int


class Pause(NamedTuple):
    """A break as it is taken: on which leg, and from when the driver was free to take it."""

    rest: Rest
    duration: float
    leg: int
    free: float


class Journey:
    """What happens on a route, whether or not it keeps the rules.

    Its legs are the ways that are driven: one to each visit and each reload, and one to the end. So the leg to a
    visit has that visit's number plus its trip's. An open start or end is a leg of no length.
    """

    def __init__(self, rules: Rules, itinerary: Itinerary) -> None:
        if itinerary.start is None or itinerary.starts is None:
            raise ValueError("the itinerary has no times: schedule it first")
        self.rules, self.terms = rules, rules.fleet[itinerary.vehicle]
        known = rules.positions.get(itinerary.period, {})
        self.positions = list(map(known.__getitem__, itinerary.stops))
        self.stops = list(map(rules.problem.stops.__getitem__, self.positions))
        self.start, self.starts = float(itinerary.start), list(map(float, itinerary.starts))
        self.trips = [Trip(self.terms.home, self.start, 0, len(self.stops))]
        if itinerary.reloads:
            self._split(itinerary.reloads)
        self.visits: list[Visit] = []
        self.reloads: list[Reload] = []
        self.pauses: list[Pause] = []
        # Each leg's distance and driving time.
        self.legs: list[tuple[float, float]] = []
        # For each leg with breaks: when the vehicle has both arrived and rested, if it does so without delay.
        self.ready: dict[int, float] = {}
        # What the route contributes to each plan rule, once that has been asked.
        self.contributions: list[Floats] | None = None
        # The breaks still to take, the next one last.
        self._rests = list(itinerary.breaks)
        if self._rests:
            self._rests.sort(key=lambda rest: (rest.start, self._length(rest)), reverse=True)
        self.end = self._follow()
        self.distance = sum(map(itemgetter(0), self.legs), 0.0)
        self.duration = self.end - self.start
        # The most on board, in each dimension.
        plain = not self.reloads and not rules.collects
        self.load: Floats = np.add.reduce(rules.loads.take(self.positions, 0)) if plain else self.loads.max(axis=0)

    def _split(self, reloads: tuple[Reload, ...]) -> None:
        trips = self.trips
        for reload in sorted(reloads, key=lambda reload: reload.before):
            if not 0 <= reload.before <= len(self.stops):
                raise ValueError(f"a reload comes before visit {reload.before}, of {len(self.stops)}")
            trips[-1] = trips[-1]._replace(last=reload.before)
            trips.append(Trip(self.rules.depots[reload.depot], float(reload.start), reload.before, len(self.stops)))

    def _follow(self) -> float:
        """Record each leg and arrival, and return the time at which the route ends."""
        vehicle, finish, leg = self.terms.vehicle, self.terms.finish, self.rules.legs(self.terms.vehicle)
        visits, legs, rests, typed = self.visits, self.legs, self._rests, vehicle.type is not None
        place: Place | None = None if vehicle.open_start else self.terms.home
        now = self.start + vehicle.preparation
        for number, (depot, loading, first, last) in enumerate(self.trips):
            if number:
                legs.append(NO_WAY if place is None else leg(place, depot))
                self.reloads.append(Reload(first, depot.id, self._arrival(now, loading), loading))
                place, now = depot, loading + vehicle.preparation
            for stop, start in zip(self.stops[first:last], self.starts[first:last], strict=True):
                legs.append(way := NO_WAY if place is None else leg(place, stop))
                visits.append(Visit(stop.id, self._arrival(now, start) if rests else now + way[1], start))
                now = start + (self.rules.time_at(vehicle, place, stop) if typed or stop.setup else stop.service)
                place = stop
        legs.append(NO_WAY if place is None or finish is None else leg(place, finish))
        if not rests:
            return max(now + legs[-1][1], self.terms.earliest_end)
        self._arrival(now, math.inf)
        rested = [pause.rest.start + pause.duration for pause in self.pauses if pause.leg == len(legs) - 1]
        return max(self.ready[len(legs) - 1], *rested, self.terms.earliest_end)

    def _arrival(self, departure: float, until: float) -> float:
        """Take the breaks that are over by `until` on the latest leg. Those that begin on the road delay it."""
        leg, free = len(self.legs) - 1, departure
        arrival = ready = departure + self.legs[leg][1]
        while self._rests and not self._rests[-1].start + self._length(self._rests[-1]) > until + TOLERANCE:
            rest = self._rests.pop()
            self.pauses.append(Pause(rest, duration := self._length(rest), leg, free))
            if rest.start < arrival - TOLERANCE / 2:
                arrival += duration
            free, ready = rest.start + duration, ready + duration
            self.ready[leg] = ready
        return arrival

    def _length(self, rest: Rest) -> float:
        return self.terms.vehicle.breaks[rest.break_].duration

    @property
    def is_measurable(self) -> bool:
        """Whether its figures make sense to a rule: no road is missing, and its times are numbers."""
        return math.isfinite(self.distance + self.duration)

    @cached_property
    def is_late(self) -> list[bool]:
        """For each visit, whether it is after the stop's soft window."""
        return [_is_late(stop, start) for stop, start in zip(self.stops, self.starts, strict=True)]

    @cached_property
    def loads(self) -> FloatGrid:
        """What is on board on each leg."""
        data, loads = self.rules.data, np.zeros((len(self.legs), self.rules.dimensions))
        for number, trip in enumerate(self.trips):
            positions, aboard = self.positions[trip.first : trip.last], loads[trip.first + number :]
            aboard[: len(positions)] = data.deliveries[positions[::-1]].cumsum(axis=0)[::-1]
            if self.rules.collects:
                aboard[1 : len(positions) + 1] += (data.pickups[positions] + data.shipped[positions]).cumsum(axis=0)
        return np.maximum(loads, 0.0)

    @cached_property
    def facts(self) -> RouteFacts:
        """The whole route as a rule sees it."""
        return self._facts(0, len(self.trips) - 1)

    @cached_property
    def trip_facts(self) -> list[RouteFacts]:
        """Each trip as a rule sees it."""
        return [self._facts(number, number) for number in range(len(self.trips))] if self.reloads else [self.facts]

    def _facts(self, first_trip: int, last_trip: int) -> RouteFacts:
        trips = self.trips[first_trip : last_trip + 1]
        first, last, start = trips[0].first, trips[-1].last, trips[0].start
        end = self.reloads[last_trip].arrival if last_trip < len(self.reloads) else self.end
        driven = slice(first + first_trip, last + last_trip + 1)
        legs, loads, whole = np.array(self.legs[driven]), self.loads[driven], len(trips) == len(self.trips)
        load, distance = (self.load, self.distance) if whole else (loads.max(axis=0), legs[:, 0].sum())
        if len(trips) > 1:
            to_reloads = [before.last + number for number, (before, _) in enumerate(pairwise(trips))]
            kept = np.delete(np.arange(len(legs)), to_reloads)
            legs, loads = np.add.reduceat(legs, [0, *(kept[:-1] + 1)]), loads[kept]
        depots = self.rules.depot_positions
        return RouteFacts(
            vehicle=self.terms.position,
            distance=distance,
            duration=max(end - start, 0.0),
            load=load,
            stops=last - first,
            late_stops=sum(self.is_late[first:last]),
            start=start,
            end=end,
            visits=self.positions[first:last],
            starts=self.starts[first:last],
            depots=[depots[trip.depot.id] for trip in trips for _ in range(trip.first, trip.last)],
            legs=legs[:, 0],
            travel_times=legs[:, 1],
            loads=loads,
        )


def _is_late(stop: Stop, start: float) -> bool:
    return stop.soft_window[1] is not None and start - stop.soft_window[1] > TOLERANCE
