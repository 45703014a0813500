"""Ant colony optimisation, and the ways to update its pheromone."""

from ...core import Register, hookimpl
from .colony import AntColony
from .trails import Walks
from .updates import AntWeight, MaxMin, Pheromone, Standard

__all__ = ["Pheromone", "Walks"]


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (AntColony, Standard, MaxMin, AntWeight):
        register(component)
