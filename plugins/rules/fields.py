"""Gives a rule one of the vehicles' keys as an array."""

from math import inf
from typing import Any

import numpy as np

from ...core import Floats, RuleData, memory


def limit(value: float | None) -> float:
    return inf if value is None else value


def of_vehicles(key: str) -> Any:
    """Declare a field that holds each vehicle's value of this key, and infinity where it is not set."""

    def read(_: object, model: RuleData) -> Floats:
        given = (getattr(vehicle, key) for vehicle in model.problem.vehicles)
        return np.array(list(map(limit, given)), np.float64)

    return memory(read)
