"""From an upload to a day, and what is remembered and stored."""

import json
import shutil
from pathlib import Path

import pytest
from dispatching import DEPOT, ORDERS, Day, Town

SAMPLE = Path(__file__).with_name("format_1")
CORRECTIONS = {
    "columns": {"stops.Kratten": "demand"},
    "places": {"3 Road": [50.0, 8.03], "Behind the mill": [49.99, 8.0]},
    "depot": DEPOT,
    "fleet": [{"id": "Van", "count": "3", "capacity": "10", "shift_from": "08:00"}],
    "service": 10,
}


def meanings(reading):
    return {use["title"]: use["meaning"] for use in reading["tables"]["columns"]}


def corrected(api):
    day = Day.uploaded(api, ORDERS)
    assert day.set_up(**CORRECTIONS)["stops"] == 7
    return day.finish()


def test_an_upload_tells_its_columns_and_doubts_before_it_has_a_depot(start):
    day = Day.uploaded(api := start(roads=Town()), ORDERS)
    reading = day.set_up()
    expected = {"Customer": "id", "Address": "address", "Phone": "data", "Kratten": "data", "Window": "window"}
    assert meanings(reading) == expected
    assert (reading["needs_depot"], reading["faults"], len(reading["points"])) == (True, [], 5)
    assert [(doubt["id"], len(doubt["candidates"])) for doubt in reading["doubts"]] == [("Dairy", 3), ("Florist", 0)]
    assert "Behind the mill" in api.post(f"{day.path}/setup/finish").text


def test_unknown_titles_are_listed_to_be_given_meanings(api):
    day = Day.uploaded(api, "Wie;Noord;Oost\na;50,01;8\nb;50,02;8\n")
    reading = day.set_up()
    assert list(meanings(reading)) == ["Wie", "Noord", "Oost"]
    assert reading["stops"] is None
    reading = day.set_up(columns={"stops.Wie": "id", "stops.Noord": "lat", "stops.Oost": "lon"}, depot=DEPOT)
    assert (reading["faults"], reading["points"]) == ([], [[8, 50.01], [8, 50.02]])


def test_addresses_without_a_map_ask_for_one(api):
    [fault] = Day.uploaded(api, ORDERS).set_up()["faults"]
    assert "--map FILE" in fault


def test_a_bad_choice_is_named_and_leaves_the_columns_to_mend(api):
    day = Day.uploaded(api, "id,x,y,a,b\ndepot,0,0,,\ns,1,1,5,6\n")
    reading = day.set_up(columns={"stops.a": "service", "stops.b": "service"})
    assert "cannot both be the service" in reading["faults"][0]
    assert list(meanings(reading)) == ["id", "x", "y", "a", "b"]
    reading = day.set_up(columns={}, fleet=[{"id": "Van", "shift_from": "soon"}])
    assert "soon" in reading["faults"][0]
    for setup in ({"service": -1}, {"fleet": 3}, {"paths": []}, {"places": {"a": [91, 0]}}, []):
        assert api.post(f"{day.path}/setup", json={"setup": setup}).status_code == 400


def test_files_that_are_no_tables_are_read_as_they_are(api, checkout):
    sample = checkout / "tests/plugins/formats/benchmarks/samples/vrplib.vrp"
    assert Day.uploaded(api, sample.read_bytes(), sample.name).finish().view["plan"]["unserved"]
    assert "known format" in Day.uploaded(api, b"\x89PNG", "photo.png").set_up()["faults"][0]


def test_the_next_day_remembers_what_fits_it(start, tmp_path, checkout):
    corrected(start(roads=Town(), data=tmp_path))
    api = start(roads=Town(), data=tmp_path)
    reading = Day.uploaded(api, ORDERS.replace("Bakery", "Baker"), "tuesday.csv").set_up()
    assert (reading["stops"], reading["doubts"]) == (7, [])
    assert CORRECTIONS.items() <= reading["setup"].items()

    on_a_plane = Day.uploaded(api, "id,x,y\na,1,1\n").set_up()
    assert (on_a_plane["needs_depot"], on_a_plane["setup"]["columns"]) == (True, {})
    api = start(data=tmp_path)
    workbook = Day.uploaded(api, (checkout / "examples/deliveries.xlsx").read_bytes(), "own.xlsx")
    assert (workbook.set_up()["faults"], workbook.set_up()["setup"]["fleet"]) == ([], [])
    workbook.finish()
    setup = Day.uploaded(api, "id,lat,lon\na,50.1,8\n").set_up()["setup"]
    assert [setup[key] for key in ("depot", "fleet", "service")] == [DEPOT, CORRECTIONS["fleet"], 10]


def test_reading_again_keeps_the_routes_and_the_late_orders(start):
    day = corrected(api := start(roads=Town())).lay_out(Van_1=["Bakery", "Butcher"], Van_2=["Cafe"], Van_3=["Dairy"])
    day.edit("amend", id="Late", values={"lat": 50.05, "lon": 8, "demand": [2]})
    day.edit("amend", stop="Clinic")
    day.edit("amend", stop="Butcher", values={"service": 5})
    day.lay_out(Van_1=["Late"])
    newer = ORDERS.replace("Butcher", "Grocer")
    api.post(f"{day.path}/setup", files={"file": ("newer.csv", newer)}).raise_for_status()
    day.set_up(fleet=[{"id": "Van", "count": "2", "capacity": "4"}])
    assert day.finish().routes == {"Van 1": ["Bakery", "Late"], "Van 2": ["Cafe"]}
    assert ("Grocer" in day.ids, "Clinic" in day.ids) == (True, False)
    assert 'your change to the order "Butcher" is not kept' in " ".join(day.view["warnings"])
    assert "Van 1 is overloaded" in day.faults[0]
    day.edit("undo")
    assert day.routes["Van 1"] == ["Bakery", "Butcher", "Late"]


def test_a_day_survives_a_restart_with_its_undo_steps(start, tmp_path):
    day = corrected(start(roads=Town(), data=tmp_path)).lay_out(Van_1=["Bakery", "Butcher"])
    day.edit("amend", id="Late", values={"lat": 50.05, "lon": 8})
    day.edit("lock_stop", stop="Bakery", on=True)
    again = Day(start(roads=Town(), data=tmp_path), day.view)
    assert again.get().json() == day.view
    again.edit("undo")
    again.edit("undo")
    assert (again.view["locks"], "Late" in again.ids) == ([], False)
    assert "another window" in day.refusal("redo")

    without_map = Day(start(data=tmp_path), again.view)
    assert without_map.get().json()["plan"]["cost"] == pytest.approx(4)
    assert "--map" in without_map.refusal("amend", id="Far", values={"lat": 50.09, "lon": 8})


def test_a_stored_day_of_format_1_opens_whole(start, tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    api = start(roads=Town(), data=tmp_path)
    [listed] = api.get(f"{api.address}page/days").json()["days"]
    day = Day(api, api.get(f"{api.address}page/days/{listed['id']}").json())
    assert day.routes == {"Ann": ["Bakery", "Butcher", "Late"], "Van 2": ["Cafe", "Dairy"]}
    assert [pause["kind"] for pause in day.view["plan"]["routes"][0]["pauses"]] == ["break", "reload"]
    assert (day.view["locks"], day.view["now"], day.view["lanes"][1]["locked"]) == ([1], 485, True)
    assert (day.view["plan"]["cost"], day.faults, day.view["redo"]) == (pytest.approx(20), [], 'Cancel "Clinic"')
    day.set_up()
    assert "Late" in day.finish().ids
    assert Day.uploaded(api, ORDERS).set_up()["stops"] == 7


@pytest.mark.parametrize(("change", "cause"), [({"format": 2}, "has format 2"), ({"states": 3}, "is damaged")])
def test_a_day_that_cannot_be_read_is_left_as_it_is(start, tmp_path, change, cause):
    day = corrected(api := start(roads=Town(), data=tmp_path))
    [file] = tmp_path.glob("*/day.json")
    file.write_text(text := json.dumps(json.loads(file.read_text()) | change))
    assert cause in api.get(day.path).json()["faults"][0]
    assert cause in day.refusal("undo")
    assert file.read_text() == text
    assert api.delete(day.path).status_code == 204
    assert api.get(day.path).status_code == 404
