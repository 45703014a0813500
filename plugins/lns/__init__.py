"""Ruin and recreate, the default search."""

from ...core import Register, hookimpl
from .acceptance import Annealing, HillClimbing
from .fleet import FleetPolish
from .insertion import GreedyInsertion, NearbyInsertion
from .search import RuinAndRecreate
from .strings import StringRemoval


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (RuinAndRecreate, NearbyInsertion, StringRemoval, GreedyInsertion, FleetPolish):
        register(component)
    for acceptance in (Annealing, HillClimbing):
        register(acceptance)
