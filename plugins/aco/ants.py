"""How an ant builds a solution: route after route, each next stop drawn by its pheromone and its nearness.

This is the random proportional rule of Dorigo's Ant System. The solution that an ant builds is called its walk.
"""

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
from .trails import Trails, Walks, depot_column, record, visibility

# How many choices an ant weighs at a depot, or when it has served all of a stop's candidates.
MAX_CHOICES = 96
# The work of one call, in stops looked at.
WORK_PER_CALL = 150_000
IDLE, WALKING, COMPLETING = range(3)


class Ant(Struct):
    """A walk under way. The penalty weights must be prohibitive, so that a price tells whether a stop fits."""

    solution: Solution
    trails: Trails
    # The parameters of `AntColony` by these names.
    end_routes_early: bool
    insert_leftovers: bool
    phase: int
    # While walking, the stop where it stands, or NONE at a depot. While completing, the next stop to see to.
    position: int
    # The choices at hand.
    stops: Ints
    vehicles: Ints
    attractions: Floats


def new_ant(solution: Solution, trails: Trails, end_routes_early: bool, insert_leftovers: bool) -> Ant:
    model: Model = solution.model
    size = MAX_CHOICES + trails.candidates + model.vehicle_count
    stops, vehicles = np.zeros((2, size), np.int64)
    return Ant(
        solution=solution,
        trails=trails,
        end_routes_early=end_routes_early,
        insert_leftovers=insert_leftovers,
        phase=IDLE,
        position=NONE,
        stops=stops,
        vehicles=vehicles,
        attractions=np.zeros(size),
    )


@inlined
def _pheromone(trails: Trails, stop: int, column: int) -> float:
    level = trails.levels[stop, column]
    return float(level if trails.alpha == 1 else level**trails.alpha)


@compiled
def _draw(ant: Ant, count: int) -> int:
    """Draw one of the choices by its attraction, and take it off the wheel. NONE when none is left."""
    total, chosen = 0.0, NONE
    for index in range(count):
        total += ant.attractions[index]
    left = uniform(ant.solution) * total
    for index in range(count):
        if ant.attractions[index] > 0:
            chosen, left = index, left - ant.attractions[index]
            if left < 0:
                break
    if chosen != NONE:
        ant.attractions[chosen] = 0.0
    return chosen


@compiled
def _start_route(ant: Ant) -> bool:
    """Choose a vehicle and its first stop together."""
    solution, model, trails, count = ant.solution, ant.solution.model, ant.trails, 0
    first = below(solution, solution.pool_size)
    for offset in range(solution.pool_size):
        stop = solution.pool[(first + offset) % solution.pool_size]
        for vehicle in range(model.vehicle_count):
            if is_spare(solution, vehicle):
                nearness = visibility(model, trails.beta, distance(model, vehicle, home(model, vehicle), stop))
                ant.stops[count], ant.vehicles[count] = stop, vehicle
                ant.attractions[count] = _pheromone(trails, stop, depot_column(trails, vehicle)) * nearness
                count += 1
        if count == 0 or count >= MAX_CHOICES:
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
            ant.attractions[count] = _pheromone(trails, here, rank) * trails.visibility[here, rank]
            count += 1
    if count:
        return count
    for stop in neighbours[trails.candidates :]:
        if count < trails.candidates and not is_routed(solution, stop):
            ant.stops[count], count = stop, count + 1
    if count == 0:
        count, first = min(MAX_CHOICES, solution.pool_size), below(solution, solution.pool_size)
        for index in range(count):
            ant.stops[index] = solution.pool[(first + index) % solution.pool_size]
    vehicle = solution.routes[solution.nodes[here].route].vehicle
    for index in range(count):
        ant.attractions[index] = visibility(model, trails.beta, distance(model, vehicle, here, ant.stops[index]))
    return count


@inlined
def _is_cheaper_alone(solution: Solution, stop: int, cost: float) -> bool:
    limit = cost - 1e-9 * solution.model.unit_cost
    begin_quote(solution, stop, limit, 0.0)
    offer_new_routes(solution, 0.0)
    return quoted_cost(solution) < limit


@compiled
def _extend_route(ant: Ant) -> bool:
    """Move on to a stop that fits, if any. To end routes early, skip those that a new route serves better."""
    solution, count = ant.solution, _list_next(ant)
    for _ in range(count):
        chosen = _draw(ant, count)
        if chosen == NONE:
            break
        stop = ant.stops[chosen]
        cost = insertion_cost(solution, stop, ant.position, NONE)
        if cost < solution.model.missing_cost:
            if ant.end_routes_early and _is_cheaper_alone(solution, stop, cost):
                continue
            insert(solution, stop, ant.position)
            ant.position = stop
            return True
    return False


@compiled
def _complete(ant: Ant, stop: int) -> bool:
    """Insert a stop that the walk missed, or drop an optional one that does not pay. Returns whether it tried."""
    solution = ant.solution
    if not is_routed(solution, stop):
        if not ant.insert_leftovers:
            return False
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
    solution, size, work_left = ant.solution, ant.solution.model.stop_count, WORK_PER_CALL
    while row < end and work_left > 0:
        work_left -= 1
        if ant.phase == IDLE:
            clear_routes(solution)
            ant.phase, ant.position = WALKING, NONE
        elif ant.phase == WALKING and ant.position != NONE:
            work_left -= 10 + solution.routes[solution.nodes[ant.position].route].stop_count
            if not _extend_route(ant):
                ant.position = NONE
        elif ant.phase == WALKING:
            work_left -= MAX_CHOICES
            if not _start_route(ant):
                commit(solution)
                ant.phase, ant.position = COMPLETING, 0
        elif ant.position < size:
            work_left -= size * _complete(ant, ant.position)
            ant.position += 1
        else:
            keep_if_best(solution)
            record(walks, row, solution)
            ant.phase, row = IDLE, row + 1
    return row
