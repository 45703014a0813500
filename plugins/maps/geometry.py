"""Points, lines and outlines over the short distances of a town. A point is (lon, lat)."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
METRES_PER_DEGREE = 111_195
# Stored coordinates are whole numbers of this many to a degree, which is about a metre.
SCALE = 100_000


def metres(first: Point, second: Point) -> float:
    across = (first[0] - second[0]) * math.cos(math.radians(first[1]))
    return METRES_PER_DEGREE * math.hypot(across, first[1] - second[1])


def flattened(points: Sequence[Point] | NDArray[np.float64], latitude: float) -> NDArray[np.float64]:
    """The points in metres east and north, true near this latitude."""
    degree = METRES_PER_DEGREE * math.cos(math.radians(latitude)), METRES_PER_DEGREE
    return np.asarray(np.multiply(points, degree), dtype=np.float64)


def along(line: Sequence[Point], spacing: float = math.inf, pieces: int = 2) -> list[Point]:
    """Evenly spaced points from end to end of a line: at most `spacing` metres apart, in `pieces` at least."""
    reached = [0.0, *accumulate(metres(*piece) for piece in pairwise(line))]
    marks = np.linspace(0, reached[-1], max(pieces, math.ceil(reached[-1] / spacing)) + 1)
    lons, lats = (np.interp(marks, reached, axis).tolist() for axis in zip(*line, strict=True))
    return list(zip(lons, lats, strict=True))


def packed(points: Sequence[Point]) -> bytes:
    return bytes(np.rint(np.array(points) * SCALE).astype("<i4").tobytes())


def unpacked(blob: bytes) -> NDArray[np.int32]:
    return np.frombuffer(blob, "<i4").reshape(-1, 2)


def encloses(outline: bytes, point: Point) -> bool:
    """Whether a packed outline holds the point: a ray from it crosses the outline an odd number of times."""
    corners = unpacked(outline)
    crossing = np.flatnonzero(np.diff(corners[:, 1] > point[1] * SCALE))
    (x, y), (next_x, next_y) = corners[crossing].T / SCALE, corners[crossing + 1].T / SCALE
    return bool(np.count_nonzero(x + (point[1] - y) * (next_x - x) / (next_y - y) > point[0]) % 2)


def clusters(points: Sequence[Point], gap: float) -> list[list[int]]:
    """The points' positions, in groups that are more than about `gap` metres from each other."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # A coarse grid keeps the number of close pairs small.
    cells, cell_of = np.unique(np.rint(flattened(points, points[0][1]) * 4 / gap), axis=0, return_inverse=True)
    pairs = KDTree(cells).query_pairs(4, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(cells), len(cells)))
    groups: dict[int, list[int]] = {}
    for position, group in enumerate(connected_components(links, directed=False)[1][cell_of.ravel()].tolist()):
        groups.setdefault(group, []).append(position)
    return list(groups.values())
