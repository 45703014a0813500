"""A benchmark's report: gaps, paired tests, convergence, the runs' notes and the machine."""

from typing import TYPE_CHECKING

from ..report.charts import Chart, Line, chart
from ..report.page import render
from .curves import convergence
from .tables import machine_tables, note_tables

if TYPE_CHECKING:
    from .result import Benchmark

STYLES = 6


def benchmark_page(benchmark: "Benchmark") -> str:
    charts = [_chart(benchmark, problem) for problem in benchmark.references] if len(benchmark.references) > 1 else []
    return render(
        "benchmark.html",
        benchmark=benchmark,
        styles=STYLES,
        overall=_chart(benchmark, None),
        charts=[one for one in charts if one.lines],
        tables=[*note_tables(benchmark), *machine_tables(benchmark)],
    )


def _chart(benchmark: "Benchmark", problem: str | None) -> Chart:
    found = convergence(benchmark, problem)
    lines = [Line(line, f"s{benchmark.solvers.index(label) % STYLES}", label) for label, line in found.lines.items()]
    axes = (found.across, (0, found.end)), ("Mean gap (%)", found.heights)
    return chart(problem or "All problems", *axes, lines, small=problem is not None)
