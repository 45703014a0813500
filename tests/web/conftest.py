import time
from contextlib import ExitStack

import httpx
import pytest
from serving import serving

TINY = {
    "name": "tiny",
    "depots": [{"id": "d", "x": 0, "y": 0}],
    "vehicles": [{"id": "v", "count": 2, "capacity": 2}],
    "stops": [{"id": name, "x": x, "y": 0, "demand": 1} for name, x in (("a", 1), ("b", 2), ("c", -3))],
}
# Generous, as a first run may have to compile.
PATIENCE = 300


class Api(httpx.Client):
    def __init__(self, address):
        super().__init__(base_url=f"{address}api/v1/", trust_env=False, timeout=PATIENCE)
        self.address = address

    def problem(self, **changes):
        return self.post("problems", json=TINY | changes).raise_for_status().json()["id"]

    def submit(self, problem, **request):
        return self.post("runs", json={"problem": problem, "threads": 1, **request}).raise_for_status().json()["id"]

    def until(self, run, reached=lambda run: run["state"] in ("finished", "stopped", "failed")):
        deadline = time.monotonic() + PATIENCE
        while not reached(found := self.get(f"runs/{run}").json()):
            assert found["state"] != "failed", found["faults"]
            assert time.monotonic() < deadline, found
            time.sleep(0.02)
        return found


@pytest.fixture
def start():
    """Starts servers with the given options, and ends them after the test."""
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(Api(stack.enter_context(serving(**options))))


@pytest.fixture
def api(start):
    return start()
