"""Judging a plan, whoever made it."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from attrs import evolve, frozen

from ..problem import TOLERANCE
from ..problem.plan import Costs, Itinerary, Outline, Plan, Route
from .coverage import Tally, coverage_faults
from .plans import COST_KINDS, assemble
from .routes import Priced, faults_of, price
from .rules import Rules
from .usage import usage_by_period
from .words import counted, figures, in_period, listed

Scheduler = Callable[[Rules, Sequence[Itinerary]], list[Itinerary]]


@frozen
class Verdict:
    """A plan's true cost, the rules it breaks, how many required stops it leaves out, and the plan recomputed."""

    cost: float
    broken: tuple[str, ...]
    missing: int
    plan: Plan


def judge(rules: Rules, plan: Plan | Iterable[Itinerary], scheduler: Scheduler) -> Verdict:
    """Recompute a plan and list the rules it breaks. The scheduler gives times to itineraries that have none."""
    stated = plan if isinstance(plan, Plan) else None
    given = [_itinerary(route) for route in plan.routes] if isinstance(plan, Plan) else list(plan)
    known = _known_parts(rules, given)
    if untimed := {number: itinerary for number, itinerary in known.items() if itinerary.starts is None}:
        known.update(zip(untimed, scheduler(rules, list(untimed.values())), strict=True))
    routes = {number: price(rules, itinerary) for number, itinerary in known.items()}
    run, excused = stated.run if stated else None, _excuses(plan)
    true = assemble(rules, list(routes.values()), run, explain=True, listed=_positions(rules, excused))
    broken = _broken(rules, given, routes, excused, stated, true)
    return Verdict(true.cost, tuple(broken), _missing(rules, true), true)


def broken_rules(rules: Rules, plan: Plan) -> list[str]:
    """A sentence for each rule that the plan breaks, and for each figure that it states wrongly."""
    given = [_itinerary(route) for route in plan.routes]
    routes = {number: price(rules, itinerary) for number, itinerary in _known_parts(rules, given).items()}
    excused = _excuses(plan)
    true = assemble(rules, list(routes.values()), None, explain=False, listed=_positions(rules, excused))
    return _broken(rules, given, routes, excused, plan, true)


def _itinerary(route: Route) -> Itinerary:
    stops, starts = tuple(visit.stop for visit in route.visits), tuple(visit.start for visit in route.visits)
    return Itinerary(route.vehicle, stops, route.period, route.start, starts, route.reloads, route.breaks)


def _excuses(plan: Plan | Iterable[Itinerary]) -> Tally:
    """How often each stop, by its period and id, is listed as unserved."""
    if isinstance(plan, Plan):
        return Counter((item.period, item.stop) for item in plan.unserved)
    return Counter(plan.unserved if isinstance(plan, Outline) else ())


def _positions(rules: Rules, stops: Tally) -> set[int]:
    return {rules.positions[period][name] for period, name in stops if name in rules.positions.get(period, {})}


def _known_parts(rules: Rules, given: Sequence[Itinerary]) -> dict[int, Itinerary]:
    """What can be priced, by position: the routes of known vehicles, without unknown stops, depots and breaks."""
    parts = {}
    for number, itinerary in enumerate(given):
        known = rules.positions.get(itinerary.period, {})
        kept = [index for index, name in enumerate(itinerary.stops) if name in known]
        if kept and itinerary.vehicle in rules.fleet:
            breaks = range(len(rules.fleet[itinerary.vehicle].vehicle.breaks))
            parts[number] = evolve(
                itinerary,
                stops=tuple(itinerary.stops[index] for index in kept),
                starts=None if itinerary.starts is None else tuple(itinerary.starts[index] for index in kept),
                reloads=tuple(
                    evolve(reload, before=bisect_left(kept, reload.before))
                    for reload in sorted(itinerary.reloads, key=lambda reload: reload.before)
                    if reload.depot in rules.depots and 0 < reload.before < len(itinerary.stops)
                ),
                breaks=tuple(rest for rest in itinerary.breaks if rest.break_ in breaks),
            )
    return parts


def _missing(rules: Rules, plan: Plan) -> int:
    positions = (rules.positions[item.period][item.stop] for item in plan.unserved)
    return sum(rules.problem.stops[position].skip_cost is None for position in positions)


def _broken(
    rules: Rules, given: Sequence[Itinerary], routes: dict[int, Priced], excused: Tally, stated: Plan | None, true: Plan
) -> list[str]:
    broken, all_known = [], True
    for number, itinerary in enumerate(given):
        faults = list(_naming_faults(rules, itinerary))
        # Figures stated for a route that names something unknown cannot be compared with anything.
        comparable = not faults
        all_known &= comparable
        if number in routes:
            faults += faults_of(rules, routes[number])
            if stated and comparable:
                faults += _misstated_route(stated.routes[number], routes[number])
        broken += [f"route {number + 1} ({itinerary.vehicle}){in_period(itinerary.period)} {text}" for text in faults]
    for period, usage in usage_by_period(rules, routes.values()).items():
        broken += [fault + in_period(period) for fault in usage.faults()]
    broken += coverage_faults(rules, given, excused, true, lists_all=stated is not None)
    if stated and all_known:
        broken += _misstated_totals(stated, true, _missing(rules, true))
    return broken


def _naming_faults(rules: Rules, itinerary: Itinerary) -> Iterator[str]:
    if itinerary.vehicle not in rules.fleet:
        yield f'uses the unknown vehicle "{itinerary.vehicle}"'
    if not itinerary.stops:
        yield "has no stops"
    known = rules.positions.get(itinerary.period, {})
    if unknown := [name for name in itinerary.stops if name not in known]:
        yield f"visits the unknown {listed('stop', unknown)}"
    if unknown := [reload.depot for reload in itinerary.reloads if reload.depot not in rules.depots]:
        yield f"reloads at the unknown {listed('depot', unknown)}"
    for reload in itinerary.reloads:
        if not 0 < reload.before < len(itinerary.stops):
            yield f'has a reload with "before" at {reload.before}, which is not between two of its visits'
    if terms := rules.fleet.get(itinerary.vehicle):
        count = len(terms.vehicle.breaks)
        for rest in itinerary.breaks:
            if not 0 <= rest.break_ < count:
                yield f"takes break {rest.break_}, but its vehicle has {counted(count, 'break')}, counted from 0"


def _differs(said: float, true: float) -> bool:
    return not math.isclose(said, true, rel_tol=1e-7, abs_tol=1e-4)


def _states(what: str, said: float, true: float) -> str:
    said_text, true_text = figures(said, true)
    return f"states {what} as {said_text}, but it is {true_text}"


def _is_arrival(said: float, true: float, priced: Priced) -> bool:
    """A break that starts at the very moment of arrival may count as taken on the way."""
    for pause in priced.journey.pauses:
        if abs(pause.rest.start - true) <= TOLERANCE < said - true:
            true += pause.duration
    return abs(said - true) <= TOLERANCE


def _misstated_route(said: Route, priced: Priced) -> Iterator[str]:
    true = priced.route
    if true.distance == math.inf:
        return
    for said_visit, visit in zip(said.visits, true.visits, strict=True):
        if said_visit.arrival != visit.arrival and not _is_arrival(said_visit.arrival, visit.arrival, priced):
            yield _states(f'its arrival at "{visit.stop}"', said_visit.arrival, visit.arrival)
    for said_reload, reload in zip(sorted(said.reloads, key=lambda reload: reload.before), true.reloads, strict=True):
        if not _is_arrival(said_reload.arrival, reload.arrival, priced):
            yield _states(f'its arrival at depot "{reload.depot}"', said_reload.arrival, reload.arrival)
    if not abs(said.end - true.end) <= TOLERANCE:
        yield _states("its end", said.end, true.end)
    amounts = [("its distance", said.distance, true.distance), ("its cost", said.cost, true.cost)]
    amounts += [("its load", *pair) for pair in zip(said.load, (*true.load, *[0.0] * len(said.load)), strict=False)]
    yield from (_states(*amount) for amount in amounts if _differs(*amount[1:]))
    if said.packing and said.packing != true.packing and Counter(said.packing) != Counter(true.packing):
        yield "has a packing list that differs from its stops' orders"


def _misstated_totals(said: Plan, true: Plan, missing: int) -> Iterator[str]:
    amounts = [("its cost", said.cost, true.cost)]
    # A plan from elsewhere may give no breakdown.
    if said.costs != Costs():
        amounts += [(f"its {kind} cost", getattr(said.costs, kind), getattr(true.costs, kind)) for kind in COST_KINDS]
    yield from (f"the plan {_states(*amount)}" for amount in amounts if _differs(*amount[1:]))
    if said.status != true.status:
        yield f"the plan's status is {said.status}, with {counted(missing, 'required stop')} unserved"
