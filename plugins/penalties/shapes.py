"""Shapes for the cost of being early or late."""

import math
from itertools import pairwise

from attrs import frozen

from ...core import InputError, Penalty, kernel, parameter


@frozen
class LinearPenalty(Penalty):
    """Every unit of delay costs the same."""

    name = "linear"

    @kernel
    def cost(self, delay: float) -> float:
        return delay

    def pieces(self) -> tuple[tuple[float, float], ...]:
        return ((0.0, 1.0),)


@frozen
class PowerPenalty(Penalty):
    """Delay raised to a power, after Sadouni: one long delay costs more than several short ones."""

    name = "power"
    exponent: float = parameter(2.0, above=0, at_most=10, help="1 is linear")

    @kernel
    def cost(self, delay: float) -> float:
        return delay * delay if self.exponent == 2 else math.pow(delay, self.exponent)

    def pieces(self) -> tuple[tuple[float, float], ...] | None:
        return ((0.0, 1.0),) if self.exponent == 1 else None


@frozen
class StepPenalty(Penalty):
    """A flat price for any delay, however short."""

    name = "step"

    @kernel
    def cost(self, delay: float) -> float:
        return 1.0

    def closed_form(self) -> tuple[float, tuple[tuple[float, float], ...]]:
        return 1.0, ((0.0, 0.0),)


@frozen
class PiecewisePenalty(Penalty):
    """A price per unit of delay that changes at given delays."""

    name = "piecewise"
    breaks: tuple[float, ...] = parameter(above=0, help="The delays at which the slope changes, rising")
    slopes: tuple[float, ...] = parameter(at_least=0, help="The price per unit in each piece: one more than breaks")

    def check(self) -> None:
        if len(self.slopes) != len(self.breaks) + 1:
            raise InputError(f"{len(self.breaks)} breaks need {len(self.breaks) + 1} slopes, not {len(self.slopes)}.")
        if any(first >= second for first, second in pairwise(self.breaks)):
            raise InputError(f"the breaks must rise, but are {list(self.breaks)}.")

    @kernel
    def cost(self, delay: float) -> float:
        total = self.slopes[0] * delay
        for index in range(len(self.breaks)):
            total += (self.slopes[index + 1] - self.slopes[index]) * max(delay - self.breaks[index], 0.0)
        return total

    def pieces(self) -> tuple[tuple[float, float], ...] | None:
        convex = all(first <= second for first, second in pairwise(self.slopes))
        return self.closed_form()[1] if convex else None

    def closed_form(self) -> tuple[float, tuple[tuple[float, float], ...]]:
        return 0.0, tuple(zip((0.0, *self.breaks), self.slopes, strict=True))
