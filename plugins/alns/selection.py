"""How ALNS learns which operators to use."""

import math
from typing import Any

import numpy as np
from attrs import frozen

from ...core import Component, Floats, Solution, kernel, memory, parameter, required, uniform

# The outcomes of a step: a new best solution, one cheaper than the current, a dearer one that was kept, and no change.
BEST, BETTER, ACCEPTED, REJECTED = range(4)
MAX_OPERATORS = 64


@frozen
class OperatorSelection(Component):
    """Chooses the operator for each step. A search binds it twice: once for its ruins, and once for its insertions."""

    kind = "operator_selection"

    @required
    def choose(self, solution: Solution, count: int) -> int:
        """A number from 0 to `count` - 1. The count is the same at each call, and at most 64."""
        raise NotImplementedError

    @required
    def learn(self, chosen: int, outcome: int) -> None:
        """Take note of how the step ended: BEST, BETTER, ACCEPTED or REJECTED."""
        raise NotImplementedError

    @kernel
    def _refuse_choice(self) -> None:
        """An error is laid at the component whose method raised it, so the selection raises this one itself."""
        raise ValueError("it chose an operator that does not exist")


def _per_operator(value: float = 0.0) -> Any:
    return memory(lambda self, model: np.full(MAX_OPERATORS, value))


@frozen
class _Rewarded(OperatorSelection):
    """The scores are Ropke and Pisinger's, which prize a worse solution above a better one for the sake of variety."""

    best: float = parameter(33.0, at_least=0, tune=(10, 50), help="The score for a new best solution")
    better: float = parameter(9.0, at_least=0, tune=(0, 30), help="The score for one cheaper than the current")
    accepted: float = parameter(13.0, at_least=0, tune=(0, 30), help="The score for a dearer one that is kept")
    rewards: Floats = memory(lambda self, model: np.array([self.best, self.better, self.accepted, 0.0]))
    scores: Floats = _per_operator()
    uses: Floats = _per_operator()


@frozen
class SegmentedRoulette(_Rewarded):
    """Draw by weight. After each segment of steps, the weights move towards the mean scores (Ropke and Pisinger)."""

    name = "roulette"
    segment: int = parameter(100, at_least=1, tune=(20, 2000), log=True, help="The steps between changes of weight")
    reaction: float = parameter(
        0.1, at_least=0, at_most=1, tune=(0.01, 0.8), log=True, help="How far they move; at 0, all stay equally likely"
    )
    explore: float = parameter(
        0.05, at_least=0, at_most=1, tune=(0, 0.3), help="The share of draws that ignore the weights"
    )
    weights: Floats = _per_operator(1.0)
    steps: int = memory(lambda self, model: 0)

    @kernel
    def choose(self, solution: Solution, count: int) -> int:
        total, draw = self.weights[:count].sum(), uniform(solution)
        if total == 0 or uniform(solution) < self.explore:
            return int(draw * count)
        left = draw * total
        for index in range(count - 1):
            left -= self.weights[index]
            if left < 0:
                return index
        return count - 1

    @kernel
    def learn(self, chosen: int, outcome: int) -> None:
        self.scores[chosen] += self.rewards[outcome]
        self.uses[chosen] += 1
        self.steps += 1  # type: ignore[misc]  # The numbers of a bound component can change.
        if self.steps % self.segment == 0:
            for index in range(MAX_OPERATORS):
                if self.uses[index]:
                    self.weights[index] += self.reaction * (self.scores[index] / self.uses[index] - self.weights[index])
                    self.scores[index] = self.uses[index] = 0.0


@frozen
class Bandit(_Rewarded):
    """Take the operator with the highest upper confidence bound on its score, forgetting old steps (discounted UCB).

    Mean scores count as shares of the highest, so that the same `exploration` suits a hot search and a cold one.
    """

    name = "bandit"
    exploration: float = parameter(
        2.0, at_least=0, tune=(0.3, 10), log=True, help="The weight of the doubt about a seldom used operator"
    )
    horizon: int = parameter(5000, at_least=2, tune=(200, 50_000), log=True, help="About how many steps it remembers")

    @kernel
    def choose(self, solution: Solution, count: int) -> int:
        highest, total = 1e-12, 0.0
        for index in range(count):
            self.scores[index] *= 1 - 1 / self.horizon
            self.uses[index] *= 1 - 1 / self.horizon
        for index in range(count):
            if self.uses[index] == 0:
                return index
            highest, total = max(highest, self.scores[index] / self.uses[index]), total + self.uses[index]
        chosen, greatest, doubt = 0, -1.0, math.log(1 + total)
        for index in range(count):
            mean = self.scores[index] / self.uses[index] / highest
            # Without the random factor, the choices of ruin and of insertion could fall into step.
            bound = mean + self.exploration * math.sqrt(doubt / self.uses[index]) * (1 + 0.01 * uniform(solution))
            if bound > greatest:
                chosen, greatest = index, bound
        return chosen

    @kernel
    def learn(self, chosen: int, outcome: int) -> None:
        self.scores[chosen] += self.rewards[outcome]
        self.uses[chosen] += 1
