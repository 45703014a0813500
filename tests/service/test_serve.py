"""`routeloom serve` as a process, on a free loopback port."""

import importlib
import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import patch

import httpx
import psutil
import pytest
from osrm_mock import osrm_mock

pytest.importorskip("uvicorn", reason="the ui extra is not installed")
TOKEN = "a-token-of-some-length"
DAY = json.loads((Path(__file__).parent.parent / "plugins/vroom/request.json").read_text(encoding="utf-8"))
# Its table is asked for just before its search, which tells a test that a worker has it.
ROUTED = {"vehicles": [{"id": 1, "start": [2, 48]}], "jobs": [{"id": n, "location": [2 + n / 9, 48]} for n in range(9)]}


@pytest.fixture(scope="module")
def serving(checkout):
    with patch.object(sys, "path", [str(checkout / "benchmarks"), *sys.path]):
        return importlib.import_module("vroom_trials.serving")


@pytest.fixture(scope="module")
def osrm():
    with osrm_mock() as server:
        yield server


def routing(osrm):
    return [flag.replace("--", "--osrm-", 1) for flag in osrm.flags]


@pytest.fixture(scope="module")
def running(serving, osrm):
    limits = "--workers", "1", "--max-tasks", str(serving.MAX_TASKS), "--max-mib", "1"
    with serving.server(*limits, "--allow-origin", "https://maps.example", *routing(osrm)) as running:
        yield running


@pytest.fixture
def client(running):
    with httpx.Client(base_url=running.address, timeout=300, trust_env=False) as client:
        yield client


def until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def outcome(response):
    return response.status_code, response.json()["code"]


def test_it_answers_as_vroom_express(client, osrm):
    assert (client.get("/health").status_code, client.get("/health").content) == (200, b"")
    assert client.post("/", json=DAY).json()["summary"]["cost"] == 1050
    assert "geometry" in client.post("/", json=ROUTED | {"options": {"g": True}}).json()["routes"][0]
    assert outcome(client.post("/", content=b"{")) == (400, 2)
    assert outcome(client.post("/", json=DAY | {"vehicles": DAY["vehicles"] * 101})) == (413, 4)
    assert outcome(client.post("/", content=b" " * (2**20 + 1))) == (413, 4)
    assert outcome(client.post("/", content=iter([b" " * 2**19] * 3))) == (413, 4)
    assert outcome(client.get("/")) == (404, 2)
    with patch.object(osrm, "lost", (2.0, 48.0)):
        assert outcome(client.post("/", json=ROUTED)) == (500, 3)


def test_only_the_allowed_sites_may_call(client):
    allowed = client.post("/", json=DAY, headers={"Origin": "https://maps.example"})
    assert (allowed.status_code, allowed.headers["access-control-allow-origin"]) == (200, "https://maps.example")
    assert outcome(client.post("/", json=DAY, headers={"Origin": "https://other.example"})) == (403, 2)
    assert outcome(client.post("/", json=DAY, headers={"Host": "other.example"})) == (403, 2)


def test_many_clients_each_get_their_own_answer(serving, running):
    assert serving.wrong_answers(running.address, range(40), clients=20) == []


def test_a_worker_that_dies_costs_one_request(client, running, osrm):
    osrm.queries.clear()
    with ThreadPoolExecutor() as threads:
        doomed = threads.submit(client.post, "/", json=ROUTED | {"options": {"l": 200}})
        until(lambda: osrm.queries)
        [worker] = psutil.Process(running.process.pid).children()
        worker.kill()
        assert outcome(doomed.result()) == (500, 1)
    assert outcome(client.post("/", json=DAY)) == (200, 0)


def test_a_client_that_leaves_frees_its_worker(client, running):
    [worker] = psutil.Process(running.process.pid).children()
    with pytest.raises(httpx.ReadTimeout):
        client.post("/", json=ROUTED | {"options": {"l": 200}}, timeout=httpx.Timeout(300, read=1))
    worker.wait(100)


def test_a_request_past_the_timeout_is_ended(serving):
    with osrm_mock() as osrm, serving.server("--workers", "1", "--timeout", "1", *routing(osrm)) as running:
        osrm.answering.clear()
        [worker] = psutil.Process(running.process.pid).children()
        response = httpx.post(running.address, json=ROUTED, timeout=300, trust_env=False)
        assert (response.status_code, response.json()["error"]) == (
            500,
            "the request took longer than the limit of 1 s.",
        )
        until(lambda: not worker.is_running())


def test_the_token_the_queue_and_a_clean_stop(serving, osrm):
    flags = "--workers", "1", "--queue", "1", "--token", TOKEN, "--base-url", "vroom", *routing(osrm)
    with serving.server(*flags) as running, httpx.Client(timeout=300, trust_env=False) as client:
        address, workers = running.address, psutil.Process(running.process.pid).children()
        assert address.endswith("/vroom/")
        assert client.get(f"{address}health").status_code == 200
        assert outcome(client.post(f"{address}?token=wrong", json=DAY)) == (401, 2)
        assert outcome(client.post(f"{address}?token={TOKEN}", json=DAY)) == (200, 0)
        client.headers["Authorization"] = f"Bearer {TOKEN}"
        osrm.queries.clear()
        with ThreadPoolExecutor() as threads:
            long = threads.submit(client.post, address, json=ROUTED | {"options": {"l": 200}})
            until(lambda: osrm.queries)
            later = [threads.submit(client.post, address, json=DAY) for _ in range(2)]
            until(lambda: any(each.done() for each in later))
            running.process.terminate()
            assert sorted(each.result().json()["error"] for each in later) == [
                "the queue is full. Try again later.",
                "the server is stopping.",
            ]
            assert long.result().json()["summary"]["unassigned"] == 0
        assert running.process.wait() == 0
        assert not any(worker.is_running() for worker in workers)
