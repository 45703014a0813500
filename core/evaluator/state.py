"""The records of a working solution.

Routes are doubly linked lists of nodes. A stop's node has the stop's number; each route slot has two more,
its head and its tail, which stand for its depots.
"""

from typing import NamedTuple

from ..native import FloatGrid, Floats, Int32, Ints, Record, Struct, Table

# A stop's `route` when it is unserved, and when it is outside the part of the problem that the solution holds.
POOLED, OUTSIDE = -1, -2
# What is being quoted: one stop; both stops of a shipment; one whose partner is routed; or one that needs no place.
SINGLE, PAIR, HALF, CLOSED = range(4)
# Penalty weights are for load; time; barred visits, missing roads and broken trips; a surplus; and then each rule.
LOAD, TIME, VIOLATIONS, SURPLUS, RULES = range(5)


class Node(Record):
    """One cache line. `leg` and `leg_time` lead to `succ`."""

    route: Int32
    pred: Int32
    succ: Int32
    place: Int32
    leg: float
    leg_time: float
    x: float
    y: float
    stamp: int
    pool_index: int


class Clock(Record):
    """Hard windows. A late vehicle goes back in time, and that time warp is penalised (Vidal et al., 2013)."""

    # The earliest departure from the node, and the warp up to and including it.
    leave: float
    warp_before: float
    # The latest arrival that adds no warp, and the warp from the node on.
    due: float
    warp_after: float


class DurationSegment(NamedTuple):
    """What a run of visits means for a route's duration."""

    # Driving and service, without waiting.
    busy: float
    # The earliest that the run can end, and the latest that it can begin.
    ready: float
    latest: float


class DurationSegments(Record):
    """The spans from the route's start through the node, and from the node to the route's end."""

    busy_before: float
    ready_before: float
    latest_before: float
    busy_after: float
    ready_after: float
    latest_after: float


class Measures(NamedTuple):
    """A route's measures, before its vehicle prices them."""

    stops: int
    distance: float
    duration: float
    # Time by which hard windows are missed.
    time_warp: float
    # The cost of being early or late, and the number of late stops.
    timing: float
    late_stops: int
    # Visits that the vehicle may not make, and missing roads.
    faults: int


class RouteState(Record):
    # What the scan for positions reads comes first, in one cache line. The `larger` fields are about changing to
    # the next larger vehicle that was spare when the route last changed.
    room: float
    rate: float
    larger_cost: float
    larger_room: float
    larger_rate: float
    pace: float
    time_warp: float
    duration: float
    # Driving, service and preparation: the duration without waiting.
    busy: float
    stop_count: int
    vehicle: int
    # The first dimension.
    load: float
    distance: float
    timing: float
    late_stops: int
    faults: int
    # Its true cost, and its excess of each kind that is penalised.
    cost: float
    overload: float
    time_excess: float
    violations: float
    broken_rules: int
    stamp: int


class Aboard(Record):
    """The load, in its first dimension, on the leg that follows a node; and the most on its trip up to and from it."""

    load: float
    most_before: float
    most_after: float


class Totals(Record):
    """Sums over a solution. `cost` includes skipped stops, but neither penalties nor the `missing` required stops."""

    cost: float
    overload: float
    time_excess: float
    violations: float
    # The part of `cost` that plan rules charge.
    plan_cost: float
    overloaded_routes: int
    time_excess_routes: int
    violating_routes: int
    # Each route that breaks a route rule, and each plan rule that is broken.
    broken_rules: int
    # Vehicles beyond their count, and visits to a group beyond the first.
    surplus: int
    missing: int


class Score(NamedTuple):
    """Orders solutions: a feasible one first, then the one that is `missing` less, then the cheaper.

    `missing` is the number of required stops left out. Priorities and pins add to it in larger units.
    """

    broken: bool
    missing: int
    cost: float

    @property
    def complete(self) -> bool:
        """Whether the solution is feasible and is missing nothing. For Python only, as is `beats`."""
        return not (self.broken or self.missing)

    def beats(self, other: "Score") -> bool:
        """Like `<`, but a cost that differs only by the rounding of its sum is no better."""
        return self < other._replace(cost=other.cost - min(1e-11 * abs(other.cost), 1e-4 + 2e-15 * abs(other.cost)))


class Random(Struct):
    state: int


class Journal(Struct):
    """The nodes and routes changed since the last commit, as they were."""

    stamp: int
    node_count: int
    node_ids: Ints
    nodes: Table[Node]
    route_count: int
    route_ids: Ints
    routes: Table[RouteState]
    rows: FloatGrid


class PenaltyWeights(Struct):
    """The price of a unit of each kind of excess, and how often each kind has lately occurred."""

    weights: Floats
    usual: Floats
    # Weights that have proved too low. They fade.
    floors: Floats
    hits: Ints
    # For how many windows in a row the limit was always broken or, if negative, never.
    streaks: Ints
    samples: int


class PairOfPositions(Record):
    """The nodes that a shipment's stops would follow, and the least that this can cost."""

    bound: float
    origin_after: int
    destination_after: int


class PairSearch(Struct):
    """Working memory for quoting a shipment."""

    # The routes that the present quote has looked at are marked with its stamp.
    stamp: int
    marks: Ints
    routes: Ints
    # For each position in a route: the node, the legs to and from the destination, and the least that the destination
    # can add there or later.
    nodes: Ints
    legs_in: Floats
    legs_out: Floats
    least: Floats
    # The pairs with the lowest bounds: so many are `listed`, of `room` wanted. A newcomer must be below `bound`.
    shortlist: Table[PairOfPositions]
    listed: int
    room: int
    bound: float


class Quote(Struct):
    """The cheapest position so far for the stop being quoted. `after` is NONE for a new route."""

    stop: int
    kind: int
    blink: float
    # What serving the stop's partner saves, which `cost` does not take off.
    credit: float
    cost: float
    chosen: int
    after: int
    vehicle: int
    # A second stop to insert with it, its partner or a reload, and the node that this follows; or NONE.
    companion: int
    companion_after: int
    # Positions that await their full price: the node that each follows, and the least that it can cost.
    offer_count: int
    afters: Ints
    bounds: Floats
    # The measures of the last position that was walked, and of the best, so that accepting it needs no second walk.
    walked: Table[RouteState]
    reuse_walk: bool


class BestRoutes(Struct):
    """The best feasible solution seen. Only routes that changed since are copied when a better one comes."""

    version: int
    missing: int
    cost: float
    succ: Ints
    vehicles: Ints
    stale: Ints
    stale_count: int
    is_stale: Ints
