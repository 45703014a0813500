"""Turning a marked function into machine code.

Compiled functions call one another by symbol, as separately compiled C files do. numba would instead
optimise a copy of each callee inside each caller, so that every operator would compile the evaluator again.
"""

import inspect
import types as python_types
import typing
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import cgutils, types
from numba.core.registry import cpu_target
from numba.core.types import containers
from numba.core.typing.templates import ConcreteTemplate
from numba.extending import lower_builtin

from . import clock
from .cache import DiskCache
from .fingerprint import fingerprint
from .functions import Compiled
from .layout import Form, form_of
from .lowering import numba_type

# Without reference counting (`_nrt`), arrays cost nothing to pass around, and an allocation is a compile error.
OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class MachineCode:
    """A function's dispatcher. With `arguments` it is compiled at once, for those types alone."""

    def __init__(self, function: Callable[..., Any], arguments: Any, result: Any, inline: bool) -> None:
        self.function, self.inline = function, inline
        digest = fingerprint(function).digest
        self.symbol = f"routeloom_{function.__name__}_{digest}"
        _link_callees(function)
        self.dispatcher = numba.njit(forceinline=inline, **OPTIONS)(_renamed(function, digest))
        merged = inline or arguments is None
        self.dispatcher._cache = DiskCache(function.__name__.strip("_<>"), digest + str(inline), merged)
        self.signature = None
        if arguments is not None:
            self.dispatcher.compile(arguments if result is None else result(*arguments))
            self.dispatcher.disable_compile()
            (outcome,) = self.dispatcher.overloads.values()
            self.signature = outcome.signature
            self.address = outcome.library.get_pointer_to_function(outcome.fndesc.llvm_func_name)

    def callee_type(self) -> Any:
        """The type by which other compiled functions call this one."""
        if self.signature is None:
            return self.dispatcher._numba_type_
        signature = self.signature.replace(pysig=inspect.signature(self.function))

        def lower_call(context: Any, builder: Any, _: Any, values: Any) -> Any:
            if self.inline:
                (outcome,) = self.dispatcher.overloads.values()
                context.add_linking_libs([outcome.library])
                return context.call_internal(builder, outcome.fndesc, signature, values)
            shape = context.call_conv.get_function_type(signature.return_type, signature.args)
            callee = cgutils.get_or_insert_function(builder.module, shape, self.symbol)
            status, result = context.call_conv.call_function(
                builder, callee, signature.return_type, signature.args, values
            )
            with cgutils.if_unlikely(builder, status.is_error):
                context.call_conv.return_status_propagate(builder, status)
            return result

        def apply(_: Any, arguments: Any, named: Any) -> Any:
            given = signature.pysig.bind(*arguments, **named).arguments
            wanted = dict(zip(signature.pysig.parameters, signature.args, strict=True))
            fits = all(cpu_target.typing_context.can_convert(given[name], wanted[name]) is not None for name in given)
            return signature if fits else None

        lower_builtin(self.symbol, *signature.args)(lower_call)
        cpu_target.target_context.refresh()
        members = {"key": self.symbol, "cases": [signature], "apply": apply}
        return types.Function(type(self.function.__name__, (ConcreteTemplate,), members))


def build(marked: Compiled) -> MachineCode:
    """Compile or load a function. If an argument's annotation names no native type, each call decides the types."""
    with clock.paused():
        hints = typing.get_type_hints(marked.function, include_extras=True)
        arguments = tuple(_declared(hints.get(name)) for name in inspect.signature(marked.function).parameters)
        known = all(argument is not None for argument in arguments)
        code = MachineCode(marked.function, arguments if known else None, _declared(hints.get("return")), marked.inline)
        if known:
            llvm.add_symbol(code.symbol, code.address)
        return code


@cache
def build_method(function: Callable[..., Any], arguments: tuple[Form, ...], result: Form) -> MachineCode:
    with clock.paused():
        return MachineCode(function, tuple(map(numba_type, arguments)), numba_type(result), inline=False)


def _declared(hint: Any) -> Any:
    if isinstance(hint, type) and issubclass(hint, tuple) and hasattr(hint, "_fields"):
        fields = [_declared(field) for field in typing.get_type_hints(hint, include_extras=True).values()]
        return None if None in fields else containers.BaseTuple.from_types(fields, hint)
    form = None if hint is None else form_of(hint)
    return None if form is None else numba_type(form)


@cache
def _link_callees(function: Callable[..., Any]) -> None:
    """Define each symbol that the function's machine code may refer to."""
    for callee in fingerprint(function).callees:
        if callee.inline:
            _link_callees(callee.function)
        else:
            callee.machine_code  # noqa: B018


def _renamed(function: Callable[..., Any], digest: str) -> Callable[..., Any]:
    """A copy whose name is unique to its body: cached code from two processes must never share a symbol."""
    copy = python_types.FunctionType(
        function.__code__, function.__globals__, function.__name__, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = f"{function.__qualname__}_{digest}"
    copy.__module__ = function.__module__
    return copy
