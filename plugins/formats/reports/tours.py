"""A route as its driver meets it: one halt after another, each with its times and what goes on and off."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal

from attrs import evolve, frozen

from ....core import TOLERANCE, Depot, InputError, Place, Problem, Route, Shipment, Stop, Vehicle, Visit

Load = tuple[float, ...]


@frozen
class Task:
    """What a stop asks for. `load` comes off there and `pickup` goes on; both count its shipment, if it has one."""

    position: int
    stop: Stop
    load: Load
    pickup: Load
    from_depot: Load
    shipment: Shipment | None

    @property
    def collects(self) -> bool:
        return any(self.pickup) or (self.shipment is not None and self.shipment.from_ == self.stop.id)

    @property
    def errand(self) -> str:
        """The stop's part in its shipment."""
        if (shipment := self.shipment) is None:
            return ""
        if shipment.from_ == self.stop.id:
            return f"collect {shipment.id} for {shipment.to}"
        return f"deliver {shipment.id} from {shipment.from_}"


@frozen
class Call:
    """A visit with its stop. `rested` is the time in breaks between its arrival and its start."""

    task: Task
    visit: Visit
    leaves: float
    rested: float = 0.0

    @property
    def stop(self) -> Stop:
        return self.task.stop

    @property
    def waiting(self) -> float:
        return excess(self.visit.start, self.visit.arrival + self.rested)

    @property
    def early(self) -> float:
        return excess(self.stop.soft_window[0], self.visit.start)

    @property
    def late(self) -> float:
        return excess(self.visit.start, self.stop.soft_window[1])


@frozen
class Halt:
    """Anything that a driver stops for. `aboard` is the load on leaving, and `order` counts the visits from 1.

    A break has no `place`: it may be taken anywhere on the way to the next halt, or while waiting there.
    """

    kind: Literal["start", "visit", "reload", "break", "end"]
    place: Place | None
    trip: int
    arrives: float | None = None
    starts: float | None = None
    leaves: float | None = None
    unloads: Load = ()
    loads: Load = ()
    aboard: Load = ()
    order: int | None = None
    call: Call | None = None


@frozen
class Trip:
    """The calls between one loading and the next. The first trip has the number 1."""

    number: int
    depot: Depot
    start: float
    calls: tuple[Call, ...]


@frozen
class Tour:
    """A route with its vehicle and stops, and a name that tells it from the others. An open end has no depot."""

    name: str
    colour: str
    route: Route
    vehicle: Vehicle
    home: Depot | None
    finish: Depot | None
    calls: tuple[Call, ...]
    trips: tuple[Trip, ...]
    halts: tuple[Halt, ...]

    @property
    def title(self) -> str:
        return self.name if self.route.period is None else f"{self.route.period} · {self.name}"

    @property
    def departure(self) -> float:
        return self.route.start + self.vehicle.preparation

    @property
    def overtime(self) -> float:
        """The time past the vehicle's `soft_end`."""
        return excess(self.route.end, self.vehicle.soft_end)

    @property
    def paid_overtime(self) -> float:
        return excess(self.route.end - self.route.start, self.vehicle.overtime_after)

    @property
    def resting(self) -> float:
        return sum(self.vehicle.breaks[rest.break_].duration for rest in self.route.breaks)

    @property
    def only_unloads(self) -> bool:
        """Whether all goods come on at the start, so that the load only falls."""
        return len(self.trips) == 1 and not any(call.task.collects for call in self.calls)

    @property
    def places(self) -> list[Place]:
        return [halt.place for halt in self.halts if halt.place is not None]


def tasks_of(problem: Problem) -> list[Task]:
    """A task for each stop, in the problem's order."""
    shipments = {(it.period, end): it for it in problem.shipments for end in (it.from_, it.to)}
    nothing, tasks = (0.0,) * problem.dimensions, []
    for position, (stop, delivery) in enumerate(zip(problem.stops, map(tuple, problem.loads().tolist()), strict=True)):
        load, pickup, shipment = delivery, stop.pickup or nothing, shipments.get((stop.period, stop.id))
        if shipment is not None and shipment.from_ == stop.id:
            pickup = _total([pickup, shipment.load])
        elif shipment is not None:
            load = _total([load, shipment.load])
        tasks.append(Task(position, stop, load, pickup, delivery, shipment))
    return tasks


def tour_of(problem: Problem, route: Route, vehicle: Vehicle, tasks: Sequence[Task], name: str, colour: str) -> Tour:
    """`tasks` are those of the route's visits."""
    depots = {depot.id: depot for depot in problem.depots}
    if strangers := [reload.depot for reload in route.reloads if reload.depot not in depots]:
        raise InputError(f'the plan has a depot "{strangers[0]}", which its problem lacks.')
    if any(not 0 <= rest.break_ < len(vehicle.breaks) for rest in route.breaks):
        raise InputError(f'the plan gives "{vehicle.id}" a break that its problem lacks.')
    breaks = sorted((rest.start, rest.start + vehicle.breaks[rest.break_].duration) for rest in route.breaks)
    loadings = [(problem.home(vehicle), route.start), *((depots[it.depot], it.start) for it in route.reloads)]
    bounds = pairwise([0, *(reload.before for reload in route.reloads), len(tasks)])
    trips = []
    for number, ((depot, start), (first, last)) in enumerate(zip(loadings, bounds, strict=True), 1):
        calls = []
        previous: Place | None = None if vehicle.open_start and number == 1 else depot
        for task, visit in zip(tasks[first:last], route.visits[first:last], strict=True):
            waited = (end - begin for begin, end in breaks if visit.arrival - TOLERANCE <= begin < visit.start)
            calls.append(Call(task, visit, visit.start + _time_at(problem, vehicle, previous, task.stop), sum(waited)))
            previous = task.stop
        trips.append(Trip(number, depot, start, tuple(calls)))
    home, finish = None if vehicle.open_start else trips[0].depot, problem.finish(vehicle)
    halts = tuple(_with_breaks(_halts(route, vehicle, trips, finish), breaks))
    every_call = tuple(call for trip in trips for call in trip.calls)
    return Tour(name, colour, route, vehicle, home, finish, every_call, tuple(trips), halts)


def _time_at(problem: Problem, vehicle: Vehicle, previous: Place | None, stop: Stop) -> float:
    """As `Rules.time_at`, which cannot be had here: it takes the plugins that the problem names."""
    kind = vehicle.type or ""
    setup, service = stop.setup_by_type.get(kind, stop.setup), stop.service_by_type.get(kind, stop.service)
    if not setup or previous is None:
        return setup + service
    if problem.matrices:
        rows = (_row(problem, place) for place in (previous, stop))
        parked = (previous.location, stop.location) != (None, None) and next(rows) == next(rows)
    else:
        parked = (previous.x, previous.y, previous.lat, previous.lon) == (stop.x, stop.y, stop.lat, stop.lon)
    return service if parked else setup + service


def _row(problem: Problem, place: Place) -> int:
    if place.location is not None:
        return place.location
    return next(row for row, other in enumerate((*problem.depots, *problem.stops)) if other is place)


def _halts(route: Route, vehicle: Vehicle, trips: list[Trip], finish: Depot | None) -> Iterator[Halt]:
    order = 0
    aboard: Load = ()
    for trip in trips:
        returns, aboard = aboard, _total([call.task.from_depot for call in trip.calls])
        leaves = trip.start + vehicle.preparation
        if trip.number > 1:
            arrives = route.reloads[trip.number - 2].arrival
            yield Halt("reload", trip.depot, trip.number, arrives, trip.start, leaves, returns, aboard, aboard)
        elif not vehicle.open_start:
            yield Halt("start", trip.depot, 1, None, trip.start, leaves, (), aboard, aboard)
        for call in trip.calls:
            task, order = call.task, order + 1
            # Rounding keeps a vehicle that has been emptied from showing a crumb.
            aboard = tuple(
                max(0.0, round(before - off + on, 9))
                for before, off, on in zip(aboard, task.load, task.pickup, strict=True)
            )
            times = call.visit.arrival, call.visit.start, call.leaves
            yield Halt("visit", call.stop, trip.number, *times, task.load, task.pickup, aboard, order, call)
    if finish is not None:
        yield Halt("end", finish, len(trips), route.end, unloads=aboard)


def _with_breaks(halts: Iterator[Halt], breaks: list[tuple[float, float]]) -> Iterator[Halt]:
    """Put each break before the first halt that starts once it is over."""
    pauses = [Halt("break", None, 1, None, start, end) for start, end in reversed(breaks)]
    trip = 1
    for halt in halts:
        while pauses and halt.kind != "start" and not excess(pauses[-1].leaves, halt.starts):
            yield evolve(pauses.pop(), trip=trip)
        trip = halt.trip
        yield halt
    yield from (evolve(pause, trip=trip) for pause in reversed(pauses))


def _total(loads: Sequence[Load]) -> Load:
    return tuple(map(sum, zip(*filter(None, loads), strict=True)))


def excess(later: float | None, earlier: float | None) -> float:
    return 0.0 if later is None or earlier is None or later - earlier <= TOLERANCE else later - earlier
