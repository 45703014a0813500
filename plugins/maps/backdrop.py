"""The streets, water and towns around some places, for drawing beneath routes."""

import math
import sqlite3
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from .geometry import METRES_PER_DEGREE, SCALE, Point, flattened, unpacked

# About 1 MB in a report.
MAX_POINTS = 150_000
MAX_TOWNS = 300
LEAST_MARGIN_METRES = 2500
# When not all lines fit, those nearest to a place are kept. A line's distance counts for this much.
_REMOTENESS = {"major": 0.01, "river": 0.02, "main": 0.05, "water": 0.1, "rail": 0.1, "street": 1, "path": 8}
_WITHIN = "east >= ? AND north >= ? AND west <= ? AND south <= ?"


def backdrop(index: sqlite3.Connection, points: Sequence[Point]) -> dict[str, Any]:
    """In the form that `Roads.streets` describes. Without points, it covers the whole map."""
    box = _surroundings(points) if points else [-180, -90, 180, 90]
    query = f"SELECT rowid, kind, size, west, south, east, north FROM lines WHERE {_WITHIN}"
    found = index.execute(query, box).fetchall()
    lines: dict[str, list[Any]] = {}
    for row in _most_wanted(found, points) if found else ():
        kind, name, blob = index.execute("SELECT kind, name, points FROM lines WHERE rowid = ?", (row,)).fetchone()
        steps = np.diff(unpacked(blob).astype(np.int64), axis=0, prepend=0)
        lines.setdefault(kind, []).append([name, *steps.ravel().tolist()])
    query = (
        "SELECT name, west, south FROM localities WHERE kind IN ('settlement', 'quarter') AND rank > 1000"
        f" AND {_WITHIN} GROUP BY name, round(west, 1), round(south, 1) ORDER BY rank DESC, name LIMIT {MAX_TOWNS}"
    )
    towns = [list(town) for town in index.execute(query, box)]
    corners = [row[3:5] for row in found if row[1] in ("street", "main")]
    extent = np.percentile(corners, [1, 99], axis=0).tolist() if corners else None
    return {"scale": SCALE, "lines": lines, "towns": towns, "extent": extent}


def _surroundings(points: Sequence[Point]) -> list[float]:
    """A box with room for detours, and for a window of another shape than the places' own extent."""
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    degree = np.array([max(0.05, math.cos(math.radians(low[1]))), 1]) * METRES_PER_DEGREE
    margin = max(LEAST_MARGIN_METRES, ((high - low) * degree).max()) / degree
    return [*(low - margin).tolist(), *(high + margin).tolist()]


def _most_wanted(found: list[Any], points: Sequence[Point]) -> list[int]:
    rows, kinds, sizes, *sides = map(np.array, zip(*found, strict=True))
    cost = np.array([_REMOTENESS[kind] for kind in kinds], dtype=np.float64)
    if points:
        middles = np.column_stack([sides[0] + sides[2], sides[1] + sides[3]]) / 2
        cost *= 100 + KDTree(flattened(points, points[0][1])).query(flattened(middles, points[0][1]))[0]
    # One great lake must not crowd out the streets.
    order = np.argsort(np.where(sizes > MAX_POINTS // 5, np.inf, cost), kind="stable")
    return sorted(rows[order[np.cumsum(sizes[order]) <= MAX_POINTS]].tolist())
