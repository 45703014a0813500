"""Ruin and recreate on several threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING

from attrs import evolve

from ...core import Context, Search, Snapshot, best_snapshot, divide, load, reunite, snapshot
from .regions import regions
from .walk import Walk

if TYPE_CHECKING:
    from .search import RuinAndRecreate

# A region needs this many stops and routes to be worth searching on its own.
REGION_STOPS, REGION_ROUTES = 120, 4
# Regions are drawn afresh after so many iterations per stop, or so much of the budget if that comes sooner.
ROUND_ITERATIONS, ROUND_SHARE = 20, 0.01
# When threads each search the whole problem, they all take up the best solution at these points.
MEETINGS = (0.6, 0.8)


class Team(Search):
    """Each thread improves its own region of one solution or, if that is too small to divide, a whole one."""

    step_seconds = 0.015

    def __init__(self, algorithm: "RuinAndRecreate", context: Context, leader: Walk) -> None:
        self.walks = [leader] + [Walk(algorithm, context, [leader.best()]) for _ in range(context.threads - 1)]
        for walk in self.walks:
            walk.context, walk.head_start = evolve(context, random=context.random.spawn(1)[0]), leader.head_start
        self.pool = ThreadPoolExecutor(context.threads - 1, "routeloom")
        self.stride = 2000 * context.threads
        self.whole, self.record = context.solution(), leader.best()
        self.divided: list[Walk] = []
        self.round_left, self.round_began, self.meetings = 0, 0.0, list(MEETINGS)

    def step(self, iterations: int) -> int:
        progress = self.context.budget.progress
        if self.round_left <= 0 or progress > self.round_began + ROUND_SHARE:
            self._regroup()
            self.round_left, self.round_began = ROUND_ITERATIONS * self.context.model.stop_count, progress
        done = self._step_regions(iterations) if self.divided else self._step_apart(iterations, progress)
        self.round_left -= done
        return done

    def _regroup(self) -> None:
        """Draw new regions, if the solution is complete and large enough."""
        if self.divided:
            current = reunite([snapshot(walk.solution) for walk in self.divided])
        elif not self.record.score.broken and not self.record.score.missing:
            current = snapshot(self.walks[0].solution) if self.walks[0].is_complete else self.record
        else:
            return
        count = min(len(self.walks), len(current.stops) // REGION_STOPS, len(current.vehicles) // REGION_ROUTES)
        # Regions use only some of the threads; that pays while it is more than half.
        if self.divided or 2 * count > len(self.walks):
            walks, random = self.divided or self.walks[:count], self.context.random
            load(self.whole, current)
            if divide(self.whole, [walk.solution for walk in walks], regions(self.whole, len(walks), random), random):
                self.divided = walks
                for walk in walks:
                    walk.relax()

    def _step_regions(self, iterations: int) -> int:
        walks, schedule = self.divided, self.walks[0].schedule(len(self.divided))
        done = self._together(
            walks, iterations, lambda walk, count: walk.bound.iterate(walk.solution, count, *schedule)
        )
        self._note(reunite([best_snapshot(walk.solution) for walk in walks]))
        return done

    def _step_apart(self, iterations: int, progress: float) -> int:
        if self.meetings and progress >= self.meetings[0]:
            del self.meetings[0]
            for walk in self.walks:
                walk.receive(self.record)
        done = self._together(self.walks, iterations, Walk.step)
        for walk in self.walks:
            self._note(walk.best())
        return done

    def _together(self, walks: Sequence[Walk], iterations: int, work: Callable[[Walk, int], int]) -> int:
        """Share out the iterations. Against the clock, the first thread to finish halts the rest."""
        racing = self.context.budget.iterations is None

        def run(index: int) -> int:
            try:
                return work(walks[index], (iterations + index) // len(walks))
            finally:
                for walk in walks if racing and iterations > 100 else ():
                    walk.bound.reins.halt = True

        for walk in walks:
            walk.bound.reins.halt = False
        others = [self.pool.submit(run, index) for index in range(1, len(walks))]
        try:
            done = run(0)
        finally:
            wait(others)
        return done + sum(other.result() for other in others)

    def _note(self, candidate: Snapshot) -> None:
        if candidate.score < self.record.score:
            self.record = candidate

    def best(self) -> Snapshot:
        return self.record

    def receive(self, snapshot: Snapshot) -> None:
        if snapshot.score < self.record.score:
            self.record, self.divided, self.round_left = snapshot, [], 0
            for walk in self.walks:
                walk.restart(snapshot)

    def close(self) -> None:
        self.pool.shutdown()
