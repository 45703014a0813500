"""Rules that compare a step's result with earlier costs. Any algorithm with a slot for an acceptance can use them."""

from math import inf

import numpy as np
from attrs import frozen

from ...core import (
    Acceptance,
    Floats,
    Solution,
    Struct,
    inlined,
    is_feasible,
    kernel,
    memory,
    parameter,
    penalised_cost,
)


class Past(Struct):
    """What a rule remembers. It begins afresh when the search restarts, or turns to another part of the problem."""

    steps: int
    progress: float
    scope_size: int
    record: float
    costs: Floats


@inlined
def _follow(past: Past, solution: Solution, cost: float, progress: float) -> None:
    # Under a time limit progress is an estimate, which may slip back a little without a restart.
    if progress < past.progress - 0.05 or solution.scope_size != past.scope_size:
        past.steps, past.scope_size, past.record = 0, solution.scope_size, cost
        past.costs[:] = cost
    past.progress = progress


@inlined
def _rise_up_to(solution: Solution, cost: float, ceiling: float) -> float:
    """Never quite nothing, since a step that changes no cost is kept; and never enough to drop a required stop."""
    return min(max(ceiling - cost, 1e-6 * solution.model.unit_cost), solution.model.missing_cost / 4)


@frozen
class LateAcceptance(Acceptance):
    """Keep a solution that is no dearer than the current one, or than that of some steps ago (Burke and Bykov).

    It ignores the budget. The steps that it needs to settle grow in proportion to `history`.
    """

    name = "late-acceptance"
    history: int = parameter(
        1000, at_least=1, at_most=10_000_000, tune=(20, 20_000), log=True, help="How many steps to look back"
    )
    past: Past = memory(lambda self, model: Past(costs=np.zeros(self.history)))

    @kernel
    def allowance(self, solution: Solution, progress: float) -> float:
        cost = penalised_cost(solution)
        _follow(self.past, solution, cost, progress)
        return _rise_up_to(solution, cost, self.past.costs[self.past.steps % self.history])

    @kernel
    def accept(self, solution: Solution, change: float, progress: float) -> bool:
        past, before = self.past, penalised_cost(solution) - change
        _follow(past, solution, before, progress)
        slot = past.steps % self.history
        is_kept = change <= min(_rise_up_to(solution, before, past.costs[slot]), solution.allowance)
        past.costs[slot], past.steps = before + change if is_kept else before, past.steps + 1
        return is_kept


@inlined
def _record_allowance(past: Past, solution: Solution, cost: float, progress: float, start: float, end: float) -> float:
    _follow(past, solution, cost, progress)
    return _rise_up_to(solution, cost, past.record + (start + (end - start) * progress) * solution.model.unit_cost)


@frozen
class RecordToRecord(Acceptance):
    """Keep a solution within a threshold of the best feasible one so far, or no dearer than the current (after Dueck).

    The threshold falls in a straight line over the run.
    """

    name = "record-to-record"
    start: float = parameter(
        15.0, at_least=0, tune=(1, 100), log=True, help="The first threshold, in short legs' costs"
    )
    end: float = parameter(0.0, at_least=0, tune=(0, 2), help="The last threshold")
    past: Past = memory(lambda self, model: Past(record=inf, costs=np.zeros(0)))

    @kernel
    def allowance(self, solution: Solution, progress: float) -> float:
        return _record_allowance(self.past, solution, penalised_cost(solution), progress, self.start, self.end)

    @kernel
    def accept(self, solution: Solution, change: float, progress: float) -> bool:
        cost = penalised_cost(solution)
        allowance = _record_allowance(self.past, solution, cost - change, progress, self.start, self.end)
        is_kept = change <= min(allowance, solution.allowance)
        if is_kept and is_feasible(solution):
            self.past.record = min(self.past.record, cost)
        return is_kept
