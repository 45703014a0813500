"""The files in format_1 stand for what users have stored. They must open for ever, and are never edited."""

import json
import math
import subprocess
import sys
from pathlib import Path

import attrs
import numpy as np
import pytest

from routeloom.core import (
    InputError,
    Itinerary,
    RouteloomWarning,
    check,
    plan_from_dict,
    problem_to_dict,
    read,
    read_plan,
    render,
    write,
)

STORED = Path(__file__).parent / "format_1"


@pytest.fixture
def problem():
    return read(STORED / "problem.json")


@pytest.fixture
def document():
    return json.loads((STORED / "plan.json").read_bytes())


def test_format_1_opens_and_means_the_same(problem):
    assert problem.depots[0].window == (360, 1080)
    assert problem.loads().tolist() == [[6, 4], [2, 0.5], [0, 0]]
    assert problem.matrices["paths"].distance[3, 0] == math.inf
    plan = read_plan(STORED / "plan.json", problem)
    assert plan.source is problem
    assert (plan.run.ended, plan.run.history[0].iterations, plan.routes[0].packing[0].units) == ("interrupted", 3, 4)
    verdict = check(problem, plan)
    assert (verdict.cost, list(verdict.broken)) == (189.25, [])


def test_problems_and_plans_come_back_exactly(problem, document):
    awkward = attrs.evolve(problem, stops=[attrs.evolve(stop, service=0.1 + 0.2) for stop in problem.stops])
    assert read(render(awkward, ".json")) == awkward
    plan = attrs.evolve(plan_from_dict(document), cost=1 / 3)
    assert read_plan(render(plan, ".json"), problem) == plan


def test_defaults_are_left_out_and_an_empty_stock_is_not():
    given = {
        "depots": [{"id": "d", "x": 0, "y": 0, "stock": {}}],
        "vehicles": [{"id": "v", "capacity": 0}],
        "stops": [],
    }
    assert problem_to_dict(read({**given, "metric": None, "waiting": True})) == {"format": 1, **given}


def test_the_independent_checker_accepts_what_is_written(problem, shared, tmp_path):
    paths = [tmp_path / "problem.json", tmp_path / "plan.json"]
    write(problem, paths[0])
    write(read_plan(STORED / "plan.json", problem), paths[1])
    result = subprocess.run([sys.executable, shared / "tools/check_plan.py", *paths], capture_output=True, text=True)
    assert (result.returncode, result.stdout.split(",")[0]) == (0, "cost 189.2500")


def test_every_shared_case_comes_back_exactly(shared):
    others = {*shared.glob("cases/*/*.best.json"), *shared.glob("cases/vroom/*"), *shared.glob("cases/roads/*")}
    paths = sorted({*shared.glob("cases/*/*.json"), *shared.glob("cases/faults/*/*/problem.json")} - others)
    assert paths
    for path in paths:
        assert read(render(problem := read(path), ".json")) == problem


def test_odd_notes_do_not_cost_the_plan(document):
    plan = plan_from_dict(document)
    run = attrs.evolve(plan.run, notes={"bound": -math.inf, "nodes": np.int64(3)})
    assert json.loads(render(attrs.evolve(plan, run=run), ".json"))["run"]["notes"] == {"bound": None, "nodes": 3}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_other_encodings_read_the_same(problem, encoding):
    text = (STORED / "problem.json").read_text(encoding="utf-8")
    assert read(text.replace("\n", "\r\n").encode(encoding)) == problem


def test_a_file_cut_anywhere_is_said_to_be_cut():
    data = (STORED / "problem.json").read_bytes().replace("é".encode(), b"e").rstrip()
    for end in range(1, len(data)):
        with pytest.raises(InputError, match=r"day\.json: line \d+, column \d+: the JSON ends too early"):
            read(data[:end], name="day.json")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('{"stops": [{"id": "a", "x": 1, "x": 2}]}', 'the key "x" is given twice where the id is "a"'),
        ('{"stops": [1,],\n"a": 1}', "no comma before a closing bracket"),
        ('// hello\n{"stops": []}', "allows no comments"),
        ("{} {}", "more text after the end"),
        ('{"a": ' + "[" * 200_000, "nested too deeply"),
        ('{"a": ' + "9" * 5000 + "}", "thousands of digits"),
        ('[{"id": "a"}]', "expected a problem"),
        ('{"routes": []}', "this is a plan, where a problem is expected"),
        ('{"depots": [{"id": "d", "x": NaN, "y": 0}], "vehicles": [], "stops": []}', "x: expected a finite number"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_json_is_explained(text, fault):
    with pytest.raises(InputError, match=fault):
        read(text.encode())


def test_a_flood_of_lists_is_refused_unparsed():
    with pytest.raises(InputError, match="20,000,000 lists and objects"):
        read(b'{"a": ' + b"[" * 20_000_001)


def test_a_component_in_a_file_is_only_a_name(problem, tmp_path, monkeypatch):
    (tmp_path / "intruder.py").write_text("raise SystemExit")
    monkeypatch.syspath_prepend(tmp_path)
    named = read({**problem_to_dict(problem), "metric": "intruder"})
    with pytest.raises(InputError, match='there is no metric "intruder"'):
        check(named, [])
    with pytest.raises(InputError, match='there is no key "plugins"'):
        read({**problem_to_dict(problem), "plugins": ["intruder"]})


def test_the_faults_of_a_plan_come_together(problem, document):
    document["routes"][0]["visits"] = [{"stpo": "a", "arrival": "3", "start": True}, 4]
    with pytest.raises(InputError) as caught:
        read_plan(document, problem)
    assert sorted(caught.value.faults) == [
        'routes[0].visits[0].arrival: expected a number, got "3".',
        "routes[0].visits[0].start: expected a number, got true.",
        'routes[0].visits[0]: the key "stop" is missing.',
        'routes[0].visits[0]: there is no key "stpo". Did you mean "stop"?',
        "routes[0].visits[1]: expected {key: value}, got 4.",
    ]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"format": 2}, "newer than 1"),
        ({"status": "done"}, 'status: there is no choice "done"'),
        ({"cost": math.nan}, "cost: expected a finite number"),
        ({"routes": "ab"}, "routes: expected a list"),
        ({"source": {}}, 'there is no key "source"'),
    ],
)
def test_a_bad_plan_is_refused(problem, document, change, fault):
    with pytest.raises(InputError, match=fault):
        read_plan(document | change, problem)


def test_a_plan_without_figures_gives_itineraries(problem, document):
    bare = {"routes": [{"vehicle": "van", "visits": [{"stop": "007"}]}]}
    assert read_plan(bare, problem) == [Itinerary("van", ("007",))]
    del document["costs"]
    with pytest.warns(RouteloomWarning, match=r"leaves out some figures \(costs\)"):
        assert read_plan(document, problem) == [Itinerary("van", ("Café Léon", "007"), "monday", 480, (500, 510))]


def test_json_may_come_in_a_fence():
    text = '{"depots": [{"id": "d", "x": 0, "y": 0}], "vehicles": [{"id": "v"}], "stops": []}'
    assert read(f"```json\n{text}\n```\n".encode()) == read(text.encode())
