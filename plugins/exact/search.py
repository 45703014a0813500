"""The exact solver as an algorithm."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ...core import (
    Algorithm,
    Construction,
    Context,
    Itinerary,
    Rules,
    Score,
    Search,
    Snapshot,
    drop_until_feasible,
    first_solution,
    parameter,
    snapshot,
)
from .proof import Proof
from .refusals import refuse_unless_solvable

WAIT_SECONDS = 0.01


@frozen
class Exact(Algorithm):
    """The papers' mixed-integer program on HiGHS, for small problems. An iteration is one better solution."""

    name = "exact"
    construction: Construction = parameter("nearby-insertion", help="Builds the first solution")
    warm_up: Algorithm | None = parameter(None, help="Improves the first solution before the solver starts from it")
    warm_up_iterations: int = parameter(20_000, at_least=1, help="The iterations of the warm-up")
    gap: float = parameter(0.0, at_least=0, at_most=1, help="End once the cost is within this share of the bound")

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return ExactSearch(self, context, starts)


class ExactSearch(Search):
    def __init__(self, exact: Exact, context: Context, starts: Sequence[Snapshot]) -> None:
        self.model, self.gap = context.model, exact.gap
        self.rules = Rules(self.model.problem, context.registry)
        refuse_unless_solvable(self.rules)
        solution = first_solution(context, context.bind(exact.construction), starts)
        drop_until_feasible(solution)
        self.incumbent = snapshot(solution)
        self.proof: Proof | None = None
        self.warming: Search | None = None
        if exact.warm_up is not None:
            budget = context.budget.steps(exact.warm_up_iterations)
            self.warming = context.launch(exact.warm_up, [self.incumbent], budget, threads=1)

    def step(self, iterations: int) -> int:
        if self.warming is not None and self.warming.active:
            self.warming.advance()
            self.receive(self.warming.best())
            return 0
        if self.proof is None:
            seed = int(self.context.random.integers(2**31))
            positions = [self.rules.positions[self.model.period][stop.id] for stop in self.model.stops]
            self.proof = Proof(self.rules, positions, self._itineraries(), seed, self.gap)
        improved = self.proof.advance(WAIT_SECONDS)
        if improved:
            self.receive(self._snapshot(self.proof.best, Score(False, *self.proof.score)))
        self.finished = self.proof.done
        return int(improved)

    def best(self) -> Snapshot:
        return self.incumbent

    def receive(self, snapshot: Snapshot) -> None:
        if snapshot.score < self.incumbent.score:
            self.incumbent = snapshot

    def notes(self) -> Mapping[str, Any]:
        _, missing, cost = self.incumbent.score
        return {"optimal": False} if self.proof is None else self.proof.verdict(missing, cost)

    def close(self) -> None:
        if self.warming is not None:
            self.warming.close()
        if self.proof is not None:
            self.proof.close()

    def _itineraries(self) -> list[Itinerary]:
        return [
            Itinerary(self.model.problem.vehicles[vehicle].id, tuple(self.model.stops[stop].id for stop in stops))
            for vehicle, stops in self.incumbent.routes()
        ]

    def _snapshot(self, routes: Sequence[Itinerary], score: Score) -> Snapshot:
        numbers = {stop.id: number for number, stop in enumerate(self.model.stops)}
        return Snapshot(
            vehicles=np.array([self.rules.fleet[route.vehicle].position for route in routes], np.int64),
            starts=np.cumsum([0, *(len(route.stops) for route in routes)]),
            stops=np.array([numbers[name] for route in routes for name in route.stops], np.int64),
            score=score,
            times=[[route.start or 0.0, *(route.starts or ())] for route in routes],
        )
