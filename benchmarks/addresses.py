"""How well the addresses of a map are found when they are typed in other ways than the map has them.

    python benchmarks/addresses.py region.osm.pbf

It draws houses from the map itself, so it says nothing of the addresses that the map lacks.
"""

import argparse
import random
import time
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import osmium

from routeloom.core import Match
from routeloom.plugins.maps import MapGeocoder
from routeloom.plugins.maps.geometry import Point, metres

NEAR_METRES = 60
OUTCOMES = ("right", "right, with a warning", "refused", "wrong, with a warning", "wrong in silence")
ABBREVIATIONS = {"strasse": "str.", "straße": "str.", "Street": "St", "Avenue": "Av.", "Rue": "R.", "katu": "k."}


class House(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str


def without_accents(text: str) -> str:
    return "".join(it for it in unicodedata.normalize("NFD", text) if not unicodedata.combining(it))


def abbreviated(street: str) -> str:
    for word, short in ABBREVIATIONS.items():
        street = street.replace(word, short)
    return street


def with_slip(street: str) -> str:
    at = random.Random(street).randrange(len(street))
    return street[:at] + street[at + 1 :]


STYLES: dict[str, Callable[[House], str]] = {
    "Street, number, postcode, town": lambda it: f"{it.street} {it.number}, {it.postcode} {it.town}",
    "Street and number alone": lambda it: f"{it.street} {it.number}",
    "Number first, no commas": lambda it: f"{it.number} {it.street} {it.town} {it.postcode}",
    "Town first": lambda it: f"{it.town}, {it.street} {it.number}",
    "Capitals, no accents": lambda it: without_accents(f"{it.street} {it.number}, {it.town}").upper(),
    "Abbreviated": lambda it: f"{abbreviated(it.street)} {it.number}, {it.town}",
    "With a firm and a flat": lambda it: f"Acme Ltd, {it.street} {it.number}, Apt 3, {it.postcode} {it.town}",
    "A letter left out": lambda it: f"{with_slip(it.street)} {it.number}, {it.town}",
}


def houses_of(file: str) -> dict[House, list[Point]]:
    """Each address, with the position of everything that bears it."""
    houses = defaultdict(list)
    items: Any = osmium.FileProcessor(file).with_locations().with_filter(osmium.filter.KeyFilter("addr:housenumber"))
    for item in items:
        nodes = [item] if item.is_node() else [it for it in item.nodes if it.location.valid()] if item.is_way() else []
        if nodes and "addr:street" in item.tags:
            parts = (item.tags.get(f"addr:{key}", "") for key in ("street", "housenumber", "postcode", "city"))
            middle = sum(it.lon for it in nodes) / len(nodes), sum(it.lat for it in nodes) / len(nodes)
            houses[House(*parts)].append(middle)
    return houses


def outcome(match: Match, truths: list[Point]) -> str:
    if match.confidence == "unsure":
        return "refused"
    best = match.candidates[0]
    if any(metres((best.lon, best.lat), truth) <= NEAR_METRES for truth in truths):
        return "right" if match.confidence == "sure" else "right, with a warning"
    return "wrong in silence" if match.confidence == "sure" else "wrong, with a warning"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map")
    parser.add_argument("--houses", type=int, default=300)
    parser.add_argument("--show", choices=OUTCOMES, action="append", default=[], help="List these addresses")
    arguments = parser.parse_args()
    houses, geocoder = houses_of(arguments.map), MapGeocoder(file=arguments.map)
    drawn = random.Random(1).sample(sorted(houses), min(arguments.houses, len(houses)))
    began = time.process_time()
    geocoder.locate([], lambda done, total: None)
    print(f"The index took {time.process_time() - began:.1f} s of CPU time.")
    print(f"{len(drawn)} of {len(houses):,} addresses\n\n| Typed as | {' | '.join(OUTCOMES)} | CPU ms each |")
    print("|---" * (len(OUTCOMES) + 2) + "|")
    for style, typed in STYLES.items():
        texts, began = list(map(typed, drawn)), time.process_time()
        matches = geocoder.locate(texts, lambda done, total: None)
        each = 1000 * (time.process_time() - began) / len(texts)
        outcomes = [outcome(match, houses[house]) for match, house in zip(matches, drawn, strict=True)]
        counts = Counter(outcomes)
        print(f"| {style} | {' | '.join(str(counts[it]) for it in OUTCOMES)} | {each:.1f} |")
        for text, match, found in zip(texts, matches, outcomes, strict=True):
            if found in arguments.show:
                print(f"    {found}: {text!r}: {match.doubt}: {'; '.join(map(str, match.candidates[:2]))}")


if __name__ == "__main__":
    main()
