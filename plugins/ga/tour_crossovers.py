"""Crossovers that pass on whole tours. Stops that a child lacks get the label -1, and are inserted afterwards."""

import numpy as np
from attrs import frozen

from ...core import NONE, Ints, Model, Solution, Struct, below, compiled, kernel, memory, parameter, uniform
from .encodings import Tours, tour_end
from .kinds import Crossover
from .scratch import fill


class ChosenTours(Struct):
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


def _new_chosen_tours(_: object, model: Model) -> ChosenTours:
    names = ("sides", "starts", "claims", "keepers", "in_first", "in_second", "marks")
    return ChosenTours(**{name: np.zeros(2 * model.stop_count, np.int64) for name in names})


@compiled
def _choose(chosen: ChosenTours, side: int, start: int) -> None:
    chosen.sides[chosen.count], chosen.starts[chosen.count] = side, start
    chosen.count += 1


@compiled
def _write_child(
    solution: Solution, chosen: ChosenTours, first: Ints, second: Ints, child: Ints, at_random: bool
) -> None:
    """Write the chosen tours. A stop that two of them hold stays in a random one, or else in the earlier."""
    count, kinds, position = solution.model.stop_count, solution.model.vehicle_count, 0
    fill(chosen.claims, 0)
    for tour in range(chosen.count):
        parent, start = second if chosen.sides[tour] else first, chosen.starts[tour]
        for stop in parent[start : tour_end(parent[count:], start)]:
            chosen.claims[stop] += 1
            if chosen.claims[stop] == 1 or (at_random and uniform(solution) < 0.5):
                chosen.keepers[stop] = tour
    for tour in range(chosen.count):
        parent, start = second if chosen.sides[tour] else first, chosen.starts[tour]
        for stop in parent[start : tour_end(parent[count:], start)]:
            if chosen.keepers[stop] == tour:
                child[position], child[count + position] = stop, tour * kinds + parent[count + start] % kinds
                position += 1
    for stop in range(count):
        if chosen.claims[stop] == 0:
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
    chosen: ChosenTours = memory(_new_chosen_tours)

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        chosen, count = self.chosen, solution.model.stop_count
        ours = chosen.in_first[: _index_labels(first[count:], chosen.in_first)]
        theirs = chosen.in_second[: _index_labels(second[count:], chosen.in_second)]
        chosen.count = one = other = 0
        while one < len(ours) or other < len(theirs):
            if one < len(ours) and other < len(theirs):
                lead = second[count + theirs[other]] - first[count + ours[one]]
            else:
                lead = 1 if one < len(ours) else -1
            if lead > 0 or (lead == 0 and uniform(solution) < 0.5):
                _choose(chosen, 0, ours[one])
            else:
                _choose(chosen, 1, theirs[other])
            one, other = one + (lead >= 0), other + (lead <= 0)
        _write_child(solution, chosen, first, second, child, True)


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
    chosen: ChosenTours = memory(_new_chosen_tours)

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        chosen, count = self.chosen, solution.model.stop_count
        tours = _index_labels(second[count:], chosen.starts)
        _locate_tours(first, count, chosen.in_first)
        _locate_tours(second, count, chosen.in_second)
        taken, overlap = chosen.marks[:count], chosen.marks[count:]
        fill(chosen.marks, 0)
        chosen.count, wanted = 0, 1 + below(solution, min(self.most, (tours + 1) // 2))
        centre = below(solution, count)
        neighbours = solution.model.neighbours[centre]
        for rank in range(-1, len(neighbours)):
            start = chosen.in_second[centre if rank < 0 else neighbours[rank]]
            if start != NONE and not taken[start] and chosen.count < wanted:
                taken[start] = 1
                _choose(chosen, 1, start)
                for stop in second[start : tour_end(second[count:], start)]:
                    if chosen.in_first[stop] != NONE:
                        overlap[chosen.in_first[stop]] += 1
        start = _next_tour(first[count:], 0)
        while start < count:
            end = tour_end(first[count:], start)
            if 2 * overlap[start] <= end - start:
                _choose(chosen, 0, start)
            start = _next_tour(first[count:], end)
        _write_child(solution, chosen, first, second, child, False)
