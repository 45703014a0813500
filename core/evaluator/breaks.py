"""Chooses the leg on which each of a route's breaks falls, by dynamic programming along the route.

A state is the number of breaks taken so far. A break is put off for as long as that loses nothing, so on most legs
only one state is worth keeping, and the time is about linear in the stops however many breaks there are.
"""

from typing import NamedTuple

from ..model.structs import SLACK, Model
from ..native import Ints, compiled, inlined
from .timeline import Timeline

# What missing a soft window counts as, beside a hard one, where breaks are placed so as to avoid it.
LATENESS_WEIGHT = 0.01


class Way(NamedTuple):
    """How a step went: when it ended, the time warp that it added, and the wait before it."""

    leave: float
    time_warp: float
    wait: float


@inlined
def window_at(model: Model, first: int, last: int, time: float) -> tuple[float, float]:
    """The first of these windows that has not closed by then, or else the last."""
    windows = model.times.windows
    while first < last and time > windows[first, 1] + SLACK / 100:
        first += 1
    return windows[first, 0], windows[first, 1]


@inlined
def too_heavy(model: Model, timeline: Timeline, row: int, index: int) -> float:
    """A time warp that stands for taking a break with too much on board."""
    for dimension in range(model.dimensions if model.times.has_max_loads else 0):
        if timeline.cargo.aboard[index, dimension] > model.times.max_loads[row, dimension] + SLACK:
            return 10 * model.time_scale + 1
    return 0.0


@inlined
def deadline(model: Model, timeline: Timeline, taken: int, count: int) -> float:
    """By when a route must end if it takes only so many of its breaks."""
    latest = timeline.rich.terms[0].end_closes
    for number in range(taken, count):
        latest = min(latest, model.times.breaks[timeline.rich.breaks[number].row].excused_until)
    return latest


@inlined
def _advance(
    model: Model, timeline: Timeline, stops: Ints, index: int, before: int, taken: int, count: int, leave: float
) -> Way:
    """Go to a step, with the breaks from `before` up to `taken` on the way."""
    rich = timeline.rich
    step, free, arrival, time_warp = rich.steps[index], leave, leave + rich.steps[index].travel, 0.0
    for number in range(before, taken):
        rest = model.times.breaks[rich.breaks[number].row]
        opens, closes = window_at(model, rest.first_window, rest.last_window, free)
        time_warp += max(free - closes, 0.0) + too_heavy(model, timeline, rich.breaks[number].row, index)
        free, arrival = max(free, opens) + rest.duration, arrival + rest.duration
    ready = max(arrival, free, step.release)
    if index == len(stops):
        end = max(ready, rich.terms[0].end_opens)
        time_warp += max(end - deadline(model, timeline, taken, count), 0.0)
        return Way(end, time_warp + (0.0 if model.waiting else end - arrival), end - arrival)
    own = model.times.stops[stops[index]]
    opens, closes = window_at(model, own.first_window, own.last_window, ready)
    wait = max(ready, opens) - arrival
    time_warp += max(ready - closes, 0.0) + (0.0 if model.waiting else wait)
    if rich.shuns_lateness:
        time_warp += LATENESS_WEIGHT * max(max(ready, opens) - model.soft_windows[stops[index]].closes, 0.0)
    return Way(max(min(ready, closes), opens) + step.dwell, time_warp, wait)


@inlined
def _is_better(time_warp: float, leave: float, other_warp: float, other_leave: float) -> bool:
    return time_warp < other_warp - SLACK / 100 or (time_warp <= other_warp + SLACK / 100 and leave < other_leave)


@inlined
def _is_overdue(model: Model, timeline: Timeline, number: int, time: float) -> bool:
    """Whether the last window of a due break has closed."""
    rest = model.times.breaks[timeline.rich.breaks[number].row]
    return bool(time > model.times.windows[rest.last_window, 1] + SLACK)


@inlined
def _can_postpone(model: Model, timeline: Timeline, index: int, taken: int, count: int, way: Way) -> bool:
    """Whether the breaks still due do as well on the leg after a step as on the way to it.

    They do if the next opens only after the step; or if there was no wait for them to fill, and they are still in time.
    """
    times, breaks = model.times, timeline.rich.breaks
    for number in range(taken, count if times.has_max_loads else 0):
        if too_heavy(model, timeline, breaks[number].row, index + 1) > 0:
            return False
    if way.leave <= times.windows[times.breaks[breaks[taken].row].first_window, 0]:
        return model.waiting
    free, fits = way.leave, model.waiting and way.wait == 0
    for number in range(taken, count):
        rest = times.breaks[breaks[number].row]
        fits &= free <= times.windows[rest.first_window, 1]
        free = max(free, times.windows[rest.first_window, 0]) + rest.duration
    return fits


@inlined
def _run_ahead(model: Model, timeline: Timeline, stops: Ints, first: int, taken: int, count: int) -> int:
    """Carry the only state past the stops before which no break need fall. Returns the next step."""
    labels, width, index = timeline.rich.labels, count + 1, first
    time_warp, leave = labels[first * width + taken].time_warp, labels[first * width + taken].leave
    # This loop writes nothing, which lets the compiler keep all that it reads in registers.
    while index < len(stops):
        way = _advance(model, timeline, stops, index, taken, taken, count, leave)
        if taken < count and not _can_postpone(model, timeline, index, taken, count, way):
            break
        time_warp, leave, index = time_warp + way.time_warp, way.leave, index + 1
    for passed in range(first + 1, index + 1):
        labels[passed * width + taken].source = taken
    labels[index * width + taken].time_warp, labels[index * width + taken].leave = time_warp, leave
    return index


@inlined
def _extend_labels(
    model: Model, timeline: Timeline, stops: Ints, index: int, fewest: int, most: int, count: int
) -> tuple[int, int]:
    """Carry the states from `fewest` to `most` over one step. Returns the range of those that it leaves."""
    labels, width, is_stop = timeline.rich.labels, count + 1, index < len(stops)
    sources, targets = index * width, (index + 1) * width
    # A break that is late already is taken at once.
    overdue = is_stop and fewest < count and _is_overdue(model, timeline, fewest, labels[sources + fewest].leave)
    first, reached = fewest + overdue, -1
    for before in range(fewest, most + 1):
        source = labels[sources + before]
        for taken in range(max(before, first), width):
            way = _advance(model, timeline, stops, index, before, taken, count, source.leave)
            label, time_warp = labels[targets + taken], source.time_warp + way.time_warp
            if taken > reached or _is_better(time_warp, way.leave, label.time_warp, label.leave):
                label.time_warp, label.leave, label.source = time_warp, way.leave, before
                reached = max(reached, taken)
            if is_stop and taken < count and _can_postpone(model, timeline, index, taken, count, way):
                break
    return first, reached


@compiled
def least_time_warp(model: Model, timeline: Timeline, stops: Ints, count: int, departure: float) -> tuple[float, int]:
    """The least time warp that the due breaks allow, and how many are taken to have it and then end soonest."""
    labels, index, fewest, most = timeline.rich.labels, 0, 0, 0
    labels[0].time_warp, labels[0].leave = 0.0, departure
    while index <= len(stops):
        if fewest == most:
            index = _run_ahead(model, timeline, stops, index, most, count)
        fewest, most = _extend_labels(model, timeline, stops, index, fewest, most, count)
        index += 1
    ends, best = index * (count + 1), count
    for taken in range(count - 1, fewest - 1, -1):
        label, held = labels[ends + taken], labels[ends + best]
        if not _is_better(held.time_warp, held.leave, label.time_warp, label.leave):
            best = taken
    return float(labels[ends + best].time_warp), best


@inlined
def place_breaks(model: Model, timeline: Timeline, stops: Ints, count: int, departure: float) -> None:
    """Set each step's `taken` so that the route has the least time warp, and then ends soonest."""
    taken = least_time_warp(model, timeline, stops, count, departure)[1]
    for index in range(len(stops), -1, -1):
        timeline.rich.steps[index].taken = taken
        taken = timeline.rich.labels[(index + 1) * (count + 1) + taken].source
