"""Penalty shapes."""

from ...core import Register, hookimpl
from .shapes import LinearPenalty, PiecewisePenalty, PowerPenalty, StepPenalty


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (LinearPenalty, PowerPenalty, StepPenalty, PiecewisePenalty):
        register(component)
