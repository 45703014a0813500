"""Work beyond a driver's normal hours."""

from attrs import frozen

from ...core import Floats, RouteFacts, RouteRule, kernel
from .fields import of_vehicles


@frozen
class Overtime(RouteRule):
    """Each unit of a route's duration beyond its vehicle's `overtime_after` costs its `overtime_cost`."""

    name = "overtime"
    claims = ("vehicles.overtime_cost",)
    booked_under = "time"
    normal: Floats = of_vehicles("overtime_after")
    rates: Floats = of_vehicles("overtime_cost")

    @kernel
    def cost(self, route: RouteFacts) -> float:
        return float(self.rates[route.vehicle] * max(route.duration - self.normal[route.vehicle], 0.0))
