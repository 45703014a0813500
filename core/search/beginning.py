"""The usual way to begin a search."""

from collections.abc import Sequence
from math import inf

from ..evaluator.journal import commit
from ..evaluator.penalty_weights import set_penalty_weights
from ..evaluator.snapshot import Snapshot, keep_if_best, load
from ..evaluator.workspace import Solution
from .algorithm import Context
from .kinds import Construction


def first_solution(context: Context, construction: Construction, starts: Sequence[Snapshot]) -> Solution:
    """The best of `starts`, or an empty solution, completed by a bound construction.

    The construction sees penalty weights at which breaking a limit never pays. The result is committed, kept as the
    best if it is feasible, and has its penalty weights at their usual level.
    """
    solution = context.solution()
    if starts:
        load(solution, min(starts, key=lambda start: start.score))
    set_penalty_weights(solution, inf)
    if solution.pool_size:
        construction.build(solution)
    commit(solution)
    keep_if_best(solution)
    set_penalty_weights(solution, 1.0)
    return solution
