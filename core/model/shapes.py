"""Gives the scheduler a convex, piecewise linear form of any penalty shape."""

import numpy as np

from ..errors import PluginError
from ..native import bind
from ..native.failures import blaming, describe
from ..plugin.facts import RuleData
from ..plugin.pricing import Penalty
from .structs import Shape

SEARCH_PIECES = 5


def build_shape(penalty: Penalty, longest_delay: float, pieces: int, data: RuleData) -> Shape:
    """The shape's own pieces if it has them; else `pieces` chords, which are shorter near zero."""
    bound = bind(penalty, data)
    with blaming(penalty):
        own = penalty.pieces()
    if own is not None:
        breaks, slopes = np.array(own, np.float64).T
    else:
        delays = longest_delay * np.linspace(0, 1, pieces + 1) ** 3
        costs = np.array([0.0, *map(bound.cost, delays[1:])])
        if not np.isfinite(costs).all() or (np.diff(costs) < -1e-9 * np.abs(costs[1:])).any():
            raise PluginError(f"{describe(penalty)} must give finite costs that never fall as the delay grows.")
        breaks, slopes = delays[:-1], np.diff(costs) / np.diff(delays)
        if (np.diff(slopes) < -1e-6 * slopes[:-1]).any():
            # Not convex: one line, as steep as the shape is over a short delay.
            short = longest_delay / 20
            breaks, slopes = np.zeros(1), np.array([max(bound.cost(short) / short, costs[-1] / longest_delay)])
    rises = np.maximum(np.diff(slopes, prepend=0.0), 0.0)
    return Shape(penalty=bound, breaks=breaks, rises=rises, exact=own is not None, proportional=own == ((0, 1),))
