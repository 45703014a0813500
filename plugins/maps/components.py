"""The components that read a map file. Each imports its machinery when first used."""

import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from attrs import frozen

from ...core import Geocoder, InputError, Match, Place, Profile, RoadProgress, Roads, RouteloomWarning, parameter
from .store import CREDIT, MapFile, require

MAX_PLACES = 10_000
FAR_FROM_ROAD_KM = 1
_FILE = "An OpenStreetMap extract, such as region.osm.pbf"


@frozen
class MapRoads(Roads):
    """Distances, travel times and shapes from an OpenStreetMap file, by OSRM within this process."""

    name = "map"
    credit = CREDIT
    file: str = parameter(help=_FILE)
    mode: str = parameter("car", choices=("car", "bicycle", "foot"), help="Whose roads and speeds count")
    max_snap: float = parameter(5.0, above=0, help="The most km between a place and the nearest road on the map")
    slowdown: float = parameter(1.0, above=0, help="Multiplies the travel times, for traffic or a heavy vehicle")

    def check(self) -> None:
        require("osrm", "osmium")
        MapFile.at(self.file)

    def prepare(self, progress: RoadProgress) -> None:
        from .indexing import index_of
        from .routing import network_of

        file = MapFile.at(self.file)
        index_of(file, lambda done, total: progress(50 * done // total, 100))
        network_of(file, self.mode, lambda done, total: progress(50 + 50 * done // total, 100))

    def geocoder(self) -> Geocoder:
        return MapGeocoder(file=self.file)

    def measure(self, places: Sequence[Place], progress: RoadProgress) -> Profile:
        from .routing import table

        if places[0].lat is None:
            raise InputError("a map needs places with lat and lon, or a table with addresses.")
        if len(places) > MAX_PLACES:
            raise InputError(f"a map gives matrices for at most {MAX_PLACES:,} places, and there are {len(places):,}.")
        self.prepare(progress)
        metres, seconds, offsets = table(self._network(), list(map(_point, places)), progress)
        if off_map := _farther_than(self.max_snap, places, offsets):
            raise InputError(
                f"{self.file} has no road within {self.max_snap:g} km of {off_map}. Check the coordinates, and that"
                " the map covers them. If both are right, raise the road parameter max_snap."
            )
        if far := _farther_than(FAR_FROM_ROAD_KM, places, offsets):
            message = f"{self.file} has no road near {far}. The way from the nearest road is not counted."
            warnings.warn(message, RouteloomWarning, stacklevel=2)
        metres /= 1000
        seconds *= self.slowdown / 60
        return Profile(distance=metres, duration=seconds)

    def shapes(self, legs: Sequence[tuple[Place, Place]]) -> list[Sequence[tuple[float, float]]]:
        from .routing import shape

        network = self._network()
        return [shape(network, _point(start), _point(end)) for start, end in legs]

    def streets(self, places: Sequence[Place]) -> dict[str, Any]:
        from .backdrop import backdrop
        from .indexing import open_index

        with closing(open_index(MapFile.at(self.file))) as index:
            return backdrop(index, list(map(_point, places)))

    def _network(self) -> Path:
        from .routing import network_of

        return network_of(MapFile.at(self.file), self.mode, lambda done, total: None)


@frozen
class MapGeocoder(Geocoder):
    """Looks addresses up in an OpenStreetMap file. Nothing leaves the computer."""

    name = "map"
    credit = CREDIT
    file: str = parameter(help=_FILE)

    def check(self) -> None:
        require("osmium")
        MapFile.at(self.file)

    def locate(self, addresses: Sequence[str], progress: RoadProgress) -> list[Match]:
        from .indexing import index_of, open_index
        from .matching import match_all

        index_of(file := MapFile.at(self.file), progress)
        with closing(open_index(file)) as index:
            return match_all(index, addresses, progress)


def _point(place: Place) -> tuple[float, float]:
    assert place.lon is not None
    assert place.lat is not None
    return place.lon, place.lat


def _farther_than(km: float, places: Sequence[Place], offsets: Iterable[float]) -> str:
    far = [f'"{it.id}" ({off / 1000:,.1f} km)' for it, off in zip(places, offsets, strict=True) if off > 1000 * km]
    return ", ".join(far[:10]) + (f" and {len(far) - 10:,} more" if len(far) > 10 else "")
