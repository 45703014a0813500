"""Trips of an earlier plan that have begun or are locked, and the reloads between them."""

from typing import Any

import numpy as np
from attrs import frozen

from ...core import Ints, RouteFacts, RouteRule, RuleData, kernel, memory


def _of_stops(key: str) -> Any:
    """Declare a field with a whole number from each stop's `data`, or -1. Unlike a column, no stop need have it."""

    def read(_: object, model: RuleData) -> Ints:
        return np.array([stop.data.get(key, -1) for stop in model.stops], np.int64)

    return memory(read)


@frozen
class KeptTrips(RouteRule):
    """Replanning adds it: stops stay on the trip that they were loaded for, and a trip that is over takes no more.

    In a stop's `data`, "replan.trip" numbers its trip, and "replan.opens_trip" does too if it is the first there.
    A stop with "replan.next_depot" is the last.
    """

    name = "kept-trips"
    per_trip = True
    trips: Ints = _of_stops("replan.trip")
    opened: Ints = _of_stops("replan.opens_trip")
    next_depots: Ints = _of_stops("replan.next_depot")

    @kernel
    def excess(self, route: RouteFacts) -> float:
        misplaced = 0
        for index in range(route.stops):
            stop = route.visits[index]
            if self.trips[stop] >= 0 and self.trips[stop] != self.opened[route.visits[0]]:
                misplaced += 1
            if self.next_depots[stop] >= 0:
                misplaced += route.stops - 1 - index
        return float(misplaced)

    def describe_excess(self, route: RouteFacts) -> str:
        return "changes a trip that has begun or is locked"


@frozen
class KeptReloads(RouteRule):
    """Replanning adds it: what follows a stop is loaded at the depot whose position is its "replan.next_depot"."""

    name = "kept-reloads"
    next_depots: Ints = _of_stops("replan.next_depot")

    @kernel
    def excess(self, route: RouteFacts) -> float:
        misplaced = 0
        for index in range(1, route.stops):
            depot = self.next_depots[route.visits[index - 1]]
            if depot >= 0 and depot != route.depots[index]:
                misplaced += 1
        return float(misplaced)

    def describe_excess(self, route: RouteFacts) -> str:
        return "reloads at another depot than the one that it has made for"
