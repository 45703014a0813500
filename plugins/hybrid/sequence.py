"""Algorithms one after another."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import frozen

from ...core import Algorithm, Context, Incumbent, Search, Snapshot, parameter
from .common import ANY_STRIDE, check_parts, has_proof, ranked


@frozen
class StageSequence(Algorithm):
    """Run the stages in turn, each from the best solutions so far.

    What a stage leaves of its share goes to the later ones. What the last leaves goes to another pass, unless every
    stage ended of its own accord.
    """

    name = "sequence"
    stages: tuple[Algorithm, ...] = parameter(help="The algorithms, in order")
    shares: tuple[float, ...] = parameter((), above=0, help="Their parts of the budget, in any unit; equal if empty")
    handover: int = parameter(10, at_least=1, tune=(1, 30), help="The most solutions that a stage hands to the next")

    def check(self) -> None:
        check_parts(self.stages, "stages", shares=self.shares)

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _SequenceSearch(self, context, starts)


class _SequenceSearch(Search):
    """Runs one stage at a time, and launches the next from its offers when its share of the budget is spent."""

    stride = ANY_STRIDE

    def __init__(self, settings: StageSequence, context: Context, starts: Sequence[Snapshot]) -> None:
        self.settings, self.context = settings, context
        self.shares = settings.shares or (1.0,) * len(settings.stages)
        self.earlier_notes: dict[str, Any] = {}
        self.incumbent = Incumbent(starts)
        # Whether a stage of this pass could have gone on.
        self.cut_short = False
        self._begin(0, starts)

    def _begin(self, index: int, starts: Sequence[Snapshot]) -> None:
        budget = self.context.budget
        part = budget.part(self.shares[index] / sum(self.shares[index:]))
        if part.iterations == 0:
            part = budget.steps(1)
        self.index, self.stage = index, self.context.launch(self.settings.stages[index], starts, part)

    def _hand_over(self) -> None:
        self.cut_short |= not self.stage.finished
        following = (self.index + 1) % len(self.shares)
        if has_proof(self.stage) or (following == 0 and not self.cut_short):
            self.finished = True
            return
        self.cut_short &= following > 0
        starts = self.offers(self.settings.handover)
        self.earlier_notes |= self.stage.notes()
        self.stage.close()
        self._begin(following, starts)

    def step(self, iterations: int) -> int:
        if self.stage.active:
            return self.stage.advance(iterations)
        if not self.context.budget.exhausted:
            self._hand_over()
        return 0

    def best(self) -> Snapshot:
        self.incumbent.offer(self.stage.best())
        return self.incumbent.best

    def receive(self, snapshot: Snapshot) -> None:
        self.incumbent.offer(snapshot)
        self.stage.receive(snapshot)

    def offers(self, count: int) -> list[Snapshot]:
        return ranked([self.best(), *self.stage.offers(count)])[:count]

    def notes(self) -> Mapping[str, Any]:
        return self.earlier_notes | dict(self.stage.notes())

    def close(self) -> None:
        self.stage.close()
