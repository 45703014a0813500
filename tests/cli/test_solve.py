import json
import re
from pathlib import Path

import pytest

SOLVE = "solve day.json --iterations 300 --threads 1"

ALARM = """
    from routeloom import hookimpl

    @hookimpl
    def routeloom_search_started():
        open("searched", "w").close()
"""


def read(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def test_it_writes_every_output_and_summarises_the_plan(run, day):
    result = run(f"{SOLVE} --out plan.json --out plan.sol")
    assert read("plan.json")["cost"] == pytest.approx(40)
    assert Path("plan.sol").read_text().count("Route") >= 2
    assert "day.json: 4 stops, 1 depot, 3 vehicles; json format, rounding none." in result.stderr
    assert len(re.findall(r"van +2 +10 +20 +20", result.stdout)) == 2
    assert "Complete plan: 4 of 4 stops on 2 routes, cost 40." in result.stdout
    assert "\x1b" not in result.output


def test_a_dash_gives_standard_output_to_the_plan_alone(run, day):
    result = run(f"{SOLVE} --out -")
    assert json.loads(result.stdout)["status"] == "complete"
    assert "Complete plan" in result.stderr


def test_without_out_it_says_that_nothing_is_saved(run, day, folder):
    assert "not saved" in run(SOLVE).stderr
    assert [file.name for file in folder.iterdir()] == ["day.json"]


def test_a_partial_plan_is_written_with_its_reasons_and_exit_code_3(run, day, save):
    day["stops"][1]["demand"] = 14
    save("day.json", day)
    result = run(f"{SOLVE} --out plan.json", code=3)
    assert f"Unserved: b: {read('plan.json')['unserved'][0]['reason']}" in result.stdout
    assert "Partial plan: 3 of 4 stops" in result.stdout


def test_a_skipped_optional_stop_leaves_the_plan_complete(run, day, save):
    day["stops"].append({"id": "far", "x": 100, "y": 0, "skip_cost": 2})
    save("day.json", day)
    result = run(SOLVE)
    assert "Skipped: far" in result.stdout
    assert "cost 42 (distance 40, skipped 2)" in result.stdout


def test_no_stops_make_an_empty_plan(run, day, save):
    save("day.json", day | {"stops": []})
    assert "0 of 0 stops on 0 routes, cost 0." in run(SOLVE).stdout


def test_a_long_plan_gets_a_short_summary(run, day, save):
    day["vehicles"][0]["count"] = 25
    save("day.json", day | {"stops": [{"id": f"s{n}", "x": n, "y": 1, "demand": 10} for n in range(40)]})
    result = run(SOLVE, code=3)
    assert "and 5 more routes" in result.stdout
    assert "and 5 more stops" in result.stdout
    assert len(result.stdout.splitlines()) < 40


def test_a_day_on_the_map_shows_clock_times(run, save):
    depot = {"id": "yard", "lat": 48, "lon": 2}
    van = {"id": "van", "speed": 50, "shift": ["08:05", None], "fixed_start": True}
    save("day.json", {"depots": [depot], "vehicles": [van], "stops": [depot | {"id": "a", "service": 60}]})
    assert re.search(r"08:05 +09:05", run(SOLVE).stdout)


def test_seed_and_settings_reach_the_search(run, day):
    run(f"{SOLVE} --seed 7 --set algorithm.ruin.stops=3 --out plan.json")
    record = read("plan.json")["run"]
    assert (record["seed"], record["iterations"], record["threads"]) == (7, 300, 1)
    assert record["recipe"]["algorithm"]["ruin"]["stops"] == 3


def test_start_continues_a_plan_in_place_after_the_stops_changed(run, day, save):
    run(f"{SOLVE} --out plan.json")
    day["stops"][0] = {"id": "new", "x": 0, "y": -1, "demand": 1}
    save("day.json", day)
    run(f"{SOLVE} --start plan.json --out plan.json")
    visited = [visit["stop"] for route in read("plan.json")["routes"] for visit in route["visits"]]
    assert sorted(visited) == ["b", "c", "d", "new"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out missing/plan.json", "there is no folder"),
        ("--out plan.doc", 'cannot be written as ".doc"'),
        ("--out plan", "needs an ending"),
        ("--out day.json", "is an input"),
        ("--out ./link.json", "is an input"),
        ("--out plan.json --write-option colour=red", 'option "colour"'),
        ("--recipe defualt", '"default"'),
        ("--recipe missing.toml", "missing.toml"),
        ("--set algorithm.nmae=lns", "nmae"),
        ("--set algorithm.name=lsn", "lsn"),
        ("--set algorithm", "--set"),
        ("--start missing.json", "missing.json"),
        ("--rounding up", "up"),
        ("--time-limit nan", "time"),
        ("--time-limit -1", "time"),
        ("--iterations -1", "iterations"),
        ("--threads 0", "threads"),
        ("--plugin missing.py", 'there is no plugin "missing.py"'),
        ("--plugin missing.module", 'there is no plugin "missing.module"'),
        ("--depot 1,2", "depot"),
        ("--roads block=5", "--roads needs"),
        ("--read-option plugins=1", "plugins"),
    ],
)
def test_bad_flags_are_refused_before_the_search(run, day, save, flags, message):
    save("alarm.py", ALARM)
    Path("link.json").symlink_to("day.json")
    result = run(f"solve day.json --plugin alarm.py {flags}", code=2)
    assert message in result.stderr[result.stderr.index("error: ") :]
    assert not Path("searched").exists()
    assert read("day.json") == day


def test_a_plugin_file_observes_the_search(run, day, save):
    save("alarm.py", ALARM)
    run(f"{SOLVE} --plugin alarm.py")
    assert Path("searched").exists()


def test_every_bad_output_is_named_at_once(run, day):
    assert run(f"{SOLVE} --out a.doc --out missing/b.json", code=2).stderr.count("error: ") == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"x": float("nan")}, "x"),
        ({"demand": -1}, "demand"),
        ({"window": [9, 3]}, "before it opens"),
        ({"id": "b"}, '"b"'),
        ({"demnd": 1}, '"demand"'),
    ],
)
def test_a_bad_problem_gets_a_message_with_file_and_cause(run, day, save, change, cause):
    day["stops"][0] |= change
    save("day.json", day)
    [message] = [line for line in run(SOLVE, code=2).stderr.splitlines() if line.startswith("error: ")]
    assert message.startswith("error: day.json")
    assert cause in message


@pytest.mark.parametrize("content", [b"", b'{"depots": [{"id": "ya', b"\x89PNG\r\n\x1a\n\x00\xff\xfe"])
def test_a_file_that_is_no_problem_is_refused(run, content):
    Path("day.json").write_bytes(content)
    assert "error: day.json" in run(SOLVE, code=2).stderr


def test_names_are_never_read_as_markup_or_escapes(run, day, save):
    day["vehicles"][0]["id"] = "[/red]:bus:"
    day["stops"][0] |= {"id": "[bold]\x1b[2J\x9b\n\u202e", "demand": 99}
    save("day.json", day)
    result = run(SOLVE, code=3)
    assert "[/red]:bus:" in result.stdout
    assert r"[bold]\x1b[2J\x9b\n\u202e" in result.stdout
    day["stops"][0]["demand"] = -1
    save("day.json", day)
    assert not re.search("[\x1b\x9b\u202e]", result.output + run(SOLVE, code=2).output)


def test_a_warning_is_one_line_shown_once(run, day, save):
    day["stops"][0]["soft_window"] = [0, 1]
    save("day.json", day)
    [warning] = [line for line in run(SOLVE).stderr.splitlines() if "soft" in line]
    assert warning.startswith("warning: ")


def test_a_plan_outlives_a_folder_that_vanishes_during_the_search(run, day, save, folder, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    Path("plans").mkdir()
    save("tidy.py", ALARM.replace('open("searched", "w").close()', 'import os; os.rmdir("plans")'))
    result = run(f"{SOLVE} --plugin tidy.py --out plans/plan.json --out plan.sol", code=2)
    [rescued] = folder.glob("routeloom-plan-*.json")
    assert str(rescued) in result.stderr
    assert read(rescued)["cost"] == pytest.approx(40)
    assert Path("plan.sol").exists()


def test_an_option_goes_to_the_writers_that_have_it(run, day, save):
    day["depots"][0]["window"] = [0, 100]
    save("day.json", day)
    run(f"{SOLVE} --times clock --out plan.csv --out plan.json")
    assert "00:10" in Path("plan.csv").read_text(encoding="utf-8")
    assert 'option "tiles"' in run(f"{SOLVE} --tiles osm --out plan.json", code=2).stderr


def test_cluster_sends_the_search_to_a_scheduler(run, day):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": False}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster:
        run(f"solve day.json --iterations 300 --cluster {cluster.scheduler_address} --out plan.json")
    plan = read("plan.json")
    assert (plan["cost"], plan["run"]["iterations"]) == (pytest.approx(40), 600)
