"""Tracing an exception that crossed compiled code back to the component that raised it."""

import threading
from typing import Any

from ..errors import PluginError, RouteloomError
from .layout import living


class CallbackFailedError(Exception):
    """Unwinds compiled code after a plain-Python method raised. The true error waits in `pending`."""


pending = threading.local()


def describe(component: Any) -> str:
    kind = type(component)
    return f'the {kind.kind} "{getattr(kind, "name", kind.__name__)}" of the plugin {kind.__module__}'


def failure_of(component: Any, error: BaseException) -> BaseException:
    """An error that names the component, unless `error` is complete already or is no fault of the component's."""
    if isinstance(error, RouteloomError) or not isinstance(error, Exception):
        return error
    failure = PluginError(f"{describe(component)} failed: {type(error).__name__}: {error}")
    failure.__cause__ = error
    return failure


def blame(error: Exception) -> BaseException | None:
    """The error to raise in place of one that came out of compiled code, if a component is at fault."""
    blocks = (reference() for reference in living.valuerefs())
    failed: list[Any] = [block for block in blocks if block is not None and getattr(block, "_failed", 0)]
    # Each call on the way out marked its component; the one that holds no other marked one is the culprit.
    innermost = [block for block in failed if not any(inner._failed for inner in block._nested)]
    for block in failed:
        block._failed = 0
    if isinstance(error, CallbackFailedError):
        return vars(pending).pop("error")  # type: ignore[no-any-return]
    return failure_of(innermost[0]._component, error) if innermost else None
