"""Firouzi et al.: the optimum on 4 to 8 stops, in 0.87 to 4.35 s (their Table 1)."""

from collections.abc import Iterator

import routeloom

from .findings import Finding, Setup, gap
from .problems import firouzi_problem
from .runs import run_for, warm_up

TITLE = "Firouzi et al.: `ga-fleet`"
# Stops, vehicles and the paper's seconds.
TABLE_1 = ((4, 3, 0.87), (5, 3, 1.66), (6, 4, 1.92), (6, 5, 2.24), (7, 5, 2.68), (8, 5, 4.35))


def findings(setup: Setup) -> Iterator[Finding]:
    warm_up(firouzi_problem(0), "ga-fleet")
    for row, (stops, vehicles, seconds) in enumerate(TABLE_1):
        problem = firouzi_problem(row, stops, vehicles)
        proof = routeloom.solve(problem, "exact", threads=1)
        if not (proof.run and proof.run.notes.get("optimal")):
            raise RuntimeError(f"exact proved no optimum for {problem.name}")
        gaps = [gap(run_for(seconds / 20, problem, "ga-fleet", seed), proof.cost) for seed in setup.seeds]
        hits = sum(found < 1e-6 for found in gaps)
        yield Finding(
            f"The optimum on {stops} stops and {vehicles} vehicles",
            f"in {seconds} s",
            f"in {hits} of {len(gaps)} runs of {seconds / 20:.3f} s",
            hits == len(gaps),
        )
