"""The default search's first solution."""

import numpy as np
from attrs import frozen

from ...core import (
    Construction,
    Ints,
    Solution,
    accept_quote,
    begin_quote,
    compiled,
    is_routed,
    offer_beside,
    offer_new_routes,
    unserved_cost,
)
from .candidates import is_candidate
from .nearby import is_stranded, list_ends, list_nearby, offer_everywhere, room_for_nearby

# Bounds on the work when very many stops fit nowhere.
MAX_PASSES, MAX_FAR_POSITIONS = 4, 5_000_000


@frozen
class NearbyInsertion(Construction):
    """Insert the stops one by one, those far from a depot first. It takes time in proportion to their number."""

    name = "nearby-insertion"

    def build(self, solution: Solution) -> None:
        details, nearby, left = solution.model.stop_data.column, room_for_nearby(self, solution.model), -1
        # A stop may fit only once others are in, as when no road leads to it from a depot.
        for _ in range(MAX_PASSES):
            if solution.pool_size in (0, left):
                break
            stops, left = solution.pool[: solution.pool_size], solution.pool_size
            order = np.lexsort((-details("depot_distance")[stops], -details("loss")[stops]))
            _insert_all(solution, stops[order], nearby)


@compiled
def _insert_all(solution: Solution, stops: Ints, nearby: Ints) -> None:
    far_positions = 0
    for stop in stops:
        if is_routed(solution, stop) or not is_candidate(solution, stop):
            continue
        begin_quote(solution, stop, unserved_cost(solution, stop), 0.0)
        count = list_nearby(solution, stop, 40, nearby)
        for index in range(solution.route_count if solution.route_count < 100 else 0):
            count = list_ends(solution, solution.route_ids[index], nearby, count)
        offer_beside(solution, nearby[:count])
        offer_new_routes(solution, 0.0)
        if is_stranded(solution) and far_positions < MAX_FAR_POSITIONS:
            far_positions += solution.scope_size - solution.pool_size
            offer_everywhere(solution)
        accept_quote(solution)
