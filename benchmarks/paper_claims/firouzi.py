"""Firouzi et al.: the optimum on 4 to 8 stops, in 0.87 to 4.35 s (their Table 1)."""

from collections.abc import Iterator
from statistics import mean

from .findings import Finding, Result, Setup, gap, mean_gap
from .problems import firouzi_problem
from .runs import best_found, proved_optimum, run, warm_up

TITLE, RECIPES, SEEDS = "Firouzi et al.", ("ga-fleet-paper", "ga-fleet"), 10
# Stops, vehicles and the paper's seconds.
TABLE_1 = ((4, 3, 0.87), (5, 3, 1.66), (6, 4, 1.92), (6, 5, 2.24), (7, 5, 2.68), (8, 5, 4.35))
GENERATIONS = 100


def findings(setup: Setup) -> Iterator[Finding]:
    warm_up(firouzi_problem(0), *RECIPES)
    for row, (stops, vehicles, seconds) in enumerate(TABLE_1):
        problem, results = firouzi_problem(row, stops, vehicles), []
        optimum = proved_optimum(problem)
        reference = optimum or best_found(problem, 2000)
        for recipe in RECIPES:
            runs = [run(problem, recipe, GENERATIONS, seed) for seed in setup.seeds]
            hits, taken = sum(gap(plan, reference) < 1e-6 for plan, _ in runs), mean(each.seconds for each in runs)
            results.append(Result(f"in {hits} of {len(runs)} runs of {taken:.3f} s", hits == len(runs)))
        target = "optimum" if optimum else "best cost found"
        yield Finding(f"The {target} on {stops} stops and {vehicles} vehicles", f"in {seconds} s", results)
    problems = {seed: firouzi_problem(seed) for seed in setup.seeds}
    best = {seed: best_found(problem, 5000) for seed, problem in problems.items()}
    gaps = [
        [gap(run(problems[seed], recipe, GENERATIONS, seed).plan, best[seed]) for seed in best] for recipe in RECIPES
    ]
    claim = "Gap to the best cost found on 19 stops and 15 vehicles, as in its Taguchi study"
    yield Finding(claim, "not given", [Result(mean_gap(own)) for own in gaps])
