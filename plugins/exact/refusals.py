"""What the exact solver cannot take on."""

from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import attrs

from ...core import InputError, Problem, Rules, listed
from .shapes import shape_of

MOST_STOPS = 100
MOST_ARCS = 50_000
# Beyond this, float64 cannot hold the solver's absolute tolerances.
LARGEST_TIME = 1e8
# The keys that the program models, that change no plan, or that mean only what their rule makes of them.
_PLACE = "id x y lat lon location window data"
KNOWN_KEYS = {
    "": "depots vehicles stops name products metric rounding matrices waiting early_penalty late_penalty"
    " max_late_stops route_rules plan_rules load_names warnings",
    "depots": f"{_PLACE} stock",
    "stops": f"{_PLACE} demand orders service soft_window early_cost late_cost period skills skip_cost vehicles",
    "vehicles": "id count depot end_depot open_route capacity fixed_cost distance_cost time_cost speed profile shift"
    " fixed_start preparation max_duration max_distance soft_end late_cost skills data type max_reloads max_stops"
    " max_driving driving_cost overtime_after overtime_cost",
}


def refuse_unless_solvable(rules: Rules) -> None:
    """Raise an `InputError` that names everything in the way."""
    if find_spec("highspy") is None:
        raise InputError('exact needs the solver HiGHS. Install it with: pip install "routeloom[exact]"')
    if faults := [*_unknown_keys(rules.problem), *_unmodelled(rules), *_too_large(rules)]:
        raise InputError(*(f"exact {fault}" for fault in faults))


def _unmodelled(rules: Rules) -> Iterator[str]:
    stops, vehicles = rules.problem.stops, rules.problem.vehicles
    early = any(stop.early_cost and stop.soft_window[0] is not None for stop in stops)
    late = any(stop.late_cost and stop.soft_window[1] is not None for stop in stops)
    late = late or any(vehicle.late_cost and vehicle.soft_end is not None for vehicle in vehicles)
    for key, penalty, used in (("early_penalty", rules.early, early), ("late_penalty", rules.late, late)):
        if used and shape_of(penalty) is None:
            yield f'cannot model the {key} "{penalty.name}", which is not made of straight pieces.'
    for rule in {id(rule): rule for vehicle in vehicles for rule in rules.closed_form(vehicle)[1]}.values():
        keys = f" (for {', '.join(rule.claims)})" if rule.claims else ""
        yield f'cannot model the {rule.kind.replace("_", " ")} "{rule.name}"{keys}, which offers no closed form here.'


def _unknown_keys(problem: Problem) -> Iterator[str]:
    """Any key that is in use and not listed here, so that a new one is refused until the program has it."""
    for owners, known in KNOWN_KEYS.items():
        items: Any = getattr(problem, owners) if owners else [problem]
        for field in attrs.fields(type(items[0])) if items else ():
            users = () if field.name in known.split() else [i for i in items if getattr(i, field.name) != field.default]
            if users:
                where = f" of {listed(owners.removesuffix('s'), (user.id for user in users))}" if owners else ""
                yield f'cannot model the key "{field.name}"{where}. Use default.'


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
