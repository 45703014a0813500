"""Between the search's routes and the user's: numbers to names, and orders of visits to times."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from attrs import evolve

from ..audit import Rules, Verdict, judge, prepare
from ..errors import InputError, RouteloomWarning
from ..model.build import build_model
from ..model.structs import Model
from ..plugin.registry import registry_with
from ..problem import Problem
from ..problem.plan import Itinerary, Plan
from .timetable import Timetable


def _spare_reloads(model: Model) -> dict[str, Iterator[int]]:
    starts = model.reload_starts.tolist()
    return {depot.id: iter(range(*starts[index : index + 2])) for index, depot in enumerate(model.problem.depots)}


def _with_reloads(itinerary: Itinerary, numbers: Iterable[int | None], spare: dict[str, Iterator[int]]) -> list[int]:
    """The numbers of its visits, with a spare reload wherever it has one. What is `None` is left out."""
    route = list(numbers)
    for reload in sorted(itinerary.reloads, key=lambda reload: reload.before)[::-1]:
        route.insert(reload.before, next(spare.get(reload.depot, iter(())), None))
    return [number for number in route if number is not None]


def numbered_routes(model: Model, itineraries: Iterable[Itinerary]) -> list[tuple[int, list[int]]]:
    """The period's routes in the model's numbers, without stops and vehicles that the problem no longer has."""
    vehicles = {vehicle.id: index for index, vehicle in enumerate(model.problem.vehicles)}
    unused = {stop.id: index for index, stop in enumerate(model.stops[: model.visit_count])}
    routes, spare = [], _spare_reloads(model)
    for itinerary in itineraries:
        if itinerary.period != model.period:
            continue
        if itinerary.vehicle not in vehicles:
            message = f'the earlier plan uses the vehicle "{itinerary.vehicle}", which the problem does not have.'
            warnings.warn(f"{message} Its stops are planned afresh.", RouteloomWarning, stacklevel=2)
        elif stops := _with_reloads(itinerary, [unused.pop(stop, None) for stop in itinerary.stops], spare):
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
        reloads = Counter(reload.depot for index in chosen for reload in timed[index].reloads)
        if unknown := sorted(reloads.keys() - rules.depots.keys()):
            raise InputError(f"the problem has no depot '{unknown[0]}'.")
        model = build_model(rules, visits, False, [reloads[depot.id] for depot in rules.problem.depots])
        numbers, spare, routes = iter(range(len(visits))), _spare_reloads(model), []
        for driver, index in zip(drivers, chosen, strict=True):
            own = _with_reloads(timed[index], [next(numbers) for _ in timed[index].stops], spare)
            routes.append((driver, np.array(own, np.int64)))
        timetable = Timetable(rules, model)
        for index, route, timing in zip(chosen, routes, timetable.timings(routes), strict=True):
            timed[index] = evolve(timetable.itinerary(*route, timing), period=period)
    return timed
