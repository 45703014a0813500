"""The units of loads: which measure the same thing, and numbers that carry their unit, such as "120 kg"."""

import re
import unicodedata
from functools import lru_cache
from typing import Any

from attrs import frozen

from .numerals import plain_digits


@frozen
class Measure:
    """`size` is in kg or litres. It is `None` for a word such as "weight", which names no unit."""

    name: str
    quantity: str
    size: float | None


def _measures(quantity: str, *units: tuple[str, float | None]) -> dict[str, Measure]:
    return {word: Measure(words.split()[0], quantity, size) for words, size in units for word in words.split()}


_MEASURES = {
    **_measures(
        "mass",
        ("weight mass poids gewicht peso", None),
        ("kg kgs kilo kilos kilogram kilograms kilogramme kilogrammes", 1),
        ("g gr gram grams gramme grammes", 0.001),
        ("t tonne tonnes", 1000),
        ("tons ton", 1000),
        ("lb lbs pound pounds", 0.45359237),
        ("oz ounce ounces", 0.028349523125),
    ),
    **_measures(
        "volume",
        ("volume vol cube volumen", None),
        ("m3 cbm cubicmetres cubicmeters", 1000),
        ("l ltr litre litres liter liters dm3", 1),
        ("hl", 100),
        ("ml cm3", 0.001),
        ("ft3 cuft cft cubicfeet", 28.316846592),
    ),
}
_COUNTED = (
    *("boxes box", "pallets pallet plt plts palettes paletten", "parcels parcel colis pakete", "packages package pkgs"),
    *("cartons carton ctn ctns", "crates crate", "cases case", "pieces piece pcs pc", "items item", "units unit"),
    *("bags bag", "totes tote", "kegs keg", "cages cage", "trays tray", "bins bin", "bottles bottle", "drums drum"),
    *("gallons gallon gal", "passengers passenger pax seats"),
)
_MEASURES |= {word: Measure(words.split()[0], words.split()[0], 1) for words in _COUNTED for word in words.split()}
_WITH_UNIT = re.compile(r"(?P<number>[+-]?[\d.,][\d.,' ]*?)\s*(?P<unit>[^\W\d_][\w /]*)\.?")


@lru_cache(1024)
def measure(word: str) -> Measure | None:
    """What a unit or a dimension's name measures, if that is known."""
    return _MEASURES.get("".join(filter(str.isalnum, unicodedata.normalize("NFKC", word).casefold())))


def is_physical(word: str) -> bool:
    found = measure(word)
    return found is not None and found.quantity in ("mass", "volume")


def comparable(first: str, second: str) -> bool:
    """Whether loads of these two names measure the same thing."""
    one, other = measure(first), measure(second)
    return one is not None and other is not None and one.quantity == other.quantity


def converted(amount: float, unit: str, wanted: str) -> float:
    """The amount in the wanted unit; as it is, if either names no unit."""
    one, other = measure(unit), measure(wanted)
    if not (one and other and one.size and other.size) or one.size == other.size:
        return amount
    # Without the rounding, 1.1 t would be a hair more than 1,100 kg.
    return float(f"{amount * one.size / other.size:.13g}")


def split_unit(cell: Any) -> tuple[Any, str]:
    """The number and the unit of "120 kg"; for any other cell, the cell itself and ""."""
    if not isinstance(cell, str) or (cell[-1:].isdigit() and not cell.rstrip("23²³")[-1:].isalpha()):
        return cell, ""
    parts = _WITH_UNIT.fullmatch(plain_digits(cell))
    return (parts["number"], parts["unit"]) if parts and not re.fullmatch(r"[eE]\d+", parts["unit"]) else (cell, "")
