"""Many legs at once, as arrays. A node is a position in the problem's depots followed by its stops."""

from functools import cached_property
from typing import Any

import numpy as np

from ..native import Floats, Ints
from ..problem import Depot, Place, Vehicle
from .rules import Rules

# The most places among which shortest paths are sought: with legs from arrays, and from a call each.
MOST_FROM_ARRAYS = 3000
MOST_FROM_CALLS = 250
# With rounded legs, a way through one more stop is shorter by this much at most.
MOST_SAVED_BY_ROUNDING = 1.0


class Network:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.places: tuple[Place, ...] = (*rules.problem.depots, *rules.problem.stops)
        self.first_stop = len(rules.problem.depots)
        self._depots = {depot.id: node for node, depot in enumerate(rules.problem.depots)}
        self._paths: dict[tuple[Any, ...], Floats] = {}

    def node(self, depot: Depot) -> int:
        return self._depots[depot.id]

    @cached_property
    def service(self) -> Floats:
        return np.array([0.0] * self.first_stop + [stop.service for stop in self.rules.problem.stops])

    @cached_property
    def _rows(self) -> Ints:
        return np.array([self.rules.row(place) for place in self.places])

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        return np.array([place.x for place in self.places]), np.array([place.y for place in self.places])

    def is_vectorised(self, vehicle: Vehicle) -> bool:
        return self.rules.metric.straight_line or self.rules.matrices(vehicle)[0] is not None

    def legs(self, vehicle: Vehicle, a: Ints | int, b: Ints | int) -> tuple[Floats, Floats]:
        """Distances and times from `a` to `b`, of which at least one is an array."""
        distances, durations = self.rules.matrices(vehicle)
        distance = self._measure(a, b) if distances is None else distances[self._rows[a], self._rows[b]]
        if durations is None:
            return distance, self._time(vehicle, distance)
        time = durations[self._rows[a], self._rows[b]]
        road = distance + time < np.inf
        return np.where(road, distance, np.inf), np.where(road, time, np.inf)

    def _time(self, vehicle: Vehicle, distance: Any) -> Any:
        return distance / (vehicle.speed or 1.0) * (60.0 if self.rules.geographic else 1.0)

    def _measure(self, a: Ints | int, b: Ints | int) -> Floats:
        if not self.rules.metric.straight_line:
            measure, places = self.rules.measure, self.places
            pairs = zip(*(nodes.tolist() for nodes in np.broadcast_arrays(a, b)), strict=True)
            return np.array([measure(places[i], places[j]) for i, j in pairs], np.float64)
        x, y = self._points
        exact: Floats = np.hypot(x[a] - x[b], y[a] - y[b])
        if self.rules.problem.rounding == "none":
            return exact
        return np.floor(exact + 0.5) if self.rules.problem.rounding == "nearest" else np.floor(exact * 10) / 10

    def direct(self, vehicle: Vehicle, depot: Depot, nodes: Ints, outward: bool) -> tuple[Floats, Floats]:
        """The legs from the depot to each node, or back."""
        node = self.node(depot)
        return self.legs(vehicle, node, nodes) if outward else self.legs(vehicle, nodes, node)

    def least(self, vehicle: Vehicle, depot: Depot, nodes: Ints, outward: bool) -> tuple[Floats, Floats]:
        """Like `direct`, but figures that no way through other stops of the same period can beat."""
        distance = np.zeros(len(nodes))
        if vehicle.max_distance is not None:
            distance = self._bound(vehicle, depot, nodes, outward, timed=False)
        return distance, self._bound(vehicle, depot, nodes, outward, timed=True)

    def _bound(self, vehicle: Vehicle, depot: Depot, nodes: Ints, outward: bool, timed: bool) -> Floats:
        rules, (distances, durations) = self.rules, self.rules.matrices(vehicle)
        triangular = (rules.metric.straight_line or rules.metric.triangular) and distances is None and durations is None
        if triangular and rules.problem.rounding == "none":
            return self.direct(vehicle, depot, nodes, outward)[timed]
        bounds = np.zeros(len(nodes))
        periods = [rules.problem.stops[node - self.first_stop].period for node in nodes.tolist()]
        for period in set(periods):
            members = np.fromiter(rules.positions[period].values(), np.int64) + self.first_stop
            chosen = np.array([label == period for label in periods])
            if triangular and timed and self.service[members].min() >= self._time(vehicle, MOST_SAVED_BY_ROUNDING):
                bounds[chosen] = self.direct(vehicle, depot, nodes[chosen], outward)[timed]
            elif len(members) <= (MOST_FROM_ARRAYS if self.is_vectorised(vehicle) else MOST_FROM_CALLS):
                key = vehicle.profile, vehicle.speed, depot.id, outward, timed, period
                if key not in self._paths:
                    self._paths[key] = self._shortest(vehicle, depot, members, outward, timed)
                bounds[chosen] = self._paths[key][np.searchsorted(members, nodes[chosen])]
        return bounds

    def _shortest(self, vehicle: Vehicle, depot: Depot, members: Ints, outward: bool, timed: bool) -> Floats:
        """Dijkstra's method. A way through a stop takes its service time too."""
        best = self.direct(vehicle, depot, members, outward)[timed].copy()
        toll = self.service[members] * timed
        waiting = np.arange(len(members))
        while len(waiting) > 1:
            nearest = waiting[best[waiting].argmin()]
            if best[nearest] == np.inf:
                break
            waiting = waiting[waiting != nearest]
            ends = (members[nearest], members[waiting]) if outward else (members[waiting], members[nearest])
            best[waiting] = np.minimum(best[waiting], best[nearest] + toll[nearest] + self.legs(vehicle, *ends)[timed])
        return best
