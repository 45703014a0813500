"""The kinds of component that a problem names: metrics and penalty shapes. Rules are in `rules`.

Their `@kernel` methods run compiled inside the search, and as plain Python when a plan is checked.
"""

from typing import ClassVar

from attrs import frozen

from ..component import Component
from ..native import required
from ..native.results import NonNegative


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
    def distance(self, from_x: float, from_y: float, to_x: float, to_y: float) -> NonNegative:
        raise NotImplementedError


@frozen
class Penalty(Component):
    """The shape of the cost of being early or late. It must not fall as the delay grows."""

    kind = "penalty"

    @required
    def cost(self, delay: float) -> NonNegative:
        """The cost of a positive delay, before the stop's own weight."""
        raise NotImplementedError

    def pieces(self) -> tuple[tuple[float, float], ...] | None:
        """If the shape is convex and piecewise linear, each piece's (first delay, slope): schedules are then exact."""
        return None

    def closed_form(self) -> tuple[float, tuple[tuple[float, float], ...]] | None:
        """Optional, for `exact`, where `pieces` has none: a flat price for any delay, and pieces with any slopes.

        It is not inherited.
        """
        return None
