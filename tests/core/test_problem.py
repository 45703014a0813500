import copy
import datetime
import itertools
import math
import pickle

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from routeloom.core import Depot, InputError, Problem, Product, Profile, Stop, Vehicle, problem_from_dict
from routeloom.plugins.metrics.planar import Minkowski

SQUARE = [[0, 1, 2], [1, 0, 3], [2, None, 0]]
SOUND = {
    "products": [{"id": "milk", "size": 1}],
    "depots": [{"id": "hub", "x": 0, "y": 0, "stock": {"milk": 9}}],
    "vehicles": [{"id": "van", "capacity": 10}],
    "stops": [{"id": "a", "x": 1, "y": 0, "demand": 2}, {"id": "b", "x": 0, "y": 1, "orders": {"milk": 3}}],
}
GLOBE = {"depots": [{"id": "hub", "lat": 48, "lon": 2}], "stops": [{"id": "a", "lat": 49, "lon": 2}]}


def changed(path, value, base=SOUND):
    document = target = copy.deepcopy(base)
    *steps, last = [int(step) if step.isdigit() else step for step in path.split(".")]
    for step in steps:
        target = target[step]
    target[last] = value
    return document


def faults(document):
    with pytest.raises(InputError) as caught:
        problem_from_dict(document)
    return caught.value.faults


def test_loose_python_values_are_normalised():
    stop = Stop(np.int64(7), x=np.float32(1), y=2, demand=np.array([1, 2]), window=["08:30", None], skills="cold")
    assert (stop.id, stop.demand, stop.window, stop.skills) == ("7", (1.0, 2.0), (510.0, None), ("cold",))
    assert {type(stop.x), type(stop.y), type(stop.demand[0])} == {float}
    van = Vehicle("van", capacity=5, count=np.int8(2), shift=(datetime.time(6), "25:00:30"), open_route=np.True_)
    assert (van.capacity, van.shift) == ((5.0,), (360.0, 1500.5))
    assert type(van.count) is int
    assert van.open_route is True


def test_instances_and_mappings_give_the_same_problem():
    stops = iter([Stop("a", x=1, y=0, demand=2), Stop("b", x=0, y=1, orders={"milk": 3}, demand=0, service=None)])
    depot = Depot("hub", x=0, y=0, stock={"milk": 9})
    built = Problem(depots=[depot], vehicles=[Vehicle("van", capacity=10)], stops=stops, products=[Product("milk", 1)])
    assert built == problem_from_dict(SOUND)
    assert built.loads().tolist() == [[2], [3]]


def test_problems_compare_by_value_and_pickle():
    lists = Problem(**SOUND, matrices={"default": {"distance": SQUARE}})
    array = np.array([[0, 1, 2], [1, 0, 3], [2, math.inf, 0]], dtype=np.float32, order="F")
    arrays = Problem(**SOUND, matrices={"default": Profile(distance=array)})
    restored = pickle.loads(pickle.dumps(lists))
    assert lists == arrays == restored == copy.deepcopy(lists)
    assert hash(lists) == hash(arrays)
    assert not restored.matrices["default"].distance.flags.writeable
    assert arrays.matrices["default"].distance.flags.c_contiguous
    assert lists != Problem(**SOUND, matrices={"default": {"distance": array.T}})
    assert lists != Problem(**SOUND, matrices={"default": {"duration": array}})
    assert Problem(**SOUND, metric=Minkowski(p=3)) == Problem(**SOUND, metric={"name": "minkowski", "p": 3})


def test_a_problem_cannot_be_changed_behind_its_back():
    array, orders = np.ones((3, 3)), {"milk": 1}
    profile, stop = Profile(distance=array), Stop("a", orders=orders)
    array[0, 1] = orders["milk"] = math.nan
    assert profile.distance[0, 1] == stop.orders["milk"] == 1
    with pytest.raises(TypeError):
        stop.orders["milk"] = -1
    with pytest.raises(ValueError, match="read-only"):
        profile.distance[0, 1] = -1
    with pytest.raises(InputError, match='stop "a": service: must not be negative, got -1'):
        attrs.evolve(stop, service=-1)


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("stops.0.x", math.nan, 'stops[0] ("a"): x: expected a finite number, got NaN.'),
        ("stops.0.service", math.inf, "service: expected a finite number"),
        ("stops.0.demand", True, "demand: expected a number, got true."),
        ("stops.0.demand", [np.True_], "demand: expected a number, got true."),
        ("stops.0.demand", "3", 'demand: expected a number, got "3".'),
        ("stops.0.demand", -1, "demand: must not be negative, got -1."),
        ("stops.0.skip_cost", 10**400, "skip_cost: must be at most 1e+12"),
        ("stops.0.window", ["13:00", "09:00"], "window: closes at 09:00, before it opens at 13:00."),
        ("stops.0.window", [1, 2, 3], "expected [from, to]"),
        ("stops.0.window", ["8:61", None], 'a time like "08:30"'),
        ("stops.0.demnd", 1, 'there is no key "demnd". Did you mean "demand"?'),
        ("stops.0.id", "b", 'stops[1] ("b"): id: repeats that of stops[0].'),
        ("stops.0.id", " ", "id: must not be empty."),
        ("stops.0.id", "\ud800", "not valid Unicode"),
        ("stops.0.y", None, "give both x and y"),
        ("stops.0.orders", {"mlik": 1}, 'there is no product "mlik". Did you mean "milk"?'),
        ("stops.0.location", 1, "there are no matrices"),
        ("stops.0.data", {"a": [math.nan]}, "data: expected a finite number"),
        ("stops.0.data", {"a": object()}, "data: expected text, numbers"),
        ("stops.0.demand", [1, 2], "demand: has 2 dimensions, but other loads have 1."),
        ("stops.0", {"id": "a", "lat": 1, "lon": 2}, "has lat and lon, but other places have x and y."),
        ("stops.0", {"id": "a", "lat": 91, "lon": 2}, "lat: must be at most 90"),
        ("stops.0", {"x": 1, "y": 2}, 'stops[0]: the key "id" is missing.'),
        ("stops.0", Depot("a", x=0, y=0), "expected a stop"),
        ("stops", {"a": {}}, "stops: expected a list"),
        ("depots", [], "depots: a problem needs at least one."),
        ("depots", [{"id": name, "x": 0, "y": 0} for name in "pq"], "depot: must be given, since there are 2"),
        ("vehicles.0.end_depot", "hob", 'end_depot: there is no depot "hob". Did you mean "hub"?'),
        ("vehicles.0.profile", "bike", 'there is no profile "bike"'),
        ("vehicles.0.count", 1.5, "count: expected a whole number"),
        ("vehicles.0.count", "many", 'expected a whole number or "unlimited"'),
        ("vehicles.0.speed", 0, "speed: must be at least"),
        ("vehicles.0.capacity", [], "got an empty list"),
        ("waiting", "no", "waiting: expected true or false"),
        ("rounding", "neerest", 'Did you mean "nearest"?'),
        ("late_penalty", {"exponent": 2}, "late_penalty: expected a name"),
        ("load_names", ["kg", "m3"], "but load_names has 2"),
        ("matrix", {}, 'Did you mean "matrices"?'),
        ("matrices", {"distance": SQUARE}, 'the usual profile is "default"'),
        ("matrices", {"default": {}}, 'needs "distance", "duration" or both'),
        ("matrices", {"default": {"distance": [[0, 1], [1, 0]]}}, "there are 2 rows for 3 places"),
        ("matrices", {"default": {"distance": np.zeros((4, 4))}}, "there are 4 rows for 3 places"),
        ("matrices", {"default": {"distance": SQUARE, "duration": [[0]]}}, "but duration has 1"),
        ("format", 2, "newer than 1. Upgrade Routeloom."),
        ("format", True, "format: expected 1, got true."),
    ],
)
def test_a_fault_is_named_with_its_place(path, value, fault):
    assert fault in faults(changed(path, value))[0]


@pytest.mark.parametrize(
    ("matrix", "fault"),
    [
        ([[0, 1], [1]], "row 1 has 1 entries, but the matrix has 2 rows"),
        ([[0, math.nan], [None, 0]], "row 0, column 1: .* got NaN"),
        ([[0, 1], [True, 0]], "row 1, column 0: .* got true"),
        ([[0, "1"], [1, 0]], 'got "1"'),
        ([[0, 10**400], [1, 0]], "above the limit"),
        (np.array([[0, math.inf], [-math.inf, 0]]), "row 1, column 0"),
        (np.array([[0, 1e13], [1, 0]]), "row 0, column 1"),
        (np.eye(2, dtype=bool), "got true"),
        (np.zeros((2, 3)), "square"),
        (np.broadcast_to(0.0, (10**6, 10**6)), "the limit is 20,000"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, fault):
    with pytest.raises(InputError, match=fault):
        Profile(distance=matrix)


def test_locations_must_lie_in_the_matrices():
    base = {**SOUND, "matrices": {"default": {"distance": [[0, 1], [1, 0]]}}}
    assert problem_from_dict(changed("stops.1.location", 1, base)).stops[1].location == 1
    assert "location: is 2, but the rows are 0 to 1" in faults(changed("stops.1.location", 2, base))[0]
    assert 'stops[1] ("b"): location: must be given' in faults(changed("stops.0.location", 0, base))[0]


def test_a_problem_needs_distances():
    assert "there are no distances" in faults({"depots": [{"id": "d"}], "vehicles": [{"id": "v"}], "stops": []})[0]


@pytest.mark.parametrize(
    ("path", "value"),
    [("stops.0.window", [0, 9]), ("stops.0.soft_window", [5, None]), ("vehicles.0.time_cost", 1)],
)
def test_lat_and_lon_need_a_speed_once_time_matters(path, value):
    base = {**GLOBE, "vehicles": [{"id": "van"}]}
    assert problem_from_dict(base).geographic
    timed = changed(path, value, base)
    assert "speed: must be given" in faults(timed)[0]
    problem_from_dict(changed("vehicles.0.speed", 40, timed))
    problem_from_dict({**timed, "matrices": {"default": {"duration": [[0, 1], [1, 0]]}}})


def test_ids_may_repeat_across_periods():
    stops = [{"id": "a", "x": 0, "y": 0, "period": period} for period in ("mon", "tue")]
    assert problem_from_dict({**SOUND, "stops": stops}).periods == ("mon", "tue")


def test_all_faults_come_at_once_up_to_a_limit():
    assert len(faults(changed("vehicles.0.count", 0, changed("stops.1", {"id": "b", "x": "?", "y": 0, "z": 1})))) == 3
    many = faults({**SOUND, "stops": [{"id": number, "demand": -1} for number in range(500)]})
    assert (len(many), many[-1]) == (51, "there are more faults than these 50.")


def test_endless_input_is_refused():
    loop = {}
    loop["again"] = loop
    assert "nests more than 32 deep" in faults(changed("stops.0.data", loop))[0]
    with pytest.raises(InputError, match="at most 1,000,000 items"):
        Problem(**{**SOUND, "stops": itertools.repeat(Stop("a"))})


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["name", "id", "milk"]), inner),
    max_leaves=5,
)
PATHS = [
    f"{prefix}{field.name}"
    for prefix, record in {"": Problem, "stops.0.": Stop, "depots.0.": Depot, "vehicles.0.": Vehicle}.items()
    for field in attrs.fields(record)
]


@given(ANYTHING)
def test_any_value_anywhere_is_refused_or_leaves_only_finite_numbers(value):
    def numbers(item):
        if isinstance(item, dict | list | tuple):
            return [n for inner in (item.values() if isinstance(item, dict) else item) for n in numbers(inner)]
        return [item] if isinstance(item, float) else []

    for path in PATHS:
        try:
            problem = problem_from_dict(changed(path, value))
        except InputError:
            continue
        assert all(map(math.isfinite, numbers(attrs.asdict(problem))))
        assert (problem.loads() >= 0).all()
