"""Rules for ending a run."""

from ...core import Register, hookimpl
from .rules import Stall, Target, WholeBudget


@hookimpl
def routeloom_components(register: Register) -> None:
    for rule in (WholeBudget, Stall, Target):
        register(rule)
