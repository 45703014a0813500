"""The members of a population: their genes, their routes and their costs."""

import numpy as np

from ...core import (
    NONE,
    FloatGrid,
    Floats,
    Int32Grid,
    IntGrid,
    Ints,
    Solution,
    Struct,
    add_route,
    clear_routes,
    commit,
    compiled,
    is_feasible,
    is_stop,
    penalised_cost,
    score,
)
from .scratch import fill

# The most pairs of links that one table of distances compares; beyond it, a sample of the stops stands for all.
MAX_COMPARISONS = 20_000_000


class Nursery(Struct):
    """Rows for members, alive or not."""

    genes: IntGrid
    # The stop after each stop; NONE if it is unserved, and -2 - vehicle if it ends a route.
    links: Int32Grid
    # The cost without penalties, and the penalty weights at their usual level.
    costs: Floats
    breaches: Floats
    # The multiple of that level which applies now.
    strictness: float


@compiled
def record(nursery: Nursery, row: int, solution: Solution) -> None:
    """Note the solution's routes and cost in a row."""
    for stop in range(solution.model.stop_count):
        node = solution.nodes[stop]
        if node.route < 0:
            nursery.links[row, stop] = NONE
        elif is_stop(solution, node.succ):
            nursery.links[row, stop] = node.succ
        else:
            nursery.links[row, stop] = -2 - solution.routes[node.route].vehicle
    rank = score(solution)
    nursery.costs[row] = rank.cost + rank.missing * solution.model.missing_cost
    fine = 0.0 if is_feasible(solution) else max(penalised_cost(solution) - nursery.costs[row], 1e-12)
    nursery.breaches[row] = fine / nursery.strictness


@compiled
def restore(nursery: Nursery, row: int, solution: Solution, follows: Ints, route: Ints) -> None:
    """Give the solution the routes noted in a row, and commit. The last two arguments are scratch space."""
    clear_routes(solution)
    links = nursery.links[row]
    fill(follows, 0)
    for link in links:
        if link >= 0:
            follows[link] = 1
    for first in range(len(links)):
        if links[first] != NONE and not follows[first]:
            count, link = 0, first
            while link >= 0:
                route[count], count, link = link, count + 1, links[link]
            add_route(solution, -2 - link, route[:count])
    commit(solution)


@compiled
def _count_broken_pairs(links: Int32Grid, rows: Ints, stride: int, shares: FloatGrid) -> None:
    for one in range(len(rows)):
        for other in range(one):
            ours, theirs, broken, seen = links[rows[one]], links[rows[other]], 0, 0
            for stop in range(0, len(ours), stride):
                after = ours[stop]
                broken += after != theirs[stop] and (after < 0 or theirs[after] != stop)
                seen += 1
            shares[one, other] = shares[other, one] = broken / seen


class Population:
    """The living members. The first `elders` have lived through the last generation; the rest are new."""

    def __init__(self, capacity: int, gene_count: int, stop_count: int) -> None:
        self.nursery = Nursery(
            genes=np.zeros((capacity, gene_count), np.int64),
            links=np.zeros((capacity, stop_count), np.int32),
            costs=np.zeros(capacity),
            breaches=np.zeros(capacity),
            strictness=1.0,
        )
        # The rows of the living, then the free ones.
        self._rows = np.arange(capacity)
        self._size = self.elders = 0

    def __len__(self) -> int:
        return self._size

    @property
    def rows(self) -> Ints:
        return self._rows[: self._size]

    @property
    def costs(self) -> Floats:
        """Each member's cost, with penalties."""
        nursery, rows = self.nursery, self.rows
        return nursery.costs[rows] + nursery.strictness * nursery.breaches[rows]

    def distances(self) -> FloatGrid:
        """For each two members, the share of the stops whose next stop in one is not beside them in the other."""
        links, size = self.nursery.links, self._size
        shares = np.zeros((size, size))
        _count_broken_pairs(links, self.rows, 1 + size * size * links.shape[1] // (2 * MAX_COMPARISONS), shares)
        return shares

    def free_rows(self, count: int) -> Ints:
        """Where the next members go. Fill the rows, then call `grow`."""
        return self._rows[self._size : self._size + count]

    def grow(self, count: int) -> None:
        self._size += count

    def keep(self, positions: Ints) -> None:
        """Let these members live on, in this order."""
        dying = np.ones(self._size, bool)
        dying[positions] = False
        if dying.sum() != self._size - len(positions):
            raise ValueError("a member cannot survive twice")
        self._rows[: self._size] = np.concatenate((self.rows[positions], self.rows[dying]))
        self._size = self.elders = len(positions)
