"""Distances in the plane."""

import math

from attrs import frozen

from ...core import Metric, kernel, parameter


@frozen
class Euclidean(Metric):
    """The straight line."""

    name = "euclidean"
    triangular = True
    straight_line = True

    @kernel
    def distance(self, from_x: float, from_y: float, to_x: float, to_y: float) -> float:
        return math.hypot(from_x - to_x, from_y - to_y)


@frozen
class Manhattan(Metric):
    """Along a street grid."""

    name = "manhattan"
    triangular = True

    @kernel
    def distance(self, from_x: float, from_y: float, to_x: float, to_y: float) -> float:
        return abs(from_x - to_x) + abs(from_y - to_y)


@frozen
class Minkowski(Metric):
    """The Lp norm, which Lee and Yu use to imitate roads."""

    name = "minkowski"
    triangular = True
    p: float = parameter(2.0, at_least=1, at_most=20, help="1 is Manhattan, 2 is Euclidean")

    @kernel
    def distance(self, from_x: float, from_y: float, to_x: float, to_y: float) -> float:
        return math.pow(abs(from_x - to_x) ** self.p + abs(from_y - to_y) ** self.p, 1 / self.p)
