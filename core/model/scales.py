"""Measures a model's natural units, so that penalty weights and temperatures do not depend on the user's units."""

from math import inf

import numpy as np

from ..native import Floats, compiled
from .structs import Model
from .travel import distance, travel_time

# A length or a rate this many times the median is an outlier, such as a closed road written as a huge number.
OUTLIER = 30.0


@compiled
def _survey(model: Model, hops: Floats, hop_times: Floats) -> None:
    """Find each stop's nearest depot, and the leg to its third neighbour, which is about as long as a good route's."""
    for stop in range(model.stop_count):
        details = model.stop_data[stop]
        details.depot_distance = inf
        for vehicle in range(model.vehicle_count):
            depot = model.vehicle_types[vehicle].home
            length = distance(model, vehicle, depot, stop)
            if length < details.depot_distance:
                details.depot_distance, details.nearest_depot = length, depot - model.stop_count
        listed = model.neighbours.shape[1]
        other = int(model.neighbours[stop, min(2, listed - 1)] if listed else model.vehicle_types[0].home)
        inward = distance(model, 0, other, stop) <= distance(model, 0, stop, other)
        origin, destination = other if inward else stop, stop if inward else other
        hops[stop] = distance(model, 0, origin, destination)
        hop_times[stop] = travel_time(model, 0, origin, destination, hops[stop])


def ordinary_mean(values: Floats, typical: float | None = None) -> float:
    """The mean of the values that are no outliers beside a typical one: by default, their median above zero."""
    kept = values[values <= OUTLIER * (typical or _median(values))]
    return float(kept.mean()) if len(kept) else 0.0


def _median(values: Floats) -> float:
    return float(np.quantile(values[values > 0], 0.5, method="lower")) if values.any() else inf


def measure_scales(model: Model) -> None:
    """Set the model's units of distance, time and cost, and the price of leaving a stop out."""
    model.distance_scale = model.time_scale = model.unit_cost = model.missing_cost = 1.0
    if not (model.visit_count and model.vehicle_count):
        return
    hops, hop_times = np.zeros(model.stop_count), np.zeros(model.stop_count)
    _survey(model, hops, hop_times)
    hops, hop_times = hops[: model.visit_count], hop_times[: model.visit_count]
    of_vehicles, reach = model.vehicle_types.column, model.stop_data.column("depot_distance")[: model.visit_count]
    # Most roads from the depot may be closed, or most between stops, so each kind is judged beside the other too.
    hop = ordinary_mean(hops, min(_median(hops), _median(reach) * OUTLIER))
    way_out = ordinary_mean(reach, min(_median(reach), _median(hops) * max(model.visit_count / OUTLIER, 1)))
    # With many stops on one spot, the way to the depot is the only length there is.
    model.distance_scale = hop + way_out / model.visit_count or 1.0
    paces = hop_times[hops > 0] / hops[hops > 0]
    model.time_scale = model.distance_scale * (ordinary_mean(paces) or of_vehicles("pace").mean()) or 1.0
    driving = of_vehicles("distance_cost") * model.distance_scale + of_vehicles("time_cost") * model.time_scale
    lateness = ordinary_mean(np.append(model.soft_windows.column("late_cost"), of_vehicles("late_cost")))
    fixed = ordinary_mean(of_vehicles("fixed_cost"))
    model.unit_cost = ordinary_mean(driving) or fixed / 20 or lateness * model.time_scale or 1.0
    # Rules may cost anything.
    model.missing_cost = (1e5 if model.rule_count else 100) * max(_dearest_service(model), model.unit_cost)


def _dearest_service(model: Model) -> float:
    """About the most that serving one more stop can cost."""
    of_stops, of_vehicles, soft = model.stop_data.column, model.vehicle_types.column, model.soft_windows.column
    far = max(2 * of_stops("depot_distance").max(), model.geography.distances.max(initial=0)) + model.distance_scale
    driving = max(far * model.time_scale / model.distance_scale, model.geography.durations.max(initial=0))
    opens = max(of_stops("opens").max(), soft("opens").max(), of_vehicles("earliest_start").max())
    work = of_stops("service").sum() + of_vehicles("preparation").max()
    long = driving + opens + work + of_vehicles("end_opens").max() + 1
    dearest = (of_vehicles("fixed_cost") + of_vehicles("distance_cost") * far + of_vehicles("time_cost") * long).max()
    dearest += max(soft("late_cost").max(), of_vehicles("late_cost").max()) * model.late.penalty.cost(long)
    dearest += soft("early_cost").max() * model.early.penalty.cost(long)
    return float(dearest + np.maximum(of_stops("skip_cost"), 0).sum())
