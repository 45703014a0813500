"""Ruin and recreate: take some stops out, put them back greedily, and keep the result if it is not much worse."""

from collections.abc import Sequence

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
    Struct,
    adapt_fines,
    commit,
    cost_change,
    keep_if_best,
    kernel,
    memory,
    parameter,
    rollback,
)
from .team import Team


class Reins(Struct):
    """How Python steers the compiled loop."""

    # Set by another thread to end the loop early.
    halt: bool
    # Keeps the fines as they are.
    strict: bool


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
        0.5, above=0, at_most=1, tune=(0.05, 0.9), help="The share of steps in which each kind of limit should hold"
    )
    head_start: float = parameter(
        0.4, at_least=0, at_most=1, help="The progress at which to begin when given a solution, so as not to melt it"
    )
    thoroughness: float = parameter(
        6.0, above=0, tune=(2, 100), log=True, help="A thorough anneal's iterations, over the square of the stops"
    )
    reins: Reins = memory(lambda self, model: Reins())

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return Team(self, context, starts)

    @kernel
    def iterate(self, solution: Solution, iterations: int, progress: float, pace: float) -> int:
        """Returns the iterations done: all, unless it is halted."""
        # A broken route waits for the ruin to come by, so fines must move more slowly the more stops there are.
        window = max(int(min(2 * solution.scope_size, 0.002 / pace)), 10)
        for iteration in range(iterations):
            if self.reins.halt:
                return iteration
            self.ruin.ruin(solution)
            self.insertion.recreate(solution)
            for index in range(len(self.polish)):
                self.polish[index].polish(solution)
            if self.acceptance.accept(solution, cost_change(solution), min(progress + iteration * pace, 1.0)):
                commit(solution)
                keep_if_best(solution)
            else:
                rollback(solution)
            if not self.reins.strict:
                adapt_fines(solution, self.valid_share, window)
        return iterations
