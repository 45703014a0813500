"""Editing a day by hand and with the search."""

import json
import random
import time

import pytest
from dispatching import Day

import routeloom
from routeloom.core import read_plan

STOPS = {"a": (10, 0), "b": (20, 0), "c": (30, 0), "d": (0, 10), "e": (0, 20), "f": (-10, 0)}
PLAIN = {
    "depots": [{"id": "yard", "x": 0, "y": 0}],
    "vehicles": [{"id": "Van", "count": 3, "capacity": 4, "shift": ["08:00", "18:00"]}],
    "stops": [{"id": name, "x": x, "y": y, "demand": 1, "service": 10} for name, (x, y) in STOPS.items()],
}
RICH = PLAIN | {
    "vehicles": [
        PLAIN["vehicles"][0] | {"reload_depots": ["yard"], "breaks": [{"duration": 15, "window": ["09:00", "09:30"]}]}
    ],
    "stops": [
        *PLAIN["stops"],
        {"id": "from", "x": 15, "y": 5},
        {"id": "to", "x": 5, "y": 15, "window": ["08:30", "11:00"]},
        {"id": "return", "x": 25, "y": 5, "pickup": 1},
    ],
    "shipments": [{"id": "parcel", "from": "from", "to": "to", "load": 1}],
}


@pytest.fixture
def day(api):
    return Day.of(api, PLAIN).lay_out(Van_1="abc", Van_2="de")


def visits(day):
    ids = day.ids
    routes = day.view["plan"]["routes"]
    return {
        ids[stop]: (it["name"], start) for it in routes for stop, start in zip(it["stops"], it["starts"], strict=True)
    }


def test_a_move_is_priced_before_and_after_and_undone(day):
    before = day.view["plan"]["cost"]
    assert before == pytest.approx(100)
    assert day.edit("move", stop="a", lane="Van 1", before=2, trial=True) == {"change": pytest.approx(20), "faults": []}
    assert day.get().json() == day.view
    day.edit("move", stop="a", lane="Van 1", before=2)
    assert (day.routes["Van 1"], day.view["plan"]["cost"]) == (list("bac"), pytest.approx(120))
    day.edit("move", stop="d", lane="Van 1")
    assert day.routes == {"Van 1": list("bacd"), "Van 2": ["e"]}
    [fault] = day.edit("move", stop="e", lane="Van 1", trial=True)["faults"]
    assert fault.startswith("Van 1 is overloaded: it needs 5")
    day.edit("undo")
    assert day.edit("undo")["plan"]["cost"] == before
    assert day.edit("redo")["undo"] == 'Move "a" to Van 1'


def test_a_broken_window_marks_its_stop_and_reaches_the_downloads(day):
    day.edit("amend", stop="c", values={"window": ["08:00", "08:35"]})
    assert list(day.view["lanes"][0]["flagged"]) == [str(day.ids.index("c"))]
    report = day.get("/plan.html").text
    assert "A rule is broken: Van 1 serves" in report
    assert "Partial plan: 1 required stop not served; 1 rule broken</p>" in report
    assert "After its window has closed" in day.get("/plan.zip?route=1").text
    day.edit("lock_route", lane="Van 1", on=True)
    response = day.api.post(f"{day.path}/optimise", json={"revision": day.view["revision"]})
    assert "Unlock the route" in response.json()["faults"][0]


def test_routes_keep_their_names_when_another_is_emptied(day):
    day.edit("rename", lane="Van 2", name="Ann")
    assert "another route" in day.refusal("rename", lane="Van 1", name="Ann")
    for stop in "abc":
        day.edit("move", stop=stop)
    assert (day.routes, len(day.view["plan"]["unserved"]), day.faults) == ({"Ann": list("de")}, 4, [])
    page = day.get("/plan.zip?route=1")
    assert (page.headers["content-disposition"].endswith("-Ann.html"), "<h1>Ann</h1>" in page.text) == (True, True)


def test_locks_hold_against_the_hand_and_the_search(day):
    day.edit("move", stop="c", lane="Van 2", before=1)
    day.lay_out(Van_3="f")
    day.edit("move", stop="b", lane="Van 3")
    day.edit("lock_route", lane="Van 2", on=True)
    day.edit("lock_stop", stop="b", on=True)
    assert day.refusal("move", stop="a", lane="Van 2") == "Van 2 is locked."
    assert day.refusal("move", stop="b", lane="Van 1") == '"b" is locked to Van 3.'
    routes = day.optimise().routes
    assert (routes["Van 2"], {"a", "b"} <= set(routes["Van 3"])) == (list("dce"), True)
    assert day.ids.index("a") in day.view["moved"]
    assert day.edit("undo")["redo"] == "Optimise"


def test_fitting_in_moves_no_other_stop(day):
    day.edit("move", stop="c", lane="Van 2")
    before = visits(day)
    day.edit("amend", id="late", values={"x": 0, "y": 15, "demand": [1]})
    after = visits(day.optimise(keep_routes=True))
    assert {stop: after[stop][0] for stop in before} == {stop: route for stop, (route, _) in before.items()}
    assert day.view["note"] == "2 stops fitted in, no stop changed route."


@pytest.mark.parametrize("count", [2, "unlimited"])
def test_one_control_balances_the_routes(api, count):
    stops = [{"id": f"s{k}", "x": 50 + k, "y": k % 2, "demand": 1, "service": 10} for k in range(10)]
    day = Day.of(api, PLAIN | {"stops": stops, "vehicles": [{"id": "Van", "count": count, "capacity": 9}]})
    assert sorted(map(len, day.optimise().routes.values())) == [1, 9]
    assert sorted(map(len, day.optimise(balance="stops").routes.values())) == [5, 5]
    assert day.view["plan"]["cost"] == pytest.approx(sum(route["distance"] for route in day.view["plan"]["routes"]))


def test_what_has_happened_stays(day):
    before = visits(day)
    day.edit("set_now", now=8 * 60 + 15)
    assert [lane["begun"] for lane in day.view["lanes"]] == [1, 1, 0]
    assert "has served" in day.refusal("move", stop="c", lane="Van 1", before=0)
    assert "has served" in day.refusal("amend", stop="a")
    assert day.refusal("move", stop="c", lane="Van 3") == 'the goods for "c" are on board Van 1.'
    assert day.refusal("move", stop="f", lane="Van 1") == 'Van 1 has left the depot without the goods for "f".'
    day.edit("move", stop="c", lane="Van 1", before=1)
    day.edit("move", stop="f", lane="Van 3")
    assert (visits(day)["a"], visits(day)["f"]) == (before["a"], ("Van 3", 8 * 60 + 25))
    assert visits(day.optimise())["a"] == before["a"]
    assert day.routes["Van 3"] == ["f"]


def test_a_shipment_moves_as_one_and_a_full_van_reloads(api):
    day = Day.of(api, RICH).lay_out(Van_1="abcd")
    day.edit("move", stop="to", lane="Van 2")
    assert day.routes["Van 2"] == ["from", "to"]
    assert "before it collects it" in day.edit("move", stop="to", lane="Van 2", before=0, trial=True)["faults"][0]
    day.edit("move", stop="e", lane="Van 1")
    pauses = day.view["plan"]["routes"][0]["pauses"]
    assert ([pause["before"] for pause in pauses if pause["kind"] == "reload"], day.faults) == ([4], [])
    day.edit("reload", stop="e", on=False)
    assert "overloaded" in day.faults[0]
    day.edit("amend", stop="from")
    assert ("to" in day.ids, list(day.routes)) == (False, ["Van 1"])


def test_with_matrices_an_order_needs_a_known_place(api):
    stops = [{"id": "a", "x": 1, "y": 0}, {"id": "b", "x": 2, "y": 0}]
    matrices = {"default": {"distance": [[0, 5, 70], [5, 0, None], [70, 9, 0]]}}
    day = Day.of(api, PLAIN | {"stops": stops, "matrices": matrices}).lay_out(Van_1="a")
    assert "no road" in day.refusal("move", stop="b", lane="Van 1", before=1)
    assert "matrices" in day.refusal("amend", id="new", values={"x": 9, "y": 9})
    day.edit("amend", stop="a")
    day.edit("amend", id="beside b", values={"x": 2, "y": 0})
    assert day.lay_out(Van_1=["beside b"]).view["plan"]["cost"] == 140


@pytest.mark.parametrize(
    ("edit", "values", "cause"),
    [
        ("mvoe", {}, 'Did you mean "move"'),
        ("move", {"stop": 99}, "no stop 99"),
        ("move", {"stop": 0, "lane": 99}, "no route 99"),
        ("lock_stop", {"stop": "f", "on": True}, "on no route"),
        ("amend", {"id": "a", "values": {"x": 1, "y": 1}}, "already an order"),
        ("amend", {"id": "z", "values": {}}, "needs a place"),
        ("amend", {"id": "z", "values": {"lat": 1, "lon": 1}}, "coordinates of the others"),
        ("amend", {"id": "z", "period": "Tue", "values": {"x": 1, "y": 1}}, "period"),
        ("amend", {"stop": 0, "values": {"location": 3}}, 'no key "location"'),
        ("amend", {"stop": 0, "values": {"window": ["10:00", "09:00"]}}, "closes at 09:00"),
        ("amend", {"stop": 0, "values": {"demand": [1, 2]}}, "dimensions"),
        ("redo", {}, "nothing to redo"),
    ],
)
def test_a_bad_edit_changes_nothing(day, edit, values, cause):
    assert cause in day.refusal(edit, **values)
    assert day.get().json() == day.view


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_agree_with_the_checker_and_keep_the_past(api, seed):
    chance, day, done = random.Random(seed), Day.of(api, RICH), 0
    for step in range(45):
        if step == 25:
            day.edit("set_now", now=chance.uniform(485, 560))
            past = {stop: visit for stop, visit in visits(day).items() if visit[1] <= day.view["now"]}
        stop, lane = chance.choice(day.ids), chance.choice(day.view["lanes"])["key"]
        edit, values = chance.choice(
            [("move", {"lane": lane, "before": chance.choice([None, *range(5)])})] * 6
            + [("move", {}), ("reload", {"on": True}), ("amend", {"values": {"service": chance.randrange(20)}})]
        )
        cost, faults = day.view["plan"]["cost"], set(day.faults)
        trial, response = (day.send(edit, stop=stop, trial=trial, **values) for trial in (True, False))
        assert trial.status_code == response.status_code < 401, response.text
        if response.is_success:
            assert cost + trial.json()["change"] == pytest.approx(day.view["plan"]["cost"])
            assert set(day.faults) - faults <= set(trial.json()["faults"]) <= set(day.faults)
        done += response.is_success
        if step >= 25:
            assert {stop: visit for stop, visit in visits(day).items() if visit[1] <= day.view["now"]} == past
        if step % 5 == 4:
            problem = routeloom.read(json.loads(day.get("/problem.json").text))
            verdict = routeloom.check(problem, read_plan(day.get("/plan.json").content, problem))
            assert (verdict.cost, len(verdict.broken)) == (pytest.approx(day.view["plan"]["cost"]), len(day.faults))
    assert done > 15


def test_a_day_is_not_edited_while_it_is_planned_and_can_be_stopped_or_removed(day, capfd):
    def begin():
        request = {"revision": day.get().json()["revision"], "time_limit": 600, "threads": 1}
        day.api.post(f"{day.path}/optimise", json=request).raise_for_status()
        while day.get("/progress").json()["work"]["state"] == "queued":
            time.sleep(0.02)

    begin()
    assert "being planned" in day.refusal("move", stop="a")
    assert day.api.get("runs").json() == []
    day.api.post(f"{day.path}/stop").raise_for_status()
    while day.get("/progress").json()["work"]["active"]:
        time.sleep(0.02)
    assert day.get().json()["plan"]["unserved"] == []
    begin()
    day.api.delete(day.path).raise_for_status()
    # Runs take turns, so this one ends after the day's search.
    day.api.until(day.api.submit(day.api.problem(), iteration_limit=1))
    assert "Traceback" not in capfd.readouterr().err
