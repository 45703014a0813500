"""Answers a request: by a search in solving mode, or by timing the given steps in plan mode."""

import time
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...core import InputError, Itinerary, Plan, RouteloomError, RouteloomWarning, solve
from .reply import Json, route_reply
from .request import Request, Task, Vehicle
from .soft_timing import least_violating
from .timing import on_time
from .tour import Tour
from .translation import merged_fleet, search_problem

# The searches that VROOM makes at each level of exploration.
SEARCHES = 4, 8, 12, 16, 24, 32


def usual_seconds(request: Request, explore: int, threads: int) -> float:
    """About as long as VROOM searches on the quicker requests of this size. It has fewer moves for shipments."""
    size, effort = len(request.tasks) - len(request.shipments) / 2, SEARCHES[explore] / SEARCHES[-1]
    return float(max(0.7 * (size / 50) ** 2 * effort / threads, 0.05))


def checked_routes(request: Request) -> Iterator[tuple[Tour, Json]]:
    """Plan mode: each vehicle's steps as they are given, with their times and violations."""
    for vehicle in request.vehicles:
        if vehicle.steps:
            tour = Tour(request, vehicle, vehicle.listed_tasks)
            if (schedule := least_violating(tour, vehicle.steps)) is None:
                raise InputError(
                    f"Infeasible route for vehicle {vehicle.id}: its steps' service times cannot all hold."
                )
            yield tour, route_reply(tour, schedule)


def searched_routes(
    request: Request, deadline: float, threads: int, seed: int
) -> tuple[list[tuple[Tour, Json]], dict[str, str]]:
    """Solving mode: the routes, and why each other task is unassigned. The deadline is on the monotonic clock."""
    fleet = merged_fleet(request)
    start = [_first_route(request, name, each) for name in fleet for each in fleet[name] if each.listed_tasks]
    with warnings.catch_warnings():
        # They speak of the problem, which the user of a request never sees.
        warnings.simplefilter("ignore", RouteloomWarning)
        problem = search_problem(request)
        seconds = max(deadline - time.monotonic(), 0.0)
        plan = solve(problem, time_limit=seconds, threads=threads, seed=seed, start=start)
    routes = []
    for tour in tours_of(plan, request, fleet, {task.name: task for task in request.tasks}):
        route = None if (schedule := on_time(tour)) is None else route_reply(tour, schedule)
        if route is None or route["violations"]:
            raise RouteloomError(f"the route found for vehicle {tour.vehicle.id} breaks a rule. This is a bug.")
        routes.append((tour, route))
    return routes, {each.stop: each.reason for each in plan.unserved}


def _first_route(request: Request, name: str, vehicle: Vehicle) -> Itinerary:
    tour = Tour(request, vehicle, vehicle.listed_tasks)
    if (schedule := on_time(tour)) is None:
        raise InputError(f"vehicle {vehicle.id}: steps: they cannot keep the time windows and breaks.")
    if causes := [each["cause"] for each in route_reply(tour, schedule)["violations"]]:
        raise InputError(f"vehicle {vehicle.id}: steps: they violate {', '.join(causes)}. Plan mode (-c) shows where.")
    return Itinerary(name, tuple(task.name for task in tour.tasks))


def tours_of(
    plan: Plan, request: Request, fleet: Mapping[str, Sequence[Vehicle]], tasks: Mapping[str, Task]
) -> list[Tour]:
    """The plan's routes in the order of the request's vehicles. `fleet` and `tasks` are by the problem's ids."""
    orders: dict[str, list[list[Task]]] = {name: [] for name in fleet}
    for route in plan.routes:
        orders[route.vehicle].append([tasks[visit.stop] for visit in route.visits])
    dealt = dict(pair for name, members in fleet.items() for pair in _deal(members, orders[name]))
    return [Tour(request, vehicle, dealt[vehicle]) for vehicle in request.vehicles if vehicle in dealt]


def _deal(members: Sequence[Vehicle], orders: list[list[Task]]) -> Iterable[tuple[Vehicle, list[Task]]]:
    """Among vehicles that are alike, one with steps gets the route that has most of their tasks."""
    if len(orders) > len(members):
        raise InputError(f"the plan has {len(orders)} routes for the {len(members)} vehicles like {members[0].id}.")
    owners = {task: seat for seat, vehicle in enumerate(members) for task in vehicle.listed_tasks}
    claims = [(owners[task], number) for number, order in enumerate(orders) for task in order if task in owners]
    seats: dict[int, int] = {}
    for (seat, number), _ in Counter(claims).most_common():
        if number not in seats and seat not in seats.values():
            seats[number] = seat
    spare = (seat for seat in range(len(members)) if seat not in seats.values())
    return [(members[seats[number] if number in seats else next(spare)], order) for number, order in enumerate(orders)]
