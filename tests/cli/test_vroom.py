import json
from pathlib import Path

import pytest
from osrm_mock import osrm_mock
from typer.testing import CliRunner

from routeloom.cli.app import app

REQUEST = Path(__file__).parent.parent / "plugins/vroom/request.json"


def vroom(*arguments, stdin=None):
    result = CliRunner().invoke(app, ["vroom", *map(str, arguments)], input=stdin, catch_exceptions=False)
    reply = json.loads(result.stdout or "{}")
    assert result.stderr.startswith("[Error] ") if result.exit_code else not result.stderr
    return result.exit_code, reply


def test_the_request_comes_from_a_file_an_argument_or_standard_input():
    text = REQUEST.read_text(encoding="utf-8")
    for code, reply in (vroom("-i", REQUEST, "-t1"), vroom("-x", 9, text), vroom("--limit=0.1", "-f", stdin=text)):
        assert (code, reply["summary"]["cost"]) == (0, 1050)
    assert vroom("-ci", REQUEST)[1]["routes"] == []


def test_replies_and_errors_go_to_the_output_file():
    assert vroom("-i", REQUEST, "-o", "reply.json") == (0, {})
    assert json.loads(Path("reply.json").read_bytes())["code"] == 0
    assert vroom("-o", "reply.json", stdin="{") == (2, {})
    assert json.loads(Path("reply.json").read_bytes())["code"] == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--wrong"], "--wrong"),
        (["-t", "many"], "many"),
        (["-l", "nan"], "limit"),
        (["-r", "valhalla"], '"valhalla" is not supported'),
        (["-p", "car:http"], "PROFILE:PORT"),
        (["-i", "absent.json"], "absent.json"),
        (["-i", REQUEST, "-o", REQUEST], "would be overwritten"),
        (["-i", REQUEST, "-o", "absent/reply.json"], "no such folder"),
    ],
)
def test_bad_flags_are_code_2(arguments, words):
    code, reply = vroom(*arguments, stdin="{}")
    assert (code, reply["code"]) == (2, 2)
    assert words in reply["error"]


def test_geometry_and_routing_errors():
    request = json.dumps({"vehicles": [{"id": 1, "start": [2, 48]}], "jobs": [{"id": 1, "location": [2.1, 48]}]})
    with osrm_mock() as osrm:
        [route] = vroom("-g", *osrm.flags, request)[1]["routes"]
        assert (route["distance"], route["geometry"]) == (7000, "car through 2.000000,48.000000;2.100000,48.000000")
        osrm.lost = (2.1, 48.0)
        assert vroom(*osrm.flags, request)[0] == 3


def test_solve_convert_and_check_take_a_request(run):
    run("solve --iterations 100 --threads 1 --out reply.vroom", REQUEST, code=3)
    assert json.loads(Path("reply.vroom").read_bytes())["summary"]["cost"] == 1050
    run("convert", REQUEST, "problem.xlsx")
    run("solve problem.xlsx --iterations 100 --threads 1 --out again.vroom", code=3)
    assert (
        json.loads(Path("again.vroom").read_bytes())["routes"] == json.loads(Path("reply.vroom").read_bytes())["routes"]
    )
    assert json.loads(run("check --json", REQUEST, "reply.vroom", code=1).stdout)["cost"] == 1050
