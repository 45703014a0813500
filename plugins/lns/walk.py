"""One thread's ruin-and-recreate search."""

from collections.abc import Sequence
from math import inf
from typing import TYPE_CHECKING

from ...core import (
    Context,
    Search,
    Snapshot,
    best_snapshot,
    drop_until_valid,
    first_solution,
    forget_best,
    keep_if_best,
    load,
    score,
    set_fines,
)

if TYPE_CHECKING:
    from .search import RuinAndRecreate

# As shares of the budget: the longest phase, and the point after which a search that lacks stops stays strict.
LONGEST_PHASE, LAST_LOOSE = 0.1, 0.7


class Walk(Search):
    """Until it has a complete solution, it works in phases.

    A loose phase serves every stop and tries to work off the excess, which finds a complete solution if one is hard
    to find. A strict phase breaks no limit, which finds the best partial one if there is none.
    """

    stride = 500

    def __init__(self, algorithm: "RuinAndRecreate", context: Context, starts: Sequence[Snapshot]) -> None:
        self.context, self.bound = context, context.bind(algorithm)
        self.solution = first_solution(context, self.bound.construction, starts)
        self.head_start = algorithm.head_start if starts else 0.0
        self.phase_length = 20 * context.model.stop_count
        self.phase_left, self.phase_began = self.phase_length, 0.0

    def schedule(self, threads: int = 1) -> tuple[float, float]:
        """The progress so far, and what one iteration adds to it on each of so many threads."""
        budget, rest = self.context.budget, 1 - self.head_start
        pace = 1 / budget.iterations if budget.iterations else budget.progress / (budget.done + 1000)
        return self.head_start + rest * budget.progress, rest * pace * threads

    @property
    def is_complete(self) -> bool:
        broken, missing, _ = self.best().score
        return not (broken or missing)

    def step(self, iterations: int) -> int:
        if self.is_complete:
            self.relax()
            return self.bound.iterate(self.solution, iterations, *self.schedule())
        progress = self.context.budget.progress
        if self.phase_left <= 0 or progress > self.phase_began + LONGEST_PHASE:
            self._next_phase(progress)
        done = self.bound.iterate(self.solution, min(iterations, self.phase_left), *self.schedule())
        self.phase_left -= done
        return done

    def _next_phase(self, progress: float) -> None:
        if self.bound.reins.strict and (
            progress >= LAST_LOOSE or self.best().score.missing < score(self.solution).missing
        ):
            load(self.solution, self.best())
        if self.bound.reins.strict and progress < LAST_LOOSE:
            self.relax()
            self.phase_length += self.phase_length // 8
        else:
            drop_until_valid(self.solution)
            keep_if_best(self.solution)
            set_fines(self.solution, inf)
            self.bound.reins.strict = True
        self.phase_left, self.phase_began = self.phase_length, progress

    def relax(self) -> None:
        """End a strict phase. Fines begin at a random level, so that one loose phase does not repeat another."""
        if self.bound.reins.strict:
            set_fines(self.solution, 3.0 ** self.context.random.uniform(0, 2))
            self.bound.reins.strict = False

    def restart(self, snapshot: Snapshot) -> None:
        load(self.solution, snapshot)
        forget_best(self.solution)
        keep_if_best(self.solution)

    def best(self) -> Snapshot:
        return best_snapshot(self.solution)

    def receive(self, snapshot: Snapshot) -> None:
        if snapshot.score < self.best().score:
            self.restart(snapshot)
