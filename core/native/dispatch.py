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
from functools import cache, cached_property, partial
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import cgutils, errors, ir, types
from numba.core.types import containers, misc

from ..errors import name_of
from . import clock, entering
from .cache import DiskCache
from .calls import call_at, callable_type
from .collector import without_collection
from .crashes import is_own, suspect
from .fingerprint import digest_of, fingerprint
from .functions import Compiled
from .layout import Form, form_of
from .lowering import numba_type
from .pipeline import Pipeline
from .results import refusal

# Without reference counting (`_nrt`), arrays cost nothing to pass around, and an allocation is a compile error.
OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True, "pipeline_class": Pipeline}

# True in a process that only fills the cache. It never runs its code, so it can compile a caller without the callees.
only_storing = False


class MachineCode:
    """A function's machine code. With `arguments` it is compiled at once, for those types alone.

    `vet` may refuse what numba has newly compiled, before it is cached.
    """

    def __init__(
        self, function: Callable[..., Any], arguments: Any, result: Any, inline: bool, vet: Callable[[Any], None] | None
    ) -> None:
        self.function, self.inline, self.signature = function, inline, None
        _link_callees(function)
        self.dispatcher = _dispatcher(function, inline, arguments is None, inline or arguments is None, vet)
        if arguments is not None:
            try:
                self.dispatcher.compile(arguments if result is None else result(*arguments))
            except KeyError as error:
                # It is all that numba says of a field that a record lacks.
                if place := _place_of_attribute(function, str(error.args[0])):
                    raise errors.TypingError(f"Unknown attribute {error} of a record", place) from None
                raise
            (outcome,) = self.dispatcher.overloads.values()
            # Not the cached signature, whose named tuples may be copies of the classes that are now in use.
            self.signature = (outcome.signature.return_type if result is None else result)(*arguments)

    @cached_property
    def address(self) -> int:
        """Where its machine code begins. An inlined function has none until this asks for a copy that stands alone."""
        # It is kept, since it owns the Python objects that the code refers to.
        self._standalone = self._copy(wrapped=False) if self.inline else self.dispatcher
        (outcome,) = self._standalone.overloads.values()
        return int(outcome.library.get_pointer_to_function(outcome.fndesc.llvm_func_name))

    @cached_property
    def entry(self) -> Any:
        """What Python calls. For one that takes tuples or records, that is a copy with numba's own wrapper."""
        if self.signature is None:
            return self.dispatcher
        if entering.can_enter(self.signature):
            return entering.entry(self.address, self.signature)
        return self._copy(wrapped=True)

    def _copy(self, wrapped: bool) -> Any:
        with clock.paused(), without_collection():
            dispatcher = _dispatcher(self.function, inline=False, wrapped=wrapped, merged=False, vet=None)
            dispatcher.compile(self.signature)
            dispatcher.disable_compile()
        return dispatcher

    def callee_type(self) -> Any:
        """The type by which other compiled functions call this one."""
        if self.signature is None:
            return self.dispatcher._numba_type_
        if not self.inline:
            return _symbol_type(self.function, self.signature)
        signature = self.signature.replace(pysig=inspect.signature(self.function))
        (outcome,) = self.dispatcher.overloads.values()

        def lower_call(context: Any, builder: Any, _: Any, values: Any) -> Any:
            context.add_linking_libs([outcome.library])
            if isinstance(signature.return_type, misc.Optional):
                return context.call_internal(builder, outcome.fndesc, signature, values)
            callee = context.declare_function(builder.module, outcome.fndesc)
            return call_at(context, builder, callee, signature.return_type, signature.args, values)

        return callable_type(self.function.__name__, _symbol(self.function), signature, lower_call)


def _dispatcher(function: Callable[..., Any], inline: bool, wrapped: bool, merged: bool, vet: Any) -> Any:
    """numba's handle on a function. Unless it is `wrapped`, calling it from Python would crash."""
    digest = digest_of(fingerprint(function).digest, inline, wrapped)
    dispatcher = numba.njit(forceinline=inline, no_cpython_wrapper=not wrapped, **OPTIONS)(_renamed(function, digest))
    dispatcher._cache = DiskCache(function.__name__.strip("_<>"), digest, merged, vet)
    return dispatcher


def _symbol(function: Callable[..., Any]) -> str:
    return f"routeloom_{function.__name__}_{fingerprint(function).digest}"


def _symbol_type(function: Callable[..., Any], signature: Any) -> Any:
    signature = signature.replace(pysig=inspect.signature(function))

    def lower_call(context: Any, builder: Any, _: Any, values: Any) -> Any:
        shape = context.call_conv.get_function_type(signature.return_type, signature.args)
        callee = cgutils.get_or_insert_function(builder.module, shape, _symbol(function))
        return call_at(context, builder, callee, signature.return_type, signature.args, values)

    return callable_type(function.__name__, _symbol(function), signature, lower_call)


def callee_type(marked: Compiled) -> Any:
    """The type by which compiled functions call a marked one."""
    if _is_left_unlinked(marked):
        arguments, result = _declared(marked.function)
        return _symbol_type(marked.function, result(*arguments))
    return marked.machine_code.callee_type()


def _is_left_unlinked(callee: Compiled) -> bool:
    return only_storing and not (callee.inline or callee.late) and None not in _declared(callee.function)


def _declared(function: Callable[..., Any]) -> tuple[Any, Any]:
    """The types of the arguments and of the result. Either is `None` unless the annotations fix it."""
    hints = typing.get_type_hints(function, include_extras=True)
    arguments = tuple(declared_type(hints.get(name)) for name in inspect.signature(function).parameters)
    return None if None in arguments else arguments, declared_type(hints.get("return"))


def build(marked: Compiled) -> MachineCode:
    """Compile or load a function. If an argument's annotation names no native type, each call decides the types."""
    with clock.paused(), without_collection():
        code = MachineCode(marked.function, *_declared(marked.function), marked.inline, None)
        if not is_own(marked.function) and (module := sys.modules.get(marked.function.__module__)):
            suspect(marked, f"the function {marked.function.__name__} of the plugin {name_of(module)}")
        if code.signature is not None and not marked.inline:
            llvm.add_symbol(_symbol(marked.function), code.address)
        return code


@cache
def build_method(function: Callable[..., Any], component: Form, method: Form) -> MachineCode:
    with clock.paused(), without_collection():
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
        elif _is_left_unlinked(callee):
            # Any address will do: what is stored is the code before addresses are filled in.
            llvm.add_symbol(_symbol(callee.function), id(callee))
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
