"""Fuel that depends on the load, as in Kara, Kara and Yetis's energy minimising problem (2007)."""

from typing import NamedTuple

from attrs import frozen

from ...core import Floats, Leg, SegmentRule, kernel, memory, parameter


class Haul(NamedTuple):
    """A stretch taken by itself: its deliveries are on board from its start, and what it collects until its end."""

    distance: float
    delivered: float
    collected: float
    load_distance: float


@frozen
class LoadDistance(SegmentRule):
    """Each leg costs its distance times the load on board, in the first dimension."""

    name = "load-distance"
    per_trip = True
    monotone = True
    rate: float = parameter(at_least=0, key="cost", help="The cost of carrying a unit of load for a unit of distance")
    delivered: Floats = memory(lambda self, data: data.deliveries[:, 0])
    collected: Floats = memory(lambda self, data: data.pickups[:, 0] + data.shipped[:, 0])

    @kernel
    def visit(self, vehicle: int, stop: int) -> Haul:
        return Haul(0.0, float(self.delivered[stop]), float(self.collected[stop]), 0.0)

    @kernel
    def join(self, first: Haul, leg: Leg, second: Haul) -> Haul:
        carried = second.delivered * (first.distance + leg.distance) + first.collected * (
            leg.distance + second.distance
        )
        return Haul(
            first.distance + leg.distance + second.distance,
            first.delivered + second.delivered,
            first.collected + second.collected,
            first.load_distance + second.load_distance + carried,
        )

    @kernel
    def cost_of(self, vehicle: int, whole: Haul) -> float:
        # A shipment that the search has split for the moment can make the sum negative.
        return self.rate * max(whole.load_distance, 0.0)
