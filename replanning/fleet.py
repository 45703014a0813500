"""The vehicles of the restated problem.

One entry of a fleet may stand for many vehicles, in every period. A route that must keep something needs an identity,
so it gets an entry to itself, and the vehicles that are left form a pool for each period.
"""

from collections import Counter
from collections.abc import Mapping
from math import inf
from typing import Literal

from attrs import evolve, frozen

from ..core import Itinerary, Rules, Terms, Vehicle, moments
from .breaks import BreaksLeft, breaks_left
from .commitments import Commitment
from .names import CLOSED, PERIOD, Names


@frozen
class StandIn:
    """A vehicle of the restated problem. `route` is the position of the earlier route that it drives, if any."""

    vehicle: Vehicle
    original: str
    period: str | None
    route: int | None = None
    commitment: Commitment | None = None
    breaks: BreaksLeft | None = None

    @property
    def can_load(self) -> bool:
        """Whether it has yet to start, or has a reload left."""
        if self.commitment is None or not self.commitment.timed:
            return True
        return bool(self.vehicle.reload_depots) and len(self.commitment.past_reloads) != self.vehicle.max_reloads

    def in_own_terms(self, found: Itinerary) -> Itinerary:
        """One of its routes for the user's vehicle. What has happened gets its very times back."""
        if self.commitment is None or self.breaks is None:
            return evolve(found, vehicle=self.original)
        earlier, timed, past = self.commitment.route, self.commitment.timed, self.commitment.past_reloads
        rests = *self.commitment.breaks, *self.breaks.as_given(found.breaks)
        # Where loading takes no time, the search may put it before the time spent idle.
        ahead = (evolve(reload, start=max(reload.start, self.commitment.now)) for reload in found.reloads[len(past) :])
        return evolve(
            found,
            vehicle=self.original,
            start=earlier.start,
            starts=(earlier.starts or ())[:timed] + (found.starts or ())[timed:],
            reloads=(*past, *ahead),
            breaks=(*rests, *(self.breaks.while_idle if len(found.stops) > timed else ())),
        )


def stand_ins(rules: Rules, commitments: Mapping[int, Commitment], times: Mapping[str | None, float]) -> list[StandIn]:
    """`times` has the present time of each period in which there is one: infinity where nothing may change."""
    names, fleet, several = Names(rules.fleet), [], len(rules.positions) > 1
    for number, commitment in commitments.items():
        terms, period = rules.fleet[commitment.route.vehicle], commitment.route.period
        name = terms.vehicle.id
        if several or terms.count > 1:
            name = names.new(name, f"route {number + 1}")
        fleet.append(_for_route(rules, terms, name, number, commitment, times.get(period)))
    used = Counter((each.original, each.period) for each in fleet)
    for period in rules.positions:
        for name, terms in rules.fleet.items():
            if (spare := terms.count - used[name, period]) > 0:
                count: int | Literal["unlimited"] = "unlimited" if spare == inf else int(spare)
                vehicle = _from_now_on(rules, terms, period, times.get(period))
                pool = evolve(vehicle, id=names.new(name, str(period)) if several else name, count=count)
                fleet.append(StandIn(pool, name, period))
    return sorted(fleet, key=lambda each: rules.fleet[each.original].position)


def _for_route(
    rules: Rules, terms: Terms, name: str, number: int, commitment: Commitment, now: float | None
) -> StandIn:
    route, left = commitment.route, None
    if commitment.timed:
        left, vehicle = breaks_left(terms.vehicle, commitment), _in_period(rules, terms.vehicle, route.period)
        closes = min(left.latest_end, inf if vehicle.shift[1] is None else vehicle.shift[1])
        shift = route.start, None if closes == inf else max(closes, route.start or 0.0)
        vehicle = evolve(vehicle, shift=shift, fixed_start=True, breaks=left.breaks)
    else:
        vehicle = _from_now_on(rules, terms, route.period, now)
    pinned = max(route.stops[: commitment.ordered], vehicle.pinned, key=len)
    data = {**vehicle.data, CLOSED: commitment.closed or vehicle.data.get(CLOSED)}
    vehicle = evolve(vehicle, id=name, count=1, pinned=pinned, data=data)
    return StandIn(vehicle, route.vehicle, route.period, number, commitment, left)


def _in_period(rules: Rules, vehicle: Vehicle, period: str | None) -> Vehicle:
    pinned = tuple(name for name in vehicle.pinned if name in rules.positions[period])
    return evolve(vehicle, pinned=pinned, data={**vehicle.data, PERIOD: period})


def _from_now_on(rules: Rules, terms: Terms, period: str | None, now: float | None) -> Vehicle:
    """The vehicle for a route that has yet to start."""
    vehicle = _in_period(rules, terms.vehicle, period)
    if now is None or now <= terms.earliest_start:
        return vehicle
    if now == inf:
        closed = "is in a period that is not planned again"
    elif now > (last := min(terms.latest_start, terms.latest_end)):
        closed = f"had to start by {moments(rules, last, now)[0]}"
    else:
        return evolve(vehicle, shift=(now, vehicle.shift[1]))
    return evolve(vehicle, data={**vehicle.data, CLOSED: closed})
