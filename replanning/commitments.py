"""How much of a route can no longer change, because it has happened or because it is locked."""

from bisect import bisect_right
from itertools import pairwise
from math import inf

from attrs import evolve, frozen

from ..core import TOLERANCE, Itinerary, Reload, Rest, Rules, price_itinerary, route_faults


@frozen
class Commitment:
    """What must stay of a route. Counts are of its visits, from the first. By default nothing must."""

    route: Itinerary
    now: float = 0.0
    # These stay first, in their order.
    ordered: int = 0
    # These keep their times too, and so does the route's start if there are any.
    timed: int = 0
    # These are on trips whose loading has begun.
    loaded: int = 0
    # Why it can take no other stops, if it cannot.
    closed: str | None = None
    # The depot that the vehicle is driving to or standing at, after the timed visits, and since when it has stood idle.
    heading_for: str | None = None
    idle_since: float | None = None
    breaks: tuple[Rest, ...] = ()

    @property
    def past_reloads(self) -> tuple[Reload, ...]:
        return tuple(reload for reload in self.route.reloads if reload.before < self.timed)

    @property
    def trips(self) -> list[range]:
        """The visits of each trip."""
        cuts = [0, *(reload.before for reload in self.route.reloads), len(self.route.stops)]
        return [range(first, last) for first, last in pairwise(cuts)]

    def locked(self) -> "Commitment":
        return evolve(self, ordered=len(self.route.stops), closed=self.closed or "is locked")

    def faults(self, rules: Rules) -> list[str]:
        """The rules that the route breaks, and would break too if it ended after the visits that must stay."""
        route, count = self.route, self.ordered
        if not count or not (faults := route_faults(rules, route)) or count == len(route.stops):
            return faults if count else []
        reloads = tuple(reload for reload in route.reloads if reload.before < count)
        starts = (route.starts or ())[:count]
        stub = evolve(route, stops=route.stops[:count], starts=starts, reloads=reloads, breaks=self.breaks)
        return [fault for fault in route_faults(rules, stub) if fault in faults]


def commitment_at(rules: Rules, route: Itinerary, now: float) -> Commitment:
    """What has happened on a timed route by `now`, and what its vehicle is on its way to."""
    assert route.start is not None
    assert route.starts is not None
    timed = bisect_right(route.starts, now)
    if not timed and route.start >= now:
        return Commitment(route)
    ahead = next((reload for reload in route.reloads if reload.before == timed), None)
    has_left = not timed or _departure(rules, route, timed - 1) <= now
    on_way_to_stop = has_left and timed < len(route.stops) and (ahead is None or ahead.start < now)
    timed += on_way_to_stop
    horizon = max(now, route.starts[timed - 1])
    loaded = next((reload.before for reload in route.reloads if reload.before >= timed), len(route.stops))
    breaks = tuple(rest for rest in route.breaks if rest.start <= horizon)
    begun = Commitment(route, now, timed, timed, loaded, breaks=breaks)
    return _bound_for_depot(rules, begun, ahead) if has_left and not on_way_to_stop else begun


def _departure(rules: Rules, route: Itinerary, index: int) -> float:
    """When the vehicle is done at one of its visits."""
    assert route.starts is not None
    terms, positions = rules.fleet[route.vehicle], rules.positions[route.period]
    places = {0: None if terms.vehicle.open_start else terms.home}
    places |= {reload.before: rules.depots[reload.depot] for reload in route.reloads}
    previous = places[index] if index in places else rules.problem.stops[positions[route.stops[index - 1]]]
    stop = rules.problem.stops[positions[route.stops[index]]]
    return route.starts[index] + rules.time_at(terms.vehicle, previous, stop)


def _bound_for_depot(rules: Rules, begun: Commitment, ahead: Reload | None) -> Commitment:
    """A vehicle that has left the last stop of a trip can do more only by reloading where it is going."""
    terms, priced = rules.fleet[begun.route.vehicle], price_itinerary(rules, begun.route).route
    vehicle, finish = terms.vehicle, terms.finish and terms.finish.id
    rested = max((rest.start + vehicle.breaks[rest.break_].duration for rest in begun.breaks), default=-inf)
    if ahead is None:
        is_off_duty = rested >= priced.end - TOLERANCE
        if is_off_duty or finish not in vehicle.reload_depots or len(begun.route.reloads) == vehicle.max_reloads:
            return evolve(begun, closed="has made its last visit")
        depot, arrival = finish, priced.end
    else:
        depot, arrival = ahead.depot, priced.reloads[len(begun.past_reloads)].arrival
    # Only a stop that stays next can hold the vehicle to a depot where it does not end, or its reload behind a break.
    if depot != finish or rested > arrival - TOLERANCE:
        return evolve(begun, ordered=begun.timed + 1, heading_for=depot)
    return evolve(begun, heading_for=depot, idle_since=arrival if arrival < begun.now - TOLERANCE else None)
