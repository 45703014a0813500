"""Moves of one stop, or of a few in a row."""

from attrs import frozen

from ...core import (
    NONE,
    POOLED,
    Ints,
    Move,
    Solution,
    accept_quote,
    begin_quote,
    compiled,
    cost_change,
    head,
    inlined,
    insert,
    is_routed,
    is_stop,
    kernel,
    offer_new_routes,
    offer_route,
    parameter,
    quoted_cost,
    remove,
    unserved_cost,
)
from .trial import (
    choose_vehicles,
    detour_allowed,
    keep_if_better,
    least_gain,
    leg,
    neighbour_count,
    offer_around,
    stop_list,
    vehicle_choice,
    within_route_choice,
)


@frozen
class Affect(Move):
    """Relocate, which Sadouni calls affect: move a stop near another, to a new route, or into or out of the pool."""

    name = "affect"
    neighbours: int = neighbour_count(20)
    choose_vehicles: bool = vehicle_choice()
    within_routes: bool = within_route_choice()
    new_routes: bool = parameter(True, help="Whether a routed stop may move to a new route")

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        was_routed = is_routed(solution, stop)
        barred_route = NONE if self.within_routes else solution.nodes[stop].route
        if was_routed:
            remove(solution, stop, 1)
            if self.choose_vehicles:
                choose_vehicles(solution)
        limit = unserved_cost(solution, stop) - max(cost_change(solution), 0.0)
        begin_quote(solution, stop, limit - least_gain(solution), 0.0)
        offer_around(solution, stop, self.neighbours, barred_route, self.choose_vehicles)
        if self.new_routes or not was_routed:
            offer_new_routes(solution, 0.0)
        if not was_routed and quoted_cost(solution) > solution.model.missing_cost / 2:
            for route in solution.route_ids[: solution.route_count]:
                offer_route(solution, route)
        accept_quote(solution)
        return keep_if_better(solution, self.choose_vehicles)


@inlined
def _replacement_detour(solution: Solution, old: int, new: int) -> float:
    node = solution.nodes[old]
    around = leg(solution, node.route, node.pred, new) + leg(solution, node.route, new, node.succ)
    return around - solution.nodes[node.pred].leg - node.leg


@compiled
def _swap(solution: Solution, routed: int, other: int) -> None:
    """Exchange a routed stop with one that is in the pool, or on a route but not next to it."""
    place = solution.nodes[routed].pred
    remove(solution, routed, 1)
    if is_routed(solution, other):
        insert(solution, routed, other)
        remove(solution, other, 1)
    insert(solution, other, place)


@frozen
class Permute(Move):
    """Swap, which Sadouni calls permute: exchange a stop, routed or not, with a near one that is on a route."""

    name = "permute"
    neighbours: int = neighbour_count(20)
    choose_vehicles: bool = vehicle_choice()
    within_routes: bool = within_route_choice()

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        own = solution.nodes[stop]
        for other in solution.model.neighbours[stop][: self.neighbours]:
            node = solution.nodes[other]
            if node.route < 0 or node.pred == stop or node.succ == stop:
                continue
            if node.route == own.route and not self.within_routes:
                continue
            if own.route != POOLED:
                detour = _replacement_detour(solution, stop, other) + _replacement_detour(solution, other, stop)
                if detour >= detour_allowed(solution, own.route, node.route):
                    continue
            _swap(solution, other, stop)
            if keep_if_better(solution, self.choose_vehicles):
                return True
        return False


@compiled
def _move_string(solution: Solution, string: Ints, after: int, backwards: bool) -> bool:
    """Try consecutive stops after another node."""
    nodes, first, last = solution.nodes, string[0], string[-1]
    source, target, before = nodes[first].route, nodes[after].route, nodes[first].pred
    if after == before:
        return False
    for stop in string:
        if after == stop:
            return False
    enter, leave = (last, first) if backwards else (first, last)
    detour = leg(solution, source, before, nodes[last].succ) - nodes[before].leg - nodes[last].leg - nodes[after].leg
    detour += leg(solution, target, after, enter) + leg(solution, target, leave, nodes[after].succ)
    if len(string) < solution.routes[source].stop_count and detour >= detour_allowed(solution, source, target):
        return False
    remove(solution, first, len(string))
    for stop in string:
        insert(solution, stop, after)
        after = after if backwards else stop
    return keep_if_better(solution, True)


@frozen
class OrOpt(Move):
    """Or's move: put a few consecutive stops, in either direction, beside a near stop on any route."""

    name = "or-opt"
    neighbours: int = neighbour_count(10)
    longest: int = parameter(3, at_least=2, at_most=20, tune=(2, 5), help="The most stops to move together")
    string: Ints = stop_list()

    @kernel
    def improve(self, solution: Solution, stop: int) -> bool:
        if not is_routed(solution, stop):
            return False
        nodes, self.string[0] = solution.nodes, stop
        for length in range(2, self.longest + 1):
            last = nodes[self.string[length - 2]].succ
            if not is_stop(solution, last):
                break
            self.string[length - 1] = last
            string = self.string[:length]
            for other in solution.model.neighbours[stop][: self.neighbours]:
                route = nodes[other].route
                if route < 0:
                    continue
                if _move_string(solution, string, other, False) or _move_string(
                    solution, string, nodes[other].pred, True
                ):
                    return True
                leads = nodes[other].pred == head(solution, route)
                if leads and _move_string(solution, string, nodes[other].pred, False):
                    return True
        return False
