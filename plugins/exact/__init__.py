"""Proven optima for small problems."""

from ...core import Register, hookimpl
from .search import Exact


@hookimpl
def routeloom_components(register: Register) -> None:
    register(Exact)
