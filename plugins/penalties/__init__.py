"""Penalty shapes, schedules of the penalty weights, and repairs."""

from ...core import Register, hookimpl
from .repairs import Drop, DropAndInsert
from .schedules import AdaptiveWeights, GeometricWeights
from .shapes import LinearPenalty, PiecewisePenalty, PowerPenalty, StepPenalty


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (LinearPenalty, PowerPenalty, StepPenalty, PiecewisePenalty):
        register(component)
    for handling in (AdaptiveWeights, GeometricWeights, Drop, DropAndInsert):
        register(handling)
