"""Many short anneals in place of one long one."""

from ...core import Context, Snapshot
from .annealer import Annealer
from .cooling import Cooling
from .elite import Elite
from .strategy import Strategy

# The share of the anneals that found the elite, and the length of a child's anneal beside theirs.
FOUNDING_SHARE, CHILD_LENGTH = 0.4, 0.3


class EliteRestarts(Strategy):
    """The first anneals are independent, and fill an elite. Each later one starts from a cross of two members."""

    def __init__(self, context: Context, annealers: list[Annealer], anneals: float, end: float) -> None:
        """The whole budget would hold so many `anneals`. The last one is over at its share `end`."""
        super().__init__(context, annealers)
        self.end = end
        self.founders = min(max(round(anneals * end * FOUNDING_SHARE), 2), 20)
        self.elite = Elite(context.model, self.founders, context.random)
        self.anneal_share, progress = len(annealers) / anneals, context.budget.progress
        for annealer in annealers:
            annealer.cooling = Cooling(progress, progress + self.anneal_share, annealer.cooling.first)

    def prepare_step(self) -> None:
        context, progress = self.context, self.context.budget.progress
        if progress < self.annealers[0].cooling.end:
            return
        for annealer in self.annealers:
            self.elite.admit(annealer.best())
        self.founders -= len(self.annealers)
        breeding = self.founders <= 0 and len(self.elite.members) > 1
        share = self.anneal_share * (CHILD_LENGTH if breeding else 1)
        end = self.end if progress + 1.5 * share > self.end else progress + share
        for annealer in self.annealers:
            if breeding:
                annealer.restart(
                    annealer.bound.crossover.recombine(context.model, *self.elite.parents(), context.random)
                )
            else:
                annealer.begin_afresh()
            annealer.cooling = Cooling(progress, end, annealer.bound.head_start if breeding else 0.0)

    def others(self) -> list[Snapshot]:
        return self.elite.members

    def receive(self, snapshot: Snapshot, is_best: bool) -> None:
        self.elite.admit(snapshot)
