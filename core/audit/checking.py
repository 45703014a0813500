"""Judging a plan, whoever made it."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from attrs import evolve, frozen

from ..problem import TOLERANCE
from ..problem.plan import Costs, Itinerary, Plan, Route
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
    true = assemble(rules, list(routes.values()), stated.run if stated else None, explain=True)
    broken = _broken(rules, given, routes, stated, true)
    return Verdict(true.cost, tuple(broken), _missing(rules, true), true)


def broken_rules(rules: Rules, plan: Plan) -> list[str]:
    """A sentence for each rule that the plan breaks, and for each figure that it states wrongly."""
    given = [_itinerary(route) for route in plan.routes]
    routes = {number: price(rules, itinerary) for number, itinerary in _known_parts(rules, given).items()}
    return _broken(rules, given, routes, plan, assemble(rules, list(routes.values()), None, explain=False))


def _itinerary(route: Route) -> Itinerary:
    stops, starts = tuple(visit.stop for visit in route.visits), tuple(visit.start for visit in route.visits)
    return Itinerary(route.vehicle, stops, route.period, route.start, starts)


def _known_parts(rules: Rules, given: Sequence[Itinerary]) -> dict[int, Itinerary]:
    """What can be priced, by position: the routes of known vehicles, without their unknown stops."""
    parts = {}
    for number, itinerary in enumerate(given):
        known = rules.positions.get(itinerary.period, {})
        kept = [index for index, name in enumerate(itinerary.stops) if name in known]
        if kept and itinerary.vehicle in rules.fleet:
            starts = None if itinerary.starts is None else tuple(itinerary.starts[index] for index in kept)
            parts[number] = evolve(itinerary, stops=tuple(itinerary.stops[index] for index in kept), starts=starts)
    return parts


def _missing(rules: Rules, plan: Plan) -> int:
    positions = (rules.positions[item.period][item.stop] for item in plan.unserved)
    return sum(rules.problem.stops[position].skip_cost is None for position in positions)


def _broken(
    rules: Rules, given: Sequence[Itinerary], routes: dict[int, Priced], stated: Plan | None, true: Plan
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
                faults += _misstated_route(stated.routes[number], routes[number].route)
        broken += [f"route {number + 1} ({itinerary.vehicle}){in_period(itinerary.period)} {text}" for text in faults]
    for period, usage in usage_by_period(rules, routes.values()).items():
        broken += [fault + in_period(period) for fault in usage.faults()]
    broken += _coverage_faults(rules, given, stated)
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


def _coverage_faults(rules: Rules, given: Sequence[Itinerary], stated: Plan | None) -> Iterator[str]:
    visited = Counter((itinerary.period, name) for itinerary in given for name in itinerary.stops)
    excused = Counter((item.period, item.stop) for item in stated.unserved) if stated else Counter()
    for period, name in excused:
        if name not in rules.positions.get(period, {}):
            yield f'the unknown stop "{name}"{in_period(period)} is listed as unserved'
    for stop in rules.problem.stops:
        visits, excuses = visited.get((stop.period, stop.id), 0), excused.get((stop.period, stop.id), 0)
        if visits + excuses == 1:
            continue
        subject = f'stop "{stop.id}"{in_period(stop.period)}'
        if visits > 1:
            yield f"{subject} is visited {visits} times"
        elif excuses:
            yield f"{subject} is " + ("visited, yet listed as unserved" if visits else f"listed {excuses} times")
        elif stated:
            yield f"{subject} is on no route, and is not listed as unserved"
        elif stop.skip_cost is None:
            yield f"{subject} is on no route"


def _differs(said: float, true: float) -> bool:
    return not math.isclose(said, true, rel_tol=1e-7, abs_tol=1e-4)


def _states(what: str, said: float, true: float) -> str:
    said_text, true_text = figures(said, true)
    return f"states {what} as {said_text}, but it is {true_text}"


def _misstated_route(said: Route, true: Route) -> Iterator[str]:
    if true.distance == math.inf:
        return
    for said_visit, visit in zip(said.visits, true.visits, strict=True):
        if not abs(said_visit.arrival - visit.arrival) <= TOLERANCE:
            yield _states(f'its arrival at "{visit.stop}"', said_visit.arrival, visit.arrival)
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
