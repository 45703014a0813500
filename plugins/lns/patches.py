"""Annealing a few neighbouring routes at a time, and keeping each result that is better.

One anneal leaves some parts of a large solution lucky and others not. Here a part keeps its luck while the next gets
another try. It is a form of Taillard and Voss's POPMUSIC (2002).
"""

import numpy as np

from ...core import (
    NONE,
    Context,
    Ints,
    Snapshot,
    add_routes,
    best_snapshot,
    clear_route,
    commit,
    divide,
    keep_if_best,
    rollback,
    score,
)
from .annealer import Annealer, load_as_best
from .cooling import Cooling
from .regions import distances_from
from .strategy import Strategy

# Each round draws from these ranges: a patch's stops, its iterations for each stop, and its first progress.
STOPS, ITERATIONS, FIRST_PROGRESS = (50, 160), (15, 60), (0.15, 0.45)
LAST_PROGRESS = 0.9
FEWEST_ROUTES = 3
# With fewer iterations for each stop in the whole budget, the anneal makes better use of them.
FEWEST_ITERATIONS = 1200
# With fewer stops than this, a patch is most of the solution. With more, dealing patches out takes too long.
SMALLEST_PROBLEM, LARGEST_PROBLEM = 200, 4000


def suits_patches(context: Context, best: Snapshot, iterations_per_stop: float) -> bool:
    """Whether the budget allows patches, and the solution has room for one for each thread and can be divided."""
    if iterations_per_stop < FEWEST_ITERATIONS:
        return False
    if not SMALLEST_PROBLEM <= len(best.stops) <= context.model.stop_count <= LARGEST_PROBLEM:
        return False
    if min(len(best.vehicles) // FEWEST_ROUTES, len(best.stops) // STOPS[0]) < context.threads + 3:
        return False
    return not context.model.has_plan_rules


class Patches(Strategy):
    """In each round, every annealer gets its own patch of the best solution."""

    def __init__(self, context: Context, annealers: list[Annealer], start: Snapshot) -> None:
        super().__init__(context, annealers)
        self.whole, self.round = context.solution(), context.budget.steps(0)
        self.receive(start, True)

    def prepare_step(self) -> None:
        if not self.round.exhausted:
            return
        context, random = self.context, self.context.random
        size = min(random.uniform(*STOPS), len(best_snapshot(self.whole).stops) / (len(self.annealers) + 1))
        owners = self._patches(size)
        divide(self.whole, [annealer.solution for annealer in self.annealers], owners, random)
        self.round = context.budget.steps(int(random.uniform(*ITERATIONS) * (owners != NONE).sum()))
        self.starts = [score(annealer.solution) for annealer in self.annealers]
        for annealer in self.annealers:
            annealer.budget = self.round
            annealer.cooling = Cooling(0, 1, random.uniform(*FIRST_PROGRESS), LAST_PROGRESS)

    def _patches(self, size: float) -> Ints:
        """Each stop's patch, or NONE. A patch has the routes and the unserved stops nearest to a random stop."""
        model, best = self.context.model, best_snapshot(self.whole)
        sizes, firsts = np.diff(best.starts), best.starts[:-1]
        owners, free = np.full(model.stop_count, NONE), np.ones(len(sizes), bool)
        unserved = self.whole.pool[: self.whole.pool_size]
        for patch in range(len(self.annealers)):
            seed = self.context.random.choice(np.flatnonzero(owners[: model.visit_count] == NONE))
            distances = distances_from(model, int(seed))
            along = distances[best.stops]
            remoteness = np.minimum.reduceat(along, firsts) + np.add.reduceat(along, firsts) / sizes
            order = np.flatnonzero(free)[np.argsort(remoteness[free], kind="stable")]
            wanted = max(int(np.searchsorted(np.cumsum(sizes[order]), size)) + 1, FEWEST_ROUTES)
            chosen = np.zeros(len(sizes), bool)
            chosen[order[: min(wanted, len(order) // (len(self.annealers) - patch))]] = True
            stops, free = best.stops[np.repeat(chosen, sizes)], free & ~chosen
            owners[stops] = patch
            near = (distances[unserved] <= 2 * distances[stops].mean()) & (owners[unserved] == NONE)
            owners[unserved[near]] = patch
        return owners

    def finish_step(self, iterations: int) -> None:
        self.round.done += iterations
        if self.round.exhausted:
            for annealer, start in zip(self.annealers, self.starts, strict=True):
                if annealer.best().score.beats(start):
                    self._adopt(annealer)

    def _adopt(self, annealer: Annealer) -> None:
        whole, part, found = self.whole, annealer.solution, annealer.best()
        before, routes = score(whole), np.unique(whole.nodes.column("route")[part.scope[: part.scope_size]])
        for route in routes[routes >= 0]:
            clear_route(whole, route)
        add_routes(whole, found.vehicles, found.starts, found.stops)
        if score(whole).beats(before):
            commit(whole)
            keep_if_best(whole)
        else:
            rollback(whole)

    def results(self) -> list[Snapshot]:
        return [best_snapshot(self.whole)]

    def receive(self, snapshot: Snapshot, is_best: bool) -> None:
        if is_best and not snapshot.score.broken:
            load_as_best(self.whole, snapshot)
            self.round = self.context.budget.steps(0)
