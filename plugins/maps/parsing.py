"""The ways to read one typed address. Any run of words may be the street: the map decides which is."""

import re
from collections.abc import Callable, Iterator

from attrs import frozen

from . import vocabulary
from .spelling import WORD, Name, code_of, lowered, name_of, plain, postcode_of

MAX_LENGTH = 300
MAX_WORDS_IN_A_NAME = 8
TOUCHING, ACROSS_A_COMMA, APART = range(3)
Span = tuple[int, int]
_SIGNS = "|".join(vocabulary.NUMBER_SIGNS.split())
_UNIT = re.compile(
    r"\b\d{1,2}(?:st|nd|rd|th|e|er|ème|\. ?)(?: ?(?:floor|og|stock|[ée]tage|krs|etg|sal|tv|th|mf))\b(?! \d{1,2}\b)"
    rf"|\b(?:{'|'.join(vocabulary.UNITS.split())})\b\.?\s*#?(?:\d\w{{0,4}}|[a-z])\b"
)
# These mean a flat only after the number of a house: "#5", the Polish "m. 12", and the Iberian "3º B" and "2.º Esq".
_LATER_UNIT = re.compile(
    r"#\s*\w+|\bm\.? ?\d+\b|\b\d{1,2}\.? ?[ºª°](?: ?(?:[a-z]|izq\w*|dcha|der\w*|esq\w*|dto)\b)?", re.I
)
_NUMBER = re.compile(
    rf"(?:\b(?:{_SIGNS}|n\.o|č\. ?p)[.:°\s]*)?(?<!\d)"
    r"(?P<number>\d+(?:[ /-]?(?:bis|ter|[^\W\d_])\b)?(?:(?:[/\u2013-]\d+| ?[/\u2013-] ?\d{1,3})[^\W\d_]?\b)*)(?!\w)"
)
_POSTCODE = re.compile(
    r"\b(?:[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}|[a-z]\d[a-z] ?\d[a-z]\d"
    r"|\d{4} ?[a-z]{2}|\d{2,5}-\d{3,4}|\d{3} \d\d|\d{4,7})\b"
)


@frozen
class Parse:
    """One reading of an address. Towns are pairs of a key and the words as typed."""

    typed_street: str
    number: str
    towns: tuple[tuple[str, str], ...]
    postcode: str
    strays: tuple[str, ...]
    # Whether a stray word touches the street's name, and so may be part of it.
    crowded: bool
    # Whether the "street" is a town's name, and the number goes with other words, perhaps an unknown street.
    usurped: bool = False
    # Whether the number comes before the street, where "3/45" is a flat in the house 45.
    number_first: bool = False


class Address:
    def __init__(self, text: str, is_locality: Callable[[str], object]) -> None:
        text = text[:MAX_LENGTH]
        after = number.end() if (number := re.search(r"\d+", text)) else len(text)
        text = text[:after] + _LATER_UNIT.sub(",", text[after:])
        self._text = _UNIT.sub(",", re.sub(r"[\n;|()]", ",", lowered(text)))
        self._is_locality = is_locality

    def spans(self) -> Iterator[tuple[Span, Name]]:
        """Every run of words that could be a street's name."""
        for start, end in _runs(self._text):
            if any(map(str.isalpha, words := self._text[start:end])):
                yield (start, end), name_of(words)

    def parses(self, street: Span) -> Iterator[Parse]:
        """The readings with these words as the street: one for each number that may be the house's."""
        rest, typed = _blanked(self._text, street), self._text[slice(*street)]
        is_town = bool(self._is_locality(name_of(typed).key))
        for span, number in list(self._numbers(rest, street)) or [((0, 0), "")]:
            text, postcode = self._without_postcode(_blanked(rest, span))
            text, towns = self._without_towns(text)
            strays = [it for it in WORD.finditer(text) if it[0].isalpha()]
            crowded = any(self._gap(it.span(), street) == TOUCHING for it in strays)
            gaps = [self._gap(it.span(), span) if number else TOUCHING for it in strays if len(it[0]) > 2]
            usurped = is_town and any(gap <= self._gap(street, span) for gap in gaps)
            words = tuple(it[0] for it in strays)
            yield Parse(typed, number, towns, postcode, words, crowded, usurped, number_first=span < street)

    def postcode_and_number(self) -> Parse | None:
        """The reading of an address that has no street, as is usual where a postcode covers only a few houses."""
        text, postcode = self._without_postcode(self._text)
        if not (postcode and (number := _NUMBER.search(text))):
            return None
        text, towns = self._without_towns(_blanked(text, number.span()))
        return Parse("", code_of(number["number"]), towns, postcode, tuple(WORD.findall(text)), crowded=False)

    def house_names(self, street: Span) -> Iterator[tuple[str, str]]:
        """The key of each part between commas that could name a house, with its words."""
        for part in _blanked(self._text, street).split(","):
            if part.strip() and not any(map(str.isdigit, part)):
                yield name_of(part).key, part.strip()

    def _numbers(self, rest: str, street: Span) -> Iterator[tuple[Span, str]]:
        """Numbers beside the street; failing those, any. What looks like a postcode comes last."""
        found = list(_NUMBER.finditer(rest))
        postcodes = [it.span() for it in _POSTCODE.finditer(rest)]

        def rank(number: re.Match[str]) -> tuple[bool, int]:
            coded = any(start <= number.start("number") < end for start, end in postcodes)
            return coded, self._gap(number.span(), street)

        best = min(map(rank, found), default=None)
        for number in found:
            # A postcode apart from the street is no house number, if the map knows it or a town follows it.
            if rank(number) == best and not (all(best) and self._is_postcode(rest, number)):
                yield number.span(), code_of(number["number"])

    def _gap(self, first: Span, second: Span) -> int:
        between = self._text[min(first[1], second[1]) : max(first[0], second[0])]
        return APART if re.search(r"\w", between) else ACROSS_A_COMMA if "," in between else TOUCHING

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
