"""Stepping several annealers at once."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait

from ...core import Context
from .annealer import Annealer


class ThreadGroup:
    """The calling thread, and a pool for the other annealers."""

    def __init__(self, context: Context) -> None:
        self.pool = ThreadPoolExecutor(context.threads, "routeloom")
        self.racing = context.budget.iterations is None

    def share(self, annealers: Sequence[Annealer], iterations: int) -> int:
        """Share out the iterations. Against the clock, the first thread to finish halts the rest, so none idles."""
        if len(annealers) == 1:
            return annealers[0].step(iterations)

        def run(index: int) -> int:
            try:
                return annealers[index].step((iterations + index) // len(annealers))
            finally:
                # In a very short step, the others may not have begun.
                for annealer in annealers if self.racing and iterations > 100 else ():
                    annealer.bound.controls.halt = True

        for annealer in annealers:
            annealer.bound.controls.halt = False
        others = [self.pool.submit(run, index) for index in range(1, len(annealers))]
        try:
            done = run(0)
        finally:
            wait(others)
        return done + sum(other.result() for other in others)

    def close(self) -> None:
        self.pool.shutdown()
