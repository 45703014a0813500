"""Orders that are added, changed or cancelled after the files were read."""

import warnings
from collections.abc import Iterable
from typing import Any

from attrs import evolve

from ...core import InputError, Place, Problem, RouteloomWarning, Stop, with_roads
from ...core.problem.consistency import roads_to_come
from .state import Amendment, StopKey

# The keys of a stop that the page can set.
EDITABLE = ("lat", "lon", "x", "y", "demand", "pickup", "service", "window", "windows", "data")


def key_of(stop: Stop) -> StopKey:
    return stop.period, stop.id


def partner_of(problem: Problem, stop: StopKey) -> StopKey | None:
    """The other stop of a stop's shipment."""
    for shipment in problem.shipments:
        if shipment.period == stop[0] and stop[1] in (shipment.from_, shipment.to):
            return stop[0], shipment.from_ if stop[1] == shipment.to else shipment.to
    return None


def amended(problem: Problem, amendments: Iterable[Amendment], *, again: bool = False) -> Problem:
    """The problem with these changes. When they are applied `again`, one that no longer fits only gives a warning."""
    if not (amendments := list(amendments)):
        return problem
    places = _located(problem)
    depots, stops = places[: len(problem.depots)], {key_of(it): it for it in places[len(problem.depots) :]}
    for amendment in amendments:
        try:
            _apply(amendment, stops, problem, places)
        except InputError as error:
            if not again:
                raise
            message = f'your change to the order "{amendment.stop[1]}" is not kept: {error}'
            warnings.warn(message, RouteloomWarning, stacklevel=2)
    shipments = [it for it in problem.shipments if (it.period, it.to) in stops]
    ids = {name for _, name in stops}
    vehicles = [evolve(it, pinned=tuple(filter(ids.__contains__, it.pinned))) for it in problem.vehicles]
    measuring = bool(problem.matrices) and any(stop.location is None for stop in stops.values())
    with roads_to_come(measuring):
        matrices = {} if measuring else problem.matrices
        problem = evolve(
            problem,
            depots=depots,
            stops=list(stops.values()),
            shipments=shipments,
            vehicles=vehicles,
            matrices=matrices,
        )
    return with_roads(problem, problem.roads) if measuring else problem


def _located(problem: Problem) -> list[Any]:
    """The depots and stops, each tied to its row of the matrices, so that others may come and go."""
    places = enumerate((*problem.depots, *problem.stops))
    return [evolve(it, location=row) if problem.matrices and it.location is None else it for row, it in places]


def _apply(amendment: Amendment, stops: dict[StopKey, Stop], problem: Problem, places: list[Place]) -> None:
    key, values = amendment.stop, amendment.values
    if values is None:
        for gone in filter(None, (key, partner_of(problem, key))):
            stops.pop(gone, None)
        return
    if amendment.new == (key in stops):
        raise InputError(f'there is {"already an" if amendment.new else "no"} order named "{key[1]}".')
    if unknown := values.keys() - EDITABLE:
        raise InputError(f'an order has no key "{min(unknown)}" that can be set here.')
    stop = evolve(stops.get(key) or Stop(key[1], period=key[0]), **values)
    if any(len(load) not in (0, problem.dimensions) for load in (stop.demand, stop.pickup)):
        raise InputError(f"its load does not have the {problem.dimensions} dimensions of the others.")
    if _spot(stop) == (None,) * 4 and amendment.new:
        raise InputError("the order needs a place.")
    if (stop.lat is None, stop.x is None) != (places[0].lat is None, places[0].x is None):
        raise InputError("its place is not given in the coordinates of the others.")
    if problem.matrices and (amendment.new or _spot(stop) != _spot(stops[key])):
        stop = evolve(stop, location=_row_for(stop, problem, places))
    stops[key] = stop


def _row_for(stop: Stop, problem: Problem, places: list[Place]) -> int | None:
    """The matrix row of a known place at the same spot, or `None` if the roads are to be measured again."""
    if known := next((place for place in places if _spot(place) == _spot(stop)), None):
        return known.location
    if problem.matrices.keys() <= {source.profile for source in problem.roads}:
        return None
    raise InputError(
        "this day's distances come from matrices, which do not have this place. Start Routeloom with --map,"
        " or add the order to the files and their matrices, and replace them under Setup."
    )


def _spot(place: Place) -> tuple[float | None, ...]:
    return place.lat, place.lon, place.x, place.y
