"""Pheromone trails, and the walks along them.

Each stop has a trail to each of its candidates, which are its nearest neighbours, and one from the depot for each
vehicle. So the table grows with the number of stops, and not with its square.
"""

import numpy as np

from ...core import (
    NONE,
    FloatGrid,
    Floats,
    Int32Grid,
    IntGrid,
    Ints,
    Model,
    Score,
    Snapshot,
    Solution,
    Struct,
    compiled,
    distance,
    finish,
    home,
    inlined,
    route_stops,
    score,
)

# Beyond so many vehicles, several share their trails from the depot.
MAX_DEPOT_TRAILS = 32


class Trails(Struct):
    """The pheromone levels, and the other terms of an ant's choice: level ** alpha * (1 / distance) ** beta."""

    # A row for each stop: its candidates, then the vehicles.
    levels: FloatGrid
    candidates: int
    # What each candidate's nearness contributes to its attraction.
    visibility: FloatGrid
    alpha: float
    beta: float


class Walks(Struct):
    """Solutions that lay pheromone, one in each row: the best since the last restart, the guide, then the ants."""

    # How many ants each stands for: none for the best, and none for the guide unless one was just received.
    weights: Floats
    # The cost, with a high price for each required stop left out; the distance driven; and the number of legs.
    costs: Floats
    lengths: Floats
    legs: Floats
    # The routes, as snapshots hold them; and their score.
    route_counts: Ints
    vehicles: IntGrid
    starts: IntGrid
    stops: IntGrid
    scores: FloatGrid


BEST, GUIDE, FIRST_ANT = range(3)


@inlined
def visibility(model: Model, beta: float, length: float) -> float:
    """One over the length, in the problem's own scale and finite for stops on one spot, to the power beta."""
    nearness = 1 / (length / model.distance_scale + 1e-3)
    return nearness * nearness if beta == 2 else float(nearness**beta)


@inlined
def depot_column(trails: Trails, vehicle: int) -> int:
    """The column of the trail on which the vehicle comes from its depot."""
    return trails.candidates + vehicle % MAX_DEPOT_TRAILS


@compiled
def _fill_visibility(trails: Trails, model: Model) -> None:
    for stop in range(model.stop_count):
        for rank in range(trails.candidates):
            length = distance(model, 0, stop, model.neighbours[stop, rank])
            trails.visibility[stop, rank] = visibility(model, trails.beta, length)


def new_trails(model: Model, candidates: int, alpha: float, beta: float) -> Trails:
    """Trails that are all at their ceiling."""
    stops, candidates = model.stop_count, min(candidates, model.neighbours.shape[1])
    levels = np.ones((stops, candidates + min(model.vehicle_count, MAX_DEPOT_TRAILS)))
    trails = Trails(
        levels=levels, candidates=candidates, visibility=np.zeros((stops, candidates)), alpha=alpha, beta=beta
    )
    _fill_visibility(trails, model)
    return trails


def new_walks(model: Model, ants: int) -> Walks:
    """Rows for the best, the guide and so many ants. A row that holds no solution yet costs infinity."""
    rows = FIRST_ANT + ants
    weights, costs, lengths, legs = np.ones((4, rows))
    weights[:FIRST_ANT] = 0
    vehicles, starts, stops = np.zeros((3, rows, model.stop_count + 1), np.int64)
    return Walks(
        weights=weights,
        costs=costs * np.inf,
        lengths=lengths,
        legs=legs,
        route_counts=np.zeros(rows, np.int64),
        vehicles=vehicles,
        starts=starts,
        stops=stops,
        scores=np.zeros((rows, len(Score._fields))),
    )


@compiled
def _write(walks: Walks, row: int, solution: Solution, cost: float) -> None:
    """Copy the solution's routes, length and score to a row."""
    model, starts, stops, length = solution.model, walks.starts[row], walks.stops[row], 0.0
    for index in range(solution.route_count):
        route = solution.route_ids[index]
        vehicle = walks.vehicles[row, index] = solution.routes[route].vehicle
        starts[index + 1] = starts[index] + route_stops(solution, route, stops[starts[index] :])
        place = home(model, vehicle)
        for stop in stops[starts[index] : starts[index + 1]]:
            length, place = length + distance(model, vehicle, place, stop), stop
        length += distance(model, vehicle, place, finish(model, vehicle))
    rank = score(solution)
    walks.scores[row, 0], walks.scores[row, 1], walks.scores[row, 2] = rank.broken, rank.missing, rank.cost
    walks.costs[row], walks.lengths[row] = cost, max(length, 1e-9 * model.distance_scale)
    walks.route_counts[row] = solution.route_count
    walks.legs[row] = max(starts[solution.route_count] + solution.route_count, 1)


@compiled
def record(walks: Walks, row: int, solution: Solution) -> None:
    """Write the solution to a row, and to the row of the best if it is that."""
    model, rank = solution.model, score(solution)
    cost = max(rank.cost + rank.missing * model.missing_cost, 1e-9 * model.unit_cost)
    _write(walks, row, solution, cost)
    if cost < walks.costs[BEST] and not rank.broken:
        _write(walks, BEST, solution, cost)


def snapshot_of(walks: Walks, row: int) -> Snapshot:
    """The solution in a row."""
    count, (broken, missing, cost) = walks.route_counts[row], walks.scores[row].tolist()
    starts = walks.starts[row, : count + 1].copy()
    stops = walks.stops[row, : starts[-1]].copy()
    return Snapshot(walks.vehicles[row, :count].copy(), starts, stops, Score(bool(broken), int(missing), cost))


@inlined
def _rank_of(neighbours: Int32Grid, candidates: int, stop: int, other: int) -> int:
    for rank in range(candidates):
        if neighbours[stop, rank] == other:
            return rank
    return NONE


@compiled
def lay(trails: Trails, model: Model, walks: Walks, gains: Floats, tapers: Floats, both_ways: bool) -> None:
    """Each leg of walk w, of length d, gains `gains[w] - tapers[w] * d`, if it has a trail."""
    for row in range(len(gains)):
        for route in range(walks.route_counts[row] if gains[row] > 0 else 0):
            vehicle = walks.vehicles[row, route]
            place = home(model, vehicle)
            for stop in walks.stops[row, walks.starts[row, route] : walks.starts[row, route + 1]]:
                gain = max(gains[row] - tapers[row] * distance(model, vehicle, place, stop), 0.0)
                if place >= model.stop_count:
                    trails.levels[stop, depot_column(trails, vehicle)] += gain
                else:
                    ahead = _rank_of(model.neighbours, trails.candidates, place, stop)
                    back = _rank_of(model.neighbours, trails.candidates, stop, place) if both_ways else NONE
                    if ahead != NONE:
                        trails.levels[place, ahead] += gain
                    if back != NONE:
                        trails.levels[stop, back] += gain
                place = stop
