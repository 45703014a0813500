"""What is allowed in a problem, but is probably not meant."""

from collections import Counter
from collections.abc import Iterator

from ..problem import Problem, Stop, Vehicle
from .rules import ceiling, closing, opening, span
from .words import figure, listed


def warnings_of(problem: Problem) -> tuple[str, ...]:
    """The warnings given when the problem was read, and those that solving it gives. Reports repeat them."""
    return (*problem.warnings, *doubts(problem))


def doubts(problem: Problem) -> list[str]:
    return [
        *_idle_settings(problem),
        *_idle_vehicle_keys(problem),
        *_idle_stop_keys(problem),
        *_charged_diagonals(problem),
    ]


def _charged_diagonals(problem: Problem) -> list[str]:
    """Matrices often bar their diagonal with a large number, which places that share a row then pay."""
    if all(place.location is None for place in (*problem.depots, *problem.stops)):
        return []
    places = (*problem.depots, *problem.stops)
    rows = [at if place.location is None else place.location for at, place in enumerate(places)]
    # No route goes from one depot straight to another.
    uses = Counter([*set(rows[: len(problem.depots)]), *rows[len(problem.depots) :]])
    shared, messages = [row for row, count in uses.items() if count > 1], []
    for name, profile in problem.matrices.items():
        for measure, matrix in (("distance", profile.distance), ("duration", profile.duration)):
            if matrix is not None and (charged := [row for row in shared if matrix[row, row] > 0]):
                row, which = charged[0], "" if name == "default" else f' of the profile "{name}"'
                ids = [place.id for place, own in zip(places, rows, strict=True) if own == row]
                others = f" So it is with {len(charged) - 1:,} more of its rows." * (len(charged) > 1)
                messages.append(
                    f"{listed('place', ids)} have the same row of the {measure} matrix{which}, so going from one to"
                    f" another takes its diagonal, {figure(matrix[row, row])}. For one spot, make that 0.{others}"
                )
    return messages


def _idle_settings(problem: Problem) -> list[str]:
    capped = problem.max_late_stops is not None
    idle: dict[str, list[str]] = {}
    for stop in problem.stops:
        if stop.soft_window != (None, None) and (cause := _why_idle(stop, capped)):
            idle.setdefault(cause, []).append(stop.id)
    return [f"the soft window has no effect at {listed('stop', ids)}: {cause}." for cause, ids in idle.items()]


def _idle_vehicle_keys(problem: Problem) -> list[str]:
    idle: dict[tuple[str, str], list[str]] = {}
    for vehicle in problem.vehicles:
        for finding in _idle_keys(vehicle):
            idle.setdefault(finding, []).append(vehicle.id)
    return [f"{key} has no effect for {listed('vehicle', ids)}: {cause}." for (key, cause), ids in idle.items()]


def _idle_keys(vehicle: Vehicle) -> Iterator[tuple[str, str]]:
    if vehicle.soft_end is not None and not (vehicle.late_cost and vehicle.soft_end < ceiling(vehicle.shift[1])):
        yield "soft_end", "it needs a late_cost, and must come before the end of the shift"
    if vehicle.overtime_cost and vehicle.overtime_after is None:
        yield "overtime_cost", "it needs overtime_after"
    if vehicle.overtime_after is not None and not vehicle.overtime_cost:
        yield "overtime_after", "it needs an overtime_cost"
    if vehicle.max_reloads and not vehicle.reload_depots:
        yield "max_reloads", "it needs reload_depots"
    if vehicle.reload_depots and vehicle.max_reloads == 0:
        yield "reload_depots", "max_reloads is 0"
    if any(not rest.required and None in span(rest) for rest in vehicle.breaks):
        yield "a break", "it is never due unless it is required, or its window both opens and closes"


def _idle_stop_keys(problem: Problem) -> Iterator[str]:
    stops = [stop for stop in problem.stops if stop.group is not None or stop.service_by_type or stop.setup_by_type]
    members = Counter((stop.period, stop.group) for stop in stops)
    if lone := [group for (_, group), count in members.items() if group is not None and count == 1]:
        yield f"there is no alternative in {listed('group', lone)}: a group needs two stops or more."
    types = {vehicle.type for vehicle in problem.vehicles}
    for key in ("service_by_type", "setup_by_type"):
        if strange := [name for stop in stops for name in getattr(stop, key) if name not in types]:
            yield f"{key} has no effect for the {listed('type', strange)}, which no vehicle has."
    pinned = {name for vehicle in problem.vehicles for name in vehicle.pinned}
    if optional := pinned and [stop.id for stop in problem.stops if stop.id in pinned and stop.skip_cost is not None]:
        yield f"skip_cost has no effect at {listed('stop', optional)}: a pinned stop is always served."


def _why_idle(stop: Stop, capped: bool) -> str | None:
    can_be_early = opening(stop.soft_window) > max(0.0, opening(span(stop)))
    can_be_late = closing(stop.soft_window) < closing(span(stop))
    if (can_be_early and stop.early_cost) or (can_be_late and (stop.late_cost or capped)):
        return None
    if not (can_be_early or can_be_late):
        return "it is no narrower than the hard window"
    needed = ["an early_cost"] * can_be_early + ["a late_cost"] * can_be_late
    return f"it needs {' or '.join(needed)}"
