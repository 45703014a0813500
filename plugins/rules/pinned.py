"""Stops that a vehicle serves first, in a given order."""

from typing import NamedTuple

import numpy as np
from attrs import frozen

from ...core import IntGrid, Leg, RouteFacts, RuleData, SegmentRule, kernel, listed, memory

DEPOT, FREE = -1, 2**31


class Order(NamedTuple):
    """The places of a stretch's first and last stop among their vehicle's pins, and how often the order is broken."""

    first: int
    last: int
    breaches: int


def _pins(_: object, model: RuleData) -> IntGrid:
    """For each stop, the vehicle that it is pinned to or -1, and its place among that vehicle's pins."""
    fleet = enumerate(model.problem.vehicles)
    pins = {stop: (number, place) for number, vehicle in fleet for place, stop in enumerate(vehicle.pinned)}
    return np.array([pins.get(stop.id, (-1, FREE)) for stop in model.stops], np.int64).reshape(-1, 2)


@frozen
class Pinned(SegmentRule):
    """A vehicle's `pinned` stops ride on no other, and come before its other stops, in their order."""

    name = "pinned"
    claims = ("vehicles.pinned",)
    monotone = True
    pins: IntGrid = memory(_pins)
    orders: tuple[tuple[str, ...], ...] = memory(lambda self, model: tuple(v.pinned for v in model.problem.vehicles))
    names: tuple[str, ...] = memory(lambda self, model: tuple(stop.id for stop in model.stops))

    @kernel
    def depot(self, vehicle: int) -> Order:
        return Order(FREE, DEPOT, 0)

    @kernel
    def visit(self, vehicle: int, stop: int) -> Order:
        owner, place = int(self.pins[stop, 0]), int(self.pins[stop, 1])
        return Order(place, place, 0) if owner == vehicle else Order(FREE, FREE, int(owner >= 0))

    @kernel
    def join(self, first: Order, leg: Leg, second: Order) -> Order:
        return Order(first.first, second.last, first.breaches + second.breaches + int(first.last > second.first))

    @kernel
    def excess_of(self, vehicle: int, whole: Order) -> float:
        return float(whole.breaches)

    def describe_excess(self, route: RouteFacts) -> str:
        if taken := [self.names[stop] for stop in route.visits if self.pins[stop, 0] not in (-1, route.vehicle)]:
            return f"serves the {listed('stop', taken)}, pinned to another vehicle"
        return f"does not begin with its pinned {listed('stop', self.orders[route.vehicle])}"
