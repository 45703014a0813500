"""Builds a model's loads and capacities."""

from math import inf
from typing import Any

import numpy as np

from ..plugin.facts import RuleData


def load_fields(data: RuleData, fields: dict[str, Any]) -> dict[str, Any]:
    """Fill in the loads of `stop_data`, and give the model's other fields about load."""
    deliveries, pickups, shipped = data.deliveries, data.pickups, data.shipped
    dimensions = deliveries.shape[1]
    fields["stop_data"].column("load")[:] = deliveries[:, 0]
    handled = deliveries + pickups + np.abs(shipped)
    usual = handled.sum(axis=0) / np.maximum(np.count_nonzero(handled, axis=0), 1)
    usual[usual == 0] = 1.0
    capacities = np.array([vehicle.capacity or (inf,) * dimensions for vehicle in data.problem.vehicles], np.float64)
    return {
        "deliveries": deliveries,
        "pickups": pickups,
        "load_changes": pickups + shipped - deliveries,
        "capacities": capacities.reshape(-1, dimensions),
        "dimensions": dimensions,
        "load_weights": usual[0] / usual,
        "load_scale": usual[0],
        "varying_load": bool(fields["has_reloads"] or fields["has_shipments"] or pickups.any()),
    }
