"""Time limits, on a clock that moves only when the test's own price list says so."""

import gc

import pytest

import routeloom
from routeloom.core import problem_from_dict
from routeloom.core.native import clock
from routeloom.core.search import period
from routeloom.plugins.explain import reasons
from routeloom.plugins.lns.coordinator import Coordinator


def grid(stops, vans):
    rows = [{"id": str(n), "x": n % 50, "y": n // 50, "demand": 1, "window": [0, 10**6]} for n in range(stops)]
    fleet = [{"id": "van", "count": vans, "capacity": 30}]
    return problem_from_dict({"depots": [{"id": "depot", "x": 0, "y": 0}], "vehicles": fleet, "stops": rows})


@pytest.fixture
def charge(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(clock, "now", lambda: now[0])

    def charge(owner, name, seconds):
        original = getattr(owner, name)

        def charged(*arguments):
            now[0] += seconds(*arguments)
            return original(*arguments)

        monkeypatch.setattr(owner, name, charged)
        return now

    return charge


@pytest.mark.parametrize("pace", [1e-6, 2e-5, 2e-4])
@pytest.mark.parametrize("vans", ["unlimited", 39])
def test_a_run_ends_near_its_limit_however_slow_plans_are_to_make(charge, pace, vans):
    charge(Coordinator, "step", lambda search, iterations: 0.01)
    charge(period, "price", lambda rules, itinerary: pace * len(itinerary.stops))
    now = charge(reasons._Period, "reason", lambda period, position: 1e-3)
    plan = routeloom.solve(grid(1200, vans), time_limit=2, threads=1)
    assert (plan.status == "complete") == (vans == "unlimited")
    assert now[0] == pytest.approx(2, abs=0.1)


def test_explaining_ends_at_the_limit_and_leaves_no_stop_without_a_reason(charge):
    charge(Coordinator, "step", lambda search, iterations: 0.01)
    now = charge(reasons._Period, "reason", lambda period, position: 1e-3)
    plan = routeloom.solve(grid(900, 5), time_limit=1, threads=1)
    assert now[0] == pytest.approx(1, abs=0.1)
    assert len(plan.unserved) == 750
    assert all("capacity" in item.reason for item in plan.unserved)


@pytest.mark.parametrize("enabled", [True, False])
def test_the_garbage_collector_is_left_as_it_was(enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        routeloom.solve(grid(10, 1), iterations=10)
        assert gc.isenabled() == enabled
    finally:
        gc.enable()
