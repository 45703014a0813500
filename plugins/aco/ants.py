"""One ant's walk: route after route, each stop drawn by its trail and its nearness."""

import numpy as np

from ...core import (
    NONE,
    Floats,
    Ints,
    Model,
    Solution,
    Struct,
    begin_quote,
    below,
    clear_routes,
    commit,
    compiled,
    cost_change,
    distance,
    head,
    home,
    inlined,
    insert,
    insert_cheapest,
    insertion_cost,
    is_routed,
    is_spare,
    keep_if_best,
    new_route_cost,
    offer_new_routes,
    open_route,
    quoted_cost,
    remove,
    rollback,
    uniform,
    unserved_cost,
)
from .trails import Trails, Walks, opening, record, visibility

# How many choices an ant weighs at a depot, or when it has served all of a stop's candidates.
HORIZON = 96
# The work of one call, in stops looked at.
ALLOWANCE = 150_000
RESTING, WALKING, TIDYING = range(3)


class Ant(Struct):
    """A walk under way. The penalty weights must be prohibitive, so that a price tells whether a stop fits."""

    solution: Solution
    trails: Trails
    phase: int
    # While walking, the stop where it stands, or NONE at a depot. While tidying, the next stop to see to.
    position: int
    # The choices at hand.
    stops: Ints
    vehicles: Ints
    appeals: Floats


def new_ant(solution: Solution, trails: Trails) -> Ant:
    model: Model = solution.model
    size = HORIZON + trails.candidates + model.vehicle_count
    stops, vehicles = np.zeros((2, size), np.int64)
    return Ant(
        solution=solution,
        trails=trails,
        phase=RESTING,
        position=NONE,
        stops=stops,
        vehicles=vehicles,
        appeals=np.zeros(size),
    )


@inlined
def _scent(trails: Trails, stop: int, column: int) -> float:
    level = trails.levels[stop, column]
    return float(level if trails.alpha == 1 else level**trails.alpha)


@compiled
def _draw(ant: Ant, count: int) -> int:
    """Draw one of the choices by its appeal, and take it off the wheel. NONE when none is left."""
    total, chosen = 0.0, NONE
    for index in range(count):
        total += ant.appeals[index]
    left = uniform(ant.solution) * total
    for index in range(count):
        if ant.appeals[index] > 0:
            chosen, left = index, left - ant.appeals[index]
            if left < 0:
                break
    if chosen != NONE:
        ant.appeals[chosen] = 0.0
    return chosen


@compiled
def _set_out(ant: Ant) -> bool:
    """Choose a vehicle and its first stop together."""
    solution, model, trails, count = ant.solution, ant.solution.model, ant.trails, 0
    first = below(solution, solution.pool_size)
    for offset in range(solution.pool_size):
        stop = solution.pool[(first + offset) % solution.pool_size]
        for vehicle in range(model.vehicle_count):
            if is_spare(solution, vehicle):
                nearness = visibility(model, trails.beta, distance(model, vehicle, home(model, vehicle), stop))
                ant.stops[count], ant.vehicles[count] = stop, vehicle
                ant.appeals[count] = _scent(trails, stop, opening(trails, vehicle)) * nearness
                count += 1
        if count == 0 or count >= HORIZON:
            break
    for _ in range(count):
        chosen = _draw(ant, count)
        if chosen == NONE:
            break
        stop, vehicle = ant.stops[chosen], ant.vehicles[chosen]
        if new_route_cost(solution, stop, vehicle) < model.missing_cost:
            insert(solution, stop, head(solution, open_route(solution, vehicle)))
            ant.position = stop
            return True
    return False


@compiled
def _list_next(ant: Ant) -> int:
    """The unserved candidates or, if there are none, the nearest other unserved stops. Those have no trails."""
    solution, model, trails, here, count = ant.solution, ant.solution.model, ant.trails, ant.position, 0
    neighbours = model.neighbours[here]
    for rank in range(trails.candidates):
        if not is_routed(solution, neighbours[rank]):
            ant.stops[count] = neighbours[rank]
            ant.appeals[count] = _scent(trails, here, rank) * trails.visibility[here, rank]
            count += 1
    if count:
        return count
    for stop in neighbours[trails.candidates :]:
        if count < trails.candidates and not is_routed(solution, stop):
            ant.stops[count], count = stop, count + 1
    if count == 0:
        count, first = min(HORIZON, solution.pool_size), below(solution, solution.pool_size)
        for index in range(count):
            ant.stops[index] = solution.pool[(first + index) % solution.pool_size]
    vehicle = solution.routes[solution.nodes[here].route].vehicle
    for index in range(count):
        ant.appeals[index] = visibility(model, trails.beta, distance(model, vehicle, here, ant.stops[index]))
    return count


@compiled
def _go_on(ant: Ant) -> bool:
    """Move to a stop that fits, and that costs no more here than on a new route."""
    solution, count = ant.solution, _list_next(ant)
    for _ in range(count):
        chosen = _draw(ant, count)
        if chosen == NONE:
            break
        stop = ant.stops[chosen]
        cost = insertion_cost(solution, stop, ant.position, NONE)
        if cost < solution.model.missing_cost:
            limit = cost - 1e-9 * solution.model.unit_cost
            begin_quote(solution, stop, limit, 0.0)
            offer_new_routes(solution, 0.0)
            if quoted_cost(solution) >= limit:
                insert(solution, stop, ant.position)
                ant.position = stop
                return True
    return False


@compiled
def _tidy(solution: Solution, stop: int) -> bool:
    """Insert a stop that the walk missed, or drop an optional one that does not pay. Returns whether it tried."""
    if not is_routed(solution, stop):
        insert_cheapest(solution, stop)
    elif unserved_cost(solution, stop) < solution.model.missing_cost:
        remove(solution, stop, 1)
        if cost_change(solution) >= 0:
            rollback(solution)
    else:
        return False
    commit(solution)
    return True


@compiled
def walk(ant: Ant, walks: Walks, row: int, end: int) -> int:
    """Go on filling the rows from `row` up to `end`, and return the first that is not finished."""
    solution, size, allowance = ant.solution, ant.solution.model.stop_count, ALLOWANCE
    while row < end and allowance > 0:
        allowance -= 1
        if ant.phase == RESTING:
            clear_routes(solution)
            ant.phase, ant.position = WALKING, NONE
        elif ant.phase == WALKING and ant.position != NONE:
            allowance -= 10 + solution.routes[solution.nodes[ant.position].route].stop_count
            if not _go_on(ant):
                ant.position = NONE
        elif ant.phase == WALKING:
            allowance -= HORIZON
            if not _set_out(ant):
                commit(solution)
                ant.phase, ant.position = TIDYING, 0
        elif ant.position < size:
            allowance -= size * _tidy(solution, ant.position)
            ant.position += 1
        else:
            keep_if_best(solution)
            record(walks, row, solution)
            ant.phase, row = RESTING, row + 1
    return row
