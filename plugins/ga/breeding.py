"""Making new members, in compiled code and about a millisecond at a time."""

from math import inf

from ...core import (
    Construction,
    Encoding,
    Ints,
    Solution,
    Struct,
    clear_routes,
    compiled,
    keep_if_best,
    set_penalty_weights,
    uniform,
)
from .completion import Completion, begin_completion, continue_completion
from .kinds import Crossover, Mutation
from .population import Individuals, record
from .scratch import copy, fill

# The work of one call, in stops handled.
WORK_PER_CALL = 6_000


class Breeder(Struct):
    """What it takes to make members: the bound operators, and a solution in which each is decoded and priced."""

    construction: Construction
    encoding: Encoding
    crossover: Crossover
    mutation: Mutation
    crossover_rate: float
    # Whether a member's genes are always written back from its routes, and not just when stops came or went.
    rewrites: bool
    individuals: Individuals
    solution: Solution
    completion: Completion
    # The random state with which the current pair was crossed.
    pair_state: int
    changed: bool
    # Scratch space for checking children. It is empty if the encoding's genes do not begin with every stop.
    seen: Ints


@compiled
def _has_every_stop(genes: Ints, seen: Ints) -> bool:
    fill(seen, 0)
    for position in range(len(seen)):
        stop = genes[position]
        if not 0 <= stop < len(seen) or seen[stop]:
            return False
        seen[stop] = 1
    return True


@compiled
def _make_child(breeder: Breeder, row: int, parents: Ints, index: int) -> None:
    """Cross the parent at `index` with its mate, mutate the child, and decode it. Pairs share their random numbers."""
    solution, genes = breeder.solution, breeder.individuals.genes
    first, second, child = genes[parents[index]], genes[parents[index ^ 1]], genes[row]
    copy(first, child)
    resumed = solution.random.state
    if index % 2:
        solution.random.state = breeder.pair_state
    else:
        breeder.pair_state = resumed
    if uniform(solution) < breeder.crossover_rate:
        breeder.crossover.cross(solution, first, second, child)
        if not _has_every_stop(child, breeder.seen):
            breeder.crossover._refuse_child()
    if index % 2:
        solution.random.state = resumed
    if uniform(solution) < breeder.mutation.rate:
        breeder.mutation.mutate(solution, child)
        if not _has_every_stop(child, breeder.seen):
            breeder.mutation._refuse_child()
    breeder.encoding.decode(solution, child)


@compiled
def _construct(breeder: Breeder) -> None:
    clear_routes(breeder.solution)
    set_penalty_weights(breeder.solution, inf)
    breeder.construction.build(breeder.solution)
    set_penalty_weights(breeder.solution, breeder.individuals.penalty_factor)


@compiled
def breed(breeder: Breeder, rows: Ints, parents: Ints, done: int) -> int:
    """Go on filling the rows, with children of `parents` or, if there are none, with constructions.

    Returns how many are done now. A member that is half done waits in the breeder's solution for the next call.
    """
    solution, completion, work_left = breeder.solution, breeder.completion, WORK_PER_CALL
    while done < len(rows) and work_left > 0:
        if completion.count == 0:
            set_penalty_weights(solution, breeder.individuals.penalty_factor)
            if len(parents):
                _make_child(breeder, rows[done], parents, done)
            else:
                _construct(breeder)
            begin_completion(completion, solution)
            breeder.changed = completion.count > 0 or len(parents) == 0
            # Constructing or splitting may price long routes many times over.
            work_left -= solution.model.stop_count * (2 + solution.model.stop_count // (4 * solution.route_count + 4))
        work_left = continue_completion(completion, solution, work_left)
        if completion.count == 0:
            if breeder.changed or breeder.rewrites:
                breeder.encoding.encode(solution, breeder.individuals.genes[rows[done]])
            record(breeder.individuals, rows[done], solution)
            keep_if_best(solution)
            done += 1
    return done
