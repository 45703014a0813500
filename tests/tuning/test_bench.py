import csv
import shutil
import warnings
from pathlib import Path

import dials
import pytest
from attrs import evolve
from browsing import chromium, strict_page

import routeloom
from routeloom import InputError, RouteloomWarning
from routeloom.core import registry_with
from routeloom.tuning.bench.best_known import CostTable, cost_of_solution
from routeloom.tuning.bench.curves import mean_curve
from routeloom.tuning.problems import load_entries, sources_of

FORMAT_1 = Path(__file__).parent / "format_1"
BOTH = {"far": {"x": 0.6}, "near": {"x": 0.2}}


def rows():
    with open("out/runs.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def runs_made(bench, *arguments, **options):
    made = []
    bench(*arguments, out="out", progress=lambda *told: made.append(told), **options)
    return len(made)


def test_gaps_the_paired_test_and_the_table_of_runs(bench, problems):
    with pytest.warns(RouteloomWarning, match="no best known cost for p1"):
        result = bench(BOTH, best_known={"p0": 200}, out="out")
    distance = 2 + 2 * 2**0.5
    assert result.gap("near", "p0") == pytest.approx((2 * 105 + distance) / 200 - 1)
    assert (result.gap("near", "p1"), result.known) == (0, {"p0"})
    assert result.comparisons["near"].verdict == "better"
    assert str(result).startswith("near is better than far")
    assert len(rows()) == len({(row["problem"], row["recipe"], row["seed"]) for row in rows()}) == 9 * 2 * 2
    assert float(rows()[0]["cost"]) == pytest.approx(2 * 115 + distance)
    assert [rows()[at]["reference_is"] for at in (0, -1)] == ["best known", "best found"]


def test_partial_and_failed_runs_get_no_gap(bench):
    with pytest.warns(RouteloomWarning, match="18 of 54 runs failed"):
        result = bench({"whole": {}, "partial": {"mishap": "skip", "below": 1.0}, "broken": {"below": 1.0}}, out="out")
    assert [result.gap(name) for name in result.recipes] == [0, None, None]
    assert [found.verdict for found in result.comparisons.values()] == ["worse", "worse"]
    assert {(row["status"], row["gap_percent"]) for row in rows()} == {
        ("complete", "0.0"),
        ("partial", ""),
        ("failed", ""),
    }


def test_resuming_makes_only_the_runs_that_are_lacking(bench, problems):
    assert runs_made(bench, BOTH, problems[:2]) == 8
    assert runs_made(bench, BOTH, problems[:2]) == 0
    assert runs_made(bench, BOTH, problems[:2], seeds=3) == 4
    assert runs_made(bench, BOTH | {"far": {"x": 0.7}}, problems[:2]) == 4
    assert runs_made(bench, BOTH, [problems[0], dials.problem(1, stops=3)]) == 4
    assert runs_made(bench, BOTH, problems[:1], time_limit=30) == 4
    assert runs_made(bench, BOTH, problems[2:3]) == 4
    journal = Path("out/runs.jsonl")
    journal.write_bytes(journal.read_bytes()[:-20])
    for count in (1, 0):
        with pytest.warns(RouteloomWarning, match="cut off"):
            assert runs_made(bench, BOTH, problems[2:3]) == count


def test_editing_a_plugin_has_its_runs_made_again(bench, problems):
    source = Path(shutil.copy(dials.__file__, "edited_dials.py"))
    options = {"given": problems[:1], "plugins": ["edited_dials.py", *dials.here()[1:]]}
    assert [runs_made(bench, BOTH, **options) for _ in range(2)] == [4, 0]
    source.write_text(source.read_text() + "# Changed.\n")
    assert runs_made(bench, BOTH, **options) == 4


def test_a_record_of_format_1_is_used_and_a_newer_one_is_refused(bench, problems, monkeypatch):
    monkeypatch.setattr("routeloom.tuning.executors.needs.Needs.versions", {"Routeloom": "0.1.0"})
    Path("out").mkdir()
    shutil.copy(FORMAT_1 / "runs.jsonl", "out")
    assert runs_made(bench, BOTH, problems[:2], seeds=1) == 0
    Path("out/runs.jsonl").write_text('{"format": 2, "kind": "routeloom bench"}\n')
    with pytest.raises(InputError, match="format 2, which is newer"):
        bench(BOTH, out="out")


def test_the_curve_is_the_mean_gap_once_every_run_is_complete(bench, problems):
    run = bench(BOTH, problems[:1]).runs[0]
    runs = [
        evolve(run, cost=110, seconds=1, curve=((0.0, 150, 0), (0.5, 110, 0))),
        evolve(run, cost=100, seconds=1.02, curve=((0.0, 20, 3), (0.195, 130, 0), (1.01, 100, 0))),
    ]
    curve = {round(share, 2): gap for share, gap in mean_curve(runs, [100, 100], [1, 1])}
    assert min(curve) == 0.2
    assert [curve[share] for share in (0.2, 0.6, 1.0)] == pytest.approx([40, 20, 5])


def test_the_reports_need_no_network_and_names_stay_text(bench, tune, problems):
    name = "=1+1<img src=x>"
    named = [evolve(problem, name=f"{name}{problem.name}") for problem in problems]
    bench({name: {}, "near": {"x": 0.2}}, named, out="out")
    assert rows()[0]["recipe"] == f"'{name}"
    tune(named).write_report("study.html")
    with chromium() as browser, strict_page(browser) as page:
        page.goto(Path("out/report.html").resolve().as_uri())
        assert name in page.locator("#gaps").inner_text()
        assert (page.locator("svg").count(), page.locator("path.line").count(), page.locator("img").count()) == (
            10,
            20,
            0,
        )
        page.goto(Path("study.html").resolve().as_uri())
        assert name in page.locator("#held-out").inner_text()
        assert (page.locator("circle").count(), page.locator("img").count()) == (12, 0)
        assert page.locator("#importance .bar").count() >= 2


@pytest.mark.parametrize(
    "content",
    [
        b"file,rounding,cost\nsets/a.vrp,none,1250.5\n",
        "\ufeffFile; Cost; Rounding\r\nsets\\a.vrp;1250,5;None\r\n;;\r\n".encode(),
        "sep=\t\nfile\tcost\trounding\na\t1250.5\tnone\nb\t\t\n".encode("utf-16"),
    ],
)
def test_best_known_costs_are_read_however_they_were_saved(content):
    Path("best.csv").write_bytes(content)
    known = CostTable("best.csv").find(Path("elsewhere/a.vrp"), "a")
    assert (known.cost, known.rounding) == (1250.5, "none")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,value\na,1", 'expected the columns "file" and "cost"'),
        ("file,cost\na,many", "line 2: expected a cost above 0"),
        ('file,cost\na,"1,250"', "two ways"),
        ("file,cost\na,1,250", "more cells"),
        ("file,cost\na,1\na,2", "line 3: a already has another cost"),
        ("file,cost,rounding\na,1,up", 'no rounding "up"'),
        ("file,cost\nx/a.vrp,1\ny/a.vrp,2", "several best known costs"),
    ],
)
def test_doubtful_best_known_costs_are_refused(text, message):
    Path("best.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        CostTable("best.csv").find(Path("a.vrp"), "a")


def test_a_problem_is_read_with_the_rounding_of_its_best_known_cost(bench):
    routeloom.write(dials.problem(0), "a.json")
    Path("best.csv").write_text("file,rounding,cost\na.json,nearest,214\n")
    assert bench(BOTH, ["a.json"], best_known="best.csv").gap("near") == 0
    with pytest.raises(InputError, match='holds for the rounding "nearest", not "none"'):
        bench(BOTH, ["a.json"], best_known="best.csv", reading={"rounding": "none"})


def solution_cost(path, **options):
    (entry,) = load_entries(sources_of([path]), registry_with(), lambda _: options)
    return cost_of_solution(entry, ())


def test_a_solution_beside_the_problem_is_priced_not_believed():
    stops = [{"id": "1", "x": 1, "y": 1, "demand": 1}, {"id": "2", "x": 3, "y": 4, "demand": 1}]
    problem = routeloom.Problem(
        depots=[{"id": "0", "x": 0, "y": 0}], vehicles=[{"id": "v", "count": 2, "capacity": 1}], stops=stops
    )
    routeloom.write(problem, "a.json")
    Path("a.sol").write_text("Route #1: 1\nRoute #2: 2\nCost 12828\n")
    assert solution_cost("a.json") == pytest.approx(12.828427)
    Path("a.sol").write_text("Route #1: 1\nRoute #2: 2\nCost 12\n")
    with pytest.warns(RouteloomWarning, match='found with the rounding "nearest"'):
        solution_cost("a.json")
    for routes in ("Route #1: 1 2\n", "Route #1: 1\n", "Route #1: 7\n"):
        Path("a.sol").write_text(routes)
        with pytest.warns(RouteloomWarning, match="not used as the best known plan"):
            assert solution_cost("a.json") is None


@pytest.mark.parametrize("file", ["solomon/R101.txt", "race/hfvrp/X115-HVRP.vrp", "race/mdvrptw/PR11A.vrp"])
def test_published_solutions_give_the_published_costs(shared, file):
    path, table = shared / "benchmarks" / file, CostTable(shared / "benchmarks/best_known.csv")
    with warnings.catch_warnings(action="error", category=RouteloomWarning):
        assert solution_cost(path) == pytest.approx(table.find(path, "").cost, rel=1e-6)
