"""Where vehicles rank first: shed routes, and only then shorten the rest."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from attrs import evolve

from ...core import Context, Model, Search, Snapshot, first_solution, snapshot
from .coordinator import Coordinator

if TYPE_CHECKING:
    from .search import RuinAndRecreate

# A fixed cost of so many typical legs is more than saving a vehicle ever adds.
DOMINANT = 200
# As shares of the budget: the most that shedding gets, and how long it may go without success.
LONGEST, PATIENCE = 0.6, 0.25


def vehicles_rank_first(model: Model) -> bool:
    """Whether all vehicles have about the same fixed cost, which dwarfs that of driving."""
    fixed = model.vehicle_types.column("fixed_cost")
    return bool(model.visit_count > 1 and fixed.min() >= max(DOMINANT * model.unit_cost, 0.8 * fixed.max()))


class ShedFirst(Search):
    """The recipe's `shedding` for as long as it pays, and then annealing for the rest of the budget."""

    def __init__(self, algorithm: "RuinAndRecreate", context: Context, starts: Sequence[Snapshot]) -> None:
        assert algorithm.shedding is not None
        self.settings, self.given = algorithm, min((len(start.vehicles) for start in starts), default=0)
        first = snapshot(first_solution(context, context.bind(algorithm).construction, starts))
        self.inner = context.launch(algorithm.shedding, [first], context.budget.part(1.0), 1)
        self.stride, self.shedding = self.inner.stride, True
        self.size, self.shed_at = self._size(), 0.0

    def _size(self) -> tuple[int, int]:
        return self.best().score.missing, len(self.best().vehicles)

    def step(self, iterations: int) -> int:
        progress = self.context.budget.progress
        if self.shedding and self._size() < self.size:
            self.size, self.shed_at = self._size(), progress
        if self.shedding and (self.inner.finished or progress >= min(self.shed_at + PATIENCE, LONGEST)):
            self._anneal()
        if self.shedding:
            return self.inner.advance(iterations)
        budget = self.inner.context.budget
        if budget.seconds is not None:
            budget.seconds = budget.elapsed + (self.context.budget.seconds_left or 0.0)
        done = self.inner.step(iterations)
        budget.done += done
        return done

    def _anneal(self) -> None:
        start, context = self.best(), evolve(self.context, budget=self.context.budget.part(1.0))
        self.inner.close()
        # A given solution that has kept its routes is not to be melted.
        heat_lost = self.settings.head_start if len(start.vehicles) == self.given else 0.0
        self.inner, self.shedding = Coordinator(self.settings, context, [start], heat_lost), False
        self.inner.context, self.stride, self.step_seconds = context, self.inner.stride, self.inner.step_seconds
        context.budget.begin()

    def best(self) -> Snapshot:
        return self.inner.best()

    def offers(self, count: int) -> list[Snapshot]:
        return self.inner.offers(count)

    def receive(self, snapshot: Snapshot) -> None:
        self.inner.receive(snapshot)

    def close(self) -> None:
        self.inner.close()
