"""One route: its times and costs, and the rules that it breaks."""

import math
from typing import NamedTuple

from ..native import FloatGrid
from ..plugin.pricing import Penalty
from ..problem import TOLERANCE
from ..problem.plan import Costs, Itinerary, Package, Route
from .asking import ask_number
from .faults import journey_faults
from .journey import Journey
from .rules import Rules


class Priced(NamedTuple):
    """A route as the plan will show it, with its costs by kind and its stops' positions in the problem."""

    route: Route
    costs: Costs
    positions: list[int]
    late_stops: int
    journey: Journey

    @property
    def legs(self) -> list[tuple[float, float]]:
        """The distance and driving time of the way to each visit and reload in turn, and last to the end."""
        return self.journey.legs

    @property
    def loads(self) -> FloatGrid:
        """What is on board on each of the `legs`."""
        return self.journey.loads


def price(rules: Rules, itinerary: Itinerary) -> Priced:
    """Work out a route from its order and its times, whether or not it keeps the rules."""
    journey = Journey(rules, itinerary)
    vehicle = journey.terms.vehicle
    early, late, late_stops = _soft_costs(journey)
    costs = {
        "fixed": vehicle.fixed_cost,
        # A price of 0 stays 0 on a missing road, whose length is infinite.
        "distance": vehicle.distance_cost and vehicle.distance_cost * journey.distance,
        "time": vehicle.time_cost and vehicle.time_cost * journey.duration,
        "early": early,
        "late": late,
        "rules": 0.0,
    }
    for rule in journey.terms.priced_by if journey.is_measurable else ():
        for facts in journey.trip_facts if rule.per_trip else (journey.facts,):
            costs[rule.booked_under] += ask_number(rule, "cost", facts)
    route = Route(
        vehicle=vehicle.id,
        period=itinerary.period,
        start=journey.start,
        end=journey.end,
        distance=journey.distance,
        load=tuple(journey.load.tolist()),
        cost=sum(costs.values()),
        visits=tuple(journey.visits),
        packing=_packing(journey) if rules.problem.products else (),
        reloads=tuple(journey.reloads),
        breaks=tuple(pause.rest for pause in journey.pauses),
    )
    return Priced(route, Costs(**costs), journey.positions, late_stops, journey)


def _soft_costs(journey: Journey) -> tuple[float, float, int]:
    """The costs of being early and late, and the number of late stops."""
    rules, vehicle = journey.rules, journey.terms.vehicle
    early, late, late_stops = 0.0, 0.0, 0
    for stop, start in zip(journey.stops, journey.starts, strict=True):
        wanted_from, wanted_to = stop.soft_window
        if wanted_from is not None and wanted_from - start > TOLERANCE:
            early += _penalty(rules.early, stop.early_cost, wanted_from - start)
        if wanted_to is not None and start - wanted_to > TOLERANCE:
            late += _penalty(rules.late, stop.late_cost, start - wanted_to)
            late_stops += 1
    if vehicle.soft_end is not None and journey.end - vehicle.soft_end > TOLERANCE:
        late += _penalty(rules.late, vehicle.late_cost, journey.end - vehicle.soft_end)
    return early, late, late_stops


def _penalty(shape: Penalty, weight: float, delay: float) -> float:
    return weight and weight * (ask_number(shape, "cost", delay) if delay < math.inf else delay)


def _packing(journey: Journey) -> tuple[Package, ...]:
    """Trip by trip: last delivered, first loaded."""
    return tuple(
        Package(stop.id, product, units, number)
        for number, trip in enumerate(journey.trips)
        for stop in reversed(journey.stops[trip.first : trip.last])
        for product, units in stop.orders.items()
        if units
    )


def route_faults(rules: Rules, itinerary: Itinerary | Priced) -> list[str]:
    """The rules that one timed route breaks by itself: all but vehicle counts and the rules of a whole plan."""
    return journey_faults(itinerary.journey if isinstance(itinerary, Priced) else Journey(rules, itinerary))


def faults_of(rules: Rules, priced: Priced) -> list[str]:
    return journey_faults(priced.journey)
