import json
from pathlib import Path

import pytest

SOLVE = "solve day.json --iterations 300 --threads 1 --start old.json --out new.json"


@pytest.fixture(autouse=True)
def late_order(run, save, day):
    """An earlier plan whose two routes cross, and one more order since."""
    routes = [[("a", 5), ("c", 11)], [("b", 10), ("d", 22)]]
    visits = [[{"stop": stop, "start": start} for stop, start in route] for route in routes]
    save("old.json", {"routes": [{"vehicle": "van", "start": 0, "visits": each} for each in visits]})
    save("day.json", day | {"stops": [*day["stops"], {"id": "e", "x": 0, "y": -2, "demand": 6}]})


def routes():
    return json.loads(Path("new.json").read_bytes())["routes"]


def members():
    return ["".join(sorted(visit["stop"] for visit in route["visits"])) for route in routes()]


@pytest.mark.parametrize("flags", ["--keep-routes", "--move-cost 50", "--lock-route 2", "--lock-stop b --lock-stop d"])
def test_what_must_stay_does_and_the_plan_checks(run, flags):
    result = run(f"{SOLVE} {flags}")
    assert members() == ["ac", "bd", "e"]
    assert '"e" is added to route 3 (van).' in result.stdout
    run("check day.json new.json")


def test_a_cheap_move_is_made_and_told(run):
    assert "1 stop added" in (said := run(f"{SOLVE} --move-cost 1").stdout)
    assert (sorted(members()), said.count("moves from route")) == (["ab", "cd", "e"], 2)


@pytest.mark.parametrize("now", ["7", "00:07"])
def test_nothing_new_is_planned_in_the_past(run, now):
    assert "1 stop added." in run(f"{SOLVE} --now {now}").stdout
    assert [route["start"] for route in routes()] == [0, 0, 7]


def test_the_flags_need_an_earlier_plan(run):
    assert (
        "--now is about an earlier plan. Name that with --start PLAN." in run("solve day.json --now 9", code=2).stderr
    )
