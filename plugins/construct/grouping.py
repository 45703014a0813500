"""Grouping stops by depot, the first phase of Mahdavi Asl et al."""

from math import inf

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    TOLERANCE,
    FloatGrid,
    Floats,
    Ints,
    Model,
    Solution,
    compiled,
    distance,
    home,
    inlined,
    parameter,
    route_fits,
    uniform,
)
from .kinds import Grouping


@inlined
def _reach(model: Model, vehicle: int, stop: int, by_blocks: bool) -> float:
    depot, x, y = home(model, vehicle), model.geography.x, model.geography.y
    if by_blocks:
        return float(abs(x[depot] - x[stop]) + abs(y[depot] - y[stop]))
    return distance(model, vehicle, depot, stop)


@inlined
def _in_stock(model: Model, stock: Floats, stop: int) -> bool:
    for order in range(model.order_starts[stop], model.order_starts[stop + 1]):
        if model.order_units[order] > stock[model.order_products[order]] + TOLERANCE:
            return False
    return True


@compiled
def _measure_regrets(model: Model, stops: Ints, by_blocks: bool, regrets: Floats) -> None:
    """How much farther each stop is from its second depot than from its nearest."""
    for index, stop in enumerate(stops):
        nearest, second, depot = inf, inf, NONE
        for vehicle in range(model.vehicle_count):
            reach = _reach(model, vehicle, stop, by_blocks)
            if home(model, vehicle) != depot:
                second = min(second, max(reach, nearest))
            if reach < nearest:
                nearest, depot = reach, home(model, vehicle)
        regrets[index] = second - nearest


@compiled
def _assign(solution: Solution, stops: Ints, by_blocks: bool, stock: FloatGrid, depots: Ints) -> None:
    model = solution.model
    for index, stop in enumerate(stops):
        nearest, ties = inf, 0
        for vehicle in range(model.vehicle_count):
            depot, reach = home(model, vehicle) - model.stop_count, _reach(model, vehicle, stop, by_blocks)
            if reach > nearest or depot == depots[stop] or solution.spare[vehicle] <= 0:
                continue
            if _in_stock(model, stock[depot], stop) and route_fits(solution, vehicle, stops[index : index + 1]):
                ties = ties + 1 if reach == nearest else 1
                if ties == 1 or uniform(solution) * ties < 1:
                    nearest, depots[stop] = reach, depot
        if depots[stop] != NONE:
            for order in range(model.order_starts[stop], model.order_starts[stop + 1]):
                stock[depots[stop], model.order_products[order]] -= model.order_units[order]


@frozen
class NearestDepot(Grouping):
    """Give each stop to the nearest depot that still has its orders in stock and a vehicle that can serve it."""

    name = "nearest-depot"
    measure: str = parameter(
        "travel",
        choices=("travel", "manhattan"),
        tune=("travel", "manhattan"),
        help="The problem's own distances, or Manhattan distances wherever it has x and y and no matrices",
    )

    def group(self, solution: Solution, stops: Ints, depots: Ints) -> None:
        model = solution.model
        by_blocks = self.measure == "manhattan" and not (model.problem.matrices or model.problem.geographic)
        if model.has_stock:
            # Scarce stock goes first to the stops that have most to lose at another depot.
            regrets = np.zeros(len(stops))
            _measure_regrets(model, stops, by_blocks, regrets)
            stops = stops[np.argsort(-regrets, kind="stable")]
        _assign(solution, stops, by_blocks, solution.stock.copy(), depots)
