"""A limit on a route's distance."""

from attrs import frozen

from ...core import ClosedForm, Floats, Model, Problem, RouteFacts, RouteRule, Vehicle, figures, kernel
from .fields import limit, of_vehicles


@frozen
class MaxDistance(RouteRule):
    """No route is longer than its vehicle's `max_distance`."""

    name = "max-distance"
    claims = ("vehicles.max_distance",)
    limits: Floats = of_vehicles("max_distance")

    @kernel
    def excess(self, route: RouteFacts) -> float:
        return max(route.distance - float(self.limits[route.vehicle]), 0.0)

    def usual_excess(self, model: Model) -> float:
        return model.distance_scale

    def describe_excess(self, route: RouteFacts) -> str:
        return "drives {}, more than its limit of {}".format(*figures(route.distance, self.limits[route.vehicle]))

    def closed_form(self, problem: Problem, vehicle: Vehicle) -> ClosedForm:
        return ClosedForm(max_distance=limit(vehicle.max_distance))
