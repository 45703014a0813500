"""Collecting warnings per request or run. `warnings.catch_warnings` would mix up the threads."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from ..core import RouteloomWarning

KEPT = 50
_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class _Router:
    def __init__(self, fallback: Callable[..., None]) -> None:
        self.fallback = fallback

    def __call__(self, message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        found = _collected.get()
        if found is None or not issubclass(category, RouteloomWarning):
            self.fallback(message, category, *rest, **named)
        elif str(message) not in found and len(found) < KEPT:
            found.append(str(message))


@contextmanager
def collecting(found: list[str]) -> Iterator[list[str]]:
    """Append this thread's Routeloom warnings to `found`."""
    if not isinstance(warnings.showwarning, _Router):
        warnings.showwarning = _Router(warnings.showwarning)
    warnings.simplefilter("always", RouteloomWarning)
    mark = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(mark)
