"""The last resort for a solution that breaks limits: dropping stops until it keeps them."""

from math import inf

from ..native import compiled
from .changes import cheapest_vehicle
from .edit import clear_route, remove, set_vehicle
from .journal import commit, rollback
from .ledger import is_feasible, penalty_at
from .pricing import route_is_feasible
from .trips import tidy_routes
from .workspace import NOW, Solution, head, is_stop

# Trying every stop of a very long route, for each one dropped, would take too long.
MAX_TRIALS = 30


@compiled
def _drop_worst(solution: Solution, route: int, only_if_better: bool) -> bool:
    """Drop the stop without which the solution breaks least, with what then has no purpose.

    Among those that help, one whose loss ranks lower goes first: pinned stops and priorities are kept longest.
    """
    usual, step = solution.penalties.usual, solution.model.priority_loss
    breach, missing = penalty_at(solution, NOW, usual) * (1 - 1e-12), solution.totals[NOW].missing
    worst, least = -1, (True, inf, inf, inf)
    stride = 1 + solution.routes[route].stop_count // MAX_TRIALS
    node, position = solution.nodes[head(solution, route)].succ, solution.routes[route].stop_count
    while is_stop(solution, node):
        position -= 1
        if position % stride == 0:
            remove(solution, node, 1)
            tidy_routes(solution)
            left, lost = penalty_at(solution, NOW, usual), solution.totals[NOW].missing - missing
            rank = left >= breach, float(lost // step), left, float(lost)
            if rank < least and not (only_if_better and rank[0]):
                worst, least = node, rank
            rollback(solution)
        node = solution.nodes[node].succ
    if worst >= 0:
        remove(solution, worst, 1)
        tidy_routes(solution)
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
        if not dropped and solution.route_count == 0:
            raise ValueError("a plan rule is broken though there is no route")
        if not dropped:
            _drop_worst(solution, solution.route_ids[0], False)
