import re
import tomllib

import pytest
from attrs import frozen

import routeloom
from routeloom.core import Stopping, parameter
from routeloom.web.app import ENDPOINTS
from routeloom.web.limits import Limits

STOPS = b"id,x,y,demand\na,1,0,1\nb,2,0,1\n"


def faults(response, status=400):
    assert response.status_code == status, response.text
    return " ".join(response.json()["faults"])


def test_a_run_is_submitted_followed_and_fetched_in_every_format(api):
    problem = api.problem()
    run = api.until(api.submit(problem, iteration_limit=200))
    assert (run["state"], run["status"], run["cost"], run["routes"]) == ("finished", "complete", 10, 2)
    assert run["curve"][-1][1:] == [10, 0]
    formats = [item["ending"] for item in api.get("catalogue").json()["formats"]]
    assert {".json", ".xlsx", ".html", ".csv", ".geojson", ".png", ".svg", ".sol"} <= set(formats)
    files = {ending: api.get(f"runs/{run['id']}/plan{ending}").raise_for_status() for ending in formats}
    assert files[".html"].headers["content-disposition"] == "attachment; filename*=UTF-8''tiny-run-1.html"
    source = routeloom.read(api.get(f"problems/{problem}/problem.json").content)
    assert routeloom.check(source, routeloom.read_plan(files[".json"].content, source)).broken == ()
    assert files[".json"].json()["run"]["recipe"] == run["recipe"]
    assert any("no lat and lon" in warning for warning in api.get(f"runs/{run['id']}").json()["warnings"])


def test_runs_take_turns_and_a_stopped_one_keeps_its_plan(api):
    problem = api.problem()
    first, second, third = (api.submit(problem, time_limit=600) for _ in range(3))
    api.until(first, lambda run: run["iterations"])
    assert [run["state"] for run in api.get("runs").json()] == ["running", "queued", "queued"]
    assert "has not ended yet" in faults(api.get(f"runs/{first}/plan.json"), 409)
    api.post(f"runs/{second}/stop")
    api.post(f"runs/{first}/stop")
    assert api.until(first)["state"] == "stopped"
    assert api.get(f"runs/{first}/plan.json").json()["run"]["ended"] == "stopped"
    assert "without a plan" in faults(api.get(f"runs/{second}/plan.json"), 409)
    api.until(third, lambda run: run["iterations"])
    assert api.delete(f"problems/{problem}").status_code == 204
    assert api.get("runs").json() == []
    assert api.until(api.submit(api.problem(), iteration_limit=1))["state"] == "finished"


def test_a_run_continues_from_an_earlier_one_or_from_a_file(api):
    problem = api.post("problems/random", json={"stops": 150}).json()["id"]
    good = api.until(api.submit(problem, iteration_limit=5000))
    plan = api.get(f"runs/{good['id']}/plan.json").content
    loaded = api.post(f"problems/{problem}/plans", files={"file": ("old.json", plan)}).json()
    assert (loaded["label"], loaded["cost"]) == ("old.json", good["cost"])
    fresh, *continued = (
        api.until(api.submit(problem, iteration_limit=1, start=start))["cost"]
        for start in (None, good["id"], loaded["id"])
    )
    assert max(continued) <= good["cost"] + 1e-6 < fresh
    assert "unknown" in faults(api.post(f"problems/{api.problem()}/plans", content=plan))


def test_pictures_are_made_only_for_a_viewer(api):
    run = api.submit(api.problem(), time_limit=600)
    api.until(run, lambda run: run["seconds"] > 0.3)
    scene = f"{api.address}page/runs/{run}"
    assert api.get(scene).json()["plan"] is None
    api.until(run, lambda _: api.get(scene).json()["plan"])
    api.post(f"runs/{run}/stop")
    api.until(run)
    last = api.get(scene).json()
    assert sorted(stop for route in last["plan"]["routes"] for stop in route["stops"]) == [0, 1, 2]
    assert api.get(scene, params={"revision": last["revision"]}).json()["plan"] is None


def test_tables_are_read_with_options_and_as_several_files(api):
    lone = api.post("problems", files={"file": ("stops.csv", STOPS)}, data={"depot": "0,0", "vehicles": "3"}).json()
    assert (lone["stops"], lone["vehicles"]) == (2, 3)
    tables = {"stops.csv": STOPS, "depots.csv": b"id,x,y\nd,0,0\n", "vehicles.csv": b"id,count\nv,5\n"}
    several = api.post("problems", files=[("file", item) for item in tables.items()], data={"name": "monday"}).json()
    assert (several["name"], several["vehicles"]) == ("monday", 5)


def test_a_matrix_is_uploaded_with_its_table(api):
    tables = {"orders.csv": b"id\nd\na\n", "distances.csv": b",d,a\nd,0,5\na,7,0\n"}
    problem = api.post("problems", files=[("file", item) for item in tables.items()], data={"depot": "d"}).json()["id"]
    assert api.get(f"problems/{problem}/problem.json").json()["matrices"]["default"]["distance"] == [[0, 5], [7, 0]]


def test_faults_and_warnings_of_a_file_are_returned(api):
    def upload(data):
        return api.post("problems", params={"name": "day.csv", "depot": "0,0", "capacity": 9}, content=data)

    assert re.search(r'day\.csv, row 4.*"lots"', faults(upload(STOPS + b"c,3,0,lots\n")))
    for _ in range(2):
        assert "phone" in " ".join(upload(b"id,x,y,demand,phone\na,1,0,1,0612\n").json()["warnings"])
    assert upload(STOPS).json()["warnings"] == []


def test_every_example_loads(api):
    examples = api.get("catalogue").json()["examples"]
    assert "deliveries" in examples
    assert all(api.post(f"examples/{name}").json()["stops"] >= 30 for name in examples)


def test_a_random_problem_follows_its_seed_and_can_be_served(api):
    request = {"stops": 40, "depots": 3, "clusters": 2, "windows": True, "stops_per_route": 2}
    made = [api.post("problems/random", json=request | {"seed": seed}).json()["id"] for seed in (1, 1, 2)]
    first, again, other = (api.get(f"problems/{key}/problem.json").json()["stops"] for key in made)
    assert first == again != other
    assert api.until(api.submit(made[0], iteration_limit=50))["status"] == "complete"


@pytest.mark.parametrize(
    ("sent", "fault"),
    [
        ({"files": {"file": ("mine.toml", "a." * 50_000 + "a = 1")}}, "32 deep"),
        ({"files": {"file": ("mine.toml", "format = " + "7" * 5000)}}, "too long"),
        ({"files": {"file": ("mine.toml", "#" * 1_100_000)}}, "1,000,000 bytes"),
        ({"content": '{"recipe": {"algorithm": ' + "[" * 200 + "]" * 200 + "}}"}, "32 deep"),
        ({"content": '{"recipe": {"format": ' + "7" * 5000 + "}}"}, "too long"),
    ],
    ids=range(5),
)
def test_a_recipe_has_the_limits_of_the_command_line(api, sent, fault):
    answer = api.post("recipes/check", **sent)
    assert answer.status_code == 400
    assert fault in answer.json()["faults"][0]


def test_recipes_go_to_toml_and_back(api):
    for name in api.get("catalogue").json()["recipes"]:
        checked = api.post("recipes/check", json={"recipe": name}).raise_for_status().json()
        assert tomllib.loads(checked["toml"]) == checked["recipe"]
        assert api.post("recipes/check", files={"file": ("mine.toml", checked["toml"])}).json() == checked


@frozen
class Fragile(Stopping):
    """Fails when asked."""

    name = "fragile"
    words: tuple[str, ...] = parameter(("oh",), help="What it says")

    def should_stop(self, progress):
        raise ValueError(" ".join(self.words))


def test_a_failing_plugin_is_named_and_the_plan_is_kept(start):
    api = start(plugins=[Fragile])
    recipe = {"algorithm": "lns", "stopping": {"name": "fragile", "words": ["oh", "dear"]}}
    run = api.until(api.submit(api.problem(), recipe=recipe, time_limit=600))
    assert run["state"] == "failed"
    assert re.search("fragile.*oh dear", run["faults"][0], re.DOTALL)
    assert api.get(f"runs/{run['id']}/plan.json").json()["status"] == "complete"


@pytest.mark.parametrize(
    ("request_", "fault"),
    [
        ({"time_limit": "soon"}, "time_limit: expected a number"),
        ({"time_limit": 1e9}, "time_limit: must be at most"),
        ({"threads": 10**6}, "threads: must be at most"),
        ({"sead": 1}, 'Did you mean "seed"'),
        ({"recipe": ["default"]}, "recipe: expected"),
        ({"recipe": {"algorithm": "lsn"}}, 'no algorithm "lsn"'),
    ],
)
def test_a_bad_run_is_refused(api, request_, fault):
    assert fault in faults(api.post("runs", json={"problem": api.problem(), **request_}))


def test_malformed_requests_get_faults_too(api):
    for body in (b"{", b"[]", b"\xff", b"[" * 100_000):
        assert "JSON" in faults(api.post("runs", content=body))
    assert "no run" in faults(api.get("runs/none"), 404)
    assert "Not Found" in faults(api.get("nothing"), 404)
    assert "empty" in faults(api.post("problems"))


def test_what_is_kept_is_bounded(start):
    api = start(limits=Limits(problems=2, runs=3, waiting_runs=1, stops=5))
    assert "takes 5" in faults(api.post("problems/random", json={"stops": 6}), 413)
    first, idle = api.problem(), api.problem()
    api.until(api.submit(first, time_limit=600), lambda run: run["iterations"])
    second = api.problem()
    assert [problem["id"] for problem in api.get("problems").json()] == [first, second] != [first, idle]
    waiting = api.submit(second)
    assert "are waiting already" in faults(api.post("runs", json={"problem": first}), 429)
    assert "2 problems with runs" in faults(api.post("problems/random", json={"stops": 1}), 429)
    api.post(f"runs/{waiting}/stop")
    api.submit(second)
    assert "3 runs are kept" in faults(api.post("runs", json={"problem": first}), 429)


def test_a_run_by_iterations_cannot_outlast_the_longest_time(start):
    api = start(limits=Limits(run_seconds=0.2))
    assert api.until(api.submit(api.problem(), iteration_limit=10**15))["state"] == "stopped"


def test_the_manual_lists_every_endpoint(checkout):
    listed = re.findall(r"^\| `([A-Z]+) (\S+)`", (checkout / "docs/ui.md").read_text(encoding="utf-8"), re.MULTILINE)
    offered = [(method, path.removeprefix("/api/v1")) for method, path, _ in ENDPOINTS if path.startswith("/api/")]
    assert sorted(listed) == sorted(offered)
