"""Whether a point lies in the town or postcode that an address names, and which town it does lie in."""

import sqlite3
from functools import cache
from typing import NamedTuple

from . import costs
from .geometry import Point, encloses, metres
from .indexing import STATE_LEVEL
from .spelling import name_of, postcode_of

# A boundary of this admin_level, or a higher one, is a municipality's or lies within one.
TOWN_LEVEL = 7
# How far a house may be from others that bear a town's name or a postcode, and still be thought to share it.
SIGHTING_METRES = 1500
POSTCODE_METRES = 6000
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
        self._settlements = cache(self._settlements_near)

    def _named(self, key: str) -> list[Locality]:
        """`key` is a name's, or a postcode after "#"."""
        query = f"SELECT {_COLUMNS} FROM locality_keys JOIN localities ON locality = id WHERE key = ?"
        return list(map(Locality._make, self._index.execute(query, (key,))))

    def town_cost(self, key: str, point: Point, tagged: str) -> float:
        """The cost of taking a point to lie in the named town. `tagged` is its own addr:city, if it has one."""
        if tagged and name_of(tagged).key == key:
            return 0
        named = self.named(key)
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
            elif it.kind == "town" and away < SIGHTING_METRES:
                cost = min(cost, costs.NEXT_TOWN if placed else costs.WIDER_AREA if tagged else costs.NEAR_CENTRE)
        return cost

    def postcode_cost(self, code: str, point: Point, tagged: str) -> float:
        # A ZIP+4, or the first half of a British postcode, agrees with the other form.
        if (own := postcode_of(tagged)) and (own.startswith(code) or code.startswith(own)):
            return 0
        named = self.named(f"#{code}")
        if any(it.kind == "postal area" and self._holds(it, point) for it in named):
            return costs.NEAR_CENTRE
        if not named:
            return costs.OTHER_POSTCODE if own else 0
        away = min(it.metres_to(point) for it in named)
        if away < SIGHTING_METRES and not own:
            return costs.NEAR_CENTRE + costs.WIDER_AREA * away / SIGHTING_METRES
        return costs.OTHER_POSTCODE if away < POSTCODE_METRES else costs.OTHER_TOWN

    def town_at(self, point: Point) -> str:
        query = (
            f"SELECT {_COLUMNS} FROM localities WHERE kind = 'boundary' AND south BETWEEN ?2 - 2 AND ?2 AND north >= ?2"
            f" AND west <= ?1 AND east >= ?1 AND rank >= {TOWN_LEVEL} ORDER BY abs(rank - 8), rank"
        )
        around = map(Locality._make, self._index.execute(query, point).fetchall())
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

    def _holds(self, locality: Locality, point: Point) -> bool:
        return not locality.metres_to(point) and encloses(self._outline(locality.id), point)

    def _read_outline(self, locality: int) -> bytes:
        return bytes(self._index.execute("SELECT rings FROM localities WHERE id = ?", (locality,)).fetchone()[0])
