"""The plainest way for annealers to work together, and the shape of the others."""

from collections.abc import Sequence

from ...core import Context, Snapshot
from .annealer import Annealer
from .cooling import Cooling


class Strategy:
    """Each annealer works on its own copy of the whole solution, and follows the course."""

    def __init__(self, context: Context, annealers: list[Annealer], course: Sequence[Cooling] = ()) -> None:
        self.context, self.annealers, self.course = context, annealers, course

    def prepare_step(self) -> None:
        """Give the annealers new work, if that is due."""
        progress = self.context.budget.progress
        if (cooling := next((piece for piece in self.course if progress < piece.end), None)) is not None:
            for annealer in self.annealers:
                annealer.cooling = cooling

    def finish_step(self, iterations: int) -> None:
        """Note that the annealers have taken so many iterations in all."""

    def working(self) -> list[Annealer]:
        """The annealers that take the next step."""
        return self.annealers

    def results(self) -> list[Snapshot]:
        """The best whole solutions that they hold."""
        return [annealer.best() for annealer in self.annealers]

    def others(self) -> list[Snapshot]:
        """More good solutions, best first."""
        return []

    def receive(self, snapshot: Snapshot, is_best: bool) -> None:
        """Take in a solution from another search."""
        for annealer in self.annealers if is_best else ():
            annealer.restart(snapshot)
