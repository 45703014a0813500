"""Checks of penalty shapes and metrics. Each runs compiled in the search, and as Python in the checker."""

from itertools import pairwise
from math import dist, isclose, isfinite
from typing import Any

import numpy as np
from attrs import evolve

from ..core import RuleData, bind
from ..core.native.binding import with_memory
from .algorithms import solved
from .solutions import check_solution, context_for, some_solution
from .trial import Trial, expect, on

DELAYS = np.geomspace(1e-4, 1e4, 200).tolist()


def _price(component: Any, bound: Any, method: str, *arguments: Any) -> float:
    plain, native = getattr(component, method)(*arguments), getattr(bound, method)(*arguments)
    shown = ", ".join(f"{value:g}" for value in arguments)
    expect(isfinite(plain) and plain >= 0, f"{method}({shown}) is {plain}, but must be finite and not negative")
    expect(is_close(plain, native), f"{method}({shown}) is {plain} in Python and {native} in the search")
    return float(plain)


def is_close(first: float, second: float) -> bool:
    return isclose(first, second, rel_tol=1e-9, abs_tol=1e-9)


def _both_ways(trial: Trial) -> tuple[Any, Any]:
    stand_in = RuleData(trial.problems[0], trial.problems[0].stops)
    return with_memory(trial.component, stand_in), bind(trial.component, stand_in)


def _check_in_problems(trial: Trial, **changes: Any) -> None:
    for problem in trial.problems:
        if "metric" in changes and (problem.geographic != trial.component.geographic or problem.matrices):
            continue
        with on(problem):
            changed = evolve(problem, **changes)
            if solved(trial, changed, "default").routes:
                check_solution(some_solution(context_for(changed, plugins=trial.plugins)))


def check_penalty(trial: Trial) -> None:
    penalty, bound = _both_ways(trial)
    costs = [_price(penalty, bound, "cost", delay) for delay in DELAYS]
    for (shorter, less), (longer, more) in pairwise(zip(DELAYS, costs, strict=True)):
        expect(less <= more, f"a delay of {longer:g} costs less than one of {shorter:g}")
    if (pieces := penalty.pieces()) is not None:
        convex = all(first[0] < second[0] and first[1] <= second[1] for first, second in pairwise(pieces))
        expect(convex, f"the delays and slopes of its pieces must rise, but are {pieces}")
        ends = [first for first, _ in pieces[1:]] + [np.inf]
        for delay, cost in zip(DELAYS, costs, strict=True):
            spans = zip(pieces, ends, strict=True)
            summed = sum(slope * max(min(delay, end) - first, 0) for (first, slope), end in spans)
            expect(is_close(cost, summed), f"a delay of {delay:g} costs {cost}, but {summed} by its pieces")
    _check_in_problems(trial, early_penalty=trial.component, late_penalty=trial.component)


def check_metric(trial: Trial) -> None:
    metric, bound = _both_ways(trial)
    points = np.random.default_rng(1).uniform(-80, 80, (8, 2)).tolist()
    lengths = np.array([[_price(metric, bound, "distance", *start, *end) for end in points] for start in points])
    expect(np.allclose(lengths.diagonal(), 0), "a place is at some distance from itself")
    if metric.straight_line:
        straight = [[dist(start, end) for end in points] for start in points]
        expect(np.allclose(lengths, straight), "it promises a straight line, but gives other distances")
    if getattr(metric, "triangular", False):
        detours = (lengths[:, :, None] + lengths[None]).min(axis=1)
        expect((lengths <= detours + 1e-9).all(), "it promises the triangle inequality, but breaks it")
    _check_in_problems(trial, metric=trial.component)
