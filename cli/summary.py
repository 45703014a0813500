"""A plan in a few lines: its routes, its unserved stops and its cost."""

import attrs
from rich import box
from rich.console import Console
from rich.table import Table

from ..core import Plan, Problem, Route
from .console import counted, figure, plain, say

MAX_ROUTES = 20
MAX_UNSERVED = 10


def show_plan(plan: Plan, problem: Problem, console: Console) -> None:
    if plan.routes:
        console.print(_route_table(plan, problem))
    if (hidden := len(plan.routes) - MAX_ROUTES) > 0:
        say(f"... and {counted(hidden, 'more route')}.", "dim", console)
    show_unserved(plan, problem, console)
    served = sum(len(route.visits) for route in plan.routes)
    say(
        f"{plan.status.capitalize()} plan: {served:,} of {counted(served + len(plan.unserved), 'stop')}"
        f" on {counted(len(plan.routes), 'route')}, cost {_cost_in_parts(plan)}.",
        "bold green" if plan.status == "complete" else "bold yellow",
        console,
    )
    if extras := _extras(plan, problem):
        say(f"With {', '.join(extras)}.", "", console)
    if plan.run is not None:
        run = plan.run
        effort = f"{counted(run.iterations, 'iteration')} in {run.seconds:.1f} s on {counted(run.threads, 'thread')}"
        notes = [f"{key} {figure(value) if isinstance(value, float) else value}" for key, value in run.notes.items()]
        say(", ".join([effort, f"seed {run.seed}", *notes]) + ".", "dim", console)


def _extras(plan: Plan, problem: Problem) -> list[str]:
    """How many pickups, shipments, reloads and breaks the plan has, where it has any."""
    collects = problem.shipments or any(stop.pickup for stop in problem.stops)
    served = {(route.period, visit.stop) for route in plan.routes for visit in route.visits} if collects else set()
    counts = {
        "pickup": sum((stop.period, stop.id) in served for stop in problem.stops if stop.pickup),
        "shipment": sum((shipment.period, shipment.to) in served for shipment in problem.shipments),
        "reload": sum(len(route.reloads) for route in plan.routes),
        "break": sum(len(route.breaks) for route in plan.routes),
    }
    return [counted(count, noun) for noun, count in counts.items() if count]


def _cost_in_parts(plan: Plan) -> str:
    """The cost, followed by its parts if it has several."""
    parts = [f"{name} {figure(cost)}" for name, cost in attrs.asdict(plan.costs).items() if cost]
    return figure(plan.cost) + (f" ({', '.join(parts)})" if len(parts) > 1 else "")


def _route_table(plan: Plan, problem: Problem) -> Table:
    # Each of these looks at every stop.
    dated, timed = problem.periods != (None,), _has_times(problem)
    shown = enumerate(plan.routes[:MAX_ROUTES], 1)
    rows = [_route_cells(number, route, problem, dated, timed) for number, route in shown]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in rows[0]:
        is_text = heading in ("Period", "Vehicle")
        table.add_column(plain(heading), justify="left" if is_text else "right", no_wrap=not is_text, overflow="fold")
    for row in rows:
        table.add_row(*map(plain, row.values()))
    return table


def _route_cells(number: int, route: Route, problem: Problem, dated: bool, timed: bool) -> dict[str, object]:
    cells: dict[str, object] = {"Route": number}
    if dated:
        cells["Period"] = route.period or ""
    cells |= {"Vehicle": route.vehicle, "Stops": len(route.visits)}
    if any(vehicle.reload_depots for vehicle in problem.vehicles):
        cells["Trips"] = len(route.reloads) + 1
    units = " / ".join(name for name in problem.load_names if name)
    cells[f"Load ({units})" if units else "Load"] = " / ".join(map(figure, route.load))
    if timed:
        as_time = _clock if problem.geographic else figure
        cells |= {"Start": as_time(route.start), "End": as_time(route.end)}
    return cells | {"Distance": figure(route.distance), "Cost": figure(route.cost)}


def _has_times(problem: Problem) -> bool:
    windows = [place.window for place in (*problem.depots, *problem.stops)]
    windows += [stop.soft_window for stop in problem.stops] + [vehicle.shift for vehicle in problem.vehicles]
    return (
        any(window != (None, None) for window in windows)
        or any(vehicle.speed or vehicle.time_cost or vehicle.max_duration for vehicle in problem.vehicles)
        or any(stop.windows or stop.release for stop in problem.stops)
        or any(it.breaks or it.max_driving or it.driving_cost or it.overtime_cost for it in problem.vehicles)
        or any(profile.duration is not None for profile in problem.matrices.values())
    )


def _clock(minutes: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(minutes), 60))


def show_unserved(plan: Plan, problem: Problem, console: Console) -> None:
    optional = {(stop.id, stop.period) for stop in problem.stops if stop.skip_cost is not None}
    unserved = sorted(plan.unserved, key=lambda left: (left.stop, left.period) in optional)
    for left in unserved[:MAX_UNSERVED]:
        verb = "Skipped" if (left.stop, left.period) in optional else "Unserved"
        period = "" if left.period is None else f" ({left.period})"
        say(f"{verb}: {left.stop}{period}: {left.reason}", "yellow" if verb == "Unserved" else "", console)
    if (hidden := len(unserved) - MAX_UNSERVED) > 0:
        say(f"... and {counted(hidden, 'more stop')}.", "dim", console)
