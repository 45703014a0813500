"""The end of a time limit, which is set aside for making the plan."""

from collections.abc import Sequence
from statistics import median_low

from ..native import clock
from .period import PeriodSearch

REHEARSED_STOPS = 500
# In stops priced: the least that an unserved stop takes, and a served one with all that follows its pricing.
UNSERVED_WORK, SERVED_WORK = 3.0, 1.1
# About what it takes to find out in full why a stop is unserved, and to end the search.
SECONDS_PER_REASON, CLOSING_SECONDS = 6e-4, 0.003


class Reserve:
    """Pricing the routes is rehearsed on a few of them. Explaining cannot be foreseen, so it gets a deadline."""

    def __init__(self, limit: float, periods: Sequence[PeriodSearch]) -> None:
        self.limit, self.periods = limit, periods
        # How far from its limit a run may end, with a margin.
        self.leeway = 0.7 * max(0.1, 0.02 * limit)
        self.paces: list[float] = []
        self.rehearse_at = 0.0

    def seconds(self, elapsed: float) -> float:
        """How much to set aside for the best plan so far."""
        served = sum(len(period.best.stops) for period in self.periods)
        unserved = max(sum(period.model.visit_count for period in self.periods) - served, 0)
        work = SERVED_WORK * served + UNSERVED_WORK * unserved
        # One rehearsal will do unless an error in it would show.
        if not self.paces or (elapsed > self.rehearse_at and work * self.paces[0] > self.leeway / 2):
            began = clock.now()
            self._rehearse()
            self.rehearse_at = elapsed + max(self.limit / 10, 30 * (clock.now() - began))
        pricing = work * median_low(self.paces or [0.0])
        return min(CLOSING_SECONDS + pricing + min(SECONDS_PER_REASON * unserved, self.leeway), self.limit / 2)

    def _rehearse(self) -> None:
        period = max(self.periods, key=lambda period: len(period.verified.stops))
        if not (served := len(period.verified.stops)):
            return
        count, seconds = min(served, REHEARSED_STOPS), []
        # The quicker of two counts. Each takes other stops, which are not yet in the processor's cache.
        for turn in range(2):
            first, began = (2 * len(self.paces) + turn) * count % (served - count + 1), clock.now()
            period.rehearse(first, first + count)
            seconds.append(clock.now() - began)
        self.paces.append(min(seconds) / count)

    def deadline(self, elapsed: float) -> float:
        """The clock's reading at which explaining must end."""
        return clock.now() + self.limit + self.leeway - elapsed
