"""Builds the model of some stops of one period."""

from collections.abc import Sequence
from math import inf
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..audit import Rules
from ..native import Table, bind
from ..problem import Problem, Stop
from .fleet import bounds, build_vehicle_types, limit, relate_vehicle_types
from .geography import build_roadmap, coordinates, locality_order
from .neighbours import heed_windows, nearest_neighbours
from .scales import measure_scales
from .shapes import SEARCH_PIECES, build_shape
from .structs import NONE, Model, SoftWindow, StopData, VehicleType


def build_model(rules: Rules, positions: Sequence[int], searchable: bool = True) -> Model:
    """`positions` are places in the problem's list of stops. A model that is not `searchable` keeps their order."""
    problem = rules.problem
    chosen = np.array(positions, np.int64)
    points = coordinates([problem.stops[position] for position in positions])
    if searchable and points is not None and len(points):
        chosen = chosen[locality_order(points)]
    stops = [problem.stops[position] for position in chosen.tolist()]
    places = [*stops, *problem.depots]
    rows = np.array([rules.row(place) for place in places] if problem.matrices else [], np.int64)
    # Pricing components are bound before the model exists, and are promised only its problem.
    stand_in = SimpleNamespace(problem=problem)
    roadmap = build_roadmap(rules, places, rows, stand_in)
    vehicle_types = build_vehicle_types(problem, len(stops), roadmap.rows)

    fields: dict[str, Any] = {"problem": problem, "period": stops[0].period if stops else None}
    fields |= {"stops": stops, "positions": chosen, "stop_count": len(stops), "vehicle_types": vehicle_types}
    fields |= {"vehicle_count": len(vehicle_types), "depot_count": len(problem.depots), "has_gaps": roadmap.has_gaps}
    fields["geography"] = roadmap.geography
    fields["neighbours"] = nearest_neighbours(roadmap.geography, len(stops) if searchable else 0)
    # Spare slots let a change open routes before it closes others.
    fields["route_slots"] = len(stops) + 2
    fields |= _times(problem, stops, vehicle_types)
    fields |= _loads(problem, chosen, fields["stop_data"])
    fields |= _stock(problem, stops)
    fields |= _skills(problem, stops, fields["stop_data"])
    fields["rules"] = [bind(rule, stand_in) for rule in rules.route_rules[: len(problem.route_rules)]]
    applies = [
        [not r.vehicles or v.id in r.vehicles for v in problem.vehicles]
        for r in rules.route_rules[: len(problem.route_rules)]
    ]
    fields["rule_applies"] = np.array(applies, np.int64).reshape(len(applies), len(vehicle_types))
    fields["needs_walk"] = fields["has_soft_times"] or roadmap.has_gaps or bool(problem.route_rules)
    fields["plain"] = not (
        fields["needs_walk"] or fields["timed"] or np.isfinite(vehicle_types.column("max_distance")).any()
    )
    relate_vehicle_types(vehicle_types, problem, timed=fields["timed"], soft=fields["has_soft_times"])
    fields |= _shortcuts(fields, one_profile=len(set(roadmap.rows.values())) == 1)

    longest = longest_delay(fields["stop_data"], fields["soft_windows"])
    fields["early"] = build_shape(rules.early, longest, SEARCH_PIECES, stand_in)
    fields["late"] = build_shape(rules.late, longest, SEARCH_PIECES, stand_in)
    fields["swept"] = _can_be_swept(fields)
    fields["scheduled"] = fields["has_soft_times"] and not fields["swept"]
    model = Model(**fields, sites=fields["stop_data"], carriers=vehicle_types)
    if searchable:
        measure_scales(model)
        heed_windows(model)
    return model


def _shortcuts(fields: dict[str, Any], one_profile: bool) -> dict[str, bool]:
    vehicle_type = fields["vehicle_types"].column
    has_sizes = bool((vehicle_type("larger") != NONE).any())
    unusual = fields["has_gaps"] or fields["has_skills"] or not fields["waiting"] or not one_profile
    hidden = fields["needs_walk"] or fields["has_durations"] or fields["has_stock"] or fields["dimensions"] > 1
    has_siblings = len(set(vehicle_type("family").tolist())) < len(fields["vehicle_types"])
    inexact = unusual or hidden or has_siblings or np.isfinite(vehicle_type("max_distance")).any()
    return {"has_sizes": has_sizes, "regular": not unusual, "exact_bounds": not inexact}


def _can_be_swept(fields: dict[str, Any]) -> bool:
    linear = fields["has_soft_times"] and fields["early"].proportional and fields["late"].proportional
    uncapped = fields["max_late_stops"] == fields["stop_count"]
    return bool(linear and uncapped and fields["waiting"] and not (fields["has_durations"] or fields["has_gaps"]))


def longest_delay(stop_data: Table[StopData], soft_windows: Table[SoftWindow]) -> float:
    """About the longest earliness or lateness that is worth telling apart."""
    opens, closes = soft_windows.column("opens"), soft_windows.column("closes")
    margins = np.concatenate(
        (opens - stop_data.column("opens"), stop_data.column("closes") - np.minimum(closes, 1e300))
    )
    relevant = np.concatenate((soft_windows.column("early_cost"), soft_windows.column("late_cost"))) > 0
    times = np.concatenate((opens, closes))
    horizon = float(np.abs(times[np.isfinite(times)]).max(initial=0.0)) or 100.0
    return float(np.minimum(margins[relevant], horizon).max(initial=0.0)) or horizon


def _times(problem: Problem, stops: list[Stop], vehicle_types: Table[VehicleType]) -> dict[str, Any]:
    stop_data, soft_windows = Table(StopData, len(stops)), Table(SoftWindow, len(stops))
    hard = np.array([bounds(stop.window) for stop in stops]).reshape(-1, 2)
    soft = np.array([bounds(stop.soft_window) for stop in stops]).reshape(-1, 2)
    stop_data.column("opens")[:], stop_data.column("closes")[:] = hard.T
    soft_windows.column("opens")[:], soft_windows.column("closes")[:] = soft.T
    stop_data.column("service")[:] = [stop.service for stop in stops]
    stop_data.column("skip_cost")[:] = [-1.0 if stop.skip_cost is None else stop.skip_cost for stop in stops]
    early_costs, late_costs = soft_windows.column("early_cost"), soft_windows.column("late_cost")
    early_costs[:] = np.where(soft[:, 0] > hard[:, 0], [stop.early_cost for stop in stops], 0.0)
    late_costs[:] = np.where(soft[:, 1] < hard[:, 1], [stop.late_cost for stop in stops], 0.0)

    max_late = int(min(limit(problem.max_late_stops), len(stops)))
    capped = max_late < np.count_nonzero(soft[:, 1] < hard[:, 1])
    has_soft_times = (
        capped or early_costs.any() or late_costs.any() or np.isfinite(vehicle_types.column("soft_end")).any()
    )
    has_durations = (
        vehicle_types.column("time_cost").any()
        or np.isfinite(vehicle_types.column("max_duration")).any()
        or (not problem.waiting and hard[:, 0].any())
        or bool(problem.route_rules)
    )
    has_deadlines = np.isfinite(hard[:, 1]).any() or np.isfinite(vehicle_types.column("end_closes")).any()
    return {
        "stop_data": stop_data,
        "soft_windows": soft_windows,
        "waiting": problem.waiting,
        "max_late_stops": max_late if capped else len(stops),
        "has_soft_times": bool(has_soft_times),
        "has_durations": bool(has_durations),
        "timed": bool(has_soft_times or has_durations or has_deadlines),
    }


def _loads(problem: Problem, chosen: NDArray[np.int64], stop_data: Table[StopData]) -> dict[str, Any]:
    loads = problem.loads()[chosen]
    dimensions = loads.shape[1]
    stop_data.column("load")[:] = loads[:, 0]
    usual = loads.sum(axis=0) / np.maximum(np.count_nonzero(loads, axis=0), 1)
    usual[usual == 0] = 1.0
    capacities = np.array([vehicle.capacity or (inf,) * dimensions for vehicle in problem.vehicles], np.float64)
    return {
        "loads": loads,
        "capacities": capacities.reshape(-1, dimensions),
        "dimensions": dimensions,
        "load_weights": usual[0] / usual,
        "load_scale": usual[0],
    }


def _stock(problem: Problem, stops: list[Stop]) -> dict[str, Any]:
    numbers = {product.id: index for index, product in enumerate(problem.products)}
    stock = [[inf if d.stock is None else d.stock.get(product, 0.0) for product in numbers] for d in problem.depots]
    products = [numbers[product] for stop in stops for product in stop.orders]
    return {
        "order_starts": np.cumsum([0, *(len(stop.orders) for stop in stops)]),
        "order_products": products,
        "order_units": [units for stop in stops for units in stop.orders.values()],
        "stock": np.array(stock, np.float64).reshape(len(problem.depots), len(numbers)),
        "has_stock": bool(products) and any(depot.stock is not None for depot in problem.depots),
    }


def _skills(problem: Problem, stops: list[Stop], stop_data: Table[StopData]) -> dict[str, Any]:
    sets: dict[tuple[str, ...], int] = {}
    stop_data.column("skill_set")[:] = [sets.setdefault(stop.skills, len(sets)) for stop in stops]
    lacks = [[not set(needed) <= set(vehicle.skills) for needed in sets] for vehicle in problem.vehicles]
    return {"lacks_skill": np.array(lacks, np.int64).reshape(len(lacks), len(sets)), "has_skills": np.any(lacks)}
