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


class Individuals(Struct):
    """The storage of a population: a row for each member, and free rows for the children to come."""

    genes: IntGrid
    # The stop after each stop; NONE if it is unserved, and -2 - vehicle if it ends a route.
    links: Int32Grid
    # The cost without penalties, and the penalty at the usual weights.
    costs: Floats
    penalties: Floats
    # The multiple of the usual weights that applies now.
    penalty_factor: float


@compiled
def record(individuals: Individuals, row: int, solution: Solution) -> None:
    """Note the solution's routes and cost in a row."""
    for stop in range(solution.model.stop_count):
        node = solution.nodes[stop]
        if node.route < 0:
            individuals.links[row, stop] = NONE
        elif is_stop(solution, node.succ):
            individuals.links[row, stop] = node.succ
        else:
            individuals.links[row, stop] = -2 - solution.routes[node.route].vehicle
    rank = score(solution)
    individuals.costs[row] = rank.cost + rank.missing * solution.model.missing_cost
    penalty = 0.0 if is_feasible(solution) else max(penalised_cost(solution) - individuals.costs[row], 1e-12)
    individuals.penalties[row] = penalty / individuals.penalty_factor


@compiled
def restore(individuals: Individuals, row: int, solution: Solution, follows: Ints, route: Ints) -> None:
    """Give the solution the routes noted in a row, and commit. The last two arguments are scratch space."""
    clear_routes(solution)
    links = individuals.links[row]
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
    """The members, as a `Selection` or `Survival` sees them: by position, with their `costs` and `distances`.

    The first `elders` survived the last generation; the rest are its children and newcomers.
    """

    def __init__(self, capacity: int, gene_count: int, stop_count: int) -> None:
        self.individuals = Individuals(
            genes=np.zeros((capacity, gene_count), np.int64),
            links=np.zeros((capacity, stop_count), np.int32),
            costs=np.zeros(capacity),
            penalties=np.zeros(capacity),
            penalty_factor=1.0,
        )
        # The rows of the members, then the free ones.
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
        individuals, rows = self.individuals, self.rows
        return individuals.costs[rows] + individuals.penalty_factor * individuals.penalties[rows]

    def distances(self) -> FloatGrid:
        """For each two members, the share of the stops whose next stop in one is not beside them in the other."""
        links, size = self.individuals.links, self._size
        shares = np.zeros((size, size))
        _count_broken_pairs(links, self.rows, 1 + size * size * links.shape[1] // (2 * MAX_COMPARISONS), shares)
        return shares

    def free_rows(self, count: int) -> Ints:
        """Where the next members go. Fill the rows, then call `grow`."""
        return self._rows[self._size : self._size + count]

    def grow(self, count: int) -> None:
        self._size += count

    def keep(self, positions: Ints) -> None:
        """Keep just these members, in this order."""
        discarded = np.ones(self._size, bool)
        discarded[positions] = False
        if discarded.sum() != self._size - len(positions):
            raise ValueError("a member cannot survive twice")
        self._rows[: self._size] = np.concatenate((self.rows[positions], self.rows[discarded]))
        self._size = self.elders = len(positions)
