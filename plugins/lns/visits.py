"""Which visits a problem leaves to the search's choice."""

import numpy as np

from ...core import Ints, Model

# A skip cost of so many typical legs says that the stop is to be served if at all possible.
AS_IF_REQUIRED = 1000


def dear_stops(model: Model) -> Ints:
    """The optional stops that are as good as required."""
    return np.flatnonzero(model.stop_data.column("skip_cost") > AS_IF_REQUIRED * model.unit_cost)


def count_prizes(model: Model) -> int:
    """How many optional stops cost anything to leave out."""
    return int((model.stop_data.column("skip_cost") > 0).sum())


def chooses_visits(model: Model) -> bool:
    """Whether it has reloads, or stops that may not be worth their prize. Much heat then loses good ones for good."""
    return model.has_reloads or count_prizes(model) > len(dear_stops(model))
