"""A problem in whole numbers, which is how the peers take it, and what each of them hands back."""

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from attrs import fields, frozen
from numpy.typing import NDArray

from ...core import InputError, Itinerary, Problem, Vehicle

Ints = NDArray[np.int64]
# The scales at which PyVRP's own reader takes each rounding.
SCALES = {"nearest": 1, "dimacs": 10, "none": 1000}
FOREVER = 2**40

# The keys that every adapter hands over, or that do not bear on a plan.
_PLACE = ("id", "x", "y", "lat", "lon", "location", "window", "data")
_BASIC = {
    "problem": ("depots", "vehicles", "stops", "name", "rounding", "matrices", "load_names", "warnings"),
    "depot": _PLACE,
    "stop": (*_PLACE, "demand", "service"),
    "vehicle": ("id", "count", "depot", "capacity", "fixed_cost", "distance_cost", "data"),
}


class UnsupportedError(InputError):
    """The peer, or its adapter, cannot state the problem."""


class Task(NamedTuple):
    """One run. `file` is what the problem was read from, for a peer that has a reader of its own."""

    problem: Problem
    seconds: float
    seed: int
    file: Path | None = None


class Answer(NamedTuple):
    """A peer's routes, or `None` if it found no plan, with the seconds and cost of each improvement if it tells."""

    routes: list[Itinerary] | None
    curve: Sequence[tuple[float, float]] = ()
    iterations: int = 0


@frozen
class Scaled:
    """Rows are the depots, then the stops. Amounts are multiplied by `scale`, and a missing limit is `FOREVER`."""

    problem: Problem
    scale: int
    points: NDArray[np.float64]
    distances: Ints
    durations: Ints

    def whole(self, value: float | None) -> int:
        return FOREVER if value is None else round(value * self.scale)

    def load(self, amounts: Sequence[float] | None) -> list[int]:
        """An amount for each dimension; `None` is a capacity without a limit."""
        dimensions = self.dimensions
        if amounts is None:
            return [FOREVER] * dimensions
        return [self.whole(amount) for amount in (*amounts, *[0.0] * dimensions)[:dimensions]]

    @property
    def dimensions(self) -> int:
        return max(len(vehicle.capacity or (0,)) for vehicle in self.problem.vehicles)

    def window(self, window: tuple[float | None, float | None]) -> tuple[int, int]:
        return self.whole(window[0] or 0), self.whole(window[1])

    def rows(self) -> dict[str, int]:
        """Each stop's row, by its id."""
        return {stop.id: row for row, stop in enumerate(self.problem.stops, len(self.problem.depots))}

    def home(self, vehicle: Vehicle) -> int:
        return self.problem.depots.index(self.problem.home(vehicle))

    def count(self, vehicle: Vehicle) -> int:
        return len(self.problem.stops) if vehicle.count == "unlimited" else vehicle.count

    def fleet(self) -> list[Vehicle]:
        """Each vehicle by itself, for peers that know no counts and slow down with every one.

        A kind without a limit gets as many as could carry everything twice over, and one for every fourth stop where
        time, too, may end a route.
        """
        stops, fleet = self.problem.stops, []
        total = float(self.problem.loads()[:, 0].sum())
        for vehicle in self.problem.vehicles:
            enough = 2 * int(total / ((vehicle.capacity or (np.inf,))[0] or np.inf)) + 2
            if self.timed:
                enough = max(enough, len(stops) // 4, min(len(stops), 25))
            count = self.count(vehicle)
            fleet += [vehicle] * (min(enough, count) if count >= len(stops) else count)
        return fleet

    @property
    def timed(self) -> bool:
        """Whether time can rule a route out."""
        places = (*self.problem.depots, *self.problem.stops)
        limited = any(vehicle.max_duration is not None for vehicle in self.problem.vehicles)
        return limited or any(place.window[1] is not None for place in places)

    def itinerary(self, vehicle: Vehicle, rows: Iterable[int]) -> Itinerary:
        first = len(self.problem.depots)
        return Itinerary(vehicle.id, tuple(self.problem.stops[row - first].id for row in rows))


def scaled(problem: Problem, handled: Collection[str] = ()) -> Scaled:
    """Refuses a problem that uses any key beyond the basic ones and `handled`, so that none is dropped in silence."""
    parts: dict[str, Sequence[Any]] = {
        "problem": [problem],
        "depot": problem.depots,
        "stop": problem.stops,
        "vehicle": problem.vehicles,
    }
    for part, items in parts.items():
        for key in fields(type(items[0])) if items else ():
            if key.name not in (*_BASIC[part], *handled) and any(getattr(i, key.name) != key.default for i in items):
                raise UnsupportedError(f'cannot be given a {part}\'s "{key.name}".')
    if any(vehicle.distance_cost % 1 for vehicle in problem.vehicles):
        raise UnsupportedError('cannot be given a "distance_cost" that is not a whole number.')
    points = np.array([(place.x or 0.0, place.y or 0.0) for place in (*problem.depots, *problem.stops)])
    scale, distances, durations = _from_matrices(problem) if problem.matrices else _euclidean(problem, points)
    data = Scaled(problem, scale, points, distances, durations)
    if data.dimensions < problem.dimensions and any(vehicle.capacity for vehicle in problem.vehicles):
        raise UnsupportedError("cannot be given loads of more dimensions than the capacities have.")
    return data


def _euclidean(problem: Problem, points: NDArray[np.float64]) -> tuple[int, Ints, Ints]:
    if problem.geographic:
        raise UnsupportedError("cannot be given latitudes and longitudes without a matrix.")
    scale = SCALES[problem.rounding]
    exact = np.hypot(*(points[:, None] - points[None]).transpose(2, 0, 1)) * scale
    distances = np.floor(exact + (0 if problem.rounding == "dimacs" else 0.5)).astype(np.int64)
    return scale, distances, distances


def _from_matrices(problem: Problem) -> tuple[int, Ints, Ints]:
    profile = problem.matrices.get("default")
    if profile is None or profile.distance is None:
        raise UnsupportedError('cannot be given matrices without the distances of the profile "default".')
    places = enumerate((*problem.depots, *problem.stops))
    rows = [position if place.location is None else place.location for position, place in places]
    times = profile.distance if profile.duration is None else profile.duration
    both = np.stack([matrix[np.ix_(rows, rows)] for matrix in (profile.distance, times)])
    if not np.isfinite(both).all():
        raise UnsupportedError("cannot be given a matrix with missing roads.")
    scale = SCALES["none"] if (both % 1).any() else 1
    distances, durations = np.round(both * scale).astype(np.int64)
    return scale, distances, durations
