"""Making a solution feasible, whatever the recipe's repair does."""

from ..evaluator.journal import commit
from ..evaluator.ledger import is_feasible
from ..evaluator.repair import drop_until_feasible
from ..evaluator.workspace import Solution
from ..native import bind
from ..native.failures import blaming
from .kinds import Repair


def make_feasible(solution: Solution, repair: Repair | None) -> None:
    """Commit, let the repair work if a limit is broken, and drop stops for as long as one still is."""
    commit(solution)
    if repair is not None and not is_feasible(solution):
        weights = solution.penalties.weights.copy()
        with blaming(repair):
            bind(repair, solution.model).repair(solution)
        solution.penalties.weights[:] = weights
    if not is_feasible(solution):
        drop_until_feasible(solution)
    commit(solution)
