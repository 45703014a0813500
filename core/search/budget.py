"""How long a search may go on."""

import threading

from ..native import clock


class Budget:
    """Seconds, iterations or both. It is exhausted when either runs out, its parent is exhausted, or the run stops.

    With `iterations`, progress never depends on the clock, so that a seed fixes the result.
    """

    def __init__(self, seconds: float | None, iterations: int | None, parent: "Budget | None" = None) -> None:
        self.seconds, self.iterations, self.done = seconds, iterations, 0
        self._parent = parent
        self._stopped: threading.Event = threading.Event() if parent is None else parent._stopped
        self._began: float | None = None

    def begin(self) -> None:
        """Start the clock, unless it runs already. A search's first step does this."""
        if self._began is None:
            self._began = clock.now()

    @property
    def elapsed(self) -> float:
        return 0.0 if self._began is None else clock.now() - self._began

    @property
    def seconds_left(self) -> float | None:
        """The time until the nearest deadline, its own or a parent's, if there is one."""
        own = None if self.seconds is None else max(self.seconds - self.elapsed, 0.0)
        inherited = None if self._parent is None else self._parent.seconds_left
        return min((left for left in (own, inherited) if left is not None), default=None)

    @property
    def progress(self) -> float:
        """The share that is spent, from 0 to 1. With no limit it stays 0."""
        if self.iterations is not None:
            return min(self.done / self.iterations, 1.0) if self.iterations else 1.0
        if self.seconds is None:
            return 0.0
        return min(self.elapsed / self.seconds, 1.0) if self.seconds else 1.0

    @property
    def interrupted(self) -> bool:
        """Whether to return at once: the run was stopped, or a deadline has passed."""
        return self._stopped.is_set() or self.seconds_left == 0

    @property
    def exhausted(self) -> bool:
        return (self.iterations is not None and self.done >= self.iterations) or self.interrupted

    def part(self, share: float) -> "Budget":
        """A budget for this share of what is left."""
        if self.iterations is not None:
            return Budget(None, round(share * (self.iterations - self.done)), self)
        return Budget(share * (self.seconds_left or 0.0), None, self)

    def steps(self, iterations: int) -> "Budget":
        """A budget of so many iterations, which ends early if this one's time does."""
        return Budget(None, iterations, self)

    def stop(self) -> None:
        """End the whole run. Any thread may call it."""
        self._stopped.set()
