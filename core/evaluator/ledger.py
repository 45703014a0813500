"""The books of a solution: its totals, its pool of unserved stops, its fleet and its stock."""

from ..model.structs import SLACK
from ..native import compiled, inlined
from .pricing import Price, excess
from .state import POOLED, RouteState, Score, Totals
from .workspace import COMMITTED, LOAD, NOW, SHARED, TIME, VIOLATIONS, Solution


@inlined
def book(solution: Solution, state: RouteState, price: Price) -> None:
    """Give a route its new price."""
    totals = solution.totals[NOW]
    totals.cost += price.cost - state.cost
    totals.overloaded_routes += int(price.overload > 0) - int(state.overload > 0)
    totals.time_excess_routes += int(price.time_excess > 0) - int(state.time_excess > 0)
    totals.violating_routes += int(price.violations > 0) - int(state.violations > 0)
    # Rounding left in a sum that should be zero would be multiplied by a penalty weight.
    totals.overload = totals.overload + (price.overload - state.overload) if totals.overloaded_routes else 0.0
    totals.time_excess = (
        totals.time_excess + (price.time_excess - state.time_excess) if totals.time_excess_routes else 0.0
    )
    totals.violations = totals.violations + (price.violations - state.violations) if totals.violating_routes else 0.0
    state.cost, state.overload, state.time_excess, state.violations = price


@inlined
def _count_unserved(solution: Solution, stop: int, sign: int) -> None:
    skip_cost = solution.model.stop_data[stop].skip_cost
    if skip_cost < 0:
        solution.totals[NOW].missing += sign
    else:
        solution.totals[NOW].cost += sign * skip_cost


@inlined
def enter_pool(solution: Solution, stop: int) -> None:
    solution.nodes[stop].route, solution.nodes[stop].pool_index = POOLED, solution.pool_size
    solution.pool[solution.pool_size] = stop
    solution.pool_size += 1
    _count_unserved(solution, stop, 1)


@inlined
def leave_pool(solution: Solution, stop: int) -> None:
    solution.pool_size -= 1
    index, last = solution.nodes[stop].pool_index, solution.pool[solution.pool_size]
    solution.pool[index], solution.nodes[last].pool_index = last, index
    _count_unserved(solution, stop, -1)


@inlined
def engage(solution: Solution, vehicle: int, sign: int) -> None:
    """Take one vehicle of this kind, or with a sign of -1 give it back."""
    before = solution.spare[vehicle]
    solution.spare[vehicle] = before - sign
    solution.totals[NOW].surplus_vehicles += max(sign - before, 0) - max(-before, 0)


@compiled
def enlist(solution: Solution, route: int, sign: int) -> None:
    """Count a route as in use, with its vehicle, or with a sign of -1 as free."""
    boundary = solution.route_count - (sign < 0)
    other, rank = solution.route_ids[boundary], solution.route_ranks[route]
    solution.route_ids[rank], solution.route_ranks[other] = other, rank
    solution.route_ids[boundary], solution.route_ranks[route] = route, boundary
    solution.route_count += sign
    engage(solution, solution.routes[route].vehicle, sign)


@compiled
def draw_stock(solution: Solution, vehicle: int, stop: int, sign: int) -> None:
    """Take the stop's orders from the vehicle's depot, or with a sign of -1 put them back."""
    model, totals = solution.model, solution.totals[NOW]
    stock = solution.stock[model.vehicle_types[vehicle].home - model.stop_count]
    for order in range(model.order_starts[stop], model.order_starts[stop + 1]):
        product = model.order_products[order]
        before = excess(0.0, stock[product])
        stock[product] -= sign * model.order_units[order]
        after = excess(0.0, stock[product])
        totals.overdrawn_stocks += int(after > 0) - int(before > 0)
        totals.overdrawn = totals.overdrawn + (after - before) if totals.overdrawn_stocks else 0.0


@compiled
def shortfall(solution: Solution, vehicle: int, stop: int) -> float:
    """How many units more the vehicle's depot would lack if it served the stop."""
    model, lacking = solution.model, 0.0
    stock = solution.stock[model.vehicle_types[vehicle].home - model.stop_count]
    for order in range(model.order_starts[stop], model.order_starts[stop + 1]):
        left = stock[model.order_products[order]]
        lacking += excess(model.order_units[order], left) - excess(0.0, left)
    return lacking


@inlined
def shared_excess(solution: Solution, totals: Totals) -> float:
    return totals.overdrawn + totals.surplus_vehicles + max(totals.late_stops - solution.late_allowance, 0)


@inlined
def _penalty(solution: Solution, totals: Totals) -> float:
    prices = solution.penalties.weights
    own = prices[LOAD] * totals.overload + prices[TIME] * totals.time_excess + prices[VIOLATIONS] * totals.violations
    return float(own + prices[SHARED] * shared_excess(solution, totals))


@inlined
def is_feasible(solution: Solution) -> bool:
    """Whether the solution breaks no limit. It may still leave stops unserved."""
    totals = solution.totals[NOW]
    routes = totals.overloaded_routes + totals.time_excess_routes + totals.violating_routes
    return routes == 0 and shared_excess(solution, totals) <= SLACK


@inlined
def true_cost(solution: Solution) -> float:
    """The cost that a plan would state: routes and skipped stops, without penalties."""
    return solution.totals[NOW].cost


@inlined
def penalised_cost(solution: Solution) -> float:
    """The cost to minimise: the true cost, the penalty weights, and a high price for each required stop left out."""
    totals = solution.totals[NOW]
    return totals.cost + _penalty(solution, totals) + totals.missing * solution.model.missing_cost


@inlined
def cost_change(solution: Solution) -> float:
    """How much `penalised_cost` has risen since the last commit."""
    now, then = solution.totals[NOW], solution.totals[COMMITTED]
    left_out = (now.missing - then.missing) * solution.model.missing_cost
    return (now.cost - then.cost) + (_penalty(solution, now) - _penalty(solution, then)) + left_out


@inlined
def unserved_cost(solution: Solution, stop: int) -> float:
    """What leaving the stop in the pool adds to `penalised_cost`."""
    skip_cost = solution.model.stop_data[stop].skip_cost
    return solution.model.missing_cost if skip_cost < 0 else skip_cost


@inlined
def score(solution: Solution) -> Score:
    """The solution's rank: lower is better."""
    return Score(not is_feasible(solution), solution.totals[NOW].missing, solution.totals[NOW].cost)


@compiled
def exact_cost(solution: Solution) -> float:
    """The true cost summed afresh, free of the rounding that the running total gathers."""
    cost = 0.0
    for index in range(solution.route_count):
        cost += solution.routes[solution.route_ids[index]].cost
    for index in range(solution.pool_size):
        cost += max(solution.model.stop_data[solution.pool[index]].skip_cost, 0.0)
    return cost
