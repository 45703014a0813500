"""The decorators that mark code for compiling. They are lazy: numba is imported at the first call."""

import threading
import types
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


class KernelFailedError(Exception):
    """Unwinds compiled code after a plain-Python kernel raised; the true error waits in `failure`."""


failure = threading.local()


class Compiled:
    """A function that numba compiles when Python or other compiled code first calls it."""

    def __init__(self, function: Callable[..., Any], inline: bool = False) -> None:
        self.function = function
        self.inline = inline
        update_wrapper(self, function)

    @cached_property
    def entry(self) -> Any:
        """The version that Python calls, cached on disk."""
        from .dispatch import dispatcher

        return dispatcher(self.function, entry=True, inline=False)

    @cached_property
    def _numba_type_(self) -> Any:
        """The version that is linked into compiled callers. It needs no Python wrapper, which saves compile time."""
        from .dispatch import dispatcher

        self._inner = dispatcher(self.function, entry=False, inline=self.inline)
        return self._inner._numba_type_

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        try:
            return self.entry(*arguments, **named)
        except Exception as error:
            from .binding import blame

            blamed = blame(error)
            if blamed is None:
                raise
            raise blamed from blamed.__cause__


def compiled(function: F) -> F:
    """Compile a function. It releases the GIL and cannot allocate: pass it the arrays that it needs."""
    return cast(F, Compiled(function))


def inlined(function: F) -> F:
    """Like `compiled`, and always merged into its compiled callers: for small functions in hot loops."""
    return cast(F, Compiled(function, inline=True))


class Kernel(Compiled):
    """A component's method. It is compiled once the component is bound, and plain Python until then."""

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return self if instance is None else types.MethodType(self.function, instance)


def kernel(method: F) -> F:
    """Compile a component's method. Without this decorator the method still works, at Python's speed."""
    return cast(F, Kernel(method))


def required(method: F) -> F:
    """In a kind of component, declare a method that compiled code calls. Its annotations fix its signature."""
    method.required = True  # type: ignore[attr-defined]
    return method
