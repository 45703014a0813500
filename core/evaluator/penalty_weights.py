"""The prices at which a search may break limits."""

import math

from ..model.structs import SLACK
from ..native import compiled, inlined
from .state import LOAD, RULES, SURPLUS, TIME, VIOLATIONS
from .workspace import NOW, Solution

# The largest change of a weight's logarithm in one window, and the windows after which it may grow.
GAIN, PATIENCE = 0.06, 12
# As a multiple of its usual level: a weight above this may fall quickly, and no floor is higher.
HIGH = 5.0
FLOOR_DECAY = 0.998


@inlined
def _prohibitive(solution: Solution) -> float:
    """A price at which the smallest excess costs more than leaving a stop out."""
    return 100 * solution.model.greatest_loss * solution.model.missing_cost / SLACK


@compiled
def set_penalty_weights(solution: Solution, strength: float) -> None:
    """Set every penalty weight to `strength` times its usual level. With infinity, no insertion ever breaks a limit."""
    for kind in range(len(solution.penalties.weights)):
        solution.penalties.floors[kind] = 0.0
        solution.penalties.weights[kind] = min(strength * solution.penalties.usual[kind], _prohibitive(solution))


@compiled
def adapt_penalty_weights(solution: Solution, valid_share: float, window: int, overloads: float = 0.0) -> None:
    """Call once per step. Every `window` calls, weights move so that each limit holds in `valid_share` of them.

    The limit on loads counts as held while at most `overloads` routes break it.
    """
    penalties, totals = solution.penalties, solution.totals[NOW]
    penalties.hits[LOAD] += totals.overloaded_routes > overloads
    penalties.hits[TIME] += totals.time_excess_routes > 0
    penalties.hits[VIOLATIONS] += totals.violating_routes > 0
    penalties.hits[SURPLUS] += totals.surplus > 0
    for number in range(solution.model.rule_count):
        penalties.hits[RULES + number] += solution.rule_totals[NOW, number] > 0
    penalties.samples += 1
    if penalties.samples < window:
        return
    for kind in range(len(penalties.weights)):
        # Small steps, since a weight that swings shakes the search; large ones only when nothing else has helped.
        hits, streak = penalties.hits[kind], penalties.streaks[kind]
        streak = max(streak, 0) + 1 if hits == penalties.samples else min(streak, 0) - 1 if hits == 0 else 0
        weight, high = penalties.weights[kind], HIGH * penalties.usual[kind]
        gain = GAIN * min(max(abs(streak) - PATIENCE, 1), 20 if streak > 0 or weight > high else 1)
        # Below some weight whole routes collapse into others, and the search is long in finding its way back.
        if streak == PATIENCE and overloads == 0:
            penalties.floors[kind] = min(weight, high)
        penalties.floors[kind] *= 0.0 if kind == LOAD and overloads > 0 else FLOOR_DECAY
        price = weight * math.exp(gain * (valid_share - 1 + hits / penalties.samples))
        penalties.weights[kind] = min(
            max(price, penalties.usual[kind] / 100, penalties.floors[kind]), _prohibitive(solution)
        )
        penalties.hits[kind], penalties.streaks[kind] = 0, streak
    penalties.samples = 0
