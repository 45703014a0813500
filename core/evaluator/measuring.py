"""Walking a route from scratch, for its distance and its times."""

from ..model.structs import Model
from ..model.travel import distance, travel_time
from ..native import Ints, compiled, inlined
from .rich_timing import measure_rich
from .scheduling import with_schedule
from .state import Measures, RouteState
from .sweep import begin_sweep, end_sweep, sweep_stop
from .timeline import Timeline, note_call
from .timing import end_segment, joined, served, shortest_duration, start_segment, stop_segment


@inlined
def measures_of(state: RouteState) -> Measures:
    return Measures(
        state.stop_count, state.distance, state.duration, state.time_warp, state.timing, state.late_stops, state.faults
    )


@inlined
def store_measures(state: RouteState, measures: Measures) -> None:
    state.stop_count, state.distance, state.duration, state.time_warp = measures[:4]
    state.timing, state.late_stops, state.faults = measures[4:]


@compiled
def measure(model: Model, timeline: Timeline, vehicle: int, stops: Ints, scheduled: bool) -> Measures:
    """The measures of a route with these stops. If `scheduled`, its times are left in the timeline."""
    if model.rich_times and len(stops) > 0:
        return measure_rich(model, timeline, vehicle, stops, scheduled)
    vehicle_type = model.vehicle_types[vehicle]
    segment, leave = start_segment(vehicle_type), vehicle_type.earliest_start + vehicle_type.preparation
    length, time_warp, faults, place, travel = 0.0, 0.0, 0, vehicle_type.origin, 0.0
    sweep = begin_sweep(vehicle_type)
    for index in range(len(stops) + 1):
        stop = stops[index] if index < len(stops) else vehicle_type.finish
        leg = distance(model, vehicle, place, stop)
        length += leg
        faults += leg >= model.geography.no_road
        if model.timed or scheduled:
            travel = travel_time(model, vehicle, place, stop, leg)
        if index == len(stops):
            break
        details, place = model.stop_data[stop], stop
        if model.has_barred:
            faults += model.barred[vehicle, details.needs]
        if model.timed or scheduled:
            if scheduled:
                offset = segment.busy + travel
                note_call(timeline.calls[index], offset, details.opens, details.closes, model.soft_windows[stop])
            elif model.swept:
                sweep = sweep_stop(model, timeline, sweep, travel, stop)
            segment = joined(segment, travel, stop_segment(details))
            leave, extra = served(details, leave + travel)
            time_warp += extra
    if not (model.timed or scheduled):
        return Measures(len(stops), length, 0.0, 0.0, 0.0, 0, faults)

    segment = joined(segment, travel, end_segment(vehicle_type))
    duration, waiting = shortest_duration(model, vehicle_type, segment)
    time_warp += waiting + max(leave + travel - vehicle_type.end_closes, 0.0)
    timing = end_sweep(timeline, sweep, travel, vehicle_type) if model.swept and not scheduled else 0.0
    walked = Measures(len(stops), length, duration, time_warp, timing, 0, faults)
    return with_schedule(model, timeline, vehicle_type, segment.busy, walked) if scheduled else walked
