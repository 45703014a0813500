"""The request bank: the stops that wait to be inserted, each with what it would cost in the routes near it."""

import numpy as np

from ...core import (
    NONE,
    POOLED,
    FloatGrid,
    Floats,
    IntGrid,
    Ints,
    Model,
    Solution,
    Struct,
    begin_quote,
    below,
    compiled,
    group_is_served,
    has_room,
    head,
    inlined,
    is_freed,
    is_reload,
    is_stop,
    offer_beside,
    offer_instead,
    offer_new_routes,
    quoted_cost,
    tail,
    touched_count,
    touched_route,
    uniform,
    unserved_cost,
)

# More stops than this are inserted in batches, since the work grows with the square of their number.
MAX_WAITING = 128
# The most routes that are priced for one stop.
MAX_ROUTES = 32
# Of the stops that were unserved before the step, so many required ones and so many optional ones get another try.
RETRIES = 8


class Bank(Struct):
    """A shipment waits as its origin, and a group as any one member. Costs are as a quote gives them."""

    # The stops to insert, and for each stop of the model the `stamp` at which it was last listed.
    queue: Ints
    queued: int
    listed_at: Ints
    stamp: int
    # The rows in use, in any order. They come first among all the rows.
    rows: Ints
    count: int
    # A row for each waiting stop: what the stop may cost at most, and what it costs on a new route if that is less.
    stops: Ints
    limits: Floats
    fallbacks: Floats
    # The routes that beat the fallback, with their costs, and those with noise added.
    option_counts: Ints
    routes: IntGrid
    costs: FloatGrid
    noisy_costs: FloatGrid
    # The best of them by noisy cost, or NONE for the fallback; its true cost; its regret; and what it saves.
    best_routes: Ints
    best_costs: Floats
    regrets: Floats
    gains: Floats
    neighbours: int
    noise: float
    # Scratch space: a row's k least costs, stops to offer, and for each route the `stamp` at which it was last priced.
    least: Floats
    nearby: Ints
    priced_at: Ints


def new_bank(model: Model, neighbours: int, noise: float, k: int) -> Bank:
    def whole(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    return Bank(
        queue=whole(model.stop_count),
        listed_at=whole(model.stop_count),
        rows=np.arange(MAX_WAITING),
        stops=whole(MAX_WAITING),
        limits=np.zeros(MAX_WAITING),
        fallbacks=np.zeros(MAX_WAITING),
        option_counts=whole(MAX_WAITING),
        routes=whole(MAX_WAITING, MAX_ROUTES),
        costs=np.zeros((MAX_WAITING, MAX_ROUTES)),
        noisy_costs=np.zeros((MAX_WAITING, MAX_ROUTES)),
        best_routes=whole(MAX_WAITING),
        best_costs=np.zeros(MAX_WAITING),
        regrets=np.zeros(MAX_WAITING),
        gains=np.zeros(MAX_WAITING),
        least=np.zeros(k),
        neighbours=min(neighbours, model.neighbours.shape[1]),
        noise=noise * model.unit_cost,
        nearby=whole(model.stop_count + model.neighbours.shape[1] + 3),
        priced_at=whole(model.route_slots + 1),
    )


@inlined
def partner_of(model: Model, stop: int) -> int:
    return int(model.links[stop].partner) if model.has_shipments else NONE


@inlined
def next_member(model: Model, stop: int, member: int) -> int:
    """The member of the stop's group after this one, or NONE when all have had their turn."""
    following = int(model.links[member].next_in_group) if model.has_groups else NONE
    return NONE if following == stop else following


@compiled
def _enqueue(bank: Bank, solution: Solution, stop: int) -> bool:
    """List a stop, unless it is served, a reload, or listed already by its shipment or group."""
    model = solution.model
    if solution.nodes[stop].route != POOLED or is_reload(model, stop) or group_is_served(solution, stop):
        return False
    partner = partner_of(model, stop)
    if partner != NONE and solution.nodes[partner].route == POOLED and not model.links[stop].is_origin:
        stop = partner
    if bank.listed_at[stop] == bank.stamp:
        return False
    member = stop
    while member != NONE:
        bank.listed_at[member], member = bank.stamp, next_member(model, stop, member)
    bank.queue[bank.queued], bank.queued = stop, bank.queued + 1
    return True


@compiled
def gather(bank: Bank, solution: Solution) -> bool:
    """Queue the stops that the step freed, and some that were unserved before.

    Returns whether required ones of the latter compete with the former.
    """
    model, size = solution.model, solution.pool_size
    bank.queued, bank.stamp, retries, optional = 0, bank.stamp + 1, 0, NONE
    first = below(solution, size)
    for turn in range(size):
        stop = solution.pool[first + turn - (size if first + turn >= size else 0)]
        if is_freed(solution, stop):
            _enqueue(bank, solution, stop)
        elif model.stop_data[stop].skip_cost >= 0:
            optional = optional if optional != NONE or is_reload(model, stop) else stop
        elif retries < RETRIES:
            retries += _enqueue(bank, solution, stop)
    is_contested = 0 < retries < bank.queued
    if optional == NONE:
        return is_contested
    # Mostly there is room where stops were taken out.
    centre = bank.queue[below(solution, bank.queued)] if bank.queued and uniform(solution) < 0.7 else optional
    extras = int(_enqueue(bank, solution, optional))
    for stop in model.neighbours[centre]:
        if extras < RETRIES and uniform(solution) < 0.7:
            extras += _enqueue(bank, solution, stop)
    return is_contested


@inlined
def offer_near(bank: Bank, solution: Solution, stop: int, route: int) -> None:
    """Offer the quoted stop the positions of a route that lie beside its neighbours, or beside a depot."""
    model, nodes, nearby, member = solution.model, solution.nodes, bank.nearby, stop
    while member != NONE:
        if model.has_groups:
            offer_instead(solution, member)
        nearby[0] = node = nodes[head(solution, route)].succ
        nearby[1], count = nodes[tail(solution, route)].pred, 2
        # For a shipment, one position stands for its whole route.
        for rank in range(bank.neighbours if partner_of(model, stop) == NONE else 0):
            nearby[np.uint32(count)] = other = model.neighbours[np.uint32(member), rank]
            count += nodes[other].route == route
        while model.has_reloads and is_stop(solution, node):
            nearby[count] = node
            count, node = count + is_reload(model, node), nodes[node].succ
        offer_beside(solution, nearby[:count])
        member = next_member(model, stop, member)


@compiled
def offer_touched(bank: Bank, solution: Solution) -> None:
    """Offer the ends of the routes that the step has changed: they have room, and may pass stops far from their own."""
    count = 0
    for index in range(touched_count(solution)):
        route = touched_route(solution, index)
        bank.nearby[count] = solution.nodes[head(solution, route)].succ
        bank.nearby[count + 1] = solution.nodes[tail(solution, route)].pred
        count += min(solution.routes[route].stop_count, 2)
    offer_beside(solution, bank.nearby[:count])


@compiled
def offer_fresh(solution: Solution, stop: int) -> None:
    """Offer the quoted stop, and the others of its group, new routes and new trips."""
    member = stop
    while member != NONE:
        if solution.model.has_groups:
            offer_instead(solution, member)
        offer_new_routes(solution, 0.0)
        member = next_member(solution.model, stop, member)


@compiled
def _add_option(bank: Bank, solution: Solution, row: int, route: int) -> None:
    """Price the row's stop in a route, and list that if it beats the fallback."""
    stop, count = bank.stops[row], bank.option_counts[row]
    if count == MAX_ROUTES or solution.routes[route].stop_count == 0:
        return
    begin_quote(solution, stop, bank.fallbacks[row], 0.0)
    if solution.model.has_groups or has_room(solution, route):
        offer_near(bank, solution, stop, route)
        cost = quoted_cost(solution)
        if cost < bank.fallbacks[row] - 1e-9 * solution.model.unit_cost:
            bank.routes[row, count], bank.costs[row, count], bank.option_counts[row] = route, cost, count + 1
            bank.noisy_costs[row, count] = cost + (bank.noise * (2 * uniform(solution) - 1) if bank.noise else 0.0)


@inlined
def _rank_options(bank: Bank, row: int) -> None:
    """Find the row's best option and its regret. Where options run out, the fallback stands in for them."""
    least, best, fallback = bank.least, NONE, bank.fallbacks[row]
    for rank in range(len(least)):
        least[rank] = fallback
    for option in range(bank.option_counts[row]):
        cost = bank.noisy_costs[row, option]
        best = option if cost < least[0] else best
        for rank in range(len(least)):
            least[rank], cost = min(least[rank], cost), max(least[rank], cost)
    regret = 0.0
    for rank in range(len(least)):
        regret += least[rank] - least[0]
    bank.best_routes[row] = NONE if best == NONE else bank.routes[row, best]
    bank.best_costs[row] = fallback if best == NONE else bank.costs[row, best]
    bank.regrets[row], bank.gains[row] = regret, bank.limits[row] - least[0]


@inlined
def _add_option_once(bank: Bank, solution: Solution, row: int, route: int) -> None:
    if route >= 0 and bank.priced_at[route] != bank.stamp:
        bank.priced_at[route] = bank.stamp
        _add_option(bank, solution, row, route)


@compiled
def price_row(bank: Bank, solution: Solution, row: int) -> None:
    """Price the row's stop on a new route, and in the routes of its neighbours."""
    model, stop = solution.model, bank.stops[row]
    begin_quote(solution, stop, bank.limits[row], 0.0)
    offer_fresh(solution, stop)
    bank.fallbacks[row], bank.option_counts[row], bank.stamp = quoted_cost(solution), 0, bank.stamp + 1
    member = stop
    while member != NONE:
        for end in (member, partner_of(model, member)):
            for other in model.neighbours[max(end, 0), : 0 if end == NONE else bank.neighbours]:
                _add_option_once(bank, solution, row, solution.nodes[other].route)
        member = next_member(model, stop, member)
    _rank_options(bank, row)


@inlined
def _drop_option(bank: Bank, row: int, route: int) -> bool:
    last = bank.option_counts[row] - 1
    for index in range(last + 1):
        if bank.routes[row, index] == route:
            bank.routes[row, index], bank.costs[row, index] = bank.routes[row, last], bank.costs[row, last]
            bank.noisy_costs[row, index], bank.option_counts[row] = bank.noisy_costs[row, last], last
            return True
    return False


@inlined
def _is_near(bank: Bank, model: Model, stop: int, other: int) -> bool:
    """A shipment or a group has several neighbourhoods, and counts as near to all."""
    found = model.has_shipments or model.has_groups
    for rank in range(bank.neighbours):
        found |= model.neighbours[stop, rank] == other
    return found


@compiled
def note_insertion(bank: Bank, solution: Solution, stop: int) -> None:
    """Price the stop's route again, for the waiting stops that had it as an option or lie near the stop."""
    route = solution.nodes[stop].route
    for row in bank.rows[: bank.count]:
        if _drop_option(bank, row, route) or _is_near(bank, solution.model, bank.stops[row], stop):
            _add_option(bank, solution, row, route)
            _rank_options(bank, row)


@compiled
def admit_batch(bank: Bank, solution: Solution, is_eager: bool) -> None:
    """Move stops from the queue to rows. If eager, optional ones may cost as much as required ones."""
    while bank.queued and bank.count < MAX_WAITING:
        row, bank.count, bank.queued = bank.rows[bank.count], bank.count + 1, bank.queued - 1
        bank.stops[row] = stop = bank.queue[bank.queued]
        bank.limits[row] = max(unserved_cost(solution, stop), solution.model.missing_cost / 2 if is_eager else 0.0)
        price_row(bank, solution, row)
