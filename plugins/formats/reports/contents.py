"""What the planner's tables hold: routes, visits and unserved stops."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from attrs import frozen

from ....core import Place, Stop
from .briefing import Briefing, Omission
from .table import Cell, Column, Kind, Row, Table, as_text, tabulate
from .tours import Call, Halt, Task, Tour
from .units import Units, number, with_unit


def route_table(briefing: Briefing) -> Table:
    units, tours = briefing.units, briefing.tours
    columns: list[Column[Tour]] = [
        Column("Route", "text", lambda tour: tour.name),
        Column("Period", "text", lambda tour: tour.route.period, sparse=True),
    ]
    if len(briefing.problem.depots) > 1:
        columns.append(Column("Depot", "text", lambda tour: tour.home.id if tour.home else None))
    columns.append(Column("Stops", "count", lambda tour: len(tour.calls)))
    columns.append(Column("Pickups", "count", lambda tour: sum(it.task.collects for it in tour.calls), sparse=True))
    if any(tour.route.reloads for tour in tours):
        columns.append(Column("Trips", "count", lambda tour: len(tour.trips)))
    columns.append(Column(with_unit("Distance", units.distance), "distance", lambda tour: tour.route.distance))
    if units.timed:
        columns += [
            Column("Start", "time", lambda tour: tour.route.start),
            Column("End", "time", lambda tour: tour.route.end),
            Column("Duration", "span", lambda tour: tour.route.end - tour.route.start),
            Column("Waiting", "span", lambda tour: sum(call.waiting for call in tour.calls) or None, sparse=True),
            Column("Breaks", "span", lambda tour: tour.resting or None, sparse=True),
            Column("Overtime", "span", lambda tour: tour.paid_overtime or None, sparse=True),
            Column("Late stops", "count", lambda tour: sum(call.late > 0 for call in tour.calls) or None, sparse=True),
        ]
    load = "Load" if all(tour.only_unloads for tour in tours) else "Peak load"
    columns += load_columns(load, units, lambda tour: tour.route.load)
    columns += load_columns("Capacity", units, lambda tour: tour.vehicle.capacity, sparse=True)
    columns.append(Column("Cost", "money", lambda tour: tour.route.cost))
    return tabulate(columns, tours)


@frozen
class _Line:
    """A row of the table of visits: a call, a reload or a break, or else a stop left out."""

    place: Place | None
    task: Task | None
    period: str | None
    tour: Tour | None = None
    halt: Halt | None = None
    reason: str | None = None


def visit_table(briefing: Briefing, *, unserved: bool = False) -> Table:
    """A row per visit, reload and break, for sorting and for other programs; with `unserved`, per stop left out too."""
    units, problem = briefing.units, briefing.problem
    lines = [
        _Line(halt.place, halt.call.task if halt.call else None, tour.route.period, tour, halt)
        for tour in briefing.tours
        for halt in tour.halts
        if halt.kind not in ("start", "end")
    ]
    if unserved:
        lines += [_Line(item.stop, item.task, item.stop.period, reason=item.reason) for item in briefing.omissions]

    def of_halt(title: str, kind: Kind, value: Callable[[Halt], Cell]) -> Column[_Line]:
        return Column(title, kind, lambda line: value(line.halt) if line.halt else None)

    def of_call(title: str, value: Callable[[Call], float]) -> Column[_Line]:
        return of_halt(title, "span", lambda halt: value(halt.call) if halt.call else None)

    def of_place(title: str, field: str) -> Column[_Line]:
        return Column(title, "text", lambda line: getattr(line.place, field, None))

    def of_task(title: str, value: Callable[[Task], Cell]) -> Column[_Line]:
        return Column(title, "text", lambda line: value(line.task) if line.task else None, sparse=True)

    # The problem decides which columns there are, so that each of its plans has the same.
    reloads = any(vehicle.reload_depots for vehicle in problem.vehicles)
    collects = any(task.collects for task in briefing.tasks)
    columns: list[Column[_Line]] = [
        Column("Route", "text", lambda line: line.tour.name if line.tour else None),
        Column("Vehicle", "text", lambda line: line.tour.vehicle.id if line.tour else None),
        Column("Period", "text", lambda line: line.period, sparse=True),
        *([of_halt("Trip", "count", lambda halt: halt.trip)] if reloads else []),
        of_halt("No.", "count", lambda halt: halt.order),
        of_place("Stop", "id"),
    ]
    if reloads or any(vehicle.breaks for vehicle in problem.vehicles):
        columns.append(Column("Kind", "text", lambda line: line.halt.kind if line.halt else "unserved"))
    if units.timed:
        columns += [
            of_halt("Arrive", "time", lambda halt: halt.arrives),
            of_halt("Start", "time", lambda halt: halt.starts),
            of_halt("Leave", "time", lambda halt: halt.leaves),
            of_call("Waiting", lambda call: call.waiting),
            *window_columns(units, lambda line: line.task.stop if line.task else None),
        ]
    if any(stop.soft_window != (None, None) for stop in problem.stops):
        columns += [of_call("Early", lambda call: call.early), of_call("Late", lambda call: call.late)]
    columns += load_columns("Load", units, lambda line: line.task.load if line.task else None)
    if collects:
        columns += load_columns("Pickup", units, lambda line: line.task.pickup if line.task else None)
    if collects or reloads:
        columns += load_columns("On board", units, lambda line: line.halt.aboard if line.halt else None)
    columns.append(of_task("Shipment", lambda task: task.shipment.id if task.shipment else None))
    columns.append(of_task("Orders", lambda task: orders_text(task.stop.orders)))
    if problem.geographic:
        columns += [of_place("Lat", "lat"), of_place("Lon", "lon")]
    elif any(stop.x is not None for stop in problem.stops):
        columns += [of_place("X", "x"), of_place("Y", "y")]
    if unserved:
        columns.append(Column("Not served because", "text", lambda line: line.reason))
    return tabulate([*columns, *carried_columns(problem.stops, lambda line: line.place, sparse=False)], lines)


def unserved_table(briefing: Briefing) -> Table:
    columns: list[Column[Omission]] = [
        Column("Stop", "text", lambda item: item.stop.id),
        Column("Period", "text", lambda item: item.stop.period, sparse=True),
        Column("Kind", "text", lambda item: "required" if item.required else "optional"),
        Column("Priority", "amount", lambda item: item.stop.priority, sparse=True),
        Column("Shipment", "text", lambda item: item.task.shipment.id if item.task.shipment else None, sparse=True),
        Column("Group", "text", lambda item: item.stop.group, sparse=True),
        Column("Reason", "text", lambda item: item.reason),
    ]
    columns += carried_columns([item.stop for item in briefing.omissions], lambda item: item.stop)
    return tabulate(columns, sorted(briefing.omissions, key=lambda item: not item.required))


def orders_text(orders: Mapping[str, float], space: str = " ") -> str:
    times = f"{space}\N{MULTIPLICATION SIGN}{space}"
    return ", ".join(f"{number(units)}{times}{product}" for product, units in orders.items() if units)


def window_columns(units: Units, stop_of: Callable[[Row], Stop | None]) -> Iterator[Column[Row]]:
    def column(title: str, text: Callable[[Stop], str]) -> Column[Row]:
        return Column(title, "text", lambda row: text(stop) if (stop := stop_of(row)) else None, sparse=True)

    yield column("Window", lambda stop: ", ".join(units.window(*it) for it in stop.windows or (stop.window,)))
    yield column("Preferred", lambda stop: units.window(*stop.soft_window))


def load_columns(
    title: str, units: Units, load_of: Callable[[Row], Sequence[float] | None], *, sparse: bool = False
) -> list[Column[Row]]:
    """A column for each dimension."""

    def reader(dimension: int) -> Callable[[Row], Cell]:
        return lambda row: load[dimension] if (load := load_of(row)) else None

    return [Column(with_unit(title, name), "amount", reader(k), sparse) for k, name in enumerate(units.loads)]


def carried_columns(
    places: Sequence[Place], place_of: Callable[[Row], Place | None], *, sparse: bool = True
) -> list[Column[Row]]:
    """A column for each key in the `data` of these places."""

    def reader(key: str) -> Callable[[Row], Cell]:
        return lambda row: as_text(place.data.get(key)) if (place := place_of(row)) else ""

    # The stops' columns keep their order, and those that only a depot has follow.
    ordered = sorted(places, key=lambda place: not isinstance(place, Stop))
    keys = dict.fromkeys(key for place in ordered for key in place.data)
    return [Column(str(key), "text", reader(key), sparse, aside=True) for key in keys]
