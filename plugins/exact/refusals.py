"""What the exact solver cannot take on."""

from collections.abc import Iterator
from importlib.util import find_spec

from ...core import InputError, Rules
from .shapes import bands_of, shape_of

MOST_STOPS = 100
MOST_ARCS = 50_000
# Beyond this, float64 cannot hold the solver's absolute tolerances.
LARGEST_TIME = 1e8


def refuse_unless_solvable(rules: Rules) -> None:
    """Raise an `InputError` that names everything in the way."""
    if find_spec("highspy") is None:
        raise InputError('exact needs the solver HiGHS. Install it with: pip install "routeloom[exact]"')
    if faults := [*_unmodelled(rules), *_too_large(rules)]:
        raise InputError(*(f"exact {fault}" for fault in faults))


def _unmodelled(rules: Rules) -> Iterator[str]:
    stops, vehicles = rules.problem.stops, rules.problem.vehicles
    early = any(stop.early_cost and stop.soft_window[0] is not None for stop in stops)
    late = any(stop.late_cost and stop.soft_window[1] is not None for stop in stops)
    late = late or any(vehicle.late_cost and vehicle.soft_end is not None for vehicle in vehicles)
    for key, penalty, used in (("early_penalty", rules.early, early), ("late_penalty", rules.late, late)):
        if used and shape_of(penalty) is None:
            yield f'cannot model the {key} "{penalty.name}", only linear, piecewise and step.'
    for rule in rules.route_rules:
        if bands_of(rule) is None:
            yield f'cannot model the route rule "{rule.name}", only a tariff whose prices never fall.'


def _too_large(rules: Rules) -> Iterator[str]:
    stops, kinds = max(map(len, rules.positions.values())), len(rules.fleet)
    if stops > MOST_STOPS:
        yield f"is for small problems: it takes at most {MOST_STOPS} stops in a period, not {stops:,}. Use default."
    elif (arcs := stops * (stops + 1) * kinds) > MOST_ARCS:
        yield (
            f"is for small problems: {stops} stops and {kinds} kinds of vehicle make {arcs:,} possible legs, "
            f"and it takes at most {MOST_ARCS:,}. Use default."
        )
    times = [max(terms.earliest_start, terms.earliest_end) for terms in rules.fleet.values()]
    times += [window[0] or 0.0 for stop in rules.problem.stops for window in (stop.window, stop.soft_window)]
    if max(times) > LARGEST_TIME:
        yield f"cannot model times above {LARGEST_TIME:,.0f}, such as {max(times):,.0f}. Count from a later zero."
