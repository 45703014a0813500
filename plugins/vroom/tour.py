"""One vehicle's order of work, with what the timing of it depends on."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from .request import TICKS, Break, Location, Request, Task, Vehicle


class Leg(NamedTuple):
    """The way to a task or to the route's end. Its `cost` is that of a matrix of costs."""

    ticks: int = 0
    distance: int = 0
    cost: int = 0


class Tour:
    """`legs` has one for each task and one for the end. Where the vehicle has no start or no end, it is empty."""

    def __init__(self, request: Request, vehicle: Vehicle, tasks: Sequence[Task]) -> None:
        self.request, self.vehicle, self.tasks = request, vehicle, tuple(tasks)
        places = [vehicle.start, *(task.location for task in tasks), vehicle.end]
        self.legs = [self._leg(*ends) for ends in pairwise(places)]
        self.services = [task.service_per_type.get(vehicle.type, task.service) for task in tasks]
        self.setups = [
            0 if before and before.row == task.location.row else task.setup_per_type.get(vehicle.type, task.setup)
            for before, task in zip(places, tasks, strict=False)
        ]
        # What is on board on each leg.
        load = tuple(
            sum(task.delivery[axis] for task in tasks if task.type == "job") for axis in range(len(vehicle.capacity))
        )
        self.loads = [load]
        for task in tasks:
            load = tuple(held + on - off for held, on, off in zip(load, task.pickup, task.delivery, strict=True))
            self.loads.append(load)

    def _leg(self, origin: Location | None, destination: Location | None) -> Leg:
        if origin is None or destination is None:
            return Leg()
        given = self.request.matrices[self.vehicle.profile]
        seconds, distance, cost = (
            0 if matrix is None else matrix.item(origin.row, destination.row)
            for matrix in (given.durations, given.distances, given.costs)
        )
        return Leg(seconds * self.vehicle.pace, distance, cost)

    def dwell(self, index: int) -> int:
        """The ticks spent at a task."""
        return TICKS * (self.setups[index] + self.services[index])

    def may_rest(self, rest: Break, leg: int) -> bool:
        return rest.max_load is None or fits(self.loads[leg], rest.max_load)


def fits(load: Sequence[int], limit: Sequence[int]) -> bool:
    return all(amount <= most for amount, most in zip(load, limit, strict=True))


class Schedule(NamedTuple):
    """A tour's tasks and breaks in their order, the ticks at which each begins, and the tick of its departure."""

    work: Sequence[Task | Break]
    begins: Sequence[int]
    departure: int
