"""String removal, after Christiaens and Vanden Berghe, "Slack Induction by String Removals" (2020)."""

import numpy as np
from attrs import frozen

from ...core import (
    Ints,
    Model,
    Ruin,
    Solution,
    below,
    compiled,
    deferred,
    enable,
    inlined,
    is_reload,
    is_routed,
    is_stop,
    is_touched,
    kernel,
    may_serve,
    memory,
    parameter,
    random_stop,
    remove,
    tidy_routes,
    uniform,
)
from .rewiring import cut, rejoin
from .visits import count_prizes

# A route of this many stops may pass through an area twice, and lose a string each time.
LONG_ROUTE = 20
# The chance that a string leaves the reloads in it where they are.
KEEP_RELOADS = 0.7
# The chance to pass over a route that may not serve the first stop.
SKIP_BARRED = 0.7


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


@inlined
def _is_another_pass(solution: Solution, stop: int, gaps: Ints) -> bool:
    """Whether the stop is on a long route, and far along it from every gap."""
    if solution.routes[solution.nodes[stop].route].stop_count < LONG_ROUTE:
        return False
    ahead = behind = stop
    for _ in range(LONG_ROUTE // 2):
        for gap in gaps:
            if gap in (ahead, behind):
                return False
        ahead = solution.nodes[ahead].succ if is_stop(solution, ahead) else ahead
        behind = solution.nodes[behind].pred if is_stop(solution, behind) else behind
    return True


@deferred
def _remove_visits(solution: Solution, node: int, length: int) -> None:
    """Remove so many stops from this one on, but leave the reloads among them."""
    while length > 0:
        run, end = 0, node
        while run < length and not is_reload(solution.model, end):
            run, end = run + 1, solution.nodes[end].succ
        if run > 0:
            remove(solution, node, run)
        node, length = solution.nodes[end].succ, length - run - 1


@compiled
def _remove_string(solution: Solution, stop: int, longest: float, split: float, keep_more: float) -> int:
    """Remove a string around the stop, perhaps but for some stops in its middle. Returns the node before it."""
    size = solution.routes[solution.nodes[stop].route].stop_count
    length, kept = min(int(1 + uniform(solution) * min(size, longest + 0.5)), size), 0
    if 1 < length < size and uniform(solution) < split:
        kept = 1
        while length + kept < size and uniform(solution) < keep_more:
            kept += 1
    node = _string_start(solution, stop, length + kept)
    gap = solution.nodes[node].pred
    if kept:
        before = 1 + below(solution, length - 1)
        node, length = remove(solution, node, before), length - before
        for _ in range(kept):
            node = solution.nodes[node].succ
    if solution.model.has_reloads and uniform(solution) < KEEP_RELOADS:
        _remove_visits(solution, node, length)
    else:
        remove(solution, node, length)
    return gap


@inlined
def _is_no_use(solution: Solution, route: int, seed: int) -> bool:
    """Whether to pass over a route because it may not serve the seed, and so has less to exchange with the seed's."""
    return not may_serve(solution.model, solution.routes[route].vehicle, seed) and uniform(solution) < SKIP_BARRED


@inlined
def remove_strings(
    solution: Solution, seed: int, stops: float, longest: float, split: float, keep_more: float, gaps: Ints
) -> int:
    """Remove about so many `stops` near the seed. Lists the node before each string, and returns their number."""
    longest = min(longest, (solution.scope_size - solution.pool_size) / solution.route_count)
    # At least two, since a single string mostly goes back where it was.
    strings, count = int(2 + uniform(solution) * max(4 * stops / (1 + longest) - 3, 1.5)), 0
    neighbours = solution.model.neighbours[seed]
    for rank in range(-1, len(neighbours)):
        stop = seed if rank < 0 else neighbours[rank]
        route = solution.nodes[stop].route
        if route >= 0 and rank >= 0 and solution.model.has_barred and _is_no_use(solution, route, seed):
            continue
        if route >= 0 and (not is_touched(solution, route) or _is_another_pass(solution, stop, gaps[:count])):
            gaps[count] = _remove_string(solution, stop, longest, split, keep_more)
            count += 1
            if count == strings:
                break
    tidy_routes(solution)
    return count


@deferred
def _remove_stretch(solution: Solution, stop: int) -> None:
    """Remove the stop's whole route, or a stretch of any length around the stop."""
    size = solution.routes[solution.nodes[stop].route].stop_count
    length = min(1 + below(solution, 2 * size), size)
    remove(solution, _string_start(solution, stop, length), length)


def room_for_stops(_: object, model: Model) -> Ints:
    """An array for the functions above, of which those that the model needs are now compiled."""
    if model.has_reloads:
        enable(_remove_visits)
    if count_prizes(model):
        enable(_remove_stretch)
    return np.zeros(model.stop_count + 1, np.int64)


@frozen
class StringRemoval(Ruin):
    """Remove strings of consecutive stops from the routes near one random stop; then perhaps rejoin them otherwise."""

    name = "strings"
    stops: float = parameter(8.0, at_least=1, tune=(5, 20), help="About how many stops to remove in all")
    longest: int = parameter(8, at_least=1, tune=(4, 20), help="The most stops in one string")
    wider: float = parameter(
        1.0, at_least=1, tune=(1, 2), help="A factor on `stops` where skills keep near stops apart"
    )
    split: float = parameter(0.5, at_least=0, at_most=1, tune=(0, 1), help="The chance that a string keeps its middle")
    keep_more: float = parameter(0.9, at_least=0, at_most=1, tune=(0.3, 1), help="The chance that this middle grows")
    cross: float = parameter(0.5, at_least=0, at_most=1, tune=(0, 1), help="The chance to rejoin two gaps crosswise")
    tolerance: float = parameter(4.0, at_least=0, tune=(1, 10), help="The most that may cost, in short legs")
    cut: float = parameter(0.05, at_least=0, at_most=1, tune=(0, 0.2), help="The chance to cut a route in two at a gap")
    sweep: float = parameter(
        0.01, at_least=0, at_most=1, tune=(0, 0.05), help="The chance that an optional stop takes up to its whole route"
    )
    gaps: Ints = memory(room_for_stops)
    first: Ints = memory(room_for_stops)
    second: Ints = memory(room_for_stops)

    @kernel
    def ruin(self, solution: Solution) -> None:
        if solution.route_count == 0:
            return
        model, seed = solution.model, random_stop(solution)
        while is_reload(model, seed) and not is_routed(solution, seed):
            seed = random_stop(solution)
        # Optional stops may be worth leaving out together, though none is alone.
        if model.stop_data[seed].skip_cost > 0 and is_routed(solution, seed) and uniform(solution) < self.sweep:
            _remove_stretch(solution, seed)
            return
        stops = self.stops * (self.wider if model.has_barred else 1.0)
        count = remove_strings(solution, seed, stops, self.longest, self.split, self.keep_more, self.gaps)
        if count > 0 and uniform(solution) < self.cut:
            cut(solution, self.gaps[0], self.first)
        elif count > 1 and uniform(solution) < self.cross:
            one = below(solution, count)
            other = (one + 1 + below(solution, count - 1)) % count
            rejoin(solution, self.gaps[one], self.gaps[other], self.tolerance, self.first, self.second)
