"""Commit and rollback: any run of edits can be undone in time proportional to what it touched."""

from math import inf

from ..native import compiled, inlined
from .ledger import enlist, enter_pool, leave_pool
from .screening import renew_screens
from .state import POOLED
from .timing import retime
from .workspace import COMMITTED, NOW, Solution, head, tail


@inlined
def touch_node(solution: Solution, node: int) -> None:
    journal = solution.journal
    if solution.nodes[node].stamp != journal.stamp:
        journal.node_ids[journal.node_count] = node
        journal.nodes[journal.node_count] = solution.nodes[node]
        journal.node_count += 1
        solution.nodes[node].stamp = journal.stamp


@inlined
def touch_route(solution: Solution, route: int) -> None:
    journal = solution.journal
    if solution.routes[route].stamp != journal.stamp:
        journal.route_ids[journal.route_count] = route
        journal.routes[journal.route_count] = solution.routes[route]
        for column in range(1, len(solution.trial)):
            journal.rows[journal.route_count, column] = solution.rows[route, column]
        journal.route_count += 1
        solution.routes[route].stamp = journal.stamp


@inlined
def touched_count(solution: Solution) -> int:
    """How many routes have changed since the last commit."""
    return solution.journal.route_count


@inlined
def touched_route(solution: Solution, index: int) -> int:
    """One of the routes that have changed since the last commit. It may now be empty."""
    return int(solution.journal.route_ids[index])


@inlined
def committed_stop_count(solution: Solution, index: int) -> int:
    """How many stops the route that `touched_route` gives for this index had at the last commit."""
    return solution.journal.routes[index].stop_count


@inlined
def is_touched(solution: Solution, route: int) -> bool:
    """Whether the route has changed since the last commit."""
    return solution.routes[route].stamp == solution.journal.stamp


@inlined
def is_freed(solution: Solution, stop: int) -> bool:
    """Whether a stop in the pool was on a route at some time since the last commit."""
    return solution.nodes[stop].stamp == solution.journal.stamp


@inlined
def _begin(solution: Solution, source: int, target: int) -> None:
    """Copy the totals, from NOW to COMMITTED or back, and empty the journal."""
    journal = solution.journal
    solution.totals[target] = solution.totals[source]
    for column in range(solution.rule_totals.shape[1]):
        solution.rule_totals[target, column] = solution.rule_totals[source, column]
    journal.stamp += 1
    solution.allowance = inf
    journal.node_count = journal.route_count = 0


@compiled
def commit(solution: Solution) -> None:
    """Keep the edits made so far."""
    journal, keeper = solution.journal, solution.keeper
    for index in range(journal.route_count):
        route = journal.route_ids[index]
        if not keeper.is_stale[route]:
            keeper.is_stale[route], keeper.stale[keeper.stale_count] = 1, route
            keeper.stale_count += 1
    _begin(solution, NOW, COMMITTED)


@compiled
def rollback(solution: Solution) -> None:
    """Undo every edit since the last commit."""
    journal, model, nodes = solution.journal, solution.model, solution.nodes
    for index in range(journal.node_count):
        node = journal.node_ids[index]
        if nodes[node].route == POOLED:
            leave_pool(solution, node)
        nodes[node] = journal.nodes[index]
        if nodes[node].route == POOLED:
            enter_pool(solution, node)
    for index in range(journal.route_count):
        route, old = journal.route_ids[index], journal.routes[index]
        state = solution.routes[route]
        reassigned = state.vehicle != old.vehicle or (state.stop_count > 0) != (old.stop_count > 0)
        if reassigned and state.stop_count > 0:
            enlist(solution, route, -1)
        if model.timed and old.stop_count > 0:
            state.vehicle = old.vehicle
            retime(solution, route, nodes[head(solution, route)].succ, nodes[tail(solution, route)].pred, False)
        solution.routes[route] = old
        if reassigned and state.stop_count > 0:
            enlist(solution, route, 1)
        for column in range(1, len(solution.trial)):
            solution.rows[route, column] = journal.rows[index, column]
        if model.screened and old.stop_count > 0:
            renew_screens(solution, route)
    _begin(solution, COMMITTED, NOW)
