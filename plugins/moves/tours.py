"""Moves that reconnect the legs of one route."""

from attrs import frozen

from ...core import (
    Ints,
    Move,
    Solution,
    compiled,
    head,
    inlined,
    is_stop,
    kernel,
    price_route,
    route_cost,
    route_stops,
    set_route,
    tail,
)
from .trial import detour_allowed, keep_if_better, least_gain, leg, neighbour_count, stop_list


@compiled
def _reorder(solution: Solution, route: int, stops: Ints) -> bool:
    """Give the route this order if that is cheaper."""
    state = solution.routes[route]
    # A route's own price does not know the cap on late stops.
    gain = route_cost(solution, route) - price_route(solution, state.vehicle, stops)
    if gain <= least_gain(solution) and state.late_stops == 0:
        return False
    set_route(solution, route, state.vehicle, stops)
    return keep_if_better(solution, False)


@inlined
def _reverse(stops: Ints) -> None:
    for index in range(len(stops) // 2):
        stops[index], stops[-1 - index] = stops[-1 - index], stops[index]


@compiled
def _cut_after(solution: Solution, stops: Ints, node: int) -> int:
    """How many of the route's stops lie up to and including the node."""
    if is_stop(solution, node):
        for index, stop in enumerate(stops):
            if stop == node:
                return index + 1
    return 0


@compiled
def _two_opt(solution: Solution, one: int, other: int, allowed: float, space: Ints) -> bool:
    """Try reversing what lies between the legs that leave two nodes."""
    nodes, route = solution.nodes, solution.nodes[one].route
    if one == other or nodes[one].succ == other or nodes[other].succ == one:
        return False
    kept = nodes[one].leg + nodes[other].leg
    # Which node comes first is not yet known, and matters on one-way roads.
    forth = leg(solution, route, one, other) + leg(solution, route, nodes[one].succ, nodes[other].succ)
    back = leg(solution, route, other, one) + leg(solution, route, nodes[other].succ, nodes[one].succ)
    if min(forth, back) - kept >= allowed:
        return False
    stops = space[: route_stops(solution, route, space)]
    first, second = _cut_after(solution, stops, one), _cut_after(solution, stops, other)
    _reverse(stops[min(first, second) : max(first, second)])
    return _reorder(solution, route, stops)


@frozen
class TwoOpt(Move):
    """Reverse a part of a route, so that the stop comes next to a near one or to the depot."""

    name = "2-opt"
    neighbours: int = neighbour_count(20)
    stops: Ints = stop_list()

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        nodes, route = solution.nodes, solution.nodes[stop].route
        if route < 0:
            return False
        allowed, before = detour_allowed(solution, route, route), nodes[stop].pred
        for other in solution.model.neighbours[stop][: self.neighbours]:
            if nodes[other].route == route and (
                _two_opt(solution, stop, other, allowed, self.stops)
                or _two_opt(solution, before, nodes[other].pred, allowed, self.stops)
            ):
                return True
        return _two_opt(solution, stop, head(solution, route), allowed, self.stops) or _two_opt(
            solution, before, nodes[tail(solution, route)].pred, allowed, self.stops
        )


@compiled
def _three_opt(solution: Solution, stops: Ints, i: int, j: int, k: int, allowed: float, space: Ints) -> bool:
    """Try the four ways to rejoin the parts `stops[i:j]` and `stops[j:k]` that replace all three legs around them."""
    nodes, route = solution.nodes, solution.nodes[stops[i]].route
    before, after = nodes[stops[i]].pred, nodes[stops[k - 1]].succ
    cut = nodes[before].leg + nodes[stops[j - 1]].leg + nodes[stops[k - 1]].leg
    for swapped, turn_first, turn_second in ((0, 1, 1), (1, 0, 0), (1, 1, 0), (1, 0, 1)):
        first = (j - 1, i) if turn_first else (i, j - 1)
        second = (k - 1, j) if turn_second else (j, k - 1)
        early, late = (second, first) if swapped else (first, second)
        joined = leg(solution, route, before, stops[early[0]]) + leg(solution, route, stops[early[1]], stops[late[0]])
        if joined + leg(solution, route, stops[late[1]], after) - cut >= allowed:
            continue
        for index in range(len(stops)):
            space[index] = stops[index]
        index = i
        for start, end in (early, late):
            for step in range(abs(end - start) + 1):
                space[index] = stops[start + step if end > start else start - step]
                index += 1
        if _reorder(solution, route, space[: len(stops)]):
            return True
    return False


@frozen
class ThreeOpt(Move):
    """Cut a route after the stop and beside two near ones, and rejoin the parts in another order or direction."""

    name = "3-opt"
    neighbours: int = neighbour_count(5)
    stops: Ints = stop_list()
    reordered: Ints = stop_list()
    ranks: Ints = stop_list()

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        nodes, near, route = solution.nodes, solution.model.neighbours, solution.nodes[stop].route
        if route < 0 or solution.routes[route].stop_count < 3:
            return False
        stops, ranks = self.stops[: route_stops(solution, route, self.stops)], self.ranks
        for rank, member in enumerate(stops):
            ranks[member] = rank
        allowed, own = detour_allowed(solution, route, route), ranks[stop] + 1
        follower = nodes[stop].succ if own < len(stops) else stop
        for one in near[stop][: self.neighbours]:
            for other in near[follower][: self.neighbours]:
                if nodes[one].route != route or nodes[other].route != route:
                    continue
                for sides in range(4):
                    second, third = ranks[one] + sides % 2, ranks[other] + sides // 2
                    i, k = min(own, second, third), max(own, second, third)
                    j = own + second + third - i - k
                    if i < j < k and _three_opt(solution, stops, i, j, k, allowed, self.reordered):
                        return True
        return False
