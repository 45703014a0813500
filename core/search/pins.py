"""Pinned stops: a plan must serve them, whatever the search has made of them."""

from math import inf

import numpy as np

from ..errors import InputError
from ..evaluator.edit import add_route, clear_route, remove
from ..evaluator.journal import commit, rollback
from ..evaluator.ledger import is_feasible
from ..evaluator.penalty_weights import set_penalty_weights
from ..evaluator.quote import insert_cheapest
from ..evaluator.repair import drop_until_feasible
from ..evaluator.snapshot import Snapshot, load, snapshot
from ..evaluator.trips import tidy_routes
from ..evaluator.workspace import Solution, is_routed
from ..model.structs import Model
from ..problem.records import position


class Pins:
    """The pinned stops of one period, as `orders`: for each vehicle that has any, their numbers in order."""

    def __init__(self, model: Model) -> None:
        self.model, pinning = model, [(n, v.pinned) for n, v in enumerate(model.problem.vehicles) if v.pinned]
        numbers = {stop.id: n for n, stop in enumerate(model.stops[: model.visit_count])} if pinning else {}
        orders = {vehicle: [numbers[name] for name in names if name in numbers] for vehicle, names in pinning}
        self.orders = {vehicle: order for vehicle, order in orders.items() if order}

    def lacking(self, taken: Snapshot) -> list[int]:
        """The vehicles of which some pinned stop is unserved."""
        return [vehicle for vehicle, order in self.orders.items() if not np.isin(order, taken.stops).all()]

    def restore(self, solution: Solution) -> None:
        """Serve the pinned stops in a feasible solution, at the expense of others if need be, and commit."""
        if not self.orders or not self.lacking(before := snapshot(solution)):
            return
        set_penalty_weights(solution, inf)
        self._serve(solution, self.lacking(before))
        if self.lacking(snapshot(solution)):
            # The other routes may hold the stock, or the like, that the pins need.
            load(solution, [])
            self._serve(solution, list(self.orders))
        for stop in before.stops.tolist():
            if not is_routed(solution, stop):
                insert_cheapest(solution, stop)
        drop_until_feasible(solution)

    def _serve(self, solution: Solution, vehicles: list[int]) -> None:
        for vehicle in vehicles:
            order = self.orders[vehicle]
            for route in solution.route_ids[: solution.route_count].tolist():
                if solution.routes[route].vehicle == vehicle:
                    clear_route(solution, route)
            for stop in order:
                if is_routed(solution, stop):
                    remove(solution, stop, 1)
            tidy_routes(solution)
            drop_until_feasible(solution)
            add_route(solution, vehicle, np.array(order, np.int64))
            if not is_feasible(solution):
                # They may need reloads between them, or the other stops of their shipments.
                rollback(solution)
                for stop in order:
                    if not is_routed(solution, stop):
                        insert_cheapest(solution, stop)
            commit(solution)

    def refuse_if_lacking(self, taken: Snapshot) -> None:
        fleet = self.model.problem.vehicles
        if lacking := self.lacking(taken):
            reason = "pinned: no route was found that serves these stops first, in this order, and keeps every limit."
            raise InputError(*(f"vehicles{position(vehicle, fleet[vehicle].id)}: {reason}" for vehicle in lacking))
