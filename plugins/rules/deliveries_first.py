"""Backhauls: a vehicle is emptied before it collects."""

from typing import NamedTuple

from attrs import frozen

from ...core import Ints, Leg, RouteFacts, SegmentRule, kernel, memory, parameter


class Calls(NamedTuple):
    """A stretch's stops that receive and that hand over, and its pairs of a pickup and a later delivery."""

    deliveries: int
    pickups: int
    inversions: int


@frozen
class DeliveriesFirst(SegmentRule):
    """On a trip, no delivery from the depot follows a pickup."""

    name = "deliveries-first"
    per_trip = True
    lone_pickups: bool = parameter(True, help="Whether a trip may have pickups and no delivery")
    delivers: Ints = memory(lambda self, data: data.deliveries.any(axis=1))
    collects: Ints = memory(lambda self, data: data.pickups.any(axis=1))

    @kernel
    def visit(self, vehicle: int, stop: int) -> Calls:
        return Calls(int(self.delivers[stop]), int(self.collects[stop]), 0)

    @kernel
    def join(self, first: Calls, leg: Leg, second: Calls) -> Calls:
        inversions = first.inversions + second.inversions + first.pickups * second.deliveries
        return Calls(first.deliveries + second.deliveries, first.pickups + second.pickups, inversions)

    @kernel
    def excess_of(self, vehicle: int, whole: Calls) -> float:
        lone = whole.deliveries == 0 and not self.lone_pickups
        return float(whole.inversions + lone * whole.pickups)

    def describe_excess(self, route: RouteFacts) -> str:
        return "delivers after a pickup" if self.summarise(route).inversions else "has a trip of pickups alone"
