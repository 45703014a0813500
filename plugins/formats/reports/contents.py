"""What the tables of a plan hold: routes, visits, a driver's sheet, packing lists and unserved stops."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from attrs import frozen

from ....core import Place, Stop
from .briefing import Briefing, Call, Omission, Trip
from .table import Cell, Column, Kind, Row, Table, as_text, tabulate
from .units import Units, counted, number, with_unit


def route_table(briefing: Briefing) -> Table:
    units = briefing.units
    columns: list[Column[Trip]] = [
        Column("Route", "text", lambda trip: trip.name),
        Column("Period", "text", lambda trip: trip.route.period, sparse=True),
    ]
    if len(briefing.problem.depots) > 1:
        columns.append(Column("Depot", "text", lambda trip: trip.home.id))
    columns += [
        Column("Stops", "count", lambda trip: len(trip.calls)),
        Column(with_unit("Distance", units.distance), "distance", lambda trip: trip.route.distance),
    ]
    if units.timed:
        columns += [
            Column("Start", "time", lambda trip: trip.route.start),
            Column("End", "time", lambda trip: trip.route.end),
            Column("Duration", "span", lambda trip: trip.route.end - trip.route.start),
            Column("Waiting", "span", lambda trip: sum(call.waiting for call in trip.calls) or None, sparse=True),
            Column("Late stops", "count", lambda trip: sum(call.late > 0 for call in trip.calls) or None, sparse=True),
        ]
    columns += _per_dimension("Load", units, lambda trip: trip.route.load)
    columns += _per_dimension("Capacity", units, lambda trip: trip.vehicle.capacity, sparse=True)
    columns.append(Column("Cost", "money", lambda trip: trip.route.cost))
    return tabulate(columns, briefing.trips)


@frozen
class _Line:
    """A row of the table of visits: a call, or else a stop left out."""

    stop: Stop
    load: Sequence[float]
    trip: Trip | None = None
    order: int | None = None
    call: Call | None = None
    reason: str | None = None


def visit_table(briefing: Briefing, *, unserved: bool = False) -> Table:
    """A row per visit, for sorting and for other programs; with `unserved`, also a row per stop left out."""
    units = briefing.units
    lines = [
        _Line(call.stop, call.load, trip, order, call)
        for trip in briefing.trips
        for order, call in enumerate(trip.calls, 1)
    ]
    if unserved:
        loads = briefing.problem.loads().tolist()
        lines += [_Line(item.stop, loads[item.position], reason=item.reason) for item in briefing.omissions]

    def timing(title: str, kind: Kind, value: Callable[[Call], float]) -> Column[_Line]:
        return Column(title, kind, lambda line: value(line.call) if line.call else None)

    columns: list[Column[_Line]] = [
        Column("Route", "text", lambda line: line.trip.name if line.trip else None),
        Column("Vehicle", "text", lambda line: line.trip.vehicle.id if line.trip else None),
        Column("Period", "text", lambda line: line.stop.period, sparse=True),
        Column("No.", "count", lambda line: line.order),
        Column("Stop", "text", lambda line: line.stop.id),
    ]
    if units.timed:
        columns += [
            timing("Arrive", "time", lambda call: call.visit.arrival),
            timing("Start", "time", lambda call: call.visit.start),
            timing("Leave", "time", lambda call: call.leaves),
            timing("Waiting", "span", lambda call: call.waiting),
            *_window_columns(units, lambda line: line.stop),
        ]
    if any(stop.soft_window != (None, None) for stop in briefing.problem.stops):
        columns += [timing("Early", "span", lambda call: call.early), timing("Late", "span", lambda call: call.late)]
    columns += _per_dimension("Load", units, lambda line: line.load)
    columns.append(Column("Orders", "text", lambda line: orders_text(line.stop.orders), sparse=True))
    if briefing.problem.geographic:
        columns += [
            Column("Lat", "text", lambda line: line.stop.lat),
            Column("Lon", "text", lambda line: line.stop.lon),
        ]
    elif any(stop.x is not None for stop in briefing.problem.stops):
        columns += [Column("X", "text", lambda line: line.stop.x), Column("Y", "text", lambda line: line.stop.y)]
    if unserved:
        columns.append(Column("Not served because", "text", lambda line: line.reason))
    return tabulate([*columns, *_carried(briefing.problem.stops, lambda line: line.stop, sparse=False)], lines)


@frozen
class _Halt:
    """A row of a driver's sheet: a call, or a depot."""

    place: Place
    order: int | None
    arrives: float | None
    leaves: float | None
    note: str
    call: Call | None = None


def driver_table(briefing: Briefing, trip: Trip) -> Table:
    """The route from depot to depot, with only what a driver needs."""
    units, route = briefing.units, trip.route
    loading = f"Load from {units.time(route.start)}" if trip.vehicle.preparation else ""
    halts = [_Halt(trip.home, None, None, trip.departure, loading)]
    for order, call in enumerate(trip.calls, 1):
        halts.append(_Halt(call.stop, order, call.visit.arrival, call.leaves, _note(call, units), call))
    if trip.finish:
        overtime = f"{units.span(trip.overtime)} overtime" if trip.overtime else ""
        halts.append(_Halt(trip.finish, None, route.end, None, overtime))

    columns: list[Column[_Halt]] = [
        Column("No.", "count", lambda halt: halt.order),
        Column("Stop", "text", lambda halt: halt.place.id),
    ]
    if units.timed:
        columns += [
            Column("Arrive", "time", lambda halt: halt.arrives),
            Column("Leave", "time", lambda halt: halt.leaves),
            *_window_columns(units, lambda halt: halt.call.stop if halt.call else None),
        ]
    columns += _per_dimension("Unload", units, lambda halt: halt.call.load if halt.call else None)
    carried: list[Column[_Halt]] = list(_carried(trip.places, lambda halt: halt.place))
    if briefing.problem.geographic and not carried:
        # With no address to go by, a driver types these into a navigator.
        carried.append(Column("Position", "text", lambda halt: _position(halt.place), aside=True))
    columns += [
        Column("Orders", "text", _orders, sparse=True, aside=True),
        Column("Timing", "text", lambda halt: halt.note, sparse=True),
    ]
    return tabulate([*columns[:2], *carried, *columns[2:]], halts)


def trip_facts(briefing: Briefing, trip: Trip) -> list[str]:
    """Phrases for the head of a driver's sheet."""
    units, route = briefing.units, trip.route
    facts = [counted(len(trip.calls), "stop"), f"{'' if units.distance else 'distance '}{units.length(route.distance)}"]
    if units.timed:
        facts.append(f"{units.time(route.start)} to {units.time(route.end)}")
    for dimension, name in enumerate(units.loads):
        room = f" of {number(trip.vehicle.capacity[dimension])}" if trip.vehicle.capacity else ""
        facts.append(f"load {number(route.load[dimension])}{room} {name}".rstrip())
    if not trip.finish:
        facts.append("ends at its last stop")
    return facts + [f"{key}: {text}" for key, value in trip.vehicle.data.items() if (text := as_text(value))]


def packing_table(trip: Trip) -> Table:
    """In the order of loading: the last stop's goods go in first."""
    orders = {call.stop.id: order for order, call in enumerate(trip.calls, 1)}
    columns: list[Column[Any]] = [
        Column("No.", "count", lambda package: orders[package.stop]),
        Column("Stop", "text", lambda package: package.stop),
        Column("Product", "text", lambda package: package.product),
        Column("Units", "amount", lambda package: package.units),
    ]
    return tabulate(columns, sorted(trip.route.packing, key=lambda package: -orders[package.stop]))


def packing_totals(trip: Trip) -> str:
    totals: Counter[str] = Counter()
    for package in trip.route.packing:
        totals.update({package.product: package.units})
    return orders_text(totals)


def unserved_table(briefing: Briefing) -> Table:
    columns: list[Column[Omission]] = [
        Column("Stop", "text", lambda item: item.stop.id),
        Column("Period", "text", lambda item: item.stop.period, sparse=True),
        Column("Kind", "text", lambda item: "required" if item.required else "optional"),
        Column("Reason", "text", lambda item: item.reason),
    ]
    columns += _carried([item.stop for item in briefing.omissions], lambda item: item.stop)
    return tabulate(columns, sorted(briefing.omissions, key=lambda item: not item.required))


def orders_text(orders: Mapping[str, float], space: str = " ") -> str:
    times = f"{space}\N{MULTIPLICATION SIGN}{space}"
    return ", ".join(f"{number(units)}{times}{product}" for product, units in orders.items() if units)


def _note(call: Call, units: Units) -> str:
    # Less than half a minute does not show on a clock.
    least = 0.5 if units.clock else 0.005
    notes = [f"Wait until {units.time(call.visit.start)}"] if call.waiting >= least else []
    for amount, word in ((call.early, "early"), (call.late, "late")):
        if amount:
            notes.append(f"{units.span(amount) if amount >= least else 'Just'} {word}")
    return "; ".join(notes)


def _orders(halt: _Halt) -> str:
    # A line must not break between a number and its product.
    return orders_text(halt.call.stop.orders, "\N{NO-BREAK SPACE}") if halt.call else ""


def _position(place: Place) -> str:
    return "" if place.lat is None else f"{place.lat:.5f}, {place.lon:.5f}"


def _window_columns(units: Units, stop_of: Callable[[Row], Any]) -> Iterator[Column[Row]]:
    def column(title: str, field: str) -> Column[Row]:
        return Column(title, "text", lambda row: (stop := stop_of(row)) and units.window(*getattr(stop, field)), True)

    yield column("Window", "window")
    yield column("Preferred", "soft_window")


def _per_dimension(
    title: str, units: Units, load_of: Callable[[Row], Sequence[float] | None], *, sparse: bool = False
) -> list[Column[Row]]:
    def reader(dimension: int) -> Callable[[Row], Cell]:
        return lambda row: load[dimension] if (load := load_of(row)) else None

    return [Column(with_unit(title, name), "amount", reader(k), sparse) for k, name in enumerate(units.loads)]


def _carried(places: Sequence[Place], place_of: Callable[[Row], Place], *, sparse: bool = True) -> list[Column[Row]]:
    def reader(key: str) -> Callable[[Row], Cell]:
        return lambda row: as_text(place_of(row).data.get(key))

    # The stops' columns keep their order, and those that only a depot has follow.
    ordered = sorted(places, key=lambda place: not isinstance(place, Stop))
    keys = dict.fromkeys(key for place in ordered for key in place.data)
    return [Column(str(key), "text", reader(key), sparse, aside=True) for key in keys]
