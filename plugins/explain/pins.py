"""Pinned stops that cannot be served in their order, whatever follows them."""

import math
from collections.abc import Iterator

from ...core import Place, Terms, figures, moments, unit
from .obstacles import MARGIN, Survey
from .windows import last_closing, next_opening


def broken_pins(survey: Survey) -> dict[int, str]:
    """For each vehicle, the first pinned stop at which its route provably fails."""
    orders: dict[str, list[int]] = {}
    for position, vehicle in survey.rules.pins.items():
        # A reload between two pinned stops would change their legs and loads.
        if not survey.network.reload_depots(vehicle):
            orders.setdefault(vehicle.id, []).append(position)
    failures = (next(_failures(survey, survey.rules.fleet[name], order), None) for name, order in orders.items())
    return dict(filter(None, failures))


def _failures(survey: Survey, terms: Terms, order: list[int]) -> Iterator[tuple[int, str]]:
    rules, vehicle, data = survey.rules, terms.vehicle, survey.rules.data
    stops = [rules.problem.stops[position] for position in order]
    place: Place | None = None if vehicle.open_start else terms.home
    now = max(terms.earliest_start, *(stop.release for stop in stops)) + vehicle.preparation
    load = data.deliveries[order].sum(axis=0)
    for count, (position, stop) in enumerate(zip(order, stops, strict=True), 1):
        travel = 0.0 if place is None else rules.leg(vehicle, place, stop)[1]
        if place is not None and travel == math.inf:
            yield position, f'there is no road to it from "{place.id}"'
        after = load - data.deliveries[position] + data.pickups[position] + data.shipped[position]
        for dimension, room in enumerate(vehicle.capacity or ()):
            if (amount := max(load[dimension], after[dimension])) > room + MARGIN:
                needed, held = figures(amount, room)
                yield position, f"the pinned stops need {needed} {unit(rules, dimension)}, and the vehicle holds {held}"
        slack = count * MARGIN
        start = next_opening(stop, now + travel, slack)
        if start > last_closing(stop) + slack:
            time, closes = moments(rules, start, last_closing(stop))
            yield position, f"in the pinned order the vehicle cannot arrive before {time}, and it closes at {closes}"
        place, now, load = stop, start + rules.time_at(vehicle, place, stop), after
        if now > terms.latest_end + slack:
            time, latest = moments(rules, now, terms.latest_end)
            yield position, f"in the pinned order it is not done before {time}, and the route must end by {latest}"
