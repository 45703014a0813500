"""Ways to build a first solution."""

from ...core import Register, hookimpl
from .by_size import BySize
from .clarke_wright import ClarkeWright
from .grouping import NearestDepot
from .insertion import CheapestInsertion, RandomRoutes
from .kinds import Drafts, Grouping, Ordering, Routing
from .once import Construct
from .ordering import LatestStart
from .phases import Savings, SavingsVariants, ThreePhase
from .savings import CombinedSaving, DistanceSaving, OptimisticSaving, RealisticSaving, Saving, Sizes

__all__ = ["Drafts", "Grouping", "Ordering", "Routing", "Saving", "Sizes"]


@hookimpl
def routeloom_components(register: Register) -> None:
    for construction in (RandomRoutes, CheapestInsertion, Savings, SavingsVariants, ThreePhase, BySize):
        register(construction)
    for saving in (DistanceSaving, CombinedSaving, OptimisticSaving, RealisticSaving):
        register(saving)
    for component in (Construct, NearestDepot, ClarkeWright, LatestStart):
        register(component)
