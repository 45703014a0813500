import json
from pathlib import Path

import pytest

import routeloom

STOPS = "id,x,y,demand\na,3,4,5\nb,6,8,5\n"


@pytest.mark.parametrize("out", ["copy.json", "copy.xlsx", "copy/"])
def test_the_copy_is_the_same_problem(run, day, out):
    run(f"convert day.json {out}")
    copy, original = routeloom.read(out), routeloom.read("day.json")
    assert (copy.depots, copy.vehicles, copy.stops) == (original.depots, original.vehicles, original.stops)


def test_the_rounding_is_stored(run, day):
    assert json.loads(run("convert day.json - --rounding nearest").stdout)["rounding"] == "nearest"


def test_flags_give_a_lone_table_its_depot_and_fleet(run, save):
    save("stops.csv", STOPS)
    run("convert stops.csv day.json --depot 1,2 --vehicles 3 --capacity 8 --shift 08:00-17:00 --fixed-cost 7")
    problem = routeloom.read("day.json")
    [depot], [vehicle] = problem.depots, problem.vehicles
    assert (depot.x, depot.y) == (1, 2)
    assert (vehicle.count, vehicle.capacity, vehicle.shift, vehicle.fixed_cost) == (3, (8,), (480, 1020), 7)


def test_a_matrix_file_is_stored(run, save):
    save("stops.csv", STOPS + "yard,0,0,\n")
    save("km.csv", ",yard,a,b\nyard,0,1,2\na,3,0,4\nb,5,6,0\n")
    run("convert stops.csv day.json --depot yard --distances km.csv")
    assert routeloom.read("day.json").matrices["default"].distance.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


def test_two_road_sources_are_refused(run, day):
    assert "not both" in run("convert day.json - --osrm unused --distances km.csv", code=2).stderr


@pytest.mark.parametrize(
    "line",
    [
        "convert day.json day.json",
        "convert tables tables/",
        "convert tables/stops.csv tables/ --depot 0,0",
        "solve tables --out tables/stops.csv",
    ],
)
def test_an_input_is_never_overwritten(run, day, folder, line):
    run("convert day.json tables/")
    before = {file: file.read_bytes() for file in folder.rglob("*.*")}
    assert "an input" in run(line, code=2).stderr
    assert {file: file.read_bytes() for file in folder.rglob("*.*")} == before


def test_a_format_for_plans_is_refused(run, day):
    assert 'a problem cannot be written as ".sol"' in run("convert day.json day.sol", code=2).stderr
    assert not Path("day.sol").exists()


def test_a_flag_gives_a_column_its_meaning_and_one_line_tells_them_all(run, save):
    save("stops.csv", "Customer,x,y,Sacks,Note\na,3,4,5,ring\n")
    told = run("convert stops.csv day.json --depot 1,2 --capacity 8 --column Sacks=demand").stderr
    assert 'Columns of stops: "Customer" as id, x, y, "Sacks" as demand.' in told
    assert routeloom.read("day.json").stops[0].demand == (5,)


def test_flags_add_rules_breaks_and_reloads(run, save):
    save("stops.csv", "id,x,y,Goods\na,3,4,food\nb,6,8,bleach\n")
    rules = "--rule apart:key=goods,pairs=[[food,bleach]] --rule longest-route:of=stops,cost=2"
    run(f"convert stops.csv day.json --depot 1,2 --max-reloads 2 {rules} --break", "30 min 12:00-13:00")
    problem = routeloom.read("day.json")
    assert problem.route_rules == ({"name": "apart", "key": "goods", "pairs": [["food", "bleach"]]},)
    assert problem.plan_rules == ({"name": "longest-route", "of": "stops", "cost": 2},)
    assert [stop.data for stop in problem.stops] == [{"goods": "food"}, {"goods": "bleach"}]
    [vehicle] = problem.vehicles
    assert (vehicle.reload_depots, vehicle.max_reloads, vehicle.breaks[0].window) == (("depot",), 2, (720, 780))


def test_an_unknown_rule_is_refused(run, day):
    assert 'Did you mean "apart"' in run("convert day.json - --rule aprat", code=2).stderr
