"""Lee and Yu: the ranking of crossovers (their Table 2), and tours of 10 to 99 cities (their Table 4)."""

from collections.abc import Iterator
from statistics import mean
from typing import Any

from routeloom import Problem

from .findings import Finding, Result, Setup, gap
from .problems import deadline_problem, tour_problem
from .runs import best_found, run, warm_up

TITLE, RECIPES, SEEDS = "Lee and Yu", ("ga-edge-paper", "ga-edge"), 5
RANKING = ("edge", "order", "order-based", "position-based", "partially-mapped", "cycle")
GENERATIONS, RANKING_GENERATIONS = 1000, 300
# Cities and the paper's seconds. It calls its tours optimal, so ours must come within this many percent of the best.
TABLE_4 = ((10, 0.431), (30, 1.322), (50, 2.343), (99, 5.909))
TOLERANCE = 1.0
# By seed: a problem, and the best cost found for it.
Cases = dict[int, tuple[Problem, float]]


def _measure(cases: Cases, recipe: str, generations: int, **settings: Any) -> tuple[float, float]:
    """The mean gap and the mean seconds."""
    runs = [(run(problem, recipe, generations, seed, **settings), best) for seed, (problem, best) in cases.items()]
    return mean(gap(each.plan, best) for each, best in runs), mean(each.seconds for each, _ in runs)


def findings(setup: Setup) -> Iterator[Finding]:
    warm_up(tour_problem(0, 10), *RECIPES)
    fleets = {seed: (problem := deadline_problem(seed), best_found(problem, 5000)) for seed in setup.seeds}
    yield Finding("Crossovers for a fleet, best first", ", ".join(RANKING), [_rank(fleets, each) for each in RECIPES])
    for cities, seconds in TABLE_4:
        tours = {seed: (tour := tour_problem(seed, cities), best_found(tour, 100 * cities)) for seed in setup.seeds}
        measured = [_measure(tours, recipe, GENERATIONS) for recipe in RECIPES]
        results = [Result(f"{found:z.1f}% in {taken:.1f} s", found <= TOLERANCE) for found, taken in measured]
        yield Finding(f"An optimal tour of {cities} cities", f"in {seconds} s", results)
    for claim, settings in (
        ("The same with crossover and mutation off", {"crossover_rate": 0, "mutation.rate": 0}),
        ("The same from random members only", {"construction": "random"}),
    ):
        results = [Result(f"{_measure(tours, recipe, GENERATIONS, **settings)[0]:z.1f}%") for recipe in RECIPES]
        yield Finding(claim, "not tried", results)


def _rank(cases: Cases, recipe: str) -> Result:
    gaps = {name: _measure(cases, recipe, RANKING_GENERATIONS, crossover=name)[0] for name in RANKING}
    ranking = tuple(sorted(RANKING, key=gaps.__getitem__))
    return Result(", ".join(f"{name} {gaps[name]:.1f}%" for name in ranking), ranking == RANKING)
