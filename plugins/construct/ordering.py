"""Ordering a route by latest start, the third phase of Mahdavi Asl et al."""

from math import inf

import numpy as np
from attrs import frozen

from ...core import Floats, Ints, Model, Solution, distance, home, kernel, memory, parameter, route_fits, travel_time
from .kinds import Ordering


def _deadlines(model: Model) -> Floats:
    """When each stop's window closes, be it hard or soft."""
    soft = [inf if stop.soft_window[1] is None else stop.soft_window[1] for stop in model.stops]
    deadlines: Floats = np.minimum(model.stop_data.column("closes"), soft)
    return deadlines


@frozen
class LatestStart(Ordering):
    """Serve first the stop for which the vehicle must leave its depot soonest; among equals, the nearest.

    A stop's latest start is its deadline less the direct drive to it (Mahdavi Asl et al., equation 26).
    """

    name = "latest-start"
    always: bool = parameter(
        False, help="Whether to reorder also a route that has no deadline, or that would then break a limit"
    )
    deadlines: Floats = memory(lambda self, model: _deadlines(model))
    latest: Floats = memory(lambda self, model: np.zeros(model.stop_count))
    ordered: Ints = memory(lambda self, model: np.zeros(model.stop_count, np.int64))

    @kernel
    def order(self, solution: Solution, vehicle: int, stops: Ints) -> None:
        model, latest, ordered = solution.model, self.latest, self.ordered[: len(stops)]
        place, soonest = home(model, vehicle), inf
        for index, stop in enumerate(stops):
            deadline = self.deadlines[stop]
            latest[stop] = deadline - travel_time(model, vehicle, place, stop, distance(model, vehicle, place, stop))
            ordered[index], soonest = stop, min(soonest, latest[stop])
        if soonest == inf and not self.always:
            return
        for index in range(len(ordered)):
            chosen, least = index, (inf, inf)
            for other in range(index, len(ordered)):
                if latest[ordered[other]] <= least[0]:
                    key = latest[ordered[other]], distance(model, vehicle, place, ordered[other])
                    if key < least:
                        chosen, least = other, key
            place = ordered[chosen]
            ordered[chosen], ordered[index] = ordered[index], place
        if self.always or route_fits(solution, vehicle, ordered):
            for index in range(len(stops)):
                stops[index] = ordered[index]
