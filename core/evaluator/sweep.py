"""What soft windows cost, found in one pass and without the schedule, for models that are `swept`.

As in `kinks`, the pass follows "the least cost so far, if the shift is at most y". With linear penalties and free
waiting, each step shows by how much that function's minimum rises, so there is no need to go back along the route.
"""

from math import inf
from typing import NamedTuple

from ..model.structs import Model, VehicleType
from ..native import deferred, inlined
from .timeline import Timeline
from .workspace import Solution, head, is_stop


class Sweep(NamedTuple):
    cost: float
    # The driving, service and preparation so far, less the warp; and the least shift that hard windows allow.
    offset: float
    floor: float
    # The timeline's kinks, which a sweep keeps in rising order: a new one mostly belongs at the top.
    kinks: int


@inlined
def begin_sweep(vehicle_type: VehicleType) -> Sweep:
    return Sweep(0.0, vehicle_type.preparation, vehicle_type.earliest_start, 0)


@inlined
def _add_kink(timeline: Timeline, count: int, position: float, weight: float) -> int:
    kinks, weights, index = timeline.kinks, timeline.kink_weights, count
    while index > 0 and kinks[index - 1] > position:
        kinks[index], weights[index] = kinks[index - 1], weights[index - 1]
        index -= 1
    kinks[index], weights[index] = position, weight
    return count + 1


@inlined
def _lower_kinks(timeline: Timeline, sweep: Sweep, position: float, slope: float) -> Sweep:
    """Add a cost that rises by `slope` from `position` on: that much weight moves down to it from the kinks above."""
    kinks, weights, cost, count, moved = timeline.kinks, timeline.kink_weights, sweep.cost, sweep.kinks, 0.0
    while count > 0 and kinks[count - 1] > position and moved < slope:
        weight = min(weights[count - 1], slope - moved)
        cost, moved = cost + weight * (kinks[count - 1] - position), moved + weight
        weights[count - 1] -= weight
        count -= weights[count - 1] == 0
    if moved > 0:
        count = _add_kink(timeline, count, position, moved)
    return Sweep(cost, sweep.offset, sweep.floor, count)


@inlined
def _arrive(
    timeline: Timeline, sweep: Sweep, travel: float, opens: float, closes: float, due: float, late_cost: float
) -> Sweep:
    offset = min(sweep.offset + travel, closes - sweep.floor)
    floor = max(sweep.floor, opens - offset)
    sweep = Sweep(sweep.cost + late_cost * max(floor + offset - due, 0.0), offset, floor, sweep.kinks)
    if sweep.kinks > 0 and timeline.kinks[sweep.kinks - 1] > min(due, closes) - offset:
        sweep = _lower_kinks(timeline, sweep, max(due - offset, floor), late_cost)
        sweep = _lower_kinks(timeline, sweep, closes - offset, inf)
    return sweep


@inlined
def sweep_stop(model: Model, timeline: Timeline, sweep: Sweep, travel: float, stop: int) -> Sweep:
    details, wanted = model.stop_data[stop], model.soft_windows[stop]
    cost, offset, floor, count = _arrive(
        timeline, sweep, travel, details.opens, details.closes, wanted.closes, wanted.late_cost
    )
    early_until = min(wanted.opens, details.closes) - offset
    if early_until > floor and wanted.early_cost > 0:
        count = _add_kink(timeline, count, early_until, wanted.early_cost)
    return Sweep(
        cost + wanted.early_cost * max(wanted.opens - details.closes, 0.0), offset + details.service, floor, count
    )


@inlined
def end_sweep(timeline: Timeline, sweep: Sweep, travel: float, vehicle_type: VehicleType) -> float:
    return _arrive(
        timeline,
        sweep,
        travel,
        vehicle_type.end_opens,
        vehicle_type.end_closes,
        vehicle_type.soft_end,
        vehicle_type.late_cost,
    ).cost


@deferred
def swept_timing(solution: Solution, route: int, stop: int, after: int, time_in: float, time_out: float) -> float:
    """The route's timing cost if the stop followed `after`, with these legs. With NONE there, the route's own."""
    model, timeline, nodes = solution.model, solution.timeline, solution.nodes
    vehicle_type, node = model.vehicle_types[solution.routes[route].vehicle], head(solution, route)
    sweep = begin_sweep(vehicle_type)
    while True:
        travel = nodes[node].leg_time
        if node == after:
            sweep, travel = sweep_stop(model, timeline, sweep, time_in, stop), time_out
        node = nodes[node].succ
        if not is_stop(solution, node):
            return end_sweep(timeline, sweep, travel, vehicle_type)
        sweep = sweep_stop(model, timeline, sweep, travel, node)
