"""The kinds of operator that the genetic algorithm takes."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

import numpy as np
from attrs import frozen

from ...core import Component, Context, Encoding, InputError, Ints, Solution, kernel, parameter, required
from .encodings import Permutation, Tours
from .gene_encodings import DepotVehiclePriority, RandomKeys
from .population import Population

TRIALS = 20


@frozen
class GeneOperator(Component):
    """An operator on genes, which are whole numbers. `works_on` lists the encodings that it understands."""

    works_on: ClassVar[tuple[type[Encoding], ...]] = (Permutation, Tours)

    @kernel
    def _refuse_child(self) -> None:
        """An error is laid at the component whose method raised it, so the operator raises this one itself."""
        raise ValueError("the child that it made loses or repeats a stop, or holds a number that is no stop")

    def check_encoding(self, encoding: Encoding) -> None:
        if not isinstance(encoding, self.works_on):
            wanted = " or ".join(f'"{known.name}"' for known in self.works_on)
            raise InputError(
                f'the {self.kind} "{self.name}" cannot work on the encoding "{encoding.name}"; it needs {wanted}.'
            )


def _encoded(
    operator: GeneOperator, context: Context, solutions: Sequence[Solution]
) -> Iterator[tuple[list[Ints], bool]]:
    """The solutions' genes in each built-in encoding that the operator works on, and whether they list the stops."""
    for known in (Permutation, Tours, RandomKeys, DepotVehiclePriority):
        if issubclass(known, operator.works_on):
            encoding = context.bind(context.registry.build(Encoding, known))
            rows = [np.zeros(encoding.length(context.model), np.int64) for _ in solutions]
            for solution, genes in zip(solutions, rows, strict=True):
                encoding.encode(solution, genes)
            yield rows, known in (Permutation, Tours)


def _expect_every_stop(genes: Ints, count: int) -> None:
    if sorted(genes[:count].tolist()) != list(range(count)):
        raise AssertionError(f"it loses or repeats a stop: {genes[:count].tolist()}")
    if (genes[count:] < -1).any():
        raise AssertionError(f"it leaves a stop without a label: {genes[count:].tolist()}")


@frozen
class Crossover(GeneOperator):
    """Makes a child of two parents."""

    kind = "crossover"

    @required
    def cross(self, solution: Solution, first: Ints, second: Ints, child: Ints) -> None:
        """Change `child`, which starts as a copy of `first`. The solution gives the model and random numbers.

        For a pair's second child it is called with the parents swapped and the same random numbers.
        """
        raise NotImplementedError

    def self_check(self, context: Context, solutions: Sequence[Solution]) -> None:
        bound = context.bind(self)
        for (first, second), lists_stops in _encoded(self, context, solutions):
            parents = first.tolist(), second.tolist()
            for _ in range(TRIALS):
                child = first.copy()
                bound.cross(solutions[0], first, second, child)
                if lists_stops:
                    _expect_every_stop(child, context.model.stop_count)
            if parents != (first.tolist(), second.tolist()):
                raise AssertionError("it changes a parent")


@frozen
class Mutation(GeneOperator):
    """Makes a small random change to a child."""

    kind = "mutation"
    rate: float = parameter(0.1, at_least=0, at_most=1, tune=(0.01, 1), log=True, help="The share of children changed")

    @required
    def mutate(self, solution: Solution, genes: Ints) -> None:
        """Change the genes; the caller has applied `rate`. The solution gives the model and random numbers."""
        raise NotImplementedError

    def self_check(self, context: Context, solutions: Sequence[Solution]) -> None:
        bound = context.bind(self)
        for (genes, _), lists_stops in _encoded(self, context, solutions):
            for _ in range(TRIALS):
                bound.mutate(solutions[0], genes)
                if lists_stops:
                    _expect_every_stop(genes, context.model.stop_count)


@frozen
class Selection(Component):
    """Chooses parents. It is called from Python, once in each generation."""

    kind = "selection"

    def select(self, population: Population, count: int, random: np.random.Generator) -> Ints:
        """The positions of `count` parents, which mate two by two. The members stand in the order of their survival."""
        raise NotImplementedError


@frozen
class Survival(Component):
    """Chooses the next generation. It is called from Python, once in each."""

    kind = "survival"

    def survivors(self, population: Population, count: int) -> Ints:
        """The positions of at most `count` different members, the fittest first."""
        raise NotImplementedError
