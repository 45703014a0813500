"""Moves for local search, and a descent over any list of them."""

from ...core import Register, hookimpl
from .descent import Descent
from .routes import ChangeVehicle, Create, Delete, TwoOptStar
from .stops import Affect, OrOpt, Permute
from .tours import ThreeOpt, TwoOpt


@hookimpl
def routeloom_components(register: Register) -> None:
    for move in (Create, Affect, Permute, Delete, TwoOpt, ThreeOpt, OrOpt, TwoOptStar, ChangeVehicle):
        register(move)
    register(Descent)
