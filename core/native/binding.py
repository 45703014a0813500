"""Binding a component to a model: its parameters, memory and methods become a block that compiled code can call."""

import copy
import ctypes
import inspect
import typing
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar

import attrs

from ..errors import InputError, PluginError
from . import clock
from .arguments import Guard, method_checks
from .callbacks import callback
from .compile_faults import compile_fault
from .crashes import is_own, suspect
from .failures import blaming, describe
from .functions import Kernel, call
from .layout import Block, Form, form_of
from .results import checked_result


class Bindable:
    """The base of the attrs classes that `bind` can hand to compiled code."""

    __slots__ = ()

    @classmethod
    def native_form(cls) -> Any:
        """How compiled code sees a bound component of this class."""
        return component_form(typing.cast(Any, cls))


C = TypeVar("C", bound=Bindable)


@cache
def component_form(component: Any) -> Form:
    """Base classes come first, so that code compiled for a kind works with every component of that kind."""
    hints = typing.get_type_hints(component, include_extras=True)
    parts: dict[str, Form | None] = {"_failed": form_of(int)}
    for base in reversed(component.__mro__):
        for name, member in vars(base).items():
            if name not in parts and (isinstance(member, Kernel) or getattr(member, "required", False) is True):
                parts[name] = _method_form(base, name, getattr(member, "function", member))
        for field in attrs.fields(base) if attrs.has(base) else ():
            parts.setdefault(field.name, form_of(hints[field.name]))
    return Form("struct", component.__name__, tuple((name, part) for name, part in parts.items() if part is not None))


def _method_form(owner: type, name: str, method: Callable[..., Any]) -> Form | None:
    hints = typing.get_type_hints(method, include_extras=True)
    # Named tuples travel in registers, so a method that deals in them is merged into its callers and has no address.
    if any(isinstance(hint, type) and issubclass(hint, tuple) for hint in hints.values()):
        return None
    names = ["return", *list(inspect.signature(method).parameters)[1:]]
    forms = [form_of(hints[argument]) if argument in hints else None for argument in names]
    if None in forms:
        raise PluginError(
            f"{owner.__module__}.{owner.__name__}.{name}: annotate {names[forms.index(None)]} "
            "with a type that compiled code knows, such as int, float, Ints or Solution."
        )
    return Form("method", name, tuple(forms))


def with_memory(component: C, model: Any) -> C:
    """A copy of the component with its `memory` fields filled."""
    filled = copy.copy(component)
    for field in attrs.fields(typing.cast(Any, type(component))):
        if "memory" in field.metadata:
            with blaming(component, allowed=InputError):
                object.__setattr__(filled, field.name, field.metadata["memory"](filled, model))
    return filled


class Bound(Block):
    """A component ready to run. It has the component's attributes, and its numbers can change."""

    def __init__(self, component: Bindable, model: Any) -> None:
        form = type(component).native_form()
        filled, values, nested = with_memory(component, model), {}, []
        for name, part in form.parts[1:]:
            if part.tag != "method":
                value = getattr(filled, name)
                if isinstance(value, Bindable):
                    value = bind(value, model)
                elif part.tag == "list":
                    value = [bind(item, model) if isinstance(item, Bindable) else item for item in value]
                nested += [item for item in (value if part.tag == "list" else [value]) if isinstance(item, Bound)]
                values[name] = value
        vars(self).update(_component=filled, _nested=nested, _callbacks=[])
        for name, part in form.parts:
            if part.tag == "method":
                values[name] = self._attach(name, form, part)
        self._allocate(form, values)

    def _attach(self, name: str, form: Form, part: Form) -> int:
        """Make the method callable from Python, and return the address by which compiled code calls it."""
        component = self._component
        member = getattr(type(component), name)
        function = getattr(member, "function", member)
        _check_signature(component, name, function, len(part.parts))
        # Plain Python can cause a crash too, by writing to a solution's tables.
        if not is_own(function):
            suspect(self, describe(component))
        if not isinstance(member, Kernel):
            vars(self)[name] = partial(_enter, function, self, part, None)
            self._callbacks.append(callback(component, partial(function, self), part))
            return ctypes.cast(self._callbacks[-1], ctypes.c_void_p).value or 0
        with clock.paused():
            from .dispatch import build_method

            try:
                code = build_method(function, form, part)
            except Exception as error:
                fault = compile_fault(error, form, part)
                raise PluginError(f"{describe(component)}: {name} cannot be compiled: {fault}") from error
        vars(self)[name] = partial(
            _enter, partial(call, code.entry), self, part, _guard(typing.cast(Any, type(component)), part)
        )
        return int(code.address)

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("_fields", ()):
            return super().__getattr__(name)  # type: ignore[misc]
        if name.startswith("__"):
            raise AttributeError(name)
        member = inspect.getattr_static(type(self._component), name, None)
        # The component's other methods see its memory as the compiled ones do.
        if inspect.isfunction(member) or isinstance(member, property):
            return member.__get__(self)
        return getattr(self._component, name)


def _enter(function: Callable[..., Any], bound: Bound, method: Form, guard: Guard | None, *arguments: Any) -> Any:
    # Bad arguments are the caller's fault, and a bad result is the component's.
    if guard is not None:
        guard(arguments)
    with blaming(bound._component):
        result = function(bound, *arguments)
        checked_result(method.name, method.parts[0], result)
        return result


def _declaration(component: type, name: str) -> Any:
    """The function by which the kind of component declares a method."""
    declared = next(vars(base)[name] for base in reversed(component.__mro__) if name in vars(base))
    return getattr(declared, "function", declared)


@cache
def _guard(component: Any, method: Form) -> Guard:
    declared = _declaration(component, method.name)
    forms = dict(zip(list(inspect.signature(declared).parameters)[1:], method.parts[1:], strict=True))
    return Guard(method.name, forms, method_checks if is_own(declared) else {})


def _check_signature(component: Bindable, name: str, function: Any, count: int) -> None:
    if getattr(function, "required", False):
        raise PluginError(f"{describe(component)} lacks the method {name}.")
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        wanted = ", ".join(inspect.signature(_declaration(type(component), name)).parameters)
        raise PluginError(f"{describe(component)}: the method {name} must take ({wanted}).") from None


def bind(component: C, model: Any) -> C:
    """Compile the component's kernels, and those nested in it, and give it fresh memory for this model.

    Pass the result to compiled functions, or call its methods from Python. Bind once per thread.
    """
    return typing.cast(C, Bound(component, model))
