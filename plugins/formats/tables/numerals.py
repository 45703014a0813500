"""Numbers typed as text. Whether 1,250 is a thousand or one is settled by the numbers around it, or refused."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

from ....core import InputError
from .cells import check_readable, quoted, shown

MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_SIMPLE = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '\u2019])(?:\d{2,3}\1)*\d{3}(?:(?!\1)([.,])\d+)?", re.ASCII)
_ANGLE = re.compile(
    r"(?P<before>[NSEW])?\s*(?P<sign>[+-])?(?P<degrees>\d{1,3}(?:[.,]\d+)?)\s*"
    r"(?:°\s*(?:(?P<minutes>[0-5]?\d(?:[.,]\d+)?)\s*['\u2032\u2019]\s*"
    r"(?:(?P<seconds>[0-5]?\d(?:[.,]\d+)?)\s*(?:[\"\u201d]|['\u2032]{2}))?)?)?\s*(?P<after>[NSEW])?",
    re.ASCII,
)
_POINT = re.compile(r"(?:srid=4326;)?point\s*\(\s*(\S+)\s+(\S+?)\s*\)", re.IGNORECASE)
# In a link to a map, the pin comes before the centre of the view.
_LINKS = (
    re.compile(r"!3d(-?\d+\.\d+)!4d(-?\d+\.\d+)"),
    re.compile(r"mlat=(-?\d+\.\d+)&mlon=(-?\d+\.\d+)"),
    re.compile(r"(?:^geo:|[?&](?:q|query|ll|destination|daddr)=)(-?\d+\.\d+)(?:,|%2C)(?:\+|%20)?(-?\d+\.\d+)"),
    re.compile(r"/@(-?\d+\.\d+),(-?\d+\.\d+)"),
)
_CURRENCIES = "€$£¥ "
LONGEST = 100


def plain_digits(cell: Any) -> str:
    text = shown(cell)[: LONGEST + 1]
    if len(text) > LONGEST:
        return "..."
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("\u2212", "-")


def decimal_marks(cells: Iterable[Any], *, angles: bool = False) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in cells:
        if not isinstance(cell, str) or not ("." in cell or "," in cell):
            continue
        text = plain_digits(cell).strip(_CURRENCIES)
        if _SIMPLE.fullmatch(text):
            if angles or not _TWO_WAYS.fullmatch(text):
                marks.add("." if "." in text else ",")
        elif grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[2] or _OTHER[grouped[1]])
    return marks


class Numerals:
    """Reads the numbers of one column. `witnesses` give decimal marks, from the most telling source to the least."""

    def __init__(self, *witnesses: Callable[[], set[str]]) -> None:
        self._witnesses = witnesses
        # Which witness settled the latest number, if that needed settling.
        self.settled_by: int | None = None

    @cached_property
    def _verdict(self) -> tuple[int, set[str]]:
        return next(((rank, marks) for rank, witness in enumerate(self._witnesses) if (marks := witness())), (0, set()))

    def read(self, cell: Any, *, money: bool = False) -> float:
        self.settled_by = None
        if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
            return math.inf if isinstance(cell, int) and abs(cell) > 1e300 else float(cell)
        check_readable(cell)
        text = plain_digits(cell).strip(_CURRENCIES if money else " ")
        if two_ways := _TWO_WAYS.fullmatch(text):
            return self._settle(text, two_ways[1])
        if _SIMPLE.fullmatch(text):
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        raise InputError(f"expected a number, got {quoted(cell)}.")

    def _settle(self, text: str, mark: str) -> float:
        small, large = float(text.replace(mark, ".")), float(text.replace(mark, ""))
        self.settled_by, marks = self._verdict
        if len(marks) != 1:
            raise InputError(
                f'"{text}" may be {small:g} or {large:g}. Write it without a thousands mark,'
                " or name the decimal mark: --decimal point or --decimal comma."
            )
        return small if mark in marks else large


def angle(cell: Any, hemispheres: str) -> float:
    """Degrees, as in 48.857, 48,857 N or 48°51'25"N. `hemispheres` is "NS" or "EW"."""
    if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
        return Numerals().read(cell)
    text = plain_digits(cell)
    if _SIMPLE.fullmatch(text):
        return float(text.replace(",", "."))
    parts = _ANGLE.fullmatch(text.upper())
    side = (parts["before"] or "") + (parts["after"] or "") if parts else ""
    if not parts or side not in ("", *hemispheres) or (side and parts["sign"]):
        raise InputError(f"expected degrees, such as 48.857 or 48.857 {hemispheres[0]}, got {quoted(cell)}.")
    degrees, minutes, seconds = (
        float((parts[key] or "0").replace(",", ".")) for key in ("degrees", "minutes", "seconds")
    )
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if parts["sign"] == "-" or side == hemispheres[1] else 1)


def pair(cell: Any) -> list[str]:
    """The two numbers of "48.85, 2.35", "48,85; 2,35" or "48,85 2,35"."""
    text = plain_digits(cell).strip("()[] ")
    for separator in ("[;/|]", r",\s+", r"\s+", ",", r"(?<=[NSEW])\s+(?=\d)", r"\s+(?=[NSEW]\s*\d)"):
        if len(parts := re.split(separator, text)) == 2:
            return [part.strip() for part in parts]
    raise InputError(f'expected two coordinates, such as "48.857, 2.352", got {quoted(cell)}.')


def coordinates(cell: Any, *, lon_first: bool = False) -> list[str]:
    """The latitude and the longitude in one cell: a pair, a link to a map, or a GIS program's POINT (lon lat)."""
    text = shown(cell)[:2000]
    if point := _POINT.fullmatch(text):
        return [point[2], point[1]]
    if text.startswith(("http", "geo:")) and (link := next(filter(None, (it.search(text) for it in _LINKS)), None)):
        return [link[1], link[2]]
    halves = pair(cell)
    lettered = re.search("^[NSEW]|[NSEW]$", halves[0].upper())
    return halves[::-1] if (lettered[0] in "EW" if lettered else lon_first) else halves


def position(cell: Any, *, lon_first: bool = False) -> list[float]:
    return list(map(angle, coordinates(cell, lon_first=lon_first), ("NS", "EW")))
