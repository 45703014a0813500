"""Sadouni's neighbourhoods: one stop or two in a row change route, or change places with as many."""

from collections.abc import Sequence
from math import inf

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    Component,
    Context,
    Ints,
    Solution,
    add_route,
    compiled,
    inlined,
    insert,
    is_routed,
    is_spare,
    is_stop,
    kernel,
    price_route,
    remove,
    required,
    rollback,
    touched_count,
)

MAX_MOVED = 64
# What becomes of a string, given a stop near it; and given none.
AFTER, BEFORE, SWAP = range(3)
NEW_ROUTE, UNSERVED = range(2)


@frozen
class Neighbourhood(Component):
    """The moves among which tabu search chooses. Each is named by a stop, a stop near it, and a number."""

    kind = "neighbourhood"

    @required
    def variants(self) -> int:
        """How many moves there are for a pair of stops."""
        raise NotImplementedError

    @required
    def make(self, solution: Solution, stop: int, other: int, variant: int, moved: Ints) -> int:
        """Make the move, write the stops that it moves (64 at most) to `moved`, and return their number.

        `stop` may be in the pool; `other` is on a route, or NONE. Return 0, with no edit made, if there is no
        such move. Never commit or roll back.
        """
        raise NotImplementedError

    def self_check(self, context: Context, solutions: Sequence[Solution]) -> None:
        bound, solution, moved = context.bind(self), solutions[0], np.zeros(MAX_MOVED, np.int64)
        routes = solution.nodes.column("route")[: context.model.stop_count]
        for stop, near in enumerate(context.model.neighbours[:, :3].tolist()):
            for other in [NONE, *(other for other in near if routes[other] >= 0)]:
                for variant in range(bound.variants()):
                    before = routes.copy()
                    count = bound.make(solution, stop, other, variant, moved)
                    assert count or not touched_count(solution), "it edits the solution, but returns 0"
                    assert set(np.flatnonzero(routes != before)) <= set(moved[:count]), "it moves a stop unlisted"
                    rollback(solution)


@inlined
def _list_string(solution: Solution, first: int, string: Ints) -> bool:
    """Fill `string` with the stops from `first` on, if there are enough. A stop in the pool stands alone."""
    string[0] = first
    for index in range(1, len(string)):
        string[index] = solution.nodes[string[index - 1]].succ
        if not (is_routed(solution, first) and is_stop(solution, string[index])):
            return False
    return True


@inlined
def _holds(string: Ints, node: int) -> bool:
    found = False
    for stop in string:
        found |= stop == node
    return found


@compiled
def _put(solution: Solution, string: Ints, after: int) -> None:
    for stop in string:
        insert(solution, stop, after)
        after = stop


@compiled
def _move_out(solution: Solution, string: Ints, variant: int) -> bool:
    """Give the string a route of its own, on the cheapest spare vehicle, or leave it unserved."""
    routed, chosen, least = is_routed(solution, string[0]), NONE, inf
    if variant == NEW_ROUTE:
        for vehicle in range(solution.model.vehicle_count):
            cost = price_route(solution, vehicle, string) if is_spare(solution, vehicle) else inf
            if cost < least:
                chosen, least = vehicle, cost
    if chosen == NONE and not (variant == UNSERVED and routed):
        return False
    if routed:
        remove(solution, string[0], len(string))
    if chosen != NONE:
        add_route(solution, chosen, string)
    return True


@compiled
def _exchange(solution: Solution, stop: int, other: int, variant: int, length: int, moved: Ints) -> int:
    """`Neighbourhood.make` for the string of `length` consecutive stops that begins at `stop`."""
    nodes, own, theirs = solution.nodes, moved[:length], moved[length : 2 * length]
    if not _list_string(solution, stop, own) or _holds(own, other):
        return 0
    if other == NONE:
        return length if _move_out(solution, own, variant) else 0
    routed, origin = is_routed(solution, stop), nodes[stop].pred
    target = other if variant == AFTER else nodes[other].pred
    if _holds(own, target) or (routed and target == origin):
        return 0
    if variant == SWAP:
        if not _list_string(solution, other, theirs) or (routed and _holds(theirs, origin)):
            return 0
        remove(solution, other, length)
    if routed:
        remove(solution, stop, length)
    _put(solution, own, target)
    if variant != SWAP:
        return length
    if routed:
        _put(solution, theirs, origin)
    return 2 * length


@frozen
class OneExchange(Neighbourhood):
    """Move a stop beside a near one, to a new route or to the pool; or exchange it with a near one."""

    name = "1-exchange"

    @kernel
    def variants(self) -> int:
        return 3

    @kernel
    def make(self, solution: Solution, stop: int, other: int, variant: int, moved: Ints) -> int:
        return _exchange(solution, stop, other, variant, 1, moved)


@frozen
class TwoExchange(Neighbourhood):
    """Move two consecutive stops as 1-exchange moves one; or exchange them with two consecutive stops near them."""

    name = "2-exchange"

    @kernel
    def variants(self) -> int:
        return 3

    @kernel
    def make(self, solution: Solution, stop: int, other: int, variant: int, moved: Ints) -> int:
        return _exchange(solution, stop, other, variant, 2, moved)
