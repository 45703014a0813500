"""Tabu search, after Sadouni."""

from ...core import Register, hookimpl
from .exchanges import Neighbourhood, OneExchange, TwoExchange
from .rules import Aspiration, BestSoFar, FixedTenure, NoAspiration, RandomTenure, Tenure
from .search import TabuSearch

__all__ = ["Aspiration", "Neighbourhood", "Tenure"]


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (TabuSearch, OneExchange, TwoExchange, RandomTenure, FixedTenure, BestSoFar, NoAspiration):
        register(component)
