"""The cost of time at the wheel, and a limit on it."""

from typing import NamedTuple

from attrs import frozen

from ...core import ClosedForm, Floats, Leg, Model, Problem, RouteFacts, SegmentRule, Vehicle, figures, kernel
from .fields import limit, of_vehicles


class Driven(NamedTuple):
    time: float


@frozen
class Driving(SegmentRule):
    """Time at the wheel costs the vehicle's `driving_cost`, and is at most its `max_driving`."""

    name = "driving"
    claims = ("vehicles.max_driving", "vehicles.driving_cost")
    booked_under = "time"
    monotone = True
    limits: Floats = of_vehicles("max_driving")
    rates: Floats = of_vehicles("driving_cost")

    @kernel
    def visit(self, vehicle: int, stop: int) -> Driven:
        return Driven(0.0)

    @kernel
    def join(self, first: Driven, leg: Leg, second: Driven) -> Driven:
        return Driven(first.time + leg.time + second.time)

    @kernel
    def cost_of(self, vehicle: int, whole: Driven) -> float:
        return float(self.rates[vehicle]) * whole.time

    @kernel
    def excess_of(self, vehicle: int, whole: Driven) -> float:
        return max(whole.time - float(self.limits[vehicle]), 0.0)

    def usual_excess(self, model: Model) -> float:
        return model.time_scale

    def describe_excess(self, route: RouteFacts) -> str:
        driven, most = figures(float(route.travel_times.sum()), self.limits[route.vehicle])
        return f"is at the wheel for {driven}, more than its limit of {most}"

    def closed_form(self, problem: Problem, vehicle: Vehicle) -> ClosedForm:
        return ClosedForm(max_driving=limit(vehicle.max_driving), driving_cost=vehicle.driving_cost)
