"""Long lists are built a field at a time. That must give what the constructors give, faults included."""

import gc
import random

import attrs
import pytest

import routeloom
from routeloom.core import Break, InputError, Problem, Shipment, Stop, Vehicle
from routeloom.core.problem.batches import BATCH
from routeloom.core.problem.records import build

VALUES = [None, True, False, 0, 1, 1.0, 2.5, -1, "1", "08:30", "", "unlimited", [], [1], [0, 9], [[1, 2]], {}, {"a": 1}]
SOUND = {Stop: {"id": "s"}, Vehicle: {"id": "v"}, Break: {"duration": 5}, Shipment: {"id": "p", "from": "a", "to": "b"}}


def one_by_one(record, items):
    try:
        return [build(record, item) for item in items]
    except InputError:
        return None


def problem_of(stops):
    return Problem(depots=[{"id": "d", "x": 0, "y": 0}], vehicles=[{"id": "v"}], stops=stops)


@pytest.mark.parametrize("record", SOUND)
def test_a_batch_equals_its_records_built_one_by_one(record):
    chance, built = random.Random(1), 0
    keys = [field.name.removesuffix("_") for field in attrs.fields(record)] + ["misspelt"]
    for _ in range(1500):
        varied = chance.sample(keys, 2)
        kinds = [SOUND[record] | {key: chance.choice(VALUES) for key in varied[:count]} for count in (0, 1, 2)]
        items = chance.sample(kinds, 2) * 3
        batch = record._from_dicts(items)
        assert repr(batch) == repr(one_by_one(record, items)), items
        built += batch is not None
    assert built > 30


def test_faults_keep_their_positions_across_batches():
    stops = [{"id": f"s{n}", "x": n, "y": 0, "demand": 1} for n in range(2 * BATCH + 5)]
    stops[3]["demand"] = True
    del stops[2 * BATCH + 1]["y"]
    with pytest.raises(InputError) as caught:
        problem_of(stops)
    assert list(caught.value.faults) == [
        'stops[3] ("s3"): demand: expected a number, got true.',
        f'stops[{2 * BATCH + 1}] ("s{2 * BATCH + 1}"): give both x and y, or neither.',
    ]


def test_stops_share_equal_demands_and_leave_the_callers_list_alone():
    given = [{"id": f"s{n}", "x": n, "y": 0, "demand": 7, "data": {"tags": []}} for n in range(10)]
    first, second, *_ = problem_of(given).stops
    assert first == Stop("s0", x=0, y=0, demand=7, data={"tags": []})
    assert first.demand is second.demand
    assert first.data["tags"] is not second.data["tags"]
    assert given[0] == {"id": "s0", "x": 0, "y": 0, "demand": 7, "data": {"tags": []}}
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        first.x = 1


def test_collection_resumes_after_a_faulty_file():
    with pytest.raises(InputError):
        routeloom.read(b'{"stops": [1]}')
    assert gc.isenabled()
