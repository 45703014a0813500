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
    Struct,
    compiled,
    distance,
    home,
    inlined,
    memory,
    parameter,
    route_fits,
    uniform,
)
from .kinds import Grouping


class Orders(Struct):
    """Stop s orders `units[i]` of `products[i]`, for i from `starts[s]` to `starts[s + 1]`."""

    starts: Ints
    products: Ints
    units: Floats
    # Each depot's units of each product, before any are drawn.
    stock: FloatGrid


def _orders_of(model: Model) -> Orders:
    """The orders that draw on limited stock: none, if no depot has a limit."""
    depots = model.problem.depots
    numbers = {product.id: number for number, product in enumerate(model.problem.products)}
    stock = [[inf if depot.stock is None else depot.stock.get(name, 0.0) for name in numbers] for depot in depots]
    orders = [stop.orders for stop in model.stops] if any(depot.stock is not None for depot in depots) else []
    return Orders(
        starts=np.cumsum([0, *map(len, orders)]) if orders else np.zeros(model.stop_count + 1, np.int64),
        products=[numbers[product] for order in orders for product in order],
        units=[units for order in orders for units in order.values()],
        stock=np.reshape(stock, (len(depots), len(numbers))),
    )


def _manhattan_points(model: Model, wanted: bool) -> FloatGrid:
    """Each place's x and y; or no rows, where the problem's own distances are to be used."""
    if not wanted or model.problem.matrices or model.problem.geographic:
        return np.zeros((0, 2))
    return np.array([(place.x, place.y) for place in (*model.stops, *model.problem.depots)], np.float64)


@inlined
def _depot_distance(model: Model, points: FloatGrid, vehicle: int, stop: int) -> float:
    depot = home(model, vehicle)
    if len(points):
        return float(abs(points[depot, 0] - points[stop, 0]) + abs(points[depot, 1] - points[stop, 1]))
    return distance(model, vehicle, depot, stop)


@inlined
def _in_stock(orders: Orders, stock: Floats, stop: int) -> bool:
    for order in range(orders.starts[stop], orders.starts[stop + 1]):
        if orders.units[order] > stock[orders.products[order]] + TOLERANCE:
            return False
    return True


@inlined
def _draw(orders: Orders, stock: Floats, stop: int) -> None:
    for order in range(orders.starts[stop], orders.starts[stop + 1]):
        stock[orders.products[order]] -= orders.units[order]


@compiled
def _draw_for_routes(solution: Solution, orders: Orders, stock: FloatGrid) -> None:
    """Take from the stock what the solution's routes already deliver."""
    model = solution.model
    for stop in range(model.stop_count):
        route = solution.nodes[stop].route
        if route >= 0:
            _draw(orders, stock[home(model, solution.routes[route].vehicle) - model.stop_count], stop)


@compiled
def _measure_regrets(model: Model, stops: Ints, points: FloatGrid, regrets: Floats) -> None:
    """How much farther each stop is from its second depot than from its nearest."""
    for index, stop in enumerate(stops):
        nearest, second, depot = inf, inf, NONE
        for vehicle in range(model.vehicle_count):
            length = _depot_distance(model, points, vehicle, stop)
            if home(model, vehicle) != depot:
                second = min(second, max(length, nearest))
            if length < nearest:
                nearest, depot = length, home(model, vehicle)
        regrets[index] = second - nearest


@compiled
def _assign(solution: Solution, stops: Ints, points: FloatGrid, orders: Orders, stock: FloatGrid, depots: Ints) -> None:
    """Give each stop in turn the nearest depot that can serve it, drawing lots among equals."""
    model = solution.model
    for index, stop in enumerate(stops):
        nearest, ties = inf, 0
        for vehicle in range(model.vehicle_count):
            depot, length = home(model, vehicle) - model.stop_count, _depot_distance(model, points, vehicle, stop)
            if length > nearest or depot == depots[stop] or solution.spare[vehicle] <= 0:
                continue
            if _in_stock(orders, stock[depot], stop) and route_fits(solution, vehicle, stops[index : index + 1]):
                ties = ties + 1 if length == nearest else 1
                if ties == 1 or uniform(solution) * ties < 1:
                    nearest, depots[stop] = length, depot
        if depots[stop] != NONE:
            _draw(orders, stock[depots[stop]], stop)


@frozen
class NearestDepot(Grouping):
    """Give each stop to the nearest depot that has a vehicle which can serve it, and still has its orders in stock."""

    name = "nearest-depot"
    measure: str = parameter(
        "travel",
        choices=("travel", "manhattan"),
        tune=("travel", "manhattan"),
        help="The problem's own distances, or Manhattan distances wherever it has x and y and no matrices",
    )
    heed_stock: bool = parameter(True, help="Whether to pass over a depot whose stock the earlier stops have used up")
    points: FloatGrid = memory(lambda self, model: _manhattan_points(model, self.measure == "manhattan"))
    orders: Orders = memory(lambda self, model: _orders_of(model))

    def group(self, solution: Solution, stops: Ints, depots: Ints) -> None:
        stock = np.full_like(self.orders.stock, inf)
        if self.heed_stock and len(self.orders.products):
            stock = self.orders.stock.copy()
            _draw_for_routes(solution, self.orders, stock)
            # Scarce stock goes first to the stops that have most to lose at another depot.
            regrets = np.zeros(len(stops))
            _measure_regrets(solution.model, stops, self.points, regrets)
            stops = stops[np.argsort(-regrets, kind="stable")]
        _assign(solution, stops, self.points, self.orders, stock, depots)
