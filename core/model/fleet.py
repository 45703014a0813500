"""Builds a model's table of vehicles."""

from collections import defaultdict
from math import inf

import numpy as np

from ..native import Table
from ..problem import Problem, Vehicle, Window
from .structs import NONE, SLACK, Carrier


def bounds(window: Window) -> tuple[float, float]:
    """A window with its open ends filled in. Nothing happens before time 0."""
    return max(window[0] or 0.0, 0.0), limit(window[1])


def limit(value: float | None) -> float:
    return inf if value is None else value


def build_carriers(problem: Problem, stop_count: int, rows: dict[str, tuple[int, int]]) -> Table[Carrier]:
    places = {depot.id: stop_count + index for index, depot in enumerate(problem.depots)}
    minutes = 60.0 if problem.geographic else 1.0
    carriers = Table(Carrier, len(problem.vehicles))
    for carrier, vehicle in zip(carriers, problem.vehicles, strict=True):
        home, finish = problem.home(vehicle), problem.finish(vehicle)
        carrier.home = places[home.id]
        carrier.finish = stop_count + len(places) if finish is None else places[finish.id]
        carrier.distance_rows, carrier.duration_rows = rows[vehicle.profile]
        carrier.pace = minutes / (vehicle.speed or 1.0)
        carrier.capacity = vehicle.capacity[0] if vehicle.capacity else inf
        for name in ("fixed_cost", "distance_cost", "time_cost", "preparation", "late_cost"):
            setattr(carrier, name, getattr(vehicle, name))
        carrier.max_distance, carrier.max_duration = limit(vehicle.max_distance), limit(vehicle.max_duration)
        carrier.soft_end = limit(vehicle.soft_end) if vehicle.late_cost else inf

        (shift_opens, shift_closes), (home_opens, home_closes) = bounds(vehicle.shift), bounds(home.window)
        carrier.earliest_start = max(shift_opens, home_opens)
        carrier.latest_start = (
            carrier.earliest_start if vehicle.fixed_start else max(home_closes, carrier.earliest_start)
        )
        carrier.end_opens, finish_closes = bounds((None, None) if finish is None else finish.window)
        carrier.end_closes = min(shift_closes, finish_closes)
        can_work = carrier.earliest_start <= home_closes + SLACK and carrier.end_opens <= carrier.end_closes + SLACK
        most = stop_count + 1
        carrier.count = can_work * (most if vehicle.count == "unlimited" else min(vehicle.count, most))
    return carriers


def relate_carriers(carriers: Table[Carrier], problem: Problem, *, timed: bool, soft: bool) -> None:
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
        return frozenset(vehicle.skills), *(carriers.column(name)[index] for name in names)

    for index, vehicle in enumerate(problem.vehicles):
        families[facts(index, vehicle, travel)].append(index)
        alike = index if problem.route_rules else (vehicle.capacity, facts(index, vehicle, travel + prices))
        carriers[index].twin = last_alike.get(alike, NONE)
        if carriers[index].count:
            last_alike[alike] = index
    for family, members in enumerate(families.values()):
        carriers.column("family")[members] = family
        carriers.column("next_in_family")[members] = np.roll(members, -1)
        by_size = sorted(members, key=lambda index: (carriers[index].capacity, carriers[index].fixed_cost))
        for rank, index in enumerate(by_size):
            larger = (other for other in by_size[rank:] if carriers[other].capacity > carriers[index].capacity)
            carriers[index].larger = next(larger, NONE)
            carriers[index].next_by_size = by_size[rank + 1] if rank + 1 < len(by_size) else NONE
