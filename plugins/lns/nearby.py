"""Offering a quote the positions near its stop."""

import numpy as np

from ...core import (
    NONE,
    Ints,
    Model,
    Solution,
    compiled,
    deferred,
    enable,
    head,
    inlined,
    is_reload,
    is_stop,
    may_serve,
    offer_route,
    quoted_cost,
    tail,
)

# Beside so many of its nearest neighbours a stop is tried even if that breaks a rule, since the vehicle may yet change.
ANY_VEHICLE = 4
# Seldom are more of a stop's nearest neighbours in the pool.
USUAL_UNROUTED = 7


def room_for_nearby(_: object, model: Model) -> Ints:
    """An array for the listing functions below, of which those that the model needs are now compiled."""
    needs = (
        (model.has_barred, _list_eligible),
        (model.has_shipments, _list_for_shipment),
        (model.has_reloads, _list_reloads),
    )
    enable(*(function for needed, function in needs if needed))
    return np.zeros(2 * model.neighbours.shape[1] + 3 * model.route_slots + 2, np.int64)


@inlined
def _list_neighbours(solution: Solution, stop: int, wanted: int, nearby: Ints, count: int) -> int:
    neighbours, nodes, wanted = solution.model.neighbours[stop], solution.nodes, count + wanted
    first, last = 0, min(wanted - count + USUAL_UNROUTED, len(neighbours))
    # Looking at a few too many is quicker than a loop whose end cannot be predicted.
    while count < wanted and first < last:
        for rank in range(first, last):
            neighbour = neighbours[np.uint32(rank)]
            nearby[np.uint32(count)] = neighbour
            count += nodes[neighbour].route >= 0
        first, last = last, min(last + USUAL_UNROUTED, len(neighbours))
    return min(count, wanted)


@deferred
def _list_eligible(solution: Solution, stop: int, wanted: int, nearby: Ints) -> int:
    """The same, but beyond the nearest few only those whose vehicle may serve the stop."""
    neighbours, count = solution.model.neighbours[stop], 0
    for rank in range(len(neighbours)):
        route = solution.nodes[neighbours[rank]].route
        eligible = may_serve(solution.model, max(solution.routes[max(route, 0)].vehicle, 0), stop)
        nearby[np.uint32(count)] = neighbours[rank]
        count += (route >= 0) & (eligible | (rank < ANY_VEHICLE))
        if count == wanted:
            break
    return count


@deferred
def _list_for_shipment(solution: Solution, stop: int, wanted: int, nearby: Ints) -> int:
    count = 0
    for end in (stop, np.int64(solution.model.links[stop].partner)):
        count = _list_neighbours(solution, int(end), wanted // 2 + 1, nearby, count)
    return count


@inlined
def list_nearby(solution: Solution, stop: int, wanted: int, nearby: Ints) -> int:
    """List the stop's nearest routed neighbours, or for a shipment those of both stops, and return their number."""
    model = solution.model
    if model.has_shipments and model.links[stop].partner != NONE:
        return _list_for_shipment(solution, stop, wanted, nearby)
    if model.has_barred:
        return _list_eligible(solution, stop, wanted, nearby)
    return _list_neighbours(solution, stop, wanted, nearby, 0)


@deferred
def _list_reloads(solution: Solution, node: int, nearby: Ints, count: int) -> int:
    while is_stop(solution, node):
        nearby[count] = node
        count, node = count + is_reload(solution.model, node), solution.nodes[node].succ
    return count


@inlined
def list_ends(solution: Solution, route: int, nearby: Ints, count: int) -> int:
    """List the route's first and last stop, and its reloads: a leg at a depot passes stops near neither of its ends."""
    nearby[count] = node = solution.nodes[head(solution, route)].succ
    nearby[count + 1] = solution.nodes[tail(solution, route)].pred
    count += 2 * (solution.routes[route].stop_count > 0)
    return _list_reloads(solution, node, nearby, count) if solution.model.has_reloads else count


@inlined
def is_stranded(solution: Solution) -> bool:
    """Whether the quoted stop has no place yet, or only one that costs about as much as leaving it out."""
    return quoted_cost(solution) >= solution.model.missing_cost / 2


@compiled
def offer_everywhere(solution: Solution) -> None:
    for index in range(solution.route_count):
        offer_route(solution, solution.route_ids[index])
