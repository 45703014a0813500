"""Constructions that group stops by depot, and then route each group."""

import numpy as np
from attrs import frozen

from ...core import (
    NONE,
    Construction,
    InputError,
    Ints,
    Solution,
    add_route,
    clear_route,
    compiled,
    is_feasible,
    memory,
    open_route,
    parameter,
    route_cost,
    route_is_feasible,
    uniform,
    unserved_cost,
)
from .clarke_wright import ClarkeWright
from .grouping import NearestDepot
from .insertion import append_if_feasible, fill_routes, insert_each, list_unserved
from .kinds import Grouping, Ordering, Routing
from .savings import Saving

# Routes for which no vehicle was left are drafted again for the vehicles that are, at most this often.
PASSES = 12
NEIGHBOURS = 30


@compiled
def _add_drafts(solution: Solution, vehicles: Ints, starts: Ints, stops: Ints) -> None:
    """Add the drafts, without the stops that break a limit, and without routes that cost more than they are worth."""
    for index, vehicle in enumerate(vehicles):
        draft, was_feasible = stops[starts[index] : starts[index + 1]], is_feasible(solution)
        if solution.spare[vehicle] <= 0:
            continue
        route = add_route(solution, vehicle, draft)
        if not route_is_feasible(solution, route) or (was_feasible and not is_feasible(solution)):
            clear_route(solution, route)
            route = open_route(solution, vehicle)
            for stop in draft:
                append_if_feasible(solution, stop, route)
        worth = 0.0
        for stop in draft:
            worth += unserved_cost(solution, stop) if solution.nodes[stop].route == route else 0.0
        if route_cost(solution, route) > worth:
            clear_route(solution, route)


@compiled
def _order_all(solution: Solution, ordering: Ordering, vehicles: Ints, starts: Ints, stops: Ints) -> None:
    for index, vehicle in enumerate(vehicles):
        ordering.order(solution, vehicle, stops[starts[index] : starts[index + 1]])


def _build(
    solution: Solution,
    grouping: Grouping,
    routing: Routing,
    ordering: Ordering | None = None,
    passes: int = PASSES,
    insert_leftovers: bool = True,
) -> None:
    """Route the required stops, then the optional ones, and insert what is left of each where it costs least."""
    optional = solution.model.stop_data.column("skip_cost") >= 0

    def unserved(wanted: bool) -> Ints:
        stops = np.zeros(solution.pool_size, np.int64)
        list_unserved(solution, stops[:0], stops)
        return np.extract(optional[stops] == wanted, stops)

    for wanted in np.unique(optional):
        if solution.route_count and insert_leftovers:
            fill_routes(solution, unserved(wanted), NEIGHBOURS)
        for _ in range(passes):
            depots, before = np.full(len(optional), NONE), solution.pool_size
            grouping.group(solution, np.sort(unserved(wanted)), depots)
            drafts = routing.draft(solution, depots)
            if ordering is not None:
                _order_all(solution, ordering, *drafts)
            _add_drafts(solution, *drafts)
            if solution.pool_size in (0, before):
                break
        if insert_leftovers:
            insert_each(solution, unserved(wanted), NEIGHBOURS)


@frozen
class ThreePhase(Construction):
    """Mahdavi Asl et al.'s construction: group the stops by depot, divide each group into routes, order each route."""

    name = "three-phase"
    grouping: Grouping = parameter({"name": "nearest-depot", "measure": "manhattan"}, help="The first phase")
    routing: Routing = parameter({"name": "clarke-wright", "vehicles": "unit-cost"}, help="The second phase")
    ordering: Ordering = parameter("latest-start", help="The third phase")
    passes: int = parameter(
        PASSES, at_least=1, help="How often stops that are still unserved may go through the phases"
    )
    insert_leftovers: bool = parameter(True, help="Whether those left at the end are inserted where they cost least")

    def build(self, solution: Solution) -> None:
        _build(solution, self.grouping, self.routing, self.ordering, self.passes, self.insert_leftovers)


@frozen
class Savings(Construction):
    """Clarke and Wright's savings among near stops, from each stop's nearest depot, for any fleet."""

    name = "savings"
    saving: Saving = parameter(
        "combined", tune=("distance", "combined", "optimistic", "realistic"), help="What a join saves besides distance"
    )
    shape: float = parameter(
        1.0, at_least=0, tune=(0.2, 2.2), help="The weight of the new leg; more gives rounder routes"
    )
    neighbours: int = parameter(40, at_least=1, at_most=60, tune=(10, 60), help="How many stops each may be joined to")
    grouping: Grouping = memory(lambda self, model: NearestDepot())
    routing: Routing = memory(
        lambda self, model: ClarkeWright(saving=self.saving, shape=self.shape, neighbours=self.neighbours)
    )

    def build(self, solution: Solution) -> None:
        _build(solution, self.grouping, self.routing)


@frozen
class SavingsVariants(Construction):
    """Sadouni's 24 savings solutions: each call builds the next pairing of a saving and a shape.

    Once all have been built, it draws shapes at random from between the least and the greatest.
    """

    name = "savings-variants"
    savings: tuple[Saving, ...] = parameter(("realistic", "combined", "distance"), help="The savings to take in turn")
    shapes: tuple[float, ...] = parameter(
        (1.0, 1.25, 0.75, 1.5, 0.5, 1.75, 0.25, 2.0), at_least=0, help="The weights of the new leg to take in turn"
    )
    neighbours: int = parameter(40, at_least=1, at_most=60, tune=(10, 60), help="How many stops each may be joined to")
    grouping: Grouping = memory(lambda self, model: NearestDepot())
    routings: tuple[ClarkeWright, ...] = memory(
        lambda self, model: tuple(ClarkeWright(saving=saving, neighbours=self.neighbours) for saving in self.savings)
    )
    built: Ints = memory(lambda self, model: np.zeros(1, np.int64))

    def check(self) -> None:
        if not (self.savings and self.shapes):
            raise InputError("savings-variants needs at least one saving and one shape.")

    def build(self, solution: Solution) -> None:
        turn, saving = divmod(int(self.built[0]), len(self.savings))
        self.built[0] += 1
        if turn < len(self.shapes):
            shape = self.shapes[turn]
        else:
            shape = min(self.shapes) + uniform(solution) * (max(self.shapes) - min(self.shapes))
        routing = self.routings[saving]
        routing.shape = shape  # type: ignore[misc]  # The numbers of a bound component can change.
        _build(solution, self.grouping, routing)
