"""A VROOM request, checked, in VROOM's own terms. Times are whole seconds unless they are called ticks."""

import math
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ...core import listed

# VROOM times routes in hundredths of a second, and rounds down what it reports.
TICKS = 100
LATEST = 2**32 - 1
Window = tuple[int, int]
ALWAYS: Window = 0, LATEST
Amount = tuple[int, ...]
Matrix = NDArray[np.uint32]
TaskType = Literal["job", "pickup", "delivery"]


class Location(NamedTuple):
    """A row of the matrices, and [lon, lat] if that was given."""

    row: int
    coordinates: tuple[float, float] | None


@frozen(kw_only=True, eq=False)
class Task:
    """A job, or one half of a shipment. Both halves have the shipment's skills and priority."""

    type: TaskType
    id: int
    description: str
    location: Location
    setup: int
    service: int
    setup_per_type: dict[str, int]
    service_per_type: dict[str, int]
    windows: tuple[Window, ...]
    delivery: Amount
    pickup: Amount
    skills: frozenset[int]
    priority: int

    @property
    def name(self) -> str:
        """Unique among all tasks, whereas an id is so only among those of its type."""
        return f"{self.type} {self.id}"


@frozen(kw_only=True)
class Break:
    id: int
    description: str
    service: int
    windows: tuple[Window, ...]
    max_load: Amount | None


@frozen
class Step:
    """One of a vehicle's `steps`. Its work must begin between `after` and `before`. A start or an end has no work."""

    work: Task | Break | None
    after: int | None = None
    before: float = math.inf


@frozen(kw_only=True, eq=False)
class Vehicle:
    id: int
    description: str
    profile: str
    type: str
    start: Location | None
    end: Location | None
    capacity: Amount
    skills: frozenset[int]
    window: Window
    # In the order in which they are taken.
    breaks: tuple[Break, ...]
    speed_factor: float
    max_tasks: int | None
    max_travel_time: int | None
    max_distance: int | None
    fixed: int
    per_hour: int
    per_km: int
    per_task_hour: int
    # Empty, or from a start to an end.
    steps: tuple[Step, ...]

    @property
    def pace(self) -> int:
        """The ticks that it takes to drive one second of the matrix."""
        return pace_of(self.speed_factor)

    @property
    def listed_tasks(self) -> list[Task]:
        """The tasks among its steps."""
        return [step.work for step in self.steps if isinstance(step.work, Task)]


def pace_of(speed_factor: float) -> int:
    return math.floor(1 / speed_factor * TICKS + 0.5)


@frozen(eq=False)
class Matrices:
    """One profile's matrices, as far as they are known."""

    durations: Matrix | None = None
    distances: Matrix | None = None
    costs: Matrix | None = None


@frozen(kw_only=True, eq=False, slots=False)
class Request:
    vehicles: tuple[Vehicle, ...]
    jobs: tuple[Task, ...]
    shipments: tuple[tuple[Task, Task], ...]
    # For each profile that a vehicle has.
    matrices: dict[str, Matrices]
    # Whether the request gave the rows itself. If not, each distinct pair of coordinates has one.
    indexed: bool
    reports_distances: bool
    locations: tuple[Location, ...]

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        return *self.jobs, *(half for shipment in self.shipments for half in shipment)

    @cached_property
    def other_half(self) -> dict[Task, Task]:
        return dict(self.shipments) | {delivery: pickup for pickup, delivery in self.shipments}

    @cached_property
    def rows(self) -> int:
        """How many rows a matrix needs."""
        return 1 + max(location.row for location in self.locations)

    @property
    def has_coordinates(self) -> bool:
        return all(location.coordinates for location in self.locations)

    def doubts(self) -> list[str]:
        """The keys that have no effect, in VROOM or here, and of which VROOM says nothing."""
        idle: dict[tuple[str, str], list[str]] = {}
        for vehicle in self.vehicles:
            given = self.matrices[vehicle.profile]
            if vehicle.max_distance is not None and given.durations is not None and given.distances is None:
                idle.setdefault(("max_distance", "its profile has no distances"), []).append(str(vehicle.id))
            if vehicle.per_km and given.costs is not None:
                idle.setdefault(("per_km", "its profile has a matrix of costs"), []).append(str(vehicle.id))
        return [f"{key} has no effect for {listed('vehicle', ids)}: {cause}." for (key, cause), ids in idle.items()]
