"""The built-in penalty shapes and the tariff, as a plan pays them."""

import pytest

import routeloom
from routeloom.core import InputError, problem_from_dict


def cost_of(x, **keys):
    """One stop, reached at time `x` and due at 10, at a price of 2 for each unit of its shape."""
    stop = {"id": "a", "x": x, "y": 0, "soft_window": [None, 10], "late_cost": 2}
    document = {"depots": [{"id": "depot", "x": 0, "y": 0}], "vehicles": [{"id": "van"}], "stops": [stop], **keys}
    return routeloom.solve(problem_from_dict(document), iterations=1, threads=1).cost - 2 * x


@pytest.mark.parametrize(
    ("shape", "units"),
    [
        ("linear", 9),
        ("step", 1),
        ("power", 81),
        ({"name": "power", "exponent": 0.5}, 3),
        ({"name": "piecewise", "breaks": [2, 5], "slopes": [0, 1, 10]}, 43),
        ({"name": "piecewise", "breaks": [4], "slopes": [3, 0]}, 12),
    ],
    ids=str,
)
def test_a_delay_of_nine_costs_its_shape_and_none_costs_nothing(shape, units):
    assert cost_of(19, late_penalty=shape) == pytest.approx(2 * units)
    assert cost_of(10, late_penalty=shape) == 0


@pytest.mark.parametrize(("x", "price"), [(2, 7), (2.5, 7), (2.6, 11), (9, 30)])
def test_a_tariffs_band_includes_its_longest_distance(x, price):
    assert cost_of(x, route_rules=[{"name": "tariff", "breaks": [5, 12], "prices": [7, 11, 30]}]) == pytest.approx(
        price
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"late_penalty": {"name": "piecewise", "breaks": [1], "slopes": [1]}}, "1 breaks need 2 slopes"),
        ({"late_penalty": {"name": "piecewise", "breaks": [2, 2], "slopes": [1, 2, 3]}}, "must rise"),
        ({"route_rules": [{"name": "tariff", "breaks": [1], "prices": [1]}]}, "1 breaks need 2 prices"),
    ],
)
def test_pieces_that_do_not_fit_together_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        cost_of(1, **keys)
