"""Operators for the encodings in which each stop has genes of its own."""

from attrs import frozen

from ...core import Ints, Solution, inlined, kernel, parameter, random_stop, uniform
from .gene_encodings import DepotVehiclePriority, RandomKeys
from .kinds import Crossover, Mutation
from .mutations import two_positions

GENES_BY_STOP = (RandomKeys, DepotVehiclePriority)


@inlined
def _copy_genes(solution: Solution, source: Ints, origin: int, target: Ints, stop: int) -> int:
    """Give a stop in `target` the genes of the stop `origin` in `source`. Returns the position of its last gene."""
    width = len(source) // solution.model.stop_count
    for offset in range(width):
        target[stop * width + offset] = source[origin * width + offset]
    return (stop + 1) * width - 1


@frozen
class Uniform(Crossover):
    """Each stop takes its genes from one parent or the other, at random."""

    name = "uniform"
    works_on = GENES_BY_STOP
    bias: float = parameter(0.7, at_least=0, at_most=1, tune=(0.5, 0.95), help="The chance that it is the first parent")

    @kernel
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        for stop in range(solution.model.stop_count):
            if uniform(solution) >= self.bias:
                _copy_genes(solution, second, stop, child, stop)


@frozen
class GeneSwap(Mutation):
    """Two stops exchange their genes, and so their places."""

    name = "gene-swap"
    works_on = GENES_BY_STOP

    @kernel
    def mutate(self, solution: Solution, genes: Ints) -> None:
        one, other = two_positions(solution)
        width = len(genes) // solution.model.stop_count
        for offset in range(width):
            ours, theirs = one * width + offset, other * width + offset
            genes[ours], genes[theirs] = genes[theirs], genes[ours]


@frozen
class GeneCopy(Mutation):
    """A stop moves next to another, or nearly: it takes that one's genes, with the last raised or lowered by 1."""

    name = "gene-copy"
    works_on = GENES_BY_STOP

    @kernel
    def mutate(self, solution: Solution, genes: Ints) -> None:
        last = _copy_genes(solution, genes, random_stop(solution), genes, random_stop(solution))
        genes[last] += 1 if uniform(solution) < 0.5 else -1
