"""Everything that one thread's search changes, as compiled code sees it."""

from ..model.structs import Model
from ..native import MOST_VALUES, FloatGrid, Floats, Ints, Struct, Table, inlined
from ..plugin.facts import RouteFacts
from .route_view import FactBuffers
from .segments import SegmentLoops
from .state import (
    Aboard,
    BestRoutes,
    Clock,
    DurationSegments,
    Journal,
    Node,
    PairSearch,
    PenaltyWeights,
    Quote,
    Random,
    RouteState,
    Totals,
)
from .timeline import Timeline

NOW, COMMITTED = 0, 1
LATEST, CHEAPEST = 0, 1
MAX_OFFERS = MOST_VALUES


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
    # Unless `focus_size` is 0, `random_stop` draws among so many of these.
    focus: Ints
    focus_size: int
    # For each route, what varies in size between models: its load in each dimension, and then its rules' columns.
    rows: FloatGrid
    clocks: Table[Clock]
    segments: Table[DurationSegments]
    aboard: Table[Aboard]
    # How many members of each group are routed.
    group_visits: Ints
    totals: Table[Totals]
    # Now and as committed: each rule's excess, then how many routes break each, then the plan rules' totals.
    rule_totals: FloatGrid
    # How many times a change counts in those totals: once for each part, if this is a part of a divided solution.
    share: float
    segment_rules: tuple[SegmentLoops, ...]
    penalties: PenaltyWeights
    journal: Journal
    quote: Quote
    # The address of the scan for positions that suits the model.
    scan: int
    pairs: PairSearch
    keeper: BestRoutes
    timeline: Timeline
    facts: RouteFacts
    fact_buffers: FactBuffers
    # Scratch space: a route's stops, the row of the route that was priced last, and the plan rules' totals with it.
    sequence: Ints
    trial: Floats
    trial_totals: Floats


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
