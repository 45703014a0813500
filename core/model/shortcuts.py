"""Whether a problem's matrices break the triangle inequality so badly that the search must allow for it."""

import numpy as np

from ..native import FloatGrid, Floats
from .structs import Geography

# Of a larger problem, so many places are looked at; and so large a share of their legs must have a shortcut.
SAMPLED, SHARE = 60, 0.01


def has_shortcuts(geography: Geography, services: Floats, paces: Floats) -> bool:
    """Whether calling at a stop often makes a leg quicker, by more than a typical short leg takes."""
    size = geography.nowhere + 1
    times = geography.durations if geography.durations.size else geography.distances * paces.min()
    places = np.unique(np.linspace(0, size - 2, SAMPLED).astype(np.int64))
    dwells = np.append(services, np.full(size - len(services), np.inf))[places]
    matrices = (times[first + places][:, places] for first in range(0, len(times), size))
    return any(_share_shortened(matrix, dwells) > (SHARE if size > SAMPLED else 0.0) for matrix in matrices)


def _share_shortened(times: FloatGrid, dwells: Floats) -> float:
    nearest = np.where(np.eye(len(times), dtype=bool), np.inf, times).min(axis=1)
    detours = (times[:, :, None] + dwells[None, :, None] + times[None]).min(axis=1)
    return float(np.mean(detours < 0.9 * times - np.median(nearest)))
