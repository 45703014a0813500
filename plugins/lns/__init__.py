"""Ruin and recreate, the default search."""

from ...core import Register, hookimpl
from .absences import ShedRoutes
from .acceptance import Annealing, HillClimbing
from .construction import NearbyInsertion
from .fleet import FleetPolish
from .insertion import GreedyInsertion
from .packing import Repack
from .recombination import RouteExchange
from .search import RuinAndRecreate
from .strings import StringRemoval


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (RuinAndRecreate, NearbyInsertion, StringRemoval, GreedyInsertion, FleetPolish):
        register(component)
    for other in (Annealing, HillClimbing, RouteExchange, ShedRoutes, Repack):
        register(other)
