"""Reducing names and house numbers to forms that compare equal, however they were typed."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache

from attrs import frozen

from . import vocabulary

WORD = re.compile(r"\d+(?:st|nd|rd|th|e|er|eme)\b|\d+|[^\W\d_]+")
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i"})
_DIGRAPHS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})


def lowered(text: str) -> str:
    """In lower case, with accents joined to their letters. "P.za" and "O'Neil" stay in pieces, which keys rejoin."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("i\u0307", "i")
    return re.sub(r"\b(p|v|c|l)\.(zza|za|zale|le|so|go)\b", r"\1\2", text)


def plain(text: str) -> str:
    """Lowered text without its accents."""
    if text.isascii():
        return text
    return "".join(it for it in unicodedata.normalize("NFD", text.translate(_LETTERS)) if not unicodedata.combining(it))


def _loose(text: str) -> str:
    """Blind to "oe" for "ö", and to doubled letters. The i is spared for Roman numerals."""
    return re.sub(r"([^\di])\1+", r"\1", re.sub(r"(?<=[aou])e", "", text))


def _groups(listed: str) -> dict[str, str]:
    groups = [plain(lowered(group)).split() for group in listed.split(",")]
    return {word: group[0] for group in groups for word in group}


_SHORT = _groups(vocabulary.OTHERS) | _groups(vocabulary.KINDS)
_KINDS = frozenset(_groups(vocabulary.KINDS))
_PARTICLES = frozenset(vocabulary.PARTICLES.split())
_COMPOUND = re.compile(rf"(.{{2,}}?)({'|'.join(vocabulary.ENDINGS.split())}|vägen|vaegen|allée)")


@frozen
class Name:
    """A name as short words. `core` lacks the kind of street; `spelt` has "oe" for "ö" where `words` has "o".

    `whole` keeps the small words too, and `written` is the key of the name with no word shortened.
    """

    words: tuple[str, ...]
    core: tuple[str, ...]
    spelt: tuple[str, ...]
    whole: tuple[str, ...]
    written: str

    @property
    def key(self) -> str:
        return key_of(self.words)

    @property
    def keys(self) -> set[str]:
        """All that the name is filed under, or is sought under: whole, in any order, and in part."""
        keys = {self.key, self.written, key_of(sorted(self.words)), key_of(self.core), key_of(self.core[-1:])}
        return keys - {""}


def key_of(words: Iterable[str]) -> str:
    return _loose("".join(words))


@lru_cache(50_000)
def name_of(text: str) -> Name:
    found = WORD.findall(lowered(text))
    parts = [part for word in found for part in _split(word)]
    words, core, spelt, whole = [], [], [], []
    for position, part in enumerate(parts, 1):
        bare = "vagen" if part == "vaegen" else plain(part)
        short = re.sub(r"(?<=\d)\D+", "", bare) if bare[:1].isdigit() else _SHORT.get(bare)
        whole.append(short or bare)
        if bare in _PARTICLES and position < len(parts):
            continue
        words.append(short or bare)
        spelt.append(short or plain(part.translate(_DIGRAPHS)))
        if bare not in _KINDS:
            core.append(short or bare)
    return Name(tuple(words), tuple(core), tuple(spelt), tuple(whole), key_of(map(plain, found)))


def _split(word: str) -> tuple[str, ...]:
    word = re.sub(r"strasss+e$", "strasse", word)
    compound = None if plain(word) in _SHORT else _COMPOUND.fullmatch(word)
    return compound.groups() if compound else (word,)


def same_letters(first: Iterable[str], second: Iterable[str]) -> bool:
    """Whether two names differ only in their spaces, in the order of their words, or in a tripled consonant."""

    def letters(words: Iterable[str]) -> str:
        return re.sub(r"([^\di])\1\1", r"\1\1", "".join(words))

    return letters(first) == letters(second) or sorted(first) == sorted(second)


def code_of(text: str) -> str:
    """A house number without spaces, case or leading zeros: "12 A" is "12a"."""
    code = re.sub(r"[^\w/-]", "", plain(lowered(text)).replace("\u2013", "-"))
    return re.sub(r"(?<=\d)[-/](?=[^\W\d])", "", code).lstrip("0") or code


def postcode_of(text: str) -> str:
    """Without leading zeros, which a spreadsheet drops."""
    return "".join(filter(str.isalnum, plain(lowered(text)))).lstrip("0")


def numbers_within(number: str) -> Iterator[tuple[str, bool]]:
    """The numbers that a house answers to, and whether each is its own: "12-16" also answers to 12, 14 and 16."""
    for code in filter(None, map(code_of, re.split(r"[;,]", number))):
        yield code, True
        if (ends := re.fullmatch(r"(\d{1,6})-(\d{1,6})", code)) and 0 < int(ends[2]) - int(ends[1]) <= 30:
            low, high = int(ends[1]), int(ends[2])
            yield from ((str(it), False) for it in range(low, high + 1, 1 if (high - low) % 2 else 2))
        elif "/" in code:
            yield from ((half, False) for half in code.split("/") if half)


def leading_number(code: str) -> int | None:
    return int(digits[0]) if (digits := re.match(r"\d{1,9}", code)) else None
