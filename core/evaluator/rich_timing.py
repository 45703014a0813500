"""Times a route that has several windows, releases, setups, reloads or breaks.

For a given start, dynamic programming chooses each stop's window and each break's leg so as to end soonest. Those
choices leave one window at each visit, and the ordinary scheduler does the rest. Where a later start can be cheaper,
or can excuse a break, several starts are tried.
"""

from math import inf
from typing import NamedTuple

from ..model.structs import SLACK, Model
from ..model.travel import distance, is_reload, travel_time
from ..native import Ints, compiled, deferred, inlined
from .cargo import measure_cargo
from .scheduling import with_schedule
from .state import DurationSegment, Measures
from .timeline import Timeline, note_call
from .timing import end_segment, joined, shortest_duration, start_segment

MAX_STARTS = 12
# A start that is later by this much no longer fits a window that the one before just did.
NUDGE = 1e-5
# What missing a soft window counts as, beside a hard one, where breaks are placed so as to avoid it.
LATENESS_WEIGHT = 0.01


class Listed(NamedTuple):
    distance: float
    faults: int
    # The latest release of the first trip's goods.
    release: float


@inlined
def _list_steps(model: Model, timeline: Timeline, vehicle: int, stops: Ints) -> Listed:
    """Note what no choice affects, and each visit's first window."""
    times, steps, vehicle_type = model.times, timeline.rich.steps, model.vehicle_types[vehicle]
    length, faults, first_release, loading = 0.0, 0, 0.0, -1
    place, spot = vehicle_type.origin, times.origin_spots[vehicle]
    for index in range(len(stops) + 1):
        stop, step = stops[index] if index < len(stops) else vehicle_type.finish, steps[index]
        leg = distance(model, vehicle, place, stop)
        length, faults = length + leg, faults + (leg >= model.geography.no_road)
        step.travel, step.pause, step.release, step.taken = travel_time(model, vehicle, place, stop, leg), 0.0, 0.0, 0
        if index == len(stops):
            break
        own = times.stops[stop]
        faults += model.barred[vehicle, model.stop_data[stop].needs]
        step.opens, step.closes = times.windows[own.first_window, 0], times.windows[own.first_window, 1]
        if is_reload(model, stop):
            step.dwell, loading = vehicle_type.preparation, index
        else:
            setup = times.setups[vehicle_type.service_row, stop] if own.spot != spot else 0.0
            step.dwell = times.services[vehicle_type.service_row, stop] + setup
            if loading < 0:
                first_release = max(first_release, own.release)
            else:
                steps[loading].release = max(steps[loading].release, own.release)
        place, spot = stop, own.spot
    return Listed(length, faults, first_release)


@inlined
def _window_at(model: Model, first: int, last: int, time: float) -> tuple[float, float]:
    """The first of these windows that has not closed by then, or else the last."""
    windows = model.times.windows
    while first < last and time > windows[first, 1] + SLACK / 100:
        first += 1
    return windows[first, 0], windows[first, 1]


@inlined
def _too_heavy(model: Model, timeline: Timeline, row: int, index: int) -> float:
    """A time warp that stands for taking a break with too much on board."""
    for dimension in range(model.dimensions if model.times.has_max_loads else 0):
        if timeline.cargo.aboard[index, dimension] > model.times.max_loads[row, dimension] + SLACK:
            return 10 * model.time_scale + 1
    return 0.0


@inlined
def _deadline(model: Model, timeline: Timeline, taken: int, count: int) -> float:
    """By when a route must end if it takes only so many of its breaks."""
    deadline = timeline.rich.terms[0].end_closes
    for number in range(taken, count):
        deadline = min(deadline, model.times.breaks[timeline.rich.breaks[number].row].excused_until)
    return deadline


@inlined
def _advance(
    model: Model, timeline: Timeline, stops: Ints, index: int, before: int, taken: int, count: int, leave: float
) -> tuple[float, float]:
    """Go to a step, with the breaks from `before` up to `taken` on the way. Gives when it ends, and the time warp."""
    rich = timeline.rich
    step, free, arrival, time_warp = rich.steps[index], leave, leave + rich.steps[index].travel, 0.0
    for number in range(before, taken):
        rest = model.times.breaks[rich.breaks[number].row]
        opens, closes = _window_at(model, rest.first_window, rest.last_window, free)
        time_warp += max(free - closes, 0.0) + _too_heavy(model, timeline, rich.breaks[number].row, index)
        free, arrival = max(free, opens) + rest.duration, arrival + rest.duration
    ready = max(arrival, free, step.release)
    if index == len(stops):
        end = max(ready, rich.terms[0].end_opens)
        time_warp += max(end - _deadline(model, timeline, taken, count), 0.0)
        return end, time_warp + (0.0 if model.waiting else end - arrival)
    own = model.times.stops[stops[index]]
    opens, closes = _window_at(model, own.first_window, own.last_window, ready)
    time_warp += max(ready - closes, 0.0) + (0.0 if model.waiting else max(ready, opens) - arrival)
    if rich.shuns_lateness:
        time_warp += LATENESS_WEIGHT * max(max(ready, opens) - model.soft_windows[stops[index]].closes, 0.0)
    return max(min(ready, closes), opens) + step.dwell, time_warp


@inlined
def _is_better(time_warp: float, leave: float, other_warp: float, other_leave: float) -> bool:
    return time_warp < other_warp - SLACK / 100 or (time_warp <= other_warp + SLACK / 100 and leave < other_leave)


@compiled
def _place_breaks(model: Model, timeline: Timeline, stops: Ints, count: int, departure: float) -> None:
    """Set each step's `taken` so that the route has the least time warp, and then ends soonest."""
    labels, width = timeline.rich.labels, count + 1
    for index in range((len(stops) + 2) * width):
        labels[index].time_warp = labels[index].leave = inf
    labels[0].time_warp, labels[0].leave = 0.0, departure
    for index in range(len(stops) + 1):
        for before in range(width):
            source = labels[index * width + before]
            for taken in range(before, width if source.time_warp < inf else 0):
                leave, added = _advance(model, timeline, stops, index, before, taken, count, source.leave)
                label = labels[(index + 1) * width + taken]
                if _is_better(source.time_warp + added, leave, label.time_warp, label.leave):
                    label.time_warp, label.leave, label.source = source.time_warp + added, leave, before
    ends, best = (len(stops) + 1) * width, count
    for taken in range(count - 1, -1, -1):
        label, held = labels[ends + taken], labels[ends + best]
        if not _is_better(held.time_warp, held.leave, label.time_warp, label.leave):
            best = taken
    for index in range(len(stops), -1, -1):
        timeline.rich.steps[index].taken = best
        best = labels[(index + 1) * width + best].source


@compiled
def _narrow_windows(model: Model, timeline: Timeline, stops: Ints, count: int, departure: float) -> float:
    """Give each step the window that the placed breaks leave it. Returns the time warp that no timing can avoid."""
    rich, before, leave, time_warp = timeline.rich, 0, departure, 0.0
    terms = rich.terms[0]
    for index in range(len(stops) + 1):
        step, free, rested, must_leave = rich.steps[index], leave, -inf, inf
        step.pause = 0.0
        for number in range(before, step.taken):
            due, rest = rich.breaks[number], model.times.breaks[rich.breaks[number].row]
            due.opens, closes = _window_at(model, rest.first_window, rest.last_window, free)
            time_warp += max(rested - closes, 0.0) + _too_heavy(model, timeline, due.row, index)
            due.step, must_leave = index, min(must_leave, closes - step.pause)
            free, rested = max(free, due.opens) + rest.duration, max(rested, due.opens) + rest.duration
            step.pause += rest.duration
        if index == 0:
            terms.latest_start = min(terms.latest_start, must_leave - terms.preparation)
        else:
            rich.steps[index - 1].closes = min(rich.steps[index - 1].closes, must_leave - rich.steps[index - 1].dwell)
        if index == len(stops):
            terms.end_opens = max(terms.end_opens, rested)
            terms.end_closes = _deadline(model, timeline, step.taken, count)
            break
        own, arrival = model.times.stops[stops[index]], max(leave + step.travel + step.pause, free, step.release)
        opens, step.closes = _window_at(model, own.first_window, own.last_window, arrival)
        step.opens, leave, before = max(opens, rested), max(min(arrival, step.closes), opens) + step.dwell, step.taken
    return time_warp


@compiled
def _time_steps(
    model: Model, timeline: Timeline, stops: Ints, listed: Listed, time_warp: float, scheduled: bool
) -> Measures:
    """Measure the route under the choices made."""
    rich = timeline.rich
    terms = rich.terms[0]
    time_warp += max(terms.earliest_start - terms.latest_start, 0.0) + max(terms.end_opens - terms.end_closes, 0.0)
    terms.latest_start = max(terms.latest_start, terms.earliest_start)
    terms.end_closes = max(terms.end_closes, terms.end_opens)
    segment, leave = start_segment(terms), terms.earliest_start + terms.preparation
    for index in range(len(stops)):
        step = rich.steps[index]
        travel, opens = step.travel + step.pause, max(step.opens, step.release)
        closes = max(step.closes, opens)
        if scheduled:
            note_call(timeline.calls[index], segment.busy + travel, opens, closes, model.soft_windows[stops[index]])
        segment = joined(segment, travel, DurationSegment(step.dwell, opens + step.dwell, closes))
        time_warp += (closes - step.closes if closes < inf else 0.0) + max(leave + travel - closes, 0.0)
        leave = max(min(leave + travel, closes), opens) + step.dwell
    travel = rich.steps[len(stops)].travel + rich.steps[len(stops)].pause
    segment = joined(segment, travel, end_segment(terms))
    rich.latest_start, rich.prompt_start = segment.latest, max(segment.ready, terms.end_opens) - segment.busy
    duration, waiting = shortest_duration(model, terms, segment)
    time_warp += waiting + max(leave + travel - terms.end_closes, 0.0)
    walked = Measures(len(stops), listed.distance, duration, time_warp, 0.0, 0, listed.faults)
    return with_schedule(model, timeline, terms, segment.busy, walked) if scheduled else walked


@inlined
def _reset_terms(model: Model, timeline: Timeline, vehicle: int, listed: Listed) -> None:
    timeline.rich.terms[0] = model.vehicle_types[vehicle]
    terms = timeline.rich.terms[0]
    terms.earliest_start = max(terms.earliest_start, listed.release)


@compiled
def _choose(model: Model, timeline: Timeline, vehicle: int, stops: Ints, listed: Listed, start: float) -> float:
    """Make the choices that suit this start. Returns the time warp that no timing can avoid under them."""
    _reset_terms(model, timeline, vehicle, listed)
    terms, count = timeline.rich.terms[0], 0
    for row in range(terms.first_break, terms.last_break):
        if start >= model.times.breaks[row].excused_from:
            terms.earliest_start = max(terms.earliest_start, model.times.breaks[row].excused_from)
        else:
            timeline.rich.breaks[count].row, count = row, count + 1
    if terms.first_break < terms.last_break:
        _place_breaks(model, timeline, stops, count, start + terms.preparation)
    return _narrow_windows(model, timeline, stops, count, start + terms.preparation)


@inlined
def _next_start(model: Model, timeline: Timeline, vehicle: int, start: float, previous: float) -> float:
    """The next start worth trying: one that excuses a break, one that saves waiting, or one that needs new choices."""
    rich, vehicle_type, following = timeline.rich, model.vehicle_types[vehicle], inf
    # If a nudge has not made room for a later start, then no choice keeps this one.
    is_late = rich.latest_start < start - SLACK or (rich.latest_start < start + NUDGE and start < previous + 2 * NUDGE)
    if (model.has_durations or model.has_soft_times) and not is_late:
        slid = min(rich.latest_start, rich.prompt_start)
        following = slid if slid > start + NUDGE else max(rich.latest_start, start) + NUDGE
    elif not model.waiting and rich.prompt_start > start + NUDGE:
        following = rich.prompt_start
    for row in range(vehicle_type.first_break, vehicle_type.last_break):
        if model.times.breaks[row].excused_from > start:
            following = min(following, model.times.breaks[row].excused_from)
    return following


@inlined
def _outranks(rank: tuple[float, float, float, float], other: tuple[float, float, float, float]) -> bool:
    """Compare item by item. Rounding must not decide, since the search and the plan must make the same choice."""
    for index in range(4):
        if abs(rank[index] - other[index]) > SLACK:
            return rank[index] < other[index]
    return False


@deferred
def measure_with_choices(
    model: Model, timeline: Timeline, vehicle: int, stops: Ints, listed: Listed, scheduled: bool
) -> Measures:
    vehicle_type = model.vehicle_types[vehicle]
    if model.times.has_max_loads:
        measure_cargo(model, timeline.cargo, vehicle, stops)
    start = best_start = max(vehicle_type.earliest_start, listed.release)
    least, is_last, best_way = (inf, inf, inf, inf), False, False
    measures = Measures(0, 0.0, 0.0, 0.0, 0.0, 0, 0)
    previous, start_matters = -inf, model.has_durations or model.has_soft_times
    for _ in range(MAX_STARTS):
        # The breaks that end a route soonest may make a stop late, and then they are placed again.
        for way in (False, True):
            timeline.rich.shuns_lateness = way
            fixed_warp = _choose(model, timeline, vehicle, stops, listed, start)
            measures = _time_steps(model, timeline, stops, listed, fixed_warp, scheduled)
            missed = measures.time_warp + max(measures.duration - vehicle_type.max_duration, 0.0)
            cost = measures.timing + vehicle_type.time_cost * measures.duration
            rank = missed, float(measures.late_stops * timeline.punctual), cost, measures.duration
            is_last = _outranks(rank, least)
            if is_last:
                least, best_start, best_way = rank, start, way
            if measures.late_stops == 0 or vehicle_type.first_break == vehicle_type.last_break:
                break
        if least[0] <= SLACK and not start_matters:
            break
        previous, start = start, _next_start(model, timeline, vehicle, start, previous)
        if start == inf or start > vehicle_type.latest_start:
            break
    if is_last:
        return measures
    timeline.rich.shuns_lateness = best_way
    fixed_warp = _choose(model, timeline, vehicle, stops, listed, best_start)
    return _time_steps(model, timeline, stops, listed, fixed_warp, scheduled)


@deferred
def measure_rich(model: Model, timeline: Timeline, vehicle: int, stops: Ints, scheduled: bool) -> Measures:
    """What `measure` gives, for a model with `rich_times`. The choices are left in `timeline.rich`."""
    listed = _list_steps(model, timeline, vehicle, stops)
    if model.times.has_choices:
        return measure_with_choices(model, timeline, vehicle, stops, listed, scheduled)
    _reset_terms(model, timeline, vehicle, listed)
    return _time_steps(model, timeline, stops, listed, 0.0, scheduled)
