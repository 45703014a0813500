"""Many legs at once, as arrays. A node is a position in the problem's depots followed by its stops."""

from collections import Counter
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from ...core import Depot, Floats, Ints, Place, Rules, Stop, Vehicle

# The most places among which shortest paths are sought: with legs from arrays, and from a call each.
MOST_FROM_ARRAYS = 3000
MOST_FROM_CALLS = 250
# With rounded legs, a way through one more stop is shorter by this much at most.
MOST_SAVED_BY_ROUNDING = 1.0


class Measure(Enum):
    """What a way is measured in. `TIME` is its driving, and the work at the stops on the way."""

    DISTANCE = auto()
    DRIVING = auto()
    TIME = auto()


class Network:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.places: tuple[Place, ...] = (*rules.problem.depots, *rules.problem.stops)
        self.first_stop = len(rules.problem.depots)
        self._work: dict[str | None, Floats] = {}
        self._paths: dict[tuple[Any, ...], Floats] = {}

    def node(self, depot: Depot) -> int:
        return self.rules.depot_positions[depot.id]

    def reload_depots(self, vehicle: Vehicle) -> list[Depot]:
        return [] if vehicle.max_reloads == 0 else [self.rules.depots[name] for name in vehicle.reload_depots]

    def work(self, vehicle: Vehicle) -> Floats:
        """The least time that the vehicle spends at each stop. A setup is certain where no place shares the spot."""
        if vehicle.type not in self._work:
            rules, typed = self.rules, vehicle.type is not None

            def least(stop: Stop) -> float:
                return rules.time_at(vehicle, stop if self._spots[rules.spot(stop)] > 1 else None, stop)

            work = [least(stop) if typed or stop.setup else stop.service for stop in rules.problem.stops]
            self._work[vehicle.type] = np.array([0.0] * self.first_stop + work)
        return self._work[vehicle.type]

    @cached_property
    def _spots(self) -> Counter[Any]:
        return Counter(map(self.rules.spot, self.places))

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

    def direct(self, vehicle: Vehicle, depot: Depot, nodes: Ints, outward: bool, measure: Measure) -> Floats:
        """The legs from the depot to each node, or back."""
        node = self.node(depot)
        legs = self.legs(vehicle, node, nodes) if outward else self.legs(vehicle, nodes, node)
        return legs[measure != Measure.DISTANCE]

    def least(self, vehicle: Vehicle, depot: Depot, nodes: Ints, outward: bool, measure: Measure) -> Floats:
        """Like `direct`, but figures that no way through reloads and other stops of the same period can beat."""
        rules, (distances, durations) = self.rules, self.rules.matrices(vehicle)
        triangular = (rules.metric.straight_line or rules.metric.triangular) and distances is None and durations is None
        if triangular and rules.problem.rounding == "none":
            return self.direct(vehicle, depot, nodes, outward, measure)
        bounds, reloads = np.zeros(len(nodes)), sorted(map(self.node, self.reload_depots(vehicle)))
        periods = [rules.problem.stops[node - self.first_stop].period for node in nodes.tolist()]
        for period in set(periods):
            members = np.array([*reloads, *(p + self.first_stop for p in rules.positions[period].values())], np.int64)
            chosen = np.array([label == period for label in periods])
            tolls = self.work(vehicle)[members] * (measure == Measure.TIME)
            if triangular and tolls.min() >= self._time(vehicle, MOST_SAVED_BY_ROUNDING):
                bounds[chosen] = self.direct(vehicle, depot, nodes[chosen], outward, measure)
            elif len(members) <= (MOST_FROM_ARRAYS if self.is_vectorised(vehicle) else MOST_FROM_CALLS):
                key = vehicle.profile, vehicle.speed, vehicle.type, *reloads, depot.id, outward, measure, period
                if key not in self._paths:
                    first = self.direct(vehicle, depot, members, outward, measure)
                    self._paths[key] = self._shortest(vehicle, members, first, tolls, outward, measure)
                bounds[chosen] = self._paths[key][np.searchsorted(members, nodes[chosen])]
        return bounds

    def _shortest(
        self, vehicle: Vehicle, members: Ints, direct: Floats, tolls: Floats, outward: bool, measure: Measure
    ) -> Floats:
        """Dijkstra's method. A way through a member pays its toll too."""
        best, waiting = direct.copy(), np.arange(len(members))
        while len(waiting) > 1:
            nearest = waiting[best[waiting].argmin()]
            if best[nearest] == np.inf:
                break
            waiting = waiting[waiting != nearest]
            ends = (members[nearest], members[waiting]) if outward else (members[waiting], members[nearest])
            onward = self.legs(vehicle, *ends)[measure != Measure.DISTANCE]
            best[waiting] = np.minimum(best[waiting], best[nearest] + tolls[nearest] + onward)
        return best
