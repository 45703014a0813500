"""An electric van, whose range is restored at the depot and at charging stops.

A charging stop is a stop with `charger` in its data and a `skip_cost` of 0, so that a plan calls there only if it must.
"""

from math import inf
from typing import NamedTuple

from attrs import frozen

from routeloom.core import Floats, Ints, Leg, Model, RouteFacts, SegmentRule, column, figures, kernel


class Stretch(NamedTuple):
    """What a run of stops means for the battery."""

    reach: float
    charges: bool
    # The distance up to its first charge, and from its last. If it has none, both are its length.
    head: float
    tail: float
    # Between its charges: the longest drive, and by how much the drives exceed the reach, all together.
    longest: float
    shortfall: float


@frozen
class Battery(SegmentRule):
    """A vehicle drives at most its `range` between charges. It charges at depots, and at stops that are a `charger`."""

    name = "battery"
    per_trip = True
    ranges: Floats = column("vehicles", "range", default=inf, at_least=0)
    chargers: Ints = column("stops", "charger", bool, default=False)

    @kernel
    def visit(self, vehicle: int, stop: int) -> Stretch:
        return Stretch(self.ranges[vehicle], self.chargers[stop] == 1, 0.0, 0.0, 0.0, 0.0)

    @kernel
    def depot(self, vehicle: int) -> Stretch:
        return Stretch(self.ranges[vehicle], True, 0.0, 0.0, 0.0, 0.0)

    @kernel
    def join(self, first: Stretch, leg: Leg, second: Stretch) -> Stretch:
        across = first.tail + leg.distance + second.head
        # The drive across the join is judged once it has a charge at each end.
        drive = across if first.charges and second.charges else 0.0
        return Stretch(
            first.reach,
            first.charges or second.charges,
            first.head if first.charges else across,
            second.tail if second.charges else across,
            max(first.longest, second.longest, drive),
            first.shortfall + second.shortfall + max(drive - first.reach, 0.0),
        )

    @kernel
    def excess_of(self, vehicle: int, whole: Stretch) -> float:
        # A sum, so that each charge that helps lowers it, even where one is not enough.
        return whole.shortfall

    def usual_excess(self, model: Model) -> float:
        return model.distance_scale

    def describe_excess(self, route: RouteFacts) -> str:
        whole = self.summarise(route)
        driven, reach = figures(whole.longest, whole.reach)
        return f"drives {driven} on one charge, but its range is {reach}"
