"""Matrices and shapes from OSRM, within the process and from its own server."""

import csv
import json
import math
import socket
import subprocess
import sys
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import pytest
from atlas import lat_lon
from attrs import evolve
from browsing import chromium, strict_page
from serving import serving

import routeloom
from routeloom import Depot, InputError, Problem, RouteloomWarning, Stop, Vehicle
from routeloom.core import Itinerary
from routeloom.plugins.maps import MapGeocoder, MapRoads
from routeloom.plugins.maps.geometry import metres
from routeloom.testing import check_component

pytestmark = pytest.mark.usefixtures("osrm")
YARD = "{},{}".format(*lat_lon(0, 0))
CREDIT = "© OpenStreetMap contributors"


def problem_at(depot, *stops):
    def at(position):
        return dict(zip(("lat", "lon"), lat_lon(*position), strict=True))

    places = [Stop(f"s{number}", **at(position)) for number, position in enumerate(stops, 1)]
    return Problem(depots=[Depot("yard", **at(depot))], vehicles=[Vehicle("van")], stops=places)


def measured(file, *positions, **options):
    return routeloom.with_roads(problem_at(*positions), {"name": "map", "file": file, **options}).matrices["default"]


def km(line):
    return sum(metres(*piece) for piece in pairwise(line)) / 1000


@pytest.mark.parametrize(
    ("mode", "distance", "speeds"), [("car", 2.8, (20, 60)), ("bicycle", 1.2, (8, 20)), ("foot", 1.2, (4, 6))]
)
def test_only_cars_need_the_bridge(riverton, mode, distance, speeds):
    profile = measured(riverton, (0, 100), (1000, 100), mode=mode)
    assert profile.distance[0, 1] == pytest.approx(distance, rel=0.01)
    assert speeds[0] < 60 * distance / profile.duration[0, 1] < speeds[1]


def test_a_one_way_street_shared_points_and_slowdown(riverton):
    positions = (-100, 500), (-300, 500), (-100, 500)
    profile = measured(riverton, *positions)
    np.testing.assert_allclose(profile.distance, [[0, 0.2, 0], [1.6, 0, 1.6], [0, 0.2, 0]], rtol=0.01)
    np.testing.assert_allclose(measured(riverton, *positions, slowdown=1.5).duration, 1.5 * profile.duration)
    assert measured(riverton, (0, 0)).distance.tolist() == [[0]]


def test_a_table_in_bands_is_the_same(riverton, monkeypatch):
    positions = [(0, 100), (1000, 300), (-200, 500), (3000, 1000), (0, 700)]
    whole = measured(riverton, *positions)
    monkeypatch.setattr("routeloom.plugins.maps.routing.CELLS_AT_ONCE", 10)
    np.testing.assert_array_equal(measured(riverton, *positions).distance, whole.distance)


def test_places_far_from_the_roads(riverton):
    with pytest.warns(RouteloomWarning, match=r'no road near "s1" \(2.0 km\)'):
        measured(riverton, (0, 0), (0, -2000))
    with pytest.raises(InputError, match=r'no road within 5 km of "s1" \(20.0 km\)'):
        measured(riverton, (0, 0), (0, -20_000))


def test_shapes_are_as_long_as_the_matrix_says(riverton):
    positions = (0, 100), (0, 700), (-200, 500), (1000, 300), (5000, 1200)
    problem, profile = problem_at(*positions), measured(riverton, *positions)
    places, pairs = (*problem.depots, *problem.stops), list(permutations(range(5), 2))
    shapes = MapRoads(file=riverton).shapes([(places[start], places[end]) for start, end in pairs])
    assert list(map(km, shapes)) == pytest.approx([profile.distance[pair] for pair in pairs], rel=0.01)


@pytest.fixture
def osrm_routed(osrm, riverton):
    """The address of OSRM's own server, on the same map. It takes tables of 3 by 3 at most."""
    from routeloom.plugins.maps.routing import BASE, network_of
    from routeloom.plugins.maps.store import MapFile

    network = network_of(MapFile.at(riverton), "car", lambda done, total: None)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    program = Path(osrm.__file__).with_name("bin") / "osrm-routed"
    command = [program, "--ip", "127.0.0.1", "--port", str(port), "--threads", "1", "--max-table-size", "3"]
    with subprocess.Popen([*command, BASE], cwd=network, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("running and waiting for requests" in line for line in server.stdout)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


def test_the_http_client_agrees_with_the_embedded_engine(riverton, osrm_routed):
    positions = [(0, 100), (0, 700), (-200, 500), (-300, 500), (1000, 300), (5000, 1200), (0, 100), (2000, 1000)]
    served = {"name": "osrm", "url": osrm_routed, "cache": False, "pause": 0}
    asked, embedded = routeloom.with_roads(problem_at(*positions), served), measured(riverton, *positions)
    np.testing.assert_allclose(asked.matrices["default"].distance, embedded.distance, atol=0.001)
    np.testing.assert_allclose(asked.matrices["default"].duration, embedded.duration, atol=0.01)
    with pytest.raises(InputError, match="off the map"):
        routeloom.with_roads(problem_at((0, 0), (0, -20_000)), served)


@pytest.fixture
def plan(riverton, tmp_path):
    """From the yard over the bridge and back: 5.4 km."""
    (day := tmp_path / "day.csv").write_text("id,address\na,4 West St\nb,3 East St")
    problem = routeloom.read(day, map=riverton, depot=YARD)
    return routeloom.check(problem, [Itinerary(problem.vehicles[0].id, ("a", "b"))]).plan


def test_geojson_follows_the_roads(plan, tmp_path):
    routeloom.write(plan, tmp_path / "plan.geojson")
    collection = json.loads((tmp_path / "plan.geojson").read_text())
    assert plan.routes[0].distance == pytest.approx(5.4, rel=0.01)
    # Each house is 10 m from its street.
    assert km(collection["features"][0]["geometry"]["coordinates"]) == pytest.approx(5.44, rel=0.005)
    assert collection["attribution"] == CREDIT


def test_a_picture_has_the_credit(plan, tmp_path):
    pytest.importorskip("matplotlib")
    routeloom.write(plan, tmp_path / "plan.svg")
    assert CREDIT in (tmp_path / "plan.svg").read_text()


def test_the_report_paints_streets_and_routes_with_no_network(plan, tmp_path):
    routeloom.write(plan, report := tmp_path / "plan.html")
    colour_at = """([lat, lon]) => {
        const { x, y } = shown.latLngToContainerPoint([lat, lon]);
        return [...document.querySelector("canvas.routes").getContext("2d").getImageData(x, y, 1, 1).data];
    }"""
    with chromium() as browser, strict_page(browser) as page:
        page.goto(report.as_uri())
        assert CREDIT in page.inner_text(".leaflet-control-attribution")
        page.evaluate("""() => {
            const on = L.Map.prototype.getSize;
            L.Map.prototype.getSize = function () { window.shown = this; return on.call(this); };
        }""")
        page.get_by_role("button", name="Fit").click()
        page.evaluate("(centre) => void shown.setView(centre, 15, { animate: false })", lat_lon(500, 500))
        bridge, lake, field = (page.evaluate(colour_at, lat_lon(*at)) for at in ((300, 1000), (800, 500), (250, 400)))
    assert bridge[0] < 120 < 160 < bridge[2]
    assert (lake, field) == ([185, 214, 236, 255], [233, 236, 228, 255])


def test_a_plan_is_written_even_if_its_map_has_gone(riverton, tmp_path):
    (copy := tmp_path / "copy.osm.pbf").write_bytes(Path(riverton).read_bytes())
    problem = routeloom.with_roads(problem_at((0, 0), (1000, 0)), {"name": "map", "file": str(copy)})
    copy.unlink()
    with pytest.warns(RouteloomWarning, match="drawn without their roads"):
        routeloom.write(routeloom.check(problem, [Itinerary("van", ("s1",))]).plan, tmp_path / "plan.geojson")
    assert len(json.loads((tmp_path / "plan.geojson").read_text())["features"][0]["geometry"]["coordinates"]) == 3


def test_the_command_goes_from_addresses_to_a_plan(run, riverton):
    Path("day.csv").write_text("id,address\na,4 West St\nb,3 East St\nc,The barn")
    barn = "c={},{}".format(*lat_lon(1000, 600))
    run(f"solve day.csv --depot {YARD} --place {barn} --iterations 50 --threads 1 --out plan.json --map", riverton)
    assert json.loads(Path("plan.json").read_text())["cost"] == pytest.approx(5.4, rel=0.01)
    said = run(f"check day.csv plan.json --depot {YARD} --place {barn} --map", riverton)
    assert "complete and keeps every rule" in said


def test_python_ends_quietly(riverton, tmp_path, cache, monkeypatch):
    monkeypatch.setenv("ROUTELOOM_CACHE_DIR", str(cache))
    (day := tmp_path / "day.csv").write_text("id,address\na,4 West St")
    script = f"import routeloom; routeloom.read({str(day)!r}, map={riverton!r}, depot={YARD!r})"
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path)
    assert (ended.returncode, ended.stderr) == (0, "")


@pytest.mark.filterwarnings("ignore::routeloom.AddressWarning")
def test_real_addresses_on_a_real_map(shared):
    folder = shared / "cases" / "roads"
    problem = routeloom.read(folder / "addresses.csv", map=folder / "liechtenstein.osm.pbf", depot="47.14,9.52")
    with (folder / "addresses-truth.csv").open() as file:
        truth = {row["name"]: (float(row["lon"]), float(row["lat"])) for row in csv.DictReader(file)}
    assert [stop.id for stop in problem.stops] == list(truth)
    assert max(metres((stop.lon, stop.lat), truth[stop.id]) for stop in problem.stops) < 60
    assert problem.matrices["default"].distance.max() < math.inf


def test_the_components_pass_the_checks_for_plugins(riverton):
    problem = problem_at((0, 0), (1000, 300), (-200, 500))
    stops = [evolve(stop, data={"address": "1 Mill Lane"}) for stop in problem.stops]
    for component in (MapRoads(file=riverton), MapGeocoder(file=riverton)):
        check_component(component, problems=[evolve(problem, stops=stops)])


def test_the_server_lists_doubts_and_takes_places(riverton):
    httpx = pytest.importorskip("httpx")
    with serving(roads=MapRoads(file=riverton)) as address, httpx.Client(base_url=address, trust_env=False) as client:
        files = {"file": ("day.csv", b"id,address\na,1 Mill Lane")}
        refused = client.post("api/v1/problems", files=files, data={"depot": YARD}, timeout=60)
        [doubt] = refused.json()["doubts"]
        assert (refused.status_code, doubt["id"], len(doubt["candidates"])) == (400, "a", 2)
        options = {"depot": YARD, "places": json.dumps(["a={lat},{lon}".format(**doubt["candidates"][1])])}
        taken = client.post("api/v1/problems", files=files, data=options, timeout=60)
        assert taken.status_code == 201, taken.text
        assert taken.json()["doubts"] == []
