"""The checks that span several parts of a problem."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, compress
from operator import attrgetter
from typing import Any

from .links import link_faults
from .parts import OPEN, Place, Vehicle
from .records import no_such, position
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
    yield from link_faults(problem)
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


def _having(problem: Problem, name: str, key: str) -> Iterator[tuple[int, Any]]:
    """The items of one list that give a key, with their positions."""
    items = getattr(problem, name)
    return compress(enumerate(items), map(attrgetter(key), items))


def _repeated_ids(problem: Problem) -> Iterator[str]:
    first: dict[tuple[str, str | None, str], int] = {}
    lists = {name: getattr(problem, name) for name in ("depots", "vehicles", "products", "stops", "shipments")}
    suspects = [name for name, items in lists.items() if len(set(map(attrgetter("id"), items))) < len(items)]
    for name, index, item in _items(problem, *suspects):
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
                yield f"{_at(name, index, vehicle)}: {key}: {no_such('depot', depot, depots)}"
        for depot in vehicle.reload_depots:
            if depot not in depots:
                yield f"{_at(name, index, vehicle)}: reload_depots: {no_such('depot', depot, depots)}"
    vehicles = {vehicle.id for vehicle in problem.vehicles}
    for name, key, kind, known in (
        ("depots", "stock", "product", products),
        ("stops", "orders", "product", products),
        ("stops", "vehicles", "vehicle", vehicles),
    ):
        for index, place in _having(problem, name, key):
            for given in getattr(place, key):
                if given not in known:
                    yield f"{_at(name, index, place)}: {key}: {no_such(kind, given, known)}"


def _mixed_dimensions(problem: Problem) -> Iterator[str]:
    keys = (
        ("vehicles", "capacity"),
        ("products", "size"),
        ("stops", "demand"),
        ("stops", "pickup"),
        ("shipments", "load"),
    )
    breaks = [
        (f"{_at(name, index, vehicle)}: breaks[{number}]: max_load", rest.max_load)
        for name, index, vehicle in _items(problem, "vehicles")
        for number, rest in enumerate(vehicle.breaks)
        if rest.max_load
    ]
    names = problem.load_names
    if len(set(names)) < len(names):
        yield "load_names: a name is repeated."
    loads = chain(*(map(attrgetter(key), getattr(problem, name)) for name, key in keys), (load for _, load in breaks))
    sizes = Counter(map(len, filter(None, loads)))
    if not sizes or (len(sizes) == 1 and len(names) in (0, *sizes)):
        return
    usual = len(names) or sizes.most_common(1)[0][0]
    witness = "load_names has" if names else "other loads have"
    odd = (
        (f"{_at(name, index, item)}: {key}", getattr(item, key))
        for name, key in keys
        for index, item in _having(problem, name, key)
        if len(getattr(item, key)) != usual
    )
    for place, load in chain(odd, breaks):
        if len(load) != usual:
            yield f"{place}: has {len(load)} dimension{'s' * (len(load) > 1)}, but {witness} {usual}."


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
    for name, index, vehicle in _items(problem, "vehicles"):
        if vehicle.profile not in profiles:
            yield f"{_at(name, index, vehicle)}: profile: {no_such('profile', vehicle.profile, profiles)}"
    if untimed := [(index, vehicle) for index, vehicle in without_speed(problem) if vehicle.profile in profiles]:
        timed_stops = any(place.window != OPEN for place in (*problem.depots, *problem.stops))
        timed_stops = timed_stops or any(s.soft_window != OPEN or s.windows or s.release for s in problem.stops)
        yield from (needs_speed(index, vehicle) for index, vehicle in untimed if timed_stops or _minds_time(vehicle))


def without_speed(problem: Problem) -> Iterator[tuple[int, Vehicle]]:
    """The vehicles, with their positions, whose travel times between latitudes and longitudes nothing tells."""
    for index, vehicle in enumerate(problem.vehicles if problem.geographic else ()):
        profile = problem.matrices.get(vehicle.profile)
        if vehicle.speed is None and (profile is None or profile.duration is None):
            yield index, vehicle


def needs_speed(index: int, vehicle: Vehicle, cause: str = "time matters") -> str:
    return (
        f"{_at('vehicles', index, vehicle)}: speed: must be given, in km/h, since places have lat and lon"
        f" and {cause}. A duration matrix would do instead."
    )


def _minds_time(vehicle: Vehicle) -> bool:
    limits = vehicle.shift[1], vehicle.max_duration, vehicle.soft_end, vehicle.max_driving
    rates = vehicle.time_cost, vehicle.driving_cost, 0 if vehicle.overtime_after is None else vehicle.overtime_cost
    return any(rates) or bool(vehicle.breaks) or any(limit is not None for limit in limits)
