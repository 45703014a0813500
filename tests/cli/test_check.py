import json
from pathlib import Path

import pytest


@pytest.fixture
def plan(run, day):
    run("solve day.json --iterations 300 --threads 1 --out plan.json")
    return json.loads(Path("plan.json").read_text())


def test_it_accepts_what_solve_wrote(run, plan):
    assert "complete and keeps every rule. Cost: 40" in run("check day.json plan.json").stdout
    assert json.loads(run("check day.json plan.json --json").stdout) == {"cost": 40, "broken": [], "missing": 0}


def test_a_broken_rule_gives_exit_code_1(run, day, plan, save):
    day["vehicles"][0]["capacity"] = 9
    save("day.json", day)
    assert run("check day.json plan.json", code=1).stdout.count("Broken: route") == 2
    assert len(json.loads(run("check day.json plan.json --json", code=1).stdout)["broken"]) == 2


def test_a_valid_partial_plan_gives_exit_code_3(run, day, save):
    day["stops"][1]["demand"] = 14
    save("day.json", day)
    run("solve day.json --iterations 50 --out plan.json", code=3)
    assert "leaves out 1 required stop" in run("check day.json plan.json", code=3).stdout


@pytest.mark.parametrize(("flags", "cost"), [("", 2), ("--rounding none", 2 * 2**0.5), ("--rounding dimacs", 2.8)])
def test_a_sol_file_is_priced_with_the_rounding_that_is_named(run, save, flags, cost):
    header = "NAME : one\nTYPE : CVRP\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 5\n"
    sections = "NODE_COORD_SECTION\n1 0 0\n2 1 1\nDEMAND_SECTION\n1 0\n2 1\nDEPOT_SECTION\n1\n-1\nEOF\n"
    save("one.vrp", header + sections)
    save("one.sol", "Route #1: 1\n")
    result = run(f"check one.vrp one.sol --json {flags}")
    assert json.loads(result.stdout)["cost"] == pytest.approx(cost)
    assert f"rounding {flags.split()[-1] if flags else 'nearest'}" in result.stderr


def test_swapped_arguments_are_bad_input(run, plan):
    assert "error: plan.json" in run("check plan.json day.json", code=2).stderr


def test_a_plan_edited_by_hand_is_timed_again_and_can_be_started_from(run, day, save):
    save("plan.csv", "Route,Stop,Start\nvan #1,a,99\nvan #1,c,3\nvan #2,b,1\nvan #2,d,2\n")
    assert json.loads(run("check day.json plan.csv --json").stdout) == {"cost": 48, "broken": [], "missing": 0}
    run("solve day.json --start plan.csv --iterations 200 --threads 1 --out plan.xlsx")
    assert json.loads(run("check day.json plan.xlsx --json").stdout)["cost"] == 40
