import csv
import io
import json
from xml.etree import ElementTree

import pytest

import routeloom


def rows(plan, delimiter=",", **options):
    text = routeloom.render(plan, ".csv", **options).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))


def features(plan):
    return json.loads(routeloom.render(plan, ".geojson"))["features"]


def test_csv_has_every_stop_once(night):
    found = {row["Stop"]: row for row in rows(night)}
    assert list(found) == ["Café", "Hotel", "Bar", "Works", "Kiosk"]
    assert [found["Café"][key] for key in ("Route", "Arrive", "Waiting", "Phone")] == ["van #1", "22:45", "15", "0612"]
    assert (found["Works"]["Route"], found["Works"]["Not served because"]) == ("", night.unserved[0].reason)


def test_csv_options(night):
    first = rows(night, ";", decimal_comma=True, times="number")[0]
    assert (first["Arrive"], first["Lat"]) == ("1365", "48,01")


def test_csv_holds_no_formula_but_keeps_negative_numbers(hostile, shapes):
    found = rows(hostile)
    assert not any(text.startswith(("=", "+", "-", "@")) for row in found for text in (*row, *row.values()))
    assert found[2]["Stop"] == "'=SUM(A1)"
    assert rows(shapes["date line"])[0]["Lon"] == "-179"


@pytest.mark.parametrize(("window", "start"), [(["08:30", "12:00"], "08:30"), ([161, 171], "161"), ([0, 1000], "5")])
def test_planar_times_are_clock_times_when_they_look_like_a_day(plan_of, window, start):
    problem = {
        "depots": [{"id": "d", "x": 0, "y": 0}],
        "vehicles": [{"id": "v"}],
        "stops": [{"id": "a", "x": 3, "y": 4, "window": window}],
    }
    assert rows(plan_of(problem, ("v", None, 0, ["a"])))[0]["Start"] == start


def test_times_are_left_out_when_no_speed_is_known(shapes):
    assert "Arrive" not in rows(shapes["date line"])[0]


def test_geojson_puts_longitude_first(night):
    found = features(night)
    kinds = [feature["properties"]["kind"] for feature in found]
    assert kinds == ["route"] * 2 + ["depot"] + ["visit"] * 3 + ["unserved"] * 2
    assert found[0]["geometry"]["coordinates"][:2] == [[2.0, 48.0], [2.1, 48.01]]
    assert found[0]["properties"]["end_clock"] == "00:20 +1d"
    assert found[3]["properties"]["data:Phone"] == "0612"


def test_geojson_cuts_lines_at_the_date_line(shapes):
    assert features(shapes["date line"])[0]["geometry"]["coordinates"] == [
        [[179, -16], [180, -17]],
        [[-180, -17], [-179, -18], [-180, -17]],
        [[180, -17], [179, -16]],
    ]


def test_geojson_warns_without_lat_and_lon(shapes):
    with pytest.warns(routeloom.RouteloomWarning, match="x and y"):
        assert features(shapes["open route"])[0]["geometry"]["coordinates"] == [[0, 0], [3, 4]]
    with pytest.warns(routeloom.RouteloomWarning, match="no geometry"):
        assert [feature["geometry"] for feature in features(shapes["no coordinates"])] == [None] * 3


def svg_texts(plan):
    pytest.importorskip("matplotlib")
    root = ElementTree.fromstring(routeloom.render(plan, ".svg"))
    assert not list(root.iterfind(".//{*}script"))
    return [text.text or "" for text in root.iterfind(".//{*}text")]


def test_every_shape_of_plan_has_a_picture(any_plan):
    assert any(f"cost {any_plan.cost:,.2f}" in text for text in svg_texts(any_plan))


def test_names_in_a_picture_stay_text(hostile):
    assert {"$\\frac$ & {{ 7*7 }}", "</script><!--", "not served"} <= set(svg_texts(hostile))


def test_png(night):
    pytest.importorskip("matplotlib")
    assert routeloom.render(night, ".png").startswith(b"\x89PNG")


def test_a_missing_matplotlib_is_named(night, monkeypatch):
    monkeypatch.setattr("routeloom.plugins.formats.reports.picture.find_spec", lambda name: None)
    with pytest.raises(routeloom.InputError, match='"plots" extra'):
        routeloom.render(night, ".png")
