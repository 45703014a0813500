"""A limit on a route's number of visits."""

from typing import NamedTuple

from attrs import frozen

from ...core import ClosedForm, Floats, Leg, Problem, RouteFacts, SegmentRule, Vehicle, counted, figure, kernel
from .fields import limit, of_vehicles


class Visits(NamedTuple):
    stops: int


@frozen
class MaxStops(SegmentRule):
    """No route has more stops than its vehicle's `max_stops`."""

    name = "max-stops"
    claims = ("vehicles.max_stops",)
    monotone = True
    orderless = True
    limits: Floats = of_vehicles("max_stops")

    @kernel
    def visit(self, vehicle: int, stop: int) -> Visits:
        return Visits(1)

    @kernel
    def join(self, first: Visits, leg: Leg, second: Visits) -> Visits:
        return Visits(first.stops + second.stops)

    @kernel
    def excess_of(self, vehicle: int, whole: Visits) -> float:
        return max(whole.stops - float(self.limits[vehicle]), 0.0)

    def describe_excess(self, route: RouteFacts) -> str:
        return f"has {counted(route.stops, 'stop')}, more than its limit of {figure(self.limits[route.vehicle])}"

    def closed_form(self, problem: Problem, vehicle: Vehicle) -> ClosedForm:
        return ClosedForm(max_stops=limit(vehicle.max_stops))
