"""Routes along the roads, and the streets beneath them, for a problem whose source of roads can draw."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from ....core import InputError, Place, Problem, RouteloomWarning
from .briefing import point
from .tours import Tour

Point = tuple[float, float]
# The scripts get a point as whole numbers, this many to a degree, which is about a metre.
SCALE = 100_000


def credit(problem: Problem) -> str:
    return "; ".join(dict.fromkeys(source.credit for source in problem.roads if source.credit))


def streets(problem: Problem, around: Sequence[Place] = ()) -> dict[str, Any] | None:
    """What lies around these places, or else around all of the problem's."""
    with _dispensable():
        places = around or (*problem.depots, *problem.stops)
        return next(filter(None, (source.streets(places) for source in problem.roads)), None)
    return None


def legs(problem: Problem, tour: Tour, places: Sequence[Place]) -> list[list[Point]] | None:
    """From each of these places of a tour, along the roads, to the next; `None` if its roads have no shapes."""
    if source := next((it for it in problem.roads if it.profile == tour.vehicle.profile), None):
        with _dispensable():
            pairs = list(pairwise(places))
            shapes = zip(pairs, source.shapes(pairs), strict=True)
            return [list(filter(None, (point(start), *shape, point(end)))) for (start, end), shape in shapes]
    return None


def path(problem: Problem, tour: Tour, places: Sequence[Place]) -> list[Point]:
    """One line through the places, along the roads if it can be."""
    if not (shapes := legs(problem, tour, places)):
        return [at for place in places if (at := point(place))]
    points = [at for leg in shapes for at in leg]
    return [points[0], *(at for before, at in pairwise(points[:-1]) if at != before), points[-1]]


def steps(leg: list[Point]) -> list[int]:
    """A line in little room: its first point, and then the step to each next one."""
    return list(np.diff(np.rint(np.array(leg) * SCALE).astype(np.int64), axis=0, prepend=0).ravel().tolist())


@contextmanager
def _dispensable() -> Iterator[None]:
    """A map that has gone since the problem was read must not cost the user the plan."""
    try:
        yield
    except InputError as error:
        warnings.warn(f"the routes are drawn without their roads: {error}", RouteloomWarning, stacklevel=2)
