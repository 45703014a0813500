"""What an edit of a plan's table meant, where its cells disagree: which route a row is on, and in what order."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from attrs import define

from ....core import suggestion
from . import cells
from .findings import Findings
from .grid import brief
from .plan_rows import Names, PlanRow

_NUMBERED = re.compile(r"(.+?)\s*#?\s*(\d{1,7})")
# A table is taken to be sorted by a column only if fewer shuffles than one in this many would look so.
_SHUFFLES = 500


@define
class RowsOfRoute:
    name: str
    vehicle: str
    period: str | None
    rows: list[PlanRow]

    @property
    def numbers(self) -> list[float | None]:
        return [row.number for row in self.rows if not row.at_depot]


def into_routes(rows: Sequence[PlanRow], fleet: Names, findings: Findings) -> list[RowsOfRoute]:
    """The routes, each with its rows in the table's order."""
    routes: dict[tuple[str | None, str], RowsOfRoute] = {}
    members = defaultdict(list)
    for above, row in zip([None, *rows], rows, strict=False):
        if above and row.at_depot and row.period is None and row.route == above.route:
            row.period = above.period
        members[row.period, _plain(row.route, fleet)].append(row)
    homes: dict[int, RowsOfRoute] = {}
    for (period, name), group in members.items():
        if name:
            route = routes[period, name] = RowsOfRoute(name, _vehicle_of(name, group, fleet, findings), period, [])
            homes |= {id(row): route for row in group if _vehicle(row.vehicle, fleet) in ("", route.vehicle)}
    taken = {(id(homes[id(row)]), row.number) for row in rows if id(row) in homes}
    for row in rows:
        if (home := homes.get(id(row)) or _settle(row, routes, taken, fleet, findings)) is not None:
            home.rows.append(row)
    for route in routes.values():
        if route.rows and route.vehicle not in fleet.known:
            cause = f'the problem has no vehicle "{brief(route.vehicle)}".{suggestion(route.vehicle, fleet.known)}'
            findings.doubt("vehicle", route.rows[0].where, cause)
    return [route for route in routes.values() if route.rows]


def _plain(name: str, fleet: Names) -> str:
    """A route's name as Routeloom spells it: "Van 2" is "van #2"."""
    if (vehicle := fleet.find(name)) is not None:
        return vehicle
    parts = _NUMBERED.fullmatch(name[:200])
    return f"{vehicle} #{int(parts[2])}" if parts and (vehicle := fleet.find(parts[1])) else name


def _vehicle(name: str, fleet: Names) -> str:
    """The vehicle that a cell names, perhaps with a number. Any other text comes back as it is."""
    plain = _plain(name, fleet)
    return plain if plain in fleet.known or (stem := plain.rpartition(" #")[0]) not in fleet.known else stem


def _vehicle_of(name: str, rows: list[PlanRow], fleet: Names, findings: Findings) -> str:
    named, stated = _vehicle(name, fleet), Counter(_vehicle(row.vehicle, fleet) for row in rows if row.vehicle)
    if not stated and named not in fleet.known and len(fleet.known) == 1:
        return next(iter(fleet.known))
    if not stated or named in stated:
        return named
    vehicle = stated.most_common(1)[0][0]
    if named in fleet.known:
        cause = f'the route "{brief(name)}" goes to "{brief(vehicle)}", as the column Vehicle says.'
        findings.doubt("vehicle", rows[0].where, cause)
    return vehicle


def _settle(
    row: PlanRow,
    routes: dict[tuple[str | None, str], RowsOfRoute],
    taken: set[tuple[int, float | None]],
    fleet: Names,
    findings: Findings,
) -> RowsOfRoute | None:
    """The route of a row that names none, or whose vehicle is not its route's.

    In that case one of the two cells was changed. The row's old number is missing from the route that it left.
    """

    def has_gap(route: RowsOfRoute) -> bool:
        return (id(route), row.number) not in taken

    name, vehicle = _plain(row.vehicle, fleet), _vehicle(row.vehicle, fleet)
    by_route = routes.get((row.period, _plain(row.route, fleet)))
    by_vehicle = [it for it in routes.values() if (it.period, it.vehicle) == (row.period, vehicle)]
    if name != vehicle:
        by_vehicle = [it for it in by_vehicle if it.name == name]
    if by_route and row.number is not None and not has_gap(by_route):
        return by_route
    came_by_route = by_route is None or (row.number is not None and not any(map(has_gap, by_vehicle)))
    if came_by_route and len(by_vehicle) <= 1:
        fresh = RowsOfRoute(name, vehicle, row.period, [])
        return by_vehicle[0] if by_vehicle else routes.setdefault((row.period, f"new {name}"), fresh)
    if came_by_route:
        findings.fault(row.where, f'several routes have the vehicle "{brief(vehicle)}". Name one under Route.')
    else:
        cause = f'the route is "{brief(row.route)}", but the vehicle is "{brief(row.vehicle)}".'
        findings.fault(row.where, f"{cause} Change both cells, or empty one.")
    return None


def put_in_order(rows: Sequence[PlanRow], routes: list[RowsOfRoute], findings: Findings) -> None:
    """The order of the rows holds, unless they were only sorted by some column, or only their numbers were changed."""
    unordered = [
        route for route in routes if (given := [it for it in route.numbers if it is not None]) != sorted(given)
    ]
    shuffled = bool(unordered) and _is_sorted_otherwise(rows, routes)
    for route in unordered:
        numbers, subject = route.numbers, f'the rows of "{brief(route.name)}" are not in the order of their numbers'
        where = route.rows[0].where
        if None not in numbers and len(set(numbers)) == len(numbers) and (shuffled or _is_renumbered(route)):
            route.rows[:] = _by_number(route.rows, by_time=shuffled)
            why = "the table seems to be sorted by another column" if shuffled else "those seem to have been edited"
            findings.doubt("order", where, f"{subject}. The numbers hold, since {why}. If not, empty the column No.")
        else:
            findings.doubt("order", where, f"{subject}. The rows' order holds; to use the numbers, sort by them.")


def _is_renumbered(route: RowsOfRoute) -> bool:
    """Whether a number was put between two others, or the numbers were exchanged while the times show no row moved."""
    numbers = [number or 0 for number in route.numbers]
    spans = [row.span for row in route.rows]
    unmoved = all(one and other and one[1] <= other[0] for one, other in pairwise(spans))
    return any(number % 1 for number in numbers) or (unmoved and sorted(numbers) == list(range(1, len(numbers) + 1)))


def _by_number(rows: list[PlanRow], by_time: bool) -> list[PlanRow]:
    """A reload has no number. It goes by its time, or else stays after as many visits as it was."""
    ordered = sorted((row for row in rows if not row.at_depot), key=lambda row: row.number or 0)
    timed = by_time and all(row.span for row in rows)
    for at, row in enumerate(rows):
        if row.at_depot:
            ordered.insert(sum((it.span or ()) < (row.span or ()) for it in ordered) if timed else at, row)
    return ordered


def _is_sorted_otherwise(rows: Sequence[PlanRow], routes: list[RowsOfRoute]) -> bool:
    visits = [row for row in rows if not row.at_depot]
    route_of = {id(row): id(route) for route in routes for row in route.rows}
    kept = sum(
        route_of.get(id(one)) == route_of.get(id(other)) and abs((one.number or 0) - (other.number or 0)) == 1
        for one, other in pairwise(visits)
    )
    return 2 * kept < len(visits) and any(map(_is_sorted, zip(*(row.facts for row in visits), strict=False)))


def _is_sorted(column: Sequence[Any]) -> bool:
    texts = [text for cell in column if (text := cells.shown(cell).casefold())]
    orders = math.lgamma(len(texts) + 1) - sum(math.lgamma(count + 1) for count in Counter(texts).values())
    readings: list[list[Any]] = [texts]
    if all(re.fullmatch(r"-?\d+([.,]\d+)?", text) for text in texts):
        readings.append([float(text.replace(",", ".")) for text in texts])
    return orders > math.log(_SHUFFLES) and any(it in (sorted(it), sorted(it, reverse=True)) for it in readings)
