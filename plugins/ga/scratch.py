"""Working memory for operators."""

from typing import Any

import numpy as np

from ...core import Ints, compiled, memory


def per_stop(dtype: type = np.int64) -> Any:
    """Declare an array with an entry for each stop or route slot."""
    return memory(lambda self, model: np.zeros(model.route_slots, dtype))


def per_vehicle() -> Any:
    """Declare an array with an entry for each type of vehicle."""
    return memory(lambda self, model: np.zeros(model.vehicle_count, np.int64))


@compiled
def copy(source: Ints, target: Ints) -> None:
    """`target[:] = source`, which compiled code cannot write because it may allocate."""
    for index in range(len(source)):
        target[index] = source[index]


@compiled
def fill(values: Ints, value: int) -> None:
    for index in range(len(values)):
        values[index] = value
