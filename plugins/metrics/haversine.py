"""Distances on the globe."""

import math

from attrs import frozen

from ...core import Metric, kernel, parameter

EARTH_RADIUS_KM = 6371.0088


@frozen
class Haversine(Metric):
    """The great circle in kilometres, stretched to allow for roads."""

    name = "haversine"
    triangular = True
    geographic = True
    detour: float = parameter(1.0, above=0, help="Road distance over great-circle distance; about 1.3 in practice")

    @kernel
    def distance(self, from_x: float, from_y: float, to_x: float, to_y: float) -> float:
        from_lat, to_lat = math.radians(from_y), math.radians(to_y)
        north = math.sin((to_lat - from_lat) / 2)
        east = math.sin(math.radians(to_x - from_x) / 2)
        half_chord = math.sqrt(north**2 + math.cos(from_lat) * math.cos(to_lat) * east**2)
        return 2 * EARTH_RADIUS_KM * math.asin(min(half_chord, 1.0)) * self.detour
