"""Moves of whole routes, and of their ends."""

from attrs import frozen

from ...core import (
    NONE,
    Ints,
    Move,
    Solution,
    accept_quote,
    begin_quote,
    cheapest_vehicle,
    clear_route,
    compiled,
    head,
    inlined,
    is_routed,
    is_stop,
    kernel,
    parameter,
    remove,
    route_stops,
    set_route,
    set_vehicle,
    tail,
    unserved_cost,
)
from .trial import detour_allowed, keep_if_better, leg, neighbour_count, offer_around, stop_list


@inlined
def _leads(solution: Solution, stop: int) -> bool:
    """Whether the stop is first on a route. A move of a whole route is tried for that stop alone."""
    return is_routed(solution, stop) and not is_stop(solution, solution.nodes[stop].pred)


@compiled
def _splice(solution: Solution, last: int, first: int, stops: Ints) -> int:
    """Write one route up to the node `last`, then another from the node `first` on. Returns the number of stops."""
    nodes, count = solution.nodes, 0
    node = head(solution, nodes[last].route)
    while node != last:
        node = nodes[node].succ
        stops[count], count = node, count + 1
    while is_stop(solution, first):
        stops[count], count = first, count + 1
        first = nodes[first].succ
    return count


@frozen
class Create(Move):
    """Make one route of two: the stop's route follows one that passes near, on the cheapest vehicle for both."""

    name = "create"
    neighbours: int = neighbour_count(20)
    stops: Ints = stop_list()

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        if not _leads(solution, stop):
            return False
        nodes, own = solution.nodes, solution.nodes[stop].route
        near = solution.model.neighbours[stop][: self.neighbours]
        for rank, other in enumerate(near):
            route, tried = nodes[other].route, False
            for nearer in near[:rank]:
                tried |= nodes[nearer].route == route
            if route < 0 or route == own or tried:
                continue
            count = _splice(solution, nodes[tail(solution, route)].pred, stop, self.stops)
            clear_route(solution, own)
            set_route(solution, route, solution.routes[route].vehicle, self.stops[:count])
            set_vehicle(solution, route, cheapest_vehicle(solution, route, True))
            if keep_if_better(solution, True):
                return True
        return False


@frozen
class Delete(Move):
    """Dissolve a short route into the routes near it, and so save its vehicle.

    Sadouni's delete only removes empty routes, which every edit does here. With `longest` 0 this move adds nothing.
    """

    name = "delete"
    neighbours: int = neighbour_count(20)
    longest: int = parameter(12, at_least=0, tune=(3, 30), help="The most stops that such a route may have")
    stops: Ints = stop_list()

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        route = solution.nodes[stop].route
        if not _leads(solution, stop) or solution.routes[route].stop_count > self.longest:
            return False
        stops = self.stops[: route_stops(solution, route, self.stops)]
        clear_route(solution, route)
        for freed in stops:
            begin_quote(solution, freed, unserved_cost(solution, freed), 0.0)
            offer_around(solution, freed, self.neighbours, NONE, True)
            accept_quote(solution)
        return keep_if_better(solution, True)


@frozen
class TwoOptStar(Move):
    """Potvin and Rousseau's 2-opt*: two routes exchange their ends, so that a near stop follows this one."""

    name = "2-opt*"
    neighbours: int = neighbour_count(20)
    own_stops: Ints = stop_list()
    other_stops: Ints = stop_list()

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        nodes, routes, own = solution.nodes, solution.routes, solution.nodes[stop].route
        if own < 0:
            return False
        for other in solution.model.neighbours[stop][: self.neighbours]:
            route, before, after = nodes[other].route, nodes[other].pred, nodes[stop].succ
            if route < 0 or route == own:
                continue
            detour = leg(solution, own, stop, other) + leg(solution, route, before, after)
            empties = not (is_stop(solution, before) or is_stop(solution, after))
            if not empties and detour - nodes[stop].leg - nodes[before].leg >= detour_allowed(solution, own, route):
                continue
            own_count = _splice(solution, stop, other, self.own_stops)
            other_count = _splice(solution, before, after, self.other_stops)
            remove(solution, other, routes[route].stop_count)
            set_route(solution, own, routes[own].vehicle, self.own_stops[:own_count])
            set_route(solution, route, routes[route].vehicle, self.other_stops[:other_count])
            if keep_if_better(solution, True):
                return True
        return False


@frozen
class ChangeVehicle(Move):
    """Give a route the cheapest spare vehicle of any depot, or trade vehicles with a route that passes near."""

    name = "vehicle"
    neighbours: int = neighbour_count(20)

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        if solution.model.vehicle_count == 1 or not _leads(solution, stop):
            return False
        routes, own = solution.routes, solution.nodes[stop].route
        vehicle = routes[own].vehicle
        set_vehicle(solution, own, cheapest_vehicle(solution, own, True))
        if keep_if_better(solution, True):
            return True
        for other in solution.model.neighbours[stop][: self.neighbours]:
            route = solution.nodes[other].route
            if route >= 0 and routes[route].vehicle != vehicle:
                set_vehicle(solution, own, routes[route].vehicle)
                set_vehicle(solution, route, vehicle)
                if keep_if_better(solution, True):
                    return True
        return False
