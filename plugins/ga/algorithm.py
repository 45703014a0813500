"""The genetic algorithm's parameters."""

from collections.abc import Sequence

from attrs import frozen

from ...core import Algorithm, Construction, Context, Encoding, InputError, Search, Snapshot, parameter
from .evolution import Evolution
from .kinds import Crossover, Mutation, Selection, Survival


@frozen
class GeneticAlgorithm(Algorithm):
    """A genetic algorithm: parents are selected, crossed and mutated, and the fittest of old and new survive.

    An iteration is a generation. Members may break limits, at a penalty. With an `improver` it is a memetic algorithm.
    """

    name = "ga"
    encoding: Encoding = parameter("permutation", help="How a solution is written as genes")
    construction: Construction = parameter("random", help="Builds the first population and the newcomers")
    population: int = parameter(100, at_least=2, at_most=2000, tune=(10, 300), log=True, help="How many members live")
    children: float = parameter(1.0, above=0, at_most=2, help="Children in a generation, as a share of the population")
    selection: Selection = parameter("tournament", tune=("roulette", "tournament"), help="Chooses parents")
    crossover: Crossover = parameter("order", help="Makes a child of two parents")
    crossover_rate: float = parameter(
        1.0, at_least=0, at_most=1, tune=(0.3, 1), help="The share of pairs that are crossed; the others are copied"
    )
    mutation: Mutation = parameter("inversion", help="Changes a child")
    newcomers: float = parameter(
        0.0,
        at_least=0,
        at_most=1,
        tune=(0, 0.3),
        help="New constructions in a generation, as a share of the population",
    )
    survival: Survival = parameter("best", tune=("best", "generational", "diverse"), help="Chooses who lives on")
    generations: int = parameter(
        1000,
        at_least=1,
        tune=(25, 5000),
        log=True,
        help="The most generations that one population gets",
    )
    end_on_convergence: bool = parameter(True, help="Whether a population also ends once all its members cost the same")
    restart: bool = parameter(
        True, help="Whether a new population follows one that has ended, until the budget is spent"
    )
    immigrants: float = parameter(
        1.0, at_least=0, at_most=1, help="The most of the population that received solutions replace in a generation"
    )
    completion: str = parameter(
        "cheapest", choices=("cheapest", "random"), help="The position at which a child gets each stop that it lacks"
    )
    fine: float = parameter(
        1.0,
        at_least=0.01,
        at_most=1e6,
        tune=(0.3, 100),
        log=True,
        help="The first penalty weights, relative to the usual",
    )
    penalty_growth: float = parameter(
        1.5, at_least=1, at_most=100, help="Multiplies them in each generation whose fittest member is infeasible"
    )
    repair: bool = parameter(True, help="Whether such a generation also gains a repaired copy of that member")
    improver: Algorithm | None = parameter(None, help="An algorithm that improves each new member")
    effort: int = parameter(1, at_least=1, help="The improver's iterations on each member")
    effort_per_stop: float = parameter(0.0, at_least=0, at_most=1e6, tune=(0, 100), help="So many more for each stop")

    def check(self) -> None:
        faults: list[str] = []
        for operator in (self.crossover, self.mutation):
            try:
                operator.check_encoding(self.encoding)
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return Evolution(self, context, starts)
