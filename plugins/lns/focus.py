"""Working on one neighbourhood of a large solution at a time, so that it stays in the processor's cache."""

import numpy as np

from ...core import Solution, set_focus

# Up to so many stops, all of a solution fits in the cache.
CACHED_STOPS = 2500
# A focus holds so many stops, and lasts so many iterations.
FOCUS_STOPS, FOCUS_ITERATIONS = 400, 2000


class Focus:
    """Sweeps over a solution's stops in the order of their numbers, in which near stops are close together."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.first, self.left = solution, 0, 0

    def move_on(self, iterations: int) -> int:
        """Move the focus if that is due. Returns how many of these iterations to spend before asking again."""
        solution = self.solution
        if solution.scope_size <= CACHED_STOPS:
            return iterations
        if self.left <= 0:
            self.first, self.left = (self.first + FOCUS_STOPS) % solution.scope_size, FOCUS_ITERATIONS
        set_focus(solution, solution.scope[np.arange(self.first, self.first + FOCUS_STOPS) % solution.scope_size])
        count = min(iterations, self.left)
        self.left -= count
        return count
