"""How pheromone evaporates and is laid.

Only the ratios between trails matter to an ant. So the papers' constant Q is left out, and each update says at what
level the trails begin.
"""

import numpy as np
from attrs import frozen

from ...core import Component, Floats, parameter
from .trails import BEST, FIRST_ANT, GUIDE, Walks


@frozen
class Pheromone(Component):
    """Updates the trails after each round of ants. It is called from Python."""

    kind = "pheromone"
    evaporation: float = parameter(
        0.5, above=0, at_most=1, tune=(0.02, 0.9), log=True, help="The share of each trail that a round removes (rho)"
    )

    def gains(self, walks: Walks, age: int) -> tuple[Floats, Floats]:
        """For each walk a gain and a taper: its leg of length d gets gain - taper * d. `age` counts earlier rounds."""
        raise NotImplementedError

    def ceiling(self, walks: Walks) -> float:
        """The level at which trails begin, and that none passes. By default, that of a leg which every walk takes."""
        return float(self.gains(walks, 0)[0].sum()) / self.evaporation

    def depth(self, stop_count: int) -> float:
        """The lowest level, as a share of the ceiling. By default it only keeps a trail from rounding to nothing."""
        return 1e-9


@frozen
class Standard(Pheromone):
    """Every ant lays one over its cost on each of its legs, as in Dorigo's Ant System."""

    name = "standard"

    def gains(self, walks: Walks, age: int) -> tuple[Floats, Floats]:
        return walks.weights / walks.costs, np.zeros(len(walks.costs))


@frozen
class MaxMin(Pheromone):
    """Only the best ant lays pheromone, and trails stay between two bounds (Stützle and Hoos 2000)."""

    name = "max-min"
    evaporation: float = parameter(
        0.1, above=0, at_most=1, tune=(0.02, 0.9), log=True, help="The share of each trail that a round removes (rho)"
    )
    floor: float = parameter(
        0.5, above=0, tune=(0.05, 5), log=True, help="The lower bound: this share of the upper, divided by the stops"
    )
    recall: int = parameter(
        5, at_least=1, tune=(1, 25), help="Once in so many rounds, the best since the restart lays instead"
    )

    def gains(self, walks: Walks, age: int) -> tuple[Floats, Floats]:
        best = FIRST_ANT + int(walks.costs[FIRST_ANT:].argmin())
        if (age + 1) % self.recall == 0:
            best = BEST
        elif walks.weights[GUIDE] and walks.costs[GUIDE] < walks.costs[best]:
            best = GUIDE
        gains, tapers = np.zeros((2, len(walks.costs)))
        gains[best] = 1 / walks.costs[best]
        return gains, tapers

    def ceiling(self, walks: Walks) -> float:
        return 1 / (self.evaporation * float(walks.costs[BEST]))

    def depth(self, stop_count: int) -> float:
        return min(self.floor / stop_count, 1.0)


@frozen
class AntWeight(Pheromone):
    """Every ant lays pheromone, more on its short legs than on its long ones (after Aboueldahab and Farag).

    A leg of length d, in a walk of length D with m legs, among K ants of total length L, gains (D - d) / (K L m D).
    """

    name = "ant-weight"

    def gains(self, walks: Walks, age: int) -> tuple[Floats, Floats]:
        lengths = walks.lengths[FIRST_ANT:]
        gains = walks.weights / (len(lengths) * lengths.sum() * walks.legs)
        return gains, gains / walks.lengths
