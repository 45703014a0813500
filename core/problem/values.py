"""Turning what a user gives into checked values. Each function returns the normal form or raises `InputError`."""

import datetime
import math
import re
import reprlib
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, NoReturn, TypeVar

import numpy as np

from ..errors import InputError

T = TypeVar("T")

# Far above real use, and low enough that no product or sum of such numbers overflows.
MAX_NUMBER = 1e12
MAX_DIMENSIONS = 64
MAX_WINDOWS = 1000
MAX_LABEL_LENGTH = 1000
MAX_DATA_DEPTH = 32

_CLOCK = re.compile(r"\s*(\d{1,4}):([0-5]\d)(?::([0-5]\d))?\s*", re.ASCII)
_BOOLS = (bool, np.bool_)


class FrozenDict(dict[str, T]):
    """A dict that cannot change, so that a problem stays as it was checked."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("a problem cannot be changed in place; make a copy with attrs.evolve")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


EMPTY: Mapping[str, Any] = FrozenDict()


def shown(value: Any) -> str:
    """A value as a message quotes it: briefly, and as JSON spells it."""
    if value is None or isinstance(value, _BOOLS):
        return "null" if value is None else "true" if value else "false"
    if isinstance(value, str):
        printable = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in value[:60])
        return f'"{printable}{"..." if len(value) > 60 else ""}"'
    if isinstance(value, float | np.floating):
        return "NaN" if math.isnan(value) else f"{value:.12g}"
    try:
        return reprlib.repr(int(value) if isinstance(value, np.integer) else value)
    except ValueError:
        return "a number with thousands of digits"


def is_number(value: Any) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64)


def number(value: Any, at_least: float = -MAX_NUMBER, at_most: float = MAX_NUMBER) -> float:
    if type(value) is not float and type(value) is not int:
        if not is_number(value):
            raise InputError(f"expected a number, got {shown(value)}.")
        value = int(value) if isinstance(value, Integral) else float(value)
    if at_least <= value <= at_most:
        return float(value)
    if not abs(value) < math.inf:
        raise InputError(f"expected a finite number, got {shown(value)}.")
    if value > at_most:
        raise InputError(f"must be at most {at_most:g}, got {shown(value)}.")
    bound = "not be negative" if at_least == 0 else f"be at least {at_least:g}"
    raise InputError(f"must {bound}, got {shown(value)}.")


def amount(value: Any) -> float:
    return number(value, 0.0)


def whole(value: Any, at_least: int = 0, at_most: float = MAX_NUMBER) -> int:
    checked = number(value, at_least, at_most)
    if not checked.is_integer():
        raise InputError(f"expected a whole number, got {shown(value)}.")
    return int(checked)


def flag(value: Any) -> bool:
    if not isinstance(value, _BOOLS):
        raise InputError(f"expected true or false, got {shown(value)}.")
    return bool(value)


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"expected text, got {shown(value)}.")
    if not value.isascii():
        try:
            value.encode()
        except UnicodeEncodeError:
            raise InputError(f"{shown(value)} is not valid Unicode.") from None
    return value if type(value) is str else str.__str__(value)


def label(value: Any) -> str:
    """An id or a name. A whole number stands for its digits."""
    if type(value) is not str and isinstance(value, Integral) and is_number(value) and abs(int(value)) < 10**100:
        return str(int(value))
    checked = text(value)
    if not checked.strip():
        raise InputError("must not be empty.")
    if len(checked) > MAX_LABEL_LENGTH:
        raise InputError(f"must be at most {MAX_LABEL_LENGTH:,} characters long, got {len(checked):,}.")
    return checked


def sequence(value: Any, at_most: int, expected: str = "a list") -> list[Any]:
    """The items of a list, tuple, array or generator. An endless generator is refused like any long list."""
    if isinstance(value, np.ndarray):
        value = value[: at_most + 1].tolist() if value.ndim else value.item()
    if type(value) is list or type(value) is tuple:
        items = list(value[: at_most + 1])
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set):
        items = [item for _, item in zip(range(at_most + 1), value, strict=False)]
    else:
        raise InputError(f"expected {expected}, got {shown(value)}.")
    if len(items) > at_most:
        raise InputError(f"expected {expected} of at most {at_most:,} items, got more.")
    return items


def labels(value: Any) -> tuple[str, ...]:
    """Several names, or one alone."""
    if isinstance(value, str):
        return (label(value),)
    if isinstance(value, Set):
        return tuple(sorted(map(label, value)))
    return tuple(map(label, sequence(value, 100_000)))


def time(value: Any, at_least: float = 0.0) -> float:
    """A number, or a clock time as minutes."""
    if type(value) is float or type(value) is int:
        return number(value, at_least)
    if isinstance(value, datetime.time):
        return value.hour * 60 + value.minute + value.second / 60
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds() / 60
    if not isinstance(value, str):
        return number(value, at_least)
    if not (clock := _CLOCK.fullmatch(value)):
        raise InputError(f'expected a number or a time like "08:30", got {shown(value)}.')
    return int(clock[1]) * 60 + int(clock[2]) + int(clock[3] or 0) / 60


def window(value: Any) -> tuple[float | None, float | None]:
    ends = value if type(value) in (list, tuple) else sequence(value, 100, "[from, to]")
    if len(ends) != 2:
        raise InputError(f"expected [from, to], got {shown(value)}.")
    # No route starts before 0, so a negative opening is harmless; widening a window often gives one.
    opens = None if ends[0] is None else time(ends[0], -MAX_NUMBER)
    closes = None if ends[1] is None else time(ends[1])
    if opens is not None and closes is not None and closes < opens:
        first, last = (end.strip() if isinstance(end, str) else shown(time(end, -MAX_NUMBER)) for end in ends)
        raise InputError(f"closes at {last}, before it opens at {first}.")
    return opens, closes


def windows(value: Any) -> tuple[tuple[float | None, float | None], ...]:
    """Several windows in the order of time, with those that overlap or touch made one."""
    given = sequence(value, MAX_WINDOWS, "a list of [from, to]")
    if any(isinstance(item, str) or not isinstance(item, Iterable) for item in given):
        raise InputError(f"expected a list of [from, to], got {shown(value)}.")
    merged: list[tuple[float | None, float | None]] = []
    for opens, closes in sorted(map(window, given), key=lambda ends: -math.inf if ends[0] is None else ends[0]):
        if not merged or (opens is not None and merged[-1][1] is not None and opens > merged[-1][1]):
            merged.append((opens, closes))
        elif merged[-1][1] is not None and (closes is None or closes > merged[-1][1]):
            merged[-1] = merged[-1][0], closes
    return tuple(merged)


def load(value: Any) -> tuple[float, ...]:
    if type(value) is float or type(value) is int or not isinstance(value, Iterable) or isinstance(value, str):
        return (amount(value),)
    amounts = tuple(map(amount, sequence(value, MAX_DIMENSIONS, "a number or a list")))
    if not amounts:
        raise InputError("expected a number, or a list with one number per dimension, got an empty list.")
    return amounts


def demand(value: Any) -> tuple[float, ...]:
    """A load. Nothing at all is `()`, which suits any number of dimensions."""
    amounts = () if isinstance(value, list | tuple) and not value else load(value)
    return amounts if any(amounts) else ()


def keyed(value: Any, clean: Callable[[Any], T], expected: str) -> Mapping[str, T]:
    """A mapping from names to checked values."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected {expected}, got {shown(value)}.")
    checked: dict[str, T] = {}
    faults: list[str] = []
    for key, item in value.items():
        try:
            if (name := label(key)) in checked:
                raise InputError("is given twice.")
            checked[name] = clean(item)
        except InputError as error:
            faults += error.at(shown(key)).faults
    if faults:
        raise InputError(*faults)
    return FrozenDict(checked)


def units(value: Any) -> Mapping[str, float]:
    return keyed(value, amount, "{product: units}")


def data(value: Any) -> Mapping[str, Any]:
    """A private copy of a mapping that holds only what JSON can."""
    if not isinstance(value, Mapping):
        raise InputError(f"expected {{key: value}}, got {shown(value)}.")
    return FrozenDict(_json_value(value, MAX_DATA_DEPTH)) if value else EMPTY


def _json_value(value: Any, depth_left: int) -> Any:
    if isinstance(value, str):
        return text(value)
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if is_number(value):
        checked = number(value, -1e300, 1e300)
        return int(value) if isinstance(value, Integral) else checked
    if depth_left == 0:
        raise InputError(f"nests more than {MAX_DATA_DEPTH} deep.")
    if isinstance(value, Mapping):
        return {text(key): _json_value(item, depth_left - 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_value(item, depth_left - 1) for item in value]
    raise InputError(f"expected text, numbers, true, false, null, lists or mappings, got {shown(value)}.")
