"""Other solvers, each run with its default settings on a Routeloom problem. They need the `peers` extra.

Each returns its routes, which Routeloom's checker then prices, and its (seconds, cost) improvements if it tells them.
"""

from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from routeloom.core import Itinerary, Problem, Vehicle

Curve = list[tuple[float, float]]
# The peers work in whole numbers. These are the scales at which PyVRP's own reader takes each rounding.
SCALES = {"nearest": 1, "dimacs": 10, "none": 1000}
FOREVER = 2**40


class UnsupportedError(Exception):
    """The peer, or this adapter, cannot state the problem."""


class Scaled(NamedTuple):
    """A problem in whole numbers. Rows are the depots, then the stops."""

    scale: int
    points: NDArray[np.float64]
    distances: NDArray[np.int64]
    loads: list[int]
    services: list[int]
    windows: list[tuple[int, int]]

    def whole(self, value: float | None) -> int:
        return FOREVER if value is None else round(value * self.scale)


def scaled(problem: Problem) -> Scaled:
    places = (*problem.depots, *problem.stops)
    plain_stops = all(s.soft_window == (None, None) and not s.skills and s.skip_cost is None for s in problem.stops)
    plain_fleet = all(map(_is_plain, problem.vehicles))
    euclidean = not (problem.matrices or problem.metric or problem.geographic)
    if not (plain_stops and plain_fleet and euclidean and problem.dimensions == 1 and not problem.products):
        raise UnsupportedError("only Euclidean problems with capacity, hard windows and durations are handed over")
    scale, points = SCALES[problem.rounding], np.array([(place.x, place.y) for place in places])
    exact = np.hypot(*(points[:, None] - points[None]).transpose(2, 0, 1)) * scale
    return Scaled(
        scale,
        points,
        np.floor(exact + (0 if problem.rounding == "dimacs" else 0.5)).astype(np.int64),
        [0] * len(problem.depots) + [round(load * scale) for load in problem.loads()[:, 0]],
        [0] * len(problem.depots) + [round(stop.service * scale) for stop in problem.stops],
        [
            (round((p.window[0] or 0) * scale), FOREVER if p.window[1] is None else round(p.window[1] * scale))
            for p in places
        ],
    )


def _is_plain(vehicle: Vehicle) -> bool:
    handled = ("count", "depot", "capacity", "fixed_cost", "distance_cost", "max_duration")
    bare = Vehicle(vehicle.id, **{key: getattr(vehicle, key) for key in handled})
    return vehicle == bare and vehicle.distance_cost % 1 == 0


def _count(problem: Problem, vehicle: Vehicle) -> int:
    return len(problem.stops) if vehicle.count == "unlimited" else vehicle.count


def _itinerary(problem: Problem, vehicle: Vehicle, stops: Any) -> Itinerary:
    return Itinerary(vehicle.id, tuple(problem.stops[stop].id for stop in stops))


def pyvrp_routes(problem: Problem, seconds: float, seed: int) -> tuple[list[Itinerary], Curve]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data, first = scaled(problem), len(problem.depots)

    def window(row: int) -> dict[str, Any]:
        opens, closes = data.windows[row]
        return {"tw_early": opens} | ({} if closes == FOREVER else {"tw_late": closes})

    def vehicle_type(vehicle: Vehicle) -> Any:
        home = problem.depots.index(problem.home(vehicle))
        limits = window(home) | ({"shift_duration": data.whole(vehicle.max_duration)} if vehicle.max_duration else {})
        capacity = data.whole(vehicle.capacity[0] if vehicle.capacity else None)
        costs = {"fixed_cost": data.whole(vehicle.fixed_cost), "unit_distance_cost": int(vehicle.distance_cost)}
        return pyvrp.VehicleType(_count(problem, vehicle), [capacity], home, home, **costs, **limits)

    model = pyvrp.ProblemData(
        [pyvrp.Location(x, y) for x, y in data.points],
        [
            pyvrp.Client(row, [data.loads[row]], service_duration=data.services[row], **window(row))
            for row in range(first, len(data.points))
        ],
        [pyvrp.Depot(row, **window(row)) for row in range(first)],
        [vehicle_type(vehicle) for vehicle in problem.vehicles],
        [data.distances],
        [data.distances],
    )
    result = pyvrp.solve(model, MaxRuntime(seconds), seed=seed)
    curve: Curve = []
    for elapsed, state in zip(np.cumsum(result.stats.runtimes), result.stats.data, strict=True):
        if state.best_feas and (not curve or state.best_cost / data.scale < curve[-1][1]):
            curve.append((float(elapsed), state.best_cost / data.scale))
    routes = [
        _itinerary(problem, problem.vehicles[route.vehicle_type()], [call.idx for call in route if call.is_client()])
        for route in result.best.routes()
    ]
    return routes if result.is_feasible() else [], curve


def hgs_routes(problem: Problem, seconds: float, seed: int) -> tuple[list[Itinerary], Curve]:
    import hygese

    data, vehicle = scaled(problem), problem.vehicles[0]
    timed = vehicle.max_duration or any(closes < FOREVER for _, closes in data.windows)
    if len(problem.vehicles) > 1 or vehicle.capacity is None or vehicle.count != "unlimited" or timed:
        raise UnsupportedError("HGS-CVRP solves the capacitated problem alone")
    x, y = (data.points - data.points.min(axis=0)).T
    task = {"x_coordinates": x, "y_coordinates": y, "distance_matrix": data.distances / data.scale}
    task |= {"demands": np.array(data.loads) / data.scale, "vehicle_capacity": vehicle.capacity[0]}
    found = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False).solve_cvrp(task)
    return [_itinerary(problem, vehicle, [row - 1 for row in route]) for route in found.routes], []


def ortools_routes(problem: Problem, seconds: float, seed: int) -> tuple[list[Itinerary], Curve]:
    """Guided local search from parallel cheapest insertion. It takes no seed."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    data, first = scaled(problem), len(problem.depots)
    fleet = []
    for vehicle in problem.vehicles:
        # Each vehicle slows it down, so an unlimited kind gets as many as could carry everything twice over.
        enough = 2 * int(sum(data.loads) / data.whole(vehicle.capacity[0] if vehicle.capacity else None)) + 2
        count = _count(problem, vehicle)
        fleet += [vehicle] * (min(enough, count) if count >= len(problem.stops) else count)
    homes = [problem.depots.index(problem.home(vehicle)) for vehicle in fleet]
    manager = pywrapcp.RoutingIndexManager(len(data.points), len(fleet), homes, homes)
    model = pywrapcp.RoutingModel(manager)
    rates = {int(vehicle.distance_cost) for vehicle in fleet}
    costs = {rate: model.RegisterTransitMatrix((data.distances * rate).tolist()) for rate in rates}
    for index, vehicle in enumerate(fleet):
        model.SetArcCostEvaluatorOfVehicle(costs[int(vehicle.distance_cost)], index)
        model.SetFixedCostOfVehicle(data.whole(vehicle.fixed_cost), index)
    capacities = [data.whole(vehicle.capacity[0] if vehicle.capacity else None) for vehicle in fleet]
    model.AddDimensionWithVehicleCapacity(model.RegisterUnaryTransitVector(data.loads), 0, capacities, True, "load")
    if any(closes < FOREVER for _, closes in data.windows) or any(vehicle.max_duration for vehicle in fleet):
        legs = model.RegisterTransitMatrix((data.distances + np.array(data.services)[:, None]).tolist())
        model.AddDimension(legs, FOREVER, FOREVER, False, "time")
        time = model.GetDimensionOrDie("time")
        for row in range(first, len(data.points)):
            time.CumulVar(manager.NodeToIndex(row)).SetRange(*data.windows[row])
        for index, (vehicle, home) in enumerate(zip(fleet, homes, strict=True)):
            for end in (model.Start(index), model.End(index)):
                time.CumulVar(end).SetRange(*data.windows[home])
            if vehicle.max_duration:
                time.SetSpanUpperBoundForVehicle(data.whole(vehicle.max_duration), index)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    curve: Curve = []
    began = perf_counter()

    def note_solution() -> None:
        cost = model.CostVar().Value() / data.scale
        if not curve or cost < curve[-1][1]:
            curve.append((perf_counter() - began, cost))

    model.AddAtSolutionCallback(note_solution)
    found, routes = model.SolveWithParameters(settings), []
    for index, vehicle in enumerate(fleet if found else ()):
        node, stops = found.Value(model.NextVar(model.Start(index))), []
        while not model.IsEnd(node):
            stops.append(manager.IndexToNode(node) - first)
            node = found.Value(model.NextVar(node))
        if stops:
            routes.append(_itinerary(problem, vehicle, stops))
    return routes, curve


PEERS = {"pyvrp": pyvrp_routes, "hgs": hgs_routes, "ortools": ortools_routes}
