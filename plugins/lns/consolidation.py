"""A pull towards fewer, fuller routes while the search is hot.

Stops can be arranged within their windows in more ways on more routes. So a hot search holds more routes than the
cheapest solution has, and by the time it is cool enough to prefer fewer, it can no longer empty one.
"""

import math

import numpy as np

from ...core import Model, Solution, committed_stop_count, deferred, enable, touched_count, touched_route
from .visits import chooses_visits

# A smaller problem has so few routes that the search can empty one unaided.
FEWEST_STOPS = 150


def tends_to_spread(_: object, model: Model) -> bool:
    """Whether the pull helps. It misleads with vehicles of several prices, a rule such as balance, or prizes."""
    prices = (model.vehicle_types.column(name) for name in ("fixed_cost", "distance_cost", "time_cost"))
    alike = not any(np.ptp(price) for price in prices if len(price))
    misleads = not alike or model.has_plan_rules or chooses_visits(model)
    spreads = model.timed and model.visit_count >= FEWEST_STOPS and not misleads
    if spreads:
        enable(spreading)
    return spreads


@deferred
def spreading(solution: Solution, emptied_only: bool) -> float:
    """How much the step has spread the stops: the rise in the sum of the square roots of the routes' sizes.

    An average route counts as 1. Moving a stop from a small route to a large one lowers the sum.
    """
    rise = 0.0
    for index in range(touched_count(solution)):
        size = solution.routes[touched_route(solution, index)].stop_count
        if size == 0 or not emptied_only:
            rise += math.sqrt(size) - math.sqrt(committed_stop_count(solution, index))
    return rise * math.sqrt(solution.route_count / solution.scope_size)
