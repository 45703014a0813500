"""Builds a model's distances."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..audit import Rules
from ..errors import PluginError
from ..native import bind
from ..native.failures import describe
from ..plugin.facts import RuleData
from ..problem import Place
from .structs import NONE, Geography
from .travel import tabulate

Matrix = NDArray[np.float64]

# Beyond this many places a matrix outgrows the processor's caches, and takes long to fill.
MAX_TABULATED = 1500
_ROUNDINGS = {"none": (0.0, 0.0), "nearest": (1.0, 0.5), "dimacs": (10.0, 0.0)}


class Roadmap(NamedTuple):
    geography: Geography
    # For each profile in use, where its distances and its durations begin.
    rows: dict[str, tuple[int, int]]
    has_gaps: bool


def coordinates(places: Sequence[Place]) -> Matrix | None:
    """A row of x, y or of lon, lat per place, if all have them."""
    pairs = ((place.x, place.y) if place.lat is None else (place.lon, place.lat) for place in places)
    found = np.array(list(chain.from_iterable(pairs)), np.float64).reshape(-1, 2)
    return None if np.isnan(found).any() else found


def locality_order(points: Matrix) -> NDArray[np.int64]:
    """The order along a Z curve, which keeps near points near in memory."""
    spread = np.ptp(points, axis=0).max() or 1.0
    cells = ((points - points.min(axis=0)) / spread * 65535).astype(np.int64)
    code = sum(((cells[:, axis] >> bit) & 1) << (2 * bit + axis) for bit in range(16) for axis in (0, 1))
    return np.argsort(code, kind="stable")


def build_roadmap(rules: Rules, places: Sequence[Place], rows: NDArray[np.int64], data: RuleData) -> Roadmap:
    """`rows` are the places' rows in the problem's matrices."""
    problem = rules.problem
    names = dict.fromkeys(vehicle.profile for vehicle in problem.vehicles)
    profiles = {name: problem.matrices.get(name) for name in names}
    points = coordinates(places)
    x, y = np.append(np.zeros((len(places), 2)) if points is None else points, [[0, 0]], axis=0).T
    scale, shift = _ROUNDINGS[problem.rounding]
    empty = np.zeros((0, 0))
    facts: dict[str, Any] = {"x": x, "y": y, "metric": bind(rules.metric, data), "nowhere": len(places)}
    facts |= {"rounding_scale": scale, "rounding_shift": shift, "no_road": np.inf, "symmetric": True}
    facts |= dict.fromkeys(("distances", "distances_in", "durations", "durations_in"), empty)
    on_demand = Geography(**facts)

    if all(profile is None for profile in profiles.values()):
        # On fractional coordinates, a square root may round differently from the metric's own formula.
        straight = rules.metric.straight_line and (scale == 0 or bool((x % 1 == 0).all() and (y % 1 == 0).all()))
        on_demand.straight = straight and not any(
            vehicle.open_route or vehicle.open_start for vehicle in problem.vehicles
        )
        if len(places) > MAX_TABULATED:
            return Roadmap(on_demand, dict.fromkeys(names, (0, NONE)), has_gaps=False)

    def cut(matrix: Matrix | None) -> Matrix | None:
        return None if matrix is None else np.pad(matrix[np.ix_(rows, rows)], (0, 1))

    distances: list[Matrix] = []
    durations: list[Matrix] = []
    starts = {}
    for name, profile in profiles.items():
        lengths, times = (None, None) if profile is None else (cut(profile.distance), cut(profile.duration))
        if lengths is None:
            lengths = times.copy() if points is None and times is not None else _metric_matrix(on_demand)
        starts[name] = len(distances) * len(x), NONE if times is None else len(durations) * len(x)
        distances.append(lengths)
        if times is not None:
            lengths[np.isinf(times)] = np.inf
            durations.append(np.where(np.isinf(lengths), 0.0, times))
    no_road = 2 * max(float(matrix.max(where=np.isfinite(matrix), initial=0.0)) for matrix in distances) + 1
    has_gaps = any(np.isinf(matrix).any() for matrix in distances)
    distances = [np.minimum(matrix, no_road, out=matrix) for matrix in distances]
    symmetric = all(np.array_equal(matrix, matrix.T) for matrix in distances + durations)
    for key, matrices in (("distances", distances), ("durations", durations)):
        if matrices:
            facts[key] = np.vstack(matrices) if len(matrices) > 1 else matrices[0]
            facts[f"{key}_in"] = facts[key] if symmetric else np.vstack([matrix.T for matrix in matrices])
    return Roadmap(
        Geography(**facts | {"tabulated": True, "symmetric": symmetric, "no_road": no_road}), starts, has_gaps
    )


def _metric_matrix(geography: Geography) -> Matrix:
    matrix = np.empty((len(geography.x), len(geography.x)))
    tabulate(geography, matrix)
    if not (np.isfinite(matrix).all() and (matrix >= 0).all()):
        culprit = describe(geography.metric._component)  # type: ignore[attr-defined]
        raise PluginError(f"{culprit} gave a distance that is negative or not finite.")
    return matrix
