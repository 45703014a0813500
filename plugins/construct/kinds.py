"""The three phases from which a construction can be put together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from ...core import NONE, Component, Context, Ints, Solution, required, route_stops


class Drafts(NamedTuple):
    """Routes that are not yet part of a solution. Route r has `vehicles[r]` and `stops[starts[r]:starts[r + 1]]`."""

    vehicles: Ints
    starts: Ints
    stops: Ints


@frozen
class Grouping(Component):
    """Decides which depot serves which stop."""

    kind = "grouping"

    @required
    def group(self, solution: Solution, stops: Ints, depots: Ints) -> None:
        """For each of these stops from the pool, set `depots[stop]` to a depot's number, or leave it NONE."""
        raise NotImplementedError

    def self_check(self, context: Context, solutions: Sequence[Solution]) -> None:
        count = context.model.stop_count
        depots = np.full(count, NONE)
        context.bind(self).group(context.solution(), np.arange(0, count, 2), depots)
        assert ((depots >= NONE) & (depots < context.model.depot_count)).all(), "it names a depot that does not exist"
        assert (depots[1::2] == NONE).all(), "it groups stops that it was not given"


@frozen
class Routing(Component):
    """Divides each depot's stops into routes, and chooses their vehicles."""

    kind = "routing"

    def draft(self, solution: Solution, depots: Ints) -> Drafts:
        """Routes, on spare vehicles, for stops whose entry in `depots` is not NONE. The solution stays as it is."""
        raise NotImplementedError


@frozen
class Ordering(Component):
    """Decides the order of the stops on a route."""

    kind = "ordering"

    @required
    def order(self, solution: Solution, vehicle: int, stops: Ints) -> None:
        """Rearrange `stops`, a route that the vehicle is about to be given. The solution stays as it is."""
        raise NotImplementedError

    def self_check(self, context: Context, solutions: Sequence[Solution]) -> None:
        bound, solution = context.bind(self), solutions[0]
        for route in solution.route_ids[: solution.route_count].tolist():
            stops = np.zeros(solution.routes[route].stop_count, np.int64)
            route_stops(solution, route, stops)
            before = sorted(stops)
            bound.order(solution, solution.routes[route].vehicle, stops)
            assert sorted(stops) == before, "it loses or repeats a stop"
