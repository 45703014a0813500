"""Whether a point lies in the town or postcode that an address names, and which town it does lie in."""

import math
import sqlite3
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import costs
from .geometry import Point, encloses, flattened, metres
from .indexing import STATE_LEVEL
from .spelling import name_of, postcode_of

# A boundary of this admin_level, or a higher one, is a municipality's or lies within one.
TOWN_LEVEL = 7
# How far a house may be from others that bear a town's name or a postcode, and still be thought to share it.
SIGHTING_METRES = 1500
POSTCODE_METRES = 6000
# No house lies farther than this from its town.
VICINITY_METRES = 20_000
_COLUMNS = "id, kind, name, rank, west, south, east, north"


class Locality(NamedTuple):
    id: int
    kind: str
    name: str
    rank: int
    west: float
    south: float
    east: float
    north: float

    def metres_to(self, point: Point) -> float:
        """From the locality's box, which for most kinds is a point."""
        return metres(point, (min(max(point[0], self.west), self.east), min(max(point[1], self.south), self.north)))


class Localities:
    def __init__(self, index: sqlite3.Connection) -> None:
        self._index = index
        self.named, self._outline = cache(self._named), cache(self._read_outline)
        self._settlements, self._sightings = cache(self._settlements_near), cache(self._read_sightings)
        self._places = cache(lambda key: [it for it in self.named(key) if it.kind not in ("town", "postcode")])

    def _named(self, key: str) -> list[Locality]:
        """`key` is a name's, or a postcode after "#"."""
        query = f"SELECT {_COLUMNS} FROM locality_keys JOIN localities ON locality = id WHERE key = ?"
        return list(map(Locality._make, self._index.execute(query, (key,))))

    def town_cost(self, key: str, point: Point, tagged: str) -> float:
        """The cost of taking a point to lie in the named town. `tagged` is its own addr:city, if it has one."""
        if tagged and name_of(tagged).key == key:
            return 0
        named = self._places(key)
        bounded = any(it.kind == "boundary" and it.rank >= TOWN_LEVEL for it in named)
        placed = bounded or any(it.kind in ("settlement", "quarter") for it in named)
        cost = costs.OTHER_TOWN
        for it in named:
            away = it.metres_to(point)
            if it.kind == "state":
                cost = min(cost, costs.WIDER_AREA)
            elif it.kind == "boundary" and self._holds(it, point):
                # A district often bears the name of its chief town, which is the likelier meaning.
                wider = costs.NEXT_TOWN if placed and it.rank > STATE_LEVEL else costs.WIDER_AREA
                cost = min(cost, 0 if it.rank >= TOWN_LEVEL else wider)
            elif it.kind == "settlement" and away < it.rank:
                nearest = not bounded and self._settlement_at(point) == it.name
                cost = min(cost, costs.NEAR_CENTRE if nearest else costs.NEXT_TOWN)
            elif it.kind == "quarter" and away < it.rank:
                cost = min(cost, costs.NEAR_CENTRE + costs.WIDER_AREA * away / it.rank)
        if cost and self._metres_to_sighting(key, point) < SIGHTING_METRES:
            cost = min(cost, costs.NEXT_TOWN if placed else costs.WIDER_AREA if tagged else costs.NEAR_CENTRE)
        return cost

    def postcode_cost(self, code: str, point: Point, tagged: str) -> float:
        if (own := postcode_of(tagged)) and _same_postcode(own, code):
            return 0
        areas = self._places(key := f"#{code}")
        if any(self._holds(it, point) for it in areas):
            return costs.NEAR_CENTRE
        if not self.named(key):
            return costs.OTHER_POSTCODE if own else 0
        away = min([self._metres_to_sighting(key, point), *(it.metres_to(point) for it in areas)])
        if away < SIGHTING_METRES and not own:
            return costs.NEAR_CENTRE + costs.WIDER_AREA * away / SIGHTING_METRES
        return costs.OTHER_POSTCODE if away < POSTCODE_METRES else costs.OTHER_TOWN

    def vicinity(self, keys: Sequence[str], points: Sequence[Point]) -> list[int]:
        """The positions of the points that are anywhere near one of these towns or postcodes."""
        named = (it for key in keys for it in self.named(key))
        boxes = {it[4:] for it in named if it.kind != "state" and not 0 < it.rank <= STATE_LEVEL}
        spots, near = flattened(points, points[0][1]), np.zeros(len(points), dtype=np.bool_)
        for box in {tuple(round(side, 1) for side in box) for box in boxes}:
            low, high = flattened(np.reshape(box, (2, 2)), points[0][1])
            near |= ((spots > low - VICINITY_METRES) & (spots < high + VICINITY_METRES)).all(axis=1)
        return list(np.flatnonzero(near).tolist())

    def town_at(self, point: Point) -> str:
        query = (
            f"SELECT {_COLUMNS} FROM localities WHERE kind = 'boundary' AND south BETWEEN :lat - 2 AND :lat"
            f" AND north >= :lat AND :lon BETWEEN west AND east AND rank >= {TOWN_LEVEL} ORDER BY abs(rank - 8), rank"
        )
        around = map(Locality._make, self._index.execute(query, {"lon": point[0], "lat": point[1]}).fetchall())
        return next((it.name for it in around if self._holds(it, point)), "") or self._settlement_at(point)

    def _settlement_at(self, point: Point) -> str:
        """The nearest for its size, if any is within its reach."""
        near = self._settlements(round(point[0], 1), round(point[1], 1))
        share, name = min(((it.metres_to(point) / it.rank, it.name) for it in near), default=(1, ""))
        return name if share < 1 else ""

    def _settlements_near(self, lon: float, lat: float) -> list[Locality]:
        query = f"SELECT {_COLUMNS} FROM localities WHERE kind = 'settlement' AND south BETWEEN ? AND ?"
        found = map(Locality._make, self._index.execute(query, (lat - 0.2, lat + 0.2)))
        return [it for it in found if it.metres_to((lon, lat)) < it.rank + 10_000]

    def _read_sightings(self, key: str) -> NDArray[np.float64]:
        """Where houses bear this addr:city or postcode. A large town has thousands of such points."""
        return np.array([(it.west, it.south) for it in self.named(key) if it.kind in ("town", "postcode")])

    def _metres_to_sighting(self, key: str, point: Point) -> float:
        seen = self._sightings(key)
        return float(np.hypot(*flattened(seen - point, point[1]).T).min()) if len(seen) else math.inf

    def _holds(self, locality: Locality, point: Point) -> bool:
        return not locality.metres_to(point) and encloses(self._outline(locality.id), point)

    def _read_outline(self, locality: int) -> bytes:
        return bytes(self._index.execute("SELECT rings FROM localities WHERE id = ?", (locality,)).fetchone()[0])


def _same_postcode(first: str, second: str) -> bool:
    """A ZIP+4 agrees with its ZIP, and a British or Dutch postcode with its first half."""
    short, long = sorted((first, second), key=len)
    return long.startswith(short) and (len(long) - len(short) in (0, 3, 4) or not long.isdigit())
