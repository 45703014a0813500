"""TSPLIB's edge weights (Reinelt 1991): a metric where Routeloom has one, and otherwise a matrix."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from ....core import InputError, Metric, Profile, kernel
from .backhauls import mark_column
from .lines import quoted
from .sections import Sections

Array = NDArray[np.float64]
MAX_EXPLICIT_NODES = 20_000
MAX_COMPUTED_NODES = 10_000
# A matrix keeps a converted file free of TSPLIB's oddities; past this size that is not worth the memory.
MAX_CEILING_MATRIX_NODES = 2_000


@frozen
class Ceiling(Metric):
    """The straight line, rounded up to a whole number: TSPLIB's CEIL_2D."""

    name = "ceiling"

    @kernel
    def distance(self, from_x: float, from_y: float, to_x: float, to_y: float) -> float:
        return float(math.ceil(math.sqrt((from_x - to_x) ** 2 + (from_y - to_y) ** 2)))


def _straight(origin: Array, points: Array) -> Any:
    return np.sqrt(((points - origin) ** 2).sum(axis=1))


def _grid(origin: Array, points: Array) -> Any:
    return np.abs(points - origin).sum(axis=1)


def _longest_side(origin: Array, points: Array) -> Any:
    return np.abs(points - origin).max(axis=1)


def _pseudo_euclidean(origin: Array, points: Array) -> Any:
    return np.sqrt(((points - origin) ** 2).sum(axis=1) / 10)


def _geographic(origin: Array, points: Array) -> Any:
    def radians(degrees_and_minutes: Array) -> Any:
        degrees = np.trunc(degrees_and_minutes)
        # The published optima rest on this short value of pi.
        return 3.141592 * (degrees + 5 * (degrees_and_minutes - degrees) / 3) / 180

    (lat, lon), (lats, lons) = radians(origin), radians(points).T
    east = np.cos(lon - lons)
    cosine = ((1 + east) * np.cos(lat - lats) - (1 - east) * np.cos(lat + lats)) / 2
    return 6378.388 * np.arccos(np.clip(cosine, -1, 1))


_ROUNDINGS: dict[str, Callable[[Array], Any]] = {
    "none": lambda exact: exact,
    "nearest": lambda exact: np.floor(exact + 0.5),
    "dimacs": lambda exact: np.floor(exact * 10) / 10,
}
_COMPUTED: dict[str, tuple[Callable[[Array, Array], Any], Callable[[Array], Any]]] = {
    "CEIL_2D": (_straight, np.ceil),
    "FLOOR_2D": (_straight, np.floor),
    "MAX_2D": (_longest_side, _ROUNDINGS["nearest"]),
    "EUC_3D": (_straight, _ROUNDINGS["nearest"]),
    "MAN_3D": (_grid, _ROUNDINGS["nearest"]),
    "MAX_3D": (_longest_side, _ROUNDINGS["nearest"]),
    "ATT": (_pseudo_euclidean, np.ceil),
    "GEO": (_geographic, lambda exact: np.floor(exact + 1)),
}
_METRICS = {"EUC_2D": None, "EXACT_2D": None, "MAN_2D": "manhattan"}
_SCALED = ("EXACT_2D", "FLOOR_2D", "CEIL_2D")
# The types whose published costs follow the DIMACS challenge.
_DIMACS_TYPES = ("VRPTW", "PCVRPTW", "PC-VRPTW", "MTVRPTWR")
_WHOLE_TYPES = ("TSP", "CVRP", "VRPB", "GVRP")
# Whether a triangle is the upper one, read by rows, and whether it has the diagonal. Columns mirror rows.
_TRIANGLES = {
    f"{half}_{'DIAG_' * diagonal}{order}": ((half == "UPPER") == (order == "ROW"), diagonal)
    for half in ("UPPER", "LOWER")
    for order in ("ROW", "COL")
    for diagonal in (False, True)
}


def weight_type(file: Sections) -> str:
    kind = file.word("EDGE_WEIGHT_TYPE") or ("EXPLICIT" if "EDGE_WEIGHT_SECTION" in file.sections else "")
    if not kind:
        raise InputError("the key EDGE_WEIGHT_TYPE is missing.")
    if kind not in (known := ("EXPLICIT", *_METRICS, *_COMPUTED)):
        cause = f"the EDGE_WEIGHT_TYPE {quoted(kind)} is not supported. Known: {', '.join(known)}."
        raise file.keys["EDGE_WEIGHT_TYPE"].fault(cause)
    if kind != "EXPLICIT" and "EDGE_WEIGHT_SECTION" in file.sections:
        raise file.headings["EDGE_WEIGHT_SECTION"].fault(f"weights are listed, but their type is {kind}, not EXPLICIT.")
    if kind not in _SCALED and _scale(file) != 1:
        raise file.keys["SCALE"].fault(f"SCALE is not supported with {kind}, only with {', '.join(_SCALED)}.")
    return kind


def _scale(file: Sections) -> int:
    """LKH multiplies distances and times by this before it rounds, so 10 keeps one decimal."""
    return file.whole("SCALE", 10**9) if "SCALE" in file.keys else 1


def coordinates(file: Sections, kind: str) -> list[list[float]] | None:
    """Each node's coordinates. With explicit weights they only serve to draw the routes."""
    if (mark := mark_column(file)) is not None:
        marked = file.node_rows("NODE_COORD_SECTION", 3, signed=True) or ()
        return [numbers[:mark] + numbers[mark + 1 :] for _, numbers in marked]
    solid = kind.endswith("3D") or (kind == "EXPLICIT" and file.width("NODE_COORD_SECTION") == 3)
    rows = file.node_rows("NODE_COORD_SECTION", 3 if solid else 2, signed=True)
    if kind == "EXPLICIT":
        rows = rows or file.node_rows("DISPLAY_DATA_SECTION", 2, signed=True)
    elif rows is None:
        raise InputError(f"NODE_COORD_SECTION is missing, which {kind} needs.")
    return None if rows is None else [numbers for _, numbers in rows]


def default_rounding(problem_type: str, kind: str, scale: int) -> str:
    """The rounding that goes with a file's TYPE, EDGE_WEIGHT_TYPE and SCALE."""
    if problem_type in _DIMACS_TYPES or (kind, scale) == ("FLOOR_2D", 10):
        return "dimacs"
    return "nearest" if kind in ("EUC_2D", "MAN_2D") and problem_type in _WHOLE_TYPES else "none"


def distances(
    file: Sections, kind: str, points: list[list[float]] | None, order: list[int], asked: str | None
) -> dict[str, Any]:
    """The problem's `metric`, `rounding` and `matrices`, with rows for the nodes in `order`."""
    problem_type, scale = file.word("TYPE"), _scale(file)
    if (kind, scale) == ("FLOOR_2D", 10):
        asked = asked or "dimacs"
    rounding = asked or default_rounding(problem_type, kind, scale)
    if kind in _METRICS or (asked and kind in ("CEIL_2D", "FLOOR_2D")):
        return {"metric": _METRICS.get(kind), "rounding": rounding}
    if kind == "CEIL_2D" and scale == 1 and len(order) > MAX_CEILING_MATRIX_NODES:
        return {"metric": Ceiling.name}
    limit = MAX_EXPLICIT_NODES if kind == "EXPLICIT" else MAX_COMPUTED_NODES
    if len(order) > limit:
        raise file.keys["DIMENSION"].fault(f"{kind} needs a full matrix, for which the limit is {limit:,} nodes.")
    if kind == "EXPLICIT":
        matrix = _ROUNDINGS[asked or "none"](_explicit(file))
        if order != sorted(order):
            matrix = matrix[np.ix_(order, order)]
    else:
        measure, own_rounding = _COMPUTED[kind]
        placed, matrix = np.array(points)[order], np.empty((len(order), len(order)))
        for row, origin in zip(matrix, placed, strict=True):
            exact = measure(origin, placed)
            row[:] = _ROUNDINGS[asked](exact) if asked else own_rounding(exact * scale) / scale
    # ATSP files bar the diagonal with a huge number.
    np.fill_diagonal(matrix, 0)
    matrix.flags.writeable = False
    return {"matrices": {"default": Profile(distance=matrix)}, "rounding": rounding}


def _explicit(file: Sections) -> Array:
    layout, size = file.word("EDGE_WEIGHT_FORMAT"), file.dimension
    if "EDGE_WEIGHT_SECTION" not in file.sections or not layout:
        raise InputError("EXPLICIT weights need both EDGE_WEIGHT_FORMAT and EDGE_WEIGHT_SECTION.")
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        cause = (
            f"the EDGE_WEIGHT_FORMAT {quoted(layout)} is not supported. Known: FULL_MATRIX, {', '.join(_TRIANGLES)}."
        )
        raise file.keys["EDGE_WEIGHT_FORMAT"].fault(cause)
    upper, diagonal = _TRIANGLES.get(layout, (False, False))
    expected = size * size if layout == "FULL_MATRIX" else size * (size - 1) // 2 + size * diagonal
    lines = file.sections["EDGE_WEIGHT_SECTION"]
    if (given := sum(len(line.text.split()) for line in lines)) != expected:
        cause = f"EDGE_WEIGHT_SECTION has {given:,} numbers, but {layout} for {size:,} nodes takes {expected:,}."
        raise file.headings["EDGE_WEIGHT_SECTION"].fault(cause)
    matrix = np.zeros((size, size))
    stream, filled = matrix.reshape(-1) if layout == "FULL_MATRIX" else np.empty(expected), 0
    for line in lines:
        numbers = line.numbers()
        if min(numbers) < 0:
            raise line.fault(f"a distance must not be negative, got {min(numbers):.12g}.")
        stream[filled : filled + len(numbers)] = numbers
        filled += len(numbers)
    if layout != "FULL_MATRIX":
        for row in range(size):
            first, last = (row + (not diagonal), size) if upper else (0, row + diagonal)
            matrix[row, first:last] = matrix[first:last, row] = stream[: last - first]
            stream = stream[last - first :]
    return matrix
