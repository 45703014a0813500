"""An earlier plan, as far as it still applies to the problem."""

from bisect import bisect_left
from collections.abc import Sequence

from attrs import evolve

from ..core import InputError, Itinerary, Plan, Rules

# A stop's period and id.
StopKey = tuple[str | None, str]


def itineraries_of(plan: Plan | Sequence[Itinerary]) -> list[Itinerary]:
    """A plan's routes with their times."""
    if isinstance(plan, Plan):
        return [
            Itinerary(
                route.vehicle,
                tuple(visit.stop for visit in route.visits),
                route.period,
                route.start,
                tuple(visit.start for visit in route.visits),
                route.reloads,
                route.breaks,
            )
            for route in plan.routes
        ]
    if not (isinstance(plan, Sequence) and all(isinstance(item, Itinerary) for item in plan)):
        raise InputError(f"expected a Plan, not a {type(plan).__name__}; routeloom.read_plan makes one.")
    return list(plan)


def remaining_routes(rules: Rules, routes: Sequence[Itinerary]) -> dict[int, Itinerary]:
    """The routes that still have stops, by position, without the stops, depots and breaks that the problem lacks.

    A stop that is listed twice stays at its first place.
    """
    unseen = {period: set(known) for period, known in rules.positions.items()}
    remaining = {}
    for number, route in enumerate(routes):
        kept, names = [], unseen.get(route.period, set())
        for index, name in enumerate(route.stops):
            if name in names:
                names.remove(name)
                kept.append(index)
        if kept:
            remaining[number] = _with_only(rules, route, kept)
    return remaining


def _with_only(rules: Rules, route: Itinerary, kept: list[int]) -> Itinerary:
    in_order = sorted(route.reloads, key=lambda reload: reload.before)
    # Of the reloads around a trip that has lost all its stops, the later one loads for the next.
    reloads = {bisect_left(kept, reload.before): reload for reload in in_order if reload.depot in rules.depots}
    break_count = len(rules.fleet[route.vehicle].vehicle.breaks) if route.vehicle in rules.fleet else 0
    start = reloads[0].start if 0 in reloads and route.start is not None else route.start
    return evolve(
        route,
        stops=tuple(route.stops[index] for index in kept),
        start=start,
        starts=None if route.starts is None else tuple(route.starts[index] for index in kept),
        reloads=tuple(evolve(reload, before=before) for before, reload in reloads.items() if 0 < before < len(kept)),
        breaks=tuple(rest for rest in route.breaks if 0 <= rest.break_ < break_count and rest.start >= (start or 0.0)),
    )


def route_name(number: int, route: Itinerary) -> str:
    """A route as `routeloom check` calls it, counting from 1."""
    return f"route {number + 1} ({route.vehicle})"
