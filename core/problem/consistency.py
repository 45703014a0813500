"""The checks that span several parts of a problem."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from ..errors import suggestion
from .parts import OPEN, Place, Vehicle
from .records import position
from .values import shown

# The class calls these checks as it is built, so this module cannot import it.
Problem = Any
_ROADS_TO_COME = ContextVar("roads_to_come", default=False)


@contextmanager
def roads_to_come(expected: bool) -> Iterator[None]:
    """Let a reader build a problem that lacks only its matrices. Adding them makes a new problem, checked in full."""
    token = _ROADS_TO_COME.set(expected)
    try:
        yield
    finally:
        _ROADS_TO_COME.reset(token)


def inconsistencies(problem: Problem) -> Iterator[str]:
    """The faults of a problem whose parts are each sound."""
    for name in ("depots", "vehicles"):
        if not getattr(problem, name):
            yield f"{name}: a problem needs at least one."
    if not problem.depots:
        return
    yield from _repeated_ids(problem)
    yield from _unknown_names(problem)
    yield from _mixed_dimensions(problem)
    mixed = False
    for fault in _mixed_coordinates(problem):
        mixed = True
        yield fault
    if not mixed and not _ROADS_TO_COME.get():
        yield from _matrix_faults(problem)
        yield from _travel_faults(problem)


def _at(name: str, index: int, item: Any) -> str:
    return name + position(index, item.id)


def _items(problem: Problem, *names: str) -> Iterator[tuple[str, int, Any]]:
    return ((name, index, item) for name in names for index, item in enumerate(getattr(problem, name)))


def _no_such(kind: str, name: str, known: Collection[str]) -> str:
    return f"there is no {kind} {shown(name)}.{suggestion(name, known) if len(known) <= 1000 else ''}"


def _repeated_ids(problem: Problem) -> Iterator[str]:
    first: dict[tuple[str, str | None, str], int] = {}
    for name, index, item in _items(problem, "depots", "vehicles", "products", "stops"):
        period = getattr(item, "period", None)
        if (earlier := first.setdefault((name, period, item.id), index)) != index:
            within = "" if period is None else f" in the period {shown(period)}"
            yield f"{_at(name, index, item)}: id: repeats that of {name}[{earlier}]{within}."


def _unknown_names(problem: Problem) -> Iterator[str]:
    depots, products = {depot.id for depot in problem.depots}, {product.id for product in problem.products}
    for name, index, vehicle in _items(problem, "vehicles"):
        if vehicle.depot is None and len(depots) > 1:
            yield f"{_at(name, index, vehicle)}: depot: must be given, since there are {len(depots)} depots."
        for key in ("depot", "end_depot"):
            if (depot := getattr(vehicle, key)) is not None and depot not in depots:
                yield f"{_at(name, index, vehicle)}: {key}: {_no_such('depot', depot, depots)}"
    for name, index, place in _items(problem, "depots", "stops"):
        key = "stock" if name == "depots" else "orders"
        for product in getattr(place, key) or ():
            if product not in products:
                yield f"{_at(name, index, place)}: {key}: {_no_such('product', product, products)}"


def _mixed_dimensions(problem: Problem) -> Iterator[str]:
    keys = {"vehicles": "capacity", "products": "size", "stops": "demand"}
    names = problem.load_names
    if len(set(names)) < len(names):
        yield "load_names: a name is repeated."
    sizes = Counter(len(load) for name, _, item in _items(problem, *keys) if (load := getattr(item, keys[name])))
    if not sizes or (len(sizes) == 1 and len(names) in (0, *sizes)):
        return
    usual = len(names) or sizes.most_common(1)[0][0]
    witness = "load_names has" if names else "other loads have"
    for name, index, item in _items(problem, *keys):
        if (load := getattr(item, keys[name])) and len(load) != usual:
            dimensions = f"{len(load)} dimension{'s' * (len(load) > 1)}"
            yield f"{_at(name, index, item)}: {keys[name]}: has {dimensions}, but {witness} {usual}."


def _coordinates(place: Place) -> str:
    return "x and y" if place.x is not None else "lat and lon" if place.lat is not None else "no coordinates"


def _mixed_coordinates(problem: Problem) -> Iterator[str]:
    kinds = Counter(map(_coordinates, (*problem.depots, *problem.stops)))
    if len(kinds) > 1:
        usual = max(kinds, key=lambda kind: (kind != "no coordinates", kinds[kind]))
        for name, index, place in _items(problem, "depots", "stops"):
            if (kind := _coordinates(place)) != usual:
                yield f"{_at(name, index, place)}: has {kind}, but other places have {usual}."


def _matrix_faults(problem: Problem) -> Iterator[str]:
    places: Sequence[Place] = (*problem.depots, *problem.stops)
    sizes = {
        name: len(given)
        for name, profile in problem.matrices.items()
        for given in (profile.distance, profile.duration)
        if given is not None
    }
    if len(set(sizes.values())) > 1:
        yield f"matrices: the profiles differ in their number of rows: {shown(sizes)}."
        return
    size = next(iter(sizes.values()), 0)
    if all(place.location is None for place in places):
        # A matrix with rows to spare usually means a stop was dropped, and every later one would take the wrong row.
        if sizes and size != len(places):
            yield (
                f"matrices: there are {size} rows for {len(places)} places."
                ' Give one row per depot, then one per stop, or give each place its "location".'
            )
        return
    for row, (name, index, place) in enumerate(_items(problem, "depots", "stops")):
        if not sizes:
            if place.location is not None:
                yield f"{_at(name, index, place)}: location: names a matrix row, but there are no matrices."
        elif place.location is None and row >= size:
            yield f"{_at(name, index, place)}: location: must be given, since the matrices have only {size} rows."
        elif place.location is not None and place.location >= size:
            yield f"{_at(name, index, place)}: location: is {place.location}, but the rows are 0 to {size - 1}."


def _travel_faults(problem: Problem) -> Iterator[str]:
    depot = problem.depots[0]
    located = depot.x is not None or depot.lat is not None
    if not located and not problem.matrices:
        yield "there are no distances: give every place x and y, or lat and lon, or give matrices."
        return
    profiles = {*problem.matrices, *(["default"] if located else [])}
    windows = any(place.window != OPEN for place in (*problem.depots, *problem.stops))
    windows = windows or any(stop.soft_window != OPEN for stop in problem.stops)
    for name, index, vehicle in _items(problem, "vehicles"):
        profile = problem.matrices.get(vehicle.profile)
        timed = vehicle.speed is not None or (profile is not None and profile.duration is not None)
        if vehicle.profile not in profiles:
            yield f"{_at(name, index, vehicle)}: profile: {_no_such('profile', vehicle.profile, profiles)}"
        elif depot.lat is not None and not timed and (windows or _minds_time(vehicle)):
            yield (
                f"{_at(name, index, vehicle)}: speed: must be given, in km/h, since places have lat and lon"
                " and time matters. A duration matrix would do instead."
            )


def _minds_time(vehicle: Vehicle) -> bool:
    limits = (vehicle.shift[1], vehicle.max_duration, vehicle.soft_end)
    return vehicle.time_cost > 0 or any(limit is not None for limit in limits)
