"""The ways to read one typed address. Any run of words may be the street: the map decides which is."""

import re
from collections.abc import Callable, Iterator

from attrs import frozen

from . import vocabulary
from .spelling import WORD, Name, code_of, lowered, name_of, plain, postcode_of

MAX_LENGTH = 300
MAX_WORDS_IN_A_NAME = 8
Span = tuple[int, int]
_SIGNS = "|".join(vocabulary.NUMBER_SIGNS.split())
_UNIT = re.compile(
    rf"\b(?:{'|'.join(vocabulary.UNITS.split())}|tür|étage)\b\.?\s*#?(?:\d\w{{0,4}}|[a-z])\b"
    r"|\b\d+(?:st|nd|rd|th|\.|e|er|ème)? ?(?:floor|og|stock|[ée]tage)\b"
)
_NUMBER = re.compile(
    rf"(?:\b(?:{_SIGNS})[.°\s]*)?(?<!\d)"
    r"(?P<number>\d+(?:[ /-]?(?:bis|ter|[^\W\d_])\b)?(?: ?[/\u2013-] ?\d+[^\W\d_]?\b)*)(?!\w)"
)
_POSTCODE = re.compile(
    r"\b(?:[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d"
    r"|\d{4} ?[a-z]{2}|\d{2,5}-\d{3,4}|\d{3} \d\d|\d{4,7})\b"
)


@frozen
class Parse:
    """One reading of an address. Towns are pairs of a key and the words as typed."""

    street: Name
    typed_street: str
    number: str
    towns: tuple[tuple[str, str], ...]
    postcode: str
    strays: tuple[str, ...]
    # Whether a stray word touches the street's name, and so may be part of it.
    crowded: bool


class Address:
    def __init__(self, text: str, is_locality: Callable[[str], object]) -> None:
        self._text = _UNIT.sub(",", re.sub(r"[\n;|()]", ",", lowered(text[:MAX_LENGTH])))
        self._is_locality = is_locality

    def spans(self) -> Iterator[tuple[Span, Name]]:
        """Every run of words that could be a street's name."""
        for start, end in _runs(self._text):
            if any(map(str.isalpha, words := self._text[start:end])):
                yield (start, end), name_of(words)

    def parses(self, street: Span) -> Iterator[Parse]:
        """The readings with these words as the street: one for each number that may be the house's."""
        rest, typed = _blanked(self._text, street), self._text[slice(*street)]
        for span, number in list(self._numbers(rest, street)) or [((0, 0), "")]:
            text, postcode = self._without_postcode(_blanked(rest, span))
            text, towns = self._without_towns(text)
            strays = [it for it in WORD.finditer(text) if it[0].isalpha()]
            crowded = any(_touches(self._text, it.span(), street) for it in strays)
            yield Parse(name_of(typed), typed, number, towns, postcode, tuple(it[0] for it in strays), crowded)

    def house_names(self, street: Span) -> Iterator[tuple[str, str]]:
        """The key of each part between commas that could name a house, with its words."""
        for part in _blanked(self._text, street).split(","):
            if part.strip() and not any(map(str.isdigit, part)):
                yield name_of(part).key, part.strip()

    def _numbers(self, rest: str, street: Span) -> Iterator[tuple[Span, str]]:
        """Numbers beside the street; failing those, any. What looks like a postcode comes last."""
        found = list(_NUMBER.finditer(rest))
        postcodes = [it.span() for it in _POSTCODE.finditer(rest)]

        def rank(number: re.Match[str]) -> tuple[bool, bool]:
            coded = any(start <= number.start("number") < end for start, end in postcodes)
            return coded, not _touches(self._text, number.span(), street)

        best = min(map(rank, found), default=None)
        for number in found:
            # A postcode apart from the street is no house number, if the map knows it or a town follows it.
            if rank(number) == best and not (all(best) and self._is_postcode(rest, number)):
                yield number.span(), code_of(number["number"])

    def _is_postcode(self, text: str, number: re.Match[str]) -> bool:
        return bool(self._is_locality(f"#{postcode_of(number['number'])}") or re.match(r" +\w", text[number.end() :]))

    def _without_postcode(self, text: str) -> tuple[str, str]:
        if not (found := _POSTCODE.search(text)):
            return text, ""
        span, code = found.span(), postcode_of(found[0])
        # In "1234 St Gallen" the letters belong to the town.
        if re.fullmatch(r"\d{4}[a-z]{2}", code) and not self._is_locality(f"#{code}"):
            span, code = (span[0], span[0] + 4), code[:4]
        return _blanked(text, span), code

    def _without_towns(self, text: str) -> tuple[str, tuple[tuple[str, str], ...]]:
        towns = []
        for span in sorted(_runs(text), key=lambda span: span[0] - span[1]):
            words = text[slice(*span)]
            if "," not in words and len(plain(words)) > 2 and self._is_locality(key := name_of(words).key):
                towns.append((key, words))
                text = _blanked(text, span)
        return text, tuple(towns)


def _runs(text: str) -> Iterator[Span]:
    for part in re.finditer(r"[^,]+", text):
        words = list(WORD.finditer(text, *part.span()))
        for position, first in enumerate(words):
            yield from ((first.start(), last.end()) for last in words[position : position + MAX_WORDS_IN_A_NAME])


def _blanked(text: str, span: Span) -> str:
    return text[: span[0]] + "," * (span[1] - span[0]) + text[span[1] :]


def _touches(text: str, first: Span, second: Span) -> bool:
    """Whether neither a word nor a comma lies between two spans."""
    return not re.search(r"[\w,]", text[min(first[1], second[1]) : max(first[0], second[0])])
