"""The checks of what ties stops to each other and to vehicles: shipments, groups and pins."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from .parts import Shipment, Stop, Vehicle
from .records import no_such, position
from .values import shown

# The class calls these checks as it is built, so this module cannot import it.
Problem = Any


def link_faults(problem: Problem) -> Iterator[str]:
    """The shipments and pins that name no stop, or that contradict each other."""
    if not problem.shipments and not any(vehicle.pinned for vehicle in problem.vehicles):
        return
    links = _Links(problem)
    for index, shipment in enumerate(problem.shipments):
        yield from (f"shipments{position(index, shipment.id)}: {fault}" for fault in links.add_shipment(shipment))
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.pinned:
            yield from (f"vehicles{position(index, vehicle.id)}: pinned: {fault}" for fault in links.add_pins(vehicle))


def _period(label: str | None) -> str:
    return "no period" if label is None else f"the period {shown(label)}"


class _Links:
    """The shipments and pins met so far. Adding one yields its faults."""

    def __init__(self, problem: Problem) -> None:
        self.stops: defaultdict[str, dict[str | None, Stop]] = defaultdict(dict)
        for stop in problem.stops:
            self.stops[stop.id][stop.period] = stop
        self.shipments: dict[tuple[str | None, str], Shipment] = {}
        self.pinned_to: dict[str, Vehicle] = {}

    def add_shipment(self, shipment: Shipment) -> Iterator[str]:
        ends = {"from": shipment.from_, "to": shipment.to}
        if unknown := [key for key, name in ends.items() if name not in self.stops]:
            yield from (f"{key}: {no_such('stop', ends[key], self.stops)}" for key in unknown)
            return
        first, second = (self.stops[name] for name in ends.values())
        if not (shared := [period for period in first if period in second]):
            here, there = (_period(next(iter(periods))) for periods in (first, second))
            yield f"{shown(shipment.from_)} is in {here} and {shown(shipment.to)} in {there}, but they share a trip."
            return
        if shipment.period not in shared:
            given = "must be given, since" if shipment.period is None else f"is {shown(shipment.period)}, but"
            yield f"period: {given} its stops are in {_period(shared[0])}."
            return
        for key, name in ends.items():
            if (other := self.shipments.setdefault((shipment.period, name), shipment)) is not shipment:
                yield (
                    f"{key}: the stop {shown(name)} is already in the shipment {shown(other.id)}."
                    " Give each shipment its own stops, which may share a spot."
                )
            if (group := self.stops[name][shipment.period].group) is not None:
                yield f"{key}: the stop {shown(name)} is in the group {shown(group)}, which a shipment's cannot be."

    def add_pins(self, vehicle: Vehicle) -> Iterator[str]:
        earlier: dict[str, Stop] = {}
        for name in vehicle.pinned:
            if name not in self.stops:
                yield no_such("stop", name, self.stops)
            elif len(periods := self.stops[name]) > 1:
                yield f"{len(periods)} periods have a stop {shown(name)}. Give the pinned one an id of its own."
            else:
                (stop,) = periods.values()
                yield from self._pin_faults(vehicle, stop, earlier)
                earlier[name] = stop

    def _pin_faults(self, vehicle: Vehicle, stop: Stop, earlier: dict[str, Stop]) -> Iterator[str]:
        name, first = shown(stop.id), next(iter(earlier.values()), stop)
        if (other := self.pinned_to.setdefault(stop.id, vehicle)) is not vehicle:
            yield f"the stop {name} is already pinned to the vehicle {shown(other.id)}."
        if stop.period != first.period:
            yield f"{shown(first.id)} is in {_period(first.period)}, but {name} is in {_period(stop.period)}."
        if stop.group is not None:
            yield f"the stop {name} is one of the alternatives in the group {shown(stop.group)}. Keep only that one."
        shipment = self.shipments.get((stop.period, stop.id))
        if shipment is not None and stop.id == shipment.to and shipment.from_ not in earlier:
            yield f"{name} ends the shipment {shown(shipment.id)}, so {shown(shipment.from_)} must be pinned before it."
