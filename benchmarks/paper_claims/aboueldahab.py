"""Aboueldahab and Farag: the hybrid beats the plain genetic algorithm in each of six periods."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import mean

from routeloom import Plan
from routeloom.core import load_recipe, registry_with

from .findings import Finding, Setup
from .problems import supplier_problem
from .runs import run_timed, warm_up

TITLE = "Aboueldahab and Farag: `ga-aco`"
# Suppliers, periods and generations. The first is the paper's experiment.
EXPERIMENTS = ((12, 6, 1000), (12, 6, 25))


def findings(setup: Setup) -> Iterator[Finding]:
    plain = {"algorithm": load_recipe("ga-aco", registry_with()).as_dict()["algorithm"]["members"][0]}
    warm_up(supplier_problem(0), "ga-aco")
    for number, (suppliers, periods, generations) in enumerate(EXPERIMENTS):
        savings, times = [], []
        for seed in setup.seeds:
            problem = supplier_problem(seed, suppliers, periods)
            alone, seconds = run_timed(periods * generations, problem, plain, seed)
            # A generation and a round of ants each count as an iteration.
            hybrid, hybrid_seconds = run_timed(2 * periods * generations, problem, "ga-aco", seed)
            theirs, ours = _period_costs(alone), _period_costs(hybrid)
            savings += [100 * (1 - ours[period] / theirs[period]) for period in theirs]
            times.append(hybrid_seconds / seconds)
        wins, losses = sum(saving > 1e-6 for saving in savings), sum(saving < -1e-6 for saving in savings)
        yield Finding(
            f"The hybrid beats the plain GA: {suppliers} suppliers, {generations:,} generations",
            "not tried" if number else "in 6 of 6 periods",
            f"wins {wins}, ties {len(savings) - wins - losses}, loses {losses} of {len(savings)} periods; "
            f"saves {mean(savings):z.2f}% on average, in {mean(times):.1f} times the time",
            None if number else wins == len(savings),
        )


def _period_costs(plan: Plan) -> dict[str | None, float]:
    if plan.status != "complete":
        raise RuntimeError("a plan leaves out a supplier, so its cost cannot be compared")
    costs: dict[str | None, float] = defaultdict(float)
    for route in plan.routes:
        costs[route.period] += route.cost
    return costs
