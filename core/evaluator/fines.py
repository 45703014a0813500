"""The prices at which a search may break limits."""

import math

from ..model.structs import SLACK
from ..native import compiled, inlined
from .ledger import shared_excess
from .workspace import LOAD, MISFIT, NOW, SHARED, TIME, Solution

GAIN, PATIENCE = 0.06, 12


@inlined
def _prohibitive(solution: Solution) -> float:
    """A price at which the smallest excess costs more than leaving a stop out."""
    return 100 * solution.model.missing_cost / SLACK


@compiled
def set_fines(solution: Solution, strength: float) -> None:
    """Set every fine to `strength` times its usual level. With infinity, no insertion ever breaks a limit."""
    for kind in range(len(solution.fines.prices)):
        solution.fines.prices[kind] = min(strength * solution.fines.usual[kind], _prohibitive(solution))


@compiled
def adapt_fines(solution: Solution, valid_share: float, window: int, overloads: float = 0.0) -> None:
    """Call once per step. Every `window` calls, fines move so that each limit holds in about `valid_share` of them.

    The limit on loads counts as held while at most `overloads` routes break it.
    """
    fines, totals = solution.fines, solution.totals[NOW]
    fines.hits[LOAD] += totals.overloaded_routes > overloads
    fines.hits[TIME] += totals.overtime_routes > 0
    fines.hits[MISFIT] += totals.misfit_routes > 0
    fines.hits[SHARED] += shared_excess(solution, totals) > SLACK
    fines.samples += 1
    if fines.samples < window:
        return
    for kind in range(len(fines.prices)):
        # Small steps, since a fine that swings shakes the search; large ones only when nothing else has helped.
        hits, streak = fines.hits[kind], fines.streaks[kind]
        streak = max(streak, 0) + 1 if hits == fines.samples else min(streak, 0) - 1 if hits == 0 else 0
        gain = GAIN * min(max(abs(streak) - PATIENCE, 1), 20)
        price = fines.prices[kind] * math.exp(gain * (valid_share - 1 + hits / fines.samples))
        fines.prices[kind] = min(max(price, fines.usual[kind] / 100), _prohibitive(solution))
        fines.hits[kind], fines.streaks[kind] = 0, streak
    fines.samples = 0
