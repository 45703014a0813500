"""PyVRP's iterated local search (Wouda, Lan and Kool 2024). Each feature is modelled as PyVRP's own reader does it."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core import Itinerary, Problem, Reload, Stop, Vehicle
from .scaled import FOREVER, Answer, Scaled, Task, UnsupportedError, scaled

HANDLED = (
    *("shipments", "route_rules", "pickup", "release", "skip_cost", "group", "skills", "vehicles"),
    *("max_duration", "max_distance", "reload_depots", "max_reloads"),
)
_ROUNDINGS = {"nearest": "round", "dimacs": "dimacs", "none": "exact"}
# The families that were published in VRPLIB's format for PyVRP's reader.
_ITS_OWN = re.compile(rb"^TYPE\s*:\s*(VRPB|GVRP|MTVRPTWR|PCVRPTW|SDVRPTW)\s*$", re.MULTILINE)


def solve(task: Task) -> Answer:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = scaled(task.problem, HANDLED)
    model = _read(task, data) or problem_data(data)
    result = pyvrp.solve(model, MaxRuntime(task.seconds), seed=task.seed)
    curve: list[tuple[float, float]] = []
    for elapsed, state in zip(np.cumsum(result.stats.runtimes), result.stats.data, strict=True):
        if state.best_feas and (not curve or state.best_cost / data.scale < curve[-1][1]):
            curve.append((float(elapsed), state.best_cost / data.scale))
    routes = [_itinerary(data, model, route) for route in result.best.routes()]
    return Answer(routes if result.is_feasible() else None, curve, result.num_iterations)


def _read(task: Task, data: Scaled) -> Any:
    """What PyVRP's reader makes of the file, if it is one of its families and lists the vehicles as we do."""
    import pyvrp

    if task.file is None or task.problem.matrices or not _ITS_OWN.search(task.file.read_bytes()):
        return None
    model = pyvrp.read(task.file, _ROUNDINGS[task.problem.rounding])
    counts = [kind.num_available for kind in model.vehicle_types()]
    return model if counts == [data.count(vehicle) for vehicle in task.problem.vehicles] else None


def problem_data(data: Scaled) -> Any:
    """The problem as a `pyvrp.ProblemData`."""
    import pyvrp

    problem, rows = data.problem, data.rows()
    shipped = {name for shipment in problem.shipments for name in (shipment.from_, shipment.to)}
    clients = [stop for stop in problem.stops if stop.id not in shipped]
    members: dict[str, list[int]] = {}
    for index, stop in enumerate(clients):
        if stop.group is not None:
            members.setdefault(stop.group, []).append(index)
    groups = {name: number for number, name in enumerate(name for name in members if len(members[name]) > 1)}
    if any(stop.group in groups and stop.skip_cost is not None for stop in clients):
        raise UnsupportedError('cannot be given a group with a "skip_cost".')
    barred = [_barred(problem, vehicle) for vehicle in problem.vehicles]
    profiles = list(dict.fromkeys(barred))
    return pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in data.points],
        [_client(data, stop, rows[stop.id], groups.get(stop.group or "")) for stop in clients],
        [
            pyvrp.Depot(row, **(_window(data, depot.window) if _reloads_elsewhere(problem) else {}))
            for row, depot in enumerate(problem.depots)
        ],
        [_vehicle_type(data, *pair) for pair in zip(problem.vehicles, map(profiles.index, barred), strict=True)],
        [_closing_roads(data, data.distances, closed) for closed in profiles],
        [_closing_roads(data, data.durations, closed) for closed in profiles],
        [pyvrp.ClientGroup(members[name]) for name in groups],
        _shipments(data),
    )


def _reloads_elsewhere(problem: Problem) -> bool:
    """A vehicle's shift stands for its own depot's window; only a reload at another needs the depot's."""
    return any(set(vehicle.reload_depots) - {problem.home(vehicle).id} for vehicle in problem.vehicles)


def _window(data: Scaled, window: tuple[float | None, float | None], prefix: str = "") -> dict[str, Any]:
    opens, closes = data.window(window)
    return {f"{prefix}tw_early": opens} | ({} if closes == FOREVER else {f"{prefix}tw_late": closes})


def _client(data: Scaled, stop: Stop, row: int, group: int | None) -> Any:
    import pyvrp

    return pyvrp.Client(
        row,
        data.load(stop.demand),
        data.load(stop.pickup),
        service_duration=data.whole(stop.service),
        release_time=data.whole(stop.release),
        prize=data.whole(stop.skip_cost or 0),
        required=stop.skip_cost is None and group is None,
        group=group,
        **_window(data, stop.window),
    )


def _shipments(data: Scaled) -> list[Any]:
    import pyvrp

    stops, rows, shipments = {stop.id: stop for stop in data.problem.stops}, data.rows(), []
    for shipment in data.problem.shipments:
        steps: dict[str, Any] = {}
        for step, stop in (("pickup_", stops[shipment.from_]), ("delivery_", stops[shipment.to])):
            if stop.demand or stop.pickup or stop.release or stop.group or stop.skip_cost is not None:
                raise UnsupportedError("cannot be given a shipment's stop with more than a window and a service time.")
            steps |= {f"{step}location": rows[stop.id], f"{step}service_duration": data.whole(stop.service)}
            steps |= _window(data, stop.window, step)
        shipments.append(pyvrp.Shipment(amount=data.load(shipment.load), **steps))
    return shipments


def _vehicle_type(data: Scaled, vehicle: Vehicle, profile: int) -> Any:
    import pyvrp

    home, depots = data.home(vehicle), [depot.id for depot in data.problem.depots]
    limits = {"shift_duration": vehicle.max_duration, "max_distance": vehicle.max_distance}
    options = {key: data.whole(limit) for key, limit in limits.items() if limit is not None}
    if vehicle.max_reloads is not None:
        options["max_reloads"] = vehicle.max_reloads
    return pyvrp.VehicleType(
        data.count(vehicle),
        data.load(vehicle.capacity),
        home,
        home,
        fixed_cost=data.whole(vehicle.fixed_cost),
        unit_distance_cost=int(vehicle.distance_cost),
        profile=profile,
        reload_depots=[depots.index(name) for name in vehicle.reload_depots],
        **_window(data, data.problem.depots[home].window),
        **options,
    )


def _barred(problem: Problem, vehicle: Vehicle) -> tuple[int, ...]:
    """The rows of the stops that the vehicle may not serve."""
    return tuple(
        row
        for row, stop in enumerate(problem.stops, len(problem.depots))
        if not set(stop.skills) <= set(vehicle.skills)
        or (stop.vehicles is not None and vehicle.id not in stop.vehicles)
    )


def _closing_roads(data: Scaled, matrix: Any, barred: tuple[int, ...]) -> Any:
    """The matrix with PyVRP's largest value on each leg that would break a rule."""
    from pyvrp.constants import MAX_VALUE

    matrix, first = matrix.copy(), len(data.problem.depots)
    for rule in data.problem.route_rules:
        spec = rule if isinstance(rule, Mapping) else {"name": getattr(rule, "name", rule)}
        if spec["name"] != "deliveries-first":
            raise UnsupportedError(f'cannot be given the rule "{spec["name"]}".')
        delivers = first + np.flatnonzero([bool(stop.demand) for stop in data.problem.stops])
        collects = first + np.flatnonzero([bool(stop.pickup) for stop in data.problem.stops])
        if len({*delivers, *collects}) != len(data.problem.stops) or {*delivers} & {*collects}:
            raise UnsupportedError('cannot be given "deliveries-first" unless each stop either receives or hands over.')
        matrix[np.ix_(collects, delivers)] = MAX_VALUE
        if not spec.get("lone_pickups", getattr(rule, "lone_pickups", True)):
            matrix[:first, collects] = MAX_VALUE
    matrix[:, barred] = matrix[barred, :] = MAX_VALUE
    np.fill_diagonal(matrix, 0)
    return matrix


def _itinerary(data: Scaled, model: Any, route: Any) -> Itinerary:
    rows: list[int] = []
    reloads: dict[int, Reload] = {}
    for call in route:
        if call.is_depot():
            reloads[len(rows)] = Reload(len(rows), data.problem.depots[call.idx].id)
        elif call.is_client():
            rows.append(model.client(call.idx).location)
        else:
            shipment = model.shipment(call.idx)
            rows.append((shipment.pickup if call.is_pickup() else shipment.delivery).location)
    visits = data.itinerary(data.problem.vehicles[route.vehicle_type()], rows)
    between = tuple(reload for before, reload in reloads.items() if 0 < before < len(rows))
    return Itinerary(visits.vehicle, visits.stops, reloads=between)
