"""The genetic algorithm's parameters."""

from collections.abc import Sequence

from attrs import frozen

from ...core import Algorithm, Construction, Context, Encoding, InputError, Search, Snapshot, parameter
from .evolution import Evolution
from .kinds import Crossover, Mutation, Selection, Survival


@frozen
class GeneticAlgorithm(Algorithm):
    """A population that breeds. An iteration is a generation; after the last one, it starts again."""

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
        help="It starts again after so many, or once all members cost the same",
    )
    fine: float = parameter(
        1.0,
        at_least=0.01,
        at_most=1e6,
        tune=(0.3, 100),
        log=True,
        help="The first penalty weights, relative to the usual; they rise while the best member breaks a limit",
    )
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
