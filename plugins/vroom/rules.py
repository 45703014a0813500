"""What VROOM prices or limits, and the keys of a problem do not."""

from collections.abc import Hashable, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from attrs import frozen

from ...core import (
    FloatGrid,
    Floats,
    InputError,
    IntGrid,
    Ints,
    Leg,
    Model,
    Place,
    Problem,
    RouteFacts,
    RuleData,
    SegmentRule,
    column,
    figures,
    kernel,
    memory,
    suggestion,
)

NOWHERE = -1


def _spots(problem: Problem, places: Sequence[Place | None]) -> Ints:
    """Each place's matrix row or, without matrices, a number for its coordinates."""
    if any(vehicle.reload_depots for vehicle in problem.vehicles):
        raise InputError("it cannot be used with reloads.")
    numbers: dict[Hashable, int] = {}
    known = {
        id(place): (row if place.location is None else place.location)
        if problem.matrices
        else numbers.setdefault((place.x, place.y, place.lat, place.lon), len(numbers))
        for row, place in enumerate((*problem.depots, *problem.stops))
    }
    return np.array([known.get(id(place), NOWHERE) for place in places], np.int64)


def _ends(_: object, model: RuleData) -> IntGrid:
    """For each vehicle, the spots at which it starts and ends."""
    problem = model.problem
    ends = [(None if each.open_start else problem.home(each), problem.finish(each)) for each in problem.vehicles]
    return _spots(problem, [place for pair in ends for place in pair]).reshape(-1, 2)


def _types(problem: Problem) -> list[str]:
    return list(dict.fromkeys(vehicle.type or "" for vehicle in problem.vehicles))


def _times(model: RuleData, key: str) -> FloatGrid:
    """The stops' `service` or `setup`, with a row for each type of vehicle."""
    given = [(getattr(stop, f"{key}_by_type"), getattr(stop, key)) for stop in model.stops]
    return np.array([[by_type.get(name, usual) for by_type, usual in given] for name in _types(model.problem)], float)


class Work(NamedTuple):
    """A stretch's time at stops, with the setup of its first stop, and the spots of its first and last."""

    time: float
    first_setup: float
    first: int
    last: int


@frozen
class TaskTime(SegmentRule):
    """Each unit of setup and service time costs the vehicle's `task_cost`, a column of the user's."""

    name = "task-time"
    booked_under = "time"
    rates: Floats = column("vehicles", "task_cost", default=0.0, at_least=0)
    types: Ints = memory(
        lambda self, model: np.array([_types(model.problem).index(each.type or "") for each in model.problem.vehicles])
    )
    services: FloatGrid = memory(lambda self, model: _times(model, "service"))
    setups: FloatGrid = memory(lambda self, model: _times(model, "setup"))
    spots: Ints = memory(lambda self, model: _spots(model.problem, model.stops))
    ends: IntGrid = memory(_ends)

    @kernel
    def visit(self, vehicle: int, stop: int) -> Work:
        setup, spot = float(self.setups[self.types[vehicle], stop]), int(self.spots[stop])
        return Work(setup + float(self.services[self.types[vehicle], stop]), setup, spot, spot)

    @kernel
    def depot(self, vehicle: int) -> Work:
        return Work(0.0, 0.0, NOWHERE, int(self.ends[vehicle, 0]))

    @kernel
    def join(self, first: Work, leg: Leg, second: Work) -> Work:
        saved = second.first_setup if first.last == second.first else 0.0
        return Work(first.time + second.time - saved, first.first_setup, first.first, second.last)

    @kernel
    def cost_of(self, vehicle: int, whole: Work) -> float:
        return float(self.rates[vehicle]) * max(whole.time, 0.0)


def _road_profiles(problem: Problem) -> list[str]:
    return sorted({str(name) for vehicle in problem.vehicles if (name := vehicle.data.get("road_profile"))})


def _road_distances(_: object, model: RuleData) -> FloatGrid:
    """The profiles' distances, one below another. Each has a last row and column of zeros, which stand for nowhere."""
    matrices, found = model.problem.matrices, []
    for name in _road_profiles(model.problem):
        if name not in matrices or (distances := matrices[name].distance) is None:
            raise InputError(f'road_profile: no profile "{name}" has distances.{suggestion(name, matrices)}')
        found.append(np.pad(distances, (0, 1)))
    return np.vstack(found) if found else np.zeros((1, 1))


class Way(NamedTuple):
    """A stretch's distance, the column by which it is entered and the row by which it is left."""

    distance: float
    entry: int
    exit: int


@frozen
class RoadDistance(SegmentRule):
    """A route is at most the vehicle's `max_road_distance` long, by the distances of its `road_profile`.

    Both are columns of the user's. It serves where a vehicle's own profile holds costs in place of distances.
    """

    name = "road-distance"
    limits: Floats = column("vehicles", "max_road_distance", default=inf, at_least=0)
    # Each is a position among the sorted names, or -1.
    profiles: Ints = column("vehicles", "road_profile", str, default=None)
    distances: FloatGrid = memory(_road_distances)
    spots: Ints = memory(lambda self, model: _spots(model.problem, model.stops))
    ends: IntGrid = memory(_ends)

    @kernel
    def visit(self, vehicle: int, stop: int) -> Way:
        side, profile = self.distances.shape[1], int(self.profiles[vehicle])
        spot = int(self.spots[stop]) if profile >= 0 else side - 1
        return Way(0.0, spot, max(profile, 0) * side + spot)

    @kernel
    def depot(self, vehicle: int) -> Way:
        side, profile = self.distances.shape[1], int(self.profiles[vehicle])
        start, end = int(self.ends[vehicle, 0]), int(self.ends[vehicle, 1])
        start = start if profile >= 0 and start != NOWHERE else side - 1
        return Way(0.0, end if profile >= 0 and end != NOWHERE else side - 1, max(profile, 0) * side + start)

    @kernel
    def join(self, first: Way, leg: Leg, second: Way) -> Way:
        between = float(self.distances[first.exit, second.entry])
        return Way(first.distance + between + second.distance, first.entry, second.exit)

    @kernel
    def excess_of(self, vehicle: int, whole: Way) -> float:
        return max(whole.distance - float(self.limits[vehicle]), 0.0)

    def usual_excess(self, model: Model) -> float:
        """About a short leg: the usual way from a place to its third neighbour."""
        distances = _road_distances(self, RuleData(model.problem, ()))
        nearest = np.sort(distances, axis=1)[:, min(4, distances.shape[1] - 1)]
        return float(np.median(nearest)) or 1.0

    def describe_excess(self, route: RouteFacts) -> str:
        driven, most = figures(self.summarise(route).distance, self.limits[route.vehicle])
        return f"drives {driven}, more than its limit of {most}"
