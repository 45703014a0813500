"""Stepping several walks at once."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ...core import Context
from .walk import Walk


class Crew:
    def __init__(self, context: Context) -> None:
        self.pool = ThreadPoolExecutor(context.threads, "routeloom")
        self.racing = context.budget.iterations is None

    def share(self, walks: Sequence[Walk], iterations: int) -> int:
        """Share out the iterations. Against the clock, the first thread to finish halts the rest, so none idles."""
        if len(walks) == 1:
            return walks[0].step(iterations)

        def run(index: int) -> int:
            try:
                return walks[index].step((iterations + index) // len(walks))
            finally:
                # In a very short step, the others may not have begun.
                for walk in walks if self.racing and iterations > 100 else ():
                    walk.bound.reins.halt = True

        for walk in walks:
            walk.bound.reins.halt = False
        others = [self.pool.submit(run, index) for index in range(1, len(walks))]
        try:
            done = run(0)
        finally:
            wait(others)
        return done + sum(other.result() for other in others)

    def close(self) -> None:
        self.pool.shutdown()
