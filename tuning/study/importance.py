"""Which parameters matter: the share of the differences among trials that each one predicts.

Optuna's default, PED-ANOVA, asks where the best trials gather. TPE makes them gather on idle parameters too, and in
studies of a few dozen trials those then rank high. Here a parameter counts only if it predicts trials left out.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

LEAST_TRIALS = 8
KNOTS = 4
RIDGE = 0.1
# The share of the remaining error that a parameter must remove to count at all.
LEAST_GAIN = 0.05


def importance(values: Sequence[Mapping[str, Any]], scores: Sequence[float]) -> dict[str, float]:
    """Shares by key, largest first. What they leave of 1 is luck, or parameters acting together.

    An additive model of the scores' ranks takes in one parameter at a time, the one that most lowers its error.
    """
    from scipy.stats import rankdata

    ranks = rankdata(np.round(scores, 9))
    if len(scores) < LEAST_TRIALS or ranks.std() == 0:
        return {}
    keys = dict.fromkeys(key for drawn in values for key in drawn)
    waiting = {key: _columns([drawn.get(key) for drawn in values]) for key in keys}
    shares, model = dict.fromkeys(keys, 0.0), np.ones((len(ranks), 1))
    ranks = ranks - ranks.mean()
    total = left = _left_out_error(model, ranks)
    while waiting:
        error, key = min((_left_out_error(np.hstack([model, one]), ranks), key) for key, one in waiting.items())
        if error > (1 - LEAST_GAIN) * left:
            break
        shares[key], left, model = (left - error) / total, error, np.hstack([model, waiting.pop(key)])
    return dict(sorted(shares.items(), key=lambda item: -item[1]))


def _columns(drawn: Sequence[Any]) -> NDArray[np.float64]:
    """A column per alternative, or per knot of a broken line. Trials that did not draw the parameter have zeros."""
    active = [value for value in drawn if value is not None]
    levels = sorted(set(active))
    if isinstance(active[0], str) or len(levels) <= KNOTS:
        block = np.array([[value == level for level in levels] for value in active], float)
    else:
        # By position rather than by value, so that a log scale needs no care of its own.
        positions = np.searchsorted(levels, active) / (len(levels) - 1) * (KNOTS - 1)
        block = np.maximum(1 - np.abs(positions[:, None] - np.arange(KNOTS)), 0)
    columns = np.zeros((len(drawn), block.shape[1]))
    # Centred, a conditional parameter gets no credit for the choice that brings it into play.
    columns[[value is not None for value in drawn]] = block - block.mean(axis=0)
    return columns


def _left_out_error(model: NDArray[np.float64], target: NDArray[np.float64]) -> float:
    """The mean squared error of ridge regression on each trial, when fitted to all the others."""
    weights = np.linalg.solve(model.T @ model + RIDGE * np.eye(model.shape[1]), model.T)
    leverage = np.einsum("ij,ji->i", model, weights)
    return float(np.mean(((target - model @ (weights @ target)) / (1 - leverage)) ** 2))
