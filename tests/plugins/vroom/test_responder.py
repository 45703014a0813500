import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routeloom.core import InputError, Responder, registry_with

GONE = object()


def changed(request, path, value):
    *way, last = (int(key) if key.isdigit() else key for key in path.split("."))
    owner = request
    for key in way:
        owner = owner[key]
    if value is GONE:
        del owner[last]
    else:
        owner[last] = value
    return request


def steps(*names):
    return [{"type": name.split()[0], "id": int(name.split()[1])} for name in names]


def test_a_reply_has_vrooms_times_and_a_reason(ask, day):
    reply = ask(day)
    [route] = reply["routes"]
    assert (route["vehicle"], route["description"], route["cost"], route["priority"]) == (7, "Léa", 1050, 25)
    assert [(step["type"], step["arrival"], step["waiting_time"], step["load"]) for step in route["steps"]] == [
        ("start", 1800, 0, [2]),
        ("job", 1900, 0, [0]),
        ("break", 2150, 0, [0]),
        ("pickup", 2500, 0, [3]),
        ("delivery", 2820, 0, [0]),
        ("end", 3220, 0, [0]),
    ]
    [left] = reply["unassigned"]
    assert (left["id"], left["description"]) == (2, "piano")
    assert "9" in left["reason"]
    assert "4" in left["reason"]


def test_priority_outranks_the_number_of_tasks(ask):
    jobs = [
        {"id": n, "location_index": 1, "delivery": [size], "priority": n // 3} for n, size in ((1, 1), (2, 1), (3, 2))
    ]
    request = {"vehicles": [{"id": 1, "start_index": 0, "capacity": [2]}], "jobs": jobs, "matrix": [[0, 1], [1, 0]]}
    assert [task["id"] for task in ask(request)["unassigned"]] == [1, 2]


@pytest.mark.parametrize(
    ("first", "second", "cost"),
    [
        ({"costs": {"per_task_hour": 3600}, "type": "slow"}, {"costs": {"per_task_hour": 3600, "fixed": 99}}, 249),
        ({"costs": {"per_task_hour": 60}, "breaks": [{"id": 1, "service": 600}]}, {"costs": {"fixed": 5}}, 105),
        ({"speed_factor": 0.5}, {"costs": {"fixed": 99}}, 199),
        ({"costs": {"per_km": 10}}, {"costs": {"fixed": 19}}, 119),
        ({"profile": "tolled"}, {"costs": {"fixed": 199}}, 299),
        ({"profile": "tolled", "max_distance": 1999}, {"costs": {"fixed": 999}}, 1099),
        ({"max_distance": 1999}, {"costs": {"fixed": 999}}, 1099),
    ],
)
def test_each_cost_and_limit_steers_the_search(ask, first, second, cost):
    roads = {"durations": [[0, 100], [100, 0]], "distances": [[0, 2000], [2000, 0]]}
    request = {
        "vehicles": [{"id": 1, "start_index": 0} | first, {"id": 2, "start_index": 0} | second],
        "jobs": [{"id": 1, "location_index": 1, "service": 50, "service_per_type": {"slow": 150}}],
        "matrices": {"car": roads, "tolled": roads | {"costs": [[0, 300], [0, 0]]}},
    }
    assert [(route["vehicle"], route["cost"]) for route in ask(request)["routes"]] == [(2, cost)]


def test_of_vehicles_that_are_alike_the_one_with_the_steps_keeps_them(ask, day):
    day["vehicles"][1]["steps"] = steps("job 1")
    [route] = ask(day)["routes"]
    assert (route["vehicle"], [step["id"] for step in route["steps"] if step["type"] == "break"]) == (8, [4])


def test_plan_mode_blames_no_route_that_can_keep_its_windows(ask):
    """VROOM would try no departure before 1,000, and report a delay."""
    jobs = [
        {"id": 1, "location_index": 1, "service": 900},
        {"id": 2, "location_index": 0, "time_windows": [[1000, 1200]]},
    ]
    vehicle = {"id": 1, "start_index": 0, "steps": steps("job 1", "job 2")}
    reply = ask({"vehicles": [vehicle], "jobs": jobs, "matrix": [[0, 100], [100, 0]]}, plan_mode=True)
    assert reply["summary"]["violations"] == []


def test_a_limit_without_effect_is_named(ask, day):
    reply = ask(changed(day, "vehicles.0.max_distance", 1))
    assert reply["warnings"] == ['max_distance has no effect for vehicle "7": its profile has no distances.']


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("vehicles", [], "vehicles: at least one"),
        ("vehicles.1.capacity", GONE, "vehicles[1] (id 8): capacity: must be given"),
        ("vehicles.0.speed_factor", 5.5, "speed_factor: expected a number"),
        ("vehicles.0.steps", steps("job 9"), "steps[0] (id 9): id: there is no such job"),
        ("vehicles.0.steps", steps("job 2"), "vehicle 7: steps: they violate load"),
        ("vehicles.0.steps", steps("delivery 1", "pickup 1"), "they violate precedence"),
        ("vehicles.0.steps", steps("pickup 1", "delivery 1", "job 1"), "cannot keep the time windows"),
        ("vehicles.0.profile", "foot", "coordinates for every location"),
        ("jobs.0.service", 1.5, "jobs[0] (id 1): service: expected a whole number"),
        ("jobs.1.id", 1, "another job has it too"),
        ("jobs.0.priority", 101, "from 0 to 100"),
        ("jobs.0.delivery", [1, 1], "has 2 numbers, but the first vehicle's capacity has 1"),
        ("jobs.0.time_windows", [[5, 9], [0, 5]], "[0, 5] and [5, 9] overlap or touch"),
        ("jobs.0.location_index", 4, "jobs[0] (id 1): location_index: is 4, but"),
        ("matrices", GONE, "names a row, but the request has no matrices"),
        ("matrices.car.durations.1.2", True, "row 1, column 2: expected a whole number"),
        ("matrices.car.durations.1.2", -1, "row 1, column 2: expected a whole number"),
        ("matrices.car.durations.3", [0], "not square"),
    ],
)
def test_bad_input_names_its_place(ask, day, path, value, words):
    reply = ask(changed(day, path, value))
    assert (reply["code"], set(reply)) == (2, {"code", "error"})
    assert words in reply["error"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" ", "it is empty"),
        ('{"jobs": [', "it ends too early"),
        ('{"jobs": [1,\n]}', "comma"),
        ('// Monday\n{"jobs": []}', 'at "// Monday"'),
        ('{"NaN \\" NaN": 1,\n "jobs": [NaN]}', "line 2, column 11: this is not valid JSON: expecting a finite number"),
        ('{"jobs": [-Infinity]}', 'column 11: this is not valid JSON: expecting a finite number at "-Infinity'),
    ],
)
def test_bad_json_names_its_cause(trial, text, words):
    response = trial("trials").responder().respond(text.encode())
    assert response.code == 2
    assert words in json.loads(response.body)["error"]


def paths(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [way for key, item in items for way in (".".join(map(str, (*path, key))), *paths(item, (*path, key)))]


def test_no_value_anywhere_is_an_internal_error(ask, day):
    odd = [GONE, None, 0, 1, 2**32 - 1, 2**64, -1, 0.5, "", " ", "\ud800", True, [], [0], [[0, 0]], {}, {" ": 1}]
    extra = ["vehicles.0.type", "vehicles.0.profile", "vehicles.0.max_tasks", "jobs.0.service_per_type", "options"]

    @settings(max_examples=300)
    @given(st.sampled_from(paths(day) + extra), st.sampled_from(odd), st.booleans())
    def check(path, value, plan_mode):
        request = json.loads(json.dumps(day))
        request["vehicles"][0]["steps"] = steps("job 1", "break 3")
        request = request if value is GONE and path in extra else changed(request, path, value)
        assert ask(request, limit=0.0, plan_mode=plan_mode, overrides="gctxl")["code"] in (0, 2)

    check()


def test_options_count_only_where_they_are_allowed(ask, day):
    day["options"] = {"c": True, "l": "ignored", "i": "/etc/hostname", "a": "elsewhere"}
    assert ask(day, overrides="gctxl")["routes"] == []
    assert ask(day, overrides="gtxl")["routes"]
    assert [ask(day, **limit)["code"] for limit in ({"max_tasks": 3}, {"max_vehicles": 1}, {"max_tasks": 4})] == [
        4,
        4,
        0,
    ]


@pytest.mark.parametrize("router", ["libosrm", "ors", "valhalla"])
def test_other_routers_are_refused_by_name(router):
    with pytest.raises(InputError, match=f'"{router}" is not supported'):
        registry_with().build(Responder, {"name": "vroom", "router": router})


def test_routing_failures_are_code_3(ask, osrm):
    request = {"vehicles": [{"id": 1, "start": [2, 48]}], "jobs": [{"id": n, "location": [2 + n, 48]} for n in (1, 2)]}
    assert ask(request, hosts=["car:127.0.0.1/routed-car"])["summary"]["duration"] == 14_000
    assert osrm.queries[0].startswith("/routed-car/table/v1/car/2.000000,48.000000;3.0")
    osrm.island = (4.0, 48.0)
    assert ask(request) == {"code": 3, "error": "Unfound route(s) to location [4.000000,48.000000]"}
    osrm.lost = (3.0, 48.0)
    assert ask(request) == {"code": 3, "error": "Could not find route near location [3.000000,48.000000]"}
    for osrm.nonsense in (b"<html>", b"[]", b'{"code": "Ok"}', b'{"code": "TooBig"}'):
        assert ask(request)["code"] == 3
    osrm.queries.clear()
    assert ask(changed(request, "vehicles.0.profile", "../elsewhere"))["code"] == 2
    assert osrm.queries == []
