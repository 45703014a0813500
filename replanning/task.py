"""From an earlier plan and what must stay of it, to a problem for the search, and back."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf
from typing import Any

from attrs import evolve

from ..core import (
    InputError,
    Itinerary,
    Plan,
    PluginError,
    Problem,
    RouteloomError,
    RouteloomWarning,
    Rules,
    Unserved,
    broken_rules,
    build_plan,
    counted,
    prepare,
    registry_with,
    schedule,
    solve,
    suggestion,
)
from ..core.problem import values
from ..core.problem.consistency import needs_speed, without_speed
from ..core.search.recipe import RecipeSource
from .changes import Replanned, changes_from, match_routes
from .commitments import Commitment, commitment_at
from .earlier import StopKey, itineraries_of, remaining_routes, route_name
from .fleet import stand_ins
from .restating import Restatement


def replan(
    problem: Problem,
    plan: Plan | Sequence[Itinerary],
    recipe: RecipeSource = "default",
    *,
    keep_routes: bool = False,
    move_cost: float = 0.0,
    now: float | str | None = None,
    today: str | None = None,
    locked_stops: Iterable[str | StopKey] = (),
    locked_routes: Iterable[int] = (),
    plugins: Iterable[object] = (),
    **options: Any,
) -> Replanned:
    """Plan a problem whose orders have changed, keeping some of an earlier plan, and say what changed.

    `keep_routes` leaves every planned stop on its route, and `move_cost` prices each move instead. `locked_stops`,
    each an id or a (period, id), stay on their routes. `locked_routes`, positions in the plan from 0, keep their
    stops, order and reloads, and take no others.

    `now`, a number or a time such as "10:30", keeps the visits begun by then with their times, and the stop that each
    vehicle is driving to. Goods on board stay there, and nothing new is planned in the past. With several periods,
    `today` names the one that `now` is in, and the others stay as they are.

    The other `options` are those of `solve`.
    """
    plugins = tuple(plugins)
    task = Replanning(
        problem,
        plan,
        keep_routes=keep_routes,
        move_cost=move_cost,
        now=now,
        today=today,
        locked_stops=locked_stops,
        locked_routes=locked_routes,
        plugins=plugins,
    )
    try:
        return task.finish(solve(task.problem, recipe, start=task.start, plugins=plugins, **options))
    except PluginError as error:
        error.plan = error.plan and task.finish(error.plan).plan
        raise


class Replanning:
    """`replan` in two halves, for a caller that runs the search itself.

    Solve `problem` from `start`, and give the plan to `finish`. That problem has vehicles and rules of its own, so
    its plans are not for showing.
    """

    def __init__(
        self,
        problem: Problem,
        plan: Plan | Sequence[Itinerary],
        *,
        keep_routes: bool = False,
        move_cost: float = 0.0,
        now: float | str | None = None,
        today: str | None = None,
        locked_stops: Iterable[str | StopKey] = (),
        locked_routes: Iterable[int] = (),
        plugins: Iterable[object] = (),
    ) -> None:
        if not isinstance(problem, Problem):
            raise InputError(f"expected a Problem, not a {type(problem).__name__}; routeloom.read makes one.")
        if (move_cost := _clean("move_cost", values.amount, move_cost)) and keep_routes:
            raise InputError("keeping the routes allows no move, so there is none to price. Give one of the two.")
        self._plugins, self._earlier = tuple(plugins), itineraries_of(plan)
        registry = registry_with(self._plugins)
        self._rules = rules = Rules(prepare(problem, registry), registry)
        self._times = _present_times(rules.problem, now, today)
        routes = remaining_routes(rules, self._earlier)
        commitments = self._within_fleet(self._commitments(routes, self._locked_routes(locked_routes)))
        planned = {number: self._positions(each.route) for number, each in commitments.items()}
        served = set().union(*planned.values())
        kept = set(self._locked_stops(locked_stops, served)) | (served if keep_routes else set())
        own = {n: each for n, each in commitments.items() if move_cost or each.ordered or kept & planned[n]}
        self._fleet = {each.vehicle.id: each for each in stand_ins(rules, own, self._times)}
        self._restatement = Restatement(rules, list(self._fleet.values()), self._times, kept, move_cost)
        self.problem = self._restatement.problem()
        drivers = {(each.original, each.period, each.route): name for name, each in self._fleet.items()}
        self.start = [
            self._restatement.itinerary(route, drivers[route.vehicle, route.period, number if number in own else None])
            for number, route in ((number, each.route) for number, each in commitments.items())
        ]

    def finish(self, found: Plan) -> Replanned:
        """A plan of the restated problem as one of the user's, with the earlier routes first and in their order."""
        rules, routes, known = self._rules, [], {}
        for number, route in enumerate(itineraries_of(found)):
            driver, stops = self._fleet[route.vehicle], self._restatement.own_ids(route.period, route.stops)
            routes.append(driver.in_own_terms(evolve(route, stops=stops)))
            if driver.route is not None:
                known[number] = driver.route
        matches = match_routes(self._earlier, routes, known)
        order = sorted(range(len(routes)), key=lambda number: matches.get(number, inf))
        plan = build_plan(rules, [routes[number] for number in order], run=found.run, explain=False)
        plan = evolve(plan, unserved=tuple(self._with_reasons(plan.unserved, found)))
        if broken := broken_rules(rules, plan):
            raise RouteloomError(f"no plan was found that keeps what must stay, and every rule: {broken[0]}.")
        origins = tuple(map(matches.get, order))
        return Replanned(plan, origins, tuple(changes_from(rules, self._earlier, plan, origins)))

    def _with_reasons(self, unserved: Sequence[Unserved], found: Plan) -> Iterator[Unserved]:
        """The search's reasons are the ones that know what had to stay."""
        rules, own_ids = self._rules, self._restatement.own_ids
        reasons = {(item.period, *own_ids(item.period, [item.stop])): item.reason for item in found.unserved}
        for item in unserved:
            stop = rules.problem.stops[position := rules.positions[item.period][item.stop]]
            group = [] if stop.group is None else rules.groups[stop.period, stop.group]
            names = [stop.id, *(rules.problem.stops[member].id for member in group)]
            reason = next((reasons[stop.period, name] for name in names if (stop.period, name) in reasons), None)
            if self._restatement.misses_every_loading(position):
                reason = "its goods are at a depot, and no vehicle that may serve it has yet to load or reload"
            yield evolve(item, reason=reason or "the alternative to it that had to stay cannot be served")

    def _positions(self, route: Itinerary) -> set[int]:
        return {self._rules.positions[route.period][stop] for stop in route.stops}

    def _locked_routes(self, given: Iterable[int]) -> set[int]:
        numbers = {_clean("locked_routes", values.whole, number) for number in given}
        if numbers and max(numbers) >= len(self._earlier):
            count = counted(len(self._earlier), "route")
            raise InputError(f"route {max(numbers) + 1} cannot be locked: the earlier plan has {count}.")
        return numbers

    def _locked_stops(self, given: Iterable[str | StopKey], served: set[int]) -> Iterator[int]:
        """An id alone stands for that stop in every period."""
        positions = self._rules.positions
        for key in [given] if isinstance(given, str) else given:
            periods, name = ([key[0]], key[1]) if isinstance(key, tuple | list) else (list(positions), key)
            name = _clean("locked_stops", values.label, name)
            if not (found := {positions[period][name] for period in periods if name in positions.get(period, ())}):
                hint = suggestion(name, {stop.id for stop in self._rules.problem.stops} - {name})
                raise InputError(f'the stop "{name}" cannot be locked: the problem does not have it.{hint}')
            if not found & served:
                raise InputError(f'the stop "{name}" cannot be locked: it is on no route of the earlier plan.')
            yield from found & served

    def _commitments(self, routes: dict[int, Itinerary], locked: set[int]) -> dict[int, Commitment]:
        """What must stay of each route whose vehicle the problem still has."""
        rules, commitments, faults = self._rules, {}, []
        for number, route in self._timed(routes, locked).items():
            now = self._times.get(route.period)
            if route.vehicle not in rules.fleet:
                has_begun = now is not None and route.start is not None and route.start < now
                self._give_up(number, has_begun or number in locked, "the problem no longer has its vehicle")
                continue
            commitment = Commitment(route) if now is None else commitment_at(rules, route, now)
            terms = rules.fleet[route.vehicle]
            if now is not None and not commitment.timed and now > min(terms.latest_start, terms.latest_end):
                self._give_up(number, number in locked, "it is too late for its vehicle to start")
                continue
            if now == inf:
                commitment = evolve(commitment, closed="is in a period that is not planned again", idle_since=None)
            commitments[number] = commitment = commitment.locked() if number in locked else commitment
            cause = "is locked" if number in locked else "has begun"
            faults += [f"{route_name(number, route)} {cause}, but it {text}." for text in commitment.faults(rules)]
        if faults:
            raise InputError(*faults)
        return commitments

    def _timed(self, routes: dict[int, Itinerary], locked: set[int]) -> dict[int, Itinerary]:
        """Routes that need times and have none get their cheapest. So does a locked route while no clock runs."""
        known = {number: route for number, route in routes.items() if route.vehicle in self._rules.fleet}
        if self._times:
            untimed = {number: route for number, route in known.items() if route.starts is None}
        else:
            untimed = {number: evolve(known[number], start=None, starts=None) for number in locked & known.keys()}
        if not untimed:
            return routes
        if self._times:
            message = f"the earlier plan has no times for {counted(len(untimed), 'route')}."
            warnings.warn(f"{message} The cheapest are taken to say what has happened.", RouteloomWarning, stacklevel=4)
        scheduled = schedule(self._rules.problem, list(untimed.values()), self._plugins)
        return routes | dict(zip(untimed, scheduled, strict=True))

    def _within_fleet(self, commitments: dict[int, Commitment]) -> dict[int, Commitment]:
        """Where a vehicle's count has fallen, the routes with the least to keep are given up."""
        used: Counter[tuple[str, str | None]] = Counter()
        fitting = set()
        for number, each in sorted(commitments.items(), key=lambda item: (-item[1].ordered, -len(item[1].route.stops))):
            used[key := (each.route.vehicle, each.route.period)] += 1
            if used[key] <= (count := self._rules.fleet[each.route.vehicle].count):
                fitting.add(number)
            else:
                self._give_up(number, each.ordered > 0, f"the problem has only {count} of its vehicle")
        return {number: each for number, each in commitments.items() if number in fitting}

    def _give_up(self, number: int, must_stay: bool, cause: str) -> None:
        name = route_name(number, self._earlier[number])
        if must_stay:
            raise InputError(f"{name} has begun or is locked, but {cause}.")
        warnings.warn(f"the stops of {name} are planned afresh: {cause}.", RouteloomWarning, stacklevel=4)


def _clean(name: str, cleaner: Callable[[Any], Any], value: Any) -> Any:
    try:
        return cleaner(value)
    except InputError as error:
        raise error.at(name) from None


def _present_times(problem: Problem, now: float | str | None, today: str | None) -> dict[str | None, float]:
    """The time that it is in each period. In the periods that must stay as they are, it is infinity."""
    if now is None:
        if today is not None:
            raise InputError("today: it says which period the time `now` is in, so give that too.")
        return {}
    time, periods = _clean("now", values.time, now), problem.periods
    if faults := [needs_speed(*each, "a time of day is given") for each in without_speed(problem)]:
        raise InputError(*faults)
    labels = [period for period in periods if period is not None]
    if today is None and len(periods) > 1:
        raise InputError(f'today: must be given, since there are {len(periods)} periods, such as "{labels[0]}".')
    if today is not None and (today := _clean("today", values.label, today)) not in periods:
        raise InputError(f'today: there is no period "{today}".{suggestion(str(today), labels)}')
    return {period: time if today in (None, period) else inf for period in periods}
