"""Simulated annealing, after Mahdavi Asl, Sadeghi and Ostadali Makhmalbaf."""

from ...core import Register, hookimpl
from .cooling import Geometric, Hajek
from .proposals import BackwardInsertion, ForwardInsertion, Interchange, Proposal, VehicleChange
from .search import SimulatedAnnealing

__all__ = ["Proposal"]


@hookimpl
def routeloom_components(register: Register) -> None:
    for component in (SimulatedAnnealing, Hajek, Geometric):
        register(component)
    for proposal in (Interchange, ForwardInsertion, BackwardInsertion, VehicleChange):
        register(proposal)
