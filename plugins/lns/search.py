"""Ruin and recreate: take some stops out, put them back greedily, and keep the result if it is not much worse."""

from collections.abc import Sequence
from math import inf

from attrs import frozen

from ...core import (
    Acceptance,
    Algorithm,
    Construction,
    Context,
    Insertion,
    Polish,
    Ruin,
    Search,
    Snapshot,
    Solution,
    adapt_fines,
    best_snapshot,
    commit,
    cost_change,
    first_solution,
    keep_if_best,
    kernel,
    load,
    parameter,
    rollback,
)


@frozen
class RuinAndRecreate(Algorithm):
    """Large neighbourhood search. Limits may be broken on the way, at fines that adapt."""

    name = "lns"
    construction: Construction = parameter("nearby-insertion", help="Builds the first solution")
    ruin: Ruin = parameter("strings", help="Takes stops out")
    insertion: Insertion = parameter("greedy", help="Puts them back")
    polish: tuple[Polish, ...] = parameter(("fleet",), help="Improvements made before a step is judged")
    acceptance: Acceptance = parameter("annealing", help="Judges the step")
    valid_share: float = parameter(
        0.3, above=0, at_most=1, tune=(0.05, 0.9), help="The share of steps in which each kind of limit should hold"
    )
    head_start: float = parameter(
        0.4, at_least=0, at_most=1, help="The progress at which to begin when given a solution, so as not to melt it"
    )

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _Walk(self, context, starts)

    @kernel
    def iterate(self, solution: Solution, iterations: int, progress: float, pace: float) -> None:
        for iteration in range(iterations):
            self.ruin.ruin(solution)
            self.insertion.recreate(solution)
            for index in range(len(self.polish)):
                self.polish[index].polish(solution)
            if self.acceptance.accept(solution, cost_change(solution), progress + iteration * pace):
                commit(solution)
                keep_if_best(solution)
            else:
                rollback(solution)
            adapt_fines(solution, self.valid_share, 100)


class _Walk(Search):
    stride = 500

    def __init__(self, algorithm: RuinAndRecreate, context: Context, starts: Sequence[Snapshot]) -> None:
        self.bound = context.bind(algorithm)
        self.solution = first_solution(context, self.bound.construction, starts)
        self.head_start = algorithm.head_start if starts else 0.0

    def step(self, iterations: int) -> int:
        budget, rest = self.context.budget, 1 - self.head_start
        pace = rest / (budget.iterations or inf)
        self.bound.iterate(self.solution, iterations, self.head_start + rest * budget.progress, pace)
        return iterations

    def best(self) -> Snapshot:
        return best_snapshot(self.solution)

    def receive(self, snapshot: Snapshot) -> None:
        if snapshot.score < self.best().score:
            load(self.solution, snapshot)
            keep_if_best(self.solution)
