"""Adaptive large neighbourhood search. Other plugins may derive ways of choosing operators from the kind named here."""

from ...core import Register, hookimpl
from .acceptance import LateAcceptance, RecordToRecord
from .insertions import CheapestFirst, RegretInsertion
from .removals import RandomRemoval, RelatedRemoval, RouteRemoval, WorstRemoval
from .search import AdaptiveSearch
from .selection import ACCEPTED, BEST, BETTER, REJECTED, Bandit, OperatorSelection, SegmentedRoulette

__all__ = ["ACCEPTED", "BEST", "BETTER", "REJECTED", "OperatorSelection"]


@hookimpl
def routeloom_components(register: Register) -> None:
    for operator in (RandomRemoval, WorstRemoval, RelatedRemoval, RouteRemoval, CheapestFirst, RegretInsertion):
        register(operator)
    for component in (AdaptiveSearch, SegmentedRoulette, Bandit, LateAcceptance, RecordToRecord):
        register(component)
