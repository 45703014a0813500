"""Mahdavi Asl et al.'s Table 2: the gap to the optimum, and the time, on problems of their model and sizes."""

import time
from collections.abc import Iterator
from math import inf
from statistics import mean
from typing import Any

import routeloom
from routeloom import Plan, Problem
from routeloom.core import Progress, hookimpl

from .findings import Finding, Setup, gap

TITLE = "Mahdavi Asl et al.: three phases and annealing"
# Customers: the seconds and the gap in percent of the row of Table 2 that is nearest in depots and vehicle types.
TABLE_2 = {8: (0.089, 0.0), 15: (0.578, 0.0), 25: (4.875, 4.8), 45: (74.578, 2.2)}
PAPER_GAP, PAPER_SECONDS_FOR_300 = 3.1, 2662
# Under a second of processor time.
ITERATIONS = 1_000_000
# `exact` proves nothing larger in a short time.
MAX_PROVED = 8
TO_THE_LETTER = {
    "algorithm.valid_share": 1,
    "algorithm.proposals": [
        {"name": name, "nearby": 0} for name in ("interchange", "forward-insertion", "backward-insertion")
    ],
}


class Stopwatch:
    """Ends a run once it has a complete plan at the target cost, and notes the processor time that it took."""

    def __init__(self, target: float) -> None:
        self.target, self.began, self.seconds = target, 0.0, inf

    @hookimpl
    def routeloom_search_started(self) -> None:
        self.began = time.process_time()

    @hookimpl
    def routeloom_should_stop(self, progress: Progress) -> bool:
        if self.seconds == inf and not progress.missing and progress.cost is not None and progress.cost <= self.target:
            self.seconds = time.process_time() - self.began
        return self.seconds < inf


def runs(problem: Problem, recipe: str, seeds: range, **options: Any) -> list[Plan]:
    return [routeloom.solve(problem, recipe, seed=seed, threads=1, **options) for seed in seeds]


def least_cost(plans: list[Plan]) -> float:
    return min(plan.cost for plan in plans if plan.status == "complete")


def findings(setup: Setup) -> Iterator[Finding]:
    if setup.data is None:
        yield Finding("Table 2", f"{PAPER_GAP}%", "not run: cases/distribution/ is missing", None)
        return
    folder = setup.data / "cases" / "distribution"
    gaps: dict[str, list[float]] = {"sa": [], "letter": [], "three-phase": []}
    for size, (seconds, allowed) in TABLE_2.items():
        problem = routeloom.read(folder / f"distribution-{size}.json")
        plans = {
            "sa": runs(problem, "sa", setup.seeds, iterations=ITERATIONS),
            "letter": runs(problem, "sa", setup.seeds, iterations=ITERATIONS, settings=TO_THE_LETTER),
            "three-phase": runs(problem, "three-phase", setup.seeds),
        }
        others = runs(problem, "default", setup.seeds[:3], iterations=100_000)
        others += runs(problem, "exact", setup.seeds[:1], time_limit=120) if size <= MAX_PROVED else []
        best = least_cost([*others, *plans["sa"], *plans["letter"]])
        proved = any(plan.run and plan.run.notes.get("optimal") for plan in others)
        for label, found in plans.items():
            gaps[label].append(mean(gap(plan, best) for plan in found))
        watches = [Stopwatch(best * (1 + allowed / 100) + 1e-6) for _ in setup.seeds]
        for seed, watch in zip(setup.seeds, watches, strict=True):
            routeloom.solve(problem, "sa", time_limit=30, seed=seed, threads=1, plugins=[watch])
        taken = mean(watch.seconds for watch in watches)
        yield Finding(
            f"{size} customers: within {allowed:g}% of the {'optimum' if proved else 'best cost found'} ({best:,.1f}) "
            "in a twentieth of the paper's time",
            f"{seconds:g} s, so {seconds / 20:.2g} s",
            f"{taken:.2g} s" if taken < inf else "not in every run, even after 30 s",
            taken <= seconds / 20,
        )
    for label, claim in (
        ("sa", f"Mean gap with 8 to 45 customers, after {ITERATIONS:,} moves"),
        ("letter", "The same with none of our additions to the moves"),
        ("three-phase", "The same for the three phases alone"),
    ):
        judged, each = (
            label != "three-phase",
            ", ".join(f"{value:.1f}%" if value < inf else "partial" for value in gaps[label]),
        )
        ours = mean(gaps[label])
        yield Finding(
            claim,
            f"{PAPER_GAP}%" if judged else "not given",
            f"{ours:.1f}% ({each})" if ours < inf else each,
            ours <= PAPER_GAP if judged else None,
        )
    yield largest(routeloom.read(folder / "distribution-300.json"), setup.seeds)


def largest(problem: Problem, seeds: range) -> Finding:
    began = time.process_time()
    plans = runs(problem, "sa", seeds, iterations=3 * ITERATIONS)
    seconds = (time.process_time() - began) / len(plans)
    best = least_cost([*plans, *runs(problem, "default", seeds[:1], iterations=200_000)])
    return Finding(
        "300 customers, 5 depots, 3 vehicle types, 10 products: a complete plan in a twentieth of the time",
        f"{PAPER_SECONDS_FOR_300:,} s; no gap given",
        f"{seconds:.1f} s, {mean(gap(plan, best) for plan in plans):.1f}% above the best cost found ({best:,.0f})",
        all(plan.status == "complete" for plan in plans) and seconds <= PAPER_SECONDS_FOR_300 / 20,
    )
