"""Builds a model's table of vehicles."""

from collections import defaultdict
from math import inf
from typing import Any

import numpy as np

from ..audit import Rules
from ..native import Table
from ..problem import Vehicle, Window
from ..problem.records import defaults
from .structs import NONE, SLACK, VehicleType


def bounds(window: Window) -> tuple[float, float]:
    """A window with its open ends filled in. Nothing happens before time 0."""
    return max(window[0] or 0.0, 0.0), limit(window[1])


def limit(value: float | None) -> float:
    return inf if value is None else value


def build_vehicle_types(rules: Rules, stop_count: int, rows: dict[str, tuple[int, int]]) -> Table[VehicleType]:
    """`rows` has, for each profile, where its distances and its durations begin."""
    problem = rules.problem
    places = {depot.id: stop_count + index for index, depot in enumerate(problem.depots)}
    nowhere, minutes = stop_count + len(places), 60.0 if problem.geographic else 1.0
    table = Table(VehicleType, len(problem.vehicles))
    for row, terms in zip(table, rules.fleet.values(), strict=True):
        vehicle = terms.vehicle
        row.home, row.finish = places[terms.home.id], nowhere if terms.finish is None else places[terms.finish.id]
        row.origin = nowhere if vehicle.open_start else row.home
        row.distance_rows, row.duration_rows = rows[vehicle.profile]
        row.pace = minutes / (vehicle.speed or 1.0)
        row.capacity = vehicle.capacity[0] if vehicle.capacity else inf
        for name in ("fixed_cost", "distance_cost", "time_cost", "preparation", "late_cost"):
            setattr(row, name, getattr(vehicle, name))
        row.max_duration = limit(vehicle.max_duration)
        row.soft_end = limit(vehicle.soft_end) if vehicle.late_cost else inf
        row.max_reloads = int(min(limit(vehicle.max_reloads), stop_count)) if vehicle.reload_depots else 0
        row.earliest_start, row.latest_start = terms.earliest_start, max(terms.latest_start, terms.earliest_start)
        row.end_opens, row.end_closes = max(terms.earliest_end, 0.0), terms.latest_end
        can_work = terms.earliest_start <= terms.latest_start + SLACK and row.end_opens <= row.end_closes + SLACK
        row.count = int(min(terms.count, stop_count + 1)) if can_work else 0
    return table


def relate_vehicle_types(fields: dict[str, Any]) -> None:
    """Group the vehicles of a model in the making in families, and find the twins."""
    table, problem = fields["vehicle_types"], fields["problem"]
    travel = ["home", "origin", "finish", "distance_rows"]
    if fields["timed"]:
        travel += ["duration_rows", "pace", "earliest_start", "latest_start", "preparation", "end_opens", "end_closes"]
        travel += ["service_row"]
    if fields["has_soft_times"] or fields["times"].has_choices or fields["rules"].read_times:
        travel += ["time_cost", "max_duration", "soft_end", "late_cost"]
    families: dict[object, list[int]] = defaultdict(list)
    last_alike: dict[object, int] = {}
    # A rule that the problem names may tell vehicles apart by anything.
    named_rules = problem.route_rules or problem.plan_rules
    keys = [key for key in defaults(Vehicle) if key not in ("id", "count", "data", "skills")]
    for index, vehicle in enumerate(problem.vehicles):
        family = fields["barred"][index].tobytes(), vehicle.breaks, *(table.column(name)[index] for name in travel)
        families[family].append(index)
        alike = index if named_rules else (family, *(getattr(vehicle, key) for key in keys))
        table[index].twin = last_alike.get(alike, NONE)
        if table[index].count:
            last_alike[alike] = index
    for number, members in enumerate(families.values()):
        table.column("family")[members] = number
        table.column("next_in_family")[members] = np.roll(members, -1)
        by_size = sorted(members, key=lambda index: (table[index].capacity, table[index].fixed_cost))
        for rank, index in enumerate(by_size):
            larger = (other for other in by_size[rank:] if table[other].capacity > table[index].capacity)
            table[index].larger = next(larger, NONE)
            table[index].next_by_size = by_size[rank + 1] if rank + 1 < len(by_size) else NONE
