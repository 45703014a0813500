"""Lets Python call machine code by speaking numba's calling convention in ctypes.

The wrapper that numba would compile for this costs as much as the average function, and most are never called.
"""

import ctypes
from collections.abc import Callable
from operator import attrgetter, call
from typing import Any

from numba.core import serialize, types
from numba.core.types import containers

from .lowering import StructType

_NUMBERS: dict[Any, Any] = {types.float64: ctypes.c_double, types.int64: ctypes.c_int64, types.boolean: ctypes.c_bool}


class _Raised(ctypes.Structure):
    """numba's record of an exception. Its class, constant arguments and place are pickled."""

    _fields_ = (
        ("pickled", ctypes.c_void_p),
        ("size", ctypes.c_int32),
        ("values", ctypes.c_void_p),
        ("box_values", ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p)),
        ("value_count", ctypes.c_int32),
    )


def can_enter(signature: Any) -> bool:
    """Whether it takes only numbers, structs and arrays, and returns a number, a tuple of them, or nothing."""
    fits = (given in _NUMBERS or isinstance(given, StructType | types.Array) for given in signature.args)
    result = signature.return_type
    returned = result if isinstance(result, containers.BaseTuple) else () if result == types.none else (result,)
    return all(fits) and all(part in _NUMBERS for part in returned)


def entry(address: int, signature: Any) -> Callable[..., Any]:
    """A Python function for the machine code. It releases the GIL, and trusts a `Guard` to have checked the types."""
    (result_type, read), raised_type = _result(signature.return_type), ctypes.POINTER(_Raised)
    takes = [c_type for given in signature.args for c_type in _c_types(given)]
    function = ctypes.CFUNCTYPE(ctypes.c_int32, *map(ctypes.POINTER, (result_type, raised_type)), *takes)(address)
    converters = [_converter(given) for given in signature.args]
    arrays = [index for index, given in enumerate(signature.args) if isinstance(given, types.Array)][::-1]

    def enter(*arguments: Any) -> Any:
        words = list(map(call, converters, arguments))
        for index in arrays:
            words[index : index + 1] = words[index]
        result, raised = result_type(), raised_type()
        try:
            code = function(result, raised, *words)
        except SystemError as error:
            # It is how ctypes tells of an exception from Python code that ran inside, through `objmode`.
            raise error.__cause__ or error from None
        if code > 0:
            _raise(raised.contents)
        return read(result)

    return enter


def _result(returned: Any) -> tuple[Any, Callable[[Any], Any]]:
    """The C type that receives a result, and what turns that into Python's value."""
    if returned in _NUMBERS:
        return _NUMBERS[returned], attrgetter("value")
    if returned == types.none:
        return ctypes.c_void_p, lambda _: None
    fields = [(f"item_{index}", _NUMBERS[part]) for index, part in enumerate(returned)]
    make = returned.instance_class._make if isinstance(returned, containers.BaseNamedTuple) else tuple
    c_type = type("Result", (ctypes.Structure,), {"_fields_": fields})
    return c_type, lambda result: make([getattr(result, name) for name, _ in fields])


def _c_types(given: Any) -> list[Any]:
    # A whole number travels as an address does, and ctypes converts those in half the time.
    if isinstance(given, types.Array):
        return [ctypes.c_void_p] * (5 + 2 * int(given.ndim))
    return [_NUMBERS[given] if given in (types.float64, types.boolean) else ctypes.c_void_p]


def _converter(given: Any) -> Callable[[Any], Any]:
    if isinstance(given, types.Array):
        return _array_words
    plain: dict[Any, Callable[[Any], Any]] = {types.float64: float, types.int64: _int64, types.boolean: bool}
    return plain.get(given, attrgetter("_address"))


def _array_words(array: Any) -> tuple[int, ...]:
    """It has no owner and no parent, since nothing counts references."""
    data = ctypes.addressof(ctypes.c_char.from_buffer(array)) if array.size else array.ctypes.data
    return 0, 0, array.size, array.itemsize, data, *array.shape, *array.strides


def _int64(number: Any) -> int:
    # ctypes would drop the high bits in silence.
    if not -(2**63) <= (whole := int(number)) < 2**63:
        raise OverflowError(f"{whole} is too large for compiled code")
    return whole


def _raise(raised: _Raised) -> None:
    """Raise the exception, with the line of compiled code that it came from in its traceback."""
    pickled = ctypes.string_at(raised.pickled, raised.size)
    values = raised.box_values(raised.values) if raised.value_count > 0 else ()
    kind, arguments, place = serialize.runtime_build_excinfo_struct(pickled, values)
    error = (kind or RuntimeError)(*arguments)
    if place is None:
        raise error
    name, file, line = place
    exec(compile("raise error", file, "exec").replace(co_name=name, co_firstlineno=line), {"error": error})
