"""Each stop's list of the stops that it is likely to share a leg with."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..native import FloatGrid, Int32Grid, clock, compiled
from .structs import Geography, Model
from .travel import distance

NEIGHBOURS = 64
BLOCK = 512
# Each query of the k-d tree starts its own threads, so it must be long enough to repay that.
QUERY_BLOCK = 4096
# With more kinds of need than this, comparing each with each takes too long.
MAX_NEEDS = 2000
# What a unit of unavoidable waiting counts as, beside a unit of driving, after Vidal et al. (2013).
WAITING_WEIGHT = 0.2


def nearest_neighbours(geography: Geography, visit_count: int, stop_count: int, threads: int) -> Int32Grid:
    """A row for each of the stops. Only the first `visit_count` are anyone's neighbours: the rest are reloads."""
    found = np.empty((stop_count, max(min(NEIGHBOURS, visit_count - 1, stop_count), 0)), np.int32)
    if found.size and geography.tabulated:
        outward, inward = geography.distances[:, :visit_count], geography.distances_in[:, :visit_count]
        _choose_among_all(found, lambda first, last: np.minimum(outward[first:last], inward[first:last]))
    elif found.size:
        _choose_in_space(found, geography, visit_count, threads)
    return found


def _choose_among_all(found: Int32Grid, separations: Callable[[int, int], FloatGrid]) -> None:
    stop_count, count = found.shape
    for first in range(0, stop_count, BLOCK):
        last = min(first + BLOCK, stop_count)
        apart = separations(first, last)
        own = np.arange(first, min(last, apart.shape[1]))
        apart[own - first, own] = np.inf
        nearest = np.sort(np.argpartition(apart, count - 1, axis=1)[:, :count], axis=1)
        found[first:last] = _sorted_by(nearest, np.take_along_axis(apart, nearest, axis=1))


def _sorted_by(stops: NDArray[np.integer], keys: FloatGrid) -> NDArray[np.integer]:
    return np.take_along_axis(stops, np.argsort(keys, axis=1, kind="stable"), axis=1)


def _choose_in_space(found: Int32Grid, geography: Geography, visit_count: int, threads: int) -> None:
    """Straight lines rank near stops about as any metric does."""
    with clock.paused():
        from scipy.spatial import KDTree

    stop_count, count = found.shape
    x, y = geography.x[:stop_count], geography.y[:stop_count]
    lon, lat = np.radians(x), np.radians(y)
    on_globe = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    points = np.column_stack(on_globe if geography.metric.geographic else (x, y))
    tree = KDTree(points[:visit_count], leafsize=32)
    for first in range(0, stop_count, QUERY_BLOCK):
        nearest = tree.query(points[first : first + QUERY_BLOCK], count + 1, workers=min(threads, 8))[1]
        others = nearest != np.arange(first, first + len(nearest))[:, None]
        # Among many stops on one spot, a stop may be missing from its own list.
        others[others.all(axis=1), -1] = False
        found[first : first + QUERY_BLOCK] = nearest[others].reshape(-1, count)


@compiled
def _separate_in_time(model: Model, first: int, candidates: Int32Grid, apart: FloatGrid) -> None:
    pace = model.time_scale / model.distance_scale
    for row in range(len(apart)):
        for column in range(apart.shape[1]):
            one, other, least = first + row, candidates[row, column], np.inf
            for _ in range(2):
                origin, destination, length = (
                    model.stop_data[one],
                    model.stop_data[other],
                    distance(model, 0, one, other),
                )
                passing = origin.service + length * pace
                waiting = max(destination.opens - passing - origin.closes, 0.0)
                lateness = max(origin.opens + passing - destination.closes, 0.0)
                least = min(least, length + (WAITING_WEIGHT * waiting + lateness) / pace)
                one, other = other, one
            apart[row, column] = least


def heed_limits(model: Model) -> None:
    """Count a stop that can only come long before or after another, or rarely on its vehicle, as farther from it."""
    needs, stretches = model.stop_data.column("needs"), _estrangement(model)
    if not (
        model.neighbours.size and (stretches is not None or (model.timed and model.stop_data.column("opens").any()))
    ):
        return

    def separations(first: int, candidates: Int32Grid) -> FloatGrid:
        apart = np.empty(candidates.shape)
        _separate_in_time(model, first, candidates, apart)
        if stretches is not None:
            apart *= stretches[needs[first : first + len(apart), None], needs[candidates]]
        return apart

    if model.geography.tabulated:
        everyone = np.tile(np.arange(model.visit_count, dtype=np.int32), (BLOCK, 1))
        _choose_among_all(model.neighbours, lambda first, last: separations(first, everyone[: last - first]))
        return
    for first in range(0, model.stop_count, BLOCK):
        block = model.neighbours[first : first + BLOCK]
        block[:] = _sorted_by(block, separations(first, block))


def _estrangement(model: Model) -> FloatGrid | None:
    """For two stops' `needs`, by how much their distance is stretched because they will rarely share a vehicle.

    If one stop in four shares its vehicle, the nearest that does is about twice as far as the nearest of all.
    """
    if not model.has_barred or model.barred.shape[1] > MAX_NEEDS:
        return None
    allowed = 1.0 - model.barred
    shares = allowed / np.maximum(allowed.sum(axis=0), 1)
    together: FloatGrid = np.maximum(shares.T @ shares, 0.05 / len(allowed))
    return together**-0.5
