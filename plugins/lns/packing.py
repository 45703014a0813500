"""Working off overloads where the fleet has next to no room, which takes exchanges between routes far apart."""

from math import inf

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    Ints,
    Repair,
    Solution,
    accept_quote,
    begin_quote,
    below,
    commit,
    compiled,
    cost_change,
    distance,
    head,
    inlined,
    insert,
    is_feasible,
    is_routed,
    load,
    offer_route,
    open_route,
    parameter,
    random_stop,
    remove,
    rollback,
    set_penalty_weights,
    snapshot,
    uniform,
)

# Bounds on the work: the stops that one exchange chooses among, and the exchanges of one repair.
CANDIDATES, MAX_EXCHANGES = 150, 50_000
# A change of load below this is rounding.
NOISE = 1e-9


@inlined
def _room(solution: Solution, route: int) -> float:
    state = solution.routes[route]
    return float(solution.model.vehicle_types[state.vehicle].capacity - state.load)


@inlined
def _uneven_stop(solution: Solution, routes: Ints) -> int:
    """A random stop of a route that is overloaded or, as often, of one that has room. NONE if none is overloaded."""
    count, overloaded, roomy = 0, False, uniform(solution) < 0.5
    for route in solution.route_ids[: solution.route_count]:
        room, routes[count] = _room(solution, route), route
        overloaded |= room < -NOISE
        count += room > NOISE if roomy else room < -NOISE
    if not (overloaded and count):
        return NONE
    route = routes[below(solution, count)]
    stop = solution.nodes[head(solution, route)].succ
    for _ in range(below(solution, solution.routes[route].stop_count)):
        stop = solution.nodes[stop].succ
    return int(stop)


@inlined
def _best_partner(solution: Solution, stop: int) -> tuple[int, bool]:
    """The stop to exchange with so as to leave least overload, near ones first; and whether it stays on its route."""
    model, route = solution.model, solution.nodes[stop].route
    room, chosen, stays, least = _room(solution, route), NONE, False, (NOISE, inf)
    for _ in range(min(CANDIDATES, solution.scope_size)):
        other = random_stop(solution)
        if is_routed(solution, other) and solution.nodes[other].route != route:
            other_room, staying = _room(solution, solution.nodes[other].route), uniform(solution) < 0.2
            moved = model.stop_data[stop].load - (0.0 if staying else model.stop_data[other].load)
            change = max(-room - moved, 0.0) + max(moved - other_room, 0.0) - max(-room, 0.0) - max(-other_room, 0.0)
            rank = change if abs(change) > NOISE else 0.0, distance(model, 0, stop, other) * uniform(solution)
            if moved != 0 and rank < least:
                chosen, stays, least = other, staying, rank
    return chosen, stays


@compiled
def _put(solution: Solution, stop: int, route: int, vehicle: int) -> None:
    if solution.routes[route].stop_count == 0:
        insert(solution, stop, head(solution, open_route(solution, vehicle)))
    else:
        begin_quote(solution, stop, inf, 0.0)
        offer_route(solution, route)
        accept_quote(solution)


@compiled
def _exchange(solution: Solution, count: int, routes: Ints) -> None:
    """Keep each exchange that breaks no limit further, whatever it does to the distance."""
    for _ in range(count):
        stop = _uneven_stop(solution, routes)
        if stop == NONE:
            return
        other, stays = _best_partner(solution, stop)
        if other != NONE:
            own, others = solution.nodes[stop].route, solution.nodes[other].route
            vehicle, other_vehicle = solution.routes[own].vehicle, solution.routes[others].vehicle
            remove(solution, stop, 1)
            if not stays:
                remove(solution, other, 1)
                _put(solution, other, own, vehicle)
            _put(solution, stop, others, other_vehicle)
            if cost_change(solution) < solution.model.missing_cost / 2:
                commit(solution)
            else:
                rollback(solution)


@frozen
class Repack(Repair):
    """Pass overloads and spare room from route to route until they meet. If they never do, change nothing."""

    name = "repack"
    effort: int = parameter(30, at_least=1, tune=(5, 200), log=True, help="The exchanges to try, for each stop")

    def repair(self, solution: Solution) -> None:
        model, routes, facts = solution.model, solution.route_ids[: solution.route_count], solution.routes.column
        rooms = model.vehicle_types.column("capacity")[facts("vehicle")[routes]] - facts("load")[routes]
        if model.has_reloads or model.has_shipments or not rooms.min(initial=0.0) < -NOISE <= rooms.sum():
            return
        before = snapshot(solution)
        set_penalty_weights(solution, inf)
        count = min(self.effort * len(before.stops), MAX_EXCHANGES, 100 * MAX_EXCHANGES // len(routes))
        _exchange(solution, count, np.zeros(model.route_slots + 1, np.int64))
        if not is_feasible(solution):
            load(solution, before)
