"""Whether to keep a step."""

import math

from attrs import frozen

from ...core import Acceptance, Solution, kernel, parameter, uniform


@frozen
class Annealing(Acceptance):
    """Keep a worse solution with a chance that falls with its extra cost, and falls over the run."""

    name = "annealing"
    start: float = parameter(4.0, above=0, tune=(0.3, 10), log=True, help="The first temperature, in short legs' costs")
    end: float = parameter(0.07, above=0, tune=(0.005, 0.3), log=True, help="The last temperature")

    @kernel
    def allowance(self, solution: Solution, progress: float) -> float:
        temperature = solution.model.unit_cost * self.start * math.pow(self.end / self.start, progress)
        return -temperature * math.log(1 - uniform(solution))

    @kernel
    def accept(self, solution: Solution, change: float, progress: float) -> bool:
        if change <= 0:
            return True
        drawn = solution.allowance < math.inf
        return change < (solution.allowance if drawn else self.allowance(solution, progress))


@frozen
class HillClimbing(Acceptance):
    """Never keep a worse solution."""

    name = "hill-climbing"

    @kernel
    def allowance(self, solution: Solution, progress: float) -> float:
        # Not quite nothing, since a step that changes no cost is kept.
        return 1e-6 * solution.model.unit_cost

    @kernel
    def accept(self, solution: Solution, change: float, progress: float) -> bool:
        return change <= 0
