"""Joining routes in new ways at the gaps that a ruin has left, which insertion alone could never bring about."""

from ...core import (
    Ints,
    Solution,
    add_route,
    below,
    cheapest_vehicle,
    clear_route,
    compiled,
    distance,
    inlined,
    is_stop,
    price_route,
    reverse,
    route_cost,
    route_stops,
    set_route,
    set_vehicle,
    uniform,
)


@inlined
def _through(solution: Solution, gap: int, stops: Ints) -> tuple[int, int]:
    """List the route of the node before a gap. Returns how many stops come before the gap, and how many in all."""
    count, before = route_stops(solution, solution.nodes[gap].route, stops), 0
    while is_stop(solution, gap) and before < count:
        before += 1
        if stops[before - 1] == gap:
            break
    return before, count


@inlined
def _reverse(stops: Ints) -> None:
    for index in range(len(stops) // 2):
        stops[index], stops[len(stops) - 1 - index] = stops[len(stops) - 1 - index], stops[index]


@inlined
def _is_far_longer(solution: Solution, gap: int, other_gap: int, turned: bool, tolerance: float) -> bool:
    """Whether the two new legs alone rule out crossing two routes, which spares walking them."""
    model, nodes, one, other = solution.model, solution.nodes, solution.nodes[gap], solution.nodes[other_gap]
    vehicle, behind, ahead = solution.routes[one.route].vehicle, other.place, nodes[other.succ].place
    if vehicle != solution.routes[other.route].vehicle:
        return False
    if turned:
        behind, ahead = ahead, behind
    joined = distance(model, vehicle, one.place, ahead) + distance(model, vehicle, behind, nodes[one.succ].place)
    return joined - one.leg - other.leg > tolerance * model.distance_scale


@compiled
def _cross(solution: Solution, gap: int, other_gap: int, tolerance: float, first: Ints, second: Ints) -> None:
    """Swap the tails of two routes, unless that costs more than `tolerance` short legs."""
    one, other = solution.nodes[gap].route, solution.nodes[other_gap].route
    turned = not solution.model.timed and uniform(solution) < 0.5
    if _is_far_longer(solution, gap, other_gap, turned, tolerance):
        return
    (kept, count), (other_kept, other_count) = _through(solution, gap, first), _through(solution, other_gap, second)
    if count == 0 or other_count == 0:
        return
    if turned:
        _reverse(second[:other_count])
        other_kept = other_count - other_kept
    for index in range(max(count - kept, other_count - other_kept)):
        first[kept + index], second[other_kept + index] = second[other_kept + index], first[kept + index]
    stops, other_stops = first[: kept + other_count - other_kept], second[: other_kept + count - kept]
    vehicle, other_vehicle = solution.routes[one].vehicle, solution.routes[other].vehicle
    limit = route_cost(solution, one) + route_cost(solution, other) + tolerance * solution.model.unit_cost
    cost = price_route(solution, vehicle, stops) + price_route(solution, other_vehicle, other_stops)
    if cost > limit and vehicle != other_vehicle:
        vehicle, other_vehicle = other_vehicle, vehicle
        cost = price_route(solution, vehicle, stops) + price_route(solution, other_vehicle, other_stops)
    if cost <= limit:
        clear_route(solution, other)
        set_route(solution, one, vehicle, stops)
        set_route(solution, other, other_vehicle, other_stops)


@compiled
def _untangle(solution: Solution, gap: int, other_gap: int, tolerance: float) -> None:
    """Turn round what lies between two gaps of one route, unless that adds more than `tolerance` short legs."""
    model, nodes = solution.model, solution.nodes
    vehicle, one, other = solution.routes[nodes[gap].route].vehicle, nodes[gap], nodes[other_gap]
    longer = distance(model, vehicle, one.place, other.place) - one.leg - other.leg
    longer += distance(model, vehicle, nodes[one.succ].place, nodes[other.succ].place)
    if model.timed or gap == other_gap or longer > tolerance * model.distance_scale:
        return
    node = one.succ
    while node != other_gap and is_stop(solution, node):
        node = nodes[node].succ
    if node == other_gap:
        reverse(solution, one.succ, other_gap)
    else:
        reverse(solution, other.succ, gap)


@compiled
def rejoin(solution: Solution, gap: int, other_gap: int, tolerance: float, first: Ints, second: Ints) -> None:
    """Join the ends at two gaps the other way round. A gap is named by the node before it."""
    route, other = solution.nodes[gap].route, solution.nodes[other_gap].route
    # A later string may have taken that node too.
    if route < 0 or other < 0:
        return
    if route == other:
        _untangle(solution, gap, other_gap, tolerance)
    else:
        _cross(solution, gap, other_gap, tolerance, first, second)


@compiled
def cut(solution: Solution, gap: int, stops: Ints) -> None:
    """Give the part of a route after the gap to a random spare vehicle, and let both parts take the cheapest."""
    route, vehicle = solution.nodes[gap].route, below(solution, solution.model.vehicle_count)
    if route < 0 or solution.spare[vehicle] <= 0:
        return
    kept, count = _through(solution, gap, stops)
    if 0 < kept < count:
        set_route(solution, route, solution.routes[route].vehicle, stops[:kept])
        added = add_route(solution, vehicle, stops[kept:count])
        set_vehicle(solution, added, cheapest_vehicle(solution, added, False))
        set_vehicle(solution, route, cheapest_vehicle(solution, route, False))
