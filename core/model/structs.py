"""The model: one period of a problem in the form that compiled code reads. It never changes during a search.

Stops are numbered from 0 so that near ones have near numbers. After the problem's own come the *reloads*: optional
stops that each stand for one call at a depot between two trips. A vehicle is a position in the problem's list, and
stands for all `count` of its kind. Places are the stops, then the depots, then `nowhere`, where open routes end.
"""

import numpy as np
from numpy.typing import NDArray

from ..native import FloatGrid, Floats, Int32, Int32Grid, IntGrid, Ints, Record, Struct, Table
from ..plugin.pricing import Metric, Penalty
from ..plugin.rules import PlanRule, RouteRule, SegmentRule
from ..problem import Problem, Stop

NONE = -1
# Just inside the tolerance of plans, so that what the search accepts survives being added up in another order.
SLACK = 9e-7


class StopData(Record):
    """A stop's hard facts. `load` is the first dimension, and `skip_cost` is negative if the stop is required.

    Of several windows, `opens` and `closes` are the outer ends. If `service` depends on the route, it is the least.
    """

    opens: float
    closes: float
    service: float
    load: float
    skip_cost: float
    depot_distance: float
    nearest_depot: Int32
    # Its column in the model's `barred`.
    needs: Int32
    # What leaving it out adds to a score's `missing`.
    loss: int


class Links(Record):
    """How a stop is tied to others. Each is NONE where it does not apply."""

    # The other stop of its shipment, and whether the load comes on board at this one.
    partner: Int32
    is_origin: bool
    # Its group of alternatives, and the next member, in a ring.
    group: Int32
    next_in_group: Int32
    # For a reload, the depot's position in the problem's list.
    depot: Int32


class StopTimes(Record):
    """What only `rich_times` needs of a stop."""

    release: float
    # Stops that share a number stand on one spot, and so share their setup.
    spot: int
    # Its rows of `windows`.
    first_window: int
    last_window: int


class BreakData(Record):
    duration: float
    # A route need not take it if it starts no earlier than the one, or ends no later than the other.
    excused_from: float
    excused_until: float
    first_window: int
    last_window: int
    # Its position in the vehicle's own list.
    position: int


class RuleInfo(Record):
    """How the evaluator treats one rule."""

    per_trip: bool
    # Whether the bounds of an insertion must allow for its price falling to zero.
    may_fall: bool
    # For a plan rule: where its totals are, and how they are made.
    first_total: int
    total_count: int
    largest: bool
    by_visit: bool


class SoftWindow(Record):
    """A stop's soft window."""

    opens: float
    closes: float
    early_cost: float
    late_cost: float


class VehicleType(Record):
    """A vehicle's facts. `capacity` is the first dimension; `home`, `origin` and `finish` are places."""

    capacity: float
    fixed_cost: float
    distance_cost: float
    time_cost: float
    max_duration: float
    earliest_start: float
    latest_start: float
    preparation: float
    end_opens: float
    end_closes: float
    soft_end: float
    late_cost: float
    # Time per unit of distance, used when there is no matrix of durations.
    pace: float
    # Where the vehicle's matrices begin among the model's stacked rows.
    distance_rows: Int32
    duration_rows: Int32
    # Its depot, and where it sets off: the same, unless the start is open.
    home: Int32
    origin: Int32
    finish: Int32
    count: Int32
    # Vehicles of one family travel alike, so a route changes between them without a new schedule.
    family: Int32
    next_in_family: Int32
    # The family's first vehicle of more capacity, and its next one of at least as much, if there are any.
    larger: Int32
    next_by_size: Int32
    # An earlier vehicle that differs in name alone.
    twin: Int32
    max_reloads: Int32
    # Its rows of `breaks`, from the first up to the last; and its row of `services` and `setups`.
    first_break: Int32
    last_break: Int32
    service_row: Int32


class Shape(Struct):
    """A penalty with the convex, piecewise linear form that schedules follow: at each break the slope rises."""

    _constant = True
    penalty: Penalty
    breaks: Floats
    rises: Floats
    exact: bool
    proportional: bool


class Geography(Struct):
    """Distances and travel times, from matrices if `tabulated` and else worked out when needed."""

    _constant = True
    x: Floats
    y: Floats
    metric: Metric
    straight: bool
    tabulated: bool
    symmetric: bool
    # Distances are floored to 1 / `rounding_scale` after adding `rounding_shift`; a scale of 0 leaves them.
    rounding_scale: float
    rounding_shift: float
    # The profiles' matrices one above the other; and each transposed, to read the legs into a place from one row.
    distances: FloatGrid
    distances_in: FloatGrid
    durations: FloatGrid
    durations_in: FloatGrid
    # The distance that stands for a missing road: longer than any true one.
    no_road: float
    nowhere: int


class RichTimes(Struct):
    """The data of times that depend on more than a stop's one window. It is empty unless a model has `rich_times`."""

    _constant = True
    stops: Table[StopTimes]
    # A row for each window: its opening and its close.
    windows: FloatGrid
    # A row for each type of vehicle, and a column for each stop.
    services: FloatGrid
    setups: FloatGrid
    # The spot of each vehicle's origin.
    origin_spots: Ints
    breaks: Table[BreakData]
    max_loads: FloatGrid
    # Whether there is any choice to make, of a window or of a break's place; and whether one depends on the load.
    has_choices: bool
    has_max_loads: bool


class ModelRules(Struct):
    """A model's rules, bound. They are numbered in the order `whole`, `segment`, `plan`, as rows of `info`."""

    _constant = True
    # Route rules that are shown whole routes, and plan rules.
    whole: tuple[RouteRule, ...]
    plan: tuple[PlanRule, ...]
    info: Table[RuleInfo]
    applies: IntGrid
    route_rule_count: int
    total_count: int
    # What any of them reads.
    read_duration: bool
    read_late_stops: bool
    read_visits: bool
    read_legs: bool
    read_loads: bool
    read_times: bool
    divisible: bool
    # Some route rule makes no promise that a stop never lowers its price.
    may_fall: bool
    # What the segment rules charge for a stop is the same wherever in a route it goes.
    orderless: bool
    # For Python alone.
    segment: list[SegmentRule]


class Model(Struct):
    """One period's data. Plugins may read the fields that the plugin reference lists."""

    _constant = True
    # Stops from `visit_count` up to `stop_count` are reloads.
    stop_count: int
    visit_count: int
    vehicle_count: int
    depot_count: int
    # The most routes that a solution can hold.
    route_slots: int
    # The granular neighbourhood (Toth and Vigo, 2003): for each stop, the others from the nearest outwards.
    # Windows far apart count as distance.
    neighbours: Int32Grid
    # The typical cost of going from a stop to a near one.
    unit_cost: float
    # What each unit of a score's `missing` counts as: more than serving a stop can cost.
    missing_cost: float
    # A unit of priority in a score's `missing`, of which the rest counts required stops; and any stop's greatest loss.
    priority_loss: int
    greatest_loss: int

    geography: Geography
    stop_data: Table[StopData]
    soft_windows: Table[SoftWindow]
    links: Table[Links]
    vehicle_types: Table[VehicleType]
    # The first release's names for `stop_data` and `vehicle_types`.
    sites: Table[StopData]
    carriers: Table[VehicleType]
    # A column for each dimension: what a stop receives from the depot, and by how much it changes the load on board.
    deliveries: FloatGrid
    load_changes: FloatGrid
    capacities: FloatGrid
    # Brings an excess in each dimension to the scale of the first.
    load_weights: Floats
    # 1 where a vehicle may not serve the stops that have these `needs`.
    barred: IntGrid
    # Depot d has the reloads from `reload_starts[d]` up to `reload_starts[d + 1]`.
    reload_starts: Ints
    early: Shape
    late: Shape
    times: RichTimes
    rules: ModelRules
    rule_count: int

    # Which features the problem uses; the evaluator skips the rest.
    dimensions: int
    symmetric: bool
    timed: bool
    has_durations: bool
    has_soft_times: bool
    # Some vehicle may not serve some stop.
    has_barred: bool
    has_gaps: bool
    has_shortcuts: bool
    has_shipments: bool
    has_reloads: bool
    has_groups: bool
    # A quote may insert two stops: those of a shipment, or one with a reload.
    has_companions: bool
    has_plan_rules: bool
    waiting: bool
    # Adding a stop to a route never lowers its price, unless the stop is a reload.
    monotone: bool
    # Schedules keep every stop on time that can be, since late stops are capped.
    punctual: bool
    # There are several windows, releases, shared setups, breaks or reloads.
    rich_times: bool
    # The load on board does not simply fall along a route.
    varying_load: bool
    # There are rules or a varying load.
    extended: bool
    # That is only for segment rules.
    segments_only: bool
    # Even so, an insertion is priced without listing the route's stops.
    joinable: bool
    # The bounds of the scan are corrected by `screening`.
    screened: bool
    # Routes must be walked to be timed.
    needs_walk: bool
    # That is only for soft times, which one sweep prices; or it takes a schedule to price them.
    swept: bool
    scheduled: bool
    # Some vehicle has a `larger` one.
    has_sizes: bool
    # The scan for positions needs nothing but one set of distances, loads and hard windows.
    regular: bool
    # The bounds that the scan finds are the full prices: for single stops, and for shipments.
    exact_bounds: bool
    exact_pair_bounds: bool
    # The usual size of an excess of load, of time and of distance.
    load_scale: float
    time_scale: float
    distance_scale: float

    # For Python alone: the whole problem, this model's stops, and the positions in the problem of all but reloads.
    problem: Problem
    period: str | None
    stops: list[Stop]
    positions: NDArray[np.int64]
