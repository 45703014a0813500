"""What drivers take along: their pages, GPX, and the report on a phone."""

import io
import zipfile
from xml.etree import ElementTree

import attrs
import pytest
from browsing import chromium, clipped, strict_page

import routeloom
from routeloom.core import Roads, Stop, with_roads
from routeloom.plugins.formats.reports.contacts import contact_of, navigation_link

GPX = {"": "http://www.topografix.com/GPX/1/1"}


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def phone(browser):
    with strict_page(browser) as page:
        page.set_viewport_size({"width": 390, "height": 800})
        yield page


@pytest.fixture(scope="module")
def wordy(night):
    data = {"Address": "1 " + "Long" * 30, "Mobile": "+33 (0)6 12 34 56 78", "Note": "Ring twice. " * 9}
    first, *others = night.source.stops
    return attrs.evolve(night, source=attrs.evolve(night.source, stops=[attrs.evolve(first, data=data), *others]))


def pages(plan, **options):
    with zipfile.ZipFile(io.BytesIO(routeloom.render(plan, ".zip", **options))) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


@pytest.mark.parametrize(
    ("title", "written", "links"),
    [
        ("Phone", "+44 (0)20 7946 0000", ["tel:+442079460000"]),
        ("Téléphone", "06.12.34.56.78", ["tel:0612345678"]),
        ("Tel.", "030/123456", ["tel:030123456"]),
        ("customer_mobile", "0171 1234567 / 030 7654321", ["tel:01711234567", "tel:0307654321"]),
        ("Phone", "(555) 010-0199 ext. 12", ["tel:5550100199"]),
        ("Phone", "555-0100, 555-0101", ["tel:5550100", "tel:5550101"]),
        ("Contact number", 4915112345678.0, ["tel:4915112345678"]),
        ("Phone", "javascript:alert(1)", []),
        ("Hotel", "12345678", []),
        ("Invoice", "2024001234", []),
    ],
)
def test_phone_numbers_are_found_by_their_title(title, written, links):
    contact = contact_of(Stop("a", data={title: written}))
    assert [phone.link for phone in contact.phones] == links
    assert bool(contact.others) == (not links or "ext" in str(written))


def test_without_a_position_the_link_goes_to_the_address():
    data = {"Straße": "Au & Co", "Hausnummer": 7, "PLZ": "9490", "Ort": "Vaduz", "E-mail address": "a@b.test"}
    contact = contact_of(stop := Stop("a", data=data))
    assert (contact.address, contact.others) == ("Au & Co 7, 9490 Vaduz", (("E-mail address", "a@b.test"),))
    assert navigation_link(stop, contact.address, "geo") == "geo:0,0?q=Au%20%26%20Co%207%2C%209490%20Vaduz"
    assert navigation_link(stop, "", "geo") == ""


def test_a_page_has_its_own_stops_and_fits_a_phone(wordy, phone, tmp_path):
    routeloom.write(wordy, f"{tmp_path}/drivers/")
    written = {file.name: file.read_text(encoding="utf-8") for file in (tmp_path / "drivers").iterdir()}
    assert written == pages(wordy)
    assert sorted(written) == ["route-van-1.html", "route-van-2.html"]
    phone.goto((tmp_path / "drivers/route-van-1.html").as_uri())
    assert phone.locator("li h2").all_inner_texts() == ["Leave Yard", "Café", "Hotel", "End at Yard"]
    assert phone.locator("li .time").all_inner_texts() == ["22:15", "22:45", "23:40", "00:20 +1d"]
    first = phone.locator("li.visit").first
    assert [link.get_attribute("href") for link in first.get_by_role("link").all()] == [
        "https://www.google.com/maps/dir/?api=1&destination=48.010000,2.100000",
        "tel:+33612345678",
    ]
    for expected in ("Wait until 23:00", "20 kg, 2 crates", "Ring twice."):
        assert expected in first.inner_text()
    assert clipped(phone) == []
    phone.emulate_media(media="print")
    assert first.locator(".call").is_visible()
    assert first.locator(".navigate").is_hidden()


def test_the_report_fits_a_phone(wordy, phone, tmp_path):
    routeloom.write(wordy, tmp_path / "plan.html")
    phone.goto((tmp_path / "plan.html").as_uri())
    for width in (844, 390):
        phone.set_viewport_size({"width": width, "height": 800})
        assert clipped(phone, "table") == []
    assert "Wait until 23:00" in phone.inner_text("#sheets")


def test_any_plan_has_pages(any_plan):
    assert len(pages(any_plan)) == len(any_plan.routes)


def test_text_stays_text_and_files_keep_apart(hostile, phone, tmp_path):
    routeloom.write(hostile, tmp_path, route_names=["../Ann", "ann", "ANN"])
    files = sorted(tmp_path.iterdir())
    assert len(files) == len(hostile.routes)
    shown = set()
    for file in files:
        phone.goto(file.as_uri())
        assert phone.locator("script, img").count() == 0
        shown.add(phone.inner_text("li.visit h2"))
    assert shown == {route.visits[0].stop for route in hostile.routes}


def test_one_route_is_chosen_and_named(night):
    [(name, page)] = pages(night, route=2, route_names=["Ann", "Bo"], navigator="waze").items()
    assert name == "route-Bo.html"
    assert "https://waze.com/ul?ll=48.030000,2.060000&amp;navigate=yes" in page
    with pytest.raises(routeloom.InputError, match="the plan has 2 routes, not 3"):
        pages(night, route=3)


def test_gpx_has_waypoints_then_routes(night):
    root = ElementTree.fromstring(routeloom.render(night, ".gpx", route_names=["<A\x07>"]))
    assert [child.tag.partition("}")[2] for child in root] == ["metadata", "wpt", "wpt", "wpt", "rte", "rte"]
    route = root.find("rte", GPX)
    assert route.findtext("name", namespaces=GPX) == "<A\ufffd>"
    points = route.findall("rtept", GPX)
    assert [point.findtext("name", namespaces=GPX) for point in points] == ["Yard", "1. Café", "2. Hotel", "Yard"]
    assert points[1].attrib == {"lat": "48.010000", "lon": "2.100000"}
    assert "Arrive 22:45; Phone: 0612" in points[1].findtext("desc", namespaces=GPX)


def test_gpx_has_a_track_where_roads_have_shapes(night):
    @attrs.frozen
    class Dogleg(Roads):
        name = "dogleg"

        def measure(self, places, progress):
            return night.source.matrices["default"]

        def shapes(self, legs):
            return [[(start.lon, end.lat)] for start, end in legs]

    plan = attrs.evolve(night, source=with_roads(night.source, Dogleg()))
    root = ElementTree.fromstring(routeloom.render(plan, ".gpx", route=2))
    track = [(float(at.get("lon")), float(at.get("lat"))) for at in root.findall("trk/trkseg/trkpt", GPX)]
    assert track == [(2, 48), (2, 48.03), (2.06, 48.03), (2.06, 48), (2, 48)]


def test_gpx_puts_no_plane_on_the_earth(shapes):
    with pytest.warns(routeloom.core.RouteloomWarning, match="no lat and lon"):
        assert b"lat=" not in routeloom.render(shapes["plane"], ".gpx")
