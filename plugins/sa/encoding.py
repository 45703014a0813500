"""Mahdavi Asl et al.'s three-part chromosome."""

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    Encoding,
    Ints,
    Model,
    Solution,
    add_route,
    clear_routes,
    compiled,
    head,
    home,
    kernel,
    memory,
)


@frozen
class DepotVehiclePriority(Encoding):
    """Three numbers for each stop: its depot, its vehicle among that depot's, and its place in the vehicle's order.

    All count from 0, and an unserved stop has -1 for each. A depot with k kinds of vehicle numbers the first vehicle
    of each kind 0 to k - 1, the second k to 2k - 1, and so on.
    """

    name = "depot-vehicle-priority"
    used: Ints = memory(lambda self, model: np.zeros(model.vehicle_count, np.int64))

    def length(self, model: Model) -> int:
        return 3 * model.stop_count

    @kernel
    def encode(self, solution: Solution, genes: Ints) -> None:
        model = solution.model
        genes[:], self.used[:] = NONE, 0
        for route in solution.route_ids[: solution.route_count]:
            vehicle, node, kinds, rank = solution.routes[route].vehicle, head(solution, route), 0, 0
            for other in range(model.vehicle_count):
                if home(model, other) == home(model, vehicle):
                    kinds, rank = kinds + 1, rank + (other < vehicle)
            for priority in range(solution.routes[route].stop_count):
                node = solution.nodes[node].succ
                genes[3 * node] = home(model, vehicle) - model.stop_count
                genes[3 * node + 1], genes[3 * node + 2] = self.used[vehicle] * kinds + rank, priority
            self.used[vehicle] += 1

    def decode(self, solution: Solution, genes: Ints) -> None:
        depots, numbers, priorities = genes.reshape(-1, 3).T
        _decode(solution, genes, np.lexsort((priorities, numbers, depots)))


@compiled
def _kind_of(model: Model, depot: int, number: int) -> int:
    """The kind of a depot's vehicle with this number; NONE if there is no such depot, or it has no vehicles."""
    kinds = 0
    for vehicle in range(model.vehicle_count):
        kinds += home(model, vehicle) == model.stop_count + depot
    rank = number % max(kinds, 1)
    for vehicle in range(model.vehicle_count):
        if home(model, vehicle) == model.stop_count + depot:
            if rank == 0:
                return vehicle
            rank -= 1
    return NONE


@compiled
def _decode(solution: Solution, genes: Ints, stops: Ints) -> None:
    """`stops` are in the order of their genes."""
    clear_routes(solution)
    first = 0
    for end in range(1, len(stops) + 1):
        depot, number = genes[3 * stops[first]], genes[3 * stops[first] + 1]
        if end == len(stops) or genes[3 * stops[end]] != depot or genes[3 * stops[end] + 1] != number:
            vehicle = _kind_of(solution.model, depot, number)
            if vehicle != NONE:
                add_route(solution, vehicle, stops[first:end])
            first = end
