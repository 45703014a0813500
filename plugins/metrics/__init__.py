"""Distances between places."""

from ...core import Register, hookimpl
from .haversine import Haversine
from .osrm import Osrm
from .planar import Euclidean, Manhattan, Minkowski


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (Euclidean, Manhattan, Minkowski, Haversine, Osrm):
        register(component)
