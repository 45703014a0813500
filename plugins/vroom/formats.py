"""VROOM's JSON as a file format: requests are problems, and replies are plans."""

import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from attrs import frozen

from ...core import InputError, Itinerary, Plan, PlanReader, Problem, Reader, RouteloomWarning, Source, Writer, listed
from .export import Export
from .fields import Fields, decode
from .parsing import parse
from .reply import Json, encode, reply, route_reply
from .request import Request, Step
from .soft_timing import least_violating
from .solving import tours_of
from .timing import on_time
from .tour import Tour
from .translation import plain_problem


def _has_keys(source: Source, wanted: str, foreign: str) -> bool:
    """Whether a JSON object has one of the keys that the pattern `wanted` matches, and none that `foreign` does."""
    if isinstance(source.value, Mapping):
        text = "".join(f'"{key}":' for key in source.value)
    elif source.head.lstrip().startswith(("{", "```")):
        # Matrices may come first, and fill the head.
        text = source.head if re.search(f'"({foreign})"\\s*:', source.head) else source.text
    else:
        return False
    return not re.search(f'"({foreign})"\\s*:', text) and re.search(f'"({wanted})"\\s*:', text) is not None


def _document(source: Source) -> Any:
    return dict(source.value) if source.data is None else decode(source.text)


@frozen
class VroomReader(Reader):
    """A request in VROOM's JSON, or a mapping of the same shape."""

    name = "vroom"
    priority = 1

    @classmethod
    def recognises(cls, source: Source) -> bool:
        return _has_keys(source, "jobs|shipments", "stops|depots")

    def read(self, source: Source) -> Problem:
        request = parse(_document(source))
        _check_roads(request)
        for message in (*request.doubts(), *_doubts(request)):
            warnings.warn(message, RouteloomWarning, stacklevel=2)
        try:
            return plain_problem(request, source.stem or None)
        except InputError as error:
            if not request.indexed and any("speed: must be given" in fault for fault in error.faults):
                raise InputError(
                    "the request has no matrices. Name a source of roads, such as an OSRM server."
                ) from None
            raise


def _doubts(request: Request) -> Iterator[str]:
    if ids := [str(each.id) for each in request.vehicles if each.steps]:
        yield f"the steps of {listed('vehicle', ids)} count only if this file is also given as the plan to start from."
    if ids := [str(each.id) for each in request.vehicles if request.matrices[each.profile].costs is not None]:
        yield f"for {listed('vehicle', ids)} a matrix of costs stands in for the distances, so plans show those."


def _check_roads(request: Request) -> None:
    """Reading never asks a routing server. A request without any matrices can be given roads afterwards."""
    for vehicle in request.vehicles:
        given, lack = request.matrices[vehicle.profile], ""
        if given.durations is None and (request.indexed or vehicle.pace != 100):
            lack = "durations, to which its speed_factor applies" if not request.indexed else "durations"
        elif request.indexed and given.distances is None and vehicle.per_km and given.costs is None:
            lack = "distances, which its per_km needs"
        if lack:
            raise InputError(
                f'vehicle {vehicle.id}: the profile "{vehicle.profile}" has no matrix of {lack}.'
                " Add one, or let `routeloom vroom` ask an OSRM server."
            )


@frozen
class VroomPlanReader(PlanReader):
    """The routes of a VROOM reply, or the vehicles' steps in a request, for a problem that was read from one."""

    name = "vroom"
    priority = 1

    @classmethod
    def recognises(cls, source: Source) -> bool:
        return _has_keys(source, "code|jobs|shipments", "visits|unserved|stops|depots")

    def read(self, source: Source, problem: Problem) -> list[Itinerary]:
        top = Fields(_document(source), "")
        if top.whole("code"):
            raise InputError(f"this reply is an error, not a plan: {top.text('error')}")
        with warnings.catch_warnings():
            # Only its names are used.
            warnings.simplefilter("ignore", RouteloomWarning)
            export = Export(problem)
        stops = {task: name for name, task in export.tasks.items()}
        given = export.document["vehicles"]
        vehicles = {given[at]["id"]: name for name, positions in export.fleet.items() for at in positions}
        found = []
        for route in top.children("routes" if "routes" in top else "vehicles"):
            key, order = "vehicle" if "routes" in top else "id", []
            if route.id(key) not in vehicles:
                route.refuse(key, "the problem has no such vehicle.")
            for step in route.children("steps"):
                if (type := step.text("type")) not in ("start", "end", "break"):
                    if (type, step.id()) not in stops:
                        step.refuse("id", f"the problem has no such {type or 'task'}.")
                    order.append(stops[type, step.id()])
            found += [Itinerary(vehicles[route.id(key)], tuple(order))] if order else []
        return found


@frozen
class VroomWriter(Writer):
    """A problem as a request in VROOM's JSON, or a plan as VROOM's reply to that request."""

    name = "vroom"
    endings = (".vroom",)
    writes = (Problem, Plan)

    def render(self, item: Problem | Plan, ending: str) -> bytes:
        if isinstance(item, Problem):
            return encode(Export(item).document)
        if item.source is None:
            raise InputError("the plan does not know its problem. Read it with read_plan.")
        export = Export(item.source)
        request = parse(export.document)
        by_name = {task.name: task for task in request.tasks}
        tasks = {stop: by_name[f"{type} {number}"] for stop, (type, number) in export.tasks.items()}
        fleet = {name: [request.vehicles[at] for at in positions] for name, positions in export.fleet.items()}
        routes = list(map(_timed, tours_of(item, request, fleet, tasks)))
        document = reply(request, routes, {tasks[each.stop].name: each.reason for each in item.unserved})
        solving = int(1000 * item.run.seconds) if item.run else 0
        document["summary"]["computing_times"] = {"loading": 0, "solving": solving, "routing": 0}
        return encode(document)


def _timed(tour: Tour) -> Json:
    """A route that rounding has made late shows that as a violation, as in plan mode."""
    schedule = on_time(tour) or least_violating(tour, [Step(each) for each in (None, *tour.tasks, None)])
    assert schedule is not None, "without forced times there is always a schedule"
    return route_reply(tour, schedule)
