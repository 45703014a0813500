"""Everything that one thread's search changes, as compiled code sees it."""

import numpy as np

from ..model.structs import NONE, Model
from ..native import FloatGrid, Floats, Ints, Struct, Table, inlined
from ..plugin.facts import RouteFacts
from .state import (
    OUTSIDE,
    BestRoutes,
    Clock,
    DurationSegments,
    Journal,
    Node,
    PenaltyWeights,
    Quote,
    Random,
    RouteState,
    Totals,
)
from .timeline import Timeline, new_timeline

NOW, COMMITTED = 0, 1
LATEST, CHEAPEST = 0, 1
# The kinds of excess: load; time; distance, skills, roads and rules; and the limits that routes share.
LOAD, TIME, VIOLATIONS, SHARED = range(4)
MAX_OFFERS = 256


class Solution(Struct):
    """Routes under change. Read the fields down to `random`, and change them only through the evaluator's calls."""

    model: Model
    nodes: Table[Node]
    routes: Table[RouteState]
    # The first `route_count` entries are the routes that have stops; `route_ranks` is the inverse.
    route_ids: Ints
    route_count: int
    # The first `pool_size` entries are the unserved stops.
    pool: Ints
    pool_size: int
    # The first `scope_size` entries are the stops that this solution holds: all, unless it was given a part.
    scope: Ints
    scope_size: int
    # Unused vehicles of each kind; negative if too many are used.
    spare: Ints
    random: Random
    # The most by which this step may raise `penalised_cost` and be kept. An algorithm may set it for one step.
    allowance: float

    route_ranks: Ints
    loads: FloatGrid
    clocks: Table[Clock]
    segments: Table[DurationSegments]
    # Stock left at each depot, and the late stops that this solution may have.
    stock: FloatGrid
    late_allowance: int
    totals: Table[Totals]
    penalties: PenaltyWeights
    journal: Journal
    quote: Quote
    keeper: BestRoutes
    timeline: Timeline
    facts: RouteFacts
    # Scratch space: a route's stops, and a load.
    sequence: Ints
    load: Floats


def new_solution(model: Model, seed: int = 1) -> Solution:
    """An empty solution with its own random generator. Every stop is in the pool."""
    from .snapshot import clear

    stops, slots, dimensions = model.stop_count, model.route_slots, model.dimensions
    node_count = stops + 2 * slots
    nodes, routes = Table(Node, node_count), Table(RouteState, slots)
    nodes.column("place")[:stops] = np.arange(stops)
    nodes.column("x")[:stops], nodes.column("y")[:stops] = model.geography.x[:stops], model.geography.y[:stops]
    nodes.column("route")[:] = np.append(np.full(stops, OUTSIDE), np.arange(2 * slots) // 2)
    routes.column("vehicle")[:] = NONE
    usual = model.unit_cost * np.array([12 / model.load_scale, 6 / model.time_scale, 10, 10])
    load = np.zeros(dimensions)

    def ints(length: int) -> Ints:
        return np.zeros(length, np.int64)

    solution = Solution(
        model=model,
        nodes=nodes,
        routes=routes,
        route_ids=np.arange(slots),
        route_ranks=np.arange(slots),
        pool=ints(stops),
        scope=ints(stops),
        spare=ints(model.vehicle_count),
        random=Random(state=int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0] >> np.uint64(1))),
        allowance=np.inf,
        loads=np.zeros((slots, dimensions)),
        clocks=Table(Clock, node_count if model.timed else 0),
        segments=Table(DurationSegments, node_count if model.has_durations else 0),
        stock=model.stock.copy(),
        totals=Table(Totals, 2),
        penalties=PenaltyWeights(weights=usual.copy(), usual=usual, hits=ints(len(usual)), streaks=ints(len(usual))),
        journal=Journal(
            stamp=1,
            node_ids=ints(node_count),
            nodes=Table(Node, node_count),
            route_ids=ints(slots),
            routes=Table(RouteState, slots),
            loads=np.zeros(slots * dimensions),
        ),
        quote=Quote(afters=ints(MAX_OFFERS), bounds=np.zeros(MAX_OFFERS), walked=Table(RouteState, 2)),
        keeper=BestRoutes(
            missing=stops + 1,
            succ=ints(node_count),
            vehicles=np.full(slots, NONE),
            stale=ints(slots),
            is_stale=ints(slots),
        ),
        timeline=new_timeline(model, model.early, model.late),
        facts=RouteFacts(load=load),
        sequence=ints(stops + 1),
        load=load,
    )
    clear(solution)
    return solution


@inlined
def head(solution: Solution, route: int) -> int:
    """The node before the route's first stop. Inserting after it puts a stop first."""
    return solution.model.stop_count + 2 * route


@inlined
def tail(solution: Solution, route: int) -> int:
    """The node after the route's last stop."""
    return solution.model.stop_count + 2 * route + 1


@inlined
def is_stop(solution: Solution, node: int) -> bool:
    """Whether the node is a stop rather than a route's head or tail."""
    return node < solution.model.stop_count


@inlined
def is_routed(solution: Solution, stop: int) -> bool:
    """Whether the stop is on a route."""
    return solution.nodes[stop].route >= 0


@inlined
def route_stops(solution: Solution, route: int, stops: Ints) -> int:
    """Write the route's stops, in order, to the start of `stops`, and return their number."""
    count = solution.routes[route].stop_count
    node = head(solution, route)
    for index in range(count):
        node = solution.nodes[node].succ
        stops[index] = node
    return count
