"""Between the search's routes and the user's: numbers to names, and orders of visits to times."""

import warnings
from collections.abc import Iterable, Sequence
from types import SimpleNamespace

import numpy as np
from attrs import evolve

from ..audit import Rules, Verdict, judge, prepare
from ..errors import InputError, RouteloomWarning
from ..evaluator.pricing import measure
from ..evaluator.snapshot import Snapshot
from ..evaluator.timeline import Timeline, new_timeline
from ..model.build import build_model, longest_delay
from ..model.shapes import build_shape
from ..model.structs import Model
from ..native import Floats, Ints, compiled
from ..plugin.registry import registry_with
from ..problem import Problem
from ..problem.plan import Itinerary, Plan

# The chords that stand for a curved penalty in a plan's schedules, shared among the stops.
FINE_PIECES = 20_000


@compiled
def _time_route(model: Model, timeline: Timeline, vehicle: int, stops: Ints, times: Floats) -> tuple[float, int]:
    """Write the route's start and its starts of service. Returns what they cost, and the number of late stops."""
    measures = measure(model, timeline, vehicle, stops, True)
    times[0] = timeline.start
    for index in range(len(stops)):
        call = timeline.calls[index]
        times[index + 1] = call.offset + (max(call.shift, timeline.start) if model.waiting else timeline.start)
    return measures.timing + model.vehicle_types[vehicle].time_cost * measures.duration, measures.late_stops


class Timetable:
    """Finds the times for a plan. It takes more care than the search can afford, and never does worse."""

    def __init__(self, rules: Rules, model: Model) -> None:
        self.model = model
        self.timelines = [new_timeline(model, model.early, model.late)]
        if model.has_soft_times and not (model.early.exact and model.late.exact):
            longest, stand_in = (
                longest_delay(model.stop_data, model.soft_windows),
                SimpleNamespace(problem=rules.problem),
            )
            pieces = max(FINE_PIECES // max(model.stop_count, 40), 20)
            early, late = (build_shape(shape, longest, pieces, stand_in) for shape in (rules.early, rules.late))
            self.timelines.append(new_timeline(model, early, late))
        self.time(0, np.zeros(0, np.int64), punctual=False)

    def time(self, vehicle: int, stops: Ints, punctual: bool) -> tuple[float, int, list[float]]:
        options = []
        for timeline in self.timelines:
            timeline.punctual, times = punctual, np.zeros(len(stops) + 1)
            options.append((*_time_route(self.model, timeline, vehicle, stops, times), times.tolist()))
        return min(options)

    def times(self, routes: Sequence[tuple[int, Ints]]) -> list[list[float]]:
        """Each route's times. A cap on late stops that has room to spare goes to the routes that gain most by it."""
        model = self.model
        capped = model.max_late_stops < model.stop_count
        chosen = [self.time(vehicle, stops, capped) for vehicle, stops in routes]
        room = model.max_late_stops - sum(late for _, late, _ in chosen)
        if capped and room > 0:
            free = [self.time(vehicle, stops, False) for vehicle, stops in routes]
            for index in sorted(range(len(routes)), key=lambda index: free[index][0] - chosen[index][0]):
                more = free[index][1] - chosen[index][1]
                if free[index][0] < chosen[index][0] and more <= room:
                    chosen[index], room = free[index], room - more
        return [times for *_, times in chosen]

    def itineraries(self, snapshot: Snapshot) -> list[Itinerary]:
        routes, model = snapshot.routes(), self.model
        return [
            Itinerary(
                model.problem.vehicles[vehicle].id,
                tuple(model.stops[stop].id for stop in stops.tolist()),
                model.period,
                times[0],
                tuple(times[1:]),
            )
            for (vehicle, stops), times in zip(routes, snapshot.times or self.times(routes), strict=True)
        ]


def numbered_routes(model: Model, itineraries: Iterable[Itinerary]) -> list[tuple[int, list[int]]]:
    """The period's routes in the model's numbers, without stops and vehicles that the problem no longer has."""
    vehicles = {vehicle.id: index for index, vehicle in enumerate(model.problem.vehicles)}
    unused = {stop.id: index for index, stop in enumerate(model.stops)}
    routes = []
    for itinerary in itineraries:
        if itinerary.period != model.period:
            continue
        if itinerary.vehicle not in vehicles:
            message = f'the earlier plan uses the vehicle "{itinerary.vehicle}", which the problem does not have.'
            warnings.warn(f"{message} Its stops are planned afresh.", RouteloomWarning, stacklevel=2)
        elif stops := [unused.pop(stop) for stop in itinerary.stops if stop in unused]:
            routes.append((vehicles[itinerary.vehicle], stops))
    return routes


def schedule(problem: Problem, itineraries: Sequence[Itinerary], plugins: Iterable[object] = ()) -> list[Itinerary]:
    """The itineraries with their cheapest times. A route that cannot keep its limits gets its earliest times."""
    registry = registry_with(plugins)
    return _with_times(Rules(prepare(problem, registry), registry), itineraries)


def check(problem: Problem, plan: Plan | Iterable[Itinerary], plugins: Iterable[object] = ()) -> Verdict:
    """Recompute a plan and list the rules it breaks. Itineraries without times get their cheapest ones."""
    registry = registry_with(plugins)
    return judge(Rules(prepare(problem, registry), registry), plan, _with_times)


def _with_times(rules: Rules, itineraries: Sequence[Itinerary]) -> list[Itinerary]:
    stops, vehicles = rules.problem.stops, {vehicle.id: index for index, vehicle in enumerate(rules.problem.vehicles)}
    positions = {(stop.period, stop.id): position for position, stop in enumerate(stops)}
    timed = list(itineraries)
    for period in dict.fromkeys(itinerary.period for itinerary in timed):
        chosen = [index for index, itinerary in enumerate(timed) if itinerary.period == period]
        try:
            # Each visit is a stop of the model, so that a stop served twice is timed twice.
            visits = [positions[period, stop] for index in chosen for stop in timed[index].stops]
            drivers = [vehicles[timed[index].vehicle] for index in chosen]
        except KeyError as error:
            raise InputError(f"the problem has no stop or vehicle {error}.") from None
        model = build_model(rules, visits, searchable=False)
        ends = np.cumsum([len(timed[index].stops) for index in chosen])
        routes = list(zip(drivers, np.split(np.arange(len(visits)), ends[:-1]), strict=True))
        for index, times in zip(chosen, Timetable(rules, model).times(routes), strict=True):
            timed[index] = evolve(timed[index], start=times[0], starts=tuple(times[1:]))
    return timed
