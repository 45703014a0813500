"""A routing problem in the user's terms."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal, get_args

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from ..component import Component, as_spec
from ..errors import InputError, suggestion
from . import values
from .consistency import inconsistencies
from .parts import Depot, Product, Profile, Shipment, Stop, Vehicle
from .records import Cleaners, as_given, build, list_of, normalise, refuse

TOLERANCE = 1e-6
MAX_STOPS = 1_000_000
MAX_OTHER_ITEMS = 100_000

Spec = str | Mapping[str, Any] | Component
Rounding = Literal["none", "nearest", "dimacs"]


def _spelled_out(spec: Any) -> Any:
    """One form for the several ways to name a component, so that they compare equal."""
    if isinstance(spec, tuple):
        return tuple(map(_spelled_out, spec))
    if isinstance(spec, Component):
        return values.FrozenDict(as_spec(spec))
    return values.FrozenDict(name=spec) if isinstance(spec, str) else spec


@frozen(kw_only=True, repr=False)
class Problem:
    """Depots, vehicles and stops, each given as an instance or as a mapping of its fields.

    A problem that exists is valid: the constructor normalises every value or raises `InputError` with all faults.
    Only the components it names are looked up later, since they depend on the plugins in use.
    """

    depots: tuple[Depot, ...] = field(converter=as_given)
    vehicles: tuple[Vehicle, ...] = field(converter=as_given)
    stops: tuple[Stop, ...] = field(converter=as_given)
    name: str | None = None
    products: tuple[Product, ...] = field(default=(), converter=as_given)
    metric: Spec | None = field(default=None, eq=_spelled_out)
    rounding: Rounding = field(default="none", converter=as_given)
    matrices: Mapping[str, Profile] = field(default=values.EMPTY, converter=as_given)
    waiting: bool = True
    early_penalty: Spec = field(default="linear", eq=_spelled_out)
    late_penalty: Spec = field(default="linear", eq=_spelled_out)
    max_late_stops: int | None = None
    route_rules: tuple[Spec, ...] = field(default=(), converter=as_given, eq=_spelled_out)
    load_names: tuple[str, ...] = field(default=(), converter=as_given)
    # What `read` warned of, for reports to repeat. Files do not hold it.
    warnings: tuple[str, ...] = field(default=(), converter=as_given, eq=False)
    shipments: tuple[Shipment, ...] = field(default=(), converter=as_given)
    plan_rules: tuple[Spec, ...] = field(default=(), converter=as_given, eq=_spelled_out)
    # The `Roads` that gave its matrices and can draw its routes. Files do not hold them.
    roads: tuple[Any, ...] = field(default=(), converter=as_given, eq=False)

    def __attrs_post_init__(self) -> None:
        refuse(normalise(self, _CLEANERS))
        refuse(inconsistencies(self))

    def __repr__(self) -> str:
        sizes = ", ".join(f"{name}: {len(getattr(self, name))}" for name in ("depots", "vehicles", "stops"))
        return f"<Problem {self.name!r}, {sizes}>" if self.name else f"<Problem, {sizes}>"

    @property
    def geographic(self) -> bool:
        """Whether places have `lat` and `lon`."""
        return self.depots[0].lat is not None

    @property
    def uses_metric(self) -> bool:
        """Whether any vehicle's distances come from coordinates rather than from a matrix."""
        depot = self.depots[0]
        profiles = [self.matrices.get(vehicle.profile) for vehicle in self.vehicles]
        located = depot.x is not None or depot.lat is not None
        return located and any(profile is None or profile.distance is None for profile in profiles)

    @property
    def dimensions(self) -> int:
        """The number of load dimensions, at least 1."""
        # All loads have the same number, so the first stop that has one speaks for the rest.
        loads = [next(filter(None, (stop.demand or stop.pickup for stop in self.stops)), ())]
        loads += [product.size for product in self.products] + [shipment.load for shipment in self.shipments]
        capacities = [vehicle.capacity or () for vehicle in self.vehicles]
        capacities += [rest.max_load or () for vehicle in self.vehicles for rest in vehicle.breaks]
        return max(1, len(self.load_names), *map(len, loads), *map(len, capacities))

    @property
    def periods(self) -> tuple[str | None, ...]:
        """The period labels in order of first use; `(None,)` if there are none."""
        return tuple(dict.fromkeys(stop.period for stop in self.stops)) or (None,)

    def loads(self) -> NDArray[np.float64]:
        """Each stop's demand plus its orders' sizes: a row per stop, a column per dimension."""
        sizes = {product.id: np.array(product.size) for product in self.products}
        loads = np.zeros((len(self.stops), self.dimensions))
        for row, stop in zip(loads, self.stops, strict=True):
            row[: len(stop.demand)] = stop.demand
            for product, units in stop.orders.items():
                row += units * sizes[product]
        return loads

    def home(self, vehicle: Vehicle) -> Depot:
        """The depot where the vehicle's routes start."""
        return next(depot for depot in self.depots if vehicle.depot in (None, depot.id))

    def finish(self, vehicle: Vehicle) -> Depot | None:
        """The depot where the vehicle's routes end; `None` if they are open."""
        if vehicle.open_route:
            return None
        return next((depot for depot in self.depots if depot.id == vehicle.end_depot), self.home(vehicle))


def _spec(value: Any) -> Spec:
    if isinstance(value, Component):
        return value
    if isinstance(value, str):
        return values.label(value)
    if not isinstance(value, Mapping) or not isinstance(value.get("name"), str):
        raise InputError(f'expected a name, or {{"name": ...}} with parameters, got {values.shown(value)}.')
    return values.data(value)


def known_rounding(value: Any) -> str:
    name, known = values.label(value), get_args(Rounding)
    if name not in known:
        raise InputError(f"there is no rounding {values.shown(name)}.{suggestion(name, known)}")
    return name


def _profiles(value: Any) -> Mapping[str, Profile]:
    expected = '{profile: {"distance": ..., "duration": ...}}, where the usual profile is "default"'
    if isinstance(value, Mapping) and not all(isinstance(item, Mapping | Profile) for item in value.values()):
        raise InputError(f"expected {expected}.")
    return values.keyed(value, partial(build, Profile), expected)


_CLEANERS: Cleaners = {
    "depots": list_of(Depot, MAX_OTHER_ITEMS),
    "vehicles": list_of(Vehicle, MAX_OTHER_ITEMS),
    "stops": list_of(Stop, MAX_STOPS),
    "products": list_of(Product, MAX_OTHER_ITEMS),
    "name": lambda value: None if isinstance(value, str) and not value.strip() else values.label(value),
    "metric": _spec,
    "rounding": known_rounding,
    "matrices": _profiles,
    "waiting": values.flag,
    "early_penalty": _spec,
    "late_penalty": _spec,
    "max_late_stops": partial(values.whole, at_most=10**9),
    "shipments": list_of(Shipment, MAX_STOPS),
    **dict.fromkeys(("route_rules", "plan_rules"), lambda value: tuple(map(_spec, values.sequence(value, 1000)))),
    "load_names": lambda value: tuple(values.sequence(values.labels(value), values.MAX_DIMENSIONS)),
    "roads": lambda value: tuple(values.sequence(value, MAX_OTHER_ITEMS)),
    "warnings": lambda value: tuple(map(str, values.sequence(value, MAX_OTHER_ITEMS))),
}
