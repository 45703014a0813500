"""Several searches that advance together, on as many threads as they are given.

Each step lets every member take a step of its own, and waits for all. Under a budget of iterations nothing then depends
on which thread is quicker.
"""

import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Any

from ...core import Algorithm, Context, Incumbent, Search, Snapshot
from .common import ANY_STRIDE, divide, has_proof, ranked

# Under a budget of time, each member works this long between two synchronisations.
SLICE_SECONDS = 0.02


class ParallelSearches(Search):
    """The search of a portfolio. An exchange adds `goals` at which members pause, and what to do when they have."""

    stride = ANY_STRIDE

    def __init__(
        self, algorithms: Sequence[Algorithm], shares: Sequence[float], context: Context, starts: Sequence[Snapshot]
    ) -> None:
        self.context, budget = context, context.budget
        self.incumbent = Incumbent(starts)
        if budget.iterations is None:
            budgets = [budget.part(1.0) for _ in algorithms]
        else:
            budgets = [budget.steps(part) for part in divide(budget.iterations, shares or [1.0] * len(algorithms))]
        threads = divide(max(context.threads, len(algorithms)), [1.0] * len(algorithms))
        self.members: list[Search] = []
        with ExitStack() as cleanup:
            for algorithm, own, count in zip(algorithms, budgets, threads, strict=True):
                self.members.append(context.launch(algorithm, starts, own, count))
                cleanup.callback(self.members[-1].close)
            self.pool = cleanup.enter_context(ThreadPoolExecutor(context.threads, "routeloom-member"))
            self.cleanup = cleanup.pop_all()
        # Iterations that the members have done, and that no step has reported yet.
        self.unreported = 0

    def goals(self) -> Sequence[int | None]:
        """The iteration at which each member is to pause, if any."""
        return [None] * len(self.members)

    def synchronise(self) -> None:
        """Called after each step, while no member is at work."""

    def behind(self) -> list[tuple[Search, int | None]]:
        """The members that have work to do, with their goals."""
        return [pair for pair in zip(self.members, self.goals(), strict=True) if _is_behind(*pair)]

    def _work(self, member: Search, goal: int | None) -> int:
        budget, deadline, done = member.context.budget, time.perf_counter() + SLICE_SECONDS, 0
        while True:
            done += member.advance(None if goal is None else goal - budget.done)
            if budget.iterations is not None or not _is_behind(member, goal) or time.perf_counter() > deadline:
                return done

    def step(self, iterations: int) -> int:
        if self.unreported == 0:
            self.unreported = self._advance_all()
            self.synchronise()
        done = min(self.unreported, iterations)
        self.unreported -= done
        self.finished = self.has_ended() and self.unreported == 0
        return done

    def has_ended(self) -> bool:
        return any(map(has_proof, self.members)) or not any(member.active for member in self.members)

    def _advance_all(self) -> int:
        budget, behind = self.context.budget, self.behind()
        if budget.iterations is None:
            # The time allowed can grow, when an earlier period ends early.
            for member in self.members:
                member.context.budget.seconds = member.context.budget.elapsed + (budget.seconds_left or 0.0)
        if len(behind) == 1 or self.context.threads == 1:
            return sum(self._work(member, goal) for member, goal in behind if member.active)
        runs = [self.pool.submit(self._work, member, goal) for member, goal in behind]
        wait(runs)
        return sum(run.result() for run in runs)

    def best(self) -> Snapshot:
        for member in self.members:
            self.incumbent.offer(member.best())
        return self.incumbent.best

    def receive(self, snapshot: Snapshot) -> None:
        self.incumbent.offer(snapshot)
        for member in self.members:
            member.receive(snapshot)

    def offers(self, count: int) -> list[Snapshot]:
        return ranked([self.best(), *(offer for member in self.members for offer in member.offers(count))])[:count]

    def notes(self) -> Mapping[str, Any]:
        return {key: value for member in self.members for key, value in member.notes().items()}

    def close(self) -> None:
        self.cleanup.close()


def _is_behind(member: Search, goal: int | None) -> bool:
    return member.active and (goal is None or member.context.budget.done < goal)
