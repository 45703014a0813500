"""The classic crossovers of permutations, which Lee and Yu compare with edge recombination.

They change only the order of the stops: on tours, the child has the first parent's vehicles and route lengths.
"""

from attrs import frozen

from ...core import Ints, Solution, below, compiled, kernel, parameter, uniform
from .kinds import Crossover
from .scratch import fill, per_stop


@compiled
def _two_cuts(solution: Solution) -> tuple[int, int]:
    """The start and end of a stretch of at least one stop."""
    one, other = below(solution, solution.model.stop_count), below(solution, solution.model.stop_count)
    return min(one, other), max(one, other) + 1


@compiled
def _locate(stops: Ints, positions: Ints) -> None:
    for position in range(len(stops)):
        positions[stops[position]] = position


@compiled
def _mark_some(solution: Solution, stops: Ints, share: float, marked: Ints) -> None:
    for stop in stops:
        marked[stop] = uniform(solution) < share


@compiled
def _reorder_marked(child: Ints, second: Ints, marked: Ints) -> None:
    """Put the marked stops, in the positions that they hold, in the second parent's order."""
    position = 0
    for stop in second:
        if marked[stop]:
            while not marked[child[position]]:
                position += 1
            child[position] = stop
            position += 1


@frozen
class Order(Crossover):
    """Keep a stretch of one parent, and go on from its end with the other stops in the other's order (OX)."""

    name = "order"
    kept: Ints = per_stop()

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        count = solution.model.stop_count
        start, end = _two_cuts(solution)
        fill(self.kept, 0)
        for stop in first[start:end]:
            self.kept[stop] = 1
        position = end
        for source in range(end, end + count):
            stop = second[source if source < count else source - count]
            if not self.kept[stop]:
                child[position if position < count else position - count] = stop
                position += 1


@frozen
class OrderBased(Crossover):
    """The stops at random positions of one parent take, within the other, the order that they had (OB)."""

    name = "order-based"
    share: float = parameter(0.5, at_least=0, at_most=1, tune=(0.05, 0.95), help="The share of the positions drawn")
    marked: Ints = per_stop()

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        order = second[: solution.model.stop_count]
        _mark_some(solution, order, self.share, self.marked)
        _reorder_marked(child, order, self.marked)


@frozen
class PositionBased(Crossover):
    """Keep the stops at random positions of one parent, and fill the gaps in the other's order (PB)."""

    name = "position-based"
    share: float = parameter(0.5, at_least=0, at_most=1, tune=(0.05, 0.95), help="The share of the positions kept")
    marked: Ints = per_stop()

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        count = solution.model.stop_count
        _mark_some(solution, first[:count], 1 - self.share, self.marked)
        _reorder_marked(child, second[:count], self.marked)


@frozen
class PartiallyMapped(Crossover):
    """Take a stretch from the other parent; each stop that it displaces goes where its displacer was (PMX)."""

    name = "partially-mapped"
    positions: Ints = per_stop()

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        start, end = _two_cuts(solution)
        _locate(first[: solution.model.stop_count], self.positions)
        for position in range(start, end):
            incoming, displaced = second[position], child[position]
            vacated = self.positions[incoming]
            child[vacated], child[position] = displaced, incoming
            self.positions[displaced], self.positions[incoming] = vacated, position


@frozen
class Cycle(Crossover):
    """Every stop keeps the position that it has in one parent; the cycles of positions alternate between them (CX)."""

    name = "cycle"
    positions: Ints = per_stop()
    settled: Ints = per_stop()

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        count, from_second = solution.model.stop_count, False
        _locate(first[:count], self.positions)
        fill(self.settled, 0)
        for start in range(count):
            if self.settled[start] or first[start] == second[start]:
                continue
            position = start
            while not self.settled[position]:
                self.settled[position] = 1
                if from_second:
                    child[position] = second[position]
                position = self.positions[second[position]]
            from_second = not from_second
