"""OR-Tools' guided local search, from parallel cheapest insertion. It takes no seed."""

from time import perf_counter
from typing import Any

import numpy as np

from ...core import Vehicle
from .scaled import FOREVER, Answer, Scaled, Task, scaled


def solve(task: Task) -> Answer:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    data = scaled(task.problem, ["max_duration"])
    fleet = data.fleet()
    homes = [data.home(vehicle) for vehicle in fleet]
    manager = pywrapcp.RoutingIndexManager(len(data.points), len(fleet), homes, homes)
    model = pywrapcp.RoutingModel(manager)
    _add_costs_and_loads(model, data, fleet)
    if data.timed:
        _add_time(model, manager, data, fleet)
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(1000 * task.seconds))
    curve: list[tuple[float, float]] = []
    began = perf_counter()

    def note_solution() -> None:
        cost = model.CostVar().Value() / data.scale
        if not curve or cost < curve[-1][1]:
            curve.append((perf_counter() - began, cost))

    model.AddAtSolutionCallback(note_solution)
    if not (found := model.SolveWithParameters(settings)):
        return Answer(None)
    routes = []
    for index, vehicle in enumerate(fleet):
        node, rows = found.Value(model.NextVar(model.Start(index))), []
        while not model.IsEnd(node):
            rows.append(manager.IndexToNode(node))
            node = found.Value(model.NextVar(node))
        if rows:
            routes.append(data.itinerary(vehicle, rows))
    return Answer(routes, curve)


def _add_costs_and_loads(model: Any, data: Scaled, fleet: list[Vehicle]) -> None:
    rates = {int(vehicle.distance_cost) for vehicle in fleet}
    costs = {rate: model.RegisterTransitMatrix((data.distances * rate).tolist()) for rate in rates}
    for index, vehicle in enumerate(fleet):
        model.SetArcCostEvaluatorOfVehicle(costs[int(vehicle.distance_cost)], index)
        model.SetFixedCostOfVehicle(data.whole(vehicle.fixed_cost), index)
    loads = [data.load(())] * len(data.problem.depots) + [data.load(stop.demand) for stop in data.problem.stops]
    for dimension in range(data.dimensions):
        taken = model.RegisterUnaryTransitVector([load[dimension] for load in loads])
        capacities = [data.load(vehicle.capacity)[dimension] for vehicle in fleet]
        model.AddDimensionWithVehicleCapacity(taken, 0, capacities, True, f"load {dimension}")


def _add_time(model: Any, manager: Any, data: Scaled, fleet: list[Vehicle]) -> None:
    depots, stops = data.problem.depots, data.problem.stops
    services = np.array([0] * len(depots) + [data.whole(stop.service) for stop in stops])
    legs = model.RegisterTransitMatrix((data.durations + services[:, None]).tolist())
    model.AddDimension(legs, FOREVER, FOREVER, False, "time")
    time = model.GetDimensionOrDie("time")
    for row, stop in enumerate(stops, len(depots)):
        time.CumulVar(manager.NodeToIndex(row)).SetRange(*data.window(stop.window))
    for index, vehicle in enumerate(fleet):
        for end in (model.Start(index), model.End(index)):
            time.CumulVar(end).SetRange(*data.window(depots[data.home(vehicle)].window))
        if vehicle.max_duration is not None:
            time.SetSpanUpperBoundForVehicle(data.whole(vehicle.max_duration), index)
