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
from .fleet import bounds, build_carriers, limit, relate_carriers
from .geography import build_roadmap, coordinates, locality_order
from .neighbours import heed_windows, nearest_neighbours
from .scales import measure_scales
from .shapes import SEARCH_PIECES, build_shape
from .structs import NONE, Carrier, Model, Preference, Site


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
    carriers = build_carriers(problem, len(stops), roadmap.rows)

    fields: dict[str, Any] = {"problem": problem, "period": stops[0].period if stops else None}
    fields |= {"stops": stops, "positions": chosen, "stop_count": len(stops), "carriers": carriers}
    fields |= {"vehicle_count": len(carriers), "depot_count": len(problem.depots), "has_gaps": roadmap.has_gaps}
    fields["geography"] = roadmap.geography
    fields["neighbours"] = nearest_neighbours(roadmap.geography, len(stops) if searchable else 0)
    # Spare slots let a change open routes before it closes others.
    fields["route_slots"] = len(stops) + 2
    fields |= _times(problem, stops, carriers)
    fields |= _loads(problem, chosen, fields["sites"])
    fields |= _stock(problem, stops)
    fields |= _skills(problem, stops, fields["sites"])
    fields["rules"] = [bind(rule, stand_in) for rule in rules.route_rules]
    applies = [[not r.vehicles or v.id in r.vehicles for v in problem.vehicles] for r in rules.route_rules]
    fields["rule_applies"] = np.array(applies, np.int64).reshape(len(applies), len(carriers))
    fields["intricate"] = fields["has_soft_times"] or roadmap.has_gaps or bool(rules.route_rules)
    fields["plain"] = not (fields["intricate"] or fields["timed"] or np.isfinite(carriers.column("max_distance")).any())
    relate_carriers(carriers, problem, timed=fields["timed"], soft=fields["has_soft_times"])
    fields |= _shortcuts(fields, one_profile=len(set(roadmap.rows.values())) == 1)

    longest = longest_delay(fields["sites"], fields["preferences"])
    fields["early"] = build_shape(rules.early, longest, SEARCH_PIECES, stand_in)
    fields["late"] = build_shape(rules.late, longest, SEARCH_PIECES, stand_in)
    fields["swept"] = _can_be_swept(fields)
    fields["scheduled"] = fields["has_soft_times"] and not fields["swept"]
    model = Model(**fields)
    if searchable:
        measure_scales(model)
        heed_windows(model)
    return model


def _shortcuts(fields: dict[str, Any], one_profile: bool) -> dict[str, bool]:
    carrier = fields["carriers"].column
    has_sizes = bool((carrier("larger") != NONE).any())
    unusual = fields["has_gaps"] or fields["has_skills"] or not fields["waiting"] or not one_profile
    hidden = fields["intricate"] or fields["has_durations"] or fields["has_stock"] or fields["dimensions"] > 1
    has_siblings = len(set(carrier("family").tolist())) < len(fields["carriers"])
    inexact = unusual or hidden or has_siblings or np.isfinite(carrier("max_distance")).any()
    return {"has_sizes": has_sizes, "regular": not unusual, "exact_bounds": not inexact}


def _can_be_swept(fields: dict[str, Any]) -> bool:
    linear = fields["has_soft_times"] and fields["early"].proportional and fields["late"].proportional
    uncapped = fields["max_late_stops"] == fields["stop_count"]
    return bool(linear and uncapped and fields["waiting"] and not (fields["has_durations"] or fields["has_gaps"]))


def longest_delay(sites: Table[Site], preferences: Table[Preference]) -> float:
    """About the longest earliness or lateness that is worth telling apart."""
    opens, closes = preferences.column("opens"), preferences.column("closes")
    margins = np.concatenate((opens - sites.column("opens"), sites.column("closes") - np.minimum(closes, 1e300)))
    relevant = np.concatenate((preferences.column("early_cost"), preferences.column("late_cost"))) > 0
    times = np.concatenate((opens, closes))
    horizon = float(np.abs(times[np.isfinite(times)]).max(initial=0.0)) or 100.0
    return float(np.minimum(margins[relevant], horizon).max(initial=0.0)) or horizon


def _times(problem: Problem, stops: list[Stop], carriers: Table[Carrier]) -> dict[str, Any]:
    sites, preferences = Table(Site, len(stops)), Table(Preference, len(stops))
    hard = np.array([bounds(stop.window) for stop in stops]).reshape(-1, 2)
    soft = np.array([bounds(stop.soft_window) for stop in stops]).reshape(-1, 2)
    sites.column("opens")[:], sites.column("closes")[:] = hard.T
    preferences.column("opens")[:], preferences.column("closes")[:] = soft.T
    sites.column("service")[:] = [stop.service for stop in stops]
    sites.column("skip_cost")[:] = [-1.0 if stop.skip_cost is None else stop.skip_cost for stop in stops]
    early_costs, late_costs = preferences.column("early_cost"), preferences.column("late_cost")
    early_costs[:] = np.where(soft[:, 0] > hard[:, 0], [stop.early_cost for stop in stops], 0.0)
    late_costs[:] = np.where(soft[:, 1] < hard[:, 1], [stop.late_cost for stop in stops], 0.0)

    max_late = int(min(limit(problem.max_late_stops), len(stops)))
    capped = max_late < np.count_nonzero(soft[:, 1] < hard[:, 1])
    has_soft_times = capped or early_costs.any() or late_costs.any() or np.isfinite(carriers.column("soft_end")).any()
    has_durations = (
        carriers.column("time_cost").any()
        or np.isfinite(carriers.column("max_duration")).any()
        or (not problem.waiting and hard[:, 0].any())
        or bool(problem.route_rules)
    )
    has_deadlines = np.isfinite(hard[:, 1]).any() or np.isfinite(carriers.column("end_closes")).any()
    return {
        "sites": sites,
        "preferences": preferences,
        "waiting": problem.waiting,
        "max_late_stops": max_late if capped else len(stops),
        "has_soft_times": bool(has_soft_times),
        "has_durations": bool(has_durations),
        "timed": bool(has_soft_times or has_durations or has_deadlines),
    }


def _loads(problem: Problem, chosen: NDArray[np.int64], sites: Table[Site]) -> dict[str, Any]:
    loads = problem.loads()[chosen]
    dimensions = loads.shape[1]
    sites.column("load")[:] = loads[:, 0]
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


def _skills(problem: Problem, stops: list[Stop], sites: Table[Site]) -> dict[str, Any]:
    sets: dict[tuple[str, ...], int] = {}
    sites.column("skill_set")[:] = [sets.setdefault(stop.skills, len(sets)) for stop in stops]
    lacks = [[not set(needed) <= set(vehicle.skills) for needed in sets] for vehicle in problem.vehicles]
    return {"lacks_skill": np.array(lacks, np.int64).reshape(len(lacks), len(sets)), "has_skills": np.any(lacks)}
