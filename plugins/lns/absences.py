"""Fleet minimisation with absence counters, after Christiaens and Vanden Berghe (2020)."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    POOLED,
    Algorithm,
    Construction,
    Context,
    Floats,
    Ints,
    Model,
    Search,
    Snapshot,
    Solution,
    Struct,
    accept_quote,
    begin_quote,
    below,
    best_snapshot,
    clear_route,
    commit,
    compiled,
    first_solution,
    group_is_served,
    head,
    inlined,
    is_feasible,
    is_freed,
    is_stop,
    keep_if_best,
    load,
    offer_beside,
    offer_new_routes,
    offer_route,
    parameter,
    random_stop,
    rollback,
    set_penalty_weights,
    touched_count,
    touched_route,
    true_cost,
    uniform,
    unserved_cost,
)
from .candidates import arrange, is_candidate
from .nearby import is_stranded, list_nearby, offer_everywhere, room_for_nearby
from .strings import remove_strings, room_for_stops

# The most stops that were absent before a step and are tried in it.
RETRIED = 12
NEIGHBOURS = 24


class Absences(Struct):
    """The state of the search, and its working memory."""

    # For each stop, one more than the number of steps after which it was unserved.
    counters: Floats
    # No route is opened beyond this number, and none is shed below the other.
    route_limit: int
    fewest_routes: int
    removed: float
    stops: Ints
    keys: Floats
    nearby: Ints
    gaps: Ints


@inlined
def _is_absent(solution: Solution, stop: int) -> bool:
    """Whether a stop in the pool is a required one that is yet to be served."""
    return solution.model.stop_data[stop].loss > 0 and is_candidate(solution, stop)


@compiled
def _tally(solution: Solution, state: Absences, increment: float) -> tuple[int, float]:
    """List the absent stops and raise their counters. Returns their number and the sum of the counters."""
    count, total = 0, 0.0
    for stop in solution.pool[: solution.pool_size]:
        if _is_absent(solution, stop):
            state.counters[stop] += increment
            state.stops[count], count, total = stop, count + 1, total + state.counters[stop]
    return count, total


@compiled
def _shed_route(solution: Solution, state: Absences) -> None:
    """Clear the route whose stops have been absent least, and so should be easiest to place."""
    chosen, least = NONE, math.inf
    for route in solution.route_ids[: solution.route_count]:
        node, total = solution.nodes[head(solution, route)].succ, 0.0
        while is_stop(solution, node):
            node, total = solution.nodes[node].succ, total + state.counters[node]
        if total < least:
            chosen, least = route, total
    clear_route(solution, chosen)
    commit(solution)
    state.route_limit = solution.route_count


@inlined
def _place(solution: Solution, state: Absences, stop: int) -> bool:
    """A stop that was absent before has been tried in all routes but those that this step has changed."""
    begin_quote(solution, stop, unserved_cost(solution, stop), 0.01)
    if is_freed(solution, stop) or uniform(solution) < 0.2:
        offer_beside(solution, state.nearby[: list_nearby(solution, stop, NEIGHBOURS, state.nearby)])
    if is_stranded(solution):
        for index in range(touched_count(solution)):
            if solution.routes[touched_route(solution, index)].stop_count:
                offer_route(solution, touched_route(solution, index))
    if is_stranded(solution) and uniform(solution) * solution.scope_size < 20:
        offer_everywhere(solution)
    if solution.route_count < state.route_limit or solution.model.has_reloads:
        offer_new_routes(solution, 0.0)
    return accept_quote(solution)


@inlined
def _recreate(solution: Solution, state: Absences, absent: int, weight: float) -> None:
    """Insert the freed stops and some absent ones. It gives up once the step is sure to be refused."""
    count, retried, failed, failed_weight = 0, 0, 0, 0.0
    for stop in solution.pool[: solution.pool_size]:
        if _is_absent(solution, stop):
            if is_freed(solution, stop) or uniform(solution) * absent < RETRIED:
                state.stops[count], count = stop, count + 1
            else:
                failed, failed_weight = failed + 1, failed_weight + state.counters[stop]
    stops = state.stops[:count]
    arrange(solution, stops, state.keys)
    # Half the time the stops that are hard to place have the first choice.
    for index in range(count if uniform(solution) < 0.5 else 0):
        if not is_freed(solution, stops[index]):
            stop = stops[index]
            for later in range(index, retried, -1):
                stops[later] = stops[later - 1]
            stops[retried], retried = stop, retried + 1
    for stop in stops:
        if (
            solution.nodes[stop].route == POOLED
            and not group_is_served(solution, stop)
            and not _place(solution, state, stop)
        ):
            failed, failed_weight = failed + 1, failed_weight + state.counters[stop]
            if failed >= absent and failed_weight > weight and not solution.model.has_groups:
                return


@compiled
def _iterate(solution: Solution, state: Absences, iterations: int) -> int:
    for iteration in range(iterations):
        absent, weight = _tally(solution, state, 1.0)
        if absent == 0:
            if solution.route_count <= state.fewest_routes:
                return iteration
            _shed_route(solution, state)
            continue
        cost, seed = true_cost(solution), random_stop(solution)
        if uniform(solution) < 0.7:
            seed = state.stops[below(solution, absent)]
            partner = solution.model.links[seed].partner
            seed = partner if partner != NONE and uniform(solution) < 0.5 else seed
            neighbours = solution.model.neighbours[seed]
            seed = neighbours[int(len(neighbours) * uniform(solution) ** 2)] if len(neighbours) else seed
        if solution.route_count > 0:
            remove_strings(solution, seed, state.removed, 10.0, 0.5, 0.9, state.gaps)
        _recreate(solution, state, absent, weight)
        now_absent, now_weight = _tally(solution, state, 0.0)
        # Among equals, shorter routes leave more room.
        is_shorter = true_cost(solution) - cost < -solution.model.unit_cost * math.log(1 - uniform(solution))
        is_better = now_absent < absent or now_weight < weight or (now_weight == weight and is_shorter)
        if is_better and is_feasible(solution) and solution.route_count <= state.route_limit:
            commit(solution)
            keep_if_best(solution)
        else:
            rollback(solution)
    return iterations


def _fewest_routes(model: Model) -> int:
    """A lower bound, from the loads that must leave a depot."""
    if model.has_reloads or model.has_groups:
        return 1
    facts, capacity = model.stop_data.column, model.vehicle_types.column("capacity").max()
    return max(math.ceil(facts("load")[facts("loss") > 0].sum() / max(capacity, 1e-9) - 1e-6), 1)


class AbsenceSearch(Search):
    """Every solution on the way is feasible. Once none is absent, a route is cleared and its stops are absent."""

    stride = 200

    def __init__(self, algorithm: "ShedRoutes", context: Context, starts: Sequence[Snapshot]) -> None:
        model, size = context.model, context.model.stop_count + 1
        self.solution = first_solution(context, context.bind(algorithm.construction), starts)
        context.make_feasible(self.solution)
        keep_if_best(self.solution)
        set_penalty_weights(self.solution, math.inf)
        self.state = Absences(
            counters=np.ones(size),
            route_limit=model.route_slots,
            fewest_routes=_fewest_routes(model),
            removed=algorithm.stops,
            stops=np.zeros(size, np.int64),
            keys=np.zeros(size),
            nearby=room_for_nearby(self, model),
            gaps=room_for_stops(self, model),
        )
        _iterate(self.solution, self.state, 0)

    def step(self, iterations: int) -> int:
        done = _iterate(self.solution, self.state, iterations)
        self.finished = done < iterations
        return done

    def best(self) -> Snapshot:
        return best_snapshot(self.solution)

    def receive(self, snapshot: Snapshot) -> None:
        if not snapshot.score.broken and snapshot.score.beats(self.best().score):
            load(self.solution, snapshot)
            keep_if_best(self.solution)
            self.state.route_limit, self.finished = self.solution.model.route_slots, False


@frozen
class ShedRoutes(Algorithm):
    """Serve every required stop with ever fewer routes, giving way to the stops that have been left out most often.

    It hardly minds other costs, so let another algorithm follow it.
    """

    name = "shed-routes"
    construction: Construction = parameter("nearby-insertion", help="Builds the first solution")
    stops: float = parameter(8.0, at_least=1, tune=(5, 20), help="About how many stops a step removes")

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return AbsenceSearch(self, context, starts)
