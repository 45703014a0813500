"""The data that the scripts in assets/ draw, in the report and in the browser interface."""

from collections.abc import Sequence
from typing import Any

from ....core import Improvement, Problem
from . import roadways
from .briefing import Briefing, drawn_points
from .tours import Task, Tour, tasks_of
from .units import Units

CURVE_POINTS = 400
Json = dict[str, Any]


def problem_scene(problem: Problem, units: Units) -> Json:
    points = drawn_points(problem)
    return {
        "name": problem.name,
        "map": "earth" if problem.geographic else "plane" if points else None,
        "units": {"timed": units.timed, "clock": units.clock, "distance": units.distance, "loads": units.loads},
        "periods": problem.periods,
        "streets": roadways.streets(problem),
        "credit": roadways.credit(problem),
        "depots": [{"id": depot.id, "at": points.get(id(depot))} for depot in problem.depots],
        "stops": [_stop(task, points.get(id(task.stop))) for task in tasks_of(problem)],
    }


def _stop(task: Task, at: tuple[float, float] | None) -> Json:
    stop = task.stop
    scene = {
        "id": stop.id,
        "at": at,
        "period": stop.period,
        "window": stop.window,
        "soft": stop.soft_window,
        "service": stop.service,
        "load": task.load,
    }
    extras = {"windows": stop.windows, "pickup": task.collects and task.pickup, "errand": task.errand}
    return scene | {key: value for key, value in extras.items() if value}


def plan_scene(briefing: Briefing) -> Json:
    """Stops and depots are positions in the lists of the problem's scene."""
    plan = briefing.plan
    depots = {depot.id: position for position, depot in enumerate(briefing.problem.depots)}
    return {
        "status": plan.status,
        "verdict": briefing.verdict,
        "cost": plan.cost,
        "costs": briefing.costs,
        "routes": [_route(tour, depots) | _shape(briefing.problem, tour) for tour in briefing.tours],
        "unserved": [{"stop": o.task.position, "reason": o.reason, "required": o.required} for o in briefing.omissions],
        "curve": _curve(plan.run.history) if plan.run else [],
        "seconds": plan.run.seconds if plan.run else 0,
    }


def _route(tour: Tour, depots: dict[str, int]) -> Json:
    route = tour.route
    scene = {
        "name": tour.title,
        "colour": tour.colour,
        "period": route.period,
        "home": depots[tour.home.id] if tour.home else None,
        "finish": depots[tour.finish.id] if tour.finish else None,
        "start": route.start,
        "departure": tour.departure,
        "end": route.end,
        "overtime": tour.overtime,
        "distance": route.distance,
        "cost": route.cost,
        "load": route.load,
        "capacity": tour.vehicle.capacity,
        "stops": [call.task.position for call in tour.calls],
        "arrivals": [call.visit.arrival for call in tour.calls],
        "starts": [call.visit.start for call in tour.calls],
    }
    return scene | _extras(tour, depots)


def _extras(tour: Tour, depots: dict[str, int]) -> Json:
    """What only some routes have. `before` is the position, among the route's stops, of the next one."""
    extras: Json = {}
    if any(call.leaves != call.visit.start + call.stop.service for call in tour.calls):
        extras["leaves"] = [call.leaves for call in tour.calls]
    if any(call.rested for call in tour.calls):
        extras["waits"] = [call.waiting for call in tour.calls]
    if not tour.only_unloads:
        extras["aboard"] = [halt.aboard for halt in tour.halts if halt.call]
    visited = 0
    for halt in tour.halts:
        visited = halt.order or visited
        pause: dict[str, Any] = {"kind": halt.kind, "before": visited, "start": halt.starts, "leaves": halt.leaves}
        if halt.kind == "reload" and halt.place:
            pause |= {"depot": depots[halt.place.id], "arrival": halt.arrives, "aboard": halt.aboard}
        if halt.kind in ("reload", "break"):
            extras.setdefault("pauses", []).append(pause)
    return extras


def _shape(problem: Problem, tour: Tour) -> Json:
    legs = roadways.legs(problem, tour, tour.places)
    return {"legs": list(map(roadways.steps, legs)), "scale": roadways.SCALE} if legs else {}


def _curve(history: Sequence[Improvement]) -> list[tuple[float, float, int]]:
    """Evenly thinned, keeping the first and last points."""
    count = min(len(history), CURVE_POINTS)
    kept = (history[k * (len(history) - 1) // max(1, count - 1)] for k in range(count))
    return [(point.seconds, point.cost, point.missing) for point in kept]
