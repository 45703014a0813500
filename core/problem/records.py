"""How the classes of a problem check themselves, and are built from mappings, reporting all faults at once."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from itertools import compress, islice
from operator import attrgetter, is_not
from typing import TYPE_CHECKING, Any, TypeVar

import attrs

from ..errors import InputError, suggestion
from .batches import BATCH
from .values import sequence, shown

T = TypeVar("T")
Cleaners = Mapping[str, Callable[[Any], Any]]
MAX_FAULTS = 50


if TYPE_CHECKING:

    def as_given(value: Any) -> Any:
        """A converter that only tells type checkers that a field takes looser types than it holds."""

else:
    # A call for each field would slow the building of a large problem.
    as_given = None


@cache
def defaults(record: type) -> dict[str, Any]:
    """Each field's default, or `attrs.NOTHING` if it is required."""
    return {field.name: field.default for field in attrs.fields(record)}


def key_of(name: str) -> str:
    """How files spell a field. Python needs an underscore after its own words, such as `from_`."""
    return name.removesuffix("_")


@cache
def _layout(record: type) -> tuple[Callable[[Any], tuple[Any, ...]], tuple[Any, ...], tuple[tuple[str, Any], ...]]:
    """A way to fetch all of a record's values at once, their defaults, and each field's name with its default."""
    known = defaults(record)
    return attrgetter(*known), tuple(known.values()), tuple(known.items())


def normalise(record: Any, cleaners: Cleaners) -> list[str]:
    """Replace each field of a frozen record by its normal form, and return the faults. `None` means the default."""
    faults: list[str] = []
    values_of, usual, fields = _layout(record.__class__)
    # Most fields are at their default, and there may be a million records: those are passed over without a loop.
    for name, default in compress(fields, map(is_not, values_of(record), usual)):
        value = getattr(record, name)
        try:
            value = default if value is None and default is not attrs.NOTHING else cleaners[name](value)
            object.__setattr__(record, name, value)
        except _ItemFaults as error:
            faults += (name + fault for fault in error.faults)
        except InputError as error:
            faults += error.at(key_of(name)).faults
    return faults


def refuse(faults: Iterable[str], place: str = "") -> None:
    """Raise an `InputError` with the first faults, if there are any."""
    if first := list(islice(faults, MAX_FAULTS + 1)):
        if len(first) > MAX_FAULTS:
            first[-1] = f"there are more faults than these {MAX_FAULTS}."
        error = InputError(*first)
        raise error.at(place) if place else error


def title(record: type, identifier: Any) -> str:
    """How a message names an item that stands alone."""
    kind = record.__name__.lower()
    return f"{kind} {shown(identifier)}" if "id" in defaults(record) else kind


def position(index: int, identifier: Any) -> str:
    """How a message names an item after the name of its list."""
    return f"[{index}]" if identifier is None else f"[{index}] ({shown(identifier)})"


def no_such(kind: str, name: str, known: Collection[str]) -> str:
    return f"there is no {kind} {shown(name)}.{suggestion(name, known) if len(known) <= 1000 else ''}"


def unknown_keys(given: Iterable[Any], known: Iterable[str]) -> list[str]:
    known = set(known)
    strangers = islice((key for key in given if key not in known), MAX_FAULTS + 1)
    return [f"there is no key {shown(key)}.{suggestion(str(key)[:60], known)}" for key in strangers]


def build(record: type[T], given: Any) -> T:
    """A record from a mapping of its fields; an instance passes through. Faults do not name the record."""
    if isinstance(given, record):
        return given
    if not isinstance(given, Mapping):
        raise InputError(f"expected a {record.__name__.lower()}, as {{key: value}}, got {shown(given)}.")
    kind: type = record
    known = defaults(kind)
    faults = []
    if not given.keys() <= known.keys():
        names = _names_by_key(kind)
        faults = unknown_keys((key for key in given if key not in known), names)
        twice = [key for key, name in names.items() if key != name and key in given and name in given]
        faults += [f'give "{key}" or "{names[key]}", not both.' for key in twice]
        given = {names.get(key, key): value for key, value in given.items() if key in known or key in names}
    if missing := [key for key in _required(kind) if key not in given]:
        raise InputError(*faults, *(f'the key "{key_of(key)}" is missing.' for key in missing))
    try:
        built = record(**given)
    except InputError as error:
        own_title = f"{title(record, given.get('id'))}: "
        raise InputError(*faults, *(fault.removeprefix(own_title) for fault in error.faults)) from None
    if faults:
        raise InputError(*faults)
    return built


def list_of(record: type[T], at_most: int) -> Callable[[Any], tuple[T, ...]]:
    """A cleaner for a list of records, each given as an instance or a mapping. The class must have `_from_dicts`."""

    def clean(value: Any) -> tuple[T, ...]:
        items, faults = sequence(value, at_most), list[str]()
        for first in range(0, len(items), BATCH):
            batch = items[first : first + BATCH]
            # Replacing the mappings frees them as it goes, unless the caller holds on to them.
            if built := record._from_dicts(batch):  # type: ignore[attr-defined]
                items[first : first + BATCH] = built
                continue
            for index, item in enumerate(batch, first):
                try:
                    items[index] = build(record, item)
                except InputError as error:
                    faults += error.at(position(index, item.get("id") if isinstance(item, Mapping) else None)).faults
                    if len(faults) > MAX_FAULTS:
                        raise _ItemFaults(*faults) from None
        if faults:
            raise _ItemFaults(*faults)
        return tuple(items)

    return clean


class _ItemFaults(InputError):
    """Faults that begin with a position, and so follow their list's name directly."""


@cache
def _names_by_key(record: type) -> dict[str, str]:
    return {key_of(name): name for name in defaults(record)}


@cache
def _required(record: type) -> tuple[str, ...]:
    return tuple(name for name, default in defaults(record).items() if default is attrs.NOTHING)
