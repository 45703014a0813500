from pathlib import Path

import numpy as np
import pytest
from attrs import evolve

import routeloom
from routeloom.core import Depot, InputError, Itinerary, Problem, Shipment, Stop, Vehicle
from routeloom.tuning.peers import running, with_pyvrp
from routeloom.tuning.peers.roster import PEERS, installed_peer
from routeloom.tuning.peers.running import PeerRun, judged, run_peer
from routeloom.tuning.peers.scaled import Answer, Task, UnsupportedError, scaled

RICH = Path(__file__).resolve().parents[3] / "shared" / "benchmarks" / "rich"
# Two arms of a cross. A van holds the load of one arm, so the best plan costs 40 + 40.
CROSS = Problem(
    depots=[Depot("home", x=0, y=0)],
    vehicles=[Vehicle("van", count="unlimited", capacity=2)],
    stops=[Stop(f"s{x}-{y}", x=x, y=y, demand=1) for x, y in ((10, 0), (20, 0), (0, 10), (0, 20))],
    rounding="nearest",
)


def installed(name):
    if PEERS[name].version is None:
        pytest.skip(f"{name} is not installed")


@pytest.mark.parametrize("name", PEERS)
def test_each_peer_solves_a_small_problem(name):
    installed(name)
    run = run_peer(name, Task(CROSS, 0.1, 1))
    assert (run.error, run.cost, run.missing, run.routes) == (None, 80, 0, 2)


@pytest.mark.parametrize("name", ["pyvrp", "vroom"])
def test_a_shipment_keeps_its_order(name):
    installed(name)
    stops = [Stop(f"s{x}", x=x, y=0) for x in (10, 20, -10)]
    problem = evolve(CROSS, stops=stops, shipments=[Shipment("parcel", from_="s20", to="s-10", load=2)])
    answer = PEERS[name].solve(Task(problem, 0.05, 1))
    verdict = routeloom.check(problem, answer.routes)
    assert (verdict.cost, verdict.broken, verdict.missing) == (60, (), 0)


def test_pyvrp_s_reloads_come_back():
    installed("pyvrp")
    problem = evolve(CROSS, vehicles=[Vehicle("van", capacity=2, reload_depots=["home"])])
    (route,) = with_pyvrp.solve(Task(problem, 0.05, 1)).routes
    assert [(reload.before, reload.depot) for reload in route.reloads] == [(2, "home")]


def test_a_peer_that_outstays_its_deadline_is_ended(monkeypatch):
    installed("pyvrp")
    monkeypatch.setattr(running, "GRACE_SECONDS", 0.2 - 2 * 600)
    assert "PyVRP hung" in run_peer("pyvrp", Task(CROSS, 600, 1)).error


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"stops": [Stop("a", x=1, y=1, soft_window=(0, 5), late_cost=1)]}, "soft_window"),
        ({"stops": [Stop("a", x=1, y=1, setup=5)]}, "setup"),
        ({"vehicles": [Vehicle("van", open_route=True)]}, "open_route"),
        ({"waiting": False}, "waiting"),
    ],
)
def test_no_key_is_dropped_in_silence(change, key):
    with pytest.raises(UnsupportedError, match=key):
        scaled(evolve(CROSS, **change), with_pyvrp.HANDLED)


def test_a_peer_s_plan_is_judged_by_our_rules():
    overloaded = Answer([Itinerary("van", tuple(stop.id for stop in CROSS.stops))])
    assert "not valid" in judged(PeerRun(), "Peer", CROSS, overloaded).error
    late = [judged(PeerRun(), "Peer", closing_at(time), Answer([Itinerary("van", ("a",))])) for time in (9.999, 9)]
    assert (late[0].error, late[0].cost, bool(late[0].excused)) == (None, 20, True)
    assert "not valid" in late[1].error


def closing_at(time):
    return evolve(CROSS, stops=[Stop("a", x=10, y=0, window=(0, time))])


def test_an_unknown_peer_gets_a_suggestion():
    with pytest.raises(InputError, match='Did you mean "pyvrp"'):
        installed_peer("pyvpr")


@pytest.mark.parametrize(
    ("file", "rounding"),
    [
        ("gvrp/M-n200-k16-C100-V8.vrp", "nearest"),
        ("mtvrptwr/C203R0.5.vrp", "dimacs"),
        ("pcvrptw/C1_10_3.vrp", "dimacs"),
        ("sdvrptw/PR04.vrp", "none"),
        ("vrpb/X-n548-50-k25.vrp", "nearest"),
    ],
)
def test_pyvrp_gets_the_model_that_its_own_reader_makes(file, rounding):
    installed("pyvrp")
    if not RICH.exists():
        pytest.skip("the public instances are absent")
    problem = routeloom.read(RICH / file, rounding=rounding)
    data = scaled(problem, with_pyvrp.HANDLED)
    ours, its = with_pyvrp.problem_data(data), with_pyvrp._read(Task(problem, 1, 1, RICH / file), data)
    assert ours.depots() == its.depots()
    assert [facts(ours, client) for client in ours.clients()] == [facts(its, client) for client in its.clients()]
    assert ours.vehicle_types() == [kind.replace(name="") for kind in its.vehicle_types()]
    assert np.array_equal(ours.distance_matrices(), its.distance_matrices())


def facts(model, client):
    """A group goes by its members, since the order of the groups means nothing."""
    keys = "location delivery pickup service_duration tw_early tw_late release_time prize required"
    group = None if client.group is None else sorted(model.group(client.group))
    return [group, *(getattr(client, key) for key in keys.split())]
