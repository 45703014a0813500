"""Simulated annealing, after Mahdavi Asl, Sadeghi and Ostadali Makhmalbaf, "A stochastic hybrid algorithm for
multi-depot and multi-product routing problem with heterogeneous vehicles" (2011)."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from attrs import frozen

from ...core import (
    Acceptance,
    Algorithm,
    Construction,
    Context,
    InputError,
    Search,
    Snapshot,
    Solution,
    adapt_penalty_weights,
    below,
    best_snapshot,
    commit,
    cost_change,
    first_solution,
    is_feasible,
    keep_if_best,
    kernel,
    load,
    parameter,
    rollback,
    set_penalty_weights,
    snapshot,
    touched_count,
    touched_route,
)
from .proposals import Proposal

# A step ends after about this much work, which takes some milliseconds.
WORK_PER_CALL = 300_000
PENALTY_WINDOW = 1000


@frozen
class SimulatedAnnealing(Algorithm):
    """Simulated annealing: make a random small change, and keep it if it is better, or else by a falling chance.

    An iteration is one proposed change, whether or not it can be made.
    """

    name = "sa"
    construction: Construction = parameter("three-phase", help="Builds the first solution")
    proposals: tuple[Proposal, ...] = parameter(
        ("interchange", "forward-insertion", "backward-insertion", "vehicle-change"),
        help="The changes, of which each iteration draws one",
    )
    cooling: Acceptance = parameter("hajek", tune=("hajek", "geometric"), help="Judges each change")
    run_length: int = parameter(
        10_000, at_least=1, tune=(500, 200_000), log=True, help="The iterations per stop, after which it starts again"
    )
    restart_from: str = parameter(
        "first", choices=("first", "best"), tune=("first", "best"), help="The solution at which each new run begins"
    )
    valid_share: float = parameter(
        0.3,
        above=0,
        at_most=1,
        tune=(0.05, 1),
        help="The share of iterations in which each kind of limit should hold; at 1, no change may break one",
    )

    def check(self) -> None:
        if not self.proposals:
            raise InputError("sa needs at least one proposal.")

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _AnnealingRuns(self, context, starts)

    @kernel
    def anneal(self, solution: Solution, iterations: int, progress: float, pace: float) -> int:
        """Do up to this many iterations, and return how many."""
        model, done, work = solution.model, 0, 0
        while done < iterations and work < WORK_PER_CALL:
            was_feasible, pool_size = is_feasible(solution), solution.pool_size
            if self.proposals[below(solution, len(self.proposals))].propose(solution):
                for index in range(touched_count(solution)):
                    length = solution.routes[touched_route(solution, index)].stop_count
                    work += 5 + (2 * length if model.timed else length // 10)
                change = cost_change(solution)
                if was_feasible:
                    refused = self.valid_share == 1 and not is_feasible(solution)
                else:
                    # Were the pool to shrink now, a fleet that is too small would take every stop.
                    refused = solution.pool_size < pool_size and change < -model.missing_cost / 2
                if not refused and self.cooling.accept(solution, change, min(progress + done * pace, 1.0)):
                    commit(solution)
                    keep_if_best(solution)
                else:
                    rollback(solution)
            if self.valid_share < 1:
                adapt_penalty_weights(solution, self.valid_share, PENALTY_WINDOW)
            done, work = done + 1, work + 1
        return done


class _AnnealingRuns(Search):
    """One run of annealing after another, each cooling from the first temperature."""

    stride = 20_000

    def __init__(self, algorithm: SimulatedAnnealing, context: Context, starts: Sequence[Snapshot]) -> None:
        self.bound = context.bind(algorithm)
        self.solution = first_solution(context, self.bound.construction, starts)
        self.first, self.length = snapshot(self.solution), algorithm.run_length * context.model.stop_count
        self.restarts, self.count, self.began, self.progress = 0, 0, 0.0, 0.0
        self._reset_penalty_weights()

    def _reset_penalty_weights(self) -> None:
        set_penalty_weights(self.solution, 10.0 if self.bound.valid_share < 1 else inf)

    def step(self, iterations: int) -> int:
        budget = self.context.budget
        if self.count >= self.length:
            load(self.solution, self.best() if self.bound.restart_from == "best" else self.first)
            self.restarts, self.count, self.began, self.progress = self.restarts + 1, 0, budget.progress, 0.0
            self._reset_penalty_weights()
        # A run that the budget will cut short must cool by the end of the budget.
        spent = (budget.progress - self.began) / max(1 - self.began, 1e-12)
        self.progress, pace = max(self.progress, spent), 1 / self.length
        done = self.bound.anneal(self.solution, min(iterations, self.length - self.count), self.progress, pace)
        self.count += done
        self.progress = max(self.progress + done * pace, self.count * pace)
        return done

    def best(self) -> Snapshot:
        return best_snapshot(self.solution)

    def receive(self, snapshot: Snapshot) -> None:
        if snapshot.score < self.best().score:
            load(self.solution, snapshot)
            keep_if_best(self.solution)

    def notes(self) -> Mapping[str, Any]:
        return {"restarts": self.restarts}
