"""Measures a model's natural units, so that penalty weights and temperatures do not depend on the user's units."""

from math import inf

import numpy as np

from ..native import Floats, compiled
from .structs import Model
from .travel import distance, travel_time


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
        other = model.neighbours[stop, min(2, listed - 1)] if listed else model.vehicle_types[0].home
        hops[stop] = distance(model, 0, other, stop)
        hop_times[stop] = travel_time(model, 0, other, stop, hops[stop])


def measure_scales(model: Model) -> None:
    model.distance_scale = model.time_scale = model.unit_cost = model.missing_cost = 1.0
    if not (model.stop_count and model.vehicle_count):
        return
    hops, hop_times = np.zeros(model.stop_count), np.zeros(model.stop_count)
    _survey(model, hops, hop_times)
    details, vehicle_type = model.stop_data.column, model.vehicle_types.column
    reach = details("depot_distance")
    # With many stops on one spot, the way to the depot is the only length there is.
    model.distance_scale = hops.mean() + reach.mean() / model.stop_count or 1.0
    pace = hop_times.sum() / hops.sum() if hops.any() else vehicle_type("pace").mean()
    model.time_scale = model.distance_scale * pace or 1.0
    driving = vehicle_type("distance_cost") * model.distance_scale + vehicle_type("time_cost") * model.time_scale
    late_rate = max(model.soft_windows.column("late_cost").max(), vehicle_type("late_cost").max())
    early_rate = model.soft_windows.column("early_cost").max()
    model.unit_cost = driving.mean() or vehicle_type("fixed_cost").mean() / 20 or late_rate * model.time_scale or 1.0

    far = 2 * reach.max() + model.distance_scale
    opens = max(details("opens").max(), model.soft_windows.column("opens").max(), vehicle_type("earliest_start").max())
    long = (
        far * pace
        + opens
        + details("service").sum()
        + vehicle_type("preparation").max()
        + vehicle_type("end_opens").max()
        + 1
    )
    dearest = (
        vehicle_type("fixed_cost") + vehicle_type("distance_cost") * far + vehicle_type("time_cost") * long
    ).max()
    dearest += late_rate * model.late.penalty.cost(long) + early_rate * model.early.penalty.cost(long)
    dearest += np.maximum(details("skip_cost"), 0).sum()
    # Route rules may cost anything.
    model.missing_cost = (1e6 if model.rules else 100) * max(dearest, model.unit_cost)
