"""What a component's method may return. A cast would hide a slip: `None` as false, or NaN as a cost."""

import reprlib
from math import inf
from numbers import Integral
from typing import Annotated, Any

import numpy as np

from .layout import Form, offsets

# As a method's result, a float's form may hold the lowest value allowed. NaN is then refused too.
Number = Annotated[float, Form("float", parts=(-inf,))]
# It leaves room for the rounding of sums.
NonNegative = Annotated[float, Form("float", parts=(-1e-6,))]


class BadResultError(ValueError):
    """A method ran to its end, but returned what it may not."""


def refusal(name: str, result: Form, returned: object) -> str:
    """The sentence that refuses what a method returned."""
    wanted = {"bool": "true or false", "int": "a whole number", "float": "a number"}.get(result.tag, "None")
    if result.tag == "float" and result.parts and result.parts[0] > -inf:
        return f"{name} returns {returned}, but must return a number that is not negative"
    return f"{name} returns {returned}, not {wanted}"


def checked_result(name: str, result: Form, value: Any) -> Any:
    """A plain Python method's result as compiled code takes it, or else an error."""
    if result.tag == "bool":
        if isinstance(value, Integral | np.bool_):
            return bool(value)
    elif not result.is_number:
        return value
    elif hasattr(value, "__float__"):
        number = int(value) if result.tag == "int" else float(value)
        if not result.parts or number >= result.parts[0]:
            return number
        value = number
    hint = ". Does every path end in a return?" if value is None else ""
    raise BadResultError(refusal(name, result, reprlib.repr(value)) + hint)


def check_method_result(component: Any, name: str, value: Any) -> None:
    """For a method that was called as plain Python, without binding its component."""
    if found := offsets(type(component).native_form()).get(name):
        checked_result(name, found[1].parts[0], value)
