"""What `bench` writes for a paper, its peers and its ablations."""

import json
import math
import re
import shutil
import subprocess
from pathlib import Path

import dials
import pytest
from attrs import evolve

from routeloom import InputError, Problem, RouteloomWarning, tuning
from routeloom.core import load_recipe, registry_with
from routeloom.tuning.bench.ablation import variants
from routeloom.tuning.bench.curves import cost_ratios, time_ratios
from routeloom.tuning.bench.tables import paper_tables
from routeloom.tuning.common import flattened
from routeloom.tuning.report.typesetting import Bold, Table, latex, markdown

BOTH = {"far": {"x": 0.6}, "near": {"x": 0.2}}
AWKWARD = r"[a]_b & 5% $x$ #1 {\input} ~^ <b>|*"


@pytest.fixture
def made_up(bench, problems):
    """Two solvers on two problems with two seeds, with the costs given here and references of 100."""
    result = bench(BOTH, problems[:2], best_known={"p0": 100, "p1": 100})
    costs = [104, 108, 101, 103, 110, None, 120, 130]
    runs = [
        evolve(run, cost=cost, gap=cost and cost / 100 - 1, seconds=1.0, curve=())
        for run, cost in zip(result.runs, costs, strict=True)
    ]
    return evolve(result, runs=tuple(runs))


def table(benchmark, key):
    return next(one for one in paper_tables(benchmark) if one.key == key)


def test_tables_have_means_and_sample_deviations_and_count_failures(made_up):
    gaps = table(made_up, "gaps-1")
    assert gaps.rows == [["p0", "100", "6.00 ± 2.83", "2.00 ± 1.41"], ["p1", "100", "10.00 (1 failed)", "25.00 ± 7.07"]]
    assert [[isinstance(cell, Bold) for cell in row[2:]] for row in gaps.rows] == [[False, True], [False, True]]
    # The seeds' means of "near" are 10.5 and 16.5. Only one seed of "far" completes both problems.
    assert gaps.footer == ["Mean", "", "8.00", "13.50 ± 4.24"]
    assert table(made_up, "costs-1").rows[0][2] == "106.00 ± 2.83"


def test_profiles_set_each_run_against_the_best_solver_s(made_up):
    assert cost_ratios(made_up) == {
        "far": pytest.approx([1, 104 / 101, 108 / 103, math.inf]),
        "near": pytest.approx([1, 1, 1, 120 / 110]),
    }
    first = evolve(made_up.runs[0], cost=101, curve=((0.1, 50, 1), (0.2, 150, 0), (0.25, 102, 0), (0.9, 101, 0)))
    ratios = time_ratios(evolve(made_up, runs=(first, *made_up.runs[1:])))
    assert ratios == {"far": [1, 1, math.inf, math.inf], "near": [4, math.inf, math.inf, math.inf]}


def test_notes_are_averaged_and_a_table_stays_one(made_up):
    runs = [
        evolve(
            run, notes={"bound": 10 * run.seed, "optimal": run.seed == 1, "operators": {"worst": {"uses": run.seed}}}
        )
        for run in made_up.runs
    ]
    noted = evolve(made_up, runs=tuple(runs))
    assert table(noted, "notes").rows[:2] == [["far", "bound", "15"], ["far", "optimal", "true (2), false (2)"]]
    assert table(noted, "notes-1-3").rows == [["worst", "1.5"]]


def test_the_folder_gets_tables_and_figures_and_remembers_the_machine(bench, problems):
    bench(BOTH, problems[:2], out="out")
    for name in ("convergence", "convergence-by-problem", "profile-cost", "profile-time"):
        content = Path(f"out/{name}.pdf").read_bytes()
        assert content.startswith(b"%PDF")
        assert b"/Type3" not in content
    assert re.search(r"\| numba \| \d", Path("out/tables.md").read_text(encoding="utf-8"))
    header, *lines = map(json.loads, Path("out/runs.jsonl").read_text().splitlines())
    lines[0]["machine"]["Processor"] = "Abacus"
    del lines[1]["machine"], lines[1]["notes"]
    Path("out/runs.jsonl").write_text("".join(json.dumps(line) + "\n" for line in (header, *lines)))
    bench(BOTH, problems[:2], out="out")
    text = Path("out/tables.tex").read_text(encoding="utf-8")
    assert all(words in text for words in ("Processor & Abacus", "not recorded", "6 of the 8 runs"))


def test_names_stay_text():
    tables = [Table("t", AWKWARD, ["a", "b"], [[AWKWARD, Bold("-1.0 ± 2.0")]] * rows) for rows in (1, 90)]
    assert r"| \[a\]\_b \& 5% \$x\$ \#1 {\\input} \~^ \<b\>\|\* | **-1.0 ± 2.0** |" in markdown(tables)
    assert r"{[}a{]}\_b \& 5\% \$x\$ \#1 \{\textbackslash{}input\}" in latex(tables)
    if shutil.which("pdflatex"):
        preamble = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
        Path("paper.tex").write_text(f"{preamble}\n{latex(tables)}\\end{{document}}", encoding="utf-8")
        subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], check=True, capture_output=True)


def changes(recipe, variant):
    before, after = flattened(recipe.as_dict()), flattened(variant.as_dict())
    return {key: value for key, value in after.items() if before.get(key) != value}


def test_an_ablation_takes_out_one_part_at_a_time():
    registry = registry_with()
    recipe = load_recipe({"algorithm": {"name": "lns", "polish": ["fleet"]}}, registry)
    found = variants(recipe, ["all", "algorithm.acceptance=hill-climbing"], registry)
    assert changes(recipe, found["without polish[fleet]"]) == {"algorithm.polish": []}
    assert changes(recipe, found["without ruin.cross"]) == {"algorithm.ruin.cross": 0}
    assert changes(recipe, found["acceptance=hill-climbing"]) == {"algorithm.acceptance.name": "hill-climbing"}
    assert all(label.startswith("without ruin.") for label in variants(recipe, ["algorithm.ruin"], registry))
    with pytest.raises(InputError, match=r'Did you mean "algorithm\.ruin\.cross"'):
        variants(recipe, ["algorithm.ruin.cros"], registry)


def test_variants_are_tested_against_the_whole_recipe(bench):
    result = bench({"whole": {"x": 0.2}}, ablate="all")
    assert result.solvers == ["whole", "without x"]
    assert result.comparisons["without x"].verdict == "worse"


def test_a_peer_is_compared_on_the_problems_that_it_takes():
    pytest.importorskip("pyvrp")
    stops = [{"id": str(x), "x": x, "y": 0} for x in (3, 5)]
    plain = Problem(name="plain", depots=[{"id": "d", "x": 0, "y": 0}], vehicles=[{"id": "v"}], stops=stops)
    problems = [plain, evolve(plain, name="open", vehicles=[{"id": "v", "open_route": True}])]
    options = {"peers": ["pyvrp"], "seeds": 1, "workers": 1, "plugins": dials.here(), "out": "out"}
    with pytest.warns(RouteloomWarning, match='"open_route". It is left out on open'):
        result = tuning.bench(problems, time_limit=0.05, **options)
    assert [(run.status, run.cost) for run in result.select("pyvrp")] == [("complete", 10), ("refused", None)]
    assert (result.comparisons["pyvrp"].pairs, result.comparisons["pyvrp"].ties) == (1, 1)
    assert "| PyVRP | 0.14" in Path("out/tables.md").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="Give a time limit"):
        tuning.bench(problems, iterations=5, **options)
