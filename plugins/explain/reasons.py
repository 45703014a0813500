"""Why a plan leaves a stop out. A reason claims no more than was tested: of the problem, or of these routes."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import chain, islice

import numpy as np

from ...core import TOLERANCE, Depot, Priced, Rules, Usage, counted, figure, figures, unit
from .attempts import Attempts, Candidate, may_reload
from .gaps import Gaps, Lack, Trial
from .obstacles import Obstacle, Survey
from .windows import ceiling

# Explaining counts against the time limit, so only so much is spent on trying stops in gaps.
# The unit is one gap tried with arrays; the rest of a long list gets a plainer reason.
EFFORT = 3_000_000
# This much is spent even after a deadline.
LEAST_EFFORT = 300_000
EFFORT_PER_VEHICLE = 2000
EFFORT_PER_METRIC_CALL = 25
# For a route that is built and judged, and again for each rule that looks at it.
EFFORT_PER_ATTEMPT, EFFORT_PER_CALL = 1000, 30
# The routes built for one stop, beyond one for each vehicle.
MOST_ATTEMPTS = 8


def find_reasons(
    rules: Rules, routes: Sequence[Priced], positions: Sequence[int], out_of_time: Callable[[], bool]
) -> dict[int, str]:
    """A sentence for each of these unserved stops."""
    survey, stops = Survey(rules), rules.problem.stops
    found = survey.unservable(np.array(positions))
    grouped: dict[str | None, list[Priced]] = {period: [] for period in rules.positions}
    for priced in routes:
        grouped[priced.route.period].append(priced)
    periods = {period: _Period(survey, Usage(rules, own)) for period, own in grouped.items()}
    proven, wanted, spent = dict(found), set(positions), 0
    for position in sorted(
        wanted - found.keys(), key=lambda p: (-stops[p].priority, stops[p].skip_cost is not None, p)
    ):
        if position in found:
            continue
        period, together = periods[stops[position].period], _together(rules, position)
        if not wanted.issuperset(together):
            found[position] = "the other stop of its shipment is served without it"
        elif other := [each for each in together if each in proven]:
            subject = f'the other stop of its shipment "{rules.shipments[position][0].id}", "{stops[other[0]].id}",'
            found[position] = f"{subject} cannot be served: {proven[other[0]]}"
        else:
            spent += period.effort * len(together)
            thorough = spent <= (LEAST_EFFORT if out_of_time() else EFFORT)
            found |= dict.fromkeys(together, period.reason(together) if thorough else period.plain_reason(together))
            spent, period.attempted = spent + period.attempted, 0
    for position in positions:
        if (group := stops[position].group) is not None:
            found[position] = f'no stop of its group "{group}" is served; as for this one: {found[position]}'
    return found


def _together(rules: Rules, position: int) -> tuple[int, ...]:
    """The stop alone, or both stops of its shipment in their order."""
    return rules.shipments[position][1:] if position in rules.shipments else (position,)


class _Period:
    def __init__(self, survey: Survey, usage: Usage) -> None:
        self.survey, self.usage, self.rules = survey, usage, survey.rules
        self.attempts = Attempts(survey, usage)
        # The effort that building routes has taken since it was last counted.
        self.attempted = 0
        self.shared = survey.shared_limits
        self.spare = {
            terms.vehicle.id: Gaps(survey, terms, [None])
            for terms in survey.fleet
            if usage.vehicles[terms.vehicle.id] < terms.count
        }
        grouped: dict[str, list[Priced | None]] = {}
        for priced in usage.routes:
            if math.isfinite(priced.route.distance + priced.route.end):
                grouped.setdefault(priced.route.vehicle, []).append(priced)
        self.busy = [Gaps(survey, self.rules.fleet[name], group) for name, group in grouped.items()]

    @cached_property
    def effort(self) -> int:
        """What it takes to try one stop in all gaps."""
        vectorised = self.survey.network.is_vectorised
        per_gap = [1 if vectorised(gaps.terms.vehicle) else EFFORT_PER_METRIC_CALL for gaps in self.busy]
        vehicles = len(self.survey.fleet) + len(self.busy) + len(self.spare)
        return EFFORT_PER_VEHICLE * vehicles + sum(n * gaps.size for n, gaps in zip(per_gap, self.busy, strict=True))

    @cached_property
    def _drawn(self) -> dict[tuple[str, str], float]:
        drawn: defaultdict[tuple[str, str], float] = defaultdict(float)
        for route in (priced.route for priced in self.usage.routes):
            depots = [self.rules.fleet[route.vehicle].home.id, *(reload.depot for reload in route.reloads)]
            for package in route.packing:
                drawn[depots[package.trip], package.product] += package.units
        return drawn

    def _stock_left(self, depot: Depot, product: str) -> float:
        if depot.id not in self.shared.stock:
            return math.inf
        return self.shared.stock[depot.id].get(product, 0.0) - self._drawn.get((depot.id, product), 0.0)

    def _worth(self, positions: Sequence[int]) -> float:
        """The most that serving these stops may cost. A required stop, or one with a priority, is worth any price."""
        stops = [self.rules.problem.stops[position] for position in positions]
        return sum(math.inf if stop.priority else ceiling(stop.skip_cost) for stop in stops)

    def reason(self, positions: Sequence[int]) -> str:
        """Why a stop, or a shipment's two, is on no route."""
        findings = [self._in_gaps(position) for position in positions]
        passed, reloading, _ = findings[0]
        refusals = [(position, text) for position, (_, _, text) in zip(positions, findings, strict=True) if text]
        worth, detour = self._worth(positions), passed[0].needed if passed else math.inf
        if len(positions) == 1 and passed and not reloading and detour >= worth:
            cost, price_of_skipping = figures(detour, worth)
            return f"skipped as too dear: leaving it out costs {price_of_skipping}, and the cheapest detour {cost}"
        in_gaps = islice(self.attempts.in_gaps(passed, positions), len(passed) + MOST_ATTEMPTS)
        new_trips = islice(self.attempts.on_new_trips(reloading, positions), MOST_ATTEMPTS)
        verdict, objection = self._attempt(chain(in_gaps, new_trips), worth)
        if verdict:
            return verdict
        if not refusals:
            return f"the search found no place for it: {objection}"
        position, text = refusals[0]
        if len(positions) > 1:
            shipment, stop = self.rules.shipments[position][0], self.rules.problem.stops[position]
            text = f'of the shipment "{shipment.id}", "{stop.id}" was tried by itself: {text}'
        return f"{text}; {objection}" if objection and reloading else text

    def _in_gaps(self, position: int) -> tuple[list[Trial], list[Gaps], str | None]:
        """The trials that pass, best first; the vehicles that might add a trip for it; and, if none passes, why."""
        survey, alone = self.survey, np.array([position])
        obstacles = {terms.vehicle.id: survey.test(terms, alone, detours=False).obstacle[0] for terms in survey.fleet}
        able = [name for name, obstacle in obstacles.items() if obstacle == Obstacle.NONE]
        # A vehicle that cannot make the direct trip may yet get there by way of other stops.
        hopeful = [gaps for gaps in self.busy if obstacles[gaps.terms.vehicle.id] > Obstacle.RELEASE]
        may_be_late = self.usage.late_stops < self.shared.max_late_stops
        busy, spare = (
            [gaps.best(position, self._stock_left, may_be_late) for gaps in fleet]
            for fleet in (hopeful, [self.spare[name] for name in able if name in self.spare])
        )
        reloading = [gaps for gaps in hopeful if may_reload(gaps)]
        if passed := sorted((trial for trial in busy + spare if trial.lack == Lack.NONE), key=Trial.rank):
            return passed, reloading, None

        on_busy, on_spare = (self._lack(min(trials, key=Trial.rank)) if trials else "" for trials in (busy, spare))
        proviso = " without another reload" if reloading else ""
        if on_spare and on_busy in ("", on_spare):
            return [], reloading, f"no vehicle can take it{proviso}{on_spare}"
        parts = [f"no route can take it{proviso}{on_busy}"] if busy else []
        if spare:
            parts.append(f"nor can an unused vehicle{on_spare}")
        elif able:
            parts.append(self._all_in_use(able, position))
        else:
            parts.append("on a direct trip: " + survey.sentences(alone, survey.closest(alone, detours=False))[position])
        return [], reloading, "; ".join(parts)

    def _all_in_use(self, able: list[str], position: int) -> str:
        rules, stop, count = self.rules, self.rules.problem.stops[position], sum(self.usage.vehicles[n] for n in able)
        vehicles = [rules.fleet[name].vehicle for name in able]
        untested = stop.setup or stop.setup_by_type or stop.windows or position in rules.shipments
        untested = untested or any(v.breaks or v.reload_depots or v.pinned or rules.closed_form(v)[1] for v in vehicles)
        serve = "might serve it" if untested else "could serve it alone"
        return (
            f"the 1 vehicle that {serve} is in use" if count == 1 else f"all {count} vehicles that {serve} are in use"
        )

    def _lack(self, trial: Trial) -> str:
        needed, allowed = figures(trial.needed, trial.allowed)
        vehicle = f'vehicle "{trial.terms.vehicle.id}"'
        match trial.lack:
            case Lack.STOPS:
                return f", for the limit on stops: {vehicle} would have {needed}, and may have {allowed}"
            case Lack.STOCK:
                product, depot = trial.subject
                cause = f'stock: it needs {needed} of "{product}", and depot "{depot}" has {allowed} left'
            case Lack.CAPACITY:
                amount = f"{needed} {unit(self.rules, trial.dimension)}"
                cause = f"capacity: it needs {amount}, and at best {allowed} is left"
            case Lack.ROAD:
                cause = "a road to it and onward"
            case Lack.TIME:
                cause = f"time: at best, {vehicle} would miss a window or the end of its shift by {needed}"
            case Lack.DURATION:
                cause = f"duration: at best, {vehicle} would take {needed}, and its limit is {allowed}"
            case Lack.DISTANCE:
                cause = f"distance: at best, {vehicle} would drive {needed}, and its limit is {allowed}"
            case Lack.DRIVING:
                cause = f"driving time: at best, {vehicle} would drive for {needed}, and its limit is {allowed}"
            case _:
                cap = counted(self.shared.max_late_stops, "late stop")
                return f" within the cap of {cap}: at best, one more stop would be {needed} late"
        return f", for lack of {cause}"

    def _attempt(self, candidates: Iterable[Candidate], worth: float) -> tuple[str | None, str | None]:
        """Build the routes. If one holds, the reason; and what was wrong with the first that did not."""
        objection, cheapest = None, math.inf
        for candidate in candidates:
            judges = 1 + len(candidate.terms.route_rules) + len(self.rules.plan_rules)
            self.attempted += judges * (EFFORT_PER_ATTEMPT + EFFORT_PER_CALL * len(candidate.nodes))
            self.attempted += EFFORT_PER_CALL * len(self.rules.plan_rules) * len(self.usage.routes)
            added, fault = self.attempts.judge(candidate)
            if fault:
                objection = objection or f"tried on {candidate.where}, {fault}"
            elif added < worth - TOLERANCE:
                fits = f"it fits on {candidate.where}, for {figure(max(added, 0.0))} more at most"
                return f"the search ended before placing it: {fits}", objection
            else:
                cheapest = min(cheapest, added)
        if cheapest < math.inf:
            cost, price_of_skipping = figures(cheapest, worth)
            found = f"the search found no way to serve it for less than {price_of_skipping}"
            return f"skipped as too dear: {found}, and the cheapest way tried costs {cost}", objection
        return None, objection

    @cached_property
    def _most_room(self) -> list[float]:
        fleet = (*self.busy, *self.spare.values())
        rooms = [gaps.capacity if may_reload(gaps) else gaps.room.max(axis=0) for gaps in fleet]
        return np.max(rooms, axis=0).tolist() if rooms else []

    def plain_reason(self, positions: Sequence[int]) -> str:
        """A reason that takes no search through the gaps."""
        problem, routes = self.rules.problem, counted(len(self.usage.routes), "route")
        for position in positions:
            subject = "it" if len(positions) == 1 else f'"{problem.stops[position].id}" of its shipment'
            for product, units in problem.stops[position].orders.items():
                if units > (left := max(self._stock_left(depot, product) for depot in problem.depots)) + TOLERANCE:
                    needed, held = figures(units, max(left, 0.0))
                    needs = f'{subject} needs {needed} of "{product}"'
                    return f"out of stock: {needs}, and no depot has more than {held} left"
            for dimension, room in enumerate(self._most_room):
                if (amount := self.rules.loads.item(position, dimension)) > room + TOLERANCE:
                    needed, allowed = figures(amount, max(room, 0.0))
                    needs = f"{subject} needs {needed} {unit(self.rules, dimension)}"
                    return f"out of capacity: {needs}, and at best {allowed} is left"
        if (worth := self._worth(positions)) < math.inf:
            return f"skipped: the search found no way to serve it for less than {figure(worth)}"
        if self.spare:
            return f"the search ended without a place for it, with {routes} and vehicles to spare"
        return f"the search found no place for it in {routes}, and every vehicle is in use"
