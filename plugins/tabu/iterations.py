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
    is_routed,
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
WORK_PER_CALL = 100_000
# How many of the routes that it left each stop remembers.
TABU_SLOTS = 8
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


class TabuState(Struct):
    """The tabu list, the remembered prices of moves, and the scan for the next move."""

    neighbourhoods: tuple[Neighbourhood, ...]
    tenure: Tenure
    aspiration: Aspiration
    # The parameters of `TabuSearch` by these names.
    choose_vehicles: bool
    within_routes: bool
    new_routes: bool
    cut_scans: bool
    # Each stop has `width` pairs: one with no other stop, then one for each neighbour.
    width: int
    pairs: Table[Pair]
    # The iteration at which each route last changed, after an entry for the pool.
    changed_at: Ints
    route_of: Ints
    # For each stop, the routes that it may not return to, and the last iteration of each prohibition.
    tabu_routes: IntGrid
    tabu_ends: IntGrid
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


def new_state(
    model: Model, neighbourhoods: tuple[Neighbourhood, ...], tenure: Tenure, aspiration: Aspiration, neighbours: int
) -> TabuState:
    """A state with an empty tabu list, that pairs each stop with so many `neighbours`."""
    count, width = model.stop_count, 1 + min(neighbours, model.neighbours.shape[1])
    return TabuState(
        neighbourhoods=neighbourhoods,
        tenure=tenure,
        aspiration=aspiration,
        choose_vehicles=True,
        within_routes=True,
        new_routes=True,
        cut_scans=True,
        width=width,
        pairs=Table(Pair, count * width),
        changed_at=np.zeros(1 + model.route_slots, np.int64),
        route_of=np.zeros(count, np.int64),
        tabu_routes=np.zeros((count, TABU_SLOTS), np.int64),
        tabu_ends=np.zeros((count, TABU_SLOTS), np.int64),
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
def _begin_scan(state: TabuState) -> None:
    state.unseen, state.chosen_pair, state.chosen_change = len(state.route_of), NONE, inf


@compiled
def restart_at(state: TabuState, solution: Solution) -> None:
    """Forget all prices and the tabu list, and go on from this solution, which is feasible."""
    state.iteration += 1
    state.best, state.improved_at = penalised_cost(solution), state.iteration
    state.changed_at[:] = state.iteration
    for stop in range(len(state.route_of)):
        state.route_of[stop] = solution.nodes[stop].route
        state.tabu_ends[stop][:] = 0
    _begin_scan(state)


@compiled
def _make(state: TabuState, solution: Solution, pair: int, move: int) -> int:
    """Make a move, and perhaps give the changed routes their cheapest vehicles. Returns how many stops moved."""
    stop, rank, kinds = pair // state.width, pair % state.width, len(state.neighbourhoods)
    other = solution.model.neighbours[stop, rank - 1] if rank else NONE
    count = state.neighbourhoods[move % kinds].make(solution, stop, other, move // kinds, state.moved)
    if state.choose_vehicles and solution.model.vehicle_count > 1:
        for index in range(touched_count(solution)):
            route = touched_route(solution, index)
            if solution.routes[route].stop_count:
                set_vehicle(solution, route, cheapest_vehicle(solution, route, False))
    return count


@inlined
def _forbidden_until(state: TabuState, solution: Solution, moved: Ints) -> int:
    until = 0
    for stop in moved:
        for slot in range(TABU_SLOTS):
            if state.tabu_routes[stop, slot] == solution.nodes[stop].route:
                until = max(until, state.tabu_ends[stop, slot])
    return until


@compiled
def _price_pair(state: TabuState, solution: Solution, index: int, gains_only: bool) -> None:
    """Try every move of a pair, and remember the best that is allowed and the best that is tabu."""
    pair, kinds, noise = state.pairs[index], len(state.neighbourhoods), 1e-7 * solution.model.unit_cost
    pair.priced_at, pair.free_change, pair.tabu_change = state.iteration, inf, inf
    stop = index // state.width
    # Paired with no other stop, a routed one can only go to a new route or to the pool.
    pool_only = not state.new_routes and index % state.width == 0 and state.route_of[stop] >= 0
    for kind in range(kinds):
        for variant in range(state.neighbourhoods[kind].variants()):
            move = variant * kinds + kind
            count = _make(state, solution, index, move)
            change = cost_change(solution)
            allowed = count > 0 and is_feasible(solution) and not (pool_only and is_routed(solution, stop))
            if allowed and (change < -noise or (change > noise and not gains_only)):
                until = _forbidden_until(state, solution, state.moved[:count])
                if until < state.iteration and change < pair.free_change:
                    pair.free_change, pair.free_move = change, move
                elif until >= state.iteration and change < pair.tabu_change:
                    pair.tabu_change, pair.tabu_move, pair.tabu_until = change, move, until
            if touched_count(solution):
                rollback(solution)


@inlined
def _length(solution: Solution, route: int) -> int:
    return solution.routes[route].stop_count if route >= 0 else 0


@compiled
def _scan_stop(state: TabuState, solution: Solution, stop: int) -> int:
    """Let the stop's moves compete for the choice. Returns the work that it took."""
    model, own, work = solution.model, state.route_of[stop], state.width // 8
    # Stock, vehicles and the cap on late stops change a price from afar, so none is kept for ever.
    fresh_from = max(state.changed_at[1 + own], state.iteration - max(model.stop_count, 50))
    for rank in range(state.width):
        index, route = stop * state.width + rank, state.route_of[model.neighbours[stop, rank - 1]] if rank else NONE
        if rank and (route < 0 or (route == own and not state.within_routes)):
            continue
        pair = state.pairs[index]
        if pair.priced_at < fresh_from or (rank and pair.priced_at < state.changed_at[1 + route]):
            short = solution.route_count > 1 and _length(solution, own) < LONG_ROUTE
            _price_pair(state, solution, index, rank > 0 and route == own and short)
            priced_stops = _length(solution, own) + _length(solution, route)
            work += 20 + priced_stops * (2 if model.timed else 0)
        if pair.free_change < state.chosen_change:
            state.chosen_pair, state.chosen_move, state.chosen_change = index, pair.free_move, pair.free_change
        if pair.tabu_change < state.chosen_change and (
            pair.tabu_until < state.iteration or state.aspiration.allows(solution, pair.tabu_change, state.best)
        ):
            state.chosen_pair, state.chosen_move, state.chosen_change = index, pair.tabu_move, pair.tabu_change
    return work + 1


@inlined
def _forbid_return(state: TabuState, solution: Solution, stop: int) -> None:
    until, slot = state.tabu_ends[stop], 0
    for other in range(1, TABU_SLOTS):
        slot = other if until[other] < until[slot] else slot
    state.tabu_routes[stop, slot], until[slot] = state.route_of[stop], state.iteration + state.tenure.draw(solution)
    state.route_of[stop] = solution.nodes[stop].route
    state.changed_at[0] = state.iteration + 1 if state.route_of[stop] < 0 else state.changed_at[0]


@compiled
def _take_choice(state: TabuState, solution: Solution) -> bool:
    """Make the chosen move, unless its remembered price no longer holds."""
    pair = state.pairs[state.chosen_pair]
    count = _make(state, solution, state.chosen_pair, state.chosen_move)
    dearer = cost_change(solution) > state.chosen_change + 1e-6 * solution.model.unit_cost
    if not is_feasible(solution) or (dearer and pair.priced_at < state.iteration):
        rollback(solution)
        pair.free_change = pair.tabu_change = inf
        # A move that fails at a fresh price would fail again, so only an old price is worked out anew.
        if pair.priced_at < state.iteration:
            pair.priced_at = 0
        return False
    for stop in state.moved[:count]:
        _forbid_return(state, solution, stop)
    for index in range(touched_count(solution)):
        route = touched_route(solution, index)
        state.changed_at[1 + route] = state.iteration + 1
        if state.choose_vehicles and solution.routes[route].stop_count:
            set_vehicle(solution, route, cheapest_vehicle(solution, route, True))
    commit(solution)
    keep_if_best(solution)
    if penalised_cost(solution) < state.best - 1e-9 * abs(state.best):
        state.best, state.improved_at = penalised_cost(solution), state.iteration
    return True


@compiled
def iterate(state: TabuState, solution: Solution, iterations: int) -> int:
    """Do up to this many iterations, and return how many. It may stop inside a scan, and go on at the next call."""
    done = work = 0
    while done < iterations and work < WORK_PER_CALL:
        spent = 0
        while state.unseen and spent < WORK_PER_CALL:
            spent += _scan_stop(state, solution, state.cursor)
            state.cursor, state.unseen = (state.cursor + 1) % len(state.route_of), state.unseen - 1
        work += spent
        if state.unseen == 0 or (state.cut_scans and state.chosen_change < 0):
            if state.chosen_pair == NONE or _take_choice(state, solution):
                state.iteration, done = state.iteration + 1, done + 1
            _begin_scan(state)
    return done
