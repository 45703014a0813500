"""String removal, after Christiaens and Vanden Berghe, "Slack Induction by String Removals" (2020)."""

from attrs import frozen

from ...core import Ruin, Solution, below, inlined, is_stop, is_touched, kernel, parameter, random_stop, remove, uniform


@inlined
def _string_start(solution: Solution, stop: int, length: int) -> int:
    """The first stop of a random string of this length that holds the stop."""
    nodes, back, ahead = solution.nodes, below(solution, length), 0
    first = last = stop
    while ahead < length - 1 - back and is_stop(solution, nodes[last].succ):
        last, ahead = nodes[last].succ, ahead + 1
    for _ in range(length - 1 - ahead):
        if not is_stop(solution, nodes[first].pred):
            break
        first = nodes[first].pred
    return first


@frozen
class StringRemoval(Ruin):
    """Remove strings of consecutive stops from a few routes that pass near one random stop."""

    name = "strings"
    stops: float = parameter(10.0, at_least=1, tune=(5, 25), help="About how many stops to remove in all")
    longest: int = parameter(10, at_least=1, tune=(4, 30), help="The most stops to remove from one route")
    split: float = parameter(0.5, at_least=0, at_most=1, tune=(0, 1), help="The chance that a string keeps its middle")
    keep_more: float = parameter(0.9, at_least=0, at_most=1, tune=(0.3, 1), help="The chance that this middle grows")

    @kernel
    def ruin(self, solution: Solution) -> None:
        if solution.route_count == 0:
            return
        longest = min(self.longest, (solution.scope_size - solution.pool_size) / solution.route_count)
        strings = int(1 + uniform(solution) * max(4 * self.stops / (1 + longest) - 1, 1))
        seed = random_stop(solution)
        neighbours = solution.model.neighbours[seed]
        for rank in range(-1, len(neighbours)):
            stop = seed if rank < 0 else neighbours[rank]
            route = solution.nodes[stop].route
            if route < 0 or is_touched(solution, route):
                continue
            size = solution.routes[route].stop_count
            length, kept = min(int(1 + uniform(solution) * min(size, longest + 0.5)), size), 0
            if 1 < length < size and uniform(solution) < self.split:
                kept = 1
                while length + kept < size and uniform(solution) < self.keep_more:
                    kept += 1
            node = _string_start(solution, stop, length + kept)
            if kept:
                before = 1 + below(solution, length - 1)
                node, length = remove(solution, node, before), length - before
                for _ in range(kept):
                    node = solution.nodes[node].succ
            remove(solution, node, length)
            strings -= 1
            if strings == 0:
                return
