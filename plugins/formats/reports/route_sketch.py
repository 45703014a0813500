"""One route as the parts of a small SVG picture, for a page that runs no script."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from typing import Any

from attrs import frozen

from ....core import Problem
from . import roadways
from .briefing import point
from .tours import Tour

Point = tuple[float, float]
WIDTH, HEIGHT, MARGIN = 600, 330, 24
# In the order in which they are taken while there is room; they are painted in the reverse order.
STREET_KINDS = ("major", "main", "river", "street")
STREET_BYTES = 40_000


@frozen
class Sketch:
    """`marks` has each place's label and position, `line` is the route, and `streets` are paths by their kind."""

    line: str
    marks: tuple[tuple[str, int, int], ...]
    streets: tuple[tuple[str, str], ...]
    width: int = WIDTH
    height: int = HEIGHT


def sketch_of(problem: Problem, tour: Tour, streets: dict[str, Any] | None) -> Sketch | None:
    """`None` if the places have no coordinates."""
    if not (path := roadways.path(problem, tour, tour.places)):
        return None
    locate = _projection(path, problem.geographic)
    placed = ((halt, at) for halt in reversed(tour.halts) if halt.place and (at := point(halt.place)))
    marks = tuple(dict.fromkeys((str(halt.order or "D"), *locate(at)) for halt, at in placed))
    return Sketch(_outline(map(locate, path)), marks, tuple(_streets(streets, locate))[::-1] if streets else ())


def _projection(path: list[Point], geographic: bool) -> Callable[[Point], tuple[int, int]]:
    first_x, first_y = path[0]

    def flat(at: Point) -> Point:
        if not geographic:
            return at
        return ((at[0] - first_x + 180) % 360 - 180) * math.cos(math.radians(first_y)), at[1]

    xs, ys = zip(*map(flat, path), strict=True)
    spread = max((max(xs) - min(xs)) / (WIDTH - 2 * MARGIN), (max(ys) - min(ys)) / (HEIGHT - 2 * MARGIN)) or 1e-5
    middle_x, middle_y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2

    def locate(at: Point) -> tuple[int, int]:
        x, y = flat(at)
        return round(WIDTH / 2 + (x - middle_x) / spread), round(HEIGHT / 2 - (y - middle_y) / spread)

    return locate


def _outline(points: Iterable[tuple[int, int]]) -> str:
    """A path without the points that are too close to show."""
    kept: list[tuple[int, int]] = []
    for at in (given := list(points)):
        if not kept or at is given[-1] or math.dist(at, kept[-1]) > 2:
            kept.append(at)
    return "M" + " ".join(f"{x} {y}" for x, y in kept)


def _streets(streets: dict[str, Any], locate: Callable[[Point], tuple[int, int]]) -> Iterator[tuple[str, str]]:
    room, scale = STREET_BYTES, streets["scale"]
    for kind in STREET_KINDS:
        outlines = []
        for _, *steps in streets["lines"].get(kind, ()):
            wholes = zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)
            points = [locate((lon / scale, lat / scale)) for lon, lat in wholes]
            if any(0 <= x <= WIDTH and 0 <= y <= HEIGHT for x, y in points):
                outlines.append(_outline(points))
        if (room := room - sum(map(len, outlines))) < 0:
            return
        yield kind, "".join(outlines)
