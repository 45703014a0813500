"""Distances and travel times between the model's places."""

import math

import numpy as np

from ..native import FloatGrid, compiled, inlined
from .structs import NONE, Geography, Model


@inlined
def _rounded(geography: Geography, length: float) -> float:
    if geography.rounding_scale == 1:
        return float(np.floor(length + geography.rounding_shift))
    if geography.rounding_scale > 0:
        return float(np.floor(length * geography.rounding_scale) / geography.rounding_scale)
    return length


@inlined
def straight_distance(geography: Geography, east: float, north: float) -> float:
    return _rounded(geography, math.sqrt(east * east + north * north))


@compiled
def metric_distance(geography: Geography, origin: int, destination: int) -> float:
    if geography.nowhere in (origin, destination):
        return 0.0
    x, y = geography.x, geography.y
    return _rounded(geography, geography.metric.distance(x[origin], y[origin], x[destination], y[destination]))


@compiled
def tabulate(geography: Geography, matrix: FloatGrid) -> None:
    for origin in range(len(matrix)):
        for destination in range(len(matrix)):
            matrix[origin, destination] = metric_distance(geography, origin, destination)


@inlined
def distance(model: Model, vehicle: int, origin: int, destination: int) -> float:
    """How far the vehicle drives from one place to another. A stop's place is its own number."""
    geography = model.geography
    if geography.straight:
        x, y = geography.x, geography.y
        return straight_distance(geography, x[origin] - x[destination], y[origin] - y[destination])
    if geography.tabulated:
        return float(geography.distances[model.vehicle_types[vehicle].distance_rows + origin, destination])
    return metric_distance(geography, origin, destination)


@inlined
def distance_into(model: Model, vehicle: int, origin: int, destination: int) -> float:
    """The same as `distance`, and quicker for many origins and one destination."""
    if model.geography.tabulated:
        return float(model.geography.distances_in[model.vehicle_types[vehicle].distance_rows + destination, origin])
    return distance(model, vehicle, origin, destination)


@inlined
def is_reload(model: Model, node: int) -> bool:
    """Whether the node is a call at a depot between two trips."""
    return model.visit_count <= node < model.stop_count


@inlined
def travel_time(model: Model, vehicle: int, origin: int, destination: int, length: float) -> float:
    """How long the leg takes, given its distance."""
    vehicle_type = model.vehicle_types[vehicle]
    if vehicle_type.duration_rows == NONE:
        return length * vehicle_type.pace
    return float(model.geography.durations[vehicle_type.duration_rows + origin, destination])


@inlined
def home(model: Model, vehicle: int) -> int:
    """The place of the vehicle's depot. Less `model.stop_count`, it is the depot's number."""
    return model.vehicle_types[vehicle].home


@inlined
def finish(model: Model, vehicle: int) -> int:
    """The place where the vehicle's routes end. For open routes, it lies at no distance from anywhere."""
    return model.vehicle_types[vehicle].finish


@inlined
def may_serve(model: Model, vehicle: int, stop: int) -> bool:
    """Whether no eligibility rule, such as that of skills, bars the vehicle from the stop."""
    return bool(model.barred[vehicle, model.stop_data[stop].needs] == 0)
