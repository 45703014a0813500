"""How an anneal's progress, which its acceptance rule turns into a temperature, follows the budget."""

import math
from collections.abc import Iterable
from typing import NamedTuple


class Cooling(NamedTuple):
    """From the budget's share `begin` to its share `end`, progress runs from `first` to `last`."""

    begin: float
    end: float
    first: float
    last: float = 1.0

    @property
    def slope(self) -> float:
        return (self.last - self.first) / max(self.end - self.begin, 1e-9)

    def at(self, spent: float) -> float:
        return self.first + self.slope * (spent - self.begin)


def affordable_start(iterations_per_stop: float) -> float:
    """The progress at which to begin, since a short search cannot recover from much heat."""
    return min(max(0.18 * math.log(400 / max(iterations_per_stop, 1.0)), 0.0), 0.7)


def squeezed(pieces: Iterable[Cooling], head_start: float) -> list[Cooling]:
    """The pieces, squeezed so that progress is never below `head_start`."""
    rest = 1 - head_start
    return [
        piece._replace(first=head_start + rest * piece.first, last=head_start + rest * piece.last) for piece in pieces
    ]


# A short, cool anneal comes first. It gives a good plan at once, and shows the speed by which to plan the rest.
SPRINT = Cooling(0.0, 0.02, 0.5)
# With fewer iterations for each stop, an anneal is cool from the start, and has no time to cool twice.
FEWEST_FOR_COURSE = 100
# A hot solution is a poor one. So before a quarter and before half of the budget, the anneal cools quickly, which gives
# a good plan to whoever stops the run, and then goes on from the heat that it had.
WHOLE_COURSE = (
    Cooling(0.02, 0.18, 0.0, 0.3),
    Cooling(0.18, 0.24, 0.3, 0.95),
    Cooling(0.24, 0.44, 0.25, 0.48),
    Cooling(0.44, 0.49, 0.48, 0.95),
    Cooling(0.49, 1.0, 0.45),
)
# The same, for an anneal that leaves the last part of the budget to patches.
PATCHES_BEGIN = 0.72
SHORT_COURSE = (
    Cooling(0.02, 0.18, 0.0, 0.25),
    Cooling(0.18, 0.24, 0.25, 0.95),
    Cooling(0.24, 0.44, 0.22, 0.5),
    Cooling(0.44, 0.49, 0.5, 0.95),
    Cooling(0.49, PATCHES_BEGIN, 0.45, 0.95),
)
# With time limits, patches gain more than a longer anneal does, and so get half of the budget.
TIMED_COURSE = (
    Cooling(0.02, 0.21, 0.1, 0.45),
    Cooling(0.21, 0.24, 0.45, 0.9),
    Cooling(0.24, 0.46, 0.42, 0.7),
    Cooling(0.46, 0.49, 0.7, 0.95),
)
