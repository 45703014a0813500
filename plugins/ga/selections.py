"""Ways to choose parents."""

import numpy as np
from attrs import frozen

from ...core import Ints, parameter
from .kinds import Selection
from .population import Population


@frozen
class Roulette(Selection):
    """A member's chance is in proportion to how much less it costs than the worst (Firouzi et al.)."""

    name = "roulette"

    def select(self, population: Population, count: int, random: np.random.Generator) -> Ints:
        costs = population.costs
        wheel = np.cumsum(costs.max() - costs)
        if wheel[-1] == 0:
            return random.integers(len(costs), size=count)
        return np.searchsorted(wheel / wheel[-1], random.random(count), side="right")


@frozen
class Tournament(Selection):
    """Each parent is the fittest of a few members drawn at random."""

    name = "tournament"
    size: int = parameter(2, at_least=1, at_most=100, tune=(2, 8), help="How many members are drawn")

    def select(self, population: Population, count: int, random: np.random.Generator) -> Ints:
        winners: Ints = random.integers(len(population), size=(self.size, count)).min(axis=0)
        return winners
