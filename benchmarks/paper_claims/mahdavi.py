"""Mahdavi Asl et al.'s Table 2: the gap to the optimum, and the time, on problems of their model and sizes."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from statistics import mean

from .findings import Finding, Result, Setup, gap, mean_gap
from .problems import distribution_problem
from .runs import algorithm_of, best_found, proved_optimum, run, warm_up

TITLE, RECIPES, SEEDS = "Mahdavi Asl et al.", ("sa-paper", "sa"), 1
# Depots, customers, vehicle types and products: the paper's seconds, and its gap to the optimum in percent.
TABLE_2 = {
    (2, 8, 2, 5): (0.089, 0.0),
    (2, 10, 2, 5): (0.197, 0.0),
    (2, 15, 2, 5): (0.578, 0.0),
    (2, 20, 3, 10): (2.017, 0.0),
    (2, 25, 3, 10): (2.304, 0.8),
    (3, 15, 2, 5): (0.970, 4.6),
    (3, 20, 2, 5): (1.260, 4.5),
    (3, 25, 3, 10): (4.875, 4.8),
    (3, 30, 3, 10): (5.364, 6.6),
    (3, 35, 3, 10): (6.362, 2.3),
    (4, 20, 2, 5): (2.519, 6.9),
    (4, 25, 2, 5): (2.716, 3.8),
    (4, 30, 2, 5): (2.713, 4.9),
    (4, 35, 2, 5): (2.690, 3.4),
    (4, 40, 3, 10): (32.461, 2.6),
    (4, 45, 3, 10): (74.578, 2.2),
    (5, 40, 3, 10): (79.934, 2.0),
    (5, 45, 3, 10): (96.432, 7.7),
}
PAPER_GAP, LARGEST, PAPER_SECONDS_FOR_LARGEST = 3.1, (5, 300, 3, 10), 2662
# Two runs of annealing, at the recipes' `run_length`.
MOVES_PER_CUSTOMER = 20_000
# `exact` proves nothing larger in a short time.
MAX_PROVED = 10


def findings(setup: Setup) -> Iterator[Finding]:
    warm_up(distribution_problem(0, 2, 8, 2, 5), *RECIPES)
    # By recipe, and then by the number of depots: the gap and the seconds of each run.
    annealed: dict[str, dict[int, list[tuple[float, float]]]] = {recipe: defaultdict(list) for recipe in RECIPES}
    built: dict[str, list[float]] = {recipe: [] for recipe in RECIPES}
    proofs = 0
    for number, size in enumerate(TABLE_2):
        problem, (depots, customers, *_) = distribution_problem(number, *size), size
        moves = MOVES_PER_CUSTOMER * customers
        runs = {recipe: [run(problem, recipe, moves, seed) for seed in setup.seeds] for recipe in RECIPES}
        optimum = proved_optimum(problem) if customers <= MAX_PROVED else None
        proofs += optimum is not None
        costs = [plan.cost for own in runs.values() for plan, _ in own if plan.status == "complete"]
        best = optimum or min([best_found(problem, 500 * customers), *costs])
        for recipe in RECIPES:
            annealed[recipe][depots] += [(gap(plan, best), seconds) for plan, seconds in runs[recipe]]
            phases = {"algorithm": {"name": "construct", "construction": algorithm_of(recipe)["construction"]}}
            built[recipe].append(gap(run(problem, phases, 1, 1).plan, best))
    for depots in annealed[RECIPES[0]]:
        rows = {size[1]: row for size, row in TABLE_2.items() if size[0] == depots}
        seconds, allowed = (mean(column) for column in zip(*rows.values(), strict=True))
        results = [_judged(annealed[recipe][depots], allowed) for recipe in RECIPES]
        claim = f"Mean gap with {depots} depots and {min(rows)} to {max(rows)} customers"
        yield Finding(claim, f"{allowed:.1f}% in {seconds:.1f} s", results)
    results = [_judged([each for own in annealed[recipe].values() for each in own], PAPER_GAP) for recipe in RECIPES]
    paper = f"{PAPER_GAP}% in {mean(seconds for seconds, _ in TABLE_2.values()):.1f} s"
    yield Finding(f"Mean gap on all {len(TABLE_2)} sizes, of which {proofs} have a proved optimum", paper, results)
    yield Finding("The same for the three phases alone", "not given", [Result(mean_gap(built[r])) for r in RECIPES])
    yield _largest(setup)


def _judged(runs: list[tuple[float, float]], allowed: float) -> Result:
    gaps, seconds = zip(*runs, strict=True)
    return Result(f"{mean_gap(gaps)} in {mean(seconds):.1f} s", mean(gaps) <= allowed)


def _largest(setup: Setup) -> Finding:
    problem = distribution_problem(len(TABLE_2), *LARGEST)
    runs = [[run(problem, recipe, MOVES_PER_CUSTOMER * LARGEST[1], seed) for seed in setup.seeds] for recipe in RECIPES]
    costs = [plan.cost for own in runs for plan, _ in own if plan.status == "complete"]
    best, results = min([best_found(problem, 50_000), *costs]), []
    for own in runs:
        gaps, seconds = [gap(plan, best) for plan, _ in own], mean(each.seconds for each in own)
        results.append(Result(f"{mean_gap(gaps)} in {seconds:.1f} s", max(gaps) < inf))
    claim = "A complete plan for 300 customers, 5 depots, 3 vehicle types and 10 products"
    return Finding(claim, f"in {PAPER_SECONDS_FOR_LARGEST:,} s; no gap given", results)
