"""Sadouni's Table 1: tabu search against Liu and Shen's heuristic on twelve problems with a mixed fleet."""

import csv
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import routeloom

from .findings import Finding, Setup, gap

TITLE = "Sadouni: tabu search"
# About a second of processor time, the 24 first solutions included.
ITERATIONS = 600


def published(cases: Path) -> dict[str, dict[str, float]]:
    """For each problem, the cost by its source's first word: "Sadouni's", "Liu" or "PyVRP"."""
    costs: dict[str, dict[str, float]] = {}
    with (cases / "reference.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["file"].startswith("liu-shen/"):
                costs.setdefault(row["file"], {})[row["source"].split()[0]] = float(row["cost"])
    return costs


def findings(setup: Setup) -> Iterator[Finding]:
    if setup.data is None:
        yield Finding("Table 1", "12 costs", "not run: cases/liu-shen/ is missing", None)
        return
    cases, gaps, seconds = setup.data / "cases", [], []
    for file, costs in published(cases).items():
        problem, sadouni, liu_shen = routeloom.read(cases / file), costs["Sadouni's"], costs["Liu"]
        if not seconds:
            routeloom.solve(problem, "tabu", iterations=1, threads=1)  # Compiling is not part of the time.
        began = time.process_time()
        plans = [routeloom.solve(problem, "tabu", iterations=ITERATIONS, seed=seed, threads=1) for seed in setup.seeds]
        seconds.append((time.process_time() - began) / len(plans))
        gaps.append([mean(gap(plan, cost) for plan in plans) for cost in (sadouni, liu_shen, costs["PyVRP"])])
        yield Finding(
            f"{Path(file).stem.removeprefix('liu-shen-')}: every run beats both columns of Table 1",
            f"{sadouni:,.0f} (Liu and Shen {liu_shen:,.0f})",
            f"mean {mean(plan.cost for plan in plans):,.0f}, worst {max(plan.cost for plan in plans):,.0f}",
            all(gap(plan, min(sadouni, liu_shen)) < 0 for plan in plans),
        )
    to_sadouni, to_liu_shen, to_pyvrp = map(mean, zip(*gaps, strict=True))
    paper = mean(100 * (costs["Sadouni's"] / costs["Liu"] - 1) for costs in published(cases).values())
    yield Finding(
        "Tabu search is about as good as Liu and Shen's heuristic",
        f"{paper:+.1f}% on average; no time given",
        f"{to_liu_shen:+.1f}% ({to_sadouni:+.1f}% to Sadouni, {to_pyvrp:+.1f}% to PyVRP after 30 s), "
        f"in {mean(seconds):.1f} s a run",
        to_liu_shen <= paper,
    )
