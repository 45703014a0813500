"""A routing problem in the user's terms."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from .component import Component

TOLERANCE = 1e-6

Window = tuple[float | None, float | None]
Load = tuple[float, ...]
Spec = str | Mapping[str, Any] | Component
Rounding = Literal["none", "nearest", "dimacs"]
OPEN: Window = (None, None)


@frozen
class Place:
    id: str
    x: float | None = field(default=None, kw_only=True)
    y: float | None = field(default=None, kw_only=True)
    lat: float | None = field(default=None, kw_only=True)
    lon: float | None = field(default=None, kw_only=True)
    location: int | None = field(default=None, kw_only=True)
    window: Window = field(default=OPEN, kw_only=True)
    data: Mapping[str, Any] = field(factory=dict, kw_only=True)


@frozen(kw_only=True)
class Depot(Place):
    stock: Mapping[str, float] | None = None


@frozen(kw_only=True)
class Stop(Place):
    demand: Load = ()
    orders: Mapping[str, float] = field(factory=dict)
    service: float = 0.0
    soft_window: Window = OPEN
    early_cost: float = 0.0
    late_cost: float = 0.0
    period: str | None = None
    skills: tuple[str, ...] = ()
    skip_cost: float | None = None


@frozen(kw_only=True)
class Vehicle:
    id: str = field(kw_only=False)
    count: int | Literal["unlimited"] = 1
    depot: str | None = None
    end_depot: str | None = None
    open_route: bool = False
    capacity: Load | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    speed: float | None = None
    profile: str = "default"
    shift: Window = OPEN
    fixed_start: bool = False
    preparation: float = 0.0
    max_duration: float | None = None
    max_distance: float | None = None
    soft_end: float | None = None
    late_cost: float = 0.0
    skills: tuple[str, ...] = ()
    data: Mapping[str, Any] = field(factory=dict)


@frozen
class Product:
    id: str
    size: Load


@frozen(kw_only=True)
class Profile:
    """Read-only float64 matrices, with infinity where there is no road."""

    distance: NDArray[np.float64] | None = None
    duration: NDArray[np.float64] | None = None


@frozen(kw_only=True)
class Problem:
    depots: tuple[Depot, ...]
    vehicles: tuple[Vehicle, ...]
    stops: tuple[Stop, ...]
    name: str | None = None
    products: tuple[Product, ...] = ()
    metric: Spec | None = None
    rounding: Rounding = "none"
    matrices: Mapping[str, Profile] = field(factory=dict)
    waiting: bool = True
    early_penalty: Spec = "linear"
    late_penalty: Spec = "linear"
    max_late_stops: int | None = None
    route_rules: tuple[Spec, ...] = ()
    load_names: tuple[str, ...] = ()

    @property
    def geographic(self) -> bool:
        """Whether places have `lat` and `lon`."""
        return any(place.lat is not None for place in (*self.depots, *self.stops))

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
        loads = [stop.demand for stop in self.stops] + [product.size for product in self.products]
        return max(1, *map(len, loads), *(len(vehicle.capacity or ()) for vehicle in self.vehicles))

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
