"""The decorators that mark code for compiling. They are lazy: numba is imported at the first call."""

import inspect
import types
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

from .failures import blame

F = TypeVar("F", bound=Callable[..., Any])


class Compiled:
    """A function that is compiled, for the types in its annotations, when it is first needed."""

    def __init__(self, function: Callable[..., Any], inline: bool = False) -> None:
        self.function = function
        self.inline = inline
        update_wrapper(self, function)

    @cached_property
    def machine_code(self) -> Any:
        from .dispatch import build

        return build(self)

    @cached_property
    def _numba_type_(self) -> Any:
        return self.machine_code.callee_type()

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != self.function.__code__.co_argcount:
            given = inspect.signature(self.function).bind(*arguments, **named)
            given.apply_defaults()
            arguments = given.args
        return call(self.machine_code.dispatcher, *arguments)


def call(dispatcher: Callable[..., Any], *arguments: Any) -> Any:
    """Enter compiled code. If a component fails in there, the error names it."""
    try:
        return dispatcher(*arguments)
    except Exception as error:
        blamed = blame(error)
        if blamed is None:
            raise
    raise blamed


def compiled(function: F) -> F:
    """Compile a function. It releases the GIL and cannot allocate: pass it the arrays that it needs."""
    return cast(F, Compiled(function))


def inlined(function: F) -> F:
    """Like `compiled`, but merged into each compiled caller: for small functions in hot loops."""
    return cast(F, Compiled(function, inline=True))


class Kernel:
    """A component's method. It is compiled once the component is bound, and plain Python until then."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        update_wrapper(self, function)  # type: ignore[arg-type]

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return self if instance is None else types.MethodType(self.function, instance)


def kernel(method: F) -> F:
    """Compile a component's method. Without this decorator the method still works, at Python's speed."""
    return cast(F, Kernel(method))


def required(method: F) -> F:
    """In a kind of component, declare a method that compiled code calls. Its annotations fix its signature."""
    method.required = True  # type: ignore[attr-defined]
    return method
