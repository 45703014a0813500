"""Building many records of one class a field at a time, which is several times quicker than a record at a time."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, repeat
from types import NoneType
from typing import Any, TypeVar

import attrs

from ..errors import InputError

T = TypeVar("T")
# Small enough for a batch to stay in the processor's cache.
BATCH = 512
# Cleaning these does not use them up, as it would a generator, so they can be cleaned again to name a fault.
_REREADABLE = {NoneType, bool, int, float, str, list, tuple, dict}


def build_batch(record: type[T], items: Sequence[Any], cleaners: Mapping[str, Callable[[Any], Any]]) -> list[T] | None:
    """A record for each dict, with its fields cleaned but not yet checked against each other.

    Returns `None` if any item is faulty or is not plain data; the constructor is then the one to ask.
    """
    if set(map(type, items)) != {dict}:
        return None
    keys = set(chain.from_iterable(items))
    built = list(map(object.__new__, repeat(record, len(items))))
    for field in attrs.fields(record):  # type: ignore[arg-type]
        key = field.name if field.name in keys else field.name.removesuffix("_")
        column: Iterable[Any] | None = None if field.default is attrs.NOTHING else repeat(field.default)
        if key in keys:
            keys.remove(key)
            column = _cleaned([item.get(key) for item in items], cleaners[field.name], field.default)
        if column is None:
            return None
        # A slot's own setter passes by the frozen class's refusal, as its constructor does.
        deque(map(getattr(record, field.name).__set__, built, column), maxlen=0)
    return None if keys else built


def _cleaned(column: list[Any], clean: Callable[[Any], Any], default: Any) -> list[Any] | None:
    kinds = set(map(type, column))
    if not kinds <= _REREADABLE or (NoneType in kinds and default is attrs.NOTHING):
        return None
    try:
        # Equal values share one normal form, such as a demand's tuple. Not across types: 1 equals true.
        if kinds - {NoneType} in ({int}, {str}) and 2 * len(distinct := set(column)) <= len(column):
            forms = {value: default if value is None else clean(value) for value in distinct}
            return list(map(forms.__getitem__, column))
        return [default if value is None else clean(value) for value in column]
    except InputError:
        return None
