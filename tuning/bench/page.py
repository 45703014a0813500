"""A campaign's report: gaps, paired tests and convergence."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..report.charts import Chart, Line, chart
from ..report.page import render

if TYPE_CHECKING:
    from .result import Benchmark, BenchmarkRun

SHARES = np.linspace(0, 1, 101)
STYLES = 6
# The first moments of a run are far above the rest, and would flatten it.
SETTLED = 0.05


def benchmark_page(benchmark: "Benchmark") -> str:
    charts = (
        [_convergence(benchmark, problem) for problem in benchmark.references] if len(benchmark.references) > 1 else []
    )
    return render(
        "benchmark.html",
        benchmark=benchmark,
        styles=STYLES,
        overall=_convergence(benchmark, None),
        charts=[one for one in charts if one.lines],
    )


def mean_curve(
    runs: Sequence["BenchmarkRun"], references: Sequence[float], spans: Sequence[float]
) -> list[tuple[float, float]]:
    """The mean gap in percent at each share of the runs' spans, from when all of them have a complete plan."""
    gaps = np.full((len(runs), len(SHARES)), np.nan)
    for row, run, reference, span in zip(gaps, runs, references, spans, strict=True):
        for seconds, cost, missing in (*run.curve, (min(run.seconds, span), run.cost or 0.0, run.missing)):
            if not missing:
                row[min(seconds, span) <= SHARES * span] = 100 * (cost / reference - 1)
    means = gaps.mean(axis=0) if runs else gaps.sum(axis=0) * np.nan
    return [(float(share), float(mean)) for share, mean in zip(SHARES, means, strict=True) if not np.isnan(mean)]


def _convergence(benchmark: "Benchmark", problem: str | None) -> Chart:
    runs = [run for run in benchmark.select(problem=problem) if run.gap is not None]
    spans: dict[str, float] = {}
    for run in runs:
        spans[run.problem] = max(spans.get(run.problem, 1e-6), run.time_limit or run.seconds)
    in_seconds = len(set(spans.values())) == 1
    scale = max(spans.values()) if in_seconds else 100.0
    lines, heights = [], [0.0]
    for index, label in enumerate(benchmark.recipes):
        own = [run for run in runs if run.recipe == label]
        if {run.problem for run in own} != spans.keys():
            continue
        references = [benchmark.references[run.problem] or 1.0 for run in own]
        curve = mean_curve(own, references, [spans[run.problem] for run in own])
        heights += [gap for share, gap in curve if share >= SETTLED]
        lines.append(Line([(share * scale, gap) for share, gap in curve], f"s{index % STYLES}", label))
    across = "Seconds" if in_seconds else "Share of the time (%)"
    return chart(
        problem or "All problems", (across, (0, scale)), ("Mean gap (%)", heights), lines, small=problem is not None
    )
