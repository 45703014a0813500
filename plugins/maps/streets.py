"""Finding the map's streets that a few typed words may mean."""

import sqlite3
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cache

from attrs import frozen

from . import costs
from .spelling import Name, key_of, name_of, same_letters

LEAST_LIKENESS = 0.8


@frozen
class Street:
    """A name on the map, which many towns may share, and the cost of taking the typed words for it."""

    id: int
    name: str
    cost: float


class Streets:
    def __init__(self, index: sqlite3.Connection) -> None:
        self._index = index
        self.named, self.resembling = cache(self._named), cache(self._resembling)

    def _named(self, typed: Name) -> list[Street]:
        rows = (row for key in typed.keys for row in self._filed("key = ?", key))
        return _cheapest((street, name, _cost(typed, name_of(spelling))) for street, name, spelling in rows)

    def _resembling(self, typed: Name) -> list[Street]:
        """Streets that are a slip or two of the finger away. Such a name still begins or ends as the typed one does."""
        if len(core := key_of(typed.core)) < 4:
            return []
        rows = {
            row
            for column, start in (("key", core[:2]), ("backwards", core[:-4:-1]))
            for row in self._filed(
                f"{column} BETWEEN ? AND ? AND length(key) BETWEEN ? AND ?",
                *(start, start + "\uffff", len(core) - 4, len(core) + 3),
            )
        }
        return _cheapest((street, name, _slip_cost(typed, name_of(spelling))) for street, name, spelling in rows)

    def _filed(self, condition: str, *values: str | int) -> sqlite3.Cursor:
        tables = "spellings JOIN streets ON street = id"
        return self._index.execute(f"SELECT id, streets.name, spellings.name FROM {tables} WHERE {condition}", values)


def _cheapest(found: Iterator[tuple[int, str, float | None]]) -> list[Street]:
    priced = sorted(((cost, street, name) for street, name, cost in found if cost is not None), reverse=True)
    return list({street: Street(street, name, cost) for cost, street, name in priced}.values())


def _cost(typed: Name, known: Name) -> float | None:
    if same_letters(typed.spelt, known.spelt):
        return 0
    if same_letters(typed.words, known.words):
        return costs.ACCENTS
    if typed.key == known.key or typed.written == known.written:
        return costs.SPELLING
    if len(typed.whole) == len(known.whole) and typed.core and _shortens(typed.whole, known.whole):
        return costs.INITIALS
    if typed.core and key_of(typed.core) == key_of(known.core):
        # Maps often have "Calle Florida" as plain "Florida". But "Bühl" beside "Bühlstrasse" is another street.
        if known.core == known.words and typed.core[-1] != typed.words[-1]:
            return costs.WORDS_LEFT_OUT
        if typed.core == typed.words or known.core == known.words:
            return costs.KIND_LEFT_OUT if same_letters(typed.core, known.core) else costs.SPELLING + costs.KIND_LEFT_OUT
        return costs.WORDS_LEFT_OUT if _shortens(typed.words, known.words) else costs.OTHER_KIND
    if typed.core and _shortens(typed.words, known.words):
        return costs.INITIALS if len(typed.words) == len(known.words) else costs.WORDS_LEFT_OUT
    return None


def _shortens(typed: tuple[str, ...], known: tuple[str, ...]) -> bool:
    """Whether each typed word begins a word of the name, in order, as "via g garibaldi" does."""
    rest = iter(known)
    return all(any(word == it or (not word.isdigit() and it.startswith(word)) for it in rest) for word in typed)


def _slip_cost(typed: Name, known: Name) -> float | None:
    if [word for word in typed.words if word.isdigit()] != [word for word in known.words if word.isdigit()]:
        return None
    # With a slip in "strasse" itself, the typed kind of street is taken for part of the name.
    likeness = max(_likeness(typed.key, known.key), _likeness(key_of(typed.core), known.written))
    if _likeness(key_of(typed.core), key_of(known.core)) < 0.7 and typed.core != typed.words:
        return None
    return costs.MISSPELT + 2 * (1 - likeness) if likeness >= LEAST_LIKENESS else None


def _likeness(first: str, second: str) -> float:
    matcher = SequenceMatcher(None, first, second)
    return matcher.ratio() if matcher.quick_ratio() >= 0.7 else 0
