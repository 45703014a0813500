"""Calls whose callee is compiled only if a problem needs it.

An ordinary call makes its caller's machine code depend on the callee's. These go through an address instead, so that
a problem pays no compile time for the features that it lacks.
"""

import ctypes
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast

from .functions import Compiled

F = TypeVar("F", bound=Callable[..., Any])


class Deferred(Compiled):
    """A function that compiled code may call once `enable` has been called for it."""

    late = True

    @cached_property
    def slot(self) -> str:
        """The symbol of the word that holds the function's address, which is 0 until it is enabled."""
        import llvmlite.binding as llvm

        self.address = ctypes.c_int64(0)
        symbol = f"routeloom_slot_{self.function.__module__}.{self.function.__qualname__}"
        llvm.add_symbol(symbol, ctypes.addressof(self.address))
        return symbol

    def link(self) -> None:
        self.slot  # noqa: B018

    @cached_property
    def _numba_type_(self) -> Any:
        from .late_calls import late_callee_type

        return late_callee_type(self.function, self.slot)


class Indirect(Compiled):
    """A signature. A call passes the address of a function that has it, and then that function's arguments."""

    late = True

    def link(self) -> None:
        pass

    @cached_property
    def _numba_type_(self) -> Any:
        from .late_calls import late_callee_type

        return late_callee_type(self.function, None)


def deferred(function: F) -> F:
    """Like `compiled`, but callers compile without it. Annotate every argument and the result."""
    return cast(F, Deferred(function))


def indirect(function: F) -> F:
    """Declare a call to whichever compiled function has the address that is its first argument."""
    return cast(F, Indirect(function))


def address_of(function: Any) -> int:
    """Compile a function, and give the address to pass to an `indirect` call."""
    return int(function.machine_code.address)


def enable(*functions: Any) -> None:
    """Compile deferred functions, so that calls to them work from now on."""
    for function in functions:
        function.link()
        function.address.value = address_of(function)
