"""A solution's own random numbers (SplitMix64), so that a seed fixes a search whatever else is running."""

import numpy as np

from ..native import Ints, compiled, inlined
from .state import OUTSIDE
from .workspace import Solution

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIX = np.uint64(0x94D049BB133111EB)


@inlined
def uniform(solution: Solution) -> float:
    """A random number from 0 up to, but not including, 1."""
    bits = np.uint64(solution.random.state) + _STEP
    solution.random.state = np.int64(bits)  # type: ignore[assignment]
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(solution: Solution, count: int) -> int:
    """A random whole number from 0 to `count` - 1."""
    return int(uniform(solution) * count)


@inlined
def random_stop(solution: Solution) -> int:
    """Any stop that the solution holds, routed or not; or any of its focus, if `set_focus` has given it one."""
    if solution.focus_size:
        return int(solution.focus[below(solution, solution.focus_size)])
    return int(solution.scope[below(solution, solution.scope_size)])


def set_focus(solution: Solution, stops: Ints | None) -> None:
    """Let `random_stop` draw only among these stops, until the solution is cleared or loaded, or they are `None`."""
    count = 0 if stops is None else len(stops)
    if stops is not None:
        routes = solution.nodes.column("route")[: solution.model.stop_count]
        if count > len(routes) or ((stops < 0) | (stops >= len(routes))).any() or (routes[stops] == OUTSIDE).any():
            raise ValueError("a focus holds stops of the solution, and no more than there are")
        solution.focus[:count] = stops
    solution.focus_size = count


@compiled
def shuffle(solution: Solution, values: Ints) -> None:
    """Put the values in random order."""
    for index in range(len(values) - 1, 0, -1):
        other = below(solution, index + 1)
        values[index], values[other] = values[other], values[index]
