"""The plainest way for annealers to work together, and the shape of the others."""

from ...core import Context, Snapshot
from .annealer import Annealer


class Strategy:
    """Each annealer works on its own copy of the whole solution."""

    def __init__(self, context: Context, annealers: list[Annealer]) -> None:
        self.context, self.annealers = context, annealers

    def prepare_step(self) -> None:
        """Give the annealers new work, if that is due."""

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
