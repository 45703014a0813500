"""Aboueldahab and Farag: the hybrid beats the plain genetic algorithm in each of six periods."""

from collections.abc import Iterator
from statistics import mean

from attrs import evolve

from routeloom import Plan, Problem

from .findings import Finding, Result, Setup
from .problems import supplier_problem
from .runs import algorithm_of, run, warm_up

TITLE, RECIPES, SEEDS = "Aboueldahab and Farag", ("ga-aco-paper", "ga-aco"), 2
GENERATIONS, FEW_GENERATIONS = 1000, 50


def findings(setup: Setup) -> Iterator[Finding]:
    periods = [(period, seed) for seed in setup.seeds for period in _periods(supplier_problem(seed))]
    warm_up(periods[0][0], *RECIPES)
    for generations, paper in ((GENERATIONS, "in 6 of 6 periods"), (FEW_GENERATIONS, "not tried")):
        # The split of `ga-aco` makes a generation several times dearer.
        chosen = RECIPES if setup.thorough or generations < GENERATIONS else RECIPES[:1]
        results = [_compare(periods, each, generations) if each in chosen else Result("not run") for each in RECIPES]
        yield Finding(f"The hybrid beats the plain GA after {generations:,} generations", paper, results)


def _periods(problem: Problem) -> list[Problem]:
    """Each period by itself, so that it gets exactly its generations."""
    return [evolve(problem, stops=[stop for stop in problem.stops if stop.period == own]) for own in problem.periods]


def _compare(periods: list[tuple[Problem, int]], recipe: str, generations: int) -> Result:
    """The plain genetic algorithm is the hybrid's own first member."""
    plain, savings, seconds = {"algorithm": algorithm_of(recipe)["members"][0]}, [], [0.0, 0.0]
    for problem, seed in periods:
        # A generation and a round of ants each count as an iteration.
        alone, hybrid = run(problem, plain, generations, seed), run(problem, recipe, 2 * generations, seed)
        savings.append(100 * (1 - _cost(hybrid.plan) / _cost(alone.plan)))
        seconds = [seconds[0] + alone.seconds, seconds[1] + hybrid.seconds]
    wins, losses = sum(saving > 1e-6 for saving in savings), sum(saving < -1e-6 for saving in savings)
    return Result(
        f"wins {wins}, ties {len(savings) - wins - losses}, loses {losses} of {len(savings)} periods; "
        f"saves {mean(savings):z.1f}% on average, in {seconds[1] / seconds[0]:.1f} times the time",
        wins == len(savings) if generations == GENERATIONS else None,
    )


def _cost(plan: Plan) -> float:
    if plan.status != "complete":
        raise RuntimeError("a plan leaves out a supplier, so its cost cannot be compared")
    return plan.cost
