"""Crossovers that hand down whole tours. Stops that a child lacks get the label -1, and are inserted afterwards."""

import numpy as np
from attrs import frozen

from ...core import NONE, Ints, Model, Solution, Struct, below, compiled, kernel, memory, parameter, uniform
from .encodings import Tours, tour_end
from .kinds import Crossover
from .scratch import fill


class Dowry(Struct):
    """The tours chosen for a child: tour t begins at `starts[t]` in the first parent or, if `sides[t]`, the second."""

    count: int
    sides: Ints
    starts: Ints
    # For each stop, how many chosen tours hold it, and the one that keeps it.
    claims: Ints
    keepers: Ints
    # For each stop, where its tour begins in the first and in the second parent; NONE if it has none.
    in_first: Ints
    in_second: Ints
    # By a tour's start in either parent.
    marks: Ints


def _new_dowry(_: object, model: Model) -> Dowry:
    names = ("sides", "starts", "claims", "keepers", "in_first", "in_second", "marks")
    return Dowry(**{name: np.zeros(2 * model.stop_count, np.int64) for name in names})


@compiled
def _choose(dowry: Dowry, side: int, start: int) -> None:
    dowry.sides[dowry.count], dowry.starts[dowry.count] = side, start
    dowry.count += 1


@compiled
def _hand_down(solution: Solution, dowry: Dowry, first: Ints, second: Ints, child: Ints, at_random: bool) -> None:
    """Write the chosen tours. A stop that two of them hold stays in a random one, or else in the earlier."""
    count, kinds, position = solution.model.stop_count, solution.model.vehicle_count, 0
    fill(dowry.claims, 0)
    for tour in range(dowry.count):
        parent, start = second if dowry.sides[tour] else first, dowry.starts[tour]
        for stop in parent[start : tour_end(parent[count:], start)]:
            dowry.claims[stop] += 1
            if dowry.claims[stop] == 1 or (at_random and uniform(solution) < 0.5):
                dowry.keepers[stop] = tour
    for tour in range(dowry.count):
        parent, start = second if dowry.sides[tour] else first, dowry.starts[tour]
        for stop in parent[start : tour_end(parent[count:], start)]:
            if dowry.keepers[stop] == tour:
                child[position], child[count + position] = stop, tour * kinds + parent[count + start] % kinds
                position += 1
    for stop in range(count):
        if dowry.claims[stop] == 0:
            child[position], child[count + position] = stop, NONE
            position += 1


@compiled
def _next_tour(labels: Ints, start: int) -> int:
    """Where the first tour at or after `start` begins."""
    while start < len(labels) and labels[start] == NONE:
        start += 1
    return start


@compiled
def _index_labels(labels: Ints, starts: Ints) -> int:
    """List where the tours begin, in the order of their labels, and return their number."""
    count, start = 0, _next_tour(labels, 0)
    while start < len(labels):
        index = count
        while index and labels[starts[index - 1]] > labels[start]:
            starts[index] = starts[index - 1]
            index -= 1
        starts[index], count, start = start, count + 1, _next_tour(labels, tour_end(labels, start))
    return count


@frozen
class VehicleWise(Crossover):
    """Each vehicle keeps its tour from one parent, drawn at random if both use it (Firouzi et al.)."""

    name = "vehicle-wise"
    works_on = (Tours,)
    dowry: Dowry = memory(_new_dowry)

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        dowry, count = self.dowry, solution.model.stop_count
        ours = dowry.in_first[: _index_labels(first[count:], dowry.in_first)]
        theirs = dowry.in_second[: _index_labels(second[count:], dowry.in_second)]
        dowry.count = one = other = 0
        while one < len(ours) or other < len(theirs):
            if one < len(ours) and other < len(theirs):
                lead = second[count + theirs[other]] - first[count + ours[one]]
            else:
                lead = 1 if one < len(ours) else -1
            if lead > 0 or (lead == 0 and uniform(solution) < 0.5):
                _choose(dowry, 0, ours[one])
            else:
                _choose(dowry, 1, theirs[other])
            one, other = one + (lead >= 0), other + (lead <= 0)
        _hand_down(solution, dowry, first, second, child, True)


@compiled
def _locate_tours(genes: Ints, count: int, tours: Ints) -> None:
    labels, start = genes[count:], 0
    for position in range(count):
        start = start if labels[position] == labels[start] else position
        tours[genes[position]] = NONE if labels[position] == NONE else start


@frozen
class RouteExchange(Crossover):
    """The other parent's tours around a random stop replace those that they overlap most."""

    name = "route-exchange"
    works_on = (Tours,)
    most: int = parameter(10, at_least=1, tune=(2, 30), help="The most tours to take from the other parent")
    dowry: Dowry = memory(_new_dowry)

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        dowry, count = self.dowry, solution.model.stop_count
        tours = _index_labels(second[count:], dowry.starts)
        _locate_tours(first, count, dowry.in_first)
        _locate_tours(second, count, dowry.in_second)
        taken, overlap = dowry.marks[:count], dowry.marks[count:]
        fill(dowry.marks, 0)
        dowry.count, wanted = 0, 1 + below(solution, min(self.most, (tours + 1) // 2))
        centre = below(solution, count)
        neighbours = solution.model.neighbours[centre]
        for rank in range(-1, len(neighbours)):
            start = dowry.in_second[centre if rank < 0 else neighbours[rank]]
            if start != NONE and not taken[start] and dowry.count < wanted:
                taken[start] = 1
                _choose(dowry, 1, start)
                for stop in second[start : tour_end(second[count:], start)]:
                    if dowry.in_first[stop] != NONE:
                        overlap[dowry.in_first[stop]] += 1
        start = _next_tour(first[count:], 0)
        while start < count:
            end = tour_end(first[count:], start)
            if 2 * overlap[start] <= end - start:
                _choose(dowry, 0, start)
            start = _next_tour(first[count:], end)
        _hand_down(solution, dowry, first, second, child, False)
