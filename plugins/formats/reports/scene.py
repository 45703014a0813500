"""The data that the scripts in assets/ draw, in the report and in the browser interface."""

from collections.abc import Sequence
from typing import Any

from ....core import Improvement, Problem
from .briefing import Briefing, Trip, drawn_points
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
        "depots": [{"id": depot.id, "at": points.get(id(depot))} for depot in problem.depots],
        "stops": [
            {
                "id": stop.id,
                "at": points.get(id(stop)),
                "period": stop.period,
                "window": stop.window,
                "soft": stop.soft_window,
                "service": stop.service,
                "load": load,
            }
            for stop, load in zip(problem.stops, problem.loads().tolist(), strict=True)
        ],
    }


def plan_scene(briefing: Briefing) -> Json:
    """Stops and depots are positions in the lists of the problem's scene."""
    plan = briefing.plan
    depots = {depot.id: position for position, depot in enumerate(briefing.problem.depots)}
    return {
        "status": plan.status,
        "verdict": briefing.verdict,
        "cost": plan.cost,
        "costs": briefing.costs,
        "routes": [_route(trip, depots) for trip in briefing.trips],
        "unserved": [{"stop": o.position, "reason": o.reason, "required": o.required} for o in briefing.omissions],
        "curve": _curve(plan.run.history) if plan.run else [],
        "seconds": plan.run.seconds if plan.run else 0,
    }


def _route(trip: Trip, depots: dict[str, int]) -> Json:
    route = trip.route
    return {
        "name": trip.title,
        "colour": trip.colour,
        "period": route.period,
        "home": depots[trip.home.id],
        "finish": depots[trip.finish.id] if trip.finish else None,
        "start": route.start,
        "departure": trip.departure,
        "end": route.end,
        "overtime": trip.overtime,
        "distance": route.distance,
        "cost": route.cost,
        "load": route.load,
        "capacity": trip.vehicle.capacity,
        "stops": [call.position for call in trip.calls],
        "arrivals": [call.visit.arrival for call in trip.calls],
        "starts": [call.visit.start for call in trip.calls],
    }


def _curve(history: Sequence[Improvement]) -> list[tuple[float, float, int]]:
    """Evenly thinned, keeping the first and last points."""
    count = min(len(history), CURVE_POINTS)
    kept = (history[k * (len(history) - 1) // max(1, count - 1)] for k in range(count))
    return [(point.seconds, point.cost, point.missing) for point in kept]
