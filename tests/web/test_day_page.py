"""The dispatcher's page, in a real Chromium."""

import zipfile

import pytest
from browsing import chromium, clipped, download, strict_page, until, upload
from dispatching import DEPOT, ORDERS, Day, Town
from serving import serving

import routeloom

LINE = {
    "depots": [{"id": "yard", "x": 0, "y": 0}],
    "vehicles": [{"id": "Van", "count": 2}],
    "stops": [{"id": name, "x": 10 * k, "y": k % 2} for k, name in enumerate("abc", 1)],
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def settle(page):
    until(page, "!document.body.classList.contains('busy') && document.querySelector('#stop').hidden")


def routes(page):
    settle(page)
    cards = page.locator("section.route[data-lane]").all()
    return {card.get_attribute("aria-label"): card.locator(".name").all_inner_texts() for card in cards}


def row(page, name):
    return page.locator("#list .stop").filter(has=page.get_by_role("button", name=name, exact=True))


def carry(page, source, target, across=0.5, down=0.5):
    """Drag without dropping."""
    start, end = source.bounding_box(), target.bounding_box()
    page.mouse.move(start["x"] + 8, start["y"] + start["height"] / 2)
    page.mouse.down()
    page.mouse.move(end["x"] + across * end["width"], end["y"] + down * end["height"], steps=3)


def fill(page, field, text):
    field.fill(text)
    field.press("Tab")
    settle(page)


def test_a_whole_day(browser, tmp_path):
    options = {"roads": Town(), "data": tmp_path / "days"}
    with serving(**options) as address, strict_page(browser, address) as page:
        page.set_viewport_size({"width": 1366, "height": 900})
        page.goto(address)
        page.get_by_text("Drop the day's orders here").wait_for()
        assert page.get_by_label("algorithm", exact=True).is_hidden()
        page.get_by_role("switch", name="Advanced").check()
        page.get_by_label("algorithm", exact=True).wait_for()
        page.get_by_label("Iterations", exact=True).fill("300")
        page.get_by_label("Threads", exact=True).fill("1")

        # Upload and correction.
        upload(page, "monday.csv", ORDERS)
        assert page.get_by_label("Meaning of Kratten").input_value() == "data"
        assert page.inner_text("#setup-state") == "Say where the depot is. Place 2 addresses."
        page.get_by_label("Meaning of Kratten").select_option("demand")
        fill(page, page.get_by_label("Capacity", exact=True), "10")
        fill(page, page.locator("#service"), "15")
        fill(page, page.locator("#depot"), DEPOT)
        page.get_by_role("button", name="B 3 East Road").click()
        page.locator("[data-hint*='Behind the mill']").click(position={"x": 60, "y": 400})
        page.get_by_text("7 orders read.").wait_for()

        # Solving.
        page.get_by_role("button", name="Plan routes").click()
        page.get_by_text("All 7 stops planned").wait_for(timeout=300_000)
        first = routes(page)
        north, east = sorted(first, key=lambda name: "Bakery" not in first[name])
        assert {"Bakery", "Butcher", "<img src=x>"} <= set(first[north])
        assert page.locator("img").count() == 0
        cost = page.inner_text("#cost")

        # Dragging on the list shows the broken rules before the drop, and after it.
        carry(page, row(page, "Bakery"), row(page, first[east][-1]), down=0.9)
        page.locator("#ghost .fault", has_text="after its window closes at 08:30").wait_for()
        change = page.inner_text("#ghost .change")
        page.mouse.up()
        assert routes(page)[east] == [*first[east], "Bakery"]
        assert f"Cost {page.inner_text('#change')}" == change
        assert "broken" in page.inner_text("#state")
        assert f'{east} serves "Bakery"' in page.inner_text("#broken")
        assert page.locator("#list .flagged .name").all_inner_texts() == ["Bakery"]
        page.keyboard.press("Control+z")
        assert (routes(page), page.inner_text("#cost")) == (first, cost)

        # Dragging on the timeline, to the free van, and locking.
        strips = page.locator(".strip")
        carry(page, strips.filter(has_text=north).locator(".block").nth(first[north].index("Butcher")), strips.last)
        page.mouse.up()
        assert routes(page)["Van 3"] == ["Butcher"]
        page.get_by_label("Lock Butcher to its route").click()
        settle(page)
        page.get_by_label(f"Lock {east}", exact=True).click()
        settle(page)
        carry(page, row(page, "Cafe"), row(page, "Butcher"))
        page.locator("#ghost .fault", has_text=f"{east} is locked").wait_for()
        page.keyboard.press("Escape")
        page.mouse.up()

        # A late order moves no other stop, and the search then moves only what is not locked.
        before = routes(page)
        page.get_by_role("button", name="Add order").click()
        form = page.get_by_role("dialog")
        form.get_by_label("Name or number").fill("Hotel")
        fill(page, form.get_by_label("Address"), "4 Road")
        form.get_by_role("button", name="A 4 North Road").click()
        form.get_by_label("Deliver").fill("1")
        form.get_by_label("Phone").fill("0113 496 0009")
        form.get_by_role("button", name="Add and fit in").click()
        page.get_by_text("1 stop fitted in, no stop changed route.").wait_for(timeout=300_000)
        assert {name: set(stops) - {"Hotel"} for name, stops in routes(page).items()} == {
            name: set(stops) for name, stops in before.items()
        }
        page.get_by_role("button", name="Optimise").click()
        last = routes(page)
        assert (last[east], {"Butcher", "Hotel"} <= set(last["Van 3"])) == (first[east], True)

        # Downloads.
        fill(page, page.get_by_label("Name of Van 3"), "Ann")
        sheet = download(page, page.get_by_label("Driver's page for Ann"), tmp_path).read_text(encoding="utf-8")
        assert "tel:01134960009" in sheet
        assert "destination=50.040000,8.000000" in sheet
        files = {}
        for name in ("A page for each driver .zip", "GPX .gpx", "JSON .json", "The problem .json"):
            page.get_by_text("Download", exact=True).click()
            files[name.split()[0]] = download(page, page.get_by_role("button", name=name, exact=True), tmp_path)
        with zipfile.ZipFile(files["A"]) as archive:
            assert archive.read("route-Ann.html").decode() == sheet
        assert files["GPX"].read_text(encoding="utf-8").count("<wpt") == 8
        problem = routeloom.read(files["The"])
        verdict = routeloom.check(problem, routeloom.read_plan(files["JSON"], problem))
        assert (verdict.broken, f"{verdict.cost:.2f}") == ((), page.inner_text("#cost"))
        last = routes(page)

    # After a restart the day is there, and the next one needs no correction.
    with serving(**options) as address, strict_page(browser, address) as page:
        page.goto(address)
        page.get_by_text("All 8 stops planned").wait_for()
        assert routes(page) == last
        assert page.get_by_label("Lock Butcher to its route").get_attribute("aria-pressed") == "true"
        page.set_viewport_size({"width": 390, "height": 800})
        assert clipped(page, ":is(#top, #summary, #list)") == []
        upload(page, "tuesday.csv", ORDERS)
        page.get_by_text("7 orders read.").wait_for()
        assert clipped(page, "#setup") == []
        page.get_by_role("button", name="Cancel").click()
        page.get_by_text("All 8 stops planned").wait_for()


def test_stops_move_by_keyboard_and_from_the_map(browser, api):
    # The map draws two stops at one place side by side.
    Day.of(api, LINE | {"stops": [*LINE["stops"][:2], LINE["stops"][1] | {"id": "c"}]}).lay_out(Van_1="abc")
    with strict_page(browser, api.address) as page:
        page.goto(api.address)
        page.get_by_role("button", name="a", exact=True).press("Alt+ArrowDown")
        assert routes(page) == {"Van 1": list("bac")}
        page.keyboard.press("Enter")
        page.get_by_role("dialog").get_by_label("Route").select_option(label="Van 2")
        page.get_by_role("button", name="Save", exact=True).press("Enter")
        assert routes(page) == {"Van 1": list("bc"), "Van 2": ["a"]}
        row(page, "b").hover()
        beside = page.locator("#map .pin").bounding_box()
        row(page, "c").hover()
        assert page.locator("#map .pin").bounding_box() != beside
        carry(page, page.locator("#map .pin"), page.locator("[data-unplanned]"))
        page.mouse.up()
        assert routes(page) == {"Van 1": ["b"], "Van 2": ["a"]}
        assert page.inner_text("#state") == "1 order not planned"


def test_a_finger_drags_a_stop_by_its_number(browser, api):
    Day.of(api, LINE).lay_out(Van_1="abc")
    with strict_page(browser, api.address) as page:
        page.set_viewport_size({"width": 390, "height": 1400})
        device = page.context.new_cdp_session(page)
        device.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
        page.goto(api.address)
        start, end = (row(page, name).locator(".grip").bounding_box() for name in "ac")
        points = [{"x": start["x"] + 15, "y": y} for y in (start["y"] + 15, end["y"], end["y"] + 25)]
        for kind, touching in zip(("Start", "Move", "Move", "End"), (*([it] for it in points), []), strict=True):
            device.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touching})
        page.locator("#change").wait_for()
        assert routes(page) == {"Van 1": list("bca")}
        page.get_by_role("button", name="Add order").click()
        assert clipped(page, "#order") == []


def test_a_day_goes_to_the_workbench_and_a_run_comes_back(browser, api):
    Day.of(api, LINE)
    with strict_page(browser, api.address) as page:
        page.goto(api.address)
        page.get_by_text("3 orders to plan").wait_for()
        page.get_by_role("switch", name="Advanced").check()
        page.get_by_label("Iterations", exact=True).fill("50")
        page.get_by_role("button", name="Compare recipes in the workbench").click()
        page.get_by_role("button", name="Run", exact=True).click()
        page.get_by_role("button", name="Dispatch").click(timeout=300_000)
        page.get_by_text("All 3 stops planned").wait_for()
        [run] = api.get("runs").json()
        assert page.inner_text("#cost") == f"{run['cost']:.2f}"
