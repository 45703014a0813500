"""Runs with a budget of iterations, timed by the processor, so that other work on the machine disturbs them little."""

import importlib.util
import os
import time
from typing import Any, NamedTuple

import routeloom
from routeloom import Plan, Problem
from routeloom.core import load_recipe, registry_with

PROOF_SECONDS = 60


class Run(NamedTuple):
    plan: Plan
    seconds: float


def processor_time() -> float:
    """Of this process, and of its children that have ended: `exact` solves in one."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def run(problem: Problem, recipe: Any, iterations: int, seed: int, **settings: Any) -> Run:
    """Each setting is a key of the recipe's algorithm. A recipe may end before its iterations are spent."""
    settings = {f"algorithm.{key}": value for key, value in settings.items()}
    began = time.process_time()
    plan = routeloom.solve(problem, recipe, settings=settings, iterations=iterations, seed=seed, threads=1)
    return Run(plan, time.process_time() - began)


def algorithm_of(recipe: str) -> dict[str, Any]:
    return load_recipe(recipe, registry_with()).as_dict()["algorithm"]


def warm_up(problem: Problem, *recipes: Any) -> None:
    """Compile or load the recipes' machine code before any clock runs."""
    for recipe in recipes:
        run(problem, recipe, 3, 1)


def best_found(problem: Problem, iterations: int) -> float:
    """A yardstick where no optimum is known: the least cost of three runs of the default search."""
    plans = [run(problem, "default", iterations, seed).plan for seed in range(3)]
    return min(plan.cost for plan in plans if plan.status == "complete")


def proved_optimum(problem: Problem) -> float | None:
    """The optimal cost, if the extra `exact` is installed and proves it in time."""
    if importlib.util.find_spec("highspy") is None:
        return None
    plan = routeloom.solve(problem, "exact", time_limit=PROOF_SECONDS, threads=1)
    return plan.cost if plan.run and plan.run.notes.get("optimal") else None
