"""Stops that stay on the routes of an earlier plan, or that cost something to move."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from ...core import EligibilityRule, Ints, Leg, RuleData, SegmentRule, Stop, Vehicle, kernel, memory, parameter

Needs = tuple[str | None, str | None]


@frozen
class KeptRoutes(EligibilityRule):
    """Replanning adds it: a stop stays on the vehicle that it is kept on, and a closed route takes no other.

    It reads the `data` keys "replan.kept_on" of stops, and "replan.period" and "replan.closed" of vehicles.
    """

    name = "kept-routes"

    def needs(self, stop: Stop) -> Needs:
        return stop.period, stop.data.get("replan.kept_on")

    def allows(self, vehicle: Vehicle, needs: Needs) -> bool:
        period, kept_on = needs
        if kept_on is not None:
            return vehicle.id == kept_on
        return vehicle.data.get("replan.period", period) == period and not vehicle.data.get("replan.closed")

    def describe_visit(self, vehicle: Vehicle, stop: Stop) -> str:
        period, kept_on = self.needs(stop)
        if kept_on is not None:
            return f'may not serve "{stop.id}", which stays on "{kept_on}"'
        if vehicle.data.get("replan.period", period) != period:
            return "works in another period"
        return str(vehicle.data["replan.closed"])

    def describe_unserved(self, vehicles: Sequence[Vehicle], stop: Stop) -> str:
        causes = (each.data.get("replan.closed") for each in vehicles if each.data.get("replan.period") == stop.period)
        return f"no vehicle is free to take it: each {' or '.join(dict.fromkeys(filter(None, causes))) or 'is barred'}"


class Moves(NamedTuple):
    stops: int


def _planned_vehicles(_: object, model: RuleData) -> Ints:
    numbers = {vehicle.id: number for number, vehicle in enumerate(model.problem.vehicles)}
    return np.array([numbers.get(stop.data.get("replan.planned_on", ""), -1) for stop in model.stops], np.int64)


@frozen
class MoveCost(SegmentRule):
    """Replanning adds it: each stop has a price on any vehicle but the one in its `data` key "replan.planned_on"."""

    name = "move-cost"
    monotone = True
    orderless = True
    rate: float = parameter(1.0, at_least=0, key="cost", help="The cost of each stop that changes its route")
    planned: Ints = memory(_planned_vehicles)

    @kernel
    def visit(self, vehicle: int, stop: int) -> Moves:
        return Moves(int(self.planned[stop] >= 0 and self.planned[stop] != vehicle))

    @kernel
    def join(self, first: Moves, leg: Leg, second: Moves) -> Moves:
        return Moves(first.stops + second.stops)

    @kernel
    def cost_of(self, vehicle: int, whole: Moves) -> float:
        return self.rate * whole.stops
