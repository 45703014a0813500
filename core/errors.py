"""The errors and warnings that Routeloom means its users to read."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .plan import Plan


class RouteloomError(Exception):
    """A failure whose message is complete: front ends show it without a traceback."""


class InputError(RouteloomError, ValueError):
    """Bad input. Each of `faults` is one sentence that names a place and a cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)

    def at(self, place: str) -> "InputError":
        """The same faults, each prefixed with the file or key that holds it."""
        return InputError(*(f"{place}: {fault}" for fault in self.faults))


class PluginError(RouteloomError):
    """A plugin failed; the message names it. If that ended a search, `plan` is the best one found before."""

    plan: "Plan | None" = None


class RouteloomWarning(UserWarning):
    """Something that is allowed but is probably not what the user meant."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence, with its leading space, that offers the nearest known word or else lists them."""
    words = sorted(known)
    if nearest := get_close_matches(word.lower(), words, n=1):
        return f' Did you mean "{nearest[0]}"?'
    return f" Known: {', '.join(words)}." if 0 < len(words) <= 30 else ""
