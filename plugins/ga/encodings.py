"""Encodings whose genes begin with every stop once, in the order of service."""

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
    inlined,
    kernel,
    parameter,
    route_stops,
)
from .scratch import copy, fill, per_stop, per_vehicle
from .splits import Split


@inlined
def tour_label(solution: Solution, vehicle: int, unit: int) -> int:
    """The label of one of the vehicles of a kind."""
    return unit * solution.model.vehicle_count + vehicle


@inlined
def tour_end(labels: Ints, start: int) -> int:
    """The position after the run of equal labels that begins at `start`."""
    end = start + 1
    while end < len(labels) and labels[end] == labels[start]:
        end += 1
    return end


@compiled
def write_order(solution: Solution, order: Ints, written: Ints) -> None:
    """List the routes by their lowest stop, so that like solutions get like genes; then the unserved stops."""
    fill(written, 0)
    count = 0
    for stop in range(solution.model.stop_count):
        route = solution.nodes[stop].route
        if route >= 0 and not written[route]:
            written[route] = 1
            count += route_stops(solution, route, order[count:])
    copy(solution.pool[: solution.pool_size], order[count:])


@frozen
class Tours(Encoding):
    """A tour for each vehicle (Firouzi et al.).

    After the n stops come n labels: that of the vehicle which serves the stop in the same position, or -1.
    """

    name = "tours"
    written: Ints = per_stop()
    units: Ints = per_vehicle()

    def length(self, model: Model) -> int:
        return 2 * model.stop_count

    @kernel
    def encode(self, solution: Solution, genes: Ints) -> None:
        count, previous, label = solution.model.stop_count, NONE, NONE
        write_order(solution, genes, self.written)
        fill(self.units, 0)
        for position in range(count):
            route = solution.nodes[genes[position]].route
            if route < 0:
                label = NONE
            elif route != previous:
                vehicle = solution.routes[route].vehicle
                label = tour_label(solution, vehicle, self.units[vehicle])
                self.units[vehicle] += 1
            genes[count + position], previous = label, route

    @kernel
    def decode(self, solution: Solution, genes: Ints) -> None:
        clear_routes(solution)
        count, start = solution.model.stop_count, 0
        labels = genes[count:]
        while start < count:
            end, vehicle = tour_end(labels, start), labels[start] % solution.model.vehicle_count
            if labels[start] != NONE and solution.spare[vehicle] > 0:
                add_route(solution, vehicle, genes[start:end])
            start = end


@frozen
class Permutation(Encoding):
    """All the stops in one row, which a split cuts into routes (Lee and Yu)."""

    name = "permutation"
    split: Split = parameter("shortest-path", tune=("greedy", "shortest-path"), help="Cuts the row into routes")
    written: Ints = per_stop()

    def length(self, model: Model) -> int:
        return model.stop_count

    @kernel
    def encode(self, solution: Solution, genes: Ints) -> None:
        write_order(solution, genes, self.written)

    @kernel
    def decode(self, solution: Solution, genes: Ints) -> None:
        clear_routes(solution)
        self.split.cut(solution, genes)
