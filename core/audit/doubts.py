"""What is allowed in a problem, but is probably not meant."""

from collections import Counter

from ..problem import Problem, Stop
from .rules import ceiling, closing, opening
from .words import figure, listed


def warnings_of(problem: Problem) -> tuple[str, ...]:
    """The warnings given when the problem was read, and those that solving it gives. Reports repeat them."""
    return (*problem.warnings, *doubts(problem))


def doubts(problem: Problem) -> list[str]:
    return [*_idle_settings(problem), *_charged_diagonals(problem)]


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
    messages = [f"the soft window has no effect at {listed('stop', ids)}: {cause}." for cause, ids in idle.items()]
    if unpriced := [
        vehicle.id
        for vehicle in problem.vehicles
        if vehicle.soft_end is not None and not (vehicle.late_cost and vehicle.soft_end < ceiling(vehicle.shift[1]))
    ]:
        messages.append(
            f"soft_end has no effect for {listed('vehicle', unpriced)}: "
            "it needs a late_cost, and must come before the end of the shift."
        )
    return messages


def _why_idle(stop: Stop, capped: bool) -> str | None:
    can_be_early = opening(stop.soft_window) > max(0.0, opening(stop.window))
    can_be_late = closing(stop.soft_window) < closing(stop.window)
    if (can_be_early and stop.early_cost) or (can_be_late and (stop.late_cost or capped)):
        return None
    if not (can_be_early or can_be_late):
        return "it is no narrower than the hard window"
    needed = ["an early_cost"] * can_be_early + ["a late_cost"] * can_be_late
    return f"it needs {' or '.join(needed)}"
