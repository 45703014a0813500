"""The genetic algorithm, and the kinds of component that it is made of."""

from ...core import Register, hookimpl
from .algorithm import GeneticAlgorithm
from .edge_crossover import EdgeCrossover
from .encodings import Permutation, Tours
from .kinds import Crossover, Mutation, Selection, Survival
from .mutations import Exchange, Inversion, OneOf, VehicleSwap
from .order_crossovers import Cycle, Order, OrderBased, PartiallyMapped, PositionBased
from .population import Population
from .selections import Roulette, Tournament
from .splits import GreedySplit, ShortestPathSplit, Split
from .survivals import Best, Diverse, Generational
from .tour_crossovers import RouteExchange, VehicleWise

__all__ = ["Crossover", "Mutation", "Permutation", "Population", "Selection", "Split", "Survival", "Tours"]


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (
        GeneticAlgorithm,
        *(Tours, Permutation, GreedySplit, ShortestPathSplit),
        *(VehicleWise, RouteExchange, EdgeCrossover, Order, OrderBased, PartiallyMapped, PositionBased, Cycle),
        *(Exchange, Inversion, VehicleSwap, OneOf),
        *(Roulette, Tournament),
        *(Best, Generational, Diverse),
    ):
        register(component)
