"""Opening trips, and clearing away what an edit has left without a purpose."""

from ..model.structs import NONE, SLACK
from ..model.travel import distance, is_reload, travel_time
from ..native import compiled, deferred, inlined
from .bounds import note_cheapest
from .changes import two_insertions_cost
from .edit import remove
from .random import below
from .state import POOLED, TIME
from .timing import served
from .workspace import Solution, head, is_stop

# A new trip is looked for in this many routes, and in more only while the stop has no place at all.
ROUTES_TRIED = 25


@compiled
def spare_reload(solution: Solution, depot: int) -> int:
    """A reload at the depot that is in the pool, or NONE."""
    starts = solution.model.reload_starts
    count = starts[depot + 1] - starts[depot]
    # Most often the next after the one that was found last is free too.
    for step in range(count):
        reload = starts[depot] + (solution.journal.stamp + step) % count
        if solution.nodes[reload].route == POOLED:
            return int(reload)
    return NONE


@compiled
def _try_trip(solution: Solution, reload: int, after: int, reload_first: bool) -> None:
    """Consider putting the quoted stop and a reload, next to each other, after a node."""
    model, quote, node = solution.model, solution.quote, solution.nodes[after]
    state, clock, ahead = solution.routes[node.route], solution.clocks[after], solution.clocks[node.succ]
    first, second = (reload, quote.stop) if reload_first else (quote.stop, reload)
    place, length, leave, time_warp = int(node.place), -node.leg, clock.leave, clock.warp_before
    for step in range(3):
        target = first if step == 0 else second if step == 1 else solution.nodes[node.succ].place
        leg = distance(model, state.vehicle, place, target)
        length, leave, place = length + leg, leave + travel_time(model, state.vehicle, place, target, leg), target
        if step < 2:
            leave, extra = served(model.stop_data[target], leave)
            time_warp += extra
    time_warp += max(leave - ahead.due, 0.0) + ahead.warp_after - state.time_warp - SLACK
    if (
        state.rate * length + solution.penalties.weights[TIME] * max(time_warp, 0.0)
        < quote.cost - 1e-9 * model.unit_cost
    ):
        reload_after = after if reload_first else quote.stop
        cost = two_insertions_cost(solution, quote.stop, after, reload, reload_after)
        if cost < quote.cost:
            note_cheapest(quote, cost, after, state.vehicle, reload, reload_after)


@inlined
def _try_trips_of(solution: Solution, route: int, reload: int) -> None:
    model, nodes, node = solution.model, solution.nodes, head(solution, route)
    for _ in range(solution.routes[route].stop_count + 1):
        following = nodes[node].succ
        if not is_stop(solution, node) or is_reload(model, node):
            _try_trip(solution, reload, node, False)
        elsewhere = is_reload(model, following) and model.links[following].depot != model.links[reload].depot
        if elsewhere or not is_stop(solution, following):
            _try_trip(solution, reload, node, True)
        node = following


@deferred
def offer_new_trips(solution: Solution) -> None:
    """Consider a trip for the quoted stop alone: before, between or after the trips of each route."""
    model, quote = solution.model, solution.quote
    first = below(solution, solution.route_count)
    for depot in range(0 if is_reload(model, quote.stop) else model.depot_count):
        reload = spare_reload(solution, depot)
        for rank in range(0 if reload == NONE else solution.route_count):
            if rank >= ROUTES_TRIED and quote.cost < model.missing_cost / 2:
                break
            route = solution.route_ids[(first + rank) % solution.route_count]
            state = solution.routes[route]
            too_far = state.rate * distance(model, state.vehicle, reload, quote.stop) >= quote.cost
            if not (model.barred[state.vehicle, model.stop_data[reload].needs] or (too_far and model.depot_count == 1)):
                _try_trips_of(solution, route, reload)


@deferred
def remove_leftovers(solution: Solution) -> None:
    model, nodes, journal = solution.model, solution.nodes, solution.journal
    for index in range(journal.node_count if model.has_shipments else 0):
        stop = journal.node_ids[index]
        if is_stop(solution, stop) and nodes[stop].route == POOLED:
            partner = model.links[stop].partner
            if partner != NONE and nodes[partner].route >= 0:
                remove(solution, partner, 1)
    for index in range(journal.route_count if model.has_reloads else 0):
        route = journal.route_ids[index]
        state, node = solution.routes[route], nodes[head(solution, route)].succ
        while state.violations > state.faults and is_stop(solution, node):
            before, following = nodes[node].pred, nodes[node].succ
            ends_nothing = not is_stop(solution, before) or is_reload(model, before)
            if is_reload(model, node) and (ends_nothing or not is_stop(solution, following)):
                remove(solution, node, 1)
                following = before if is_reload(model, before) else following
            node = following


@inlined
def tidy_routes(solution: Solution) -> None:
    """After removing stops, remove their shipments' other stops too, and the reloads of trips that are now empty."""
    if solution.model.has_companions:
        remove_leftovers(solution)
