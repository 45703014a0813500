"""Asks early for what placing a stop will read, since on a large problem little of it is in the processor's caches."""

from ..model.structs import Model
from ..native import compiled, inlined, prefetch_float, prefetch_int

# A table of distances between up to so many places stays in the caches.
CACHED_PLACES = 512
# A stop is mostly offered the positions beside so many of its nearest neighbours.
USUAL_NEIGHBOURS = 24
NEIGHBOURS_IN_CACHE_LINE = 16


@inlined
def prefetch_neighbours(model: Model, stop: int) -> None:
    """For a stop that has been removed, and will soon be quoted."""
    prefetch_int(model.neighbours, stop, 0)
    prefetch_int(model.neighbours, stop, NEIGHBOURS_IN_CACHE_LINE)


@compiled
def prefetch_legs(model: Model, stop: int) -> None:
    """For a stop whose quote begins: the distances to its neighbours, which the scan would await a few at a time."""
    if model.geography.distances.shape[1] > CACHED_PLACES:
        for rank in range(min(USUAL_NEIGHBOURS, model.neighbours.shape[1])):
            prefetch_float(model.geography.distances, stop, model.neighbours[stop, rank])
