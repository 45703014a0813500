import math

import pytest

from routeloom.core import Metric, registry_with

QUARTER_OF_THE_EQUATOR = math.pi / 2 * 6371.0088


@pytest.mark.parametrize(
    ("spec", "points", "distance"),
    [
        ("euclidean", (1, 1, 4, 5), 5),
        ("manhattan", (1, 1, -2, 5), 7),
        ({"name": "minkowski", "p": 3}, (0, 0, 3, -4), 91 ** (1 / 3)),
        ("haversine", (135, 0, -135, 0), QUARTER_OF_THE_EQUATOR),
        ("haversine", (0, 60, 180, 60), QUARTER_OF_THE_EQUATOR * 2 / 3),
        ({"name": "haversine", "detour": 1.3}, (10, 0, 70, 90), QUARTER_OF_THE_EQUATOR * 1.3),
    ],
)
def test_distances(spec, points, distance):
    assert registry_with().build(Metric, spec).distance(*points) == pytest.approx(distance)
