"""Tracing an exception that crossed compiled code back to the component that raised it."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import PluginError, explain, name_of
from .layout import living


class CallbackFailedError(Exception):
    """Unwinds compiled code after a plain-Python method raised. The true error waits in `pending`."""


pending = threading.local()


def describe(component: Any) -> str:
    kind = type(component)
    plugin = name_of(sys.modules[kind.__module__]) if kind.__module__ in sys.modules else kind.__module__
    return f'the {kind.kind} "{getattr(kind, "name", kind.__name__)}" of the plugin {plugin}'


def failure_of(component: Any, error: BaseException) -> BaseException:
    """An error that names the component, unless `error` names one already or is no fault of any."""
    if isinstance(error, PluginError | KeyboardInterrupt):
        return error
    failure = PluginError(f"{describe(component)} failed: {explain(error)}")
    failure.__cause__ = error
    return failure


@contextmanager
def blaming(component: Any, allowed: type[Exception] = PluginError) -> Iterator[None]:
    """Turn whatever the block raises into an error that names the component."""
    try:
        yield
    except (PluginError, allowed):
        raise
    except (Exception, SystemExit) as error:
        raise failure_of(component, error) from error


def blame(error: Exception) -> BaseException | None:
    """The error to raise in place of one that came out of compiled code, if a component is at fault."""
    blocks = (reference() for reference in living.valuerefs())
    failed: list[Any] = [block for block in blocks if block is not None and getattr(block, "_failed", False)]
    # Each call on the way out marked its component; the one that holds no other marked one is the culprit.
    innermost = [block for block in failed if not any(inner._failed for inner in block._nested)]
    for block in failed:
        block._failed = 0
    if isinstance(error, CallbackFailedError):
        return vars(pending).pop("error")  # type: ignore[no-any-return]
    return failure_of(innermost[0]._component, error) if innermost else None
