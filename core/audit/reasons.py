"""Why a plan leaves a stop out. A reason claims no more than was tested: of the problem, or of these routes."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..native import clock
from ..problem import TOLERANCE, Place, Stop
from ..problem.plan import Itinerary
from .gaps import Gaps, Lack, Trial
from .obstacles import Obstacle, Survey
from .routes import Priced, faults_of, price
from .rules import Rules, Terms, ceiling, closing, opening
from .usage import Usage, usage_by_period
from .words import counted, figure, figures, unit

# Explaining counts against the time limit, so only so much is spent on trying stops in gaps.
# The unit is one gap tried with arrays; the rest of a long list gets a plainer reason.
EFFORT = 3_000_000
# This much is spent even after a deadline.
LEAST_EFFORT = 300_000
EFFORT_PER_VEHICLE = 2000
EFFORT_PER_METRIC_CALL = 25


def reasons(rules: Rules, routes: Sequence[Priced], positions: list[int], deadline: float) -> dict[int, str]:
    """A sentence for each of these unserved stops. The deadline is a reading of the clock."""
    survey, stops = Survey(rules), rules.problem.stops
    found = survey.unservable(np.array(positions))
    periods = {period: _Period(survey, usage) for period, usage in usage_by_period(rules, routes).items()}
    spent = 0
    for position in sorted(set(positions) - found.keys(), key=lambda p: (stops[p].skip_cost is not None, p)):
        period = periods[stops[position].period]
        spent += period.effort
        affordable = EFFORT if clock.now() < deadline else LEAST_EFFORT
        found[position] = period.reason(position) if spent <= affordable else period.plain_reason(position)
    return found


class _Period:
    def __init__(self, survey: Survey, usage: Usage) -> None:
        self.survey, self.usage, self.rules = survey, usage, survey.rules
        self.late_allowance = ceiling(self.rules.problem.max_late_stops) - usage.late_stops
        self.spare = {
            terms.vehicle.id: Gaps(survey, terms, [None])
            for terms in survey.fleet
            if usage.vehicles[terms.vehicle.id] < terms.count
        }
        grouped: dict[str, list[Priced | None]] = {}
        for priced in usage.routes:
            if priced.route.distance < np.inf:
                grouped.setdefault(priced.route.vehicle, []).append(priced)
        self.busy = [Gaps(survey, self.rules.fleet[name], group) for name, group in grouped.items()]

    @cached_property
    def effort(self) -> int:
        """What one call of `reason` takes."""
        vectorised = self.survey.network.is_vectorised
        per_gap = [1 if vectorised(gaps.terms.vehicle) else EFFORT_PER_METRIC_CALL for gaps in self.busy]
        vehicles = len(self.survey.fleet) + len(self.busy) + len(self.spare)
        return EFFORT_PER_VEHICLE * vehicles + sum(n * gaps.size for n, gaps in zip(per_gap, self.busy, strict=True))

    def reason(self, position: int) -> str:
        survey, stop, alone = self.survey, self.rules.problem.stops[position], np.array([position])
        obstacles = {terms.vehicle.id: survey.test(terms, alone, detours=False).obstacle[0] for terms in survey.fleet}
        able = [name for name, obstacle in obstacles.items() if obstacle == Obstacle.NONE]
        # A vehicle that cannot make the direct trip may yet get there by way of other stops.
        busy = [self._try(gaps, position) for gaps in self.busy if obstacles[gaps.terms.vehicle.id] > Obstacle.START]
        spare = [self._try(self.spare[name], position) for name in able if name in self.spare]
        if passed := sorted((trial for trial in busy + spare if trial.lack == Lack.NONE), key=Trial.rank):
            return self._despite_room(stop, position, passed)

        on_busy, on_spare = (self._lack(min(trials, key=Trial.rank)) if trials else "" for trials in (busy, spare))
        if on_spare and on_busy in ("", on_spare):
            return f"no vehicle can take it{on_spare}"
        parts = [f"no route can take it{on_busy}"] if busy else []
        if spare:
            parts.append(f"nor can an unused vehicle{on_spare}")
        elif able:
            parts.append(_all_in_use(sum(self.usage.vehicles[name] for name in able)))
        else:
            parts.append("on a direct trip: " + survey.sentences(alone, survey.closest(alone, detours=False))[position])
        return "; ".join(parts)

    def _try(self, gaps: Gaps, position: int) -> Trial:
        for product, units in self.rules.problem.stops[position].orders.items():
            if units > (left := self.usage.stock_left(gaps.terms.home, product)) + TOLERANCE:
                return Trial(Lack.STOCK, units, max(left, 0.0), gaps.terms, subject=product)
        return gaps.best(position, may_be_late=self.late_allowance > 0)

    def _lack(self, trial: Trial) -> str:
        needed, allowed = figures(trial.needed, trial.allowed)
        vehicle = f'vehicle "{trial.terms.vehicle.id}"'
        match trial.lack:
            case Lack.STOCK:
                depot = trial.terms.home.id
                cause = f'stock: it needs {needed} of "{trial.subject}", and depot "{depot}" has {allowed} left'
            case Lack.CAPACITY:
                cause = f"capacity: it needs {needed} {unit(self.rules, trial.slot)}, and at best {allowed} is left"
            case Lack.ROAD:
                cause = "a road to it and onward"
            case Lack.TIME:
                cause = f"time: at best, {vehicle} would miss a window or the end of its shift by {needed}"
            case Lack.DURATION:
                cause = f"duration: at best, {vehicle} would take {needed}, and its limit is {allowed}"
            case Lack.DISTANCE:
                cause = f"distance: at best, {vehicle} would drive {needed}, and its limit is {allowed}"
            case _:
                cap = counted(self.rules.problem.max_late_stops or 0, "late stop")
                return f" within the cap of {cap}: at best, one more stop would be {needed} late"
        return f", for lack of {cause}"

    def _despite_room(self, stop: Stop, position: int, passed: list[Trial]) -> str:
        """Some gaps pass the quick tests: build the routes to see whether the stop really fits."""
        detour, objections = passed[0].needed, []
        if stop.skip_cost is not None and detour >= stop.skip_cost:
            cost, price_of_skipping = figures(detour, stop.skip_cost)
            return f"skipped as too dear: leaving it out costs {price_of_skipping}, and the cheapest detour {cost}"
        for trial in passed:
            before = trial.route
            order = list(before.positions) if before else []
            order.insert(trial.slot, position)
            after = price(self.rules, _timed(self.rules, trial.terms, [self.rules.problem.stops[p] for p in order]))
            faults = faults_of(self.rules, after)
            if after.late_stops - (before.late_stops if before else 0) > self.late_allowance:
                faults.append(f"passes the cap of {counted(self.rules.problem.max_late_stops or 0, 'late stop')}")
            where = f'{"a route of" if before else "an unused"} vehicle "{trial.terms.vehicle.id}"'
            added = after.route.cost - (before.route.cost if before else 0.0)
            if faults:
                objections.append(f"tried on {where}, the route {faults[0]}")
            elif added < ceiling(stop.skip_cost) - TOLERANCE:
                extra = figure(max(added, 0.0))
                return f"the search ended before placing it: it fits on {where}, for {extra} more at most"
        if stop.skip_cost is not None and len(objections) < len(passed):
            return (
                f"skipped as too dear: the search found no way to serve it for less than {figure(stop.skip_cost)}, "
                f"of which the detour alone would take {figure(detour)}"
            )
        return f"the search found no place for it: {objections[0]}"

    @cached_property
    def _most_room(self) -> list[float]:
        rooms = [gaps.room.max(axis=0) for gaps in (*self.busy, *self.spare.values())]
        return np.max(rooms, axis=0).tolist() if rooms else []

    def plain_reason(self, position: int) -> str:
        """A reason that takes no search through the gaps."""
        stop, problem, routes = self.rules.problem.stops[position], self.rules.problem, len(self.usage.routes)
        for product, units in stop.orders.items():
            if units > (left := max(self.usage.stock_left(depot, product) for depot in problem.depots)) + TOLERANCE:
                needed, allowed = figures(units, max(left, 0.0))
                return f'out of stock: it needs {needed} of "{product}", and no depot has more than {allowed} left'
        for dimension, room in enumerate(self._most_room):
            if (amount := self.rules.loads.item(position, dimension)) > room + TOLERANCE:
                needed, allowed = figures(amount, max(room, 0.0))
                return (
                    f"out of capacity: it needs {needed} {unit(self.rules, dimension)}, and at best {allowed} is left"
                )
        if stop.skip_cost is not None:
            return f"skipped: the search found no way to serve it for less than {figure(stop.skip_cost)}"
        if self.spare:
            return f"the search ended without a place for it, with {counted(routes, 'route')} and vehicles to spare"
        return f"the search found no place for it in {counted(routes, 'route')}, and every vehicle is in use"


def _all_in_use(count: int) -> str:
    if count == 1:
        return "the 1 vehicle that could serve it alone is in use"
    return f"all {count} vehicles that could serve it alone are in use"


def _timed(rules: Rules, terms: Terms, stops: list[Stop]) -> Itinerary:
    """Times that keep the hard limits if any do, at whatever cost: the shortest duration, as early as it can be."""
    place: Place = terms.home
    offsets, busy = [], terms.vehicle.preparation
    for stop in stops:
        offsets.append(busy + rules.leg(terms.vehicle, place, stop)[1])
        place, busy = stop, offsets[-1] + stop.service
    busy += rules.leg(terms.vehicle, place, terms.finish)[1] if terms.finish else 0.0
    pairs = list(zip(stops, offsets, strict=True))
    without_waits = max(terms.earliest_end - busy, *(opening(stop.window) - offset for stop, offset in pairs))
    latest = min(terms.latest_start, *(closing(stop.window) - offset for stop, offset in pairs))
    start = shift = max(terms.earliest_start, min(without_waits, latest))
    starts = []
    for stop, offset in pairs:
        if rules.problem.waiting:
            shift = max(shift, opening(stop.window) - offset)
        starts.append(shift + offset)
    return Itinerary(terms.vehicle.id, tuple(stop.id for stop in stops), stops[0].period, start, tuple(starts))
