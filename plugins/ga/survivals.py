"""Ways to choose the next generation."""

import numpy as np
from attrs import frozen

from ...core import FloatGrid, Floats, Ints, parameter
from .kinds import Survival
from .population import Population


def _repeats(ascending: Floats) -> np.typing.NDArray[np.bool_]:
    """Which costs are the one before them again, but for rounding."""
    return np.append(False, np.diff(ascending) <= 1e-10 * np.abs(ascending[1:]))


@frozen
class Best(Survival):
    """The cheapest of parents and children survive (Firouzi et al.)."""

    name = "best"
    distinct: bool = parameter(False, tune=(False, True), help="Whether members that repeat another's cost go last")

    def survivors(self, population: Population, count: int) -> Ints:
        costs = population.costs
        order = np.argsort(costs, kind="stable")
        if self.distinct:
            order = order[np.argsort(_repeats(costs[order]), kind="stable")]
        return order[:count]


@frozen
class Generational(Survival):
    """Children replace their parents, but for the cheapest few (Aboueldahab and Farag)."""

    name = "generational"
    elite: int = parameter(1, at_least=0, tune=(1, 10), help="How many of the cheapest members survive at any age")

    def survivors(self, population: Population, count: int) -> Ints:
        order = np.argsort(population.costs, kind="stable")
        replaced = order < population.elders
        replaced[: self.elite] = False
        return order[np.sort(np.argsort(replaced, kind="stable")[:count])]


@frozen
class Diverse(Survival):
    """Rank by cost and by distance from the most similar members, as hybrid genetic search does (Vidal et al. 2012)."""

    name = "diverse"
    elite: int = parameter(4, at_least=1, tune=(1, 10), help="How many of the cheapest members are safe from the rest")
    nearest: int = parameter(3, at_least=1, tune=(1, 8), help="From how many similar members distance is measured")

    def survivors(self, population: Population, count: int) -> Ints:
        kept = np.argsort(population.costs, kind="stable")
        distances = population.distances()
        np.fill_diagonal(distances, np.inf)
        while True:
            by_fitness = np.argsort(self._biased_fitness(distances[np.ix_(kept, kept)]), kind="stable")
            if len(kept) <= count:
                return kept[by_fitness]
            # Each removal changes the others' distances. Only large populations lose several at a time.
            removals = min(max(len(kept) ** 2 // 4000, 1), len(kept) - count)
            kept = np.delete(kept, by_fitness[-removals:])

    def _biased_fitness(self, distances: FloatGrid) -> Floats:
        """Vidal's biased fitness of members in order of cost; lower is fitter. A clone of a cheaper one comes last."""
        size = len(distances)
        nearest = min(self.nearest, size - 1)
        if nearest == 0:
            return np.zeros(size)
        spread = np.partition(distances, nearest - 1, axis=1)[:, :nearest].mean(axis=1)
        diversity_rank = np.argsort(np.argsort(-spread, kind="stable"))
        clones = np.tril(distances == 0).any(axis=1)
        biased: Floats = np.arange(size) + max(1 - self.elite / size, 0.0) * diversity_rank + 2 * size * clones
        biased[0] = -1.0
        return biased
