"""Builds the model of some stops of one period."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..audit import Rules
from ..native import Table
from ..plugin.facts import RuleData
from .fleet import build_vehicle_types, relate_vehicle_types
from .geography import build_roadmap, coordinates, locality_order
from .links import link_stops, rank_stops
from .loads import load_fields
from .neighbours import heed_limits, nearest_neighbours
from .reloads import reload_stops, wanted_reloads
from .rules import bar_vehicles, bind_rules
from .scales import measure_scales
from .shapes import SEARCH_PIECES, build_shape
from .shortcuts import has_shortcuts
from .structs import NONE, Model, StopData
from .times import longest_delay, time_fields


def build_model(
    rules: Rules,
    positions: Sequence[int],
    searchable: bool = True,
    reloads: Sequence[int] | None = None,
    threads: int = 1,
) -> Model:
    """`positions` are places in the problem's list of stops. A model that is not `searchable` keeps their order.

    `reloads` gives each depot's number of reloads, in place of as many as a search may want.
    """
    problem = rules.problem
    chosen = np.array(positions, np.int64)
    points = coordinates([problem.stops[position] for position in positions])
    if searchable and points is not None and len(points):
        chosen = chosen[locality_order(points)]
    visits = [problem.stops[position] for position in chosen.tolist()]
    reloads = wanted_reloads(rules, chosen) if reloads is None else reloads
    data = RuleData(problem, [*visits, *reload_stops(rules, visits, reloads)])
    places = [*data.stops, *problem.depots]
    rows = np.array([rules.row(place) for place in places] if problem.matrices else [], np.int64)
    roadmap = build_roadmap(rules, places, rows, data)
    stop_count = len(data.stops)
    stop_data, vehicle_types = Table(StopData, stop_count), build_vehicle_types(rules, stop_count, roadmap.rows)

    fields: dict[str, Any] = {
        "problem": problem,
        "period": visits[0].period if visits else None,
        "stops": data.stops,
        "positions": chosen,
        "stop_count": stop_count,
        "visit_count": len(visits),
        "vehicle_count": len(vehicle_types),
        "depot_count": len(problem.depots),
        # Spare slots let a change open routes before it closes others.
        "route_slots": stop_count + 2,
        "stop_data": stop_data,
        "vehicle_types": vehicle_types,
        "geography": roadmap.geography,
        "symmetric": roadmap.geography.symmetric,
        "has_gaps": roadmap.has_gaps,
        "neighbours": nearest_neighbours(roadmap.geography, len(visits), stop_count * searchable, threads),
        "reload_starts": len(visits) + np.cumsum([0, *reloads]),
        "has_reloads": stop_count > len(visits),
    }
    fields |= link_stops(data, fields["reload_starts"])
    fields |= rank_stops(data, stop_data, fields["links"])
    fields |= bind_rules(rules, data, fields["has_reloads"])
    fields |= bar_vehicles(rules, data, stop_data, fields["links"])
    fields |= time_fields(rules, data, fields)
    fields |= load_fields(data, fields)
    longest = longest_delay(stop_data, fields["soft_windows"])
    fields["early"] = build_shape(rules.early, longest, SEARCH_PIECES, data)
    fields["late"] = build_shape(rules.late, longest, SEARCH_PIECES, data)
    relate_vehicle_types(fields)
    fields |= _ways_to_time(fields)
    may_cut = searchable and problem.matrices and fields["timed"]
    services, paces = stop_data.column("service"), vehicle_types.column("pace")
    fields["has_shortcuts"] = bool(may_cut and has_shortcuts(roadmap.geography, services, paces))
    fields |= _quick_ways(fields, one_profile=len(set(roadmap.rows.values())) == 1)
    model = Model(**fields, sites=stop_data, carriers=vehicle_types)
    if searchable:
        measure_scales(model)
        heed_limits(model)
    return model


def _ways_to_time(fields: dict[str, Any]) -> dict[str, bool]:
    soft, rules = fields["has_soft_times"], fields["rules"]
    linear = soft and fields["early"].proportional and fields["late"].proportional and fields["waiting"]
    needs_schedule = fields["has_durations"] or fields["has_gaps"] or fields["rich_times"] or rules.read_late_stops
    swept = bool(linear and not needs_schedule)
    scheduled = (soft and not swept) or rules.read_times
    needs_walk = soft or scheduled or fields["has_gaps"] or fields["rich_times"]
    return {"swept": swept, "scheduled": scheduled, "needs_walk": needs_walk}


def _quick_ways(fields: dict[str, Any], one_profile: bool) -> dict[str, bool]:
    """Which of the evaluator's quicker ways hold for this model."""
    of_vehicles, rules, varying = fields["vehicle_types"].column, fields["rules"], fields["varying_load"]
    unusual = fields["has_gaps"] or fields["has_shortcuts"] or not fields["waiting"] or not one_profile
    has_siblings = len(set(of_vehicles("family").tolist())) < fields["vehicle_count"]
    hidden = fields["needs_walk"] or fields["has_durations"] or fields["dimensions"] > 1 or rules.whole or rules.plan
    exact = not (unusual or hidden or has_siblings)
    paired = fields["links"].column("partner") != NONE
    only_shipped = not (fields["deliveries"][paired].any() or fields["pickups"][paired].any())
    needs_order = rules.read_visits or fields["has_shipments"] or fields["has_reloads"]
    return {
        "has_sizes": bool((of_vehicles("larger") != NONE).any()),
        "has_companions": fields["has_shipments"] or fields["has_reloads"],
        "regular": not unusual,
        "monotone": fields["waiting"] and not (fields["has_gaps"] or fields["has_shortcuts"] or rules.may_fall),
        "extended": varying or fields["rule_count"] > 0,
        "segments_only": bool(rules.segment and not (varying or rules.whole or rules.plan)),
        "joinable": not (needs_order or (varying and fields["dimensions"] > 1)),
        "screened": bool(varying or rules.segment or rules.info.column("may_fall").any()),
        "exact_bounds": exact,
        "exact_pair_bounds": exact and only_shipped and not rules.segment,
    }
