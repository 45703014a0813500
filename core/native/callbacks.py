"""Lets compiled code call a method written in plain Python, by speaking numba's calling convention in ctypes."""

import ctypes
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .failures import failure_of, pending
from .layout import Form, living
from .results import checked_result

OK, FAILED = 0, -1
_C_TYPES: dict[str, Any] = {"float": ctypes.c_double, "int": ctypes.c_int64, "bool": ctypes.c_uint8}
_PYTHON_TYPES = {"float": float, "int": int, "bool": bool}


def callback(component: Any, method: Callable[..., Any], form: Form) -> Any:
    """A C function for the method. It lives as long as the returned object does."""
    result, *arguments = form.parts

    def enter(result_address: int, _error: int, _self: int, *raw: Any) -> int:
        try:
            words = iter(raw)
            value = method(*(_argument(part, words) for part in arguments))
            if result.tag != "void":
                _C_TYPES[result.tag].from_address(result_address).value = checked_result(form.name, result, value)
        except BaseException as error:
            pending.error = failure_of(component, error)
            return FAILED
        return OK

    takes = [c_type for part in arguments for c_type in _c_types(part)]
    return ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 3, *takes)(enter)


def _c_types(part: Form) -> list[Any]:
    if part.tag == "array":
        # Owner, parent, item count, item size and data, then a length and a stride per axis.
        return [ctypes.c_int64] * (5 + 2 * int(part.parts[0]))
    return [ctypes.c_void_p if part.tag == "struct" else _C_TYPES[part.tag]]


def _argument(part: Form, words: Iterator[Any]) -> Any:
    if part.tag == "struct":
        return living[next(words)]
    if part.tag != "array":
        return _PYTHON_TYPES[part.tag](next(words))
    _, _, count, item_size, data, *axes = (next(words) for _ in _c_types(part))
    memory = (ctypes.c_char * (count * item_size)).from_address(data)
    return np.frombuffer(memory, part.name).reshape(axes[: part.parts[0]])
