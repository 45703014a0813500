"""Solves a random mixture of all features and judges its plan, for the tests and for benchmarks/mixtures.py."""

import random
import runpy
import sys
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import reference
from generators import FEATURES, random_problem
from rich_generators import BEYOND_THE_CHECKER, RICH_FEATURES

import routeloom
from routeloom.core import InputError, plan_to_dict, problem_from_dict, registry_with
from routeloom.core.native.late import Deferred

ALL_FEATURES = (*FEATURES, *RICH_FEATURES)
SIZES = (3, 4, 5, 6, 8, 10, 12, 16, 20, 25)
# An iteration of the other recipes is a generation, or a sweep of a whole neighbourhood.
ITERATIONS = {"default": 200, "sa": 20, "sa-paper": 20}
USUAL_ITERATIONS = 3
EXACT_SECONDS = 2
SETTINGS = {"memetic": {"algorithm.population": 4, "algorithm.effort_per_stop": 3}}


class Outcome(NamedTuple):
    faults: list
    plan: dict | None = None
    refused: bool = False
    judged_outside: bool = False


def mixture(seed, without=()):
    """A problem of 3 to 25 stops with any features, and for certain one that the seed picks.

    One in ten may have those that an outside checker does not know.
    """
    rng = random.Random(f"mixture {seed}")
    size, certain, beyond = rng.choice(SIZES), rng.choice(ALL_FEATURES), rng.random() < 0.1
    exclude = [*without, *(() if beyond else BEYOND_THE_CHECKER)]
    share = rng.choice((0.05, 0.15, 0.15, 0.3, 0.3, 0.5, 0.8))
    return random_problem(seed, size, include=[certain], exclude=exclude, share=share, rich=True)


def load_checker(path):
    """A file's `check(problem, plan)`, which returns the cost, the required stops unserved and the broken rules."""
    return runpy.run_path(str(path))["check"]


def is_beyond_the_checker(document):
    vehicles = document["vehicles"]
    return (
        any(rule["name"] == "tariff" for rule in document.get("route_rules", ()))
        or any("type" in vehicle for vehicle in vehicles)
        or any(rest.keys() - {"window", "duration"} for vehicle in vehicles for rest in vehicle.get("breaks", ()))
    )


@cache
def deferred_functions():
    registry_with()
    modules = [module for name, module in sys.modules.items() if name.startswith("routeloom.")]
    return {value for module in modules for value in vars(module).values() if isinstance(value, Deferred)}


@contextmanager
def as_in_a_new_process():
    """Disable every deferred function for a while, so that a run which forgets to enable one fails."""
    slots = [
        (function.address, function.address.value) for function in deferred_functions() if "slot" in vars(function)
    ]
    for slot, _ in slots:
        slot.value = 0
    try:
        yield
    finally:
        for slot, address in slots:
            slot.value = slot.value or address


@as_in_a_new_process()
def try_recipe(document, recipe, seed, checker=None, iterations=None):
    """What is wrong with the recipe's plan, by `routeloom.check`, the tests' reference and perhaps a third judge."""
    iterations = ITERATIONS.get(recipe, USUAL_ITERATIONS) if iterations is None else iterations
    budget = {"time_limit": EXACT_SECONDS} if recipe == "exact" else {"iterations": iterations}
    try:
        problem = problem_from_dict(document)
        plan = routeloom.solve(problem, recipe, settings=SETTINGS.get(recipe), seed=seed, threads=1, **budget)
        faults = [f"check: {fault}" for fault in routeloom.check(problem, plan).broken]
    except Exception as error:
        if recipe == "exact" and isinstance(error, InputError) and "exact cannot model" in str(error):
            return Outcome([], refused=True)
        return Outcome([f"{type(error).__name__}: {error}"])
    written = plan_to_dict(plan)
    faults += [f"reference: {fault}" for fault in reference.evaluate(document, written).faults]
    faults += [f'no reason is given for "{item.stop}"' for item in plan.unserved if item.reason in ("", "on no route")]
    if outside := checker is not None and not is_beyond_the_checker(document):
        faults += [f"checker: {fault}" for fault in checker(document, written)[2]]
    return Outcome(faults, written, judged_outside=outside)
