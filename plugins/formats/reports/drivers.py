"""What a driver and the loading bay are handed: the route's sheet, and a packing list for each trip."""

from collections import Counter

from attrs import frozen

from ....core import Package, Place
from .briefing import Briefing
from .contents import carried_columns, load_columns, orders_text, window_columns
from .table import Column, Table, as_text, tabulate
from .tours import Call, Halt, Tour, excess
from .units import Units, counted, number


def driver_table(briefing: Briefing, tour: Tour) -> Table:
    """A row for each of the tour's halts, with only what a driver needs."""
    units = briefing.units
    columns: list[Column[Halt]] = [
        Column("No.", "count", lambda halt: halt.order),
        Column("Stop", "text", halt_title),
    ]
    if units.timed:
        columns += [
            Column("Arrive", "time", lambda halt: halt.starts if halt.kind == "break" else halt.arrives),
            Column("Leave", "time", lambda halt: halt.leaves),
            *window_columns(units, lambda halt: halt.call.stop if halt.call else None),
        ]
    if tour.only_unloads:
        columns += load_columns("Unload", units, lambda halt: halt.unloads if halt.call else None)
    else:
        columns += load_columns("Unload", units, lambda halt: halt.unloads if any(halt.unloads) else None)
        columns += load_columns("Load", units, lambda halt: halt.loads if any(halt.loads) else None)
        columns += load_columns("On board", units, lambda halt: halt.aboard)
    carried: list[Column[Halt]] = carried_columns(tour.places, lambda halt: halt.place)
    if briefing.problem.geographic and not carried:
        # With no address to go by, a driver types these into a navigator.
        carried.append(Column("Position", "text", lambda halt: position_text(halt.place), aside=True))
    following = {id(halt): after for halt, after in zip(tour.halts, tour.halts[1:], strict=False)}
    columns += [
        Column("Shipment", "text", lambda halt: halt.call.task.errand if halt.call else "", sparse=True, aside=True),
        Column("Orders", "text", _orders, sparse=True, aside=True),
        Column("Timing", "text", lambda halt: halt_timing(halt, following.get(id(halt)), tour, units), sparse=True),
    ]
    return tabulate([*columns[:2], *carried, *columns[2:]], tour.halts)


def tour_facts(briefing: Briefing, tour: Tour) -> list[str]:
    """Phrases for the head of a driver's sheet."""
    units, route = briefing.units, tour.route
    stops = counted(len(tour.calls), "stop") + (f" on {len(tour.trips)} trips" if route.reloads else "")
    facts = [stops, f"{'' if units.distance else 'distance '}{units.length(route.distance)}"]
    if units.timed:
        facts.append(f"{units.time(route.start)} to {units.time(route.end)}")
    if tour.paid_overtime:
        facts.append(f"{units.span(tour.paid_overtime)} of paid overtime")
    for dimension, name in enumerate(units.loads):
        room = f" of {number(tour.vehicle.capacity[dimension])}" if tour.vehicle.capacity else ""
        what = "load" if tour.only_unloads else "load at most"
        facts.append(f"{what} {number(route.load[dimension])}{room} {name}".rstrip())
    if not tour.home:
        facts.append("starts at its first stop")
    if not tour.finish:
        facts.append("ends at its last stop")
    return facts + [f"{key}: {text}" for key, value in tour.vehicle.data.items() if (text := as_text(value))]


@frozen
class PackingList:
    """The goods of one trip. `trip` names it, and is empty on a route without reloads."""

    trip: str
    depot: str
    totals: str
    table: Table


def packing_lists(briefing: Briefing, tour: Tour) -> list[PackingList]:
    """A list for each trip that carries orders, in the order of loading: the last stop's goods go in first."""
    orders = {call.stop.id: order for order, call in enumerate(tour.calls, 1)}
    columns: list[Column[Package]] = [
        Column("No.", "count", lambda package: orders[package.stop]),
        Column("Stop", "text", lambda package: package.stop),
        Column("Product", "text", lambda package: package.product),
        Column("Units", "amount", lambda package: package.units),
    ]
    lists = []
    for trip in tour.trips:
        served = {call.stop.id for call in trip.calls}
        if packages := [package for package in tour.route.packing if package.stop in served]:
            totals: Counter[str] = Counter()
            for package in packages:
                totals.update({package.product: package.units})
            when = f", from {briefing.units.time(trip.start)}" if briefing.units.timed else ""
            name = f"trip {trip.number} of {len(tour.trips)}{when}" if len(tour.trips) > 1 else ""
            table = tabulate(columns, sorted(packages, key=lambda package: -orders[package.stop]))
            lists.append(PackingList(name, trip.depot.id, orders_text(totals), table))
    return lists


def halt_title(halt: Halt) -> str:
    if halt.place is None:
        return "Break"
    return f"Reload at {halt.place.id}" if halt.kind == "reload" else halt.place.id


def halt_timing(halt: Halt, after: Halt | None, tour: Tour, units: Units) -> str:
    if halt.call:
        return _call_timing(halt.call, units)
    if halt.kind == "end":
        return f"{units.span(tour.overtime)} overtime" if tour.overtime else ""
    if halt.kind == "break":
        length = units.span(excess(halt.leaves, halt.starts))
        if after is None or after.place is None:
            return length
        return f"{length}, {'on the way to' if excess(after.arrives, halt.starts) else 'at'} {after.place.id}"
    takes_time = tour.vehicle.preparation or excess(halt.starts, halt.arrives)
    return f"Load from {units.time(halt.starts or 0)}" if takes_time else ""


def _call_timing(call: Call, units: Units) -> str:
    # Less than half a minute does not show on a clock.
    least = 0.5 if units.clock else 0.005
    notes = [f"Wait until {units.time(call.visit.start)}"] if call.waiting >= least else []
    if call.rested and not notes:
        notes.append(f"Start at {units.time(call.visit.start)}")
    for amount, word in ((call.early, "early"), (call.late, "late")):
        if amount:
            notes.append(f"{units.span(amount) if amount >= least else 'Just'} {word}")
    # Only a plan that was edited by hand can miss a hard window.
    closings = [closes for _, closes in call.stop.windows or (call.stop.window,)]
    if all(excess(call.visit.start, closes) for closes in closings):
        notes.append("After its window has closed")
    return "; ".join(notes)


def _orders(halt: Halt) -> str:
    # A line must not break between a number and its product.
    return orders_text(halt.call.stop.orders, "\N{NO-BREAK SPACE}") if halt.call else ""


def position_text(place: Place | None) -> str:
    return "" if place is None or place.lat is None else f"{place.lat:.5f}, {place.lon:.5f}"
