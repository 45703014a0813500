"""The plan as GeoJSON (RFC 7946), for GIS programs and web maps."""

import json
import math
import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from attrs import frozen

from ....core import Place, Problem, RouteloomWarning
from . import roadways
from .briefing import Briefing, point
from .table import as_text
from .tours import Task, Tour
from .writer import BriefingWriter

Json = dict[str, Any]
Point = tuple[float, float]


@frozen
class GeoJson(BriefingWriter):
    """A line per route, and a point per depot, visit, reload and unserved stop."""

    name = "geojson"
    endings = (".geojson",)

    def present(self, briefing: Briefing, ending: str) -> bytes:
        problem = briefing.problem
        if not problem.geographic:
            planar = any(map(point, (*problem.depots, *problem.stops)))
            effect = "holds x and y, which a map will misplace" if planar else "has no geometry"
            warnings.warn(f"the problem has no lat and lon, so the GeoJSON {effect}.", RouteloomWarning, stacklevel=2)
        collection = {"type": "FeatureCollection", "name": briefing.title, "features": list(_features(briefing))}
        if credit := roadways.credit(problem):
            collection["attribution"] = credit
        return json.dumps(collection, allow_nan=False).encode() + b"\n"


def _features(briefing: Briefing) -> Iterator[Json]:
    def times(**values: Any) -> Json:
        if not briefing.units.timed:
            return {}
        clocks = {f"{key}_clock": briefing.units.time(value) for key, value in values.items()}
        return values | clocks if briefing.units.clock else values

    for tour in briefing.tours:
        route = tour.route
        facts: Json = {"kind": "route", "route": tour.name, "vehicle": route.vehicle, "period": route.period}
        totals = {"stops": len(tour.calls), "distance": route.distance, "load": route.load, "cost": route.cost}
        properties = facts | totals | times(start=route.start, end=route.end) | {"stroke": tour.colour}
        if route.reloads:
            properties["trips"] = len(tour.trips)
        if breaks := [halt for halt in tour.halts if halt.kind == "break"]:
            properties["breaks"] = [times(start=halt.starts, end=halt.leaves) for halt in breaks]
        yield _feature(_line(tour, briefing.problem), properties)
    for depot in briefing.problem.depots:
        yield _marker(depot, {"kind": "depot"})
    for tour in briefing.tours:
        for halt in tour.halts:
            if halt.place is None or halt.kind not in ("visit", "reload"):
                continue
            facts = {"kind": halt.kind, "route": tour.name, "period": tour.route.period}
            if halt.call:
                facts |= {"order": halt.order, "load": halt.unloads} | _collection(halt.call.task)
            extras = {} if tour.only_unloads else {"trip": halt.trip, "on_board": halt.aboard}
            timing = times(arrival=halt.arrives, start=halt.starts, departure=halt.leaves)
            yield _marker(halt.place, facts | extras | timing | {"marker-color": tour.colour})
    for item in briefing.omissions:
        cause = {"kind": "unserved", "period": item.stop.period, "required": item.required, "reason": item.reason}
        yield _marker(item.stop, cause | _collection(item.task))


def _collection(task: Task) -> Json:
    pickup: Json = {"pickup": task.pickup} if task.collects else {}
    return pickup | ({"shipment": task.shipment.id} if task.shipment else {})


def _feature(geometry: Json | None, properties: Json) -> Json:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _marker(place: Place, properties: Json) -> Json:
    at = point(place)
    carried = {f"data:{key}": as_text(value) for key, value in place.data.items()}
    return _feature({"type": "Point", "coordinates": at} if at else None, {"id": place.id} | properties | carried)


def _line(tour: Tour, problem: Problem) -> Json | None:
    path = roadways.path(problem, tour, tour.places)
    if len(path) < 2:
        return None
    pieces = _cut_at_date_line(path) if problem.geographic else [path]
    if len(pieces) == 1:
        return {"type": "LineString", "coordinates": path}
    return {"type": "MultiLineString", "coordinates": pieces}


def _cut_at_date_line(path: list[Point]) -> list[list[Point]]:
    pieces = [[path[0]]]
    for (lon, lat), (next_lon, next_lat) in pairwise(path):
        if abs(next_lon - lon) > 180:
            edge = math.copysign(180, lon)
            step = next_lon + 2 * edge - lon
            crossing = lat + (next_lat - lat) * (edge - lon) / step if step else lat
            pieces[-1].append((edge, crossing))
            pieces.append([(-edge, crossing)])
        pieces[-1].append((next_lon, next_lat))
    return pieces
