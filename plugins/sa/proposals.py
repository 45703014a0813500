"""Random changes to a solution.

They see it as one sequence in the order of (depot, vehicle, priority), with unused vehicles in their places and
the unserved stops at the end.
"""

from collections.abc import Sequence
from typing import Any

from attrs import frozen

from ...core import (
    NONE,
    Component,
    Context,
    Solution,
    below,
    compiled,
    head,
    home,
    inlined,
    insert,
    is_routed,
    is_stop,
    kernel,
    open_route,
    parameter,
    random_stop,
    remove,
    required,
    rollback,
    set_vehicle,
    touched_count,
    uniform,
)

# The usual share of insertions that aim at an unused vehicle or at the pool. Unserved and optional stops get no less.
ELSEWHERE = 0.05
NEIGHBOURS = 15


@frozen
class Proposal(Component):
    """Makes a random change, for annealing to keep or undo."""

    kind = "proposal"

    @required
    def propose(self, solution: Solution) -> bool:
        """Make a change and return true, or return false with no edit made. Never commit or roll back."""
        raise NotImplementedError

    def self_check(self, context: Context, solutions: Sequence[Solution]) -> None:
        bound, solution = context.bind(self), solutions[0]
        for _ in range(100):
            assert bound.propose(solution) == (touched_count(solution) > 0), "it misreports whether it made a change"
            rollback(solution)


def _nearby() -> Any:
    return parameter(
        0.8, at_least=0, at_most=1, tune=(0, 1), help="The chance that the second stop is near the first, not anywhere"
    )


def _elsewhere() -> Any:
    return parameter(
        ELSEWHERE, at_least=0, at_most=1, help="The chance that a routed stop goes to an unused vehicle or to the pool"
    )


@inlined
def _partner(solution: Solution, stop: int, nearby: float) -> int:
    near = solution.model.neighbours[stop]
    if len(near) and uniform(solution) < nearby:
        return int(near[below(solution, min(len(near), NEIGHBOURS))])
    return random_stop(solution)


@inlined
def _rank(solution: Solution, vehicle: int) -> int:
    return home(solution.model, vehicle) * solution.model.vehicle_count + vehicle


@compiled
def precedes(solution: Solution, one: int, other: int) -> bool:
    """Whether a routed stop comes before another in the sequence."""
    nodes, routes = solution.nodes, solution.routes
    first, second = nodes[one].route, nodes[other].route
    if first != second:
        return (_rank(solution, routes[first].vehicle), first) < (_rank(solution, routes[second].vehicle), second)
    # Walking from both finds a near stop soon, whichever comes first.
    ahead, other_ahead = nodes[one].succ, nodes[other].succ
    while ahead != other and other_ahead != one and is_stop(solution, ahead) and is_stop(solution, other_ahead):
        ahead, other_ahead = nodes[ahead].succ, nodes[other_ahead].succ
    return ahead == other or not is_stop(solution, other_ahead)


@compiled
def _send_elsewhere(solution: Solution, stop: int, forward: bool) -> bool:
    """Move the stop to a random unused vehicle or to the pool, if that lies in the given direction."""
    vehicle, route = below(solution, solution.model.vehicle_count + 1) - 1, solution.nodes[stop].route
    if (route < 0) if vehicle == NONE else (solution.spare[vehicle] <= 0):
        return False
    ahead = vehicle == NONE or (
        route >= 0 and _rank(solution, vehicle) >= _rank(solution, solution.routes[route].vehicle)
    )
    if ahead != forward:
        return False
    if route >= 0:
        remove(solution, stop, 1)
    if vehicle != NONE:
        insert(solution, stop, head(solution, open_route(solution, vehicle)))
    return True


@compiled
def _shift(solution: Solution, nearby: float, elsewhere: float, forward: bool) -> bool:
    """Move a random stop in the given direction, to just before or after another."""
    stop = random_stop(solution)
    if not is_routed(solution, stop) or solution.model.stop_data[stop].skip_cost >= 0:
        elsewhere = max(elsewhere, ELSEWHERE)
    if solution.route_count == 0 or uniform(solution) < elsewhere:
        return _send_elsewhere(solution, stop, forward)
    other = _partner(solution, stop, nearby)
    if not is_routed(solution, other):
        stop, other = other, stop
    if stop == other or not is_routed(solution, other):
        return False
    if (is_routed(solution, stop) and precedes(solution, stop, other)) != forward:
        if not is_routed(solution, stop):
            return False
        stop, other = other, stop
    after = other if uniform(solution) < 0.5 else solution.nodes[other].pred
    if is_routed(solution, stop):
        if after == stop or solution.nodes[after].succ == stop:
            return False
        remove(solution, stop, 1)
    insert(solution, stop, after)
    return True


@frozen
class ForwardInsertion(Proposal):
    """Move a stop later in the sequence: beside another stop, to an unused vehicle, or to the pool."""

    name = "forward-insertion"
    nearby: float = _nearby()
    elsewhere: float = _elsewhere()

    @kernel
    def propose(self, solution: Solution) -> bool:
        return _shift(solution, self.nearby, self.elsewhere, True)


@frozen
class BackwardInsertion(Proposal):
    """Move a stop, routed or in the pool, earlier in the sequence: beside another stop, or to an unused vehicle."""

    name = "backward-insertion"
    nearby: float = _nearby()
    elsewhere: float = _elsewhere()

    @kernel
    def propose(self, solution: Solution) -> bool:
        return _shift(solution, self.nearby, self.elsewhere, False)


@frozen
class Interchange(Proposal):
    """Two stops change places. One of them may be in the pool."""

    name = "interchange"
    nearby: float = _nearby()

    @kernel
    def propose(self, solution: Solution) -> bool:
        nodes, one = solution.nodes, random_stop(solution)
        other = _partner(solution, one, self.nearby)
        if not is_routed(solution, one) or (is_routed(solution, other) and nodes[one].pred == other):
            one, other = other, one
        if one == other or not is_routed(solution, one):
            return False
        place = nodes[one].pred
        remove(solution, one, 1)
        if is_routed(solution, other):
            insert(solution, one, other)
            remove(solution, other, 1)
        insert(solution, other, place)
        return True


@frozen
class VehicleChange(Proposal):
    """A whole route passes to an unused vehicle of any depot, or trades vehicles with another route."""

    name = "vehicle-change"

    @kernel
    def propose(self, solution: Solution) -> bool:
        if solution.route_count == 0:
            return False
        route = solution.route_ids[below(solution, solution.route_count)]
        own, vehicle = solution.routes[route].vehicle, below(solution, solution.model.vehicle_count)
        if solution.spare[vehicle] <= 0:
            other = solution.route_ids[below(solution, solution.route_count)]
            vehicle = solution.routes[other].vehicle
            if vehicle != own:
                set_vehicle(solution, other, own)
        if vehicle != own:
            set_vehicle(solution, route, vehicle)
        return vehicle != own
