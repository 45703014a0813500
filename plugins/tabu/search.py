"""Tabu search, after Sadouni, "Heterogeneous Fleet Vehicle Routing Problem with Time Windows and Nonlinearly
Penalized Delays"."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from attrs import frozen

from ...core import (
    Algorithm,
    Budget,
    Context,
    InputError,
    Search,
    Snapshot,
    best_snapshot,
    drop_until_feasible,
    keep_if_best,
    load,
    parameter,
    set_penalty_weights,
)
from .exchanges import Neighbourhood
from .rules import Aspiration, Tenure
from .walk import advance_walk, begin_walk, new_walk

REFINED_SAVINGS = {
    "name": "descent",
    "construction": "savings-variants",
    "moves": ["create", "affect", "permute", "delete", "2-opt", "3-opt"],
    "fines": 1000,
}


@frozen
class TabuSearch(Algorithm):
    """Make the best move that keeps all limits, even at a loss, but send no stop back to a route it just left."""

    name = "tabu"
    beginning: Algorithm = parameter(REFINED_SAVINGS, help="Makes the solutions to start from, or refines a given one")
    beginnings: int = parameter(24, at_least=1, tune=(1, 48), help="The iterations that the beginning gets")
    beginning_share: float = parameter(
        0.25, above=0, at_most=1, tune=(0.02, 0.5), help="The most of the time left that the beginning may take"
    )
    neighbourhoods: tuple[Neighbourhood, ...] = parameter(("1-exchange", "2-exchange"), help="The moves")
    neighbours: int = parameter(20, at_least=1, tune=(6, 50), help="How many near stops each stop is paired with")
    tenure: Tenure = parameter("random", tune=("random", "fixed"), help="How long a return is forbidden")
    aspiration: Aspiration = parameter("best-so-far", tune=("best-so-far", "never"), help="When a ban is lifted")
    patience: int = parameter(
        30, at_least=1, tune=(3, 300), log=True, help="Start again after this many iterations per stop without a gain"
    )

    def check(self) -> None:
        if not self.neighbourhoods:
            raise InputError("tabu needs at least one neighbourhood.")

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _Walks(self, context, starts)


class _Walks(Search):
    """A walk from each solution of the beginning in turn, best first; then the beginning runs again."""

    stride = 200

    def __init__(self, tabu: TabuSearch, context: Context, starts: Sequence[Snapshot]) -> None:
        self.tabu, self.context, self.solution = tabu, context, context.solution()
        set_penalty_weights(self.solution, inf)
        neighbourhoods = tuple(map(context.bind, tabu.neighbourhoods))
        tenure, aspiration = context.bind(tabu.tenure), context.bind(tabu.aspiration)
        self.walk = new_walk(context.model, neighbourhoods, tenure, aspiration, tabu.neighbours)
        self.waiting: list[Snapshot] = []
        self.walks = 0
        self.beginning: Search | None = self._launch(starts)
        self.found = self.beginning.best()

    def _launch(self, starts: Sequence[Snapshot]) -> Search:
        budget = self.context.budget
        seconds = self.tabu.beginning_share * (budget.seconds_left or 0.0) if budget.iterations is None else None
        own = Budget(seconds, min(len(starts) or self.tabu.beginnings, self.tabu.beginnings), budget)
        return self.context.launch(self.tabu.beginning, starts, own, threads=1)

    def _advance_beginning(self, beginning: Search) -> None:
        if beginning.active:
            beginning.advance()
        self.found = min(self.found, beginning.best(), key=lambda found: found.score)
        if not beginning.active:
            offers = beginning.offers(self.tabu.beginnings) or [self.found]
            self.waiting, self.beginning = [*self.waiting, *offers], None
            beginning.close()
            self._begin_walk(self.waiting.pop(0))

    def _begin_walk(self, start: Snapshot) -> None:
        load(self.solution, start)
        drop_until_feasible(self.solution)
        keep_if_best(self.solution)
        begin_walk(self.walk, self.solution)
        self.walks += 1

    def step(self, iterations: int) -> int:
        if self.beginning is not None:
            self._advance_beginning(self.beginning)
            return 0
        left = self.tabu.patience * self.context.model.stop_count - (self.walk.iteration - self.walk.improved_at)
        if left > 0:
            return advance_walk(self.walk, self.solution, min(iterations, left))
        if self.waiting:
            self._begin_walk(self.waiting.pop(0))
        else:
            self.beginning = self._launch([])
        return 0

    def best(self) -> Snapshot:
        return (
            min(best_snapshot(self.solution), self.found, key=lambda found: found.score) if self.walks else self.found
        )

    def receive(self, snapshot: Snapshot) -> None:
        if snapshot.score < self.best().score:
            self.found = snapshot
            if self.beginning is None:
                self._begin_walk(snapshot)
            else:
                self.waiting = [snapshot]

    def notes(self) -> Mapping[str, Any]:
        return {"restarts": max(self.walks - 1, 0)}

    def close(self) -> None:
        if self.beginning is not None:
            self.beginning.close()
