"""The numbers behind a benchmark's figures: convergence, and performance profiles."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from .result import Benchmark, BenchmarkRun

SHARES = np.linspace(0, 1, 101)
# The first moments of a run are far above the rest, and would flatten it.
SETTLED = 0.05
# For the profile of time, a run has arrived when it is within this share of the best cost that any run found.
TARGET = 0.01
# Clocks are not read finely enough to tell shorter times apart.
SHORTEST_SECONDS = 0.01


class Convergence(NamedTuple):
    """Each solver's mean gap in percent, along an axis that is called `across` and ends at `end`."""

    lines: dict[str, list[tuple[float, float]]]
    across: str
    end: float

    @property
    def heights(self) -> list[float]:
        """The gaps that a chart should have room for."""
        return [0.0, *(gap for line in self.lines.values() for at, gap in line if at >= SETTLED * self.end)]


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


def convergence(benchmark: "Benchmark", problem: str | None) -> Convergence:
    """On one problem or on all. A solver that completes only some of them has no line."""
    runs = [run for run in benchmark.select(problem=problem) if run.gap is not None]
    spans: dict[str, float] = {}
    for run in runs:
        spans[run.problem] = max(spans.get(run.problem, 1e-6), run.time_limit or run.seconds)
    in_seconds = len(set(spans.values())) == 1
    end = max(spans.values()) if in_seconds else 100.0
    lines = {}
    for label in benchmark.solvers:
        own = [run for run in runs if run.recipe == label]
        if {run.problem for run in own} == spans.keys():
            references = [benchmark.references[run.problem] or 1.0 for run in own]
            curve = mean_curve(own, references, [spans[run.problem] for run in own])
            lines[label] = [(share * end, gap) for share, gap in curve]
    return Convergence(lines, "Seconds" if in_seconds else "Share of the time (%)", end)


def performance_ratios(benchmark: "Benchmark", measure: Callable[["BenchmarkRun"], float]) -> dict[str, list[float]]:
    """Each solver's measure over the least of any solver, for each problem and seed, in rising order.

    These are the ratios of Dolan and Moré (2002). A run that did not succeed measures infinity, and so does its ratio.
    """
    trials: dict[tuple[str, int], dict[str, float]] = defaultdict(dict)
    for run in benchmark.runs:
        trials[run.problem, run.seed][run.recipe] = measure(run)

    def ratio(value: float, least: float) -> float:
        return math.inf if value == math.inf else 1.0 if value == least else value / least if least > 0 else math.inf

    return {
        label: sorted(ratio(trial[label], min(trial.values())) for trial in trials.values())
        for label in benchmark.solvers
    }


def cost_ratios(benchmark: "Benchmark") -> dict[str, list[float]]:
    return performance_ratios(benchmark, _complete_cost)


def time_ratios(benchmark: "Benchmark") -> dict[str, list[float]]:
    """By the time taken to come within `TARGET` of the problem's best cost in the benchmark."""
    best = {name: min(map(_complete_cost, benchmark.select(problem=name))) for name in benchmark.references}

    def arrival(run: "BenchmarkRun") -> float:
        if run.status != "complete":
            return math.inf
        points = (*run.curve, (run.seconds, _complete_cost(run), 0))
        near = (at for at, cost, missing in points if not missing and cost <= best[run.problem] * (1 + TARGET))
        return max(min(near, default=math.inf), SHORTEST_SECONDS)

    return performance_ratios(benchmark, arrival)


def _complete_cost(run: "BenchmarkRun") -> float:
    return math.inf if run.cost is None or run.missing else run.cost
