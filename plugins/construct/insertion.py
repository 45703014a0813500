"""Constructions that place one stop at a time."""

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    POOLED,
    Construction,
    Ints,
    Model,
    Solution,
    accept_quote,
    begin_quote,
    below,
    compiled,
    has_room,
    head,
    insert,
    is_feasible,
    kernel,
    memory,
    new_route_cost,
    offer,
    offer_new_routes,
    offer_route,
    open_route,
    parameter,
    quoted_cost,
    remove,
    route_is_feasible,
    shuffle,
    tail,
    unserved_cost,
)

# With more routes than this, the ends of those that pass nowhere near a stop are not tried.
FEW_ROUTES = 100


@compiled
def list_unserved(solution: Solution, ranked: Ints, stops: Ints) -> int:
    """Write the pool to `stops`, required stops first: in the order of `ranked`, or if that is empty at random."""
    count = 0
    for optional in (False, True):
        first = count
        for stop in ranked if len(ranked) else solution.pool[: solution.pool_size]:
            if solution.nodes[stop].route == POOLED and (solution.model.stop_data[stop].skip_cost >= 0) == optional:
                stops[count], count = stop, count + 1
        if len(ranked) == 0:
            shuffle(solution, stops[first:count])
    return count


@compiled
def _offer_beside(solution: Solution, stop: int, neighbours: int) -> None:
    for other in solution.model.neighbours[stop]:
        node = solution.nodes[other]
        if node.route >= 0:
            if has_room(solution, node.route):
                offer(solution, node.pred)
                offer(solution, other)
            neighbours -= 1
            if neighbours == 0:
                return


@compiled
def insert_each(solution: Solution, stops: Ints, neighbours: int) -> None:
    """Put each stop where it costs least: near it or on a new route, and failing that, anywhere."""
    for stop in stops:
        begin_quote(solution, stop, unserved_cost(solution, stop), 0.0)
        _offer_beside(solution, stop, neighbours)
        routes = solution.route_ids[: solution.route_count]
        if len(routes) <= FEW_ROUTES:
            for route in routes:
                if has_room(solution, route):
                    offer(solution, head(solution, route))
                    offer(solution, solution.nodes[tail(solution, route)].pred)
        offer_new_routes(solution, 0.0)
        if quoted_cost(solution) >= solution.model.missing_cost:
            for route in routes:
                offer_route(solution, route)
        accept_quote(solution)


@compiled
def fill_routes(solution: Solution, stops: Ints, neighbours: int) -> None:
    """Put on the existing routes those stops that cost less there than on a route of their own."""
    for stop in stops:
        limit = unserved_cost(solution, stop)
        for vehicle in range(solution.model.vehicle_count):
            if solution.spare[vehicle] > 0:
                limit = min(limit, new_route_cost(solution, stop, vehicle))
        begin_quote(solution, stop, limit, 0.0)
        _offer_beside(solution, stop, neighbours)
        accept_quote(solution)


@compiled
def append_if_feasible(solution: Solution, stop: int, route: int) -> bool:
    """Put a stop from the pool last on a route, unless that breaks a limit."""
    was_feasible = is_feasible(solution)
    insert(solution, stop, solution.nodes[tail(solution, route)].pred)
    if route_is_feasible(solution, route) and (is_feasible(solution) or not was_feasible):
        return True
    remove(solution, stop, 1)
    return False


def _ranking(model: Model, order: str) -> Ints:
    if order == "random":
        return np.zeros(0, np.int64)
    details = model.stop_data.column
    keys = {"farthest": -details("depot_distance"), "heaviest": -details("load"), "deadline": details("closes")}
    return np.argsort(keys[order], kind="stable")


@frozen
class CheapestInsertion(Construction):
    """Take the stops one by one, and put each where it costs least."""

    name = "insertion"
    order: str = parameter(
        "random",
        choices=("random", "farthest", "heaviest", "deadline"),
        tune=("random", "farthest", "heaviest", "deadline"),
        help="Which stops go first",
    )
    neighbours: int = parameter(30, at_least=1, tune=(10, 90), help="How many routed neighbours to look beside")
    ranked: Ints = memory(lambda self, model: _ranking(model, self.order))
    stops: Ints = memory(lambda self, model: np.zeros(model.stop_count, np.int64))

    @kernel
    def build(self, solution: Solution) -> None:
        insert_each(solution, self.stops[: list_unserved(solution, self.ranked, self.stops)], self.neighbours)


@compiled
def _open_at_random(solution: Solution, stop: int) -> int:
    """Start a route with the stop and a random spare vehicle that can serve it. Returns the route, or NONE."""
    count = solution.model.vehicle_count
    first = below(solution, count)
    for turn in range(count):
        vehicle = (first + turn) % count
        if solution.spare[vehicle] > 0:
            route = open_route(solution, vehicle)
            if append_if_feasible(solution, stop, route):
                return route
    return NONE


@compiled
def _fill_vehicles(solution: Solution, stops: Ints) -> int:
    """Append each stop to the current route, or else start another with it. Returns the last route, or NONE."""
    route = NONE
    for stop in stops:
        if route == NONE or not append_if_feasible(solution, stop, route):
            opened = _open_at_random(solution, stop)
            route = route if opened == NONE else opened
    return route


@frozen
class RandomRoutes(Construction):
    """Fill random vehicles, one after another, with the stops in random order (Firouzi et al.)."""

    name = "random"
    leftovers: str = parameter(
        "cheapest",
        choices=("cheapest", "last-vehicle"),
        help="Where stops go that fit no vehicle: where they cost least, or on the last route, beyond its limits",
    )
    overloads_last: bool = memory(lambda self, model: self.leftovers == "last-vehicle")
    stops: Ints = memory(lambda self, model: np.zeros(model.stop_count, np.int64))

    @kernel
    def build(self, solution: Solution) -> None:
        stops = self.stops
        last = _fill_vehicles(solution, stops[: list_unserved(solution, stops[:0], stops)])
        leftovers = stops[: list_unserved(solution, stops[:0], stops)]
        if not self.overloads_last:
            insert_each(solution, leftovers, 10)
        elif last != NONE:
            for stop in leftovers:
                if solution.model.stop_data[stop].skip_cost < 0:
                    insert(solution, stop, solution.nodes[tail(solution, last)].pred)
