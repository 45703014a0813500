"""The genetic algorithm, and the kinds of component that it is made of."""

from ...core import Register, hookimpl
from .algorithm import GeneticAlgorithm
from .edge_crossover import EdgeCrossover
from .encodings import Permutation, Tours
from .gene_encodings import DepotVehiclePriority, RandomKeys
from .gene_operators import GeneCopy, GeneSwap, Uniform
from .kinds import Crossover, Mutation, Selection, Survival
from .mutations import Exchange, Inversion, OneOf, VehicleSwap
from .order_crossovers import Cycle, Order, OrderBased, PartiallyMapped, PositionBased
from .population import Population
from .selections import Roulette, Tournament
from .splits import GreedySplit, ShortestPathSplit, Split
from .survivals import Best, Diverse, Generational
from .tour_crossovers import RouteExchange, VehicleWise

__all__ = [
    "Crossover",
    "DepotVehiclePriority",
    "Mutation",
    "Permutation",
    "Population",
    "RandomKeys",
    "Selection",
    "Split",
    "Survival",
    "Tours",
]


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (
        GeneticAlgorithm,
        *(Tours, Permutation, RandomKeys, DepotVehiclePriority, GreedySplit, ShortestPathSplit),
        *(VehicleWise, RouteExchange, EdgeCrossover, Order, OrderBased, PartiallyMapped, PositionBased, Cycle, Uniform),
        *(Exchange, Inversion, VehicleSwap, GeneSwap, GeneCopy, OneOf),
        *(Roulette, Tournament),
        *(Best, Generational, Diverse),
    ):
        register(component)
