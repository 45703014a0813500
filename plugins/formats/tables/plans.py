"""A plan's CSV file or workbook, read back as orders of visits. Its times are never used: an edit outdates them."""

import re
from collections.abc import Iterator
from contextlib import suppress

from attrs import evolve

from ....core import InputError, Itinerary, Outline, Problem, Reload, Source
from . import cells
from .book import open_sheets
from .columns import squashed
from .findings import Findings
from .grid import Grid, Sheets, brief
from .plan_edits import RowsOfRoute, into_routes, put_in_order
from .plan_rows import Names, PlanRow, RowFinder, plan_header

_RELOAD = "Reload at "
_STOP_COUNT = re.compile(r"([\d,]+) stops?\b")


def read_plan_table(source: Source, problem: Problem) -> Outline:
    findings = Findings()
    try:
        sheets, finder = open_sheets(source, findings, None), RowFinder(problem, findings)
        rows = list(_visit_rows(sheets, finder))
        routed = [row for row in rows if row.route or row.vehicle]
        routes = into_routes(routed, Names(vehicle.id for vehicle in problem.vehicles), findings)
        findings.refuse_if_faulty()
        put_in_order(routed, routes, findings)
        _take_edits_of_drivers(sheets, routes, finder)
        left_out = [*(row for row in rows if not (row.route or row.vehicle)), *_unserved_rows(sheets, finder)]
        findings.refuse_if_faulty()
        for route in routes:
            for row in route.rows:
                finder.doubt_if_unknown(row)
        outline = Outline(found for route in routes if (found := _itinerary(route, findings)).stops)
        outline.unserved = _still_unserved(left_out, outline, problem)
        return outline
    finally:
        findings.warn()


def _visit_rows(sheets: Sheets, finder: RowFinder) -> Iterator[PlanRow]:
    for name in sorted(sheets, key=lambda name: squashed(name) != "visits"):
        # A driver's sheet may carry a column Route or Vehicle through.
        if (header := plan_header(grid := sheets[name]())) and _driver_facts(grid) is None:
            return finder.rows(grid, *header)
    raise InputError("there is no table of visits, with the columns Stop and Route. A plan's workbook calls it Visits.")


def _unserved_rows(sheets: Sheets, finder: RowFinder) -> Iterator[PlanRow]:
    if "Unserved" in sheets and (header := plan_header(grid := sheets["Unserved"](), routed=False)):
        yield from finder.rows(grid, *header)


def _still_unserved(rows: list[PlanRow], routes: Outline, problem: Problem) -> tuple[tuple[str | None, str], ...]:
    """Those listed as unserved, less any that an edit has put on a route, or replaced by one of their group."""
    needs = {(it.period, it.id): (it.period, it.group, None if it.group else it.id) for it in problem.stops}
    met = {needs.get((route.period, stop)) for route in routes for stop in route.stops}
    listed = ((row.period, row.place) for row in rows if not row.at_depot)
    return tuple({needs[key]: key for key in listed if key in needs and needs[key] not in met}.values())


def _itinerary(route: RowsOfRoute, findings: Findings) -> Itinerary:
    stops: list[str] = []
    reloads: dict[int, Reload] = {}
    visits = sum(not row.at_depot for row in route.rows)
    for row in route.rows:
        if not row.at_depot:
            stops.append(row.place)
        elif 0 < len(stops) < visits and len(stops) not in reloads:
            reloads[len(stops)] = Reload(len(stops), row.place)
        elif row.span:
            findings.doubt("reload", row.where, "this reload no longer stands between two stops, so it is left out.")
    return Itinerary(route.vehicle, tuple(stops), route.period, reloads=tuple(reloads.values()))


def _driver_facts(grid: Grid) -> tuple[str, int] | None:
    """The title of a driver's sheet, and how many stops it was written with."""
    with suppress(IndexError):
        if count := _STOP_COUNT.match(cells.shown(grid.rows[1][0])):
            return cells.shown(grid.rows[0][0]), int(count[1].replace(",", "") or 0)
    return None


def _take_edits_of_drivers(sheets: Sheets, routes: list[RowsOfRoute], finder: RowFinder) -> None:
    """A workbook has each route twice. If only the drivers' sheets were edited, they hold."""
    by_title = {cells.shown(it.name if it.period is None else f"{it.period} · {it.name}"): it for it in routes}
    edited, visits_edited = [], False
    for load in sheets.values() if len(sheets) > 1 else ():
        if (facts := _driver_facts(grid := load())) is None or not (header := plan_header(grid, routed=False)):
            continue
        route, as_written = by_title.get(facts[0]), list(range(1, facts[1] + 1))
        visits_edited |= route is None or route.numbers != as_written
        rows = list(_driver_rows(grid, header, finder.periods.find(facts[0].rpartition(" · ")[0]), finder))
        if route and _places(rows) == _places(route.rows):
            continue
        if [row.number for row in rows if not row.at_depot] != as_written:
            edited.append((grid, route, rows))
        elif route and route.numbers == as_written:
            cause = "differs from the sheet Visits, which holds."
            finder.findings.doubt("driver", grid.title, cause)
    for grid, route, rows in edited:
        if visits_edited or route is None:
            cause = "was edited, and so was the sheet Visits. Make them agree, or delete the drivers' sheets."
            finder.findings.fault(grid.title, cause)
        else:
            route.rows[:] = rows
            put_in_order(rows, [route], finder.findings)
            finder.findings.doubt("driver", grid.title, f'was edited, so it gives the route "{brief(route.name)}".')


def _driver_rows(
    grid: Grid, header: tuple[int, dict[str, int]], period: str | None, finder: RowFinder
) -> Iterator[PlanRow]:
    columns = {key: at for key, at in header[1].items() if key in ("stop", "number", "arrives", "leaves")}
    for row in finder.rows(grid, header[0], columns, period):
        known = row.place in finder.stops.known
        if not known and row.place.startswith(_RELOAD) and (depot := finder.depots.find(row.place[len(_RELOAD) :])):
            yield evolve(row, place=depot, at_depot=True)
        elif not row.at_depot and (known or row.place != "Break"):
            yield row


def _places(rows: list[PlanRow]) -> list[str]:
    return [row.place for row in rows]
