"""Matching typed addresses to places on the map, and saying how far each match can be trusted."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from attrs import evolve, frozen

from ...core import Candidate, Match, RoadProgress
from . import costs
from .geometry import Point, clusters, metres
from .localities import Localities
from .parsing import Address, Parse
from .spelling import leading_number
from .streets import Street, Streets

MAX_CANDIDATES = 5
# A building, its entrance and the shops in it may all bear the address.
SAME_PLACE_METRES = 120
# Streets of one name that are farther apart than this are different streets.
STREET_GAP_METRES = 500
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


@frozen
class Option:
    """A place that an address may mean. One that is `wild` is offered, but not taken."""

    cost: float
    street: Street
    house: House
    doubts: tuple[str, ...] = ()
    wild: bool = False

    def plus(self, cost: float, doubt: str = "", *, wild: bool = False) -> "Option":
        doubts = (*self.doubts, doubt) if doubt else self.doubts
        return evolve(self, cost=self.cost + cost, doubts=doubts, wild=self.wild or wild)


def match_all(index: sqlite3.Connection, addresses: Sequence[str], progress: RoadProgress) -> list[Match]:
    matcher, found = _Matcher(index), []
    for done, address in enumerate(addresses):
        progress(done, len(addresses))
        found.append(matcher.options(address))
    # Among equals, the place nearest to the other addresses is offered first.
    settled = [options[0].house.point for options in found if options and not _rivals(options, costs.TIE)]
    centre = (median(lon for lon, _ in settled), median(lat for _, lat in settled)) if settled else None
    return [matcher.verdict(options, centre) for options in found]


def _rivals(options: list[Option], margin: float) -> list[Option]:
    return [option for option in options[1:] if option.cost < options[0].cost + margin]


class _Matcher:
    def __init__(self, index: sqlite3.Connection) -> None:
        self.index, self.streets, self.localities = index, Streets(index), Localities(index)

    def options(self, text: str) -> list[Option]:
        """The distinct places that the text may mean, cheapest first."""
        address = Address(text, self.localities.named)
        found: list[Option] = []
        for search in (self.streets.named, self.streets.resembling):
            readings = [
                (_opening(parse, street, streets), parse, list(address.house_names(span)))
                for span, name in address.spans()
                if (streets := search(name))
                for parse in address.parses(span)
                for street in streets
            ]
            for start, parse, house_names in sorted(readings, key=lambda reading: reading[0].cost):
                if start.cost < _least(found) + costs.NO_HOUSE:
                    found += self._houses(start, parse, house_names)
                if start.cost + costs.NO_HOUSE < _least(found) + costs.CLOSE:
                    found += self._stretches(start, parse)
            if _least(found) < costs.MISSPELT:
                break
        limit = _least(found) + costs.STRAY_WORD
        return _distinct([option for option in found if option.cost < limit])

    def verdict(self, options: list[Option], centre: Point | None) -> Match:
        if not options:
            return Match((), "unsure", "the map has no such street")
        tied, close = [options[0], *_rivals(options, costs.TIE)], _rivals(options, costs.CLOSE)
        if centre:
            options = sorted(tied, key=lambda it: metres(it.house.point, centre)) + options[len(tied) :]
        best = options[0]
        doubts, unsure = list(best.doubts), best.wild
        if len(tied) > 1:
            doubts.append(f"{len(tied)} places on the map fit equally well")
            unsure |= any(metres(it.house.point, best.house.point) > GUESS_METRES for it in tied)
        elif close:
            doubts.append("another place fits almost as well")
        candidates = tuple(map(self._candidate, options[: MAX_CANDIDATES if doubts else 1]))
        return Match(candidates, "unsure" if unsure else "likely" if doubts else "sure", "; ".join(doubts))

    def _candidate(self, option: Option) -> Candidate:
        house = option.house
        town = f"{house.postcode} {house.town or self.localities.town_at(house.point)}".strip()
        label = ", ".join(filter(None, (f"{option.street.name} {house.number}".strip(), town)))
        return Candidate(label, lat=round(house.lat, 6), lon=round(house.lon, 6))

    def _select(self, street: Street, code: str | None = None) -> list[House]:
        query = "SELECT lon, lat, code, number, own, town, postcode FROM houses WHERE street = ?"
        rows = (query, (street.id,)) if code is None else (f"{query} AND code = ?", (street.id, code))
        return list(map(House._make, self.index.execute(*rows)))

    def _houses(self, start: Option, parse: Parse, house_names: list[tuple[str, str]]) -> Iterator[Option]:
        """The houses that bear the number, or a part of it such as the 12 of 12a; or else a name in the address."""
        parts = re.findall(r"\d+", parse.number)[:2] + re.findall(r"^\d+[^\W\d]+", parse.number)
        for code in dict.fromkeys((parse.number, *parts) if parse.number else ()):
            for house in self._select(start.street, code):
                option = evolve(start, house=house).plus(0 if house.own else costs.WITHIN_RANGE)
                if code != parse.number:
                    later = not parse.number.startswith(code)
                    option = option.plus(costs.PART_OF_NUMBER + later, f"the map has no number {parse.number}")
                yield self._located(option, parse)
        for key, words in house_names if not parse.number else ():
            strays = tuple(word for word in parse.strays if word not in words)
            explained = start.plus(costs.STRAY_WORD * (len(strays) - len(parse.strays)))
            for house in self._select(start.street, key):
                yield self._located(evolve(explained, house=house), evolve(parse, strays=strays))

    def _stretches(self, start: Option, parse: Parse) -> Iterator[Option]:
        """A guess on each street of this name, for a house that the map lacks."""
        spots = self.index.execute("SELECT lon, lat FROM spots WHERE street = ?", (start.street.id,))
        points = [*self._select(start.street), *(House(*spot) for spot in spots)]
        for cluster in clusters([it.point for it in points], STREET_GAP_METRES) if points else ():
            # One street may run through several towns, and begin its numbers anew in each.
            located = [self._located(evolve(start, house=points[position]), parse) for position in cluster]
            least = _least(located)
            house, doubt, wild = _guess([it.house for it in located if it.cost < least + 1], parse.number)
            option = evolve(min(located, key=lambda it: it.cost), house=house)
            yield option.plus(costs.NO_HOUSE, doubt, wild=wild)

    def _located(self, option: Option, parse: Parse) -> Option:
        """With the costs and doubts that the rest of the address brings."""
        house, confirmed = option.house, False
        for key, words in parse.towns:
            cost = self.localities.town_cost(key, house.point, house.town)
            confirmed |= cost < costs.WIDER_AREA
            doubt = f'it does not seem to lie in "{words.title()}"' if cost >= costs.NEXT_TOWN else ""
            option = option.plus(cost, doubt, wild=cost >= costs.OTHER_TOWN)
        if parse.postcode:
            cost = self.localities.postcode_cost(parse.postcode, house.point, house.postcode)
            agrees, known = cost < costs.OTHER_POSTCODE, bool(self.localities.named(f"#{parse.postcode}"))
            if confirmed:
                # Few houses on a map bear their postcode, so the town is the better witness.
                cost, agrees = min(cost, costs.OTHER_POSTCODE), agrees or not house.postcode
            doubt = f"the postcode {parse.postcode.upper()} is not the map's" if not agrees else ""
            if agrees and not (known or confirmed or house.postcode):
                doubt = f"the map does not know the postcode {parse.postcode.upper()}"
            option = option.plus(cost, doubt, wild=cost >= costs.OTHER_TOWN)
            confirmed |= agrees and known
        # Beside a town that agrees, a stray word is most likely a firm's name or a remark. Without, it may be the town.
        telling = [word for word in parse.strays if len(word) > 2]
        if parse.strays and (parse.crowded or (telling and not confirmed)):
            option = option.plus(0, f'the map does not know "{" ".join(parse.strays).title()}" here')
        return option


def _least(options: list[Option]) -> float:
    return min((option.cost for option in options), default=float("inf"))


def _opening(parse: Parse, street: Street, rivals: list[Street]) -> Option:
    """The cost and doubt of the street's name alone."""
    # Leaving out an accent is no cause for doubt, unless another street is spelt just so.
    doubtful = street.cost >= costs.SPELLING or street.cost > min(it.cost for it in rivals)
    doubts = (f'the map spells the street "{street.name}"',) * doubtful
    return Option(street.cost + costs.STRAY_WORD * len(parse.strays), street, House(0, 0), doubts)


def _distinct(options: list[Option]) -> list[Option]:
    kept: list[Option] = []
    for option in sorted(options, key=lambda it: (it.cost, it.street.name, it.house))[:200]:
        if all(metres(option.house.point, it.house.point) > SAME_PLACE_METRES for it in kept):
            kept.append(option)
    return kept


def _guess(houses: list[House], number: str) -> tuple[House, str, bool]:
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
            return nearest[1], missing, False
    centre = median(it.lon for it in houses), median(it.lat for it in houses)
    middle = min(houses, key=lambda it: metres(it.point, centre))
    reach = max(metres(it.point, middle.point) for it in houses)
    if reach > GUESS_METRES:
        missing += f", and the street runs {reach / 1000:.1f} km from its middle"
    return middle._replace(number=""), missing, reach > GUESS_METRES
