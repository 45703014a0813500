"""From timed itineraries to the user's plan."""

import math
from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from ..problem.plan import Costs, Itinerary, Plan, Run, Unserved
from .reasons import reasons
from .routes import Priced, price
from .rules import Rules

COST_KINDS = tuple(field.name for field in attrs.fields(Costs))


def build_plan(rules: Rules, itineraries: Iterable[Itinerary], *, run: Run | None = None, explain: bool = True) -> Plan:
    """The plan of these timed itineraries, with every figure worked out afresh. It does not check the rules.

    Itineraries without stops are left out. Without `explain`, unserved stops get no more than a stock phrase.
    """
    return assemble(rules, [price(rules, itinerary) for itinerary in itineraries if itinerary.stops], run, explain)


def assemble(
    rules: Rules, routes: Sequence[Priced], run: Run | None, explain: bool, deadline: float = math.inf
) -> Plan:
    stops = rules.problem.stops
    served = np.zeros(len(stops), bool)
    served[[position for priced in routes for position in priced.positions]] = True
    left_out: list[int] = np.flatnonzero(~served).tolist()
    why = reasons(rules, routes, left_out, deadline) if explain and left_out else {}
    totals = {kind: math.fsum(getattr(priced.costs, kind) for priced in routes) for kind in COST_KINDS}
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
