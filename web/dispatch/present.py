"""Edits by hand once the day is under way: what has happened stays, and nothing is planned in the past."""

from attrs import evolve

from ...core import InputError, Itinerary, Rules, moments, schedule
from ...replanning.commitments import Commitment, commitment_at
from ...replanning.restating import has_goods
from .state import Lane


class Present:
    """The day at the time `now`. Without one, nothing has happened."""

    def __init__(self, rules: Rules, now: float | None) -> None:
        self.rules, self.now = rules, now

    def commitment(self, route: Itinerary) -> Commitment:
        if self.now is None or not route.stops or route.starts is None:
            return Commitment(route)
        return commitment_at(self.rules, route, self.now)

    def aboard(self, route: Itinerary) -> set[str]:
        """The stops still to come whose goods are on the vehicle."""
        begun = self.commitment(route)
        return self._with_goods(route, route.stops[begun.timed : begun.loaded])

    def objection(self, lane: Lane, new: Itinerary) -> str | None:
        """Why it is too late for the lane's route to become the new one."""
        old, begun = lane.itinerary, self.commitment(lane.itinerary)
        if not (count := begun.timed):
            terms = self.rules.fleet[old.vehicle]
            over = self.now is not None and self.now > min(terms.latest_start, terms.latest_end)
            return f"it is too late for {lane.name} to start." if over and new.stops else None
        reloads = [reload.before for reload in new.reloads]
        past = [before for before in reloads if before < count] == [reload.before for reload in begun.past_reloads]
        if new.stops[:count] != old.stops[:count] or not past:
            return f'{lane.name} has served, or is driving to, its stops up to "{old.stops[count - 1]}".'
        if len(new.stops) > count and (begun.closed or (begun.heading_for and count not in reloads)):
            return f"{lane.name} {begun.closed or 'is on its way to the depot'}."
        loaded = next((before for before in reloads if before >= count), len(new.stops))
        if missing := self._with_goods(new, new.stops[count:loaded]) - self.aboard(old):
            return f'{lane.name} has left the depot without the goods for "{min(missing)}".'
        return None

    def timed(self, begun: Commitment, news: list[Itinerary]) -> list[Itinerary]:
        """Times for routes that could take the place of one that has begun thus. They must all have the same stops."""
        problem, plugins = self.rules.problem, self.rules.registry.plugins
        if self.now is None or not news:
            return schedule(problem, news, plugins)
        old, terms = begun.route, self.rules.fleet[begun.route.vehicle]
        visits = zip(old.stops[: begun.timed], old.starts or (), strict=False)
        past = {name: start for name, start in visits if name in news[0].stops}
        start = old.start if past else max(self.now, terms.earliest_start)
        if (closes := terms.vehicle.shift[1]) is not None and start is not None and start > closes:
            raise InputError(f"the shift of {old.vehicle} ended at {moments(self.rules, closes, start)[0]}.")
        vehicle = evolve(terms.vehicle, shift=(start, closes), fixed_start=bool(past) or terms.vehicle.fixed_start)
        loaded = set(old.stops[: begun.loaded])
        stops = [
            evolve(stop, window=(past[stop.id],) * 2, windows=())
            if stop.id in past
            else evolve(stop, release=max(stop.release, self.now))
            if stop.id not in loaded and has_goods(self.rules, position)
            else stop
            for position, stop in enumerate(problem.stops)
        ]
        vehicles = [vehicle if other.id == vehicle.id else other for other in problem.vehicles]
        return schedule(evolve(problem, stops=stops, vehicles=vehicles), news, plugins)

    def _with_goods(self, route: Itinerary, names: tuple[str, ...]) -> set[str]:
        positions = self.rules.positions[route.period]
        return {name for name in names if has_goods(self.rules, positions[name])}
