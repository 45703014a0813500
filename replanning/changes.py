"""How a new plan differs from an earlier one."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, get_args

from attrs import frozen

from ..core import Itinerary, Plan, Rules, counted, moments
from .earlier import StopKey, itineraries_of, route_name

Kind = Literal["added", "moved", "dropped", "cancelled", "retimed"]
# A smaller shift of a visit is rounding.
LEAST_SHIFT = 1e-3


@frozen(kw_only=True)
class Change:
    """What became of one stop. Routes are positions, from 0, in the earlier plan and in the new one.

    A stop is `dropped` if the plan no longer serves it, `cancelled` if the problem no longer has it, and `retimed`
    if it is on the same route at another time. `text` says it in a sentence.
    """

    kind: Kind
    stop: str
    period: str | None = None
    old_route: int | None = None
    new_route: int | None = None
    old_start: float | None = None
    new_start: float | None = None
    text: str


@frozen
class Replanned:
    """A new plan, and what changed. `origins` has each route's position in the earlier plan, or `None` if it is new."""

    plan: Plan
    origins: tuple[int | None, ...]
    changes: tuple[Change, ...]

    @property
    def summary(self) -> str:
        """The number of changes of each kind, in a sentence."""
        tally = Counter(change.kind for change in self.changes)
        kinds = [kind for kind in get_args(Kind) if tally[kind]]
        if not kinds:
            return "Nothing changed."
        parts = [f"{counted(tally[kinds[0]], 'stop')} {kinds[0]}", *(f"{tally[kind]:,} {kind}" for kind in kinds[1:])]
        return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1]))) + "."


def match_routes(earlier: Sequence[Itinerary], routes: Sequence[Itinerary], known: Mapping[int, int]) -> dict[int, int]:
    """The earlier route that each route continues, by positions.

    Beyond the `known` pairs, routes of the same vehicle and period are paired by how many stops they share.
    """
    visits, matches, taken = _visits(earlier), dict(known), set(known.values())
    shared = Counter(
        (new, visits[route.period, stop][0])
        for new, route in enumerate(routes)
        for stop in route.stops
        if (route.period, stop) in visits
    )
    for (new, old), _ in shared.most_common():
        if new not in matches and old not in taken and earlier[old].vehicle == routes[new].vehicle:
            matches[new] = old
            taken.add(old)
    return matches


def _visits(routes: Sequence[Itinerary]) -> dict[StopKey, tuple[int, float | None]]:
    """Each stop's route and time."""
    visits: dict[StopKey, tuple[int, float | None]] = {}
    for number, route in enumerate(routes):
        for index, stop in enumerate(route.stops):
            visits.setdefault((route.period, stop), (number, route.starts[index] if route.starts else None))
    return visits


def changes_from(
    rules: Rules, earlier: Sequence[Itinerary], plan: Plan, origins: Sequence[int | None]
) -> Iterator[Change]:
    routes = itineraries_of(plan)
    before, after = _visits(earlier), _visits(routes)
    for period, stop in after | before:
        (old, old_start), (new, new_start) = (each.get((period, stop), (None, None)) for each in (before, after))
        source = "" if old is None else route_name(old, earlier[old])
        target = "" if new is None else route_name(new, routes[new])
        kind: Kind
        if new is None or new_start is None:
            kind = "dropped" if stop in rules.positions.get(period, ()) else "cancelled"
            words = f"is {kind}, and leaves {source}"
        elif old is None:
            kind, words = "added", f"is added to {target}"
        elif origins[new] != old:
            kind, words = "moved", f"moves from {source} to {target}"
        elif old_start is not None and abs(new_start - old_start) > LEAST_SHIFT:
            kind, words = "retimed", "is served at {}, not {}".format(*moments(rules, new_start, old_start))
        else:
            continue
        subject = f'"{stop}"' if period is None else f'"{stop}" ({period})'
        yield Change(
            kind=kind,
            stop=stop,
            period=period,
            old_route=old,
            new_route=new,
            old_start=old_start,
            new_start=new_start,
            text=f"{subject} {words}.",
        )
