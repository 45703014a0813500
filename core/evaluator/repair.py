"""The last resort for a solution that breaks limits: dropping stops until it keeps them."""

from math import inf

from ..native import compiled
from .changes import cheapest_vehicle
from .edit import clear_route, remove, set_vehicle
from .journal import commit, rollback
from .ledger import is_feasible, shared_excess
from .pricing import route_is_feasible
from .workspace import LOAD, NOW, SHARED, TIME, VIOLATIONS, Solution, head, is_stop

# Trying every stop of a very long route, for each one dropped, would take too long.
MAX_TRIALS = 30


@compiled
def _breach(solution: Solution) -> float:
    totals, usual = solution.totals[NOW], solution.penalties.usual
    own = usual[LOAD] * totals.overload + usual[TIME] * totals.time_excess + usual[VIOLATIONS] * totals.violations
    return float(own + usual[SHARED] * shared_excess(solution, totals))


@compiled
def _drop_worst(solution: Solution, route: int, only_if_better: bool) -> bool:
    """Drop the stop without which the solution breaks least; an optional one if that does as well."""
    worst, least = -1, _breach(solution) * (1 - 1e-12) if only_if_better else inf
    stride = 1 + solution.routes[route].stop_count // MAX_TRIALS
    node, position = solution.nodes[head(solution, route)].succ, solution.routes[route].stop_count
    while is_stop(solution, node):
        position -= 1
        if position % stride == 0:
            remove(solution, node, 1)
            breach = _breach(solution)
            if breach < least or (breach == least and worst >= 0 and solution.model.stop_data[node].skip_cost >= 0):
                worst, least = node, breach
            rollback(solution)
        node = solution.nodes[node].succ
    if worst >= 0:
        remove(solution, worst, 1)
        commit(solution)
    return worst >= 0


@compiled
def drop_until_feasible(solution: Solution) -> None:
    """Commit, then move stops to the pool until no limit is broken."""
    commit(solution)
    for route in range(len(solution.routes)):
        state = solution.routes[route]
        if state.stop_count and solution.spare[state.vehicle] < 0:
            set_vehicle(solution, route, cheapest_vehicle(solution, route, True))
            if solution.spare[state.vehicle] < 0:
                clear_route(solution, route)
            commit(solution)
    while not is_feasible(solution):
        dropped = False
        for route in range(len(solution.routes)):
            while not route_is_feasible(solution, route):
                dropped |= _drop_worst(solution, route, False)
        for route in range(len(solution.routes)):
            if solution.routes[route].stop_count and not is_feasible(solution):
                dropped |= _drop_worst(solution, route, True)
        if not dropped:
            _drop_worst(solution, solution.route_ids[0], False)
