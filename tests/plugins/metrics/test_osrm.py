import math
import random
import socket

import numpy as np
import pytest

import routeloom
from routeloom import Depot, InputError, Problem, RouteloomWarning, Stop, Vehicle
from routeloom.plugins.metrics import osrm_client


def town(stops):
    chance = random.Random(3)
    points = [{"lat": round(48 + chance.random(), 5), "lon": round(2 + chance.random(), 5)} for _ in range(stops + 1)]
    places = [Stop(f"s{at}", **point) for at, point in enumerate(points[1:])]
    return Problem(depots=[Depot("home", **points[0])], vehicles=[Vehicle("van")], stops=places)


def points_of(problem):
    return [(place.lon, place.lat) for place in (*problem.depots, *problem.stops)]


def ask(server, problem, progress=None, **options):
    roads = {"name": "osrm", "url": server.url, "pause": 0, **options}
    return routeloom.with_roads(problem, roads, progress=progress).matrices["default"]


def assert_right(server, problem, profile):
    metres = np.array([[server.metres(a, b) for b in points_of(problem)] for a in points_of(problem)])
    np.testing.assert_allclose(profile.distance, metres / 1000)
    np.testing.assert_allclose(profile.duration, metres / 600)


@pytest.mark.parametrize(("stops", "requests"), [(0, 0), (1, 1), (99, 1), (100, 3), (129, 4)])
def test_km_and_minutes_in_blocks_with_progress(server, stops, requests):
    problem, progress = town(stops), []
    assert_right(server, problem, ask(server, problem, lambda *step: progress.append(step)))
    assert len(server.requests) == requests
    assert progress == [(done, requests) for done in range(requests + 1) if requests]


def test_blocks_shrink_until_the_server_takes_them(server):
    server.most = 7
    assert_right(server, town(20), ask(server, town(20)))
    server.most = 0
    with pytest.raises(InputError, match="refuses even two places"):
        ask(server, town(20), cache=False)


def test_null_is_no_road(server):
    server.island = points_of(town(2))[2]
    for _ in ("asked", "cached"):
        profile = ask(server, town(2))
        assert np.argwhere(profile.duration == math.inf).tolist() == [[0, 2], [1, 2], [2, 0], [2, 1]]


def test_only_new_places_are_asked_for(server):
    ask(server, town(120))
    server.pairs = 0
    assert_right(server, town(60), ask(server, town(60)))
    assert server.pairs == 0
    assert_right(server, town(122), ask(server, town(122)))
    assert server.pairs < 122**2 / 10


@pytest.mark.parametrize("options", [{"cache": False}, {"mode": "car"}, {"cache_days": 1e-12}])
def test_the_cache_is_not_used_when_off_foreign_or_old(server, options):
    ask(server, town(3))
    ask(server, town(3), **options)
    assert len(server.requests) == 2


def test_a_run_that_failed_resumes(server):
    server.script = [None] * 2 + [(503, b"")]
    with pytest.raises(InputError, match="failed once: HTTP 503"):
        ask(server, town(11), block=8, retries=0)
    assert_right(server, town(11), ask(server, town(11), block=8))
    assert server.pairs < 1.2 * 12**2


def test_a_damaged_cache_is_only_a_warning(server, tmp_path):
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache" / "osrm-1.sqlite").write_bytes(b"not a database" * 100)
    with pytest.warns(RouteloomWarning, match="cannot be used"):
        assert_right(server, town(3), ask(server, town(3)))


def test_retries_wait_longer_each_time_and_end(server, monkeypatch):
    waits = []
    monkeypatch.setattr(osrm_client.time, "sleep", waits.append)
    server.script = [(503, b""), (200, b"{", {"Content-Length": 50}), (429, b"", {"Retry-After": 9999})]
    assert_right(server, town(2), ask(server, town(2), pause=1, cache=False))
    assert waits == [1, 2, 60]
    server.script, server.requests = [(500, b"")] * 9, []
    with pytest.raises(InputError, match="failed 4 times: HTTP 500"):
        ask(server, town(2))
    assert len(server.requests) == 4


def test_a_silent_server_times_out(server):
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(InputError, match="failed 2 times: timed out"):
        ask(server, town(2), url=f"http://127.0.0.1:{silent.getsockname()[1]}", timeout=0.05, retries=1)


@pytest.mark.parametrize(
    ("answer", "fault"),
    [
        ((400, {"code": "InvalidQuery", "message": "Malformed"}), "gave no table: InvalidQuery Malformed"),
        ((200, b"<html>"), "Is this the address of OSRM itself"),
        ((302, b"", {"Location": "/elsewhere"}), "Redirects are not followed"),
        ((200, {"code": "Ok", "durations": [[0, 1], [1, 0]]}), "no sound table of distances"),
        ((200, {"code": "Ok", "distances": [[0, 1], [1]]}), "no sound table of distances"),
        ((200, b" " * (2 << 20)), "far more than a table"),
    ],
    ids=range(6),
)
def test_bad_answers_are_refused_without_retrying(server, answer, fault):
    server.script = [answer]
    with pytest.raises(InputError, match=fault):
        ask(server, town(1))
    assert len(server.requests) == 1


def test_places_far_from_roads_are_named(server):
    server.offsets = {points_of(town(3))[2]: 2_000}
    for _ in ("asked", "cached"):
        with pytest.warns(RouteloomWarning, match=r'"s1" \(2.0 km\)'):
            ask(server, town(3))
    server.lost = points_of(town(3))[3]
    with pytest.raises(InputError, match='no road near "s2"'):
        ask(server, town(3), cache=False)


def test_places_off_the_map_are_refused_until_the_map_is_corrected(server):
    problem = town(11)
    server.offsets, server.island = {points_of(problem)[2]: 400_000}, points_of(problem)[5]
    with pytest.raises(InputError, match=r'off the map .* within 5 km: "s1" \(400.0 km\)'):
        ask(server, problem, block=4)
    with pytest.warns(RouteloomWarning, match="far from any road"):
        ask(server, problem, max_snap=500)
    # The small map had also cut off a place that lay on it.
    server.offsets, server.island = {}, None
    assert_right(server, problem, ask(server, problem, block=4))
    server.requests.clear()
    ask(server, problem)
    assert server.requests == []


def test_the_query_is_part_of_the_cache_key_but_is_not_stored(server, tmp_path):
    for query in ("", "?exclude=toll", "?exclude=ferry", "?exclude=toll"):
        ask(server, town(3), url=server.url + query)
    assert len(server.requests) == 3
    assert b"toll" not in (tmp_path / "cache" / "osrm-1.sqlite").read_bytes()


def test_another_mode_is_warned_of(server):
    with pytest.warns(RouteloomWarning, match='ignores the mode "truck"'):
        ask(server, town(2), mode="truck")


def test_requests_stay_short_and_shrink_if_the_server_hangs_up(server):
    server.script = [(400, {"code": "InvalidQuery"})]
    with pytest.raises(InputError, match="InvalidQuery"):
        ask(server, town(1200), block=2000)
    assert len(server.requests) == 1
    server.most, server.longest = 1000, 4200
    assert_right(server, town(160), ask(server, town(160), block=200))
    server.longest = 10
    with pytest.raises(InputError, match="failed 4 times"):
        ask(server, town(160), cache=False)


def test_a_key_in_the_address_is_sent_but_not_shown(server):
    server.script = [(403, b"")]
    with pytest.raises(InputError) as caught:
        ask(server, town(1), url=f"{server.url}/osrm/?key=secret")
    assert server.requests[0].startswith("/osrm/table/v1/driving/")
    assert server.requests[0].endswith("&key=secret")
    assert "secret" not in str(caught.value)


def test_there_is_no_default_address_and_only_http(server, tmp_path):
    with pytest.raises(InputError, match='needs the parameter "url"'):
        routeloom.with_roads(town(1), "osrm")
    for url in (tmp_path.as_uri(), server.url.removeprefix("http://"), ""):
        with pytest.raises(InputError, match="must look like"):
            ask(server, town(1), url=url)


def test_a_table_with_windows_needs_no_speed(server, tmp_path):
    (tmp_path / "day.csv").write_text("id,lat,lon,window_to\ndepot,48,2,\na,48.1,2,09:00\nb,48.1,2,10:00")
    problem = routeloom.read(tmp_path / "day.csv", roads={"name": "osrm", "url": server.url, "slowdown": 1.2})
    assert problem.matrices["default"].duration[0].tolist() == pytest.approx([0, 26, 26])
    assert server.requests[0].startswith("/table/v1/driving/2.000000,48.000000;2.000000,48.100000?")


def test_a_problem_cannot_name_a_server(server):
    document = {
        "depots": [{"id": "d", "lat": 48, "lon": 2}],
        "vehicles": [{"id": "v"}],
        "stops": [{"id": "a", "lat": 49, "lon": 2}],
    }
    osrm = {"name": "osrm", "url": server.url}
    with pytest.raises(InputError, match='no key "roads"'):
        routeloom.read({**document, "roads": osrm})
    with pytest.raises(InputError, match='no metric "osrm"'):
        routeloom.check(routeloom.read({**document, "metric": osrm}), [])
    assert server.requests == []
