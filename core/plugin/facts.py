"""What a rule is shown: the stops' data when it is bound, and then one route at a time."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from ..native import FloatGrid, Floats, Ints, Struct
from ..problem import Problem, Stop


@frozen(slots=False, eq=False)
class RuleData:
    """What `memory` is given as `model` in a rule, a metric or a penalty shape.

    A stop's number, in every array that a rule sees, is its position in `stops`. The grids have a row for each
    stop and a column for each dimension of load.
    """

    problem: Problem
    stops: Sequence[Stop]

    @cached_property
    def deliveries(self) -> FloatGrid:
        """What each stop receives from the depot: its demand and its orders."""
        loads = self._grid([stop.demand for stop in self.stops])
        for product in self.problem.products:
            loads += np.outer([stop.orders.get(product.id, 0.0) for stop in self.stops], product.size)
        return loads

    @cached_property
    def pickups(self) -> FloatGrid:
        """What each stop hands over for the depot."""
        return self._grid([stop.pickup for stop in self.stops])

    @cached_property
    def shipped(self) -> FloatGrid:
        """A shipment's load where it comes on board, and the negative of that where it comes off."""
        changes = {}
        for shipment in self.problem.shipments:
            changes[shipment.period, shipment.from_] = shipment.load
            changes[shipment.period, shipment.to] = tuple(-amount for amount in shipment.load)
        return self._grid([changes.get((stop.period, stop.id), ()) for stop in self.stops] if changes else [])

    @cached_property
    def _dimensions(self) -> int:
        return self.problem.dimensions

    def _grid(self, loads: list[tuple[float, ...]]) -> FloatGrid:
        shape, nothing = (len(self.stops), self._dimensions), (0.0,) * self._dimensions
        if not any(loads):
            return np.zeros(shape)
        return np.fromiter((amount for load in loads for amount in load or nothing), np.float64).reshape(shape)


class Leg(NamedTuple):
    """The way from one place to the next."""

    distance: float
    time: float


class RouteFacts(Struct):
    """A route as a rule sees it. For a rule that is `per_trip`, it is one trip. Never change it."""

    # A position in the problem's list of vehicles.
    vehicle: int
    distance: float
    duration: float
    # The most on board, in each dimension.
    load: Floats
    # How many stops it serves, and how many of them after their soft window.
    stops: int
    late_stops: int
    start: float
    end: float
    # For each visit in order: the stop's number, the start of service, and the position in the problem's list of
    # the depot where the vehicle last loaded.
    visits: Ints
    starts: Floats
    depots: Ints
    # For the way to each visit, and last for the way to the end: its distance, its driving time, and the load on
    # board as it arrives. A way that passes through a reload is one entry.
    legs: Floats
    travel_times: Floats
    loads: FloatGrid

    def __init__(self, **values: Any) -> None:
        nothing = dict.fromkeys(("visits", "starts", "depots", "legs", "travel_times"), ())
        super().__init__(**nothing | {"loads": np.zeros((0, 0))} | values)
