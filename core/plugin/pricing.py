"""The kinds of component that a problem names: metrics, penalty shapes and route rules.

Their `@kernel` methods run compiled inside the search, and as plain Python when a plan is checked.
"""

from typing import ClassVar

from attrs import frozen

from ..component import Component, parameter
from ..native import Floats, Struct, kernel, required


@frozen
class Metric(Component):
    """The distance between two places, from `x`, `y` or, if `geographic`, from `lon`, `lat`."""

    kind = "metric"
    geographic: ClassVar[bool] = False
    # A promise that the distance is the plain Euclidean one, so that the evaluator may inline it.
    straight_line: ClassVar[bool] = False
    # A promise that no detour is shorter than the direct way, which helps to explain unserved stops.
    triangular: ClassVar[bool] = False

    @required
    def distance(self, from_x: float, from_y: float, to_x: float, to_y: float) -> float:
        raise NotImplementedError


@frozen
class Penalty(Component):
    """The shape of the cost of being early or late. It must not fall as the delay grows."""

    kind = "penalty"

    @required
    def cost(self, delay: float) -> float:
        """The cost of a positive delay, before the stop's own weight."""
        raise NotImplementedError

    def pieces(self) -> tuple[tuple[float, float], ...] | None:
        """If the shape is convex and piecewise linear, each piece's (first delay, slope): schedules are then exact."""
        return None


class RouteFacts(Struct):
    """What a route rule may look at. `vehicle` is a position in the problem's list of vehicles."""

    vehicle: int
    distance: float
    duration: float
    load: Floats
    stops: int


@frozen
class RouteRule(Component):
    """A user's own cost or limit on a route. Override either method, or both."""

    kind = "route_rule"
    vehicles: tuple[str, ...] = parameter((), help="The vehicles it applies to; all of them if empty")

    @kernel
    def cost(self, route: RouteFacts) -> float:
        """What the route costs on top of its other costs; never negative."""
        return 0.0

    @kernel
    def excess(self, route: RouteFacts) -> float:
        """By how much the route breaks the rule; 0 if it keeps it."""
        return 0.0
