"""Tables with two places in a row, where goods are collected and where they go: which columns belong to which."""

import re
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from . import samples
from .addresses import address_part
from .columns import Column, hinted, squashed, understand
from .grid import Grid
from .schema import CARRY
from .table import COORDINATES, HEADER_WITHIN, SAMPLED_CELLS, filled_rows, titles_of

PICKUP, DELIVERY = "pickup", "delivery"
_WORDS = {
    PICKUP: r"pick[\s_-]?up|collection|collect|origin|source|sender|shipper|from|pu",
    DELIVERY: r"drop[\s_-]?off|delivery|deliver|destination|dest|receiver|recipient|consignee|drop|to",
}
_BEFORE = {side: re.compile(rf"(?:{words})[\s_:.-]+(.+)", re.IGNORECASE) for side, words in _WORDS.items()}
_AFTER = {side: re.compile(rf"(.+?)[\s_:.-]+\(?(?:{words})\)?", re.IGNORECASE) for side, words in _WORDS.items()}
# On a parcel's label, the sender's address is not where a driver must go.
_SENDER = re.compile("sender|shipper|source", re.IGNORECASE)
_PLACE = (*COORDINATES, "location")
_FAMILIES = dict.fromkeys(_PLACE, "place") | dict.fromkeys(("window_from", "window_to"), "window")


class Side(NamedTuple):
    """The header as one of the two places sees it: its own titles without their mark, and `None` for the other's."""

    header: int
    titles: list[str | None]
    # The positions of the columns that are marked as this side's.
    own: frozenset[int]


def side_of(title: str) -> tuple[str, str] | None:
    """The side that a title such as "Pickup latitude" or "lon_to" names, and the rest of it."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:100])
    if spaced.casefold().startswith(CARRY):
        return None
    for patterns in (_BEFORE, _AFTER):
        for side, pattern in patterns.items():
            if not (found := pattern.fullmatch(spaced)):
                continue
            meaning = _meaning(found[1])
            # "Window from" and "To time" are the ends of a window, and "Ship to" is no half of anything.
            vague = re.search(r"^(from|to)(?![a-z])|(?<![a-z])(from|to)\)?$", spaced.replace(found[1], "", 1), re.I)
            if not vague or not _meaning(title) or (meaning and meaning.key.name in _PLACE):
                return side, found[1]
    return next(((side, "position") for side, words in _WORDS.items() if re.fullmatch(words, spaced, re.I)), None)


def _meaning(title: str) -> Column | None:
    return understand("stops", title) or hinted("stops", title)


def find_sides(
    grid: Grid, retitled: Callable[[Sequence[str]], list[str]], carried: Callable[[str], bool], addresses: bool
) -> dict[str, Side] | None:
    """Both sides' views of the header; `None` unless a column gives a pickup's place. `addresses` may count as such."""
    for row in islice(filled_rows(grid), HEADER_WITHIN):
        titles = retitled(titles_of(grid.rows[row])[:500])
        marks = {index: mark for index, title in enumerate(titles) if (mark := side_of(title)) and not carried(title)}
        places = {index for index, (_, rest) in marks.items() if _holds_places(grid, row, index, rest)}
        if addresses:
            streets = (index for index, (_, rest) in marks.items() if address_part(rest) == "street")
            places |= {index for index in streets if not _SENDER.search(titles[index])}
        # A bare "From" or "Pickup" is a side's only if it holds coordinates.
        marks = {index: mark for index, mark in marks.items() if mark[1] != "position" or index in places}
        origins = [marks[index][1] for index in places if marks[index][0] == PICKUP]
        destined = len(origins) < len(places) or any(_family(title) == "place" for title in titles)
        if origins and (destined or origins != ["position"]):
            return {side: _view(side, row, titles, marks, places) for side in _WORDS}
        if sum(understand("stops", title) is not None for title in titles if title) > 2:
            return None
    return None


def _holds_places(grid: Grid, header: int, index: int, title: str) -> bool:
    if (meaning := understand("stops", title)) and meaning.key.name in COORDINATES:
        return True
    below = (row[index] for row in islice(grid.rows, header + 1, header + SAMPLED_CELLS) if index < len(row))
    sample = [cell for cell in below if cell != ""]
    if meaning and meaning.key.name == "location" and samples.mostly(samples.is_amount, sample):
        # Beside coordinates, a numbered location is a shelf or a bay.
        known = (understand("stops", other) for other in titles_of(grid.rows[header]))
        return not any(other and other.key.name in COORDINATES for other in known)
    return samples.mostly(samples.is_precise_position, sample)


def _view(side: str, header: int, titles: list[str], marks: dict[int, tuple[str, str]], places: set[int]) -> Side:
    own = {index: rest for index, (its_side, rest) in marks.items() if its_side == side}
    # The row's id names both stops, so a side's own id or name is only carried through.
    named = {index for index, rest in own.items() if (it := _meaning(rest)) and it.key.name == "id"}
    taken = {"place" if index in places else _family(rest) for index, rest in own.items() if index not in named}
    # An address without a mark is the delivery's, unless both sides have their own: then it is their town.
    addressed = {its_side for its_side, rest in marks.values() if address_part(rest) == "street"}
    unwanted = {address_part(rest) for rest in own.values()} - {None}
    foreign = side == PICKUP and len(addressed) < 2
    seen: list[str | None] = []
    for index, title in enumerate(titles):
        if index in named:
            seen.append(CARRY + ("id" if squashed(own[index]) == "id" else own[index]))
        elif index in own:
            seen.append(own[index])
        else:
            # Coordinates without a mark are the delivery's.
            outranked = (family := _family(title)) is not None and family in taken
            outranked |= (part := address_part(title)) in unwanted or (foreign and part not in (None, "bare number"))
            seen.append(None if index in marks or outranked else title)
    return Side(header, seen, frozenset(own))


def _family(title: str) -> str | None:
    """Titles of one family say the same thing, so a side's own takes the place of the row's."""
    if (meaning := _meaning(title)) is None:
        return None
    return _FAMILIES.get(meaning.key.name) or meaning.key.name + meaning.part * (meaning.key.holds == "load")
