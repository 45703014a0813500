"""A house on the map, and where a house lies that the map lacks."""

from statistics import median
from typing import NamedTuple

from .geometry import Point, metres
from .spelling import leading_number

# A guess on the right street is taken only if the house cannot be much farther from it than this.
GUESS_METRES = 400
NEIGHBOURING_NUMBERS = 10


class House(NamedTuple):
    """Without a code, it is a point on the street itself."""

    lon: float
    lat: float
    code: str = ""
    number: str = ""
    own: bool = True
    town: str = ""
    postcode: str = ""

    @property
    def point(self) -> Point:
        return self.lon, self.lat


def guess(houses: list[House], number: str) -> tuple[House, str, bool]:
    """Where on one street a missing number lies, why that is doubtful, and whether it may be far off."""
    missing = f"the map has no number {number}" if number else "there is no house number"
    if (wanted := leading_number(number)) is not None:
        numbered = [(found, it) for it in houses if (found := leading_number(it.code)) is not None]
        side = [(found, it) for found, it in numbered if (found - wanted) % 2 == 0]
        below, above = [it for it in side if it[0] < wanted], [it for it in side if it[0] > wanted]
        if below and above and all(found != wanted for found, _ in side):
            (low, first), (high, last) = max(below), min(above)
            if metres(first.point, last.point) < GUESS_METRES:
                share = (wanted - low) / (high - low)
                lon, lat = (start + share * (end - start) for start, end in zip(first.point, last.point, strict=True))
                house = first._replace(lon=lon, lat=lat, number=f"between {first.number} and {last.number}")
                return house, missing, False
        nearest = min(numbered, key=lambda it: abs(it[0] - wanted), default=None)
        if nearest and abs(nearest[0] - wanted) <= NEIGHBOURING_NUMBERS:
            return nearest[1]._replace(number=f"near {nearest[1].number}"), missing, False
    centre = median(it.lon for it in houses), median(it.lat for it in houses)
    middle = min(houses, key=lambda it: metres(it.point, centre))
    reach = max(metres(it.point, middle.point) for it in houses)
    if reach > GUESS_METRES:
        missing += f", and the street runs {reach / 1000:.1f} km from its middle"
    return middle._replace(number=""), missing, reach > GUESS_METRES
