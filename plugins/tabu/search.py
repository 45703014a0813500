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
    Incumbent,
    InputError,
    Search,
    Snapshot,
    best_snapshot,
    keep_if_best,
    load,
    parameter,
    set_penalty_weights,
)
from .exchanges import Neighbourhood
from .iterations import iterate, new_state, restart_at
from .rules import Aspiration, Tenure

REFINED_SAVINGS = {
    "name": "descent",
    "construction": "savings-variants",
    "moves": ["create", "affect", "permute", "delete", "2-opt", "3-opt"],
    "fines": 1000,
}


@frozen
class TabuSearch(Algorithm):
    """Tabu search: make the best feasible move, even at a loss, but send no stop back to a route that it just left.

    An iteration is one move. What is tabu is a pair of a stop and a route.
    """

    name = "tabu"
    beginning: Algorithm = parameter(REFINED_SAVINGS, help="Makes the solutions to start from, or refines a given one")
    beginnings: int = parameter(24, at_least=1, tune=(1, 48), help="The iterations that the beginning gets")
    beginning_share: float = parameter(
        0.25, above=0, at_most=1, tune=(0.02, 0.5), help="The most of the time left that the beginning may take"
    )
    neighbourhoods: tuple[Neighbourhood, ...] = parameter(("1-exchange", "2-exchange"), help="The moves")
    neighbours: int = parameter(20, at_least=1, tune=(6, 50), help="How many near stops each stop is paired with")
    tenure: Tenure = parameter("random", tune=("random", "fixed"), help="How long a return is forbidden")
    aspiration: Aspiration = parameter("best-so-far", tune=("best-so-far", "never"), help="When a tabu move is allowed")
    patience: int | None = parameter(
        30, at_least=1, tune=(3, 300), log=True, help="Start again after this many iterations per stop without a gain"
    )
    choose_vehicles: bool = parameter(True, help="Whether the routes that a move changes get their cheapest vehicles")
    within_routes: bool = parameter(True, help="Whether a move may reorder one route, and not just trade between two")
    new_routes: bool = parameter(True, help="Whether a routed stop may move to a new route")
    cut_scans: bool = parameter(True, help="Whether a long scan of the neighbourhood ends at the first gain")

    def check(self) -> None:
        if not self.neighbourhoods:
            raise InputError("tabu needs at least one neighbourhood.")

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _TabuRuns(self, context, starts)


class _TabuRuns(Search):
    """A run from each solution of the beginning in turn, best first; then the beginning makes new ones."""

    stride = 200

    def __init__(self, tabu: TabuSearch, context: Context, starts: Sequence[Snapshot]) -> None:
        self.tabu, self.context, self.solution = tabu, context, context.solution()
        set_penalty_weights(self.solution, inf)
        neighbourhoods = tuple(map(context.bind, tabu.neighbourhoods))
        tenure, aspiration = context.bind(tabu.tenure), context.bind(tabu.aspiration)
        self.state = new_state(context.model, neighbourhoods, tenure, aspiration, tabu.neighbours)
        for option in ("choose_vehicles", "within_routes", "new_routes", "cut_scans"):
            setattr(self.state, option, getattr(tabu, option))
        self.waiting: list[Snapshot] = []
        self.runs = 0
        self.beginning: Search | None = self._launch(starts)
        self.incumbent = Incumbent([self.beginning.best()])

    def _launch(self, starts: Sequence[Snapshot]) -> Search:
        budget = self.context.budget
        seconds = self.tabu.beginning_share * (budget.seconds_left or 0.0) if budget.iterations is None else None
        own = Budget(seconds, min(len(starts) or self.tabu.beginnings, self.tabu.beginnings), budget)
        return self.context.launch(self.tabu.beginning, starts, own, threads=1)

    def _advance_beginning(self, beginning: Search) -> None:
        if beginning.active:
            beginning.advance()
        self.incumbent.offer(beginning.best())
        if not beginning.active:
            offers = beginning.offers(self.tabu.beginnings) or [self.incumbent.best]
            self.waiting, self.beginning = [*self.waiting, *offers], None
            beginning.close()
            self._restart_at(self.waiting.pop(0))

    def _restart_at(self, start: Snapshot) -> None:
        load(self.solution, start)
        self.context.make_feasible(self.solution)
        keep_if_best(self.solution)
        restart_at(self.state, self.solution)
        self.runs += 1

    def step(self, iterations: int) -> int:
        if self.beginning is not None:
            self._advance_beginning(self.beginning)
            return 0
        patience, stalled = self.tabu.patience, self.state.iteration - self.state.improved_at
        left = iterations if patience is None else patience * self.context.model.stop_count - stalled
        if left > 0:
            return iterate(self.state, self.solution, min(iterations, left))
        if self.waiting:
            self._restart_at(self.waiting.pop(0))
        else:
            self.beginning = self._launch([])
        return 0

    def best(self) -> Snapshot:
        if self.runs:
            self.incumbent.offer(best_snapshot(self.solution))
        return self.incumbent.best

    def receive(self, snapshot: Snapshot) -> None:
        if snapshot.score.beats(self.best().score):
            self.incumbent.offer(snapshot)
            if self.beginning is None:
                self._restart_at(snapshot)
            else:
                self.waiting = [snapshot]

    def notes(self) -> Mapping[str, Any]:
        return {"restarts": max(self.runs - 1, 0)}

    def close(self) -> None:
        if self.beginning is not None:
            self.beginning.close()
