import re

import attrs
import pytest
from browsing import chromium, strict_page

import routeloom
from routeloom.core import Improvement, Run


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with strict_page(browser) as page:
        yield page


@pytest.fixture
def show(page, tmp_path):
    def show(plan, **options):
        routeloom.write(plan, tmp_path / "plan.html", **options)
        page.goto((tmp_path / "plan.html").as_uri())

    return show


def test_the_tables_need_no_script(night):
    text = re.sub(r"<script.*?</script>", "", routeloom.render(night, ".html").decode(), flags=re.DOTALL)
    for expected in ("Wait until 23:00", "00:20 +1d", "0612", "10 min late", "Pack at Yard", "Partial plan"):
        assert expected in text


@pytest.mark.parametrize("tiles", ["yes", "https://tiles.test/a.png", "javascript:{z}{x}{y}", "http://a;b/{z}/{x}/{y}"])
def test_a_bad_tile_address_is_refused(night, tiles):
    with pytest.raises(routeloom.InputError, match="tiles: expected"):
        routeloom.render(night, ".html", tiles=tiles)


def test_the_report_draws_everything_offline(night, page, show):
    history = (Improvement(0.1, 1, 90.0, 2), Improvement(0.5, 9, 120.0, 1), Improvement(0.9, 20, night.cost, 1))
    show(attrs.evolve(night, run=Run(version="1", recipe={}, seed=1, seconds=1.0, iterations=30, history=history)))
    first = page.locator("button.lane").first
    assert [first.locator(f"path.{part}").count() for part in ("waiting", "late", "lanes", "loading")] == [1, 1, 2, 1]
    assert first.locator(".load").all_inner_texts() == ["34 / 100 kg", "5 / 10 crates"]
    assert night.unserved[0].reason in page.inner_text("#unserved")
    assert "Lateness" in page.inner_text("#costs")
    assert page.locator("#curve path.cost").count() == 2
    assert page.locator(".sheet").first.locator("path.window").count() == 2

    picture = "document.querySelector('canvas').toDataURL()"
    before = page.evaluate(picture)
    first.press("Enter")
    assert first.get_attribute("aria-pressed") == "true"
    assert page.evaluate(picture) != before


def test_each_driver_gets_a_page(night, page, show):
    show(night)
    with_sheets = page.pdf().count(b"/Type /Page\n")
    page.evaluate("document.querySelector('#sheets').remove()")
    assert with_sheets == page.pdf().count(b"/Type /Page\n") + len(night.routes)


def test_every_shape_of_plan_is_drawn(shapes, page, show):
    for name, plan in shapes.items():
        show(plan)
        assert page.locator("button.lane").count() == len(plan.routes), name
        assert page.locator("canvas").count() == (name != "no coordinates"), name
        assert "NaN" not in page.inner_html("main"), name


def test_text_stays_text(hostile, page, show):
    show(hostile)
    page.locator("button.lane path.service").first.hover(force=True)
    assert hostile.routes[0].visits[0].stop in page.inner_text(".tip")
    assert page.inner_text("h1") == hostile.problem
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_tiles_are_fetched_only_when_asked_for(night, page, show):
    asked = []
    page.route("http://tiles.test/**", lambda route: (asked.append(route.request.url), route.fulfill(status=404)))
    show(night, tiles="http://tiles.test/{z}/{x}/{y}.png", tiles_credit="<b>Ours</b>")
    page.get_by_text("Some street tiles could not be loaded.").wait_for()
    assert re.fullmatch(r"http://tiles\.test/\d+/\d+/\d+\.png", asked[0])
    assert "<b>Ours</b>" in page.inner_text(".leaflet-control-attribution")
    show(night)
    assert not page.get_by_label("Street map").is_checked()


def test_openstreetmap_is_asked_only_with_a_referer(night, page, show):
    referers, report = [], routeloom.render(night, ".html", tiles="osm")
    page.route("**/*.png", lambda route: (referers.append(route.request.headers["referer"]), route.fulfill(status=404)))
    show(night, tiles="osm")
    page.get_by_label("Street map").click()
    assert "only to pages on a web server" in page.inner_text(".map-notice")
    assert referers == []
    page.route("http://reports.test/", lambda route: route.fulfill(body=report, content_type="text/html"))
    page.goto("http://reports.test/")
    page.get_by_text("Some street tiles could not be loaded.").wait_for()
    assert set(referers) == {"http://reports.test/"}


def test_in_a_notebook_the_report_keeps_to_its_frame(hostile, page):
    page.set_content(f"<h1>Notebook</h1>{hostile._repr_html_()}{hostile._repr_html_()}")
    for frame in page.frames[1:]:
        frame.wait_for_selector("button.lane")
        assert frame.evaluate("origin") == "null"
    assert len(page.frames) == 3
    assert page.evaluate("[typeof L, document.styleSheets.length]") == ["undefined", 0]
