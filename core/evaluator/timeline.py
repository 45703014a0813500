"""The route that is being scheduled.

A visit's time is held as its *shift*: the start of service less the driving, service and preparation before it.
Shifts equal the route's start until the vehicle first waits, and never fall, which makes timing an isotonic regression.
"""

import numpy as np

from ..model.structs import SLACK, Model, Shape, SoftWindow, VehicleType
from ..native import Floats, Record, Struct, Table, compiled, inlined
from .cargo import Cargo, new_cargo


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


class Step(Record):
    """One visit of a route with rich times, once its window and the breaks before it are chosen."""

    travel: float
    # The breaks on the way to it.
    pause: float
    opens: float
    closes: float
    # Setup and service; at a reload, preparation.
    dwell: float
    # At a reload, the latest release of the trip's goods.
    release: float
    # How many breaks have been taken by then.
    taken: int


class Label(Record):
    """The best way to leave a visit, having taken so many breaks: the least time warp, and then the earliest."""

    time_warp: float
    leave: float
    # The number of breaks taken by the visit before.
    source: int


class DueBreak(Record):
    """A break that the route's start does not excuse: its row in the model, its window's opening, and its step."""

    row: int
    opens: float
    step: int


class RichRoute(Struct):
    """The choices that turn a route with rich times into one with a single window at each visit."""

    steps: Table[Step]
    labels: Table[Label]
    breaks: Table[DueBreak]
    # A copy of the vehicle's facts, whose times at the start and the end are narrowed by releases and breaks.
    terms: Table[VehicleType]
    # The latest start that keeps the chosen windows, and the earliest that needs no waiting.
    latest_start: float
    prompt_start: float
    # Whether breaks are placed so as to keep soft windows too.
    shuns_lateness: bool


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
    rich: RichRoute
    cargo: Cargo


def new_timeline(model: Model, early: Shape, late: Shape) -> Timeline:
    room = (model.stop_count + 2) * (len(early.breaks) + len(late.breaks) + 2)
    steps = model.stop_count + 2 if model.rich_times else 0
    breaks = max(len(vehicle.breaks) for vehicle in model.problem.vehicles)
    rich = RichRoute(
        steps=Table(Step, steps),
        labels=Table(Label, (steps + 1) * (breaks + 1) * model.times.has_choices),
        breaks=Table(DueBreak, breaks),
        terms=Table(VehicleType, 1),
    )
    return Timeline(
        rich=rich,
        cargo=new_cargo(model),
        early=early,
        late=late,
        punctual=model.punctual,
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


@inlined
def start_of_service(timeline: Timeline, index: int, waiting: bool) -> float:
    """When a scheduled route begins its visit with this index."""
    call = timeline.calls[index]
    return call.offset + (max(call.shift, timeline.start) if waiting else timeline.start)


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
