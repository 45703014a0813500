"""Preparing a map once, and the faults of a map file or of the installation."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from atlas import Atlas, lat_lon, position

from routeloom import InputError
from routeloom.core import Place
from routeloom.plugins.maps import MapGeocoder, MapRoads, store


def look_up(file, address="1 Oak Road"):
    steps = []
    [match] = MapGeocoder(file=str(file)).locate([address], lambda *step: steps.append(step))
    return round(position(match.candidates[0])[0]), len(steps) > 1


def oak_road(path, east):
    atlas = Atlas()
    atlas.house((east, 0), "Oak Road", 1)
    return atlas.save(path)


def test_the_cache_goes_by_content(osmium, tmp_path):
    assert look_up(file := oak_road(tmp_path / "a.osm", 111)) == (111, True)
    assert look_up(shutil.copy(file, tmp_path / "b ?#%.osm")) == (111, False)
    assert look_up(oak_road(file, 222)) == (222, True)


def test_roads_are_prepared_once_with_progress(osrm, tmp_path):
    atlas, steps = Atlas(), []
    atlas.street("Once Street", (0, 0), (100, 0), (100, 100))
    roads = MapRoads(file=str(atlas.save(tmp_path / "my map.osm")))
    roads.prepare(lambda done, total: steps.append(done / total))
    assert steps == sorted(steps)
    assert (steps[0], steps[-1]) == (0, 1)
    roads.prepare(lambda *step: pytest.fail("it was prepared again"))


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        ("absent.osm.pbf", None, "there is no such file"),
        ("map.zip", b"PK", "ends in .pbf"),
        ("page.osm.pbf", b"<html>Not found</html>", "no sound OpenStreetMap file"),
        ("empty.osm.pbf", b"", "no sound OpenStreetMap file"),
        ("cut.osm", b'<osm version="0.6"><node id="1"', "no sound OpenStreetMap file"),
    ],
)
def test_a_faulty_file_is_named_and_leaves_nothing_behind(osmium, tmp_path, cache, name, content, fault):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{fault}"):
        look_up(tmp_path / name)
    assert not list(cache.glob("maps/*/unfinished-*"))


def test_a_map_need_not_be_sorted(osmium, tmp_path):
    atlas = Atlas()
    atlas.way([(0, 0), (20, 0), (20, 20), (0, 0)], addr__street="Oak Road", addr__housenumber=1)
    atlas.street("Oak Road", (0, 30), (50, 30))
    for items in atlas.items.values():
        items.reverse()
    atlas.items = dict(reversed(atlas.items.items()))
    file = atlas.save(tmp_path / "edited.osm")
    assert look_up(file)[0] == 10
    if find_spec("osrm"):
        ends = [Place("end", **dict(zip(("lat", "lon"), lat_lon(east, 30), strict=True))) for east in (0, 50)]
        profile = MapRoads(file=str(file)).measure(ends, lambda *step: None)
        assert profile.distance[0, 1] == pytest.approx(0.05, rel=0.01)


def test_a_map_without_roads(osrm, tmp_path):
    with pytest.raises(InputError, match='no roads for the mode "car"'):
        MapRoads(file=str(oak_road(tmp_path / "bare.osm", 5))).prepare(lambda *step: None)


def test_a_damaged_cache_says_what_to_delete(osmium, tmp_path, cache):
    before = set(cache.glob("maps/*/*/*"))
    look_up(file := oak_road(tmp_path / "a.osm", 333))
    [index] = set(cache.glob("maps/*/*/*")) - before
    index.write_bytes(b"spoilt" * 100)
    with pytest.raises(InputError, match=f"{index.parent}.*Delete that folder"):
        look_up(file)


@pytest.mark.parametrize(
    ("version", "advice"), [((3, 11, 7), "need Python 3.12 or later"), ((3, 12, 0), 'with its "maps" extra')]
)
def test_what_is_missing_is_named(run, monkeypatch, version, advice):
    Path("day.csv").write_text("id,lat,lon\na,{},{}".format(*lat_lon(0, 0)))
    monkeypatch.setattr(store, "find_spec", lambda name: None)
    monkeypatch.setattr(store, "sys", type("Python", (), {"version_info": version, "version": sys.version}))
    assert advice in run("solve day.csv --depot a --map region.osm.pbf", code=2)
