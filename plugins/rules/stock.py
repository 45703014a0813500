"""Depots with only so much of each product, from Mahdavi Asl et al.'s model."""

from collections.abc import Iterator
from math import inf

import numpy as np
from attrs import frozen

from ...core import (
    TOLERANCE,
    ClosedForm,
    Floats,
    Ints,
    PlanRule,
    Problem,
    RouteFacts,
    RuleData,
    Struct,
    Vehicle,
    figures,
    inlined,
    kernel,
    memory,
)


class Orders(Struct):
    """Stop s orders `units[i]` of `products[i]`, for i from `starts[s]` to `starts[s + 1]`."""

    starts: Ints
    products: Ints
    units: Floats
    product_count: int


def _orders(_: object, model: RuleData) -> Orders:
    numbers = {product.id: number for number, product in enumerate(model.problem.products)}
    return Orders(
        starts=np.cumsum([0, *(len(stop.orders) for stop in model.stops)]),
        products=[numbers[product] for stop in model.stops for product in stop.orders],
        units=[units for stop in model.stops for units in stop.orders.values()],
        product_count=len(numbers),
    )


def _held(_: object, model: RuleData) -> Floats:
    stocks, products = (depot.stock for depot in model.problem.depots), model.problem.products
    return np.array([inf if stock is None else stock.get(each.id, 0.0) for stock in stocks for each in products])


def _homes(_: object, model: RuleData) -> Ints:
    problem = model.problem
    numbers = {depot.id: number for number, depot in enumerate(problem.depots)}
    return np.array([numbers[problem.home(vehicle).id] for vehicle in problem.vehicles], np.int64)


@inlined
def _draw(orders: Orders, depot: int, stop: int, sign: int, amounts: Floats) -> None:
    for order in range(orders.starts[stop], orders.starts[stop + 1]):
        amounts[depot * orders.product_count + orders.products[order]] += sign * orders.units[order]


@frozen
class Stock(PlanRule):
    """The trips that load at a depot together take no more than its `stock` of each product."""

    name = "stock"
    claims = ("depots.stock",)
    divisible = True
    orders: Orders = memory(_orders)
    homes: Ints = memory(_homes)
    # Like the totals, it has an entry for each product at each depot.
    held: Floats = memory(_held)
    problem: Problem = memory(lambda self, model: model.problem)

    def total_count(self, problem: Problem) -> int:
        return len(problem.depots) * len(problem.products)

    @kernel
    def contribute(self, route: RouteFacts, amounts: Floats) -> None:
        for index in range(route.stops):
            _draw(self.orders, route.depots[index], route.visits[index], 1, amounts)

    @kernel
    def add_visit(self, vehicle: int, stop: int, sign: int, amounts: Floats) -> None:
        _draw(self.orders, self.homes[vehicle], stop, sign, amounts)

    @kernel
    def excess(self, totals: Floats) -> float:
        lacking = 0.0
        for index in range(len(totals)):
            if totals[index] > self.held[index] + TOLERANCE / 2:
                lacking += totals[index] - self.held[index]
        return lacking

    def describe_excess(self, totals: Floats) -> Iterator[str]:
        for index in np.flatnonzero(totals > self.held + TOLERANCE / 2).tolist():
            depot, product = divmod(index, self.orders.product_count)
            taken, held = figures(totals[index], self.held[index])
            names = self.problem.depots[depot].id, self.problem.products[product].id
            yield f'depot "{names[0]}" gives out {taken} of "{names[1]}", but has {held} in stock'

    def closed_form(self, problem: Problem, vehicle: Vehicle) -> ClosedForm:
        return ClosedForm(stock={depot.id: depot.stock for depot in problem.depots if depot.stock is not None})
