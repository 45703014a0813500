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
from .breaks import deadline, least_time_warp, place_breaks, too_heavy, window_at
from .cargo import measure_cargo
from .scheduling import with_schedule
from .state import DurationSegment, Measures
from .timeline import Timeline, note_call
from .timing import end_segment, joined, shortest_duration, start_segment

MAX_STARTS = 12
# Once a route keeps its limits, later starts are given up after so many stops have been timed in vain.
PATIENCE = 150
# A start that is later by this much no longer fits a window that the one before just did.
NUDGE = 1e-5
# The ways to place breaks: so as to end soonest; to keep soft windows too; and with excused breaks too, to fill time.
SOONEST, PUNCTUAL, FILLING = range(3)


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
            due.opens, closes = window_at(model, rest.first_window, rest.last_window, free)
            time_warp += max(rested - closes, 0.0) + too_heavy(model, timeline, due.row, index)
            due.step, must_leave = index, min(must_leave, closes - step.pause)
            free, rested = max(free, due.opens) + rest.duration, max(rested, due.opens) + rest.duration
            step.pause += rest.duration
        if index == 0:
            terms.latest_start = min(terms.latest_start, must_leave - terms.preparation)
        else:
            rich.steps[index - 1].closes = min(rich.steps[index - 1].closes, must_leave - rich.steps[index - 1].dwell)
        if index == len(stops):
            terms.end_opens = max(terms.end_opens, rested)
            terms.end_closes = deadline(model, timeline, step.taken, count)
            break
        own, arrival = model.times.stops[stops[index]], max(leave + step.travel + step.pause, free, step.release)
        opens, step.closes = window_at(model, own.first_window, own.last_window, arrival)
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


@inlined
def _list_breaks(model: Model, timeline: Timeline, vehicle: int, listed: Listed, start: float, way: int) -> int:
    """Begin the choices anew, with the breaks that are due from this start. Returns their number."""
    _reset_terms(model, timeline, vehicle, listed)
    terms, count = timeline.rich.terms[0], 0
    for row in range(terms.first_break, terms.last_break):
        rest = model.times.breaks[row]
        fills = way == FILLING and start + terms.preparation <= model.times.windows[rest.last_window, 1]
        if start >= rest.excused_from and not fills:
            terms.earliest_start = max(terms.earliest_start, rest.excused_from)
        else:
            timeline.rich.breaks[count].row, count = row, count + 1
    return count


@compiled
def _measure_from(
    model: Model, timeline: Timeline, vehicle: int, stops: Ints, listed: Listed, start: float, way: int, scheduled: bool
) -> Measures:
    """Make the choices that suit this start, and measure the route under them."""
    count, terms = _list_breaks(model, timeline, vehicle, listed, start, way), timeline.rich.terms[0]
    departure, timeline.rich.shuns_lateness = start + terms.preparation, way == PUNCTUAL
    if not (scheduled or model.has_durations):
        # Only the time warp has a price, and the choosing finds that.
        time_warp = least_time_warp(model, timeline, stops, count, departure)[0] + max(start - terms.latest_start, 0.0)
        return Measures(len(stops), listed.distance, 0.0, time_warp, 0.0, 0, listed.faults)
    if terms.first_break < terms.last_break:
        place_breaks(model, timeline, stops, count, departure)
    fixed_warp = _narrow_windows(model, timeline, stops, count, departure)
    return _time_steps(model, timeline, stops, listed, fixed_warp, scheduled)


@inlined
def _start_without_waiting(model: Model, timeline: Timeline, vehicle: int, count: int) -> float:
    """The earliest start from which a route just listed, if it took no break, would wait for none of its stops."""
    start, busy = -inf, model.vehicle_types[vehicle].preparation
    for index in range(count):
        step = timeline.rich.steps[index]
        start, busy = max(start, step.opens - busy - step.travel), busy + step.travel + step.dwell
    return start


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
    least, is_last, best_way = (inf, inf, inf, inf), False, SOONEST
    measures = Measures(0, 0.0, 0.0, 0.0, 0.0, 0, 0)
    previous, start_matters, in_vain = -inf, model.has_durations or model.has_soft_times, 0
    prompt = -inf if model.waiting else _start_without_waiting(model, timeline, vehicle, len(stops))
    for _ in range(MAX_STARTS):
        in_vain += 1
        for way in range(3 if vehicle_type.first_break < vehicle_type.last_break else 1):
            if (way == PUNCTUAL and measures.late_stops == 0) or (
                way == FILLING and (model.waiting or least[0] <= SLACK)
            ):
                continue
            measures = _measure_from(model, timeline, vehicle, stops, listed, start, way, scheduled)
            missed = measures.time_warp + max(measures.duration - vehicle_type.max_duration, 0.0)
            cost = measures.timing + vehicle_type.time_cost * measures.duration
            rank = missed, float(measures.late_stops * timeline.punctual), cost, measures.duration
            is_last = _outranks(rank, least)
            if is_last:
                least, best_start, best_way, in_vain = rank, start, way, 0
        # It takes two starts to reach new choices.
        if least[0] <= SLACK and (not start_matters or (in_vain >= 2 and in_vain * len(stops) >= PATIENCE)):
            break
        previous, start = start, _next_start(model, timeline, vehicle, start, previous)
        start = min(start, prompt) if prompt > previous + NUDGE else start
        if start == inf or start > vehicle_type.latest_start:
            break
    if is_last:
        return measures
    return _measure_from(model, timeline, vehicle, stops, listed, best_start, best_way, scheduled)


@deferred
def measure_rich(model: Model, timeline: Timeline, vehicle: int, stops: Ints, scheduled: bool) -> Measures:
    """What `measure` gives, for a model with `rich_times`. The choices are left in `timeline.rich`."""
    listed = _list_steps(model, timeline, vehicle, stops)
    if model.times.has_choices:
        return measure_with_choices(model, timeline, vehicle, stops, listed, scheduled)
    _reset_terms(model, timeline, vehicle, listed)
    return _time_steps(model, timeline, stops, listed, 0.0, scheduled)
