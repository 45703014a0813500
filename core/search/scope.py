"""Which stops each period's search gets, and what the others add to every plan."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..audit import Rules, unservable
from ..audit.rules import stand_in


class Scope(NamedTuple):
    """`periods` holds positions in the problem's list. The rest is about the stops that no route can serve."""

    periods: list[Sequence[int]]
    lost_cost: float = 0.0
    lost_required: int = 0


def scope_of(rules: Rules) -> Scope:
    """Set aside the stops that are provably unservable. A group goes or stays as a whole, and counts once."""
    stops, beyond = rules.problem.stops, set(unservable(rules))
    lost = [stops[position] for position in sorted(beyond) if stops[position].group is None]
    for members in rules.groups.values() if beyond else ():
        if beyond.issuperset(members):
            lost.append(stops[stand_in(stops, members)])
        else:
            beyond.difference_update(members)
    periods: defaultdict[str | None, array[int]] = defaultdict(lambda: array("q"))
    for position, stop in enumerate(stops):
        if position not in beyond:
            periods[stop.period].append(position)
    required = sum(stop.skip_cost is None for stop in lost)
    return Scope(list(periods.values()), sum(stop.skip_cost or 0.0 for stop in lost), required)
