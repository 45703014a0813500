"""Runs measured in processor time, so that other work on the machine disturbs them little."""

import time
from typing import Any

import routeloom
from routeloom import Plan, Problem
from routeloom.core import hookimpl


class _Stopwatch:
    def __init__(self, seconds: float) -> None:
        self.seconds, self.began = seconds, 0.0

    @hookimpl
    def routeloom_search_started(self) -> None:
        self.began = time.process_time()

    @hookimpl
    def routeloom_should_stop(self) -> bool:
        return time.process_time() - self.began >= self.seconds


def run_for(seconds: float, problem: Problem, recipe: Any, seed: int, **settings: Any) -> Plan:
    """Stop a recipe after so much processor time. It suits only those that do not pace themselves by their budget."""
    stopwatch = _Stopwatch(seconds)
    return routeloom.solve(
        problem, recipe, settings=settings, iterations=10**9, seed=seed, threads=1, plugins=[stopwatch]
    )


def run_timed(iterations: int, problem: Problem, recipe: Any, seed: int, **settings: Any) -> tuple[Plan, float]:
    """The plan after so many iterations, and the processor time that it took."""
    began = time.process_time()
    plan = routeloom.solve(problem, recipe, settings=settings, iterations=iterations, seed=seed, threads=1)
    return plan, time.process_time() - began


def warm_up(problem: Problem, *recipes: Any) -> None:
    """Compile or load the recipes' machine code before any clock runs."""
    for recipe in recipes:
        routeloom.solve(problem, recipe, iterations=3, threads=1)


def best_found(problem: Problem, iterations: int) -> Plan:
    """A yardstick where no optimum is known: the best of three runs of the default search."""
    plans = [routeloom.solve(problem, iterations=iterations, seed=seed, threads=1) for seed in range(3)]
    return min(plans, key=lambda plan: (len(plan.unserved), plan.cost))
