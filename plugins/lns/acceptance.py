"""Whether to keep a step."""

import math

from attrs import frozen

from ...core import Acceptance, Model, Solution, kernel, memory, parameter, uniform
from .visits import chooses_visits


def _needs_heat(model: Model) -> bool:
    return (model.has_barred or bool(model.stop_data.column("opens").any())) and not chooses_visits(model)


@frozen
class Annealing(Acceptance):
    """Keep a worse solution with a chance that falls with its extra cost, and falls over the run."""

    name = "annealing"
    start: float = parameter(4.0, above=0, tune=(0.3, 10), log=True, help="The first temperature, in short legs' costs")
    end: float = parameter(0.07, above=0, tune=(0.005, 0.3), log=True, help="The last temperature")
    hotter: float = parameter(
        1.0,
        above=0,
        tune=(1, 4),
        help="A factor on the first temperature with windows or skills, but no prizes or reloads",
    )
    first: float = memory(lambda self, model: self.start * (self.hotter if _needs_heat(model) else 1))

    @kernel
    def allowance(self, solution: Solution, progress: float) -> float:
        temperature = solution.model.unit_cost * self.first * math.pow(self.end / self.first, progress)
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
