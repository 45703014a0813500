"""The load on board along a route that has pickups, shipments or reloads."""

from typing import NamedTuple

import numpy as np

from ..model.structs import NONE, SLACK, Model
from ..model.travel import is_reload
from ..native import FloatGrid, Floats, Ints, Struct, deferred


class Cargo(Struct):
    """What `measure_cargo` found last."""

    # Row i is the load on the way to the route's stop i, and the last row that on the way to its end.
    aboard: FloatGrid
    most: Floats
    # The origins seen on the present trip are marked with its stamp.
    stamp: int
    marks: Ints


class CargoExcess(NamedTuple):
    # Summed over the trips.
    overload: float
    # Stops of split or reversed shipments, empty trips, and reloads beyond the vehicle's limit.
    faults: int


def tracks_cargo(model: Model) -> bool:
    return model.varying_load or model.rules.read_loads or model.times.has_max_loads


def new_cargo(model: Model) -> Cargo:
    rows = model.stop_count + 2 if tracks_cargo(model) else 0
    return Cargo(aboard=np.zeros((rows, model.dimensions)), most=np.zeros(model.dimensions), marks=np.zeros(rows))


@deferred
def measure_cargo(model: Model, cargo: Cargo, vehicle: int, stops: Ints) -> CargoExcess:
    """Follow the load along a route, trip by trip."""
    overload, faults, first, trips = 0.0, 0, 0, 0
    for dimension in range(model.dimensions):
        cargo.most[dimension] = 0.0
    while first <= len(stops):
        last = first if model.has_reloads else len(stops)
        while last < len(stops) and not is_reload(model, stops[last]):
            last += 1
        for dimension in range(model.dimensions):
            load = 0.0
            for index in range(first, last):
                load += model.deliveries[stops[index], dimension]
            cargo.aboard[first, dimension] = most = load
            for index in range(first, last):
                load += model.load_changes[stops[index], dimension]
                cargo.aboard[index + 1, dimension], most = load, max(most, load)
            cargo.most[dimension] = max(cargo.most[dimension], most)
            over = most - model.capacities[vehicle, dimension]
            overload += model.load_weights[dimension] * over if over > SLACK else 0.0
        if model.has_shipments:
            cargo.stamp += 1
            for index in range(first, last):
                links = model.links[stops[index]]
                cargo.marks[stops[index]] = cargo.stamp
                if links.partner != NONE:
                    faults += -1 if not links.is_origin and cargo.marks[links.partner] == cargo.stamp else 1
        faults += first == last and len(stops) > 0
        first, trips = last + 1, trips + 1
    return CargoExcess(overload, faults + max(trips - 1 - model.vehicle_types[vehicle].max_reloads, 0))
