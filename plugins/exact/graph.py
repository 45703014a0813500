"""The legs that one period's routes might drive."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import permutations

import numpy as np
from attrs import evolve, frozen

from ...core import TOLERANCE, Place, Rules

# The end of an arc that is not a stop: the vehicle's depot, or nowhere at the end of an open route.
DEPOT = -1


def opening(window: tuple[float | None, float | None]) -> float:
    return -math.inf if window[0] is None else window[0]


def ceiling(limit: float | None) -> float:
    return math.inf if limit is None else limit


@frozen(eq=False)
class Arc:
    """A vehicle's leg from `tail` to `head`. `time` is its `driving` and the service or preparation before it.

    If it is driven, service at its tail (or the route) starts between `earliest` and `latest`.
    """

    vehicle: str
    tail: int
    head: int
    distance: float
    driving: float
    time: float
    earliest: float
    latest: float


class Graph:
    """Stops are numbered from 0, in the order of `positions`. Arcs that no valid route can use are left out."""

    def __init__(self, rules: Rules, positions: Sequence[int]) -> None:
        self.rules = rules
        self.stops = [rules.problem.stops[position] for position in positions]
        self.loads: list[list[float]] = rules.loads[list(positions)].tolist()
        # What the problem's rules mean for each vehicle.
        self.limits = {name: rules.closed_form(terms.vehicle)[0] for name, terms in rules.fleet.items()}
        self._positions = np.array(positions, np.int64)
        self.arcs = [arc for name in rules.fleet for arc in self._narrowed(name)]
        self.horizon = self._horizon()

    def _carries(self, name: str, *numbers: int) -> bool:
        terms = self.rules.fleet[name]
        totals = map(sum, zip(*(self.loads[number] for number in numbers), strict=True))
        return all(total <= room + TOLERANCE for total, room in zip(totals, terms.vehicle.capacity or (), strict=False))

    def _suits(self, name: str, number: int) -> bool:
        terms, orders = self.rules.fleet[name], self.stops[number].orders
        stock = self.limits[name].stock.get(terms.home.id)
        stocked = stock is None or all(units <= stock.get(key, 0.0) + TOLERANCE for key, units in orders.items())
        return stocked and bool(self.rules.eligibility.allowed(terms.vehicle, self._positions[number : number + 1])[0])

    def _arcs(self, name: str) -> Iterator[Arc]:
        terms, stops = self.rules.fleet[name], self.stops
        vehicle, longest = terms.vehicle, ceiling(terms.vehicle.max_duration)
        last_end = min(terms.latest_end, terms.latest_start + longest)
        members = [number for number in range(len(stops)) if self._suits(name, number) and self._carries(name, number)]
        ready = terms.earliest_start + vehicle.preparation
        spans = {
            number: (
                max(ready, opening(stops[number].window)),
                min(ceiling(stops[number].window[1]), last_end - stops[number].service),
            )
            for number in members
        }
        pairs = [(DEPOT, number) for number in members] + [(number, DEPOT) for number in members]
        pairs += [pair for pair in permutations(members, 2) if self._carries(name, *pair)]
        for tail, head in pairs:
            origin: Place = terms.home if tail == DEPOT else stops[tail]
            target = terms.finish if head == DEPOT else stops[head]
            distance, driving = self.rules.leg(vehicle, origin, target) if target else (0.0, 0.0)
            if distance == math.inf or distance > self.limits[name].max_distance + TOLERANCE:
                continue
            time = driving + (vehicle.preparation if tail == DEPOT else stops[tail].service)
            earliest, latest = spans.get(tail, (terms.earliest_start, terms.latest_start))
            first, last = spans.get(head, (terms.earliest_end, last_end))
            latest = min(latest, last - time)
            if not self.rules.problem.waiting and head != DEPOT:
                earliest = max(earliest, first - time)
            if earliest <= latest + TOLERANCE and first <= last + TOLERANCE and time <= longest + TOLERANCE:
                yield Arc(name, tail, head, distance, driving, time, earliest, max(earliest, latest))

    def _narrowed(self, name: str) -> Iterator[Arc]:
        """The vehicle's arcs, each no earlier than the quickest way to its tail allows."""
        leaving: defaultdict[int, list[Arc]] = defaultdict(list)
        for arc in self._arcs(name):
            leaving[arc.tail].append(arc)
        queue = [(0.0, DEPOT)]
        while queue:
            soonest, tail = heappop(queue)
            for arc in leaving.pop(tail, ()):
                if (earliest := max(soonest, arc.earliest)) <= arc.latest + TOLERANCE:
                    yield evolve(arc, earliest=earliest, latest=max(earliest, arc.latest))
                    heappush(queue, (earliest + arc.time, arc.head))

    def _horizon(self) -> float:
        """A time by which some best plan has ended: once every window has opened, nothing is gained by waiting."""
        openings = [max(terms.earliest_start, terms.earliest_end) for terms in self.rules.fleet.values()]
        openings += [opening(window) for stop in self.stops for window in (stop.window, stop.soft_window)]
        slowest: defaultdict[int, float] = defaultdict(float)
        for arc in self.arcs:
            slowest[arc.tail] = max(slowest[arc.tail], arc.time)
        return max(openings) + sum(slowest.values())
