"""Reloads as optional stops, which lets every algorithm add, move and drop them without knowing of trips."""

import math
from collections.abc import Sequence

import numpy as np

from ..audit import Rules
from ..native import Ints
from ..problem import Stop

# A period of no more stops than this has enough reloads to serve each on a trip of its own, at any depot.
FEW_STOPS = 30


def wanted_reloads(rules: Rules, positions: Ints) -> list[int]:
    """For each depot, as many reloads as a good plan can have there, with some to spare."""
    problem = rules.problem
    fleet = [terms for terms in rules.fleet.values() if terms.vehicle.reload_depots and terms.vehicle.max_reloads != 0]
    if not fleet:
        return [0] * len(problem.depots)
    data, count = rules.data, len(positions)
    carried = np.maximum(data.deliveries[positions].sum(axis=0), data.pickups[positions].sum(axis=0))
    smallest = np.min([terms.vehicle.capacity or [np.inf] * len(carried) for terms in fleet], axis=0)
    full_trips = float((carried / np.maximum(smallest, 1e-9)).max())
    # Releases, rules and stock can end a trip before it is full.
    cut_short = any(rule.per_trip for rule in rules.route_rules) or any(problem.stops[p].release for p in positions)
    trips = 2 * full_trips + (count / 8 if cut_short or rules.plan_rules else 0)
    depots = {name for terms in fleet for name in terms.vehicle.reload_depots}
    enough = min(max(trips / math.sqrt(len(depots)), FEW_STOPS), max(count - 1, 0))

    def allowed(depot: str) -> float:
        users = (terms for terms in fleet if depot in terms.vehicle.reload_depots)
        return sum(terms.count * (terms.vehicle.max_reloads or math.inf) for terms in users)

    return [math.ceil(min(enough, allowed(depot.id))) for depot in problem.depots]


def reload_stops(rules: Rules, visits: Sequence[Stop], counts: Sequence[int]) -> list[Stop]:
    """So many stops at each depot, with its window."""
    stops: list[Stop] = []
    for depot, count in zip(rules.problem.depots, counts, strict=True):
        if count:
            stop = Stop(
                f"reload at {depot.id}"[:200],
                x=depot.x,
                y=depot.y,
                lat=depot.lat,
                lon=depot.lon,
                location=rules.row(depot) if rules.problem.matrices else None,
                window=depot.window,
                period=visits[0].period,
                skip_cost=0.0,
            )
            stops += [stop] * count
    return stops
