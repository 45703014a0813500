"""Matching vehicles to routes."""

from attrs import frozen

from ...core import (
    Polish,
    Solution,
    below,
    cheapest_vehicle,
    compiled,
    kernel,
    parameter,
    set_vehicle,
    touched_count,
    touched_route,
    uniform,
    vehicle_change_cost,
)


@compiled
def _trade(solution: Solution, first: int, second: int) -> None:
    """Swap two routes' vehicles if that is cheaper."""
    model, routes = solution.model, solution.routes
    one, other = routes[first].vehicle, routes[second].vehicle
    if one == other or routes[second].stop_count == 0 or (solution.spare[one] > 0 and solution.spare[other] > 0):
        return
    # Across families, two changes that count in one plan rule's totals cannot be priced apart.
    if model.has_plan_rules and model.vehicle_types[one].family != model.vehicle_types[other].family:
        return
    if (
        vehicle_change_cost(solution, first, other) + vehicle_change_cost(solution, second, one)
        < -1e-9 * model.unit_cost
    ):
        set_vehicle(solution, first, other)
        set_vehicle(solution, second, one)


@frozen
class FleetPolish(Polish):
    """Give each changed route its cheapest spare vehicle, or trade vehicles with another route."""

    name = "fleet"
    widely: float = parameter(
        0.1, at_least=0, at_most=1, tune=(0, 1), help="The chance to try vehicles of other depots, speeds or shifts too"
    )

    @kernel
    def polish(self, solution: Solution) -> None:
        if solution.model.vehicle_count == 1:
            return
        widely, count = uniform(solution) < self.widely, touched_count(solution)
        vehicle_types, routes = solution.model.vehicle_types, solution.routes
        for index in range(count):
            route = touched_route(solution, index)
            if routes[route].stop_count == 0:
                continue
            vehicle = cheapest_vehicle(solution, route, widely)
            if vehicle != routes[route].vehicle:
                set_vehicle(solution, route, vehicle)
            for rank in range(index + 1, count + 1):
                if rank < count:
                    other = touched_route(solution, rank)
                else:
                    other = solution.route_ids[below(solution, solution.route_count)]
                if routes[other].stop_count and (
                    widely or vehicle_types[routes[other].vehicle].family == vehicle_types[routes[route].vehicle].family
                ):
                    _trade(solution, route, other)
