"""Cutting a solution into regions of whole routes, each with about as many stops, for threads to improve apart."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...core import (
    Context,
    Floats,
    Ints,
    Model,
    Snapshot,
    Solution,
    compiled,
    distance,
    divide,
    load,
    reunite,
    snapshot,
)
from .annealer import Annealer
from .cooling import Cooling
from .strategy import Strategy

# A region needs this many stops and routes to be worth searching on its own.
REGION_STOPS, REGION_ROUTES = 60, 4
# Regions are drawn afresh after this share of the budget, but within these bounds on the iterations for each stop.
REGION_SHARE, FEWEST_ITERATIONS, MOST_ITERATIONS = 0.01, 15, 20


class Regions(Strategy):
    """Each annealer takes its own region of one solution. If that cannot be divided, each takes the whole."""

    def __init__(
        self, context: Context, annealers: list[Annealer], course: Sequence[Cooling], iterations: float
    ) -> None:
        super().__init__(context, annealers, course)
        share_of_one = context.model.stop_count / iterations
        self.round_share = min(max(REGION_SHARE, FEWEST_ITERATIONS * share_of_one), MOST_ITERATIONS * share_of_one)
        self.divided: list[Annealer] = []
        self.redraw_at = 0.0

    @cached_property
    def whole(self) -> Solution:
        return self.context.solution()

    def prepare_step(self) -> None:
        super().prepare_step()
        progress, random = self.context.budget.progress, self.context.random
        if progress < self.redraw_at:
            return
        self.redraw_at = progress + self.round_share
        held = [snapshot(annealer.solution) for annealer in self.working()]
        current = reunite(held) if self.divided else min(held, key=lambda taken: taken.score[1:])
        count = min(len(self.annealers), len(current.stops) // REGION_STOPS, len(current.vehicles) // REGION_ROUTES)
        if count < 2 and not self.divided:
            return
        annealers = self.divided or self.annealers[:count]
        load(self.whole, current)
        owners = regions(self.whole, len(annealers), random)
        if divide(self.whole, [annealer.solution for annealer in annealers], owners, random):
            self.divided = annealers

    def working(self) -> list[Annealer]:
        return self.divided or self.annealers

    def results(self) -> list[Snapshot]:
        return [reunite([annealer.best() for annealer in self.divided])] if self.divided else super().results()

    def receive(self, snapshot: Snapshot, is_best: bool) -> None:
        if is_best:
            self.divided = []
        super().receive(snapshot, is_best)


@compiled
def _measure_from(model: Model, origin: int, distances: Floats) -> None:
    for stop in range(model.stop_count):
        distances[stop] = distance(model, 0, origin, stop)


def distances_from(model: Model, origin: int) -> Floats:
    """How far each stop is from this one."""
    distances = np.empty(model.stop_count)
    _measure_from(model, origin, distances)
    return distances


def regions(solution: Solution, count: int, random: np.random.Generator) -> Ints:
    """Each stop's region, after halving again and again along random directions."""
    model = solution.model
    routes = solution.nodes.column("route")[: model.stop_count]
    # A route moves as one; an unserved stop is a group of its own.
    _, groups, sizes = np.unique(
        np.where(routes >= 0, routes, -1 - np.arange(model.stop_count)), return_inverse=True, return_counts=True
    )
    owners = np.zeros(len(sizes), np.int64)

    def halve(members: Ints, first: int, shares: int) -> None:
        if shares == 1 or len(members) < 2:
            owners[members] = first
            return
        one, other = random.choice(model.stop_count, 2, replace=False)
        # In the plane, equal values lie on a straight line.
        leanings = distances_from(model, one) ** 2 - distances_from(model, other) ** 2
        members = members[np.argsort((np.bincount(groups, leanings) / sizes)[members], kind="stable")]
        reached, lower = np.cumsum(sizes[members]), shares // 2
        cut = 1 + int(np.abs(reached[:-1] - reached[-1] * lower / shares).argmin())
        halve(members[:cut], first, lower)
        halve(members[cut:], first + lower, shares - lower)

    halve(np.arange(len(sizes)), 0, count)
    return owners[groups]
