"""Distances between places."""

from ...core import Register, hookimpl
from .haversine import Haversine
from .planar import Euclidean, Manhattan, Minkowski


@hookimpl
def routeloom_components(register: Register) -> None:
    for metric in (Euclidean, Manhattan, Minkowski, Haversine):
        register(metric)
