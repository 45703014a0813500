"""From timed itineraries to the user's plan."""

import math
from collections.abc import Collection, Iterable, Sequence
from operator import attrgetter

import attrs
import numpy as np

from ..problem.plan import Costs, Itinerary, Plan, Run, Unserved
from .routes import Priced, price
from .rules import Rules, stand_in
from .unserved import reasons
from .usage import usage_by_period

COST_KINDS = tuple(field.name for field in attrs.fields(Costs))


def build_plan(rules: Rules, itineraries: Iterable[Itinerary], *, run: Run | None = None, explain: bool = True) -> Plan:
    """The plan of these timed itineraries, with every figure worked out afresh. It does not check the rules.

    Itineraries without stops are left out. Without `explain`, unserved stops get no more than a stock phrase.
    """
    return assemble(rules, [price(rules, itinerary) for itinerary in itineraries if itinerary.stops], run, explain)


def assemble(
    rules: Rules,
    routes: Sequence[Priced],
    run: Run | None,
    explain: bool,
    deadline: float = math.inf,
    listed: Collection[int] = (),
) -> Plan:
    """The plan of these routes. `listed` holds the positions that an existing plan lists as unserved."""
    stops, left_out = rules.problem.stops, _left_out(rules, routes, listed)
    why = reasons(rules, routes, left_out, deadline) if explain and left_out else {}
    shared = [usage.costs() for usage in usage_by_period(rules, routes).values()] if rules.plan_rules else []
    totals = {
        kind: math.fsum([*map(attrgetter(f"costs.{kind}"), routes), *(own.get(kind, 0.0) for own in shared)])
        for kind in COST_KINDS
    }
    totals["skipped"] = math.fsum(stops[position].skip_cost or 0.0 for position in left_out)
    return Plan(
        problem=rules.problem.name,
        status="partial" if any(stops[position].skip_cost is None for position in left_out) else "complete",
        cost=math.fsum(totals.values()),
        costs=Costs(**totals),
        routes=tuple(priced.route for priced in routes),
        unserved=tuple(
            Unserved(stop=stops[position].id, period=stops[position].period, reason=why.get(position, "on no route"))
            for position in left_out
        ),
        run=run,
        source=rules.problem,
    )


def _left_out(rules: Rules, routes: Sequence[Priced], listed: Collection[int]) -> list[int]:
    """The stops to list as unserved. A group that is not served has one member there, and one that is has none."""
    stops = rules.problem.stops
    settled = np.zeros(len(stops), bool)
    settled[[position for priced in routes for position in priced.positions]] = True
    for members in () if settled.all() else rules.groups.values():
        served, settled[members] = settled[members].any(), True
        settled[stand_in(stops, [member for member in members if member in listed] or members)] = served
    left_out: list[int] = np.flatnonzero(~settled).tolist()
    return left_out
