"""Checks on the arguments that plain Python passes to compiled code. Compiled callers never come this way.

A parameter's annotation decides the check of its type. Code that knows what a value means adds a `Check` by the
parameter's name, since machine code would use a number out of range as an address.
"""

import reprlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .layout import Block, Form

# Given a value and all the call's arguments, which have the right types, it says what is wrong, or returns `None`.
Check = Callable[[Any, Sequence[Any]], str | None]

# By a parameter's name: the checks for the methods of Routeloom's own kinds of component.
method_checks: dict[str, Check] = {}

_WHOLE = (int, np.integer, np.bool_)
_REAL = (float, np.floating, *_WHOLE)


class Guard:
    """Checks the calls of one function. `forms` has each parameter, with `None` for one of any type."""

    def __init__(self, name: str, forms: Mapping[str, Form | None], checks: Mapping[str, Check]) -> None:
        self._name, self._parameters = name, list(forms)
        self._forms = [(index, form) for index, form in enumerate(forms.values()) if form is not None]
        self._checks = [(index, checks[parameter]) for index, parameter in enumerate(forms) if parameter in checks]

    def __call__(self, arguments: Sequence[Any]) -> None:
        if len(arguments) != len(self._parameters):
            raise TypeError(f"{self._name} takes ({', '.join(self._parameters)}), and got {len(arguments)} arguments")
        for index, form in self._forms:
            if wanted := _type_fault(form, arguments[index]):
                raise TypeError(self._blame(index, arguments, f"it must be {wanted}"))
        for index, check in self._checks:
            if fault := check(arguments[index], arguments):
                raise ValueError(self._blame(index, arguments, fault))

    def _blame(self, index: int, arguments: Sequence[Any], fault: str) -> str:
        return f"{self._name} got {self._parameters[index]}={_shown(arguments[index])}, but {fault}"


def _type_fault(form: Form, value: Any) -> str | None:
    """What the value should have been, if it is not."""
    match form.tag:
        case "struct":
            fits = isinstance(value, Block) and value._form.parts[: len(form.parts)] == form.parts
            return None if fits else f"a {form.name}" + (", from bind" if "_failed" in dict(form.parts) else "")
        case "int":
            fits = isinstance(value, _WHOLE) or (isinstance(value, _REAL) and float(value).is_integer())
            return None if fits else "a whole number"
        case "float" | "bool":
            return None if isinstance(value, _REAL) else "a number" if form.tag == "float" else "True or False"
        case "array":
            fits = isinstance(value, np.ndarray) and value.dtype == form.name and value.ndim == form.parts[0]
            if not (fits and value.flags.c_contiguous and value.flags.writeable):
                return f"a contiguous, writable {form.parts[0]}-D numpy array of {form.name}"
    return None


def _shown(value: Any) -> str:
    if isinstance(value, Block):
        return f"a {value._form.name}"
    if isinstance(value, np.ndarray):
        return f"{np.array2string(value, threshold=8)} of {value.dtype}"
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)
