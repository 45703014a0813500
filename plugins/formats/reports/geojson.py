"""The plan as GeoJSON (RFC 7946), for GIS programs and web maps."""

import json
import math
import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from attrs import frozen

from ....core import Place, RouteloomWarning
from .briefing import Briefing, Trip, point
from .table import as_text
from .writer import BriefingWriter

Json = dict[str, Any]
Point = tuple[float, float]


@frozen
class GeoJson(BriefingWriter):
    """A line per route, and a point per depot, visit and unserved stop."""

    name = "geojson"
    endings = (".geojson",)

    def present(self, briefing: Briefing, ending: str) -> bytes:
        problem = briefing.problem
        if not problem.geographic:
            planar = any(map(point, (*problem.depots, *problem.stops)))
            effect = "holds x and y, which a map will misplace" if planar else "has no geometry"
            warnings.warn(f"the problem has no lat and lon, so the GeoJSON {effect}.", RouteloomWarning, stacklevel=2)
        collection = {"type": "FeatureCollection", "name": briefing.title, "features": list(_features(briefing))}
        return json.dumps(collection, allow_nan=False).encode() + b"\n"


def _features(briefing: Briefing) -> Iterator[Json]:
    def times(**values: float) -> Json:
        if not briefing.units.timed:
            return {}
        clocks = {f"{key}_clock": briefing.units.time(value) for key, value in values.items()}
        return values | clocks if briefing.units.clock else values

    for trip in briefing.trips:
        route = trip.route
        facts = {"kind": "route", "route": trip.name, "vehicle": route.vehicle, "period": route.period}
        totals = {"stops": len(trip.calls), "distance": route.distance, "load": route.load, "cost": route.cost}
        properties = facts | totals | times(start=route.start, end=route.end) | {"stroke": trip.colour}
        yield _feature(_line(trip, briefing.problem.geographic), properties)
    for depot in briefing.problem.depots:
        yield _marker(depot, {"kind": "depot"})
    for trip in briefing.trips:
        for order, call in enumerate(trip.calls, 1):
            visit = {"kind": "visit", "route": trip.name, "period": call.stop.period, "order": order, "load": call.load}
            timing = times(arrival=call.visit.arrival, start=call.visit.start, departure=call.leaves)
            yield _marker(call.stop, visit | timing | {"marker-color": trip.colour})
    for item in briefing.omissions:
        cause = {"kind": "unserved", "period": item.stop.period, "required": item.required, "reason": item.reason}
        yield _marker(item.stop, cause)


def _feature(geometry: Json | None, properties: Json) -> Json:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _marker(place: Place, properties: Json) -> Json:
    at = point(place)
    carried = {f"data:{key}": as_text(value) for key, value in place.data.items()}
    return _feature({"type": "Point", "coordinates": at} if at else None, {"id": place.id} | properties | carried)


def _line(trip: Trip, geographic: bool) -> Json | None:
    path = trip.path
    if len(path) < 2:
        return None
    pieces = _cut_at_date_line(path) if geographic else [path]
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
