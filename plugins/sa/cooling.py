"""Cooling rules. Temperatures are in the cost of a short leg, so that they suit any units."""

import math

import numpy as np
from attrs import frozen

from ...core import Acceptance, Floats, Solution, inlined, kernel, memory, parameter, uniform


@inlined
def _metropolis(solution: Solution, change: float, temperature: float) -> bool:
    """True with the chance exp(-change / temperature)."""
    return change < -temperature * solution.model.unit_cost * math.log(1 - uniform(solution))


@frozen
class Hajek(Acceptance):
    """Hajek's cooling: the temperature is `start` / log(1 + count), where count is the steps since the last restart."""

    name = "hajek"
    start: float = parameter(3.0, above=0, tune=(0.3, 15), log=True, help="The numerator, in short legs' costs")
    # The count, and the progress at the last call. When that falls, the search has started again.
    state: Floats = memory(lambda self, model: np.zeros(2))

    @kernel
    def accept(self, solution: Solution, change: float, progress: float) -> bool:
        count = 1.0 if progress < self.state[1] else self.state[0] + 1
        self.state[0], self.state[1] = count, progress
        return change <= 0 or _metropolis(solution, change, self.start / math.log(1 + count))


@frozen
class Geometric(Acceptance):
    """Geometric cooling: the run is divided into stages, each cooler than the one before by a fixed factor."""

    name = "geometric"
    start: float = parameter(1.0, above=0, tune=(0.1, 5), log=True, help="The first temperature, in short legs' costs")
    factor: float = parameter(0.95, above=0, at_most=1, tune=(0.85, 0.99), help="What is left of it after each stage")
    stages: int = parameter(60, at_least=1, tune=(20, 150), help="How many stages a run has")

    @kernel
    def accept(self, solution: Solution, change: float, progress: float) -> bool:
        stage = min(int(progress * self.stages), self.stages - 1)
        return change <= 0 or _metropolis(solution, change, self.start * math.pow(self.factor, stage))
