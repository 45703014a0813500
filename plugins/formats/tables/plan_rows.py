"""The rows of a plan's table, as Routeloom writes them or as someone has edited them."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from attrs import define

from ....core import InputError, Problem, suggestion
from . import cells, times
from .columns import squashed
from .findings import Findings
from .grid import Grid
from .table import HEADER_WITHIN, TOTAL, filled_rows, titles_of

# The first title that is present counts, and of equal titles the first: carried-through columns come last.
_TITLES = {
    "stop": ("stop", "stopid", "id", "customer"),
    "route": ("route", "routeid", "tour"),
    "vehicle": ("vehicle", "vehicleid"),
    "period": ("period", "day"),
    "number": ("no", "sequence", "seq"),
    "kind": ("kind",),
    "arrives": ("arrive",),
    "leaves": ("leave",),
}
# Columns that follow from the order of visits, so that a table in their order was not sorted by something else.
_DERIVED = ("route", "vehicle", "no", "trip", "arrive", "start", "leave", "onboard")


@define
class PlanRow:
    """A visit, a reload if `at_depot`, or a stop left out if it has neither a `route` nor a `vehicle`.

    `number` and `span` are what the row says of its place in the route and of its times, and may be stale.
    `facts` are its other cells.
    """

    where: str
    place: str
    period: str | None
    route: str = ""
    vehicle: str = ""
    at_depot: bool = False
    number: float | None = None
    span: tuple[float, float] | None = None
    facts: tuple[Any, ...] = ()


class Names:
    """Finds an id again after a spreadsheet has dropped its leading zeros, or a typist its capitals."""

    def __init__(self, known: Iterable[str]) -> None:
        self.known = dict.fromkeys(known)
        self._alike = defaultdict(list)
        for name in self.known:
            for spelling in dict.fromkeys(_spellings(name)):
                self._alike[spelling].append(name)

    def find(self, cell: Any) -> str | None:
        if isinstance(cell, str) and cell in self.known:
            return cell
        found = (self._alike.get(spelling, ()) for spelling in _spellings(cell))
        return next((names[0] for names in found if len(names) == 1), None)


def _spellings(cell: Any) -> Iterator[Any]:
    yield (text := cells.shown(cell))
    yield ("folded", " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip("."))
    # Past 15 digits, a spreadsheet has changed the number.
    if len(text) <= 15 and (number := _number(text)) is not None:
        yield number


def _number(cell: Any) -> float | None:
    text = cells.shown(cell).replace(",", ".")
    return float(text) if text.isascii() and text.removeprefix("+").replace(".", "", 1).isdecimal() else None


def _time(cell: Any) -> float | None:
    with suppress(InputError):
        return _number(cell) if (minutes := times.clock(cell)) is None else minutes
    return None


def plan_header(grid: Grid, *, routed: bool = True) -> tuple[int, dict[str, int]] | None:
    """The header's row and the position of each column. A `routed` table says which route each row is on."""
    for row in islice(filled_rows(grid), HEADER_WITHIN):
        titles = list(map(squashed, titles_of(grid.rows[row])))
        present = {key: [titles.index(it) for it in usual if it in titles] for key, usual in _TITLES.items()}
        columns = {key: found[0] for key, found in present.items() if found}
        if "stop" in columns and (not routed or columns.keys() & {"route", "vehicle"}):
            return row, columns
    return None


class RowFinder:
    """Reads rows, and finds their stops, depots and periods in the problem."""

    def __init__(self, problem: Problem, findings: Findings) -> None:
        self.findings = findings
        self.stops, self.depots = (Names(place.id for place in it) for it in (problem.stops, problem.depots))
        self.periods = Names(filter(None, problem.periods))
        self._periods_of = defaultdict(list)
        for stop in problem.stops:
            self._periods_of[stop.id].append(stop.period)

    def rows(self, grid: Grid, header: int, columns: dict[str, int], period: str | None = None) -> Iterator[PlanRow]:
        """The rows that name a place. `period` is for a table without such a column."""
        titles = list(map(squashed, titles_of(grid.rows[header])))
        others = [at for at, title in enumerate(titles) if not title.startswith(_DERIVED)]
        for row in filled_rows(grid, header + 1):
            line = [*grid.rows[row], *[""] * len(titles)]
            cell = defaultdict(str, {"period": period or ""} | {key: line[at] for key, at in columns.items()})
            if grid.rows[row] == grid.rows[header] or not cells.shown(cell["stop"]):
                continue
            where = grid.row_name(row, cells.shown(cell["stop"]))
            with self.findings.at(where):
                for key in ("stop", "route", "vehicle", "period"):
                    cells.check_readable(cell[key])
                if found := self._row(where, cell):
                    found.facts = tuple(line[at] for at in others)
                    yield found

    def _row(self, where: str, cell: dict[str, Any]) -> PlanRow | None:
        stop, depot, text = self.stops.find(cell["stop"]), self.depots.find(cell["stop"]), cells.shown(cell["stop"])
        kind = cells.shown(cell["kind"]).casefold()
        at_depot = depot is not None and (stop is None or kind == "reload" or depot == text != stop)
        route, vehicle = cells.shown(cell["route"]), cells.shown(cell["vehicle"])
        if stop is None and not at_depot and (kind == "break" or TOTAL.fullmatch(text)):
            return None
        place = (depot if at_depot else stop) or text
        row = PlanRow(where, place, self._period(cell["period"], None if at_depot else stop), route, vehicle, at_depot)
        arrives, leaves = _time(cell["arrives"]), _time(cell["leaves"])
        row.number, row.span = _number(cell["number"]), None if arrives is None or leaves is None else (arrives, leaves)
        return row

    def _period(self, cell: Any, stop: str | None) -> str | None:
        """A stop's only period serves where the cell is empty, or is a date that a spreadsheet has respelt."""
        if (period := self.periods.find(cell)) is not None or stop is None:
            return period
        if len(periods := self._periods_of[stop]) == 1:
            return periods[0]
        if None in periods and not cells.shown(cell):
            return None
        raise InputError(f"several periods have this stop, so the row must name one: {', '.join(map(str, periods))}.")

    def doubt_if_unknown(self, row: PlanRow) -> None:
        if not row.at_depot and row.place not in self.stops.known:
            hint = suggestion(row.place, self.stops.known)
            self.findings.doubt("stop", row.where, f"the problem has no such stop.{hint * ('mean' in hint)}")
