import importlib
import json
from pathlib import Path

import pytest
from osrm_mock import osrm_mock

from routeloom.plugins.vroom.responder import VroomResponder


@pytest.fixture
def day():
    """A request whose best plan is job 1, the break and the shipment, for 1,050. No vehicle can carry job 2."""
    return json.loads((Path(__file__).parent / "request.json").read_text(encoding="utf-8"))


@pytest.fixture
def osrm():
    with osrm_mock() as server:
        yield server


@pytest.fixture
def ask(osrm):
    """Answer a request. Every routing server that it could call is the mock."""

    def ask(request, **settings):
        responder = VroomResponder(**{"threads": 1, "limit": 0.2, "hosts": osrm.hosts, "ports": osrm.ports} | settings)
        response = responder.respond(request if isinstance(request, bytes) else json.dumps(request).encode())
        reply = json.loads(response.body)
        assert (response.code, response.error) == (reply["code"], reply.get("error", ""))
        return reply

    return ask


@pytest.fixture
def trial(checkout, monkeypatch):
    """Import a module of benchmarks/vroom_trials."""
    monkeypatch.syspath_prepend(checkout / "benchmarks")
    return lambda module: importlib.import_module(f"vroom_trials.{module}")
