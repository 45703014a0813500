"""The plan as an Excel workbook."""

import io

from attrs import frozen

from . import contents
from .briefing import Briefing
from .drivers import driver_table, packing_lists, tour_facts
from .sheets import Book, Sheet
from .table import Column, Table, tabulate
from .tours import Tour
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
            if packed := [tour for tour in briefing.tours if tour.route.packing]:
                _packing(book.sheet("Packing"), briefing, packed)
            notes = (briefing.distance_note, briefing.time_note)
            drivers = [_driver(book.sheet(tour.title), briefing, tour, notes) for tour in briefing.tours]
            _summary(summary, briefing, drivers)
        return file.getvalue()


def _summary(sheet: Sheet, briefing: Briefing, drivers: list[Sheet]) -> None:
    plan, units = briefing.plan, briefing.units
    sheet.heading(briefing.title)
    verdict = briefing.verdict + (". The sheet Unserved says why." if briefing.omissions else "")
    sheet.line(verdict, bold=True, font_color=ALARM if briefing.is_alarming else "#17703f")
    served = f"{briefing.served:,} of {counted(briefing.wanted, 'stop')}"
    totals = [counted(len(briefing.tours), "route"), served, f"distance {units.length(briefing.distance)}"]
    sheet.line(" · ".join([*totals, f"cost {plan.cost:,.2f}"]))
    sheet.line(briefing.distance_note, italic=True)
    sheet.line(briefing.time_note, italic=True)
    for warning in briefing.warnings:
        sheet.line(f"Warning: {warning}", font_color=CAUTION)
    sheet.skip()
    if briefing.tours:
        rows = sheet.table(contents.route_table(briefing))
        for row, tour, driver in zip(rows, briefing.tours, drivers, strict=True):
            sheet.link(row, tour.name, driver)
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


def _packing(sheet: Sheet, briefing: Briefing, tours: list[Tour]) -> None:
    for tour in tours:
        for packing in packing_lists(briefing, tour):
            if sheet.row:
                sheet.skip()
                sheet.page_breaks.append(sheet.row)
            sheet.heading(f"Packing list: {tour.title}{packing.trip and f', {packing.trip}'}", 14)
            sheet.line(f"From {packing.depot}: {packing.totals}")
            sheet.line("Load from the top down: the last stop goes in first.", italic=True)
            sheet.table(packing.table, tick="Loaded")
    sheet.finish()


def _driver(sheet: Sheet, briefing: Briefing, tour: Tour, notes: tuple[str, ...]) -> Sheet:
    sheet.worksheet.set_tab_color(tour.colour)
    sheet.heading(tour.title)
    sheet.line(" · ".join(tour_facts(briefing, tour)))
    sheet.line(" ".join(filter(None, notes)), italic=True)
    sheet.skip()
    sheet.table(driver_table(briefing, tour), main=True, tick="Done")
    sheet.finish()
    return sheet
