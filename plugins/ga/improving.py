"""Running another algorithm on new members, one on each thread."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ...core import Algorithm, Context, Search, Snapshot

# Threads meet again after this many steps of their searches.
STEPS_APART = 4
MAX_BOOST = 8


def _advance(search: Search, steps: int) -> None:
    for _ in range(steps):
        if search.active:
            search.advance()


class Improver:
    """The local search of a memetic algorithm: it gives each member so many iterations of another algorithm."""

    def __init__(self, context: Context, algorithm: Algorithm, iterations: int) -> None:
        self.context, self.algorithm, self.iterations = context, algorithm, iterations
        self.boost = 1
        self.searches: list[Search] = []
        self.pool = ThreadPoolExecutor(context.threads, "routeloom-improver")

    def improve(self, starts: Sequence[Snapshot]) -> Iterator[list[Snapshot]]:
        """Search from each start, and yield the best of each after every step."""
        for start in starts:
            budget = self.context.budget.steps(self.boost * self.iterations)
            self.searches.append(self.context.launch(self.algorithm, [start], budget, threads=1))
            yield [search.best() for search in self.searches]
        while active := [search for search in self.searches if search.active]:
            if len(active) == 1:
                active[0].advance()
            else:
                runs = [self.pool.submit(_advance, search, STEPS_APART) for search in active]
                wait(runs)
                for run in runs:
                    run.result()
            yield [search.best() for search in self.searches]
        self._close_searches()

    def adapt(self, best: Snapshot) -> None:
        """Search for longer while required stops are left out: packing a tight fleet takes more than a short search."""
        self.boost = min(2 * self.boost, MAX_BOOST) if best.score.missing else 1

    def _close_searches(self) -> None:
        while self.searches:
            self.searches.pop().close()

    def close(self) -> None:
        self.pool.shutdown()
        self._close_searches()
