"""A trial's score: its mean cost relative to the starting recipe's, behind every trial that serves more stops."""

from collections.abc import Sequence
from statistics import fmean

from attrs import frozen

# Relative costs stay below this, and it is what each unserved stop adds to a trial's score.
CEILING = 10.0


@frozen
class Reference:
    """The starting recipe's means on one problem."""

    cost: float
    missing: float

    @classmethod
    def of(cls, results: Sequence[Sequence[float]]) -> "Reference":
        return cls(fmean(cost for cost, _ in results), fmean(missing for _, missing in results))

    def score(self, cost: float, missing: float, runs: int) -> float:
        """One run's score, in a trial whose score is the mean of so many."""
        ratio = max(1 + (cost - self.cost) / (abs(self.cost) or 1.0), 0.0)
        if ratio > CEILING / 2:
            ratio = CEILING - (CEILING / 2) ** 2 / ratio
        return ratio + CEILING * runs * (missing - self.missing)
