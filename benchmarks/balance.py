"""The rule `longest-route` on duration, beside OR-Tools with a global span cost.

    python benchmarks/balance.py SOLOMON_FILE... [--cost 2] [--seconds 6] [--peer-seconds 60]

OR-Tools' global span runs from the earliest start to the latest end. So that this is the longest duration, every
vehicle starts when the depot opens. Both plans are priced by `routeloom.check`.
"""

import argparse
import math
import time
from pathlib import Path

from attrs import evolve
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

import routeloom
from routeloom.core import Itinerary, Problem

# OR-Tools counts in whole numbers, and these files' distances are cut to a tenth.
SCALE = 10


def balanced(path: Path, cost: int) -> Problem:
    problem = routeloom.read(path, rounding="dimacs")
    fleet = tuple(evolve(vehicle, fixed_start=True) for vehicle in problem.vehicles)
    return evolve(problem, vehicles=fleet, plan_rules=({"name": "longest-route", "of": "duration", "cost": cost},))


def with_ortools(problem: Problem, cost: int, seconds: int) -> list[Itinerary]:
    (vehicle,), places = problem.vehicles, [problem.depots[0], *problem.stops]
    lengths = [[math.floor(SCALE * math.dist((a.x, a.y), (b.x, b.y)) + 1e-9) for b in places] for a in places]
    services = [0, *(round(SCALE * stop.service) for stop in problem.stops)]
    manager = pywrapcp.RoutingIndexManager(len(places), vehicle.count, 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(lengths))
    loads = routing.RegisterUnaryTransitVector([0, *(round(stop.demand[0]) for stop in problem.stops)])
    routing.AddDimension(loads, 0, round(vehicle.capacity[0]), True, "load")
    passing = [[service + length for length in row] for service, row in zip(services, lengths, strict=True)]
    horizon = round(SCALE * places[0].window[1])
    routing.AddDimension(routing.RegisterTransitMatrix(passing), horizon, horizon, True, "time")
    clock = routing.GetDimensionOrDie("time")
    clock.SetGlobalSpanCostCoefficient(cost)
    for node, stop in enumerate(problem.stops, 1):
        clock.CumulVar(manager.NodeToIndex(node)).SetRange(*(round(SCALE * (end or 0)) for end in stop.window))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.seconds = seconds
    found, itineraries = routing.SolveWithParameters(search), []
    for number in range(vehicle.count if found else 0):
        index, names = routing.Start(number), []
        while not routing.IsEnd(index := found.Value(routing.NextVar(index))):
            names.append(places[manager.IndexToNode(index)].id)
        if names:
            itineraries.append(Itinerary(vehicle.id, tuple(names)))
    return itineraries


def shown(problem: Problem, plan: object, processor_seconds: float) -> str:
    verdict = routeloom.check(problem, plan)
    cost = "no valid plan" if verdict.broken or verdict.missing else f"{verdict.cost:.1f}"
    return f"{cost} ({processor_seconds:.0f} s of processor time)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--cost", type=int, default=2, help="of a unit of the longest duration")
    parser.add_argument("--seconds", type=float, default=6)
    parser.add_argument("--peer-seconds", type=int, default=60)
    given = parser.parse_args()
    for path in given.files:
        problem = balanced(path, given.cost)
        routeloom.solve(problem, iterations=1, threads=1)
        began = time.process_time()
        ours = routeloom.solve(problem, time_limit=given.seconds, threads=1)
        between = time.process_time()
        theirs = with_ortools(problem, given.cost, given.peer_seconds)
        results = shown(problem, ours, between - began), shown(problem, theirs, time.process_time() - between)
        print(f"{path.stem:>8}: Routeloom {results[0]}, OR-Tools {results[1]}", flush=True)


if __name__ == "__main__":
    main()
