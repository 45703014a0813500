"""The errors and warnings that Routeloom means its users to read."""

import sysconfig
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from pathlib import Path
from types import ModuleType
from typing import Any

_overheard: ContextVar[list[str] | None] = ContextVar("overheard", default=None)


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
    """A plugin failed; the message names it. If that ended a search, `plan` is the best `Plan` found before."""

    plan: Any = None


class RouteloomWarning(UserWarning):
    """Something that is allowed but is probably not what the user meant."""

    def __init__(self, *arguments: object) -> None:
        super().__init__(*arguments)
        if (heard := _overheard.get()) is not None:
            heard.append(str(self))


@contextmanager
def overhearing() -> Iterator[list[str]]:
    """List the warnings that this thread gives, which are shown as ever.

    Python makes a warning before its filters see it, so those that a filter hides are listed too.
    """
    heard: list[str] = []
    token = _overheard.set(heard)
    try:
        yield heard
    finally:
        _overheard.reset(token)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence, with its leading space, that offers the nearest known word or else lists them."""
    words = sorted(known)
    if nearest := get_close_matches(word.lower(), words, n=1):
        return f' Did you mean "{nearest[0]}"?'
    return f" Known: {', '.join(words)}." if 0 < len(words) <= 30 else ""


def name_of(plugin: object) -> str:
    """What messages call a plugin."""
    if isinstance(plugin, ModuleType):
        return str(vars(plugin).get("__plugin_name__", plugin.__name__))
    return plugin.__name__ if isinstance(plugin, type) else type(plugin).__name__


def explain(error: BaseException) -> str:
    """An exception on one line, with the last place it passed outside Python, libraries and Routeloom."""
    if isinstance(error, SyntaxError):
        return f"SyntaxError: {error.msg} ({error.filename}, line {error.lineno})"
    frames = traceback.extract_tb(error.__traceback__)
    foreign = ("<frozen", "<attrs", str(Path(__file__).parent), sysconfig.get_path("stdlib"))
    own = [frame for frame in frames if not frame.filename.startswith(foreign)]
    own = [frame for frame in own if "site-packages" not in frame.filename] or own
    place = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())}".removesuffix(": ") + place
