"""The books of a solution: its totals, its pool of unserved stops and its fleet."""

from ..model.structs import NONE
from ..native import Floats, compiled, deferred, inlined
from .pricing import Price
from .state import LOAD, POOLED, RULES, SURPLUS, TIME, VIOLATIONS, RouteState, Score
from .workspace import COMMITTED, NOW, Solution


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
def group_is_served(solution: Solution, stop: int) -> bool:
    """Whether the stop is in a group of which some member is routed."""
    model = solution.model
    return model.has_groups and model.links[stop].group != NONE and solution.group_visits[model.links[stop].group] > 0


@deferred
def count_group(solution: Solution, stop: int, sign: int) -> bool:
    """Note that a stop enters the pool, or with a sign of -1 leaves it. Returns whether its group's service changes."""
    group = solution.model.links[stop].group
    if group == NONE:
        return True
    before = solution.group_visits[group]
    solution.group_visits[group] = before - sign
    solution.totals[NOW].surplus += max(before - sign - 1, 0) - max(before - 1, 0)
    return bool(min(before, before - sign) == 0)


@inlined
def _count_unserved(solution: Solution, stop: int, sign: int) -> None:
    if not solution.model.has_groups or count_group(solution, stop, sign):
        details = solution.model.stop_data[stop]
        solution.totals[NOW].missing += sign * details.loss
        if details.skip_cost > 0:
            solution.totals[NOW].cost += sign * details.skip_cost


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
    solution.totals[NOW].surplus += max(sign - before, 0) - max(-before, 0)


@compiled
def enlist(solution: Solution, route: int, sign: int) -> None:
    """Count a route as in use, with its vehicle, or with a sign of -1 as free."""
    boundary = solution.route_count - (sign < 0)
    other, rank = solution.route_ids[boundary], solution.route_ranks[route]
    solution.route_ids[rank], solution.route_ranks[other] = other, rank
    solution.route_ids[boundary], solution.route_ranks[route] = route, boundary
    solution.route_count += sign
    engage(solution, solution.routes[route].vehicle, sign)


@inlined
def penalty_at(solution: Solution, when: int, weights: Floats) -> float:
    """The penalty for all excess, NOW or as COMMITTED, at these weights."""
    totals = solution.totals[when]
    penalty = weights[LOAD] * totals.overload + weights[TIME] * totals.time_excess
    penalty += weights[VIOLATIONS] * totals.violations + weights[SURPLUS] * totals.surplus
    for number in range(solution.model.rule_count):
        penalty += weights[RULES + number] * solution.rule_totals[when, number]
    return float(penalty)


@inlined
def is_feasible(solution: Solution) -> bool:
    """Whether the solution breaks no limit. It may still leave stops unserved."""
    totals = solution.totals[NOW]
    routes = totals.overloaded_routes + totals.time_excess_routes + totals.violating_routes
    return routes + totals.broken_rules + totals.surplus == 0


@inlined
def true_cost(solution: Solution) -> float:
    """The cost that a plan would state: routes and skipped stops, without penalties."""
    return solution.totals[NOW].cost


@inlined
def penalised_cost(solution: Solution) -> float:
    """The cost to minimise: the true cost, the penalty weights, and a high price for each required stop left out."""
    totals = solution.totals[NOW]
    return (
        totals.cost
        + penalty_at(solution, NOW, solution.penalties.weights)
        + totals.missing * solution.model.missing_cost
    )


@inlined
def cost_change(solution: Solution) -> float:
    """How much `penalised_cost` has risen since the last commit."""
    now, then = solution.totals[NOW], solution.totals[COMMITTED]
    left_out = (now.missing - then.missing) * solution.model.missing_cost
    weights = solution.penalties.weights
    penalty = penalty_at(solution, NOW, weights) - penalty_at(solution, COMMITTED, weights)
    return (now.cost - then.cost) + penalty + left_out


@inlined
def unserved_cost(solution: Solution, stop: int) -> float:
    """What serving the stop, which is in the pool, would take off `penalised_cost`."""
    details = solution.model.stop_data[stop]
    if group_is_served(solution, stop):
        return 0.0
    return details.loss * solution.model.missing_cost + max(details.skip_cost, 0.0)


@inlined
def score(solution: Solution) -> Score:
    """The solution's rank: lower is better."""
    return Score(not is_feasible(solution), solution.totals[NOW].missing, solution.totals[NOW].cost)


@compiled
def exact_cost(solution: Solution) -> float:
    """The true cost summed afresh, free of the rounding that the running total gathers."""
    model, cost = solution.model, solution.totals[NOW].plan_cost
    for index in range(solution.route_count):
        cost += solution.routes[solution.route_ids[index]].cost
    for index in range(solution.pool_size):
        stop = solution.pool[index]
        # A group counts once, at the member where its ring turns back.
        if model.links[stop].next_in_group <= stop and not group_is_served(solution, stop):
            cost += max(model.stop_data[stop].skip_cost, 0.0)
    return cost
