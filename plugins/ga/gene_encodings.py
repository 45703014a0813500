"""Encodings in which each stop has genes of its own, at a fixed position. Any mixture of them is a solution."""

import math

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    Encoding,
    Floats,
    Ints,
    Model,
    Solution,
    add_route,
    clear_routes,
    compiled,
    head,
    home,
    inlined,
    kernel,
    parameter,
    uniform,
)
from .encodings import write_order
from .scratch import fill, per_stop, per_vehicle
from .splits import Split

KEY_RANGE = 2**48


@inlined
def _sorts_before(genes: Ints, width: int, one: int, other: int) -> bool:
    for offset in range(width):
        if genes[one * width + offset] != genes[other * width + offset]:
            return bool(genes[one * width + offset] < genes[other * width + offset])
    return one < other


@compiled
def sort_stops(genes: Ints, stops: Ints) -> None:
    """Fill `stops` with every stop, in the order of their genes. It is a Shell sort, which needs no memory."""
    count, gap = len(stops), 1
    width = len(genes) // count
    for stop in range(count):
        stops[stop] = stop
    while gap < count // 3:
        gap = 3 * gap + 1
    while gap:
        for end in range(gap, count):
            stop, position = stops[end], end
            while position >= gap and _sorts_before(genes, width, stop, stops[position - gap]):
                stops[position] = stops[position - gap]
                position -= gap
            stops[position] = stop
        gap //= 3


@frozen
class RandomKeys(Encoding):
    """A random key for each stop (Bean 1994). Sorting by key gives a row of stops, which a split cuts into routes.

    Keys are whole numbers from 0 to 2 ** 48, which stand for Bean's fractions from 0 to 1.
    """

    name = "random-keys"
    split: Split = parameter("shortest-path", tune=("greedy", "shortest-path"), help="Cuts the row into routes")
    order: Ints = per_stop()
    written: Ints = per_stop()
    sums: Floats = per_stop(np.float64)

    def length(self, model: Model) -> int:
        return model.stop_count

    @kernel
    def encode(self, solution: Solution, genes: Ints) -> None:
        write_order(solution, self.order, self.written)
        # The running sums of exponential draws, over their total, are uniform draws that are already sorted.
        count, total = len(genes), 0.0
        for position in range(count + 1):
            total -= math.log(1 - uniform(solution))
            self.sums[position] = total
        for position in range(count):
            genes[self.order[position]] = int(self.sums[position] / total * (KEY_RANGE - count)) + position

    @kernel
    def decode(self, solution: Solution, genes: Ints) -> None:
        clear_routes(solution)
        order = self.order[: len(genes)]
        sort_stops(genes, order)
        self.split.cut(solution, order)


@compiled
def _vehicle_of(model: Model, depot: int, number: int) -> int:
    """The type of a depot's vehicle with this number; NONE if there is no such depot, or it has no vehicles."""
    types = 0
    for vehicle in range(model.vehicle_count):
        types += home(model, vehicle) == model.stop_count + depot
    rank = number % max(types, 1)
    for vehicle in range(model.vehicle_count):
        if home(model, vehicle) == model.stop_count + depot:
            if rank == 0:
                return vehicle
            rank -= 1
    return NONE


@frozen
class DepotVehiclePriority(Encoding):
    """Three numbers for each stop: its depot, its vehicle there, and its priority on the route (Mahdavi Asl et al.).

    All count from 0, and an unserved stop has -1 for each. A depot with k types of vehicle numbers the first vehicle
    of each type 0 to k - 1, the second k to 2k - 1, and so on.
    """

    name = "depot-vehicle-priority"
    used: Ints = per_vehicle()
    order: Ints = per_stop()

    def length(self, model: Model) -> int:
        return 3 * model.stop_count

    @kernel
    def encode(self, solution: Solution, genes: Ints) -> None:
        model = solution.model
        fill(genes, NONE)
        fill(self.used, 0)
        for route in solution.route_ids[: solution.route_count]:
            vehicle, node, types, rank = solution.routes[route].vehicle, head(solution, route), 0, 0
            for other in range(model.vehicle_count):
                if home(model, other) == home(model, vehicle):
                    types, rank = types + 1, rank + (other < vehicle)
            for priority in range(solution.routes[route].stop_count):
                node = solution.nodes[node].succ
                genes[3 * node] = home(model, vehicle) - model.stop_count
                genes[3 * node + 1], genes[3 * node + 2] = self.used[vehicle] * types + rank, priority
            self.used[vehicle] += 1

    @kernel
    def decode(self, solution: Solution, genes: Ints) -> None:
        clear_routes(solution)
        stops, first = self.order[: solution.model.stop_count], 0
        sort_stops(genes, stops)
        for end in range(1, len(stops) + 1):
            depot, number = genes[3 * stops[first]], genes[3 * stops[first] + 1]
            if end == len(stops) or genes[3 * stops[end]] != depot or genes[3 * stops[end] + 1] != number:
                vehicle = _vehicle_of(solution.model, depot, number)
                if vehicle != NONE:
                    add_route(solution, vehicle, stops[first:end])
                first = end
