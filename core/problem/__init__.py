"""Problems and plans in the user's terms: frozen values, which check themselves."""

from .parts import OPEN, Break, Depot, Load, Place, Product, Profile, Shipment, Stop, Vehicle, Window
from .problem import MAX_STOPS, TOLERANCE, Problem, Rounding, Spec, known_rounding

__all__ = [
    "MAX_STOPS",
    "OPEN",
    "TOLERANCE",
    "Break",
    "Depot",
    "Load",
    "Place",
    "Problem",
    "Product",
    "Profile",
    "Rounding",
    "Shipment",
    "Spec",
    "Stop",
    "Vehicle",
    "Window",
    "known_rounding",
]
