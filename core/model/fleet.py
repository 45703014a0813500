"""Builds a model's table of vehicles."""

from collections import defaultdict
from math import inf

import numpy as np

from ..native import Table
from ..problem import Problem, Vehicle, Window
from .structs import NONE, SLACK, VehicleType


def bounds(window: Window) -> tuple[float, float]:
    """A window with its open ends filled in. Nothing happens before time 0."""
    return max(window[0] or 0.0, 0.0), limit(window[1])


def limit(value: float | None) -> float:
    return inf if value is None else value


def build_vehicle_types(problem: Problem, stop_count: int, rows: dict[str, tuple[int, int]]) -> Table[VehicleType]:
    places = {depot.id: stop_count + index for index, depot in enumerate(problem.depots)}
    minutes = 60.0 if problem.geographic else 1.0
    vehicle_types = Table(VehicleType, len(problem.vehicles))
    for vehicle_type, vehicle in zip(vehicle_types, problem.vehicles, strict=True):
        home, finish = problem.home(vehicle), problem.finish(vehicle)
        vehicle_type.home = places[home.id]
        vehicle_type.finish = stop_count + len(places) if finish is None else places[finish.id]
        vehicle_type.distance_rows, vehicle_type.duration_rows = rows[vehicle.profile]
        vehicle_type.pace = minutes / (vehicle.speed or 1.0)
        vehicle_type.capacity = vehicle.capacity[0] if vehicle.capacity else inf
        for name in ("fixed_cost", "distance_cost", "time_cost", "preparation", "late_cost"):
            setattr(vehicle_type, name, getattr(vehicle, name))
        vehicle_type.max_distance, vehicle_type.max_duration = limit(vehicle.max_distance), limit(vehicle.max_duration)
        vehicle_type.soft_end = limit(vehicle.soft_end) if vehicle.late_cost else inf

        (shift_opens, shift_closes), (home_opens, home_closes) = bounds(vehicle.shift), bounds(home.window)
        vehicle_type.earliest_start = max(shift_opens, home_opens)
        vehicle_type.latest_start = (
            vehicle_type.earliest_start if vehicle.fixed_start else max(home_closes, vehicle_type.earliest_start)
        )
        vehicle_type.end_opens, finish_closes = bounds((None, None) if finish is None else finish.window)
        vehicle_type.end_closes = min(shift_closes, finish_closes)
        can_work = (
            vehicle_type.earliest_start <= home_closes + SLACK
            and vehicle_type.end_opens <= vehicle_type.end_closes + SLACK
        )
        most = stop_count + 1
        vehicle_type.count = can_work * (most if vehicle.count == "unlimited" else min(vehicle.count, most))
    return vehicle_types


def relate_vehicle_types(vehicle_types: Table[VehicleType], problem: Problem, *, timed: bool, soft: bool) -> None:
    """Group the vehicles in families, and find the twins."""
    travel = ["home", "finish", "distance_rows"]
    if timed:
        travel += ["duration_rows", "pace", "earliest_start", "latest_start", "preparation", "end_opens", "end_closes"]
    if soft:
        travel += ["time_cost", "max_duration", "soft_end", "late_cost"]
    prices = ["fixed_cost", "distance_cost", "time_cost", "max_distance", "max_duration"]
    families: dict[object, list[int]] = defaultdict(list)
    last_alike: dict[object, int] = {}

    def facts(index: int, vehicle: Vehicle, names: list[str]) -> object:
        return frozenset(vehicle.skills), *(vehicle_types.column(name)[index] for name in names)

    for index, vehicle in enumerate(problem.vehicles):
        families[facts(index, vehicle, travel)].append(index)
        alike = index if problem.route_rules else (vehicle.capacity, facts(index, vehicle, travel + prices))
        vehicle_types[index].twin = last_alike.get(alike, NONE)
        if vehicle_types[index].count:
            last_alike[alike] = index
    for family, members in enumerate(families.values()):
        vehicle_types.column("family")[members] = family
        vehicle_types.column("next_in_family")[members] = np.roll(members, -1)
        by_size = sorted(members, key=lambda index: (vehicle_types[index].capacity, vehicle_types[index].fixed_cost))
        for rank, index in enumerate(by_size):
            larger = (
                other for other in by_size[rank:] if vehicle_types[other].capacity > vehicle_types[index].capacity
            )
            vehicle_types[index].larger = next(larger, NONE)
            vehicle_types[index].next_by_size = by_size[rank + 1] if rank + 1 < len(by_size) else NONE
