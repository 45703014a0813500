"""Penalty shapes and route rules."""

from ...core import Register, hookimpl
from .shapes import LinearPenalty, PiecewisePenalty, PowerPenalty, StepPenalty
from .tariff import Tariff


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (LinearPenalty, PowerPenalty, StepPenalty, PiecewisePenalty, Tariff):
        register(component)
