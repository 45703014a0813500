"""Clarke and Wright's savings method, for one depot at a time."""

from collections.abc import Sequence
from math import inf
from operator import attrgetter

import numpy as np
from attrs import fields, frozen

from ...core import (
    NONE,
    Ints,
    Model,
    Solution,
    Stop,
    Table,
    Vehicle,
    compiled,
    finish,
    home,
    memory,
    parameter,
    price_route,
    route_fits,
)
from .chains import Chains, Link, begin_chains, join_chains, list_near_ends, unroll
from .heap import Heap
from .kinds import Drafts, Routing
from .savings import Saving, Sizes

# Ends whose neighbours all lie inside routes get new lists, of one another. That takes the square of their number.
MAX_LOOSE_ENDS = 1500
MAX_PASSES = 4
# The keys that put no limit on a route but its load, as long as the model is not `timed`.
PLACE_KEYS = {"id", "x", "y", "lat", "lon", "location", "data", "window", "soft_window", "early_cost", "late_cost"}
LOAD_ONLY_KEYS = {
    Stop: {*PLACE_KEYS, "demand", "orders", "service", "period", "skip_cost", "priority"},
    Vehicle: {
        *("id", "type", "data", "count", "depot", "end_depot", "capacity", "fixed_cost", "distance_cost"),
        *("speed", "profile", "shift", "fixed_start", "preparation", "skills"),
    },
}


def _uses_other_keys(items: Sequence[Stop] | Sequence[Vehicle]) -> bool:
    kind = type(items[0])
    defaults = kind("any")
    others = attrgetter(*(field.name for field in fields(kind) if field.name not in LOAD_ONLY_KEYS[kind]))
    return any(map(others(defaults).__ne__, map(others, items)))


def _is_limited_by_load_alone(model: Model) -> bool:
    """Whether a route fits as soon as its one load does, and costs the same in both directions."""
    problem = model.problem
    if model.timed or not model.symmetric or problem.dimensions > 1:
        return False
    if problem.route_rules or problem.shipments or _uses_other_keys(problem.vehicles) or _uses_other_keys(model.stops):
        return False
    matrices = [matrix for profile in problem.matrices.values() for matrix in (profile.distance, profile.duration)]
    return all(matrix is None or np.isfinite(matrix).all() for matrix in matrices)


@frozen
class ClarkeWright(Routing):
    """Start with a route per stop, and join routes end to end, greatest saving first, while they keep their limits."""

    name = "clarke-wright"
    saving: Saving = parameter(
        "distance", tune=("distance", "combined", "optimistic", "realistic"), help="What a join saves besides distance"
    )
    shape: float = parameter(
        1.0, at_least=0, tune=(0.2, 2.2), help="The weight of the new leg; more gives rounder routes"
    )
    # One bit of a whole number records each failed join.
    neighbours: int = parameter(40, at_least=1, at_most=60, tune=(10, 60), help="How many stops each may be joined to")
    vehicles: str = parameter(
        "cheapest",
        choices=("cheapest", "unit-cost"),
        tune=("cheapest", "unit-cost"),
        help="Routes grow to fit any vehicle and take the cheapest; or grow to fit the one with the least fixed cost "
        "per capacity, and take the least fixed cost",
    )
    load_alone: bool = memory(lambda self, model: _is_limited_by_load_alone(model))
    homes: Ints = memory(lambda self, model: np.array([home(model, kind) for kind in range(model.vehicle_count)]))

    def draft(self, solution: Solution, depots: Ints) -> Drafts:
        count = solution.model.stop_count
        homes, links = self.homes - count, Table(Link, count)
        links.column("far_end")[:] = NONE
        vehicles, starts, stops = np.zeros(count, np.int64), np.zeros(count + 1, np.int64), np.zeros(count, np.int64)
        drafted = 0
        for depot in np.unique(depots[depots != NONE]):
            own, fleet = np.flatnonzero(depots == depot), np.flatnonzero((homes == depot) & (solution.spare > 0))
            if len(fleet):
                chains = self._chains(solution, links, fleet, len(own))
                firsts = self._grow(solution, chains, own)
                rest = Drafts(vehicles[drafted:], starts[drafted:], stops)
                drafted += _assign_vehicles(
                    solution, chains, firsts, fleet, solution.spare.copy(), self._by_unit_cost, *rest
                )
                links.column("far_end")[own] = NONE
        return Drafts(vehicles[:drafted], starts[: drafted + 1], stops[: starts[drafted]])

    @property
    def _by_unit_cost(self) -> bool:
        return self.vehicles == "unit-cost"

    def _chains(self, solution: Solution, links: Table[Link], fleet: Ints, count: int) -> Chains:
        model, vehicle_type = solution.model, solution.model.vehicle_types.column
        capacities, fixed_costs = vehicle_type("capacity"), vehicle_type("fixed_cost")
        fleet = fleet[np.lexsort((fixed_costs[fleet], -capacities[fleet]))]
        if self._by_unit_cost:
            tried = fleet[[np.argmin(fixed_costs[fleet] / np.maximum(capacities[fleet], 1e-12))]]
        else:
            tried = fleet[np.sort(np.unique(vehicle_type("family")[fleet], return_index=True)[1])]
        sizes = fleet[np.unique(capacities[fleet], return_index=True)[1]]
        lead = int(tried[0])
        return Chains(
            links=links,
            heap=Heap(size=0, keys=np.empty(3 * count), stops=np.empty(3 * count, np.int64)),
            stops=np.empty(count, np.int64),
            saving=self.saving,
            shape=self.shape,
            sizes=Sizes(capacities=capacities[sizes], fixed_costs=fixed_costs[sizes]),
            vehicles=tried,
            capacity=capacities[lead],
            simple=self.load_alone and home(model, lead) == finish(model, lead),
        )

    def _grow(self, solution: Solution, chains: Chains, stops: Ints) -> Ints:
        """Join the stops into chains, and return the first stop of each, heaviest chain first."""
        model, link = solution.model, chains.links.column
        begin_chains(solution, chains, stops)
        join_chains(solution, chains, stops, model.neighbours, min(self.neighbours, model.neighbours.shape[1]))
        near = np.empty((model.stop_count, self.neighbours), np.int32)
        for _ in range(MAX_PASSES):
            ends = stops[link("far_end")[stops] != NONE]
            ends = ends[np.argsort(link("load")[ends], kind="stable")[:MAX_LOOSE_ENDS]]
            ends = np.union1d(ends, link("far_end")[ends]).astype(np.int64)
            width = min(self.neighbours, len(ends) - 1)
            if width == 0:
                break
            list_near_ends(solution, chains.vehicles[0], ends, near, np.empty(width))
            if not join_chains(solution, chains, ends, near, width) or width == len(ends) - 1:
                break
        firsts: Ints = stops[(link("far_end")[stops] != NONE) & (link("leads")[stops] == 1)]
        return firsts[np.lexsort((-link("length")[firsts], -link("load")[firsts]))]


@compiled
def _assign_vehicles(
    solution: Solution,
    chains: Chains,
    firsts: Ints,
    fleet: Ints,
    spare: Ints,
    by_fixed_cost: bool,
    vehicles: Ints,
    starts: Ints,
    stops: Ints,
) -> int:
    """Write out as drafts the chains for which a vehicle is left, and return their number."""
    count = 0
    for first in firsts:
        route = stops[starts[count] : starts[count] + unroll(chains, first, stops[starts[count] :])]
        chosen, least = NONE, (inf, inf)
        for vehicle in fleet:
            if spare[vehicle] > 0 and route_fits(solution, vehicle, route):
                fixed_cost = solution.model.vehicle_types[vehicle].fixed_cost if by_fixed_cost else 0.0
                key = fixed_cost, price_route(solution, vehicle, route)
                if key < least:
                    chosen, least = vehicle, key
        if chosen != NONE:
            spare[chosen] -= 1
            vehicles[count], starts[count + 1] = chosen, starts[count] + len(route)
            count += 1
    return count
