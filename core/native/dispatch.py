"""Turning a marked function into machine code.

Compiled functions call one another by symbol, as separately compiled C files do. numba would instead
optimise a copy of each callee inside each caller, so that every operator would compile the evaluator again.
"""

import dis
import inspect
import sys
import types as python_types
import typing
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import cgutils, errors, ir, types
from numba.core.registry import cpu_target
from numba.core.types import containers
from numba.core.typing.templates import ConcreteTemplate
from numba.extending import lower_builtin

from ..errors import name_of
from . import clock
from .cache import DiskCache
from .crashes import is_own, suspect
from .fingerprint import fingerprint
from .functions import Compiled
from .layout import Form, form_of
from .lowering import numba_type
from .results import refusal

# Without reference counting (`_nrt`), arrays cost nothing to pass around, and an allocation is a compile error.
OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class MachineCode:
    """A function's dispatcher. With `arguments` it is compiled at once, for those types alone.

    `vet` may refuse what numba has newly compiled, before it is cached.
    """

    def __init__(
        self, function: Callable[..., Any], arguments: Any, result: Any, inline: bool, vet: Callable[[Any], None] | None
    ) -> None:
        self.function, self.inline = function, inline
        digest = fingerprint(function).digest
        self.symbol = f"routeloom_{function.__name__}_{digest}"
        _link_callees(function)
        self.dispatcher = numba.njit(forceinline=inline, **OPTIONS)(_renamed(function, digest))
        merged = inline or arguments is None
        self.dispatcher._cache = DiskCache(function.__name__.strip("_<>"), digest + str(inline), merged, vet)
        self.signature = None
        if arguments is not None:
            try:
                self.dispatcher.compile(arguments if result is None else result(*arguments))
            except KeyError as error:
                # It is all that numba says of a field that a record lacks.
                if place := _place_of_attribute(function, str(error.args[0])):
                    raise errors.TypingError(f"Unknown attribute {error} of a record", place) from None
                raise
            self.dispatcher.disable_compile()
            (outcome,) = self.dispatcher.overloads.values()
            # Not the cached signature, whose named tuples may be copies of the classes that are now in use.
            self.signature = (outcome.signature.return_type if result is None else result)(*arguments)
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
            return call_at(context, builder, callee, signature.return_type, signature.args, values)

        return callable_type(self.function.__name__, self.symbol, signature, lower_call)


def call_at(context: Any, builder: Any, callee: Any, result: Any, arguments: Any, values: Any) -> Any:
    """Emit a call in numba's convention, which passes on any exception."""
    status, value = context.call_conv.call_function(builder, callee, result, arguments, values)
    with cgutils.if_unlikely(builder, status.is_error):
        context.call_conv.return_status_propagate(builder, status)
    return value


def callable_type(name: str, key: str, signature: Any, lower_call: Callable[..., Any]) -> Any:
    """The numba type of a function with one signature, whose calls `lower_call` emits."""

    def apply(_: Any, arguments: Any, named: Any) -> Any:
        try:
            given = signature.pysig.bind(*arguments, **named).arguments
        except TypeError as error:
            # Only its own errors get the caller's line from numba.
            raise errors.TypingError(f"{name}({', '.join(signature.pysig.parameters)}): {error}") from None
        wanted = dict(zip(signature.pysig.parameters, signature.args, strict=True))
        fits = all(cpu_target.typing_context.can_convert(given[name], wanted[name]) is not None for name in given)
        return signature if fits else None

    lower_builtin(key, *signature.args)(lower_call)
    cpu_target.target_context.refresh()
    return types.Function(type(name, (ConcreteTemplate,), {"key": key, "cases": [signature], "apply": apply}))


def build(marked: Compiled) -> MachineCode:
    """Compile or load a function. If an argument's annotation names no native type, each call decides the types."""
    with clock.paused():
        hints = typing.get_type_hints(marked.function, include_extras=True)
        arguments = tuple(declared_type(hints.get(name)) for name in inspect.signature(marked.function).parameters)
        known = all(argument is not None for argument in arguments)
        result = declared_type(hints.get("return"))
        code = MachineCode(marked.function, arguments if known else None, result, marked.inline, None)
        if not is_own(marked.function) and (module := sys.modules.get(marked.function.__module__)):
            suspect(marked, f"the function {marked.function.__name__} of the plugin {name_of(module)}")
        if known:
            llvm.add_symbol(code.symbol, code.address)
        return code


@cache
def build_method(function: Callable[..., Any], component: Form, method: Form) -> MachineCode:
    with clock.paused():
        result, *arguments = map(numba_type, method.parts)
        return MachineCode(function, (numba_type(component), *arguments), result, False, partial(_vet_returns, method))


def _vet_returns(method: Form, outcome: Any) -> None:
    """numba casts whatever is returned to the declared type, so that a probability would pass for true."""
    if method.parts[0].tag != "bool":
        return
    typed = outcome.type_annotation
    for block in typed.blocks.values():
        if isinstance(block.terminator, ir.Return):
            for step in block.find_insts(ir.Assign):
                if step.target == block.terminator.value and getattr(step.value, "op", None) == "cast":
                    returned = typed.typemap[step.value.value.name]
                    if not isinstance(returned, types.Boolean | types.Integer):
                        raise errors.TypingError(refusal(method.name, method.parts[0], returned), step.loc)


def _place_of_attribute(function: Callable[..., Any], name: str) -> Any:
    """Where the function, or else one that it calls, first uses an attribute of this name."""
    for step in dis.get_instructions(function):
        if step.opname in ("LOAD_ATTR", "STORE_ATTR") and step.argval == name and step.positions:
            return ir.Loc(function.__code__.co_filename, step.positions.lineno)
    places = (_place_of_attribute(callee.function, name) for callee in fingerprint(function).callees if not callee.late)
    return next(filter(None, places), None)


def declared_type(hint: Any) -> Any:
    if isinstance(hint, type) and issubclass(hint, tuple) and hasattr(hint, "_fields"):
        fields = [declared_type(field) for field in typing.get_type_hints(hint, include_extras=True).values()]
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
            callee.link()


def _renamed(function: Callable[..., Any], digest: str) -> Callable[..., Any]:
    """A copy whose name is unique to its body: cached code from two processes must never share a symbol."""
    copy = python_types.FunctionType(
        function.__code__, function.__globals__, function.__name__, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = f"{function.__qualname__}_{digest}"
    copy.__module__ = function.__module__
    return copy
