"""Any problem, written as tables, reads back the same."""

import io
import runpy
from pathlib import Path

import openpyxl
import pytest
from generators import random_problem
from hypothesis import example, given, settings
from hypothesis import strategies as st
from rich_generators import RICH_FEATURES

import routeloom
from routeloom import Depot, Problem, Product, Stop, Vehicle
from routeloom.plugins.formats.tables.components import ProblemFolderWriter

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
TRICKY = [
    "=SUM(A1)",
    "'=a",
    "+33 6",
    "Total",
    " a ",
    "a,b",
    "007",
    "#N/A",
    "json:1",
    "_x000D_",
    "<r>a</r>",
    "demand",
    "id",
]


def both_ways(problem):
    yield routeloom.read(routeloom.render(problem, ".xlsx"), name="day.xlsx")
    yield routeloom.read(ProblemFolderWriter().render_folder(problem), name="day")


@pytest.mark.parametrize("seed", range(60))
def test_random_problems_round_trip(seed):
    problem = routeloom.read(random_problem(seed))
    assert list(both_ways(problem)) == [problem, problem]


@pytest.mark.parametrize("seed", range(2 * len(RICH_FEATURES)))
def test_rich_problems_round_trip(seed):
    features = RICH_FEATURES if seed % 2 else [RICH_FEATURES[seed // 2]]
    problem = routeloom.read(random_problem(seed, include=features))
    assert list(both_ways(problem)) == [problem, problem]


@settings(max_examples=40)
@given(
    text=st.one_of(st.sampled_from(TRICKY), st.text(min_size=1, max_size=8).filter(str.strip)),
    number=st.floats(0, 1e6),
)
@example(text="depot", number=0.1 + 0.2)
def test_any_text_and_any_number_round_trip(text, number):
    problem = Problem(
        name=text,
        depots=[Depot(text, lat=48.8, lon=2.3, stock={text: number})],
        vehicles=[Vehicle(text, depot=text, profile=text, capacity=number, speed=30, skills=[text], soft_end=number)],
        stops=[
            Stop(text, lat=48.9, lon=2.3, orders={text: 1}, period=text, service=number, data={text: text, "n": [1]})
        ],
        products=[Product(text, number)],
        load_names=[text],
        matrices={text: {"duration": [[0, number], [None, 0]]}},
        late_penalty={"name": "piecewise", "breaks": [10], "slopes": [1, number]},
        route_rules=[{"name": "own", "label": text}],
    )
    assert list(both_ways(problem)) == [problem, problem]


@pytest.mark.parametrize("text", TRICKY)
def test_tricky_text_round_trips(text):
    test_any_text_and_any_number_round_trip.hypothesis.inner_test(text, 1.25)


def test_text_stays_text():
    stop = Stop("=SUM(A1)", x=-1, y=1, data={"=title": "@cmd", "site": "https://example.org"})
    problem = Problem(depots=[Depot("d", x=0, y=0)], vehicles=[Vehicle("v")], stops=[stop])
    sheet = openpyxl.load_workbook(io.BytesIO(routeloom.render(problem, ".xlsx")))["stops"]
    assert sheet["A2"].value == "=SUM(A1)"
    assert {(cell.data_type, cell.hyperlink) for row in sheet for cell in row} == {("s", None), ("n", None)}
    header, row = ProblemFolderWriter().render_folder(problem)["stops.csv"].decode().splitlines()
    assert header.endswith(",'=title,site")
    assert row == "'=SUM(A1),-1,1,0,0,,,'@cmd,https://example.org"


def test_a_folder_written_again_forgets_its_old_matrices(tmp_path):
    with_matrices, without = (
        routeloom.read(random_problem(1, **{way: ["matrices"]})) for way in ("include", "exclude")
    )
    for problem in (with_matrices, without):
        routeloom.write(problem, f"{tmp_path}/day/")
        assert routeloom.read(tmp_path / "day") == problem


def test_a_problem_without_stops_is_a_template():
    problem = Problem(depots=[Depot("d", lat=48.8, lon=2.3)], vehicles=[Vehicle("v")], stops=[])
    book = openpyxl.load_workbook(io.BytesIO(routeloom.render(problem, ".xlsx")))
    assert [cell.value for cell in book["stops"][1]] == [
        "id",
        "lat",
        "lon",
        "demand",
        "service",
        "window_from",
        "window_to",
    ]
    assert [cell.value for cell in book["settings"][2]] == ["format", 1]
    assert list(both_ways(problem)) == [problem, problem]


def test_the_example_workbook_is_what_its_script_makes(checkout):
    made = runpy.run_path(str(checkout / "examples" / "make_deliveries.py"))["deliveries"]()
    assert routeloom.read(checkout / "examples" / "deliveries.xlsx") == made


@pytest.mark.parametrize("name", ["day", "day.xlsx"])
def test_columns_that_the_first_release_carried_through_still_are(heard, name):
    stored = Path(__file__).parent / "format_1"
    problem, warnings = heard(stored / name)
    assert problem == routeloom.read(stored / "day.json")
    assert any('--column "group=group"' in warning for warning in warnings)
    assert heard(stored / name, columns={"priority": "priority"})[0].stops[1].priority == 2
    assert list(both_ways(problem)) == [problem, problem]
