"""What all moves share: a cheap test of whether an edit may pay, and the verdict once it is made."""

from typing import Any

import numpy as np

from ...core import (
    TOLERANCE,
    Solution,
    cheapest_vehicle,
    commit,
    compiled,
    cost_change,
    distance,
    has_room,
    inlined,
    memory,
    offer,
    parameter,
    penalised_cost,
    rollback,
    route_cost,
    set_vehicle,
    touched_count,
    touched_route,
)


def neighbour_count(default: int) -> Any:
    """Declare the size of a move's granular neighbourhood: the nearest stops, with which alone it is tried."""
    return parameter(default, at_least=1, tune=(4, 40), help="How many of the nearest stops to try")


def vehicle_choice() -> Any:
    return parameter(True, help="Whether the routes that it changes get their cheapest vehicles")


def within_route_choice() -> Any:
    return parameter(True, help="Whether it may reorder one route, and not just trade between two")


def stop_list() -> Any:
    """Declare an array with room for every stop."""
    return memory(lambda self, model: np.zeros(model.stop_count, np.int64))


@inlined
def leg(solution: Solution, route: int, origin: int, destination: int) -> float:
    """The distance between two nodes for the route's vehicle."""
    nodes = solution.nodes
    return distance(solution.model, solution.routes[route].vehicle, nodes[origin].place, nodes[destination].place)


@inlined
def _other_costs(solution: Solution, route: int) -> float:
    state = solution.routes[route]
    vehicle_type = solution.model.vehicle_types[state.vehicle]
    return route_cost(solution, route) - vehicle_type.fixed_cost - vehicle_type.distance_cost * state.distance


@inlined
def least_gain(solution: Solution) -> float:
    """A smaller gain may be rounding, and accepting it could go round in circles."""
    return 1e-9 * solution.model.unit_cost + 1e-12 * abs(penalised_cost(solution))


@compiled
def detour_allowed(solution: Solution, first: int, second: int) -> float:
    """A change that keeps both routes in use cannot pay if it lengthens them by this much. They may be one route."""
    model, routes = solution.model, solution.routes
    rate = model.vehicle_types[routes[first].vehicle].distance_cost
    mixed = first != second and model.vehicle_count > 1
    if mixed or rate == 0 or routes[first].late_stops + routes[second].late_stops > 0:
        return np.inf
    others = _other_costs(solution, first) + (_other_costs(solution, second) if second != first else 0.0)
    return (others - 1e-9 * model.unit_cost) / rate


@compiled
def choose_vehicles(solution: Solution) -> None:
    """Give each changed route the cheapest spare vehicle that travels as its own does."""
    if solution.model.vehicle_count > 1:
        for index in range(touched_count(solution)):
            route = touched_route(solution, index)
            if solution.routes[route].stop_count:
                set_vehicle(solution, route, cheapest_vehicle(solution, route, False))


@compiled
def keep_if_better(solution: Solution, with_vehicles: bool) -> bool:
    """Commit if the edits lower the cost, and else roll back. `with_vehicles`, first choose their vehicles anew."""
    if with_vehicles:
        choose_vehicles(solution)
    if cost_change(solution) < -least_gain(solution):
        commit(solution)
        return True
    rollback(solution)
    return False


@compiled
def offer_around(solution: Solution, stop: int, neighbours: int, barred_route: int, may_upsize: bool) -> None:
    """Offer the positions on both sides of the stop's nearest neighbours, but none on `barred_route`.

    A quote moves an overloaded route to a larger vehicle; unless it `may_upsize`, such routes are not offered.
    """
    model = solution.model
    for other in model.neighbours[stop][:neighbours]:
        route = solution.nodes[other].route
        if route < 0 or route == barred_route or not has_room(solution, route):
            continue
        room = model.vehicle_types[solution.routes[route].vehicle].capacity - solution.routes[route].load
        if may_upsize or model.stop_data[stop].load <= room + TOLERANCE:
            offer(solution, other)
            offer(solution, solution.nodes[other].pred)
