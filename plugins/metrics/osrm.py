"""Road distances and travel times from the table service of an OSRM server."""

import warnings
from collections.abc import Sequence
from contextlib import closing

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ...core import InputError, Place, Profile, RoadProgress, Roads, RouteloomWarning, parameter
from .osrm_cache import FAR_FROM_ROAD_METRES, Cache, Known
from .osrm_client import LONGEST_SIDE, Client, NoSegment, TooBig, check_address

MAX_PLACES = 10_000
CAR_MODES = ("driving", "car")
Indices = NDArray[np.intp]


@frozen
class Osrm(Roads):
    """Asks the OSRM server at `url`, in blocks, for the pairs of places that are not in the cache."""

    name = "osrm"
    url: str = parameter(help="The server's address, such as http://localhost:5000. The places' coordinates go there")
    mode: str = parameter("driving", help="The profile in the request's path. OSRM itself ignores it")
    block: int = parameter(100, at_least=2, at_most=2000, help="The most rows, and columns, asked for at once")
    max_snap: float = parameter(5.0, above=0, help="The most km between a place and the nearest road on the map")
    slowdown: float = parameter(1.0, above=0, help="Multiplies the travel times, for traffic or a heavy vehicle")
    retries: int = parameter(3, at_least=0, at_most=10, help="Further tries of a request that failed")
    pause: float = parameter(1.0, at_least=0, at_most=60, help="Seconds before the first retry; doubles each time")
    timeout: float = parameter(60.0, above=0, at_most=3600, help="Seconds to wait for one answer")
    cache: bool = parameter(True, help="Whether to keep answers on disk and use them again")
    cache_days: float = parameter(30.0, above=0, help="How long an answer is good for")

    def check(self) -> None:
        check_address(self.url)

    def measure(self, places: Sequence[Place], progress: RoadProgress) -> Profile:
        if places[0].lat is None:
            raise InputError("OSRM needs places with lat and lon.")
        if len(places) > MAX_PLACES:
            raise InputError(f"OSRM is asked for at most {MAX_PLACES:,} places, and there are {len(places):,}.")
        # OSRM itself works in millionths of a degree. Places at one point are asked for once.
        millionths = np.round(np.array([(place.lon, place.lat) for place in places]) * 1e6).astype(np.int64)
        points, point_of = np.unique(millionths, axis=0, return_inverse=True)
        client = Client(self.url, self.mode, self.retries, self.pause, self.timeout)
        if self.mode not in CAR_MODES:
            _warn_of_mode(self.mode, client.name)
        with closing(Cache(client.cache_key, self.cache_days, enabled=self.cache)) as cache:
            known = cache.load(points)
            try:
                self._fetch(client, cache, known, progress)
            except NoSegment as error:
                lost = [f'"{place.id}"' for place, point in zip(places, point_of, strict=True) if point == error.point]
                raise InputError(
                    f"{client.name} finds no road near {', '.join(lost) or 'one of the places'}."
                ) from None
        self._judge_offsets(client.name, places, known.offsets[point_of])
        np.fill_diagonal(known.metres, 0)
        np.fill_diagonal(known.seconds, 0)
        cells = np.ix_(point_of, point_of)
        return Profile(distance=known.metres[cells] / 1000, duration=known.seconds[cells] / 60 * self.slowdown)

    def _judge_offsets(self, server: str, places: Sequence[Place], offsets: NDArray[np.float64]) -> None:
        """OSRM moves a point to the nearest road on its map however far that is, and still answers "Ok"."""
        if off_map := _beyond(1000 * self.max_snap, places, offsets):
            raise InputError(
                f"off the map of {server}, with no road within {self.max_snap:g} km: {off_map}. Check the coordinates"
                " and the map's extent. If both are right, raise the road parameter max_snap."
            )
        if far := _beyond(FAR_FROM_ROAD_METRES, places, offsets):
            message = f"far from any road on the map of {server}: {far}. Check the coordinates, and the map's extent."
            warnings.warn(message, RouteloomWarning, stacklevel=2)

    def _fetch(self, client: Client, cache: Cache, known: Known, progress: RoadProgress) -> None:
        size, done, started_over = min(self.block, LONGEST_SIDE), 0, False
        while blocks := _blocks(np.isnan(known.seconds), size):
            total = done + len(blocks)
            progress(done, total)
            for sources, destinations in blocks:
                try:
                    metres, seconds, offsets = client.table(known.points, sources, destinations)
                except TooBig:
                    size = max(len(sources), len(destinations)) // 2
                    if size == 0:
                        raise InputError(f"{client.name} refuses even two places as too many.") from None
                    break
                # A place that has come nearer to a road, or farther, shows that the server has another map now.
                if not started_over and (np.abs(offsets - known.offsets) > 1).any():
                    started_over = True
                    cache.forget(known)
                    break
                cells = np.ix_(sources, destinations)
                known.metres[cells], known.seconds[cells] = metres, seconds
                np.copyto(known.offsets, offsets, where=~np.isnan(offsets))
                cache.store(known, sources, destinations)
                progress(done := done + 1, total)


def _blocks(missing: NDArray[np.bool_], size: int) -> list[tuple[Indices, Indices]]:
    """Requests of at most `size` sources and `size` destinations that cover the missing pairs."""
    # New places come together at the end, so that blocks of known ones are skipped.
    order = np.argsort(missing.sum(axis=0) + missing.sum(axis=1), kind="stable")
    groups = [order[start : start + size] for start in range(0, len(order), size)]
    blocks = []
    for sources in groups:
        for destinations in groups:
            if (wanted := missing[np.ix_(sources, destinations)]).any():
                blocks.append((sources[wanted.any(axis=1)], destinations[wanted.any(axis=0)]))
    return blocks


def _beyond(limit: float, places: Sequence[Place], offsets: NDArray[np.float64]) -> str:
    """The places that are more than `limit` metres from a road, as a list to show."""
    moved = zip(places, offsets, strict=True)
    far = [f'"{place.id}" ({metres / 1000:,.1f} km)' for place, metres in moved if metres > limit]
    return ", ".join(far[:10]) + (f" and {len(far) - 10:,} more" if len(far) > 10 else "")


def _warn_of_mode(mode: str, server: str) -> None:
    message = (
        f'OSRM ignores the mode "{mode}": a server answers for the one profile that its map was prepared with, usually'
        f' a car. Unless {server} was prepared for "{mode}", or is a gateway that chooses by the mode, these are'
        " another vehicle's times. Name a server with the right profile, or stretch a car's times with slowdown."
    )
    warnings.warn(message, RouteloomWarning, stacklevel=2)
