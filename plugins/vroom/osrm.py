"""Matrices and geometry from OSRM servers, asked for with the queries that VROOM sends."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from ...core import InputError, RouteloomError
from .fields import shown
from .parsing import USUAL_PROFILE
from .request import LATEST, Location, Matrices, Matrix, Request, Task, Vehicle

TIMEOUT_SECONDS = 120
SNAPPING_METRES = 35_000
ROUTE_OPTIONS = "alternatives=false&steps=false&overview=full&continue_straight=false"
USUAL_HOST, USUAL_PORT, HTTPS_PORT = "localhost", 5000, 443
_SOUND = re.compile(r"[!-~]+")


class RoutingError(RouteloomError):
    """A routing server cannot be reached, or knows no way."""


class Server(NamedTuple):
    profile: str
    host: str = USUAL_HOST
    port: int = USUAL_PORT
    path: str = ""

    def __str__(self) -> str:
        return f"the OSRM server at {self.host}:{self.port}"

    def table(self, locations: Sequence[Location]) -> tuple[Matrix, Matrix]:
        """Seconds and metres."""
        # OSRM takes no fewer than two places.
        answer = self._ask("table", list(locations) * (1 + (len(locations) == 1)), "annotations=duration,distance")
        side = max(len(locations), 2)
        tables = [self._numbers(answer.get(key), (side, side), key) for key in ("durations", "distances")]
        if (unfound := np.isnan(tables[0] + tables[1])).any():
            leaving, reaching = unfound.sum(axis=1), unfound.sum(axis=0)
            word, counts = ("from", leaving) if leaving.max() >= reaching.max() else ("to", reaching)
            raise RoutingError(
                f"Unfound route(s) {word} location [{_point(locations[counts.argmax() % len(locations)])}]"
            )
        return _whole(tables[0][: len(locations), : len(locations)]), _whole(
            tables[1][: len(locations), : len(locations)]
        )

    def route(self, locations: Sequence[Location]) -> tuple[str, Matrix]:
        """The encoded polyline through the locations, and the seconds and metres of each leg."""
        answer = self._ask("route", locations, ROUTE_OPTIONS)
        try:
            geometry = answer["routes"][0]["geometry"]
            legs = [[leg["duration"], leg["distance"]] for leg in answer["routes"][0]["legs"]]
        except (LookupError, TypeError):
            geometry, legs = None, []
        if (
            not isinstance(geometry, str)
            or np.isnan(found := self._numbers(legs, (len(locations) - 1, 2), "legs")).any()
        ):
            raise RoutingError(f"{self} gave no sound route.")
        return geometry, _whole(found)

    def _numbers(self, given: Any, shape: tuple[int, int], name: str) -> Any:
        try:
            values = np.array(given, np.float64)
        except (TypeError, ValueError, OverflowError):
            values = np.empty(0)
        # Two points on one stretch of road can come out a hair below zero.
        if values.shape != shape or (values < -10).any() or (values > LATEST).any():
            raise RoutingError(f"{self} gave no sound {name}.")
        return values

    def _ask(self, service: str, locations: Sequence[Location], options: str) -> dict[str, Any]:
        points, radiuses = ";".join(map(_point, locations)), ";".join([str(SNAPPING_METRES)] * len(locations))
        status, body = self._get(f"/{self.path}{service}/v1/{self.profile}/{points}?{options}&radiuses={radiuses}")
        try:
            answer = json.loads(body)
            code, message = answer["code"], str(answer.get("message", ""))
        except (ValueError, RecursionError, LookupError, TypeError):
            raise RoutingError(f"{self} gave no answer of OSRM's, but HTTP {status}.") from None
        lost = re.search(r"coordinate (\d{1,6})$", message)
        if code == "NoSegment" and lost and int(lost[1]) < len(locations):
            raise RoutingError(f"Could not find route near location [{_point(locations[int(lost[1])])}]")
        if code != "Ok":
            raise RoutingError(f"{self} refused: {shown(message or code)}.")
        return dict(answer)

    def _get(self, path: str) -> tuple[int, bytes]:
        """It follows no redirect and uses no proxy, so coordinates go to the given address and nowhere else."""
        from http.client import HTTPConnection, HTTPException, HTTPSConnection

        kind = HTTPSConnection if self.port == HTTPS_PORT else HTTPConnection
        connection = kind(self.host, self.port, timeout=TIMEOUT_SECONDS)
        try:
            connection.request("GET", path, headers={"User-Agent": "Routeloom"})
            response = connection.getresponse()
            return response.status, response.read()
        except (OSError, HTTPException, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or type(error).__name__
            raise RoutingError(f"Failed to connect to {self.host}:{self.port}: {cause}.") from None
        finally:
            connection.close()


def _point(location: Location) -> str:
    return "{:.6f},{:.6f}".format(*location.coordinates or ())


def _whole(values: Any) -> Matrix:
    return np.array(np.floor(np.maximum(values, 0) + 0.5), np.uint32)


def servers_from(hosts: Iterable[str], ports: Iterable[str]) -> dict[str, Server]:
    """The servers by profile, from values such as "bike:example.org/routed-bike" and "bike:5001"."""
    found = {USUAL_PROFILE: Server(USUAL_PROFILE)}
    for given in hosts:
        profile, value = _split(given)
        host, _, path = value.partition("/")
        if not host or ":" in host or not _SOUND.fullmatch(value):
            raise InputError(f"host: expected PROFILE:HOST or PROFILE:HOST/PATH, without http://, got {shown(given)}.")
        path = f"{path.strip('/')}/" if path.strip("/") else ""
        found[profile] = found.get(profile, Server(profile))._replace(host=host, path=path)
    for given in ports:
        profile, value = _split(given)
        if not re.fullmatch("[0-9]{1,5}", value) or not 0 < int(value) < 2**16:
            raise InputError(f"port: expected PROFILE:PORT, got {shown(given)}.")
        found[profile] = found.get(profile, Server(profile))._replace(port=int(value))
    return found


def _split(given: str) -> tuple[str, str]:
    profile, colon, value = given.partition(":")
    if colon and not _SOUND.fullmatch(profile):
        raise InputError(f"{shown(given)} does not begin with a profile's name.")
    return (profile, value) if colon else (USUAL_PROFILE, given)


def server_for(request: Request, profile: str, servers: dict[str, Server]) -> Server:
    if not request.has_coordinates:
        raise InputError(f"the profile {shown(profile)} needs a routing server, and so coordinates for every location.")
    if profile not in servers:
        raise InputError(f"Invalid profile: {profile}. No routing server is named for it, and it needs one.")
    return servers[profile]


def visited(vehicle: Vehicle, tasks: Iterable[Task]) -> list[Location]:
    """The locations of a route's steps other than breaks. OSRM takes no fewer than two."""
    places = [each for each in (vehicle.start, *(task.location for task in tasks), vehicle.end) if each]
    return places if places[1:] else places * 2


def with_matrices(request: Request, servers: dict[str, Server], *, geometry: bool, steps_only: bool) -> Request:
    """The request with the matrices that it lacks. With `steps_only`, they hold just the legs of the given steps."""
    filled = {}
    for profile, given in request.matrices.items():
        fleet = [vehicle for vehicle in request.vehicles if vehicle.profile == profile]
        priced_by_km = any(vehicle.per_km for vehicle in fleet)
        if given.durations is not None and (given.distances is not None or not (geometry or priced_by_km)):
            filled[profile] = given
            continue
        server = server_for(request, profile, servers)
        durations, distances = _legs(request, fleet, server) if steps_only else _table(request, server)
        filled[profile] = Matrices(durations if given.durations is None else given.durations, distances, given.costs)
    return evolve(request, matrices=filled, reports_distances=request.reports_distances or geometry)


def _table(request: Request, server: Server) -> Matrix:
    locations: dict[int, Location] = {}
    for location in request.locations:
        locations.setdefault(location.row, location)
    found, rows = np.zeros((2, request.rows, request.rows), np.uint32), np.array(list(locations))
    found[:, rows[:, None], rows] = server.table(list(locations.values()))
    return found


def _legs(request: Request, fleet: Sequence[Vehicle], server: Server) -> Matrix:
    found = np.zeros((2, request.rows, request.rows), np.uint32)
    for vehicle in fleet:
        if places := vehicle.steps and visited(vehicle, vehicle.listed_tasks):
            rows = [place.row for place in places]
            found[:, rows[:-1], rows[1:]] = server.route(places)[1].T
    return found
