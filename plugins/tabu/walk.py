"""The iterations of tabu search: find the best move that is allowed, make it, and forbid its undoing.

A move's price depends on its two routes, so it is remembered until one of them changes.
"""

from math import inf

import numpy as np

from ...core import (
    NONE,
    Int32,
    IntGrid,
    Ints,
    Model,
    Record,
    Solution,
    Struct,
    Table,
    cheapest_vehicle,
    commit,
    compiled,
    cost_change,
    inlined,
    is_feasible,
    keep_if_best,
    penalised_cost,
    rollback,
    set_vehicle,
    touched_count,
    touched_route,
)
from .exchanges import MAX_MOVED, Neighbourhood
from .rules import Aspiration, Tenure

# A call returns after about this much work, which takes a few milliseconds.
PIECE = 100_000
# How many of the routes that it left each stop remembers.
BANS = 8
# Within a shorter route, only gains count as moves: its many harmless reorderings would keep the search in place.
LONG_ROUTE = 20


class Pair(Record):
    """The best move of a stop and a neighbour that was free when they were priced, and the best that was not."""

    priced_at: int
    free_change: float
    tabu_change: float
    tabu_until: int
    free_move: Int32
    tabu_move: Int32


class Walk(Struct):
    neighbourhoods: tuple[Neighbourhood, ...]
    tenure: Tenure
    aspiration: Aspiration
    # Each stop has `width` pairs: one with no other stop, then one for each neighbour.
    width: int
    pairs: Table[Pair]
    # The iteration at which each route last changed, after an entry for the pool.
    changed_at: Ints
    route_of: Ints
    banned_routes: IntGrid
    banned_until: IntGrid
    moved: Ints
    iteration: int
    best: float
    improved_at: int
    # The scan for the next move: where it is, how many stops it has yet to see, and its choice so far.
    cursor: int
    unseen: int
    chosen_pair: int
    chosen_move: int
    chosen_change: float


def new_walk(
    model: Model, neighbourhoods: tuple[Neighbourhood, ...], tenure: Tenure, aspiration: Aspiration, neighbours: int
) -> Walk:
    count, width = model.stop_count, 1 + min(neighbours, model.neighbours.shape[1])
    return Walk(
        neighbourhoods=neighbourhoods,
        tenure=tenure,
        aspiration=aspiration,
        width=width,
        pairs=Table(Pair, count * width),
        changed_at=np.zeros(1 + model.route_slots, np.int64),
        route_of=np.zeros(count, np.int64),
        banned_routes=np.zeros((count, BANS), np.int64),
        banned_until=np.zeros((count, BANS), np.int64),
        moved=np.zeros(MAX_MOVED, np.int64),
        iteration=0,
        best=inf,
        improved_at=0,
        cursor=0,
        unseen=count,
        chosen_pair=NONE,
        chosen_move=NONE,
        chosen_change=inf,
    )


@inlined
def _begin_scan(walk: Walk) -> None:
    walk.unseen, walk.chosen_pair, walk.chosen_change = len(walk.route_of), NONE, inf


@compiled
def begin_walk(walk: Walk, solution: Solution) -> None:
    """Forget all prices and bans, and go on from this solution, which is valid."""
    walk.iteration += 1
    walk.best, walk.improved_at = penalised_cost(solution), walk.iteration
    walk.changed_at[:] = walk.iteration
    for stop in range(len(walk.route_of)):
        walk.route_of[stop] = solution.nodes[stop].route
        walk.banned_until[stop][:] = 0
    _begin_scan(walk)


@compiled
def _make(walk: Walk, solution: Solution, pair: int, move: int) -> int:
    """Make a move, and give the changed routes their cheapest vehicles. Returns how many stops moved."""
    stop, rank, kinds = pair // walk.width, pair % walk.width, len(walk.neighbourhoods)
    other = solution.model.neighbours[stop, rank - 1] if rank else NONE
    count = walk.neighbourhoods[move % kinds].make(solution, stop, other, move // kinds, walk.moved)
    if solution.model.vehicle_count > 1:
        for index in range(touched_count(solution)):
            route = touched_route(solution, index)
            if solution.routes[route].stop_count:
                set_vehicle(solution, route, cheapest_vehicle(solution, route, False))
    return count


@inlined
def _forbidden_until(walk: Walk, solution: Solution, moved: Ints) -> int:
    until = 0
    for stop in moved:
        for ban in range(BANS):
            if walk.banned_routes[stop, ban] == solution.nodes[stop].route:
                until = max(until, walk.banned_until[stop, ban])
    return until


@compiled
def _price_pair(walk: Walk, solution: Solution, index: int, gains_only: bool) -> None:
    pair, kinds, noise = walk.pairs[index], len(walk.neighbourhoods), 1e-7 * solution.model.unit_cost
    pair.priced_at, pair.free_change, pair.tabu_change = walk.iteration, inf, inf
    for kind in range(kinds):
        for variant in range(walk.neighbourhoods[kind].variants()):
            move = variant * kinds + kind
            count = _make(walk, solution, index, move)
            change = cost_change(solution)
            if count and is_feasible(solution) and (change < -noise or (change > noise and not gains_only)):
                until = _forbidden_until(walk, solution, walk.moved[:count])
                if until < walk.iteration and change < pair.free_change:
                    pair.free_change, pair.free_move = change, move
                elif until >= walk.iteration and change < pair.tabu_change:
                    pair.tabu_change, pair.tabu_move, pair.tabu_until = change, move, until
            if touched_count(solution):
                rollback(solution)


@inlined
def _length(solution: Solution, route: int) -> int:
    return solution.routes[route].stop_count if route >= 0 else 0


@compiled
def _scan_stop(walk: Walk, solution: Solution, stop: int) -> int:
    """Let the stop's moves compete for the choice. Returns the work that it took."""
    model, own, work = solution.model, walk.route_of[stop], walk.width // 8
    # Stock, vehicles and the cap on late stops change a price from afar, so none is kept for ever.
    fresh_from = max(walk.changed_at[1 + own], walk.iteration - max(model.stop_count, 50))
    for rank in range(walk.width):
        index, route = stop * walk.width + rank, walk.route_of[model.neighbours[stop, rank - 1]] if rank else NONE
        if rank and route < 0:
            continue
        pair = walk.pairs[index]
        if pair.priced_at < fresh_from or (rank and pair.priced_at < walk.changed_at[1 + route]):
            short = solution.route_count > 1 and _length(solution, own) < LONG_ROUTE
            _price_pair(walk, solution, index, rank > 0 and route == own and short)
            walked = _length(solution, own) + _length(solution, route)
            work += 20 + walked * (2 if model.timed else 0)
        if pair.free_change < walk.chosen_change:
            walk.chosen_pair, walk.chosen_move, walk.chosen_change = index, pair.free_move, pair.free_change
        if pair.tabu_change < walk.chosen_change and (
            pair.tabu_until < walk.iteration or walk.aspiration.allows(solution, pair.tabu_change, walk.best)
        ):
            walk.chosen_pair, walk.chosen_move, walk.chosen_change = index, pair.tabu_move, pair.tabu_change
    return work + 1


@inlined
def _forbid_return(walk: Walk, solution: Solution, stop: int) -> None:
    until, ban = walk.banned_until[stop], 0
    for other in range(1, BANS):
        ban = other if until[other] < until[ban] else ban
    walk.banned_routes[stop, ban], until[ban] = walk.route_of[stop], walk.iteration + walk.tenure.draw(solution)
    walk.route_of[stop] = solution.nodes[stop].route
    walk.changed_at[0] = walk.iteration + 1 if walk.route_of[stop] < 0 else walk.changed_at[0]


@compiled
def _take_choice(walk: Walk, solution: Solution) -> bool:
    """Make the chosen move, unless its remembered price no longer holds."""
    pair = walk.pairs[walk.chosen_pair]
    count = _make(walk, solution, walk.chosen_pair, walk.chosen_move)
    dearer = cost_change(solution) > walk.chosen_change + 1e-6 * solution.model.unit_cost
    if not is_feasible(solution) or (dearer and pair.priced_at < walk.iteration):
        rollback(solution)
        pair.free_change = pair.tabu_change = inf
        # A move that fails at a fresh price would fail again, so only an old price is worked out anew.
        if pair.priced_at < walk.iteration:
            pair.priced_at = 0
        return False
    for stop in walk.moved[:count]:
        _forbid_return(walk, solution, stop)
    for index in range(touched_count(solution)):
        route = touched_route(solution, index)
        walk.changed_at[1 + route] = walk.iteration + 1
        if solution.routes[route].stop_count:
            set_vehicle(solution, route, cheapest_vehicle(solution, route, True))
    commit(solution)
    keep_if_best(solution)
    if penalised_cost(solution) < walk.best - 1e-9 * abs(walk.best):
        walk.best, walk.improved_at = penalised_cost(solution), walk.iteration
    return True


@compiled
def advance_walk(walk: Walk, solution: Solution, iterations: int) -> int:
    """Do up to this many iterations, and return how many. It may stop inside a scan, and go on at the next call."""
    done = work = 0
    while done < iterations and work < PIECE:
        spent = 0
        while walk.unseen and spent < PIECE:
            spent += _scan_stop(walk, solution, walk.cursor)
            walk.cursor, walk.unseen = (walk.cursor + 1) % len(walk.route_of), walk.unseen - 1
        work += spent
        # A scan that takes this long is cut short by any gain.
        if walk.unseen == 0 or walk.chosen_change < 0:
            if walk.chosen_pair == NONE or _take_choice(walk, solution):
                walk.iteration, done = walk.iteration + 1, done + 1
            _begin_scan(walk)
    return done
