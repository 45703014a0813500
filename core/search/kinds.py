"""The kinds of component that several algorithms share. Their methods may be `@kernel`s or plain Python."""

from collections.abc import Iterable
from math import inf

import numpy as np
from attrs import frozen

from ..component import Component
from ..evaluator.snapshot import Snapshot
from ..evaluator.workspace import Solution
from ..model.structs import Model
from ..native import Ints, kernel, required
from ..native.results import Number
from ..problem.progress import Progress


@frozen
class Construction(Component):
    """Builds a first solution, or completes a partial one."""

    kind = "construction"

    @required
    def build(self, solution: Solution) -> None:
        """Put the stops in the pool on routes. Those that fit nowhere may stay. The caller commits."""
        raise NotImplementedError


@frozen
class Ruin(Component):
    """The first half of a ruin-and-recreate step."""

    kind = "ruin"

    @required
    def ruin(self, solution: Solution) -> None:
        """Move some stops to the pool. Never commit or roll back: the step may yet be undone."""
        raise NotImplementedError


@frozen
class Insertion(Component):
    """The second half of a ruin-and-recreate step."""

    kind = "insertion"

    @required
    def recreate(self, solution: Solution) -> None:
        """Put stops from the pool back on routes. Never commit or roll back."""
        raise NotImplementedError


@frozen
class Polish(Component):
    """A quick improvement of the routes that a step has touched, made before the step is judged."""

    kind = "polish"

    @required
    def polish(self, solution: Solution) -> None:
        """Never raise `penalised_cost`, and never commit or roll back."""
        raise NotImplementedError


@frozen
class Acceptance(Component):
    """Decides whether a search keeps a change."""

    kind = "acceptance"

    @kernel
    def allowance(self, solution: Solution, progress: float) -> Number:
        """The largest rise that `accept` will keep in the coming step, so that a hopeless step can end early.

        An algorithm that asks puts the answer in `solution.allowance`.
        """
        return inf

    @required
    def accept(self, solution: Solution, change: float, progress: float) -> bool:
        """`change` is the rise in `penalised_cost`, already made; `progress` runs from 0 to 1 over the budget."""
        raise NotImplementedError


@frozen
class WeightSchedule(Component):
    """Moves the penalty weights, the prices at which a search may break limits."""

    kind = "weight_schedule"

    @required
    def update(self, solution: Solution, progress: float, feasible_share: float, window: int, overloads: float) -> None:
        """Called after each step, on a committed solution. `progress` runs from 0 to 1 over the budget.

        The rest is the algorithm's advice, which a schedule may ignore: each limit should hold in `feasible_share` of
        the steps, as counted over `window` of them, and up to `overloads` routes may be overloaded.
        """
        raise NotImplementedError


@frozen
class Repair(Component):
    """Mends a solution that breaks limits. Whatever it leaves broken is mended by dropping stops."""

    kind = "repair"

    @required
    def repair(self, solution: Solution) -> None:
        """The solution is committed on entry. It may be committed and rolled back freely, and its weights changed."""
        raise NotImplementedError


@frozen
class Recombination(Component):
    """A crossover that works on routes rather than on genes. It is plain Python."""

    kind = "recombination"

    def recombine(
        self, model: Model, first: Snapshot, second: Snapshot, random: np.random.Generator
    ) -> Iterable[tuple[int, Ints]]:
        """A child's routes, each a vehicle and its stops. No stop may be there twice; those left out go to the pool."""
        raise NotImplementedError


@frozen
class Move(Component):
    """A neighbourhood for local search."""

    kind = "move"

    @required
    def improve(self, solution: Solution, stop: int) -> bool:
        """Look for a change around the stop, routed or not, that lowers `penalised_cost`. If there is one, make it.

        The solution is committed on entry, and must be on return.
        """
        raise NotImplementedError


@frozen
class Encoding(Component):
    """A way to write a solution as a row of whole numbers, for operators that work on such rows."""

    kind = "encoding"

    def length(self, model: Model) -> int:
        """How many numbers a solution takes."""
        raise NotImplementedError

    @required
    def encode(self, solution: Solution, genes: Ints) -> None:
        """Write the solution, unserved stops included, to `genes`."""
        raise NotImplementedError

    @required
    def decode(self, solution: Solution, genes: Ints) -> None:
        """Replace the solution's routes with those that `genes` stand for. The caller commits."""
        raise NotImplementedError


@frozen
class Stopping(Component):
    """Decides when a run ends, within the limits that the user gave. It is plain Python."""

    kind = "stopping"

    def time_limit(self, stop_count: int) -> float:
        """The seconds to allow when the user gives neither a time nor a number of iterations."""
        return default_time_limit(stop_count)

    def should_stop(self, progress: Progress) -> bool:
        """Called after each step. True ends the search of the current period."""
        return False


def default_time_limit(stop_count: int) -> float:
    """The seconds that a problem of this size gets if nothing else is said: 5 for 100 stops, 23 for 1,000."""
    return float(min(max(round(0.25 * stop_count**0.655), 1), 300))
