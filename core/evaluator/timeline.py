"""The route that is being scheduled.

A visit's time is held as its *shift*: the start of service less the driving, service and preparation before it.
Shifts equal the route's start until the vehicle first waits, and never fall, which makes timing an isotonic regression.
"""

import numpy as np

from ..model.structs import SLACK, Model, Shape, SoftWindow, VehicleType
from ..native import Floats, Record, Struct, Table, compiled, inlined


class Call(Record):
    """One visit. Its windows are in terms of shifts."""

    offset: float
    opens: float
    closes: float
    soft_opens: float
    soft_closes: float
    early_cost: float
    late_cost: float
    shift: float


class Timeline(Struct):
    """`calls[count]` is the route's end."""

    early: Shape
    late: Shape
    # Whether to keep every stop on time that can be, whatever that costs.
    punctual: bool
    count: int
    calls: Table[Call]
    start: float
    # Found by `timing_cost`.
    late_stops: int
    duration: float
    # A heap of the points at which the cost's slope changes.
    kinks: Floats
    kink_weights: Floats
    kink_count: int


def new_timeline(model: Model, early: Shape, late: Shape) -> Timeline:
    room = (model.stop_count + 2) * (len(early.breaks) + len(late.breaks) + 2)
    return Timeline(
        early=early,
        late=late,
        punctual=model.max_late_stops < model.stop_count,
        calls=Table(Call, model.stop_count + 2),
        kinks=np.zeros(room),
        kink_weights=np.zeros(room),
    )


@inlined
def note_call(call: Call, offset: float, opens: float, closes: float, soft_window: SoftWindow) -> None:
    call.offset, call.opens, call.closes = offset, opens - offset, closes - offset
    call.soft_opens, call.soft_closes = soft_window.opens - offset, soft_window.closes - offset
    call.early_cost, call.late_cost = soft_window.early_cost, soft_window.late_cost


@inlined
def note_end(call: Call, offset: float, vehicle_type: VehicleType) -> None:
    call.offset, call.opens, call.closes = offset, vehicle_type.end_opens - offset, vehicle_type.end_closes - offset
    call.soft_opens, call.soft_closes = call.opens, vehicle_type.soft_end - offset
    call.early_cost, call.late_cost = 0.0, vehicle_type.late_cost


@inlined
def shaped(shape: Shape, delay: float) -> float:
    if shape.proportional:
        return delay if delay > SLACK else 0.0
    return shape.penalty.cost(delay) if delay > SLACK else 0.0


@compiled
def timing_cost(timeline: Timeline, low: float, high: float) -> float:
    """The cost of earliness and lateness if the route starts at `low` and each stop's shift is held up to `high`."""
    cost, late_stops, shift = 0.0, 0, low
    for index in range(timeline.count):
        call = timeline.calls[index]
        shift = min(max(call.shift, low), high)
        cost += call.early_cost * shaped(timeline.early, call.soft_opens - shift)
        cost += call.late_cost * shaped(timeline.late, shift - call.soft_closes)
        late_stops += shift > call.soft_closes + SLACK
    end = timeline.calls[timeline.count]
    shift = max(shift, end.opens)
    timeline.late_stops, timeline.duration = late_stops, end.offset + shift - low
    return cost + end.late_cost * shaped(timeline.late, shift - end.soft_closes)
