"""The shape that every algorithm has, which is all that a hybrid needs to know of one."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from attrs import evolve, frozen

from ..component import Component
from ..errors import InputError
from ..evaluator.creating import new_solution
from ..evaluator.snapshot import Snapshot
from ..evaluator.workspace import Solution
from ..model.structs import Model
from ..native import bind, clock
from ..native.failures import blaming
from ..plugin.misspellings import misspelling
from ..plugin.registry import Registry
from .budget import Budget
from .kinds import Repair
from .repairing import make_feasible

C = TypeVar("C", bound=Component)
# Long enough to hide the cost of returning to Python, short enough to keep time limits and answer Ctrl-C.
STEP_SECONDS = 0.004
MAX_PACE = 1 << 24


@frozen
class Context:
    """What a search is given: one period's model, its budget, its random numbers and the threads it may use."""

    model: Model
    budget: Budget
    random: np.random.Generator
    threads: int
    registry: Registry
    # The recipe's, if it names one.
    repair: Repair | None = None

    def solution(self) -> Solution:
        """An empty solution, with a random generator of its own."""
        return new_solution(self.model, int(self.random.integers(2**62)))

    def bind(self, component: C) -> C:
        """Make a component callable from compiled code, with fresh memory. Bind it once for each thread."""
        return bind(component, self.model)

    def make_feasible(self, solution: Solution) -> None:
        """Commit, and if the solution breaks limits, mend it with the recipe's repair and by dropping stops."""
        make_feasible(solution, self.repair)

    def launch(
        self, algorithm: "Algorithm", starts: Sequence[Snapshot], budget: Budget, threads: int | None = None
    ) -> "Search":
        """Start another algorithm inside this one, on a budget from `part` or `steps`. Then call its `advance`."""
        inner = evolve(self, budget=budget, random=self.random.spawn(1)[0], threads=threads or self.threads)
        with blaming(algorithm, allowed=InputError):
            search = algorithm.start(inner, starts)
            if not isinstance(search, Search):
                raise TypeError(f"start must return a Search, not {search!r}")
            if fault := misspelling(type(search)):
                raise TypeError(f"its search, {type(search).__name__}, {fault}")
        search.context, search.algorithm = inner, algorithm
        return search


class Search(ABC):
    """An algorithm at work. Write `step` and `best`; the rest have defaults."""

    context: Context
    algorithm: "Algorithm"
    # Set it when there is nothing left to do. A search that could go on by starting again never does.
    finished = False
    # The iterations in a step when the budget counts them; a step should take a few milliseconds.
    stride = 1
    # What a step should take when the budget is in seconds.
    step_seconds = STEP_SECONDS
    _pace = 1

    @abstractmethod
    def step(self, iterations: int) -> int:
        """Do at most this many iterations, and return how many were completed.

        If one is long, do a piece of it and return 0, or return early once the budget is `interrupted`.
        """

    @abstractmethod
    def best(self) -> Snapshot:
        """The best solution so far. If it breaks limits at the end of the run, stops are dropped until it does not."""

    def receive(self, snapshot: Snapshot) -> None:  # noqa: B027
        """Take in a solution from another search, or ignore it."""

    def offers(self, count: int) -> list[Snapshot]:
        """Up to `count` good solutions for other searches, best first."""
        return [self.best()]

    def notes(self) -> Mapping[str, Any]:
        """Facts for the plan's `run.notes`, as plain JSON values."""
        return {}

    def close(self) -> None:  # noqa: B027
        """Release threads and the like. Called when the search ends, for any reason."""

    @property
    def active(self) -> bool:
        return not (self.finished or self.context.budget.exhausted)

    def advance(self, at_most: int | None = None) -> int:
        """Take one short step and charge it to the budget. Returns the iterations completed."""
        budget = self.context.budget
        budget.begin()
        began = clock.now()
        count = self._pace if budget.iterations is None else min(self.stride, budget.iterations - budget.done)
        with blaming(self.algorithm):
            done = int(self.step(max(min(count, at_most or count), 1)))
        budget.done += done
        self._pace = max(1, int(min(2 * count, MAX_PACE, done * self.step_seconds / max(clock.now() - began, 1e-6))))
        return done

    def run(self) -> Snapshot:
        """Use up the budget, close the search, and return its best."""
        try:
            while self.active:
                self.advance()
            return self.best()
        finally:
            self.close()


@frozen
class Algorithm(Component):
    """A search method."""

    kind = "algorithm"

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        """Set up a search, which must have a `best` from now on. Raise `InputError` to refuse the problem.

        `starts` are solutions to begin from, best first. There may be none, and they may lack stops or break limits.
        """
        raise NotImplementedError
