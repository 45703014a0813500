"""One thread's ruin-and-recreate search."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from ...core import (
    Context,
    Ints,
    Snapshot,
    Solution,
    best_snapshot,
    first_solution,
    forget_best,
    is_feasible,
    keep_if_best,
    load,
    score,
    set_penalty_weights,
)
from .cooling import Cooling
from .focus import Focus
from .visits import dear_stops

if TYPE_CHECKING:
    from .search import RuinAndRecreate

# As shares of the budget: the longest phase, and the point after which a search that lacks stops stays strict.
LONGEST_PHASE, LAST_LOOSE = 0.1, 0.7


def load_as_best(solution: Solution, routes: Snapshot | Iterable[tuple[int, Ints]]) -> None:
    """Load these routes, and forget the solution's best so far."""
    load(solution, routes)
    forget_best(solution)
    keep_if_best(solution)


class Annealer:
    """One thread's solution and components. Until it has had a complete solution, it works in phases.

    A loose phase serves every stop and tries to work off the excess, which finds a complete solution if one is hard
    to find. A strict phase breaks no limit, which finds the best partial one if there is none.
    """

    def __init__(
        self, algorithm: "RuinAndRecreate", context: Context, starts: Sequence[Snapshot], cooling: Cooling
    ) -> None:
        self.context, self.bound, self.cooling = context, context.bind(algorithm), cooling
        self.solution = first_solution(context, self.bound.construction, starts)
        # The cooling follows this budget, which may be that of a single patch.
        self.budget, self.focus = context.budget, Focus(self.solution)
        self.dear = dear_stops(context.model)
        self.phase_length = 20 * context.model.stop_count
        self.phase_left, self.phase_began = self.phase_length, 0.0

    def step(self, iterations: int) -> int:
        budget = self.budget
        if not self.bound.controls.settled and self.serves_all(self.best()):
            self.settle()
        if not self.bound.controls.settled:
            if self.phase_left <= 0 or budget.progress > self.phase_began + LONGEST_PHASE:
                self._next_phase(budget.progress)
            iterations = min(iterations, self.phase_left)
        each = 1 / budget.iterations if budget.iterations else budget.progress / (budget.done + 1000)
        progress, pace = self.cooling.at(budget.progress), self.cooling.slope * each * self.context.threads
        done = 0
        while done < iterations and not self.bound.controls.halt:
            count = self.focus.move_on(iterations - done)
            done += self.bound.iterate(self.solution, count, progress + done * pace, pace)
        self.phase_left -= done
        return done

    def serves_all(self, taken: Snapshot) -> bool:
        """Whether it is complete, and serves the optional stops too that are as good as required."""
        if not taken.score.complete or not len(self.dear):
            return taken.score.complete
        left, groups = self.dear[~np.isin(self.dear, taken.stops)], self.context.model.links.column("group")
        return bool(((groups[left] >= 0) & np.isin(groups[left], groups[taken.stops])).all())

    def _next_phase(self, progress: float) -> None:
        strict = self.bound.controls.strict
        if strict and (progress >= LAST_LOOSE or self.best().score.missing < score(self.solution).missing):
            load(self.solution, self.best())
        if strict and progress < LAST_LOOSE:
            self._loosen()
            self.phase_length += self.phase_length // 8
        else:
            if self.bound.repair is not None and not is_feasible(self.solution):
                self.bound.repair.repair(self.solution)
            self.context.make_feasible(self.solution)
            keep_if_best(self.solution)
            set_penalty_weights(self.solution, inf)
            self.bound.controls.strict = True
        self.phase_left, self.phase_began = self.phase_length, progress

    def _loosen(self) -> None:
        """Penalty weights begin at a random level, so that one loose phase does not repeat another."""
        set_penalty_weights(self.solution, 3.0 ** self.context.random.uniform(0, 2))
        self.bound.controls.strict = False

    def settle(self) -> None:
        """End the phases for good: a complete solution is known to exist."""
        self.bound.controls.settled = True
        if self.bound.controls.strict:
            self._loosen()

    def restart(self, routes: Snapshot | Iterable[tuple[int, Ints]]) -> None:
        """Go on from these routes, and forget the best so far."""
        load_as_best(self.solution, routes)

    def begin_afresh(self) -> None:
        """Restart: forget the best solution, and lower the penalty weights so that infeasible ones can be crossed."""
        forget_best(self.solution)
        set_penalty_weights(self.solution, 0.3)

    def best(self) -> Snapshot:
        return best_snapshot(self.solution)
