"""One period as a program, and the way between its columns and itineraries."""

from collections.abc import Sequence
from itertools import pairwise

from ...core import Floats, Itinerary, Rules
from .graph import DEPOT, Arc, Graph
from .program import Program
from .routing import Link, Routing
from .timing import Timing, time_matters


class Formulation:
    """The program for the stops at `positions` in the problem, which share a period."""

    def __init__(self, rules: Rules, positions: Sequence[int]) -> None:
        self.graph, self.program = Graph(rules, positions), Program()
        self.routing = Routing(self.graph, self.program)
        self.timing = Timing(self.routing) if time_matters(rules, self.graph.stops) else None
        pairs = zip(self.routing.served, self.graph.stops, strict=True)
        self.required = [column for column, stop in pairs if stop.skip_cost is None]

    def itineraries(self, values: Floats) -> list[Itinerary]:
        """The timed routes of a solution."""
        driven = [arc for arc, column in self.routing.driven.items() if values[column] > 0.5]
        onward = {arc.tail: arc for arc in driven}
        routes = []
        for arcs in ([arc] for arc in driven if arc.tail == DEPOT):
            while arcs[-1].head != DEPOT:
                arcs.append(onward[arcs[-1].head])
            stops = [self.graph.stops[arc.tail] for arc in arcs[1:]]
            start, *starts = self._times(arcs, values)
            routes.append(Itinerary(arcs[0].vehicle, tuple(s.id for s in stops), stops[0].period, start, tuple(starts)))
        return routes

    def _times(self, arcs: list[Arc], values: Floats) -> list[float]:
        wanted = [arc.earliest for arc in arcs]
        if self.timing is not None:
            wanted = [float(values[self.timing.clock[Link.of(arc)]]) for arc in arcs]
        # Going over the times again clears the solver's rounding errors out of them.
        times = [max(round(wanted[0], 9), arcs[0].earliest)]
        for arc, start in zip(arcs, wanted[1:], strict=False):
            arrival = times[-1] + arc.time
            times.append(round(start, 9) if self.graph.rules.problem.waiting and start > arrival + 1e-8 else arrival)
        return times

    def choices(self, itineraries: Sequence[Itinerary]) -> dict[int, float]:
        """The values that these routes give to the columns of arcs and stops, for the solver to start from."""
        numbers = {stop.id: number for number, stop in enumerate(self.graph.stops)}
        paths = [(route.vehicle, [DEPOT, *(numbers[name] for name in route.stops), DEPOT]) for route in itineraries]
        legs = {(vehicle, *leg) for vehicle, path in paths for leg in pairwise(path)}
        visited = {head for _, _, head in legs}
        values = {
            column: float((arc.vehicle, arc.tail, arc.head) in legs) for arc, column in self.routing.driven.items()
        }
        return values | {column: float(number in visited) for number, column in enumerate(self.routing.served)}
