"""A construction as a whole algorithm."""

from collections.abc import Sequence

from attrs import frozen

from ...core import Algorithm, Construction, Context, Search, Snapshot, best_snapshot, first_solution, parameter


@frozen
class Construct(Algorithm):
    """Build one solution, or complete the given one, and end without searching."""

    name = "construct"
    construction: Construction = parameter("savings", help="Builds the solution")

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _Built(best_snapshot(first_solution(context, context.bind(self.construction), starts)))


class _Built(Search):
    """A search that has finished before its first step."""

    finished = True

    def __init__(self, built: Snapshot) -> None:
        self.built = built

    def step(self, iterations: int) -> int:
        return 0

    def best(self) -> Snapshot:
        return self.built
