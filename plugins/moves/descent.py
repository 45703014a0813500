"""Descent: make moves that lower the cost until there are none."""

from collections.abc import Sequence
from math import inf

import numpy as np
from attrs import frozen

from ...core import (
    Algorithm,
    Construction,
    Context,
    Floats,
    Ints,
    Move,
    Search,
    Snapshot,
    Solution,
    best_snapshot,
    commit,
    first_solution,
    inlined,
    is_feasible,
    keep_if_best,
    kernel,
    load,
    memory,
    parameter,
    route_cost,
    score,
    set_penalty_weights,
    shuffle,
    snapshot,
)

# A piece of a descent ends after about this much work, which takes a few milliseconds.
WORK_PER_CALL = 4000
# A stop is looked at again once its route, or that of one of this many neighbours, has changed.
WATCHED = 12
# Past this multiple of the usual penalty weights, a solution that still breaks limits gives up stops instead.
MAX_PENALTY_FACTOR = 1000
MAX_LEVELS = 8
MAX_OFFERS = 32


@inlined
def _surroundings(solution: Solution, stop: int) -> float:
    """A number that changes with the routes around the stop."""
    route = solution.nodes[stop].route
    total = route_cost(solution, route) if route >= 0 else -float(solution.pool_size)
    for rank, other in enumerate(solution.model.neighbours[stop][:WATCHED]):
        route = solution.nodes[other].route
        total += (rank + 2) * route_cost(solution, route) if route >= 0 else 0.0
    return total


@inlined
def _work(solution: Solution, stop: int) -> int:
    """About what trying moves around the stop takes: with times, each trial walks a route."""
    model, route = solution.model, solution.nodes[stop].route
    length = solution.routes[route].stop_count if route >= 0 else model.stop_count // max(solution.route_count, 1)
    return 10 + (2 * length if model.timed else length // 10)


@frozen
class Descent(Algorithm):
    """Local search with restarts: make improving moves around each stop until a local optimum is reached.

    That is one iteration; the next starts from a new construction.
    """

    name = "descent"
    construction: Construction = parameter(
        "insertion", tune=("insertion", "savings-variants", "random"), help="Builds each solution to descend from"
    )
    moves: tuple[Move, ...] = parameter(
        ("affect", "permute", "2-opt", "2-opt*", "or-opt", "vehicle"), help="The moves to try around each stop"
    )
    fines: float = parameter(
        3.0,
        above=0,
        tune=(0.5, 1000),
        log=True,
        help="The first penalty weights, as a multiple of the usual; they rise tenfold until no limit is broken",
    )
    order: Ints = memory(lambda self, model: np.arange(model.stop_count))
    seen: Floats = memory(lambda self, model: np.zeros(model.stop_count))
    # The position in `order`, and how many stops in a row have brought no gain.
    tally: Ints = memory(lambda self, model: np.zeros(2, np.int64))

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _Descents(self, context, starts)

    @kernel
    def descend(self, solution: Solution) -> bool:
        """Do a piece of the descent, and say whether it has reached a local optimum."""
        position, idle, work = self.tally[0], self.tally[1], 0
        while idle < len(self.order) and work < WORK_PER_CALL:
            stop, improved = self.order[position], False
            surroundings = _surroundings(solution, stop)
            if surroundings != self.seen[stop]:
                work += _work(solution, stop)
                for index in range(len(self.moves)):
                    improved |= self.moves[index].improve(solution, stop)
                self.seen[stop] = np.nan if improved else surroundings
            position, idle = (position + 1) % len(self.order), 0 if improved else idle + 1
        keep_if_best(solution)
        self.tally[0], self.tally[1] = position, idle
        return bool(idle >= len(self.order))


class _Descents(Search):
    """One descent after another. Each is repeated at tenfold penalty weights until its local optimum is feasible."""

    def __init__(self, algorithm: Descent, context: Context, starts: Sequence[Snapshot]) -> None:
        self.bound = context.bind(algorithm)
        self.solution = first_solution(context, self.bound.construction, starts)
        self.waiting = sorted(starts, key=lambda start: start.score)[1:]
        self.local_optima: list[Snapshot] = []
        self._begin_descent()

    def _begin_descent(self) -> None:
        levels = [self.bound.fines * 10.0**level for level in range(MAX_LEVELS)]
        self.levels = [levels[0], *(level for level in levels[1:] if level <= MAX_PENALTY_FACTOR), inf]
        # Ordinary weights let in every unserved stop: with too small a fleet, nothing is feasible for a long time.
        if is_feasible(self.solution) and score(self.solution).missing:
            self.levels.insert(0, inf)
        self.at_local_optimum = False
        self._begin_level()

    def _begin_level(self) -> None:
        self.strength = self.levels.pop(0) if self.levels else inf
        set_penalty_weights(self.solution, self.strength)
        shuffle(self.solution, self.bound.order)
        self.bound.seen[:], self.bound.tally[:] = np.nan, 0

    def _start_again(self) -> None:
        load(self.solution, self.waiting.pop(0) if self.waiting else ())
        set_penalty_weights(self.solution, inf)
        if self.solution.pool_size:
            self.bound.construction.build(self.solution)
        commit(self.solution)
        keep_if_best(self.solution)
        self._begin_descent()

    def step(self, iterations: int) -> int:
        if self.at_local_optimum:
            self._start_again()
        if not self.bound.descend(self.solution):
            return 0
        reached = score(self.solution)
        if reached.broken or (reached.missing and self.levels):
            if self.strength == inf:
                self.context.make_feasible(self.solution)
            self._begin_level()
            return 0
        self.at_local_optimum = True
        self.local_optima = sorted([*self.local_optima, snapshot(self.solution)], key=lambda found: found.score)[
            :MAX_OFFERS
        ]
        return 1

    def best(self) -> Snapshot:
        return best_snapshot(self.solution)

    def offers(self, count: int) -> list[Snapshot]:
        best = self.best()
        others = [
            found for found in self.local_optima if abs(found.score.cost - best.score.cost) > 1e-9 * best.score.cost
        ]
        return [best, *others][:count]

    def receive(self, snapshot: Snapshot) -> None:
        self.waiting = [snapshot, *self.waiting[: MAX_OFFERS - 1]]
