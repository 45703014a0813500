"""The plan as an Excel workbook."""

import io

from attrs import frozen

from . import contents
from .briefing import Briefing, Trip
from .sheets import Book, Sheet
from .table import Column, Table, tabulate
from .units import counted
from .writer import BriefingWriter

ALARM, CAUTION = "#b91c1c", "#8a5a00"


@frozen
class PlanWorkbook(BriefingWriter):
    """A summary, all visits, unserved stops, packing lists and a sheet for each driver."""

    name = "plan-workbook"
    endings = (".xlsx",)

    def present(self, briefing: Briefing, ending: str) -> bytes:
        import xlsxwriter

        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as workbook:
            book = Book(workbook, briefing.units, briefing.title)
            summary = book.sheet("Summary")
            if briefing.omissions:
                _list(book.sheet("Unserved"), contents.unserved_table(briefing)).worksheet.set_tab_color(ALARM)
            _list(book.sheet("Visits"), contents.visit_table(briefing))
            if packed := [trip for trip in briefing.trips if trip.route.packing]:
                _packing(book.sheet("Packing"), packed)
            notes = (briefing.distance_note, briefing.time_note)
            drivers = [_driver(book.sheet(trip.title), briefing, trip, notes) for trip in briefing.trips]
            _summary(summary, briefing, drivers)
        return file.getvalue()


def _summary(sheet: Sheet, briefing: Briefing, drivers: list[Sheet]) -> None:
    plan, units = briefing.plan, briefing.units
    sheet.heading(briefing.title)
    verdict = briefing.verdict + (". The sheet Unserved says why." if briefing.omissions else "")
    sheet.line(verdict, bold=True, font_color=ALARM if plan.status == "partial" else "#17703f")
    served = f"{briefing.served:,} of {counted(len(briefing.problem.stops), 'stop')}"
    totals = [counted(len(briefing.trips), "route"), served, f"distance {units.length(briefing.distance)}"]
    sheet.line(" · ".join([*totals, f"cost {plan.cost:,.2f}"]))
    sheet.line(briefing.distance_note, italic=True)
    sheet.line(briefing.time_note, italic=True)
    for warning in briefing.warnings:
        sheet.line(f"Warning: {warning}", font_color=CAUTION)
    sheet.skip()
    if briefing.trips:
        rows = sheet.table(contents.route_table(briefing))
        for row, trip, driver in zip(rows, briefing.trips, drivers, strict=True):
            sheet.link(row, trip.name, driver)
        sheet.skip()
    columns: list[Column[tuple[str, float]]] = [
        Column("Cost of", "text", lambda item: item[0]),
        Column("Amount", "money", lambda item: item[1]),
    ]
    sheet.table(tabulate(columns, [*briefing.costs, ("Total", plan.cost)]))
    sheet.finish()


def _list(sheet: Sheet, table: Table) -> Sheet:
    """A bare table, ready to filter and sort."""
    sheet.table(table, main=True)
    sheet.worksheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    sheet.finish(squeeze=len(table.columns) < 10)
    return sheet


def _packing(sheet: Sheet, trips: list[Trip]) -> None:
    for trip in trips:
        if sheet.row:
            sheet.skip()
            sheet.page_breaks.append(sheet.row)
        sheet.heading(f"Packing list: {trip.title}", 14)
        sheet.line(f"From {trip.home.id}: {contents.packing_totals(trip)}")
        sheet.line("Load from the top down: the last stop goes in first.", italic=True)
        sheet.table(contents.packing_table(trip), tick="Loaded")
    sheet.finish()


def _driver(sheet: Sheet, briefing: Briefing, trip: Trip, notes: tuple[str, ...]) -> Sheet:
    sheet.worksheet.set_tab_color(trip.colour)
    sheet.heading(trip.title)
    sheet.line(" · ".join(contents.trip_facts(briefing, trip)))
    sheet.line(" ".join(filter(None, notes)), italic=True)
    sheet.skip()
    sheet.table(contents.driver_table(briefing, trip), main=True, tick="Done")
    sheet.finish()
    return sheet
