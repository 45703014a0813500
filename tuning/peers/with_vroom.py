"""VROOM, through pyvroom. It takes no seed.

VROOM makes a number of searches that grows with its exploration level, and shares a time limit out among them. But it
always builds each search's first plan, so a high level overruns a short limit, while a low one leaves a long limit
unused. So the lowest level runs first, then the highest that the time left allows at that pace, and the better plan
counts.
"""

from datetime import timedelta
from time import perf_counter
from typing import Any

from ...core import Stop, Vehicle
from .scaled import Answer, Scaled, Task, UnsupportedError, scaled

HANDLED = ("shipments", "pickup", "skills")
# The searches that VROOM makes at each level.
SEARCHES = (4, 8, 12, 16, 24, 32)
LATEST = 2**32 - 1


def solve(task: Task) -> Answer:
    data = scaled(task.problem, HANDLED)
    fleet = data.fleet()
    found: list[tuple[int, int, float, Any]] = []
    spent, level = 0.0, 0
    while not found or level:
        model, began = _input(data, fleet), perf_counter()
        solution = model.solve(level, nb_threads=1, timeout=timedelta(seconds=task.seconds - spent))
        spent += perf_counter() - began
        found.append((solution.summary.unassigned, solution.summary.cost, spent, solution))
        affordable = [n for n, count in enumerate(SEARCHES) if spent * count / SEARCHES[0] <= task.seconds - spent]
        level = 0 if level else max(affordable, default=0)
    best = min(found, key=lambda entry: entry[:2])
    visited: dict[int, list[int]] = {}
    for step in best[-1].routes.itertuples():
        if step.type not in ("start", "end"):
            visited.setdefault(step.vehicle_id, []).append(step.location_index)
    curve = [(at, cost / data.scale) for left, cost, at, _ in found[: found.index(best) + 1] if not left]
    return Answer([data.itinerary(fleet[index], rows) for index, rows in visited.items()], curve)


def _input(data: Scaled, fleet: list[Vehicle]) -> Any:
    import vroom

    problem, rows, model = data.problem, data.rows(), vroom.Input()
    stops = {stop.id: stop for stop in problem.stops}
    skills = sorted({skill for stop in problem.stops for skill in stop.skills})

    def window(times: tuple[float | None, float | None]) -> Any:
        opens, closes = data.window(times)
        return vroom.TimeWindow(opens, min(closes, LATEST))

    def numbered(*names: str) -> set[int]:
        return {number for number, skill in enumerate(skills) if skill in names}

    def call(stop: Stop) -> dict[str, Any]:
        place = {"id": rows[stop.id], "location": rows[stop.id], "default_service": data.whole(stop.service)}
        return place | ({"time_windows": [window(stop.window)]} if data.timed else {})

    for rate in {int(vehicle.distance_cost) for vehicle in fleet}:
        if max(data.durations.max(), data.distances.max() * rate) > LATEST:
            raise UnsupportedError("cannot be given distances or durations this large.")
        model.set_durations_matrix(str(rate), data.durations)
        model.set_costs_matrix(str(rate), data.distances * rate)
    for index, vehicle in enumerate(fleet):
        home = data.home(vehicle)
        model.add_vehicle(
            vroom.Vehicle(
                index,
                start=home,
                end=home,
                profile=str(int(vehicle.distance_cost)),
                capacity=data.load(vehicle.capacity),
                skills=numbered(*vehicle.skills),
                time_window=window(problem.depots[home].window) if data.timed else None,
                costs=vroom.VehicleCosts(fixed=data.whole(vehicle.fixed_cost)),
            )
        )
    for shipment in problem.shipments:
        ends = stops.pop(shipment.from_), stops.pop(shipment.to)
        if any(stop.demand or stop.pickup for stop in ends):
            raise UnsupportedError("cannot be given a shipment's stop with a load of its own.")
        steps = [vroom.ShipmentStep(**call(stop)) for stop in ends]
        model.add_shipment(*steps, vroom.Amount(data.load(shipment.load)), numbered(*ends[0].skills, *ends[1].skills))
    for stop in stops.values():
        loads = {"delivery": data.load(stop.demand), "pickup": data.load(stop.pickup)}
        model.add_job(vroom.Job(**call(stop), **loads, skills=numbered(*stop.skills)))
    return model
