"""Ropke and Pisinger's greedy and regret insertion. Both choose the next stop by its costs in the routes."""

from math import inf

from attrs import frozen

from ...core import (
    NONE,
    POOLED,
    Insertion,
    Solution,
    accept_quote,
    begin_quote,
    compiled,
    cost_change,
    inlined,
    kernel,
    memory,
    offer_route,
    parameter,
    quoted_cost,
    uniform,
    unserved_cost,
)
from .bank import (
    MAX_ROUTES,
    Bank,
    admit_batch,
    gather,
    new_bank,
    next_member,
    note_insertion,
    offer_fresh,
    offer_near,
    offer_touched,
    partner_of,
    price_row,
)

# A stop that fits nowhere near is tried in every route, so often that this comes to about so many positions a stop.
FAR_SEARCH = 200


@inlined
def _credit(solution: Solution, stop: int) -> float:
    """What a quote for a whole shipment takes off its cost."""
    partner = partner_of(solution.model, stop)
    return unserved_cost(solution, partner) if partner != NONE and solution.nodes[partner].route == POOLED else 0.0


@inlined
def _most_urgent(bank: Bank, solution: Solution, at_random: bool) -> int:
    """The position in `rows` of the stop to insert next: that of the greatest regret, and then of the greatest gain."""
    position, highest = 0, (-inf, -inf)
    for index in range(bank.count):
        row = bank.rows[index]
        urgency = (bank.limits[row], uniform(solution)) if at_random else (bank.regrets[row], bank.gains[row])
        if urgency > highest:
            position, highest = index, urgency
    return position


@inlined
def _least_change(bank: Bank, solution: Solution) -> float:
    """About the least that the step can come to: the dearest waiting stop goes in, and the others come free."""
    change, dearest = cost_change(solution), 0.0
    for row in bank.rows[: bank.count]:
        credit = _credit(solution, bank.stops[row])
        change -= unserved_cost(solution, bank.stops[row]) + credit
        # A stop without a place may yet find one further off.
        dearest = max(dearest, bank.best_costs[row] + credit if bank.best_costs[row] < bank.limits[row] else 0.0)
    return change + dearest


@compiled
def _place(bank: Bank, solution: Solution, row: int) -> int:
    """Insert the row's stop in its best route, unless that is beaten. Returns the stop that went in, or NONE."""
    stop = bank.stops[row]
    begin_quote(solution, stop, bank.limits[row], 0.0)
    if bank.best_routes[row] != NONE:
        offer_near(bank, solution, stop, bank.best_routes[row])
    offer_touched(bank, solution)
    offer_fresh(solution, stop)
    is_stranded = quoted_cost(solution) >= solution.model.missing_cost / 2 - _credit(solution, stop)
    if is_stranded and uniform(solution) * solution.scope_size < FAR_SEARCH:
        for route in solution.route_ids[: solution.route_count]:
            offer_route(solution, route)
    member = stop if accept_quote(solution) else NONE
    while member != NONE and solution.nodes[member].route < 0:
        member = next_member(solution.model, stop, member)
    return member


@compiled
def _open_route(bank: Bank, solution: Solution) -> None:
    """Give a queued stop a new route or trip, which may pay once other stops have joined it."""
    stop = bank.queue[bank.queued - 1]
    begin_quote(solution, stop, solution.model.missing_cost / 2, 0.0)
    offer_fresh(solution, stop)
    bank.queued -= accept_quote(solution)


@compiled
def insert_by_regret(bank: Bank, solution: Solution, eager: float, venture: float) -> None:
    """Insert the stops in the order of their regret, until the allowance is out of reach."""
    # Where not all stops fit, the cheapest would take the room every time, though more of the others might fit.
    at_random = gather(bank, solution) and uniform(solution) < 0.5
    bank.count, is_eager = 0, uniform(solution) < eager
    if bank.queued and uniform(solution) < venture:
        _open_route(bank, solution)
    while bank.count or bank.queued:
        if bank.count == 0:
            admit_batch(bank, solution, is_eager)
        if bank.queued == 0 and solution.model.monotone and _least_change(bank, solution) > solution.allowance:
            return
        position, routes_before = _most_urgent(bank, solution, at_random), solution.route_count
        row, bank.count = bank.rows[position], bank.count - 1
        bank.rows[position], bank.rows[bank.count] = bank.rows[bank.count], row
        stop = _place(bank, solution, row)
        if stop == NONE:
            continue
        vehicle = solution.routes[solution.nodes[stop].route].vehicle
        if solution.route_count > routes_before and solution.spare[vehicle] <= 0:
            # The last vehicle of a kind is gone, and with it some stops' fallbacks.
            for other in bank.rows[: bank.count]:
                price_row(bank, solution, other)
        else:
            note_insertion(bank, solution, stop)


@frozen
class _Parallel(Insertion):
    """All routes are built at once, from a table of each waiting stop's cost in each."""

    noise: float = parameter(
        0.0, at_least=0, tune=(0, 3), help="The most by which a cost is misjudged, in short legs' costs"
    )
    neighbours: int = parameter(20, at_least=1, tune=(8, 50), help="Beside how many of its nearest a stop may go")
    venture: float = parameter(
        0.05, at_least=0, at_most=1, tune=(0, 0.2), help="The chance that a step begins with a new route"
    )
    eager: float = parameter(
        0.15, at_least=0, at_most=1, tune=(0, 0.5), help="The chance that optional stops go in even if none pays alone"
    )


@frozen
class CheapestFirst(_Parallel):
    """Ropke and Pisinger's basic greedy insertion: of all the waiting stops, insert next the one that costs least."""

    name = "cheapest-first"
    bank: Bank = memory(lambda self, model: new_bank(model, self.neighbours, self.noise, 1))

    @kernel
    def recreate(self, solution: Solution) -> None:
        insert_by_regret(self.bank, solution, self.eager, self.venture)


@frozen
class RegretInsertion(_Parallel):
    """Insert next the stop that would lose most by not getting its best route: the sum over its next best routes."""

    name = "regret"
    routes: int = parameter(
        2, at_least=2, at_most=MAX_ROUTES, tune=(2, 5), help="How many routes count: the k of regret-k"
    )
    bank: Bank = memory(lambda self, model: new_bank(model, self.neighbours, self.noise, self.routes))

    @kernel
    def recreate(self, solution: Solution) -> None:
        insert_by_regret(self.bank, solution, self.eager, self.venture)
