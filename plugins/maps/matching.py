"""Matching typed addresses to places on the map, and saying how far each match can be trusted."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from statistics import median

from attrs import evolve, frozen

from ...core import Candidate, Match, RoadProgress
from . import costs
from .geometry import Point, clusters, metres
from .houses import GUESS_METRES, House, guess
from .localities import Localities
from .parsing import Address, Parse
from .spelling import lowered
from .streets import Street, Streets

MAX_CANDIDATES = 5
MAX_OPTIONS = 200
# A building, its entrance and the shops in it may all bear the address.
SAME_PLACE_METRES = 120
# Streets of one name that are farther apart than this are different streets.
STREET_GAP_METRES = 500
# One leap of faith, such as a misspelt street or a missing house, gives a warning. With this many, nothing is taken.
TOO_MANY_LEAPS = 2
_HOUSE = "lon, lat, code, number, own, town, postcode"


@frozen
class Option:
    """A place that an address may mean.

    It is `confirmed` if the address's town or postcode agrees, and `verbatim` if the street is typed as on the map.
    """

    cost: float
    street: Street
    house: House
    doubts: tuple[str, ...] = ()
    leaps: int = 0
    confirmed: bool = False
    verbatim: bool = False

    def plus(self, cost: float, doubt: str = "", *, leaps: int = 0) -> "Option":
        doubts = (*self.doubts, doubt) if doubt else self.doubts
        return evolve(self, cost=self.cost + cost, doubts=doubts, leaps=self.leaps + leaps)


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
        if _least(found) >= costs.NO_HOUSE and (parse_alone := address.postcode_and_number()):
            found += self._by_postcode(parse_alone)
        limit = _least(found) + costs.STRAY_WORD
        options = _distinct([option for option in found if option.cost < limit])
        if options and not (options[0].confirmed or options[0].leaps or _rivals(options, costs.TIE)):
            fitting = {start.street for start, _, _ in readings if start.cost <= options[0].cost}
            if namesake := self._unnumbered_namesake(options[0], fitting):
                town = self.localities.town_at(namesake.house.point)
                doubt = f"no town is named, and {town} has such a street too, whose houses the map lacks"
                options[:1] = options[0].plus(0, doubt), namesake
        return options

    def verdict(self, options: list[Option], centre: Point | None) -> Match:
        if not options:
            return Match((), "unsure", "the map has no such street")
        tied, close = [options[0], *_rivals(options, costs.TIE)], _rivals(options, costs.CLOSE)
        if centre:
            options = sorted(tied, key=lambda it: metres(it.house.point, centre)) + options[len(tied) :]
        if len(verbatim := [it for it in tied if it.verbatim]) == 1:
            options, tied = sorted(options, key=lambda it: it is not verbatim[0]), verbatim
        best = options[0]
        doubts, unsure = list(best.doubts), best.leaps >= TOO_MANY_LEAPS
        if len(tied) > 1:
            doubts.append(f"{len(tied)} places on the map fit equally well")
            unsure |= best.street.cost >= costs.MISSPELT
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
        query = f"SELECT {_HOUSE} FROM houses WHERE street = ?"
        rows = (query, (street.id,)) if code is None else (f"{query} AND code = ?", (street.id, code))
        return list(map(House._make, self.index.execute(*rows)))

    def _spots(self, street: Street) -> list[House]:
        return [House(*it) for it in self.index.execute("SELECT lon, lat FROM spots WHERE street = ?", (street.id,))]

    def _by_postcode(self, parse: Parse) -> Iterator[Option]:
        """Only a postcode that ends in a letter, as in Britain and the Netherlands, is narrow enough for this."""
        query = (
            f"SELECT id, name, {_HOUSE} FROM houses JOIN streets ON street = id"
            " WHERE replace(lower(postcode), ' ', '') = ? AND code = ? AND lower(postcode) GLOB '*[a-z]'"
        )
        for street, name, *house in self.index.execute(query, (parse.postcode, parse.number)).fetchall():
            option = Option(costs.NO_STREET, Street(street, name, 0), House(*house))
            if any(len(word) > 2 for word in parse.strays):
                option = option.plus(costs.NO_HOUSE, "only the postcode and the number agree", leaps=1)
            yield self._located(option, parse)

    def _unnumbered_namesake(self, best: Option, streets: set[Street]) -> Option | None:
        """A street of the same name in another town, where the map has no houses to show that the number is absent."""
        houses = [it.point for street in streets for it in self._select(street)]
        spots = [(street, spot) for street in sorted(streets, key=lambda it: it.id) for spot in self._spots(street)]
        if not houses or not spots:
            return None
        home = self.localities.town_at(best.house.point)
        for cluster in clusters([spot.point for _, spot in spots] + houses, STREET_GAP_METRES):
            if max(cluster) < len(spots):
                street, spot = spots[cluster[len(cluster) // 2]]
                if self.localities.town_at(spot.point) not in (home, ""):
                    return Option(best.cost + costs.NO_HOUSE, street, spot)
        return None

    def _houses(self, start: Option, parse: Parse, house_names: list[tuple[str, str]]) -> Iterator[Option]:
        """The houses that bear the number, or a part of it such as the 12 of 12a; or else a name in the address."""
        parts = re.findall(r"\d+", parse.number)[:2] + re.findall(r"^\d+[^\W\d]+", parse.number)
        for code in dict.fromkeys((parse.number, *parts) if parse.number else ()):
            for house in self._select(start.street, code):
                option = evolve(start, house=house).plus(0 if house.own else costs.WITHIN_RANGE)
                if code != parse.number:
                    flat_first = parse.number_first and "/" in parse.number
                    unlikely = parse.number.startswith(code) == flat_first
                    option = option.plus(costs.PART_OF_NUMBER + unlikely, f"the map has no number {parse.number}")
                yield self._located(option, parse)
        for key, words in house_names if not parse.number else ():
            strays = tuple(word for word in parse.strays if word not in words)
            explained = start.plus(costs.STRAY_WORD * (len(strays) - len(parse.strays)))
            for house in self._select(start.street, key):
                yield self._located(evolve(explained, house=house), evolve(parse, strays=strays))

    def _stretches(self, start: Option, parse: Parse) -> Iterator[Option]:
        """A guess on each street of this name, for a house that the map lacks."""
        if not (points := self._select(start.street) + self._spots(start.street)):
            return
        # A large map has a High Street in hundreds of towns.
        keys = [*(key for key, _ in parse.towns), f"#{parse.postcode}"]
        points = [points[at] for at in self.localities.vicinity(keys, [it.point for it in points])] or points
        for cluster in clusters([it.point for it in points], STREET_GAP_METRES)[:MAX_OPTIONS]:
            # One street may run through several towns, and begin its numbers anew in each.
            located = [self._located(evolve(start, house=points[position]), parse) for position in cluster]
            least = _least(located)
            house, doubt, wild = guess([it.house for it in located if it.cost < least + 1], parse.number)
            option = evolve(min(located, key=lambda it: it.cost), house=house)
            yield option.plus(costs.NO_HOUSE, doubt, leaps=TOO_MANY_LEAPS if wild else 1)

    def _located(self, option: Option, parse: Parse) -> Option:
        """With the costs and doubts that the rest of the address brings."""
        house, confirmed = option.house, False
        for key, words in parse.towns:
            cost = self.localities.town_cost(key, house.point, house.town)
            confirmed |= cost < costs.WIDER_AREA
            doubt = f'it does not seem to lie in "{words.title()}"' if cost >= costs.NEXT_TOWN else ""
            option = option.plus(cost, doubt, leaps=TOO_MANY_LEAPS if cost >= costs.OTHER_TOWN else bool(doubt))
        if parse.postcode:
            cost = self.localities.postcode_cost(parse.postcode, house.point, house.postcode)
            agrees, known = cost < costs.OTHER_POSTCODE, bool(self.localities.named(f"#{parse.postcode}"))
            if confirmed:
                # Few houses on a map bear their postcode, so the town is the better witness.
                cost, agrees = min(cost, costs.OTHER_POSTCODE), agrees or not house.postcode
            doubt = f"the postcode {parse.postcode.upper()} is not the map's" if not agrees else ""
            if agrees and not (known or confirmed or house.postcode):
                doubt = f"the map does not know the postcode {parse.postcode.upper()}"
            option = option.plus(cost, doubt, leaps=TOO_MANY_LEAPS * (cost >= costs.OTHER_TOWN))
            confirmed |= agrees and known
        # Beside a town that agrees, a stray word is most likely a firm's name or a remark. Without, it may be the town.
        telling = [word for word in parse.strays if len(word) > 2]
        if parse.strays and (parse.crowded or parse.usurped or (telling and not confirmed)):
            doubt = f'the map does not know "{" ".join(parse.strays).title()}" here'
            option = option.plus(0, doubt, leaps=TOO_MANY_LEAPS if parse.usurped else parse.crowded)
        return evolve(option, confirmed=confirmed)


def _least(options: list[Option]) -> float:
    return min((option.cost for option in options), default=float("inf"))


def _opening(parse: Parse, street: Street, rivals: list[Street]) -> Option:
    """The cost and doubt of the street's name alone."""
    # Leaving out an accent is no cause for doubt, unless another street is spelt just so.
    doubtful = street.cost >= costs.SPELLING or street.cost > min(it.cost for it in rivals)
    doubts = (f'the map spells the street "{street.name}"',) * doubtful
    cost, verbatim = street.cost + costs.STRAY_WORD * len(parse.strays), parse.typed_street == lowered(street.name)
    return Option(cost, street, House(0, 0), doubts, leaps=street.cost >= costs.MISSPELT, verbatim=verbatim)


def _distinct(options: list[Option]) -> list[Option]:
    """One option for each place. Where several things bear the address, the most central stands for them."""
    places: list[list[Option]] = []
    for option in sorted(options, key=lambda it: (it.cost, it.street.name, it.house))[:MAX_OPTIONS]:
        same = next((it for it in places if metres(option.house.point, it[0].house.point) <= SAME_PLACE_METRES), None)
        if same is None:
            places.append([option])
        elif option.cost == same[0].cost:
            same.append(option)
    return [min(same, key=lambda it: sum(metres(it.house.point, to.house.point) for to in same)) for same in places]
