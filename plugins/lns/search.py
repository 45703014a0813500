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
    Recombination,
    Repair,
    Ruin,
    Search,
    Snapshot,
    Solution,
    Struct,
    WeightSchedule,
    commit,
    cost_change,
    keep_if_best,
    kernel,
    memory,
    parameter,
    rollback,
    tidy_routes,
)
from .consolidation import spreading, tends_to_spread
from .coordinator import Coordinator
from .shedding import ShedFirst, vehicles_rank_first

# The progress by which no route may be overloaded any more. Until then, low weights let a whole route empty itself.
OVERLOADS_END = 0.5
# The progress at which the pull towards fewer routes ends.
PULL_END = 0.7


class Controls(Struct):
    """What Python sets to steer the compiled loop."""

    # Set by another thread to end the loop early.
    halt: bool
    # Keeps the penalty weights as they are, so high that no limit is broken.
    strict: bool
    # Whether a complete solution is known, so that the search can afford to stay away from feasible ones.
    settled: bool


@frozen
class RuinAndRecreate(Algorithm):
    """Large neighbourhood search. Limits may be broken on the way, at the price of penalties."""

    name = "lns"
    construction: Construction = parameter("nearby-insertion", help="Builds the first solution")
    ruin: Ruin = parameter("strings", help="Takes stops out")
    insertion: Insertion = parameter("greedy", help="Puts them back")
    polish: tuple[Polish, ...] = parameter(("fleet",), help="Improvements made before a step is judged")
    acceptance: Acceptance = parameter("annealing", help="Judges the step")
    valid_share: float = parameter(
        0.35, above=0, at_most=1, tune=(0.05, 0.9), help="The share of steps in which each kind of limit should hold"
    )
    overloaded: float = parameter(
        0.3, at_least=0, at_most=1, tune=(0, 0.7), help="The share of routes that may be overloaded at first"
    )
    head_start: float = parameter(
        0.4, at_least=0, at_most=1, help="The progress at which to begin when given a solution, so as not to melt it"
    )
    thoroughness: float = parameter(
        6.0, above=0, tune=(2, 100), log=True, help="A thorough anneal's iterations, over stops³ ÷ 200"
    )
    weights: WeightSchedule = parameter("adaptive", help="Moves the penalty weights")
    crossover: Recombination = parameter("route-exchange", help="Breeds the starts of later anneals, if time allows")
    shedding: Algorithm | None = parameter("shed-routes", help="Runs first where fixed costs dwarf the others")
    repair: Repair | None = parameter("repack", help="Tries to mend a solution before stops are dropped from it")
    consolidation: float = parameter(
        4.0, at_least=0, tune=(0, 30), help="With time limits, the early pull towards fewer routes, in allowances"
    )
    patches: bool = parameter(True, help="Whether to end, if time allows, by annealing a few routes at a time")
    spreads: bool = memory(tends_to_spread)
    controls: Controls = memory(lambda self, model: Controls())

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        if self.shedding is not None and vehicles_rank_first(context.model):
            return ShedFirst(self, context, starts)
        return Coordinator(self, context, starts, self.head_start if starts else 0.0)

    @kernel
    def iterate(self, solution: Solution, iterations: int, progress: float, pace: float) -> int:
        """Take steps, each of which adds `pace` to the progress. Returns their number: all, unless it is halted."""
        # A broken route waits for the ruin to come by, so weights must move more slowly the more stops there are.
        window = max(int(min(2 * solution.scope_size, 0.002 / pace)), 10)
        for iteration in range(iterations):
            if self.controls.halt:
                return iteration
            reached = min(progress + iteration * pace, 1.0)
            solution.allowance = allowance = self.acceptance.allowance(solution, reached)
            self.ruin.ruin(solution)
            tidy_routes(solution)
            pull = 0.0
            if self.spreads and reached < PULL_END and allowance < inf:
                pull = self.consolidation * allowance
                solution.allowance -= pull * spreading(solution, True)
            self.insertion.recreate(solution)
            # No polish makes up for a stop that was left out.
            if cost_change(solution) < solution.allowance + solution.model.missing_cost / 2:
                for index in range(len(self.polish)):
                    self.polish[index].polish(solution)
            change = cost_change(solution)
            if pull > 0:
                solution.allowance, change = allowance, change + pull * spreading(solution, False)
            if self.acceptance.accept(solution, change, reached):
                commit(solution)
                keep_if_best(solution)
            else:
                rollback(solution)
            if not self.controls.strict:
                share = self.controls.settled * self.overloaded * max(1 - reached / OVERLOADS_END, 0.0)
                self.weights.update(solution, reached, self.valid_share, window, share * solution.route_count)
        return iterations
