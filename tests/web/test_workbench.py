"""The workbench, in a real Chromium."""

import json
import subprocess
import sys
import tomllib

import pytest
from attrs import frozen
from browsing import chromium, download, strict_page, until, upload

from routeloom.core import Component, Stopping, parameter

PATIENCE = 300_000
COST = "Number(document.querySelector('#cost').textContent.replace(/[^0-9.]/g, ''))"


@frozen
class Omen(Component):
    kind = "omen"


@frozen
class Comet(Omen):
    name = "comet"
    brightness: float = parameter(1.0, at_most=9, help="<b>How bright</b>")


@frozen
class Superstitious(Stopping):
    """A third party's component, with every type of parameter and a kind of its own."""

    name = "superstitious"
    omens: tuple[Omen, ...] = parameter(("comet",), help="What to watch for")
    spare: Omen | None = parameter("comet", help="One more")
    numbers: tuple[int, ...] = parameter((13,), help="Unlucky ones")
    mood: str = parameter("calm", choices=("calm", "wary"), help="How it feels")
    strict: bool = parameter(False, help="Whether it matters")
    patience: float | None = parameter(2.0, help="How long it waits")


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def api(start):
    return start(plugins=[Comet, Superstitious])


@pytest.fixture
def page(browser, api):
    with strict_page(browser, api.address) as page:
        page.set_default_timeout(60_000)
        page.goto(f"{api.address}workbench")
        page.get_by_label("algorithm", exact=True).wait_for()
        page.get_by_label("Threads", exact=True).fill("1")
        yield page


def test_from_a_workbook_to_a_checked_plan(page, checkout, tmp_path):
    workbook = checkout / "examples/deliveries.xlsx"
    page.set_input_files("#files", workbook)
    page.locator("#recipe").select_option("ga-edge")
    page.get_by_label("crossover", exact=True).select_option("order")
    page.get_by_label("Seconds", exact=True).fill("600")
    page.get_by_role("button", name="Run", exact=True).click()

    # The curve holds every cost since the start, however quickly the search settles.
    until(page, COST)
    heights = "[...document.querySelectorAll('#curve path.cost')].at(-1)?.getAttribute('d').match(/(?<=[ V])[0-9.]+/g)"
    until(page, f"(([first, ...rest]) => Number(rest.at(-1)) > Number(first))({heights} ?? [])")
    page.locator("button.lane").first.wait_for()
    shown = page.evaluate(COST)
    assert page.inner_text("#state") == "Running"

    page.get_by_role("button", name="Stop", exact=True).click()
    page.get_by_text("Download", exact=True).click()
    path = download(page, page.get_by_role("button", name="JSON .json"), tmp_path)
    plan = json.loads(path.read_text(encoding="utf-8"))
    assert plan["run"]["recipe"]["algorithm"]["crossover"]["name"] == "order"
    assert plan["run"]["ended"] == "stopped"
    assert plan["cost"] == pytest.approx(page.evaluate(COST), abs=0.006)
    assert page.evaluate(COST) <= shown
    assert page.inner_text("#title") == "1. ga-edge, crossover order"
    check = subprocess.run([sys.executable, "-m", "routeloom", "check", workbook, path], capture_output=True)
    assert check.returncode == 0, check


def test_a_live_run_survives_a_reload_and_is_continued_and_compared(page, api):
    page.get_by_label("Examples").select_option("thousand")
    page.get_by_label("Seconds", exact=True).fill("600")
    page.locator("[id='recipe-fields.algorithm.ruin.stops']").fill("7")
    page.get_by_role("button", name="Run", exact=True).click()
    first = until(page, COST)
    page.locator("button.lane").first.wait_for()
    picture = "document.querySelector('canvas').toDataURL()"
    page.evaluate(f"window.before = {picture}")
    until(page, f"{COST} < {first} && {picture} !== window.before")

    page.reload()
    page.locator("button.lane").first.wait_for()
    assert (page.inner_text("#state"), page.inner_text("#title")) == ("Running", "1. default, stops 7")
    assert page.input_value("[id='recipe-fields.algorithm.ruin.stops']") == "7"
    assert page.input_value("[name=time_limit]") == "600"
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")

    page.get_by_role("button", name="Stop", exact=True).click()
    page.get_by_label("Iterations", exact=True).fill("50")
    page.get_by_role("button", name="Continue").click()
    page.get_by_role("button", name="Compare").click()
    page.locator("#rival canvas").wait_for()
    earlier, later = (api.until(run["id"]) for run in api.get("runs").json())
    assert later["label"] == "default, stops 7, from 1"
    assert later["cost"] <= earlier["cost"] + 1e-6


def test_faults_are_shown_and_a_lone_table_gets_its_depot(page):
    upload(page, "day.csv", "id,x,y,demand\n<img src=x>,1,1,lots\n")
    assert "row 2 (<img src=x>)" in page.locator("#faults li").first.inner_text()
    upload(page, "day.csv", "id,x,y,demand\n<img src=x>,1,1,9\nb,2,2,1\n")
    page.locator("#faults:not(:has-text('lots')):visible").wait_for()
    page.get_by_label("depot", exact=True).fill("0,0")
    page.get_by_label("capacity", exact=True).fill("5")
    page.get_by_role("button", name="Read again").click()
    page.get_by_label("Iterations", exact=True).fill("20")
    page.get_by_role("button", name="Run", exact=True).click()
    page.get_by_text("Partial plan: 1 required stop not served").wait_for(timeout=PATIENCE)
    assert "<img src=x>: needs 9" in page.inner_text("ul.unserved")
    assert page.locator("img").count() == 0


def test_a_dropped_file_is_read(page):
    page.evaluate("""() => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File(["id,x,y\\ndepot,0,0\\na,1,1\\n"], "dropped.csv"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }""")
    page.get_by_text("1 stop, 1 depot").wait_for()


def test_a_third_party_component_gets_a_form(page, tmp_path):
    def field(path):
        return page.locator(f"[id='recipe-fields.stopping{path}']")

    field("").select_option("superstitious")
    page.get_by_label("Add to omens").click()
    field(".omens.1").select_option("comet")
    field(".omens.1.brightness").fill("12")
    assert "at most 9" in page.locator("#recipe-faults:has-text('brightness')").inner_text()
    field(".omens.1.brightness").fill("3.5")
    page.get_by_label("Move omens 2 up").click()
    field(".spare").select_option("none")
    page.get_by_label("Add to numbers").click()
    field(".numbers.1").fill("4")
    page.get_by_label("Remove numbers 1").click()
    field(".mood").select_option("wary")
    field(".strict").check()
    field(".patience").fill("")
    path = download(page, page.get_by_role("button", name="Save TOML"), tmp_path)
    expected = {
        "name": "superstitious",
        "omens": [{"name": "comet", "brightness": 3.5}, {"name": "comet", "brightness": 1.0}],
        **{"spare": "none", "numbers": [4], "mood": "wary", "strict": True, "patience": "none"},
    }
    assert expected.items() <= tomllib.loads(path.read_text())["stopping"].items()

    page.get_by_role("button", name="Reset").click()
    assert field(".mood").count() == 0
    page.set_input_files("#files", path)
    assert field(".omens.0.brightness").input_value() == "3.5"


def test_every_recipe_passes_through_its_form_unchanged(page, api, tmp_path):
    for name in api.get("catalogue").json()["recipes"]:
        with page.expect_response(lambda response: '"algorithm"' in (response.request.post_data or "")):
            page.locator("#recipe").select_option(name)
        saved = download(page, page.get_by_role("button", name="Save TOML"), tmp_path)
        assert saved.read_text(encoding="utf-8") == api.post("recipes/check", json={"recipe": name}).json()["toml"]
        assert page.locator("#recipe-reset").is_hidden()


def test_a_problem_is_drawn_and_solved_by_keyboard_alone(page):
    def tab_to(selector, key="Tab"):
        for _ in range(100):
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
            page.keyboard.press(key)
        pytest.fail(f"{selector} cannot be reached")

    tab_to("[name=iteration_limit]", "Shift+Tab")
    page.keyboard.type("50")
    tab_to("#draw", "Shift+Tab")
    page.keyboard.press("Enter")
    for arrow in ("ArrowRight", "ArrowUp", "ArrowLeft"):
        page.keyboard.press("Enter")
        page.keyboard.press(arrow)
        until(page, "!document.querySelector('.leaflet-pan-anim')")
    tab_to("#sketch-done", "Shift+Tab")
    page.keyboard.press("Enter")
    page.locator("#run:focus").wait_for()
    page.keyboard.press("Enter")
    page.get_by_text("Complete plan").wait_for(timeout=PATIENCE)
    assert page.evaluate(COST) > 0
    tab_to("button.lane")
    page.keyboard.press("Enter")
    # What is on board on leaving each stop.
    assert page.locator(".visits tbody .load").all_inner_texts() == ["1", "0"]
    assert page.locator(".visits tbody .track").count() == 2
    page.keyboard.press("Escape")
    page.locator("button.lane:focus").wait_for()
