"""The parts of a problem. Each checks and normalises its own values; the problem checks that they fit together."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import Any, Literal, Self

import numpy as np
from attrs import cmp_using, field, frozen

from ..errors import InputError
from . import values
from .batches import build_batch
from .matrix import Matrix, matrix
from .records import Cleaners, as_given, build, list_of, normalise, refuse, title
from .values import EMPTY

Window = tuple[float | None, float | None]
Load = tuple[float, ...]
OPEN: Window = (None, None)
MAX_COUNT = 1_000_000
MAX_BREAKS = 20
MIN_SPEED = 1e-6
_WINDOW_TWICE = 'give "window" or "windows", not both.'


class _Checked:
    __slots__ = ()

    def __attrs_post_init__(self) -> None:
        identifier = getattr(self, "id", None)
        if faults := [*normalise(self, _CLEANERS), *self._clashes()] or self._contradictions():
            refuse(faults, title(type(self), identifier))

    @classmethod
    def _from_dicts(cls, items: Sequence[Any]) -> list[Self] | None:
        """What the constructor would make of each, or `None` if it must be asked."""
        built = build_batch(cls, items, _CLEANERS)
        if built is None or any(chain.from_iterable(map(cls._clashes, built))) or any(map(cls._contradictions, built)):
            return None
        return built

    def _clashes(self) -> Iterator[str]:
        """Keys that cannot be given together, whatever their values."""
        yield from ()

    def _contradictions(self) -> list[str]:
        """Values that are each sound, but cannot all hold."""
        return []


@frozen
class Place(_Checked):
    """A depot or a stop. `location` is its matrix row, where that is not its position in the problem."""

    id: str = field(converter=as_given)
    x: float | None = field(default=None, kw_only=True)
    y: float | None = field(default=None, kw_only=True)
    lat: float | None = field(default=None, kw_only=True)
    lon: float | None = field(default=None, kw_only=True)
    location: int | None = field(default=None, kw_only=True)
    window: Window = field(default=OPEN, kw_only=True, converter=as_given)
    data: Mapping[str, Any] = field(default=EMPTY, kw_only=True)

    def _clashes(self) -> Iterator[str]:
        if (self.x is None) != (self.y is None):
            yield "give both x and y, or neither."
        if (self.lat is None) != (self.lon is None):
            yield "give both lat and lon, or neither."
        if self.x is not None and self.lat is not None:
            yield "give x and y, or lat and lon, but not both."


@frozen(kw_only=True)
class Depot(Place):
    """Where routes start and end. Without `stock` it has plenty of everything."""

    stock: Mapping[str, float] | None = None


@frozen(kw_only=True)
class Stop(Place):
    """A place to serve. A demand of nothing is held as `()`."""

    demand: Load = field(default=(), converter=as_given)
    orders: Mapping[str, float] = EMPTY
    service: float = field(default=0.0, converter=as_given)
    soft_window: Window = field(default=OPEN, converter=as_given)
    early_cost: float = 0.0
    late_cost: float = 0.0
    period: str | None = field(default=None, converter=as_given)
    skills: tuple[str, ...] = field(default=(), converter=as_given)
    skip_cost: float | None = None
    pickup: Load = field(default=(), converter=as_given)
    windows: tuple[Window, ...] = field(default=(), converter=as_given)
    release: float = field(default=0.0, converter=as_given)
    setup: float = field(default=0.0, converter=as_given)
    service_by_type: Mapping[str, float] = EMPTY
    setup_by_type: Mapping[str, float] = EMPTY
    vehicles: tuple[str, ...] | None = field(default=None, converter=as_given)
    group: str | None = field(default=None, converter=as_given)
    priority: float = 0.0

    def _contradictions(self) -> list[str]:
        return [_WINDOW_TWICE] if self.windows and self.window != OPEN else []


@frozen(kw_only=True)
class Shipment(_Checked):
    """A load that comes on board at the stop `from_` and off at the stop `to`. Files spell the first "from"."""

    id: str = field(kw_only=False, converter=as_given)
    from_: str = field(converter=as_given)
    to: str = field(converter=as_given)
    load: Load = field(default=(), converter=as_given)
    period: str | None = field(default=None, converter=as_given)

    def _contradictions(self) -> list[str]:
        return [f"from and to are the same stop, {values.shown(self.to)}."] if self.from_ == self.to else []


@frozen(kw_only=True)
class Break(_Checked):
    """A driver's rest. It starts inside its `window`, or one of its `windows`, with at most `max_load` on board.

    Unless it is `required`, a route may do without it by ending before it is due, or by starting after it could
    have been over.
    """

    duration: float = field(converter=as_given)
    window: Window = field(default=OPEN, converter=as_given)
    windows: tuple[Window, ...] = field(default=(), converter=as_given)
    required: bool = False
    max_load: Load | None = field(default=None, converter=as_given)

    def _contradictions(self) -> list[str]:
        return [_WINDOW_TWICE] if self.windows and self.window != OPEN else []


@frozen(kw_only=True)
class Vehicle(_Checked):
    """`count` vehicles that are all alike."""

    id: str = field(kw_only=False, converter=as_given)
    count: int | Literal["unlimited"] = 1
    depot: str | None = None
    end_depot: str | None = None
    open_route: bool = False
    capacity: Load | None = field(default=None, converter=as_given)
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    speed: float | None = None
    profile: str = "default"
    shift: Window = field(default=OPEN, converter=as_given)
    fixed_start: bool = False
    preparation: float = field(default=0.0, converter=as_given)
    max_duration: float | None = field(default=None, converter=as_given)
    max_distance: float | None = None
    soft_end: float | None = field(default=None, converter=as_given)
    late_cost: float = 0.0
    skills: tuple[str, ...] = field(default=(), converter=as_given)
    data: Mapping[str, Any] = EMPTY
    type: str | None = field(default=None, converter=as_given)
    reload_depots: tuple[str, ...] = field(default=(), converter=as_given)
    max_reloads: int | None = None
    breaks: tuple[Break, ...] = field(default=(), converter=as_given)
    max_stops: int | None = None
    max_driving: float | None = field(default=None, converter=as_given)
    driving_cost: float = 0.0
    overtime_after: float | None = field(default=None, converter=as_given)
    overtime_cost: float = 0.0
    open_start: bool = False
    pinned: tuple[str, ...] = field(default=(), converter=as_given)

    def _contradictions(self) -> list[str]:
        if not self.pinned:
            return []
        faults = [f"names {values.shown(name)} {n} times." for name, n in Counter(self.pinned).items() if n > 1]
        if self.count != 1:
            faults.append(f"needs a count of 1, not {values.shown(self.count)}. List this vehicle by itself.")
        if self.max_stops is not None and len(self.pinned) > self.max_stops:
            faults.append(f"names more stops than max_stops, which is {self.max_stops}.")
        return [f"pinned: {fault}" for fault in faults]


@frozen
class Product(_Checked):
    """Goods that stops order by the unit. `size` is the load of one unit."""

    id: str = field(converter=as_given)
    size: Load = field(converter=as_given)


_BY_VALUE = cmp_using(eq=np.array_equal, require_same_type=False)


@frozen(kw_only=True)
class Profile:
    """Read-only float64 matrices, with infinity where there is no road."""

    distance: Matrix | None = field(default=None, converter=as_given, eq=_BY_VALUE, hash=False)
    duration: Matrix | None = field(default=None, converter=as_given, eq=_BY_VALUE, hash=False)

    def __attrs_post_init__(self) -> None:
        refuse(normalise(self, {"distance": matrix, "duration": matrix}))
        sizes = [len(given) for given in (self.distance, self.duration) if given is not None]
        if not sizes:
            raise InputError('a profile needs "distance", "duration" or both.')
        if sizes[0] != sizes[-1]:
            raise InputError(f"distance has {sizes[0]} rows, but duration has {sizes[-1]}.")

    def __reduce__(self) -> tuple[Any, ...]:
        # Unpickled arrays are writable again, so go through the constructor.
        return build, (Profile, {"distance": self.distance, "duration": self.duration})


def _count(value: Any) -> int | str:
    if not isinstance(value, str):
        return values.whole(value, 1, MAX_COUNT)
    if value != "unlimited":
        raise InputError(f'expected a whole number or "unlimited", got {values.shown(value)}.')
    return "unlimited"


def _distinct(value: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(values.labels(value)))


def _times_by_type(value: Any) -> Mapping[str, float]:
    return values.keyed(value, values.time, "{vehicle type: time}")


_CLEANERS: Cleaners = {
    **dict.fromkeys(("id", "period", "depot", "end_depot", "profile", "group", "type", "from_", "to"), values.label),
    **dict.fromkeys(("x", "y"), values.number),
    **dict.fromkeys(("window", "soft_window", "shift"), values.window),
    **dict.fromkeys(("service", "preparation", "max_duration", "soft_end"), values.time),
    **dict.fromkeys(("release", "setup", "duration", "max_driving", "overtime_after"), values.time),
    **dict.fromkeys(("early_cost", "late_cost", "skip_cost", "max_distance"), values.amount),
    **dict.fromkeys(
        ("fixed_cost", "distance_cost", "time_cost", "driving_cost", "overtime_cost", "priority"), values.amount
    ),
    **dict.fromkeys(("capacity", "size", "max_load"), values.load),
    **dict.fromkeys(("orders", "stock"), values.units),
    **dict.fromkeys(("open_route", "fixed_start", "open_start", "required"), values.flag),
    "lat": partial(values.number, at_least=-90, at_most=90),
    "lon": partial(values.number, at_least=-180, at_most=180),
    "speed": partial(values.number, at_least=MIN_SPEED),
    "location": values.whole,
    **dict.fromkeys(("demand", "pickup", "load"), values.demand),
    "data": values.data,
    "count": _count,
    **dict.fromkeys(("skills", "vehicles", "reload_depots"), _distinct),
    **dict.fromkeys(("max_reloads", "max_stops"), partial(values.whole, at_most=10**9)),
    **dict.fromkeys(("service_by_type", "setup_by_type"), _times_by_type),
    "windows": values.windows,
    "breaks": list_of(Break, MAX_BREAKS),
    "pinned": values.labels,
}
