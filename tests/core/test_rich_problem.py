"""The keys of rich routes: their normal forms, their contradictions, and those that have no effect."""

import pytest

from routeloom.core import Break, InputError, Rules, Shipment, Stop, problem_from_dict, registry_with, warnings_of

PARCEL = {"id": "p", "from": "a", "to": "b"}


def day(a=None, b=None, c=None, van=None, truck=None, spot=None, **keys):
    spot = spot or {"x": 0, "y": 0}
    stops = [{"id": name, **spot, **(own or {})} for name, own in zip("abc", (a, b, c), strict=True)]
    vehicles = [{"id": "van", **(van or {})}, {"id": "truck", "speed": 50, **(truck or {})}]
    return {"depots": [{"id": "hub", **spot}], "vehicles": vehicles, "stops": stops, **keys}


@pytest.mark.parametrize(
    ("given", "held"),
    [
        ([[50, 60], [0, 10]], ((0, 10), (50, 60))),
        ([[0, 10], [5, 20], [20, 30], [6, 7]], ((0, 30),)),
        ([[40, None], [None, 5], [50, 60], [None, 3]], ((None, 5), (40, None))),
        ([["08:00", "09:00"]], ((480, 540),)),
    ],
)
def test_windows_are_sorted_and_merged(given, held):
    assert Stop("a", windows=given).windows == Break(duration=5, windows=given).windows == held


def test_a_shipment_is_the_same_from_python_and_from_a_file():
    assert problem_from_dict(day(shipments=[PARCEL])).shipments == (Shipment("p", from_="a", to="b"),)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"a": {"window": [0, 1], "windows": [[0, 1]]}}, 'stops[0] ("a"): give "window" or "windows", not both.'),
        ({"a": {"windows": [0, 1]}}, 'stops[0] ("a"): windows: expected a list of [from, to]'),
        ({"van": {"breaks": [{"duration": 1, "window": [0, 1], "windows": [[0, 1]]}]}}, '("van"): breaks[0]: give'),
        ({"van": {"breaks": [{"window": [0, 1]}]}}, 'breaks[0]: the key "duration" is missing.'),
        ({"a": {"vehicles": ["vann"]}}, 'stops[0] ("a"): vehicles: there is no vehicle "vann". Did you mean "van"?'),
        ({"van": {"reload_depots": ["shed"]}}, 'reload_depots: there is no depot "shed".'),
        ({"shipments": [PARCEL | {"from": "z"}]}, 'shipments[0] ("p"): from: there is no stop "z".'),
        ({"shipments": [PARCEL | {"from": ""}]}, 'shipments[0] ("p"): from: must not be empty.'),
        ({"shipments": [{"id": "p", "to": "b"}]}, 'the key "from" is missing.'),
        ({"shipments": [PARCEL | {"from_": "c"}]}, 'give "from" or "from_", not both.'),
        ({"shipments": [PARCEL | {"to": "a"}]}, 'from and to are the same stop, "a".'),
        ({"shipments": [PARCEL, {"id": "q", "from": "b", "to": "c"}]}, 'the stop "b" is already in the shipment "p"'),
        ({"shipments": [PARCEL, PARCEL]}, 'shipments[1] ("p"): id: repeats that of shipments[0].'),
        ({"shipments": [PARCEL], "b": {"group": "g"}}, 'to: the stop "b" is in the group "g"'),
        ({"shipments": [PARCEL], "a": {"period": "mon"}, "b": {"period": "tue"}}, '"a" is in the period "mon" and "b"'),
        ({"shipments": [PARCEL], "a": {"period": "mon"}, "b": {"period": "mon"}}, "period: must be given, since"),
        ({"shipments": [PARCEL | {"period": "mon"}]}, 'period: is "mon", but its stops are in no period.'),
        ({"shipments": [PARCEL | {"load": [1, 2]}], "load_names": ["kg"]}, "load: has 2 dimensions"),
        ({"a": {"pickup": [1, 2]}, "load_names": ["kg"]}, "pickup: has 2 dimensions"),
        ({"van": {"breaks": [{"duration": 1, "max_load": [1, 2]}]}, "load_names": ["kg"]}, "breaks[0]: max_load: has"),
        ({"van": {"pinned": ["a"], "count": 2}}, 'vehicles[0] ("van"): pinned: needs a count of 1, not 2.'),
        ({"van": {"pinned": ["a", "a"]}}, 'pinned: names "a" 2 times.'),
        ({"van": {"pinned": ["a", "b"], "max_stops": 1}}, "pinned: names more stops than max_stops"),
        ({"van": {"pinned": ["z"]}}, 'pinned: there is no stop "z".'),
        ({"van": {"pinned": ["a"]}, "a": {"group": "g"}}, 'one of the alternatives in the group "g"'),
        ({"van": {"pinned": ["a"]}, "truck": {"pinned": ["a"]}}, '("truck"): pinned: the stop "a" is already pinned'),
        ({"van": {"pinned": ["b", "a"]}, "shipments": [PARCEL]}, 'so "a" must be pinned before it.'),
        ({"van": {"pinned": ["a"]}, "truck": {"pinned": ["b"]}, "shipments": [PARCEL]}, "must be pinned before it."),
        ({"van": {"pinned": ["a", "b"]}, "b": {"period": "mon"}}, '"a" is in no period, but "b" is in the period'),
        ({"van": {"pinned": ["a"]}, "b": {"id": "a", "period": "mon"}}, '2 periods have a stop "a"'),
    ],
)
def test_a_contradiction_is_refused_by_its_place(changes, fault):
    with pytest.raises(InputError) as caught:
        problem_from_dict(day(**changes))
    assert fault in str(caught.value)


@pytest.mark.parametrize(
    ("changes", "timed"),
    [
        ({"a": {"windows": [[0, 9]]}}, True),
        ({"a": {"release": 9}}, True),
        ({"van": {"breaks": [{"window": [0, 9], "duration": 1}]}}, True),
        ({"van": {"max_driving": 9}}, True),
        ({"van": {"driving_cost": 1}}, True),
        ({"van": {"overtime_after": 9, "overtime_cost": 1}}, True),
        ({"plan_rules": [{"name": "longest-route", "cost": 1}]}, True),
        ({"plan_rules": [{"name": "longest-route", "of": "distance", "cost": 1}]}, False),
        ({"a": {"setup": 3, "pickup": 1}}, False),
    ],
)
def test_times_between_latitudes_need_a_speed(changes, timed):
    document = day(spot={"lat": 47, "lon": 2}, **changes)
    if timed:
        with pytest.raises(InputError, match=r'^vehicles\[0\] \("van"\): speed: must be given[^\n]*$'):
            Rules(problem_from_dict(document), registry_with())
    else:
        assert Rules(problem_from_dict(document), registry_with()).geographic


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"van": {"overtime_cost": 1}}, 'overtime_cost has no effect for vehicle "van"'),
        ({"van": {"overtime_after": 1}}, "overtime_after has no effect"),
        ({"van": {"max_reloads": 1}}, "max_reloads has no effect"),
        ({"van": {"max_reloads": 0, "reload_depots": ["hub"]}}, "reload_depots has no effect"),
        ({"van": {"breaks": [{"duration": 30}]}}, "a break has no effect"),
        ({"a": {"group": "g"}}, 'there is no alternative in group "g"'),
        ({"a": {"service_by_type": {"bike": 1}}}, 'service_by_type has no effect for the type "bike"'),
        ({"a": {"skip_cost": 1}, "van": {"pinned": ["a"]}}, 'skip_cost has no effect at stop "a"'),
        ({"a": {"windows": [[2, 3], [5, 6]], "soft_window": [0, 9], "late_cost": 1}}, "no narrower than the hard"),
    ],
)
def test_a_key_without_effect_gets_a_warning(changes, warning):
    (message,) = warnings_of(problem_from_dict(day(**changes)))
    assert warning in message
