"""HGS-CVRP, the hybrid genetic search of Vidal (2022), through hygese."""

import numpy as np

from .scaled import Answer, Task, UnsupportedError, scaled


def solve(task: Task) -> Answer:
    import hygese

    problem = task.problem
    data, vehicle = scaled(problem), problem.vehicles[0]
    one_kind = len(problem.vehicles) == len(problem.depots) == 1 and vehicle.count == "unlimited"
    if not one_kind or vehicle.capacity is None or data.dimensions > 1 or vehicle.fixed_cost or data.timed:
        raise UnsupportedError("solves the capacitated problem alone.")
    if problem.depots[0].x is None or (data.distances != data.distances.T).any():
        raise UnsupportedError("needs coordinates and symmetric distances.")
    x, y = (data.points - data.points.min(axis=0)).T
    model = {"x_coordinates": x, "y_coordinates": y, "distance_matrix": data.distances / data.scale}
    model |= {"demands": np.append(0.0, problem.loads()[:, 0]), "vehicle_capacity": vehicle.capacity[0]}
    settings = hygese.AlgorithmParameters(timeLimit=task.seconds, seed=task.seed)
    found = hygese.Solver(settings, verbose=False).solve_cvrp(model)
    return Answer([data.itinerary(vehicle, route) for route in found.routes] or None)
