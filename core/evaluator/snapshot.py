"""Snapshots: frozen copies of a solution's routes, which algorithms hand to one another and to the kernel."""

import operator
from collections.abc import Iterable, Sequence
from math import inf

import numpy as np
from attrs import field, frozen

from ..model.structs import NONE
from ..native import Ints, compiled, inlined
from .edit import add_route, clear_route
from .journal import commit
from .ledger import enter_pool, exact_cost, is_feasible, score
from .state import OUTSIDE, Score
from .workspace import COMMITTED, NOW, Solution, head, is_stop, route_stops

# What `missing` is while no best is known.
NO_BEST = 2**62
ROUTES_PER_COMMIT = 1000


@frozen(eq=False)
class Snapshot:
    """Route r has `vehicles[r]` and `stops[starts[r]:starts[r + 1]]`. The other stops are unserved.

    An algorithm that chooses its own times may give, per route, its start and then each start of service.
    """

    vehicles: Ints
    starts: Ints
    stops: Ints
    score: Score
    times: Sequence[Sequence[float]] | None = field(default=None, repr=False)

    def routes(self) -> list[tuple[int, Ints]]:
        """Each route's vehicle and stops."""
        ends = zip(self.vehicles.tolist(), self.starts[:-1].tolist(), self.starts[1:].tolist(), strict=True)
        return [(vehicle, self.stops[first:last]) for vehicle, first, last in ends]


@compiled
def _reset(solution: Solution, scope: Ints) -> None:
    model = solution.model
    # Committing as it goes keeps the journal's memory untouched.
    while solution.route_count:
        clear_route(solution, solution.route_ids[solution.route_count - 1])
        commit(solution)
    for index in range(solution.scope_size):
        solution.nodes[solution.scope[index]].route = OUTSIDE
    solution.pool_size, solution.scope_size, solution.share = 0, len(scope), 1.0
    totals = solution.totals[NOW]
    totals.cost, totals.plan_cost, totals.missing, totals.broken_rules = 0.0, 0.0, 0, 0
    for column in range(solution.rule_totals.shape[1]):
        solution.rule_totals[NOW, column] = 0.0
    for group in range(len(solution.group_visits)):
        solution.group_visits[group] = 0
    for stop in scope:
        if model.links[stop].group != NONE:
            solution.group_visits[model.links[stop].group] += 1
    for index in range(len(scope)):
        solution.scope[index] = scope[index]
        enter_pool(solution, scope[index])
    for vehicle in range(model.vehicle_count):
        solution.spare[vehicle] = model.vehicle_types[vehicle].count
    totals.surplus = 0
    commit(solution)


def clear(solution: Solution, scope: Ints | None = None) -> None:
    """Empty the solution and commit. With a `scope`, it holds only those stops from now on."""
    _reset(solution, np.arange(solution.model.stop_count) if scope is None else scope)
    solution.focus_size = 0


@compiled
def add_routes(solution: Solution, vehicles: Ints, starts: Ints, stops: Ints) -> None:
    """Add routes, given as a snapshot holds them, of stops from the pool."""
    for route in range(len(vehicles)):
        add_route(solution, vehicles[route], stops[starts[route] : starts[route + 1]])


def commit_routes(solution: Solution, vehicles: Ints, starts: Ints, stops: Ints) -> None:
    """Like `add_routes`, but commit as it goes, so that most of the journal's memory is never touched."""
    for first in range(0, len(vehicles), ROUTES_PER_COMMIT):
        last = first + ROUTES_PER_COMMIT
        add_routes(solution, vehicles[first:last], starts[first : last + 1], stops)
        commit(solution)


def load(solution: Solution, routes: Snapshot | Iterable[tuple[int, Sequence[int] | Ints]]) -> None:
    """Replace the solution's routes with a snapshot's, or with (vehicle, stops) pairs, and commit."""
    packed = (routes.vehicles, routes.starts, routes.stops) if isinstance(routes, Snapshot) else _packed(list(routes))
    clear(solution)
    commit_routes(solution, *packed)


def _packed(routes: Sequence[tuple[int, Sequence[int] | Ints]]) -> tuple[Ints, Ints, Ints]:
    """The pairs as a snapshot holds them, so that one call loads them all."""
    vehicles = np.array([operator.index(vehicle) for vehicle, _ in routes], np.int64)
    starts = np.cumsum([0, *(len(stops) for _, stops in routes)], dtype=np.int64)
    return vehicles, starts, np.concatenate([[], *(stops for _, stops in routes)]).astype(np.int64)


@compiled
def _copy_routes(solution: Solution, vehicles: Ints, starts: Ints, stops: Ints) -> None:
    for index in range(solution.route_count):
        route = solution.route_ids[index]
        vehicles[index] = solution.routes[route].vehicle
        starts[index + 1] = starts[index] + route_stops(solution, route, stops[starts[index] :])


def snapshot(solution: Solution) -> Snapshot:
    """The solution's routes as they are now, feasible or not."""
    vehicles, starts = np.zeros(solution.route_count, np.int64), np.zeros(solution.route_count + 1, np.int64)
    stops = np.zeros(solution.scope_size - solution.pool_size, np.int64)
    _copy_routes(solution, vehicles, starts, stops)
    return Snapshot(vehicles, starts, stops, score(solution)._replace(cost=exact_cost(solution)))


@inlined
def _rounding(cost: float) -> float:
    """A gain of no more than this may be an error of the running total. A huge cost must not hide true gains."""
    return min(1e-12 * abs(cost), 1e-5 + 1e-15 * abs(cost))


@compiled
def keep_if_best(solution: Solution) -> bool:
    """Call after `commit`: remember the solution if it is feasible and the best so far. `best_snapshot` returns it."""
    keeper, totals = solution.keeper, solution.totals[COMMITTED]
    if solution.journal.route_count:
        raise ValueError("commit or roll back before keep_if_best")
    if totals.missing > keeper.missing or not is_feasible(solution):
        return False
    if totals.missing == keeper.missing and totals.cost >= keeper.cost - _rounding(keeper.cost):
        return False
    for index in range(keeper.stale_count):
        route = keeper.stale[index]
        state, node = solution.routes[route], head(solution, route)
        keeper.is_stale[route], keeper.vehicles[route] = 0, state.vehicle if state.stop_count else NONE
        for _ in range(state.stop_count + 1):
            keeper.succ[node] = solution.nodes[node].succ
            node = solution.nodes[node].succ
    keeper.stale_count, keeper.missing, keeper.cost = 0, totals.missing, totals.cost
    keeper.version += 1
    return True


@compiled
def _copy_best(solution: Solution, routes: Ints, starts: Ints, stops: Ints) -> int:
    count = 0
    for index in range(len(routes)):
        node = solution.keeper.succ[head(solution, routes[index])]
        while is_stop(solution, node):
            stops[count] = node
            node = solution.keeper.succ[node]
            count += 1
        starts[index + 1] = count
    return count


def best_snapshot(solution: Solution) -> Snapshot:
    """The best solution that `keep_if_best` has seen; or, until it has seen a feasible one, the current one."""
    keeper = solution.keeper
    if keeper.missing == NO_BEST:
        return snapshot(solution)
    version, copied = vars(solution).get("_best", (None, None))
    if version != keeper.version:
        routes = np.flatnonzero(keeper.vehicles != NONE)
        starts, stops = np.zeros(len(routes) + 1, np.int64), np.zeros(solution.model.stop_count, np.int64)
        count = _copy_best(solution, routes, starts, stops)
        copied = Snapshot(keeper.vehicles[routes], starts, stops[:count], Score(False, keeper.missing, keeper.cost))
        vars(solution)["_best"] = keeper.version, copied
    return copied  # type: ignore[no-any-return]


def forget_best(solution: Solution) -> None:
    """Make the next feasible solution that `keep_if_best` sees the best."""
    solution.keeper.missing, solution.keeper.cost = NO_BEST, inf


@compiled
def clear_routes(solution: Solution) -> None:
    """Move every routed stop to the pool. Unlike `clear`, it is an edit like any other: commit it or roll it back."""
    while solution.route_count:
        clear_route(solution, solution.route_ids[solution.route_count - 1])
