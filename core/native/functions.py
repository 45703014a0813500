"""The decorators that mark code for compiling. They are lazy: numba is imported at the first call."""

import inspect
import types
import typing
from collections.abc import Callable, Mapping
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

from .arguments import Check, Guard
from .failures import blame
from .layout import form_of

F = TypeVar("F", bound=Callable[..., Any])


class Compiled:
    """A function that is compiled, for the types in its annotations, when it is first needed."""

    # Whether callers reach it through an address, and so depend on its signature alone.
    late = False

    def __init__(self, function: Callable[..., Any], inline: bool = False) -> None:
        self.function = function
        self.inline = inline
        # By a parameter's name: what a call from Python must pass beyond the right type.
        self.checks: Mapping[str, Check] = {}
        update_wrapper(self, function)

    @cached_property
    def machine_code(self) -> Any:
        from .dispatch import build

        return build(self)

    def link(self) -> None:
        """Define the symbol by which its callers' machine code refers to it."""
        self.machine_code  # noqa: B018

    @cached_property
    def _numba_type_(self) -> Any:
        from .dispatch import callee_type

        return callee_type(self)

    @cached_property
    def _guard(self) -> Guard:
        hints = typing.get_type_hints(self.function, include_extras=True)
        names = inspect.signature(self.function).parameters
        forms = {name: form_of(hints[name]) if name in hints else None for name in names}
        return Guard(self.function.__name__, forms, self.checks)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        if named or len(arguments) != self.function.__code__.co_argcount:
            signature = inspect.signature(self.function)
            try:
                given = signature.bind(*arguments, **named)
            except TypeError as error:
                raise TypeError(f"{self.function.__name__}({', '.join(signature.parameters)}): {error}") from None
            given.apply_defaults()
            arguments = given.args
        self._guard(arguments)
        return call(self.machine_code.entry, *arguments)


def call(entry: Callable[..., Any], *arguments: Any) -> Any:
    """Enter compiled code. If a component fails in there, the error names it."""
    try:
        return entry(*arguments)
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
