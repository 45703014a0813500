"""The model: one period of a problem in the form that compiled code reads. It never changes during a search.

Stops are numbered from 0 so that near ones have near numbers. A vehicle is a position in the problem's list,
and stands for all `count` of its kind. Places are the stops, then the depots, then `nowhere`, where open routes end.
"""

import numpy as np
from numpy.typing import NDArray

from ..native import FloatGrid, Floats, Int32, Int32Grid, IntGrid, Ints, Record, Struct, Table
from ..plugin.pricing import Metric, Penalty
from ..plugin.rules import RouteRule
from ..problem import Problem, Stop

NONE = -1
# Just inside the tolerance of plans, so that what the search accepts survives being added up in another order.
SLACK = 9e-7


class StopData(Record):
    """A stop's hard facts. `load` is the first dimension, and `skip_cost` is negative if the stop is required."""

    opens: float
    closes: float
    service: float
    load: float
    skip_cost: float
    depot_distance: float
    skill_set: int
    nearest_depot: int


class SoftWindow(Record):
    """A stop's soft window."""

    opens: float
    closes: float
    early_cost: float
    late_cost: float


class VehicleType(Record):
    """A vehicle's facts. `capacity` is the first dimension; `home` and `finish` are places."""

    capacity: float
    fixed_cost: float
    distance_cost: float
    time_cost: float
    max_distance: float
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
    home: Int32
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


class Model(Struct):
    """What algorithms may read: `stop_count`, `vehicle_count`, `depot_count`, `neighbours` and the Python fields."""

    _constant = True
    stop_count: int
    vehicle_count: int
    depot_count: int
    # The most routes that a solution can hold.
    route_slots: int
    # For each stop, the other stops from the nearest outwards. Windows far apart count as distance.
    neighbours: Int32Grid
    # The typical cost of going from a stop to a near one.
    unit_cost: float
    # What leaving out a required stop counts as: more than serving it can cost.
    missing_cost: float

    geography: Geography
    stop_data: Table[StopData]
    soft_windows: Table[SoftWindow]
    vehicle_types: Table[VehicleType]
    # The first release's names for `stop_data` and `vehicle_types`.
    sites: Table[StopData]
    carriers: Table[VehicleType]
    loads: FloatGrid
    capacities: FloatGrid
    # Brings an excess in each dimension to the scale of the first.
    load_weights: Floats
    lacks_skill: IntGrid
    # Stop s orders `order_units[i]` of `order_products[i]`, for i from `order_starts[s]` to `order_starts[s + 1]`.
    order_starts: Ints
    order_products: Ints
    order_units: Floats
    stock: FloatGrid
    max_late_stops: int
    early: Shape
    late: Shape
    rules: tuple[RouteRule, ...]
    rule_applies: IntGrid

    # Which features the problem uses; the evaluator skips the rest.
    dimensions: int
    timed: bool
    has_durations: bool
    has_soft_times: bool
    has_stock: bool
    has_skills: bool
    has_gaps: bool
    waiting: bool
    # Routes must be walked to be priced.
    needs_walk: bool
    # That is only for soft times, which one sweep prices; or it takes a schedule to price them.
    swept: bool
    scheduled: bool
    # A route's price follows from its distance and load alone.
    plain: bool
    # Some vehicle has a `larger` one.
    has_sizes: bool
    # The scan for positions needs nothing but one set of distances, loads and hard windows.
    regular: bool
    # The bounds that the scan finds are the full prices.
    exact_bounds: bool
    # The usual size of an excess of load, of time and of distance.
    load_scale: float
    time_scale: float
    distance_scale: float

    # For Python alone: the whole problem, and this model's stops with their positions in it.
    problem: Problem
    period: str | None
    stops: list[Stop]
    positions: NDArray[np.int64]
