"""The rules of a problem in plain Python and float64: plans are built and judged here, apart from the search."""

from .checking import Verdict, broken_rules, judge
from .doubts import warnings_of
from .plans import build_plan
from .preparing import prepare
from .routes import route_faults
from .rules import Rules
from .unserved import unservable

__all__ = [
    "Rules",
    "Verdict",
    "broken_rules",
    "build_plan",
    "judge",
    "prepare",
    "route_faults",
    "unservable",
    "warnings_of",
]
