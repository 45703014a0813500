"""Cutting a row of stops into routes."""

from math import inf

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    Component,
    Floats,
    Ints,
    Model,
    Solution,
    add_route,
    compiled,
    is_feasible,
    is_spare,
    kernel,
    memory,
    price_route,
    remove,
    required,
    route_fits,
    unserved_cost,
)
from .scratch import per_stop

# The most stops that one shortest-path split may pass while it prices routes: some tens of milliseconds.
MAX_WORK = 4_000_000


@frozen
class Split(Component):
    """Cuts a row of stops into routes, and gives each a vehicle."""

    kind = "split"

    @required
    def cut(self, solution: Solution, stops: Ints) -> None:
        """Add routes of consecutive `stops`, which are all in the pool. Those that fit nowhere may stay there."""
        raise NotImplementedError


@compiled
def _reach(solution: Solution, vehicle: int, stops: Ints) -> int:
    """How many of the first stops the vehicle can serve: found by doubling, then halving."""
    fitting, failing = 0, len(stops) + 1
    while failing - fitting > 1:
        count = min(2 * fitting + 1, len(stops)) if failing > len(stops) else (fitting + failing) // 2
        if route_fits(solution, vehicle, stops[:count]):
            fitting = count
        else:
            failing = count
    return fitting


@compiled
def _add_what_fits(solution: Solution, vehicle: int, stops: Ints) -> int:
    """Add a route, and shorten it until the limits that routes share hold too. Returns its length."""
    add_route(solution, vehicle, stops)
    count = len(stops)
    while count and not is_feasible(solution):
        surplus = 1 + count // 32
        count -= surplus
        remove(solution, stops[count], surplus)
    return count


@compiled
def _fill_greedily(solution: Solution, stops: Ints) -> None:
    """Give the next stops, as many as fit, to the spare vehicle that serves them at the least cost per stop."""
    start = 0
    while start < len(stops):
        chosen, length, least = NONE, 0, inf
        for vehicle in range(solution.model.vehicle_count):
            reach = _reach(solution, vehicle, stops[start:]) if is_spare(solution, vehicle) else 0
            if reach:
                cost = price_route(solution, vehicle, stops[start : start + reach]) / reach
                if cost < least:
                    chosen, length, least = vehicle, reach, cost
        if chosen != NONE:
            length = _add_what_fits(solution, chosen, stops[start : start + length])
        start += max(length, 1)


@frozen
class GreedySplit(Split):
    """Fill one vehicle after another, each time the spare one that costs least per stop."""

    name = "greedy"

    @kernel
    def cut(self, solution: Solution, stops: Ints) -> None:
        _fill_greedily(solution, stops)


@compiled
def _find_path(solution: Solution, stops: Ints, costs: Floats, lengths: Ints, work_left: int) -> int:
    """For each position, the cheapest way to serve the rest, and the length of its first route; 0 skips the stop.

    Returns what remains of `work_left`. That is negative if it gave up, which it does as soon as it can tell.
    """
    count, work = len(stops), 0
    costs[count] = 0.0
    for start in range(count - 1, -1, -1):
        costs[start], lengths[start] = costs[start + 1] + unserved_cost(solution, stops[start]), 0
        for vehicle in range(solution.model.vehicle_count):
            reach = _reach(solution, vehicle, stops[start:]) if is_spare(solution, vehicle) else 0
            work += reach * (reach + 8) // 2
            if work * count > work_left * (count - start):
                return -1
            for length in range(1, reach + 1):
                cost = price_route(solution, vehicle, stops[start : start + length]) + costs[start + length]
                if cost < costs[start]:
                    costs[start], lengths[start] = cost, length
    return work_left - work


@compiled
def _cheapest_spare(solution: Solution, stops: Ints) -> int:
    chosen, least = NONE, inf
    for vehicle in range(solution.model.vehicle_count):
        if is_spare(solution, vehicle):
            cost = price_route(solution, vehicle, stops)
            if cost < least and route_fits(solution, vehicle, stops):
                chosen, least = vehicle, cost
    return chosen


@compiled
def _spare_count(solution: Solution) -> int:
    count = 0
    for spare in solution.spare:
        count += spare
    return count


def _work_limit(model: Model) -> int:
    """Pricing a route is several times slower if it has soft windows or rules."""
    problem = model.problem
    soft = any(stop.soft_window != (None, None) for stop in model.stops)
    slow = soft or problem.route_rules or any(vehicle.soft_end is not None for vehicle in problem.vehicles)
    return MAX_WORK // 8 if slow else MAX_WORK


@frozen
class ShortestPathSplit(Split):
    """Cut where the routes cost least in all (Prins 2004).

    That is optimal for an unlimited fleet with no shared limits. When a kind of vehicle runs out, the rest of the row
    is cut anew. The last vehicle, and routes so long that pricing every cut would take too long, are filled greedily.
    """

    name = "shortest-path"
    costs: Floats = per_stop(np.float64)
    lengths: Ints = per_stop()
    work_limit: int = memory(lambda self, model: _work_limit(model))

    @kernel
    def cut(self, solution: Solution, stops: Ints) -> None:
        start, work_left = 0, self.work_limit
        while start < len(stops) and _spare_count(solution) > 1:
            work_left = _find_path(solution, stops[start:], self.costs[start:], self.lengths[start:], work_left)
            if work_left < 0:
                break
            first = start
            while start < len(stops):
                route = stops[start : start + self.lengths[start]]
                vehicle = _cheapest_spare(solution, route) if len(route) else NONE
                if vehicle != NONE:
                    start += max(_add_what_fits(solution, vehicle, route), 1)
                elif len(route) and start > first:
                    break
                else:
                    start += 1
        _fill_greedily(solution, stops[start:])
