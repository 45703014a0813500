"""Edge recombination that prefers the edges common to both parents, after Lee and Yu."""

import numpy as np
from attrs import frozen

from ...core import NONE, IntGrid, Ints, Model, Solution, Struct, below, compiled, inlined, kernel, memory
from .kinds import Crossover


class EdgeTable(Struct):
    """For each stop, the unplaced stops beside it in either parent, and whether they are so in both."""

    sizes: Ints
    others: IntGrid
    common: IntGrid
    # The unplaced stops come first; `ranks` is the inverse.
    unplaced: Ints
    ranks: Ints


def new_edge_table(model: Model) -> EdgeTable:
    sizes, unplaced, ranks = np.zeros((3, model.stop_count), np.int64)
    others, common = np.zeros((2, model.stop_count, 4), np.int64)
    return EdgeTable(sizes=sizes, others=others, common=common, unplaced=unplaced, ranks=ranks)


@inlined
def _enter(table: EdgeTable, stop: int, other: int) -> None:
    size = table.sizes[stop]
    for index in range(size):
        if table.others[stop, index] == other:
            table.common[stop, index] = 1
            return
    table.others[stop, size], table.common[stop, size], table.sizes[stop] = other, 0, size + 1


@compiled
def list_edges(table: EdgeTable, first: Ints, second: Ints) -> None:
    """Fill the table from two parents, each read as a ring."""
    count = len(table.sizes)
    for stop in range(count):
        table.sizes[stop], table.unplaced[stop], table.ranks[stop] = 0, stop, stop
    for parent in (first, second):
        before = parent[count - 1]
        for stop in parent[:count]:
            _enter(table, stop, before)
            _enter(table, before, stop)
            before = stop


@inlined
def _strike(table: EdgeTable, stop: int, unplaced_count: int) -> None:
    """Take a stop that has been placed out of every list."""
    for other in table.others[stop, : table.sizes[stop]]:
        last = table.sizes[other] - 1
        for index in range(last):
            if table.others[other, index] == stop:
                table.others[other, index] = table.others[other, last]
                table.common[other, index] = table.common[other, last]
        table.sizes[other] = last
    rank, moved = table.ranks[stop], table.unplaced[unplaced_count - 1]
    table.unplaced[rank], table.ranks[moved] = moved, rank


@inlined
def _follower(solution: Solution, table: EdgeTable, stop: int) -> int:
    """Along a common edge if there is one, and then to the stop with the fewest edges left. Ties are drawn."""
    chosen, least, ties = NONE, 99, 0
    for index in range(table.sizes[stop]):
        other = table.others[stop, index]
        rank = table.sizes[other] - 8 * table.common[stop, index]
        if rank < least:
            chosen, least, ties = other, rank, 1
        elif rank == least:
            ties += 1
            chosen = other if below(solution, ties) == 0 else chosen
    return chosen


@frozen
class EdgeCrossover(Crossover):
    """Build the child from its parents' edges, those in both first (Lee and Yu).

    It begins at a stop with the fewest edges, and at a dead end jumps to a random one.
    """

    name = "edge"
    table: EdgeTable = memory(lambda self, model: new_edge_table(model))

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        table, count = self.table, solution.model.stop_count
        list_edges(table, first, second)
        # Of equals the earliest in the first parent, so that its first route tends to stay first.
        stop = first[0]
        for other in first[:count]:
            if table.sizes[other] < table.sizes[stop]:
                stop = other
        for position in range(count):
            if stop == NONE:
                stop = table.unplaced[below(solution, count - position)]
            child[position] = stop
            _strike(table, stop, count - position)
            stop = _follower(solution, table, stop)
