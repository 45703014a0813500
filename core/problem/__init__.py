"""Problems and plans in the user's terms: frozen values, which check themselves."""

from .parts import OPEN, Depot, Load, Place, Product, Profile, Stop, Vehicle, Window
from .problem import MAX_STOPS, TOLERANCE, Problem, Rounding, Spec, known_rounding

__all__ = [
    "MAX_STOPS",
    "OPEN",
    "TOLERANCE",
    "Depot",
    "Load",
    "Place",
    "Problem",
    "Product",
    "Profile",
    "Rounding",
    "Spec",
    "Stop",
    "Vehicle",
    "Window",
    "known_rounding",
]
