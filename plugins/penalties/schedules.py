"""Schedules of the penalty weights."""

import math

from attrs import frozen

from ...core import Solution, WeightSchedule, adapt_penalty_weights, kernel, parameter, set_penalty_weights


@frozen
class AdaptiveWeights(WeightSchedule):
    """Raise a limit's weight while it is broken too often, and lower it otherwise, after Vidal et al. (2012)."""

    name = "adaptive"

    @kernel
    def update(self, solution: Solution, progress: float, feasible_share: float, window: int, overloads: float) -> None:
        adapt_penalty_weights(solution, feasible_share, window, overloads)


@frozen
class GeometricWeights(WeightSchedule):
    """Let all weights grow by a constant factor over the run, whatever the search does."""

    name = "geometric"
    start: float = parameter(0.3, above=0, tune=(0.03, 3), log=True, help="The first weights, over their usual level")
    end: float = parameter(30.0, above=0, tune=(3, 300), log=True, help="The last weights")

    @kernel
    def update(self, solution: Solution, progress: float, feasible_share: float, window: int, overloads: float) -> None:
        set_penalty_weights(solution, self.start * math.pow(self.end / self.start, progress))
