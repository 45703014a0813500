"""The times of a plan's routes: their starts, their visits, their reloads and their breaks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..audit import Rules
from ..evaluator.creating import enable_timing
from ..evaluator.measuring import measure
from ..evaluator.snapshot import Snapshot
from ..evaluator.timeline import Timeline, new_timeline, start_of_service
from ..model.shapes import build_shape
from ..model.structs import Model
from ..model.times import longest_delay
from ..native import Floats, Ints, compiled
from ..plugin.facts import RuleData
from ..problem.plan import Itinerary, Reload, Rest

# The chords that stand for a curved penalty in a plan's schedules, shared among the stops.
FINE_PIECES = 20_000


class Timing(NamedTuple):
    """A route's schedule. `times` holds its start, and then the start of each visit or reload."""

    cost: float
    late_stops: int
    times: Sequence[float]
    breaks: tuple[Rest, ...] = ()


@compiled
def _time_route(model: Model, timeline: Timeline, vehicle: int, stops: Ints, times: Floats) -> tuple[float, int]:
    """Write the route's start and its starts of service. Returns what they cost, and the number of late stops."""
    measures = measure(model, timeline, vehicle, stops, True)
    times[0] = timeline.start
    for index in range(len(stops)):
        times[index + 1] = start_of_service(timeline, index, model.waiting)
    return measures.timing + model.vehicle_types[vehicle].time_cost * measures.duration, measures.late_stops


class Timetable:
    """Finds the times for a plan. It takes more care than the search can afford, and never does worse."""

    def __init__(self, rules: Rules, model: Model) -> None:
        enable_timing(model)
        self.model = model
        self.timelines = [new_timeline(model, model.early, model.late)]
        # Rules that read times have judged the search's own schedules, so those must stand.
        self.may_differ = not (model.rules.read_duration or model.rules.read_times)
        if self.may_differ and model.has_soft_times and not (model.early.exact and model.late.exact):
            longest, data = longest_delay(model.stop_data, model.soft_windows), RuleData(model.problem, model.stops)
            pieces = max(FINE_PIECES // max(model.stop_count, 40), 20)
            early, late = (build_shape(shape, longest, pieces, data) for shape in (rules.early, rules.late))
            self.timelines.append(new_timeline(model, early, late))
        self.time(0, np.zeros(0, np.int64), punctual=False)

    def time(self, vehicle: int, stops: Ints, punctual: bool) -> Timing:
        options = []
        for timeline in self.timelines:
            timeline.punctual, times = punctual, np.zeros(len(stops) + 1)
            cost, late_stops = _time_route(self.model, timeline, vehicle, stops, times)
            has_breaks = self.model.times.has_choices and len(stops)
            options.append(
                Timing(cost, late_stops, times.tolist(), self._breaks(timeline, times) if has_breaks else ())
            )
        return min(options, key=lambda option: (option.late_stops * punctual, option.cost))

    def _breaks(self, timeline: Timeline, times: Floats) -> tuple[Rest, ...]:
        """The breaks of the route that was timed last, each as early on its leg as its window allows."""
        rich, rests, free = timeline.rich, [], -np.inf
        for number in range(rich.steps[len(times) - 1].taken):
            due = rich.breaks[number]
            departure = times[due.step] + (rich.steps[due.step - 1].dwell if due.step else rich.terms[0].preparation)
            start, rest = max(departure, free, due.opens), self.model.times.breaks[due.row]
            rests.append(Rest(int(rest.position), float(start)))
            free = start + rest.duration
        return tuple(rests)

    def timings(self, routes: Sequence[tuple[int, Ints]]) -> list[Timing]:
        """Each route's times. A cap on late stops that has room to spare goes to the routes that gain most by it."""
        model = self.model
        chosen = [self.time(vehicle, stops, model.punctual) for vehicle, stops in routes]
        room = (model.problem.max_late_stops or 0) - sum(timing.late_stops for timing in chosen)
        if model.punctual and self.may_differ and room > 0:
            free = [self.time(vehicle, stops, False) for vehicle, stops in routes]
            for index in sorted(range(len(routes)), key=lambda index: free[index].cost - chosen[index].cost):
                more = free[index].late_stops - chosen[index].late_stops
                if free[index].cost < chosen[index].cost and more <= room:
                    chosen[index], room = free[index], room - more
        return chosen

    def itineraries(self, snapshot: Snapshot) -> list[Itinerary]:
        routes = snapshot.routes()
        timings = [Timing(0.0, 0, times) for times in snapshot.times] if snapshot.times else self.timings(routes)
        return [self.itinerary(*route, timing) for route, timing in zip(routes, timings, strict=True)]

    def itinerary(self, vehicle: int, stops: Ints, timing: Timing) -> Itinerary:
        """A route of the model in the user's names."""
        model, starts, reloads = self.model, timing.times[1:], list[Reload]()
        if model.has_reloads:
            is_visit = stops < model.visit_count
            for index in np.flatnonzero(~is_visit).tolist():
                depot = model.problem.depots[model.links[stops[index]].depot]
                reloads.append(Reload(index - len(reloads), depot.id, start=starts[index]))
            stops, starts = stops[is_visit], np.array(starts)[is_visit].tolist()
        places, name = model.stops, model.problem.vehicles[vehicle].id
        names = tuple(places[stop].id for stop in stops.tolist())
        return Itinerary(name, names, model.period, timing.times[0], tuple(starts), tuple(reloads), timing.breaks)
