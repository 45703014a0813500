"""Checks of algorithms and of rules for stopping."""

import json
import time
from collections.abc import Sequence
from math import isfinite

from ..core import Algorithm, Context, InputError, Plan, Problem, Snapshot, check, snapshot, solve
from .solutions import check_snapshot, context_for, same_cost, some_solution
from .trial import Trial, expect, on, seeded_only

ITERATIONS = 8
TIME_LIMIT = 0.1
# The processor time that a run may take beyond its limit; and the time by the clock, which a busy machine stretches.
CPU_GRACE, CLOCK_GRACE = 1.0, 20.0


def check_algorithm(trial: Trial) -> None:
    """It gives valid plans, repeats under a seed, behaves as a `Search` must, and keeps a time limit."""
    accepted, refusal = [], None
    for problem in trial.problems:
        with on(problem):
            try:
                plan = solved(trial, problem, trial.component)
            except InputError as error:
                refusal = error
                continue
            with seeded_only():
                again = solved(trial, problem, trial.component)
            expect(plan.routes == again.routes, "two runs with one seed differ; draw from context.random alone")
            context = context_for(problem, plugins=trial.plugins)
            _check_steps(trial.component, context, [])
            _check_steps(trial.component, context, [snapshot(some_solution(context, served=0.7, strength=1e-3))])
        accepted.append((problem, plan))
    expect(accepted, f"it refuses every problem: {refusal}")
    expect(any(plan.routes for _, plan in accepted), "it never serves a stop")
    with on(accepted[0][0]):
        _check_time_limit(trial, accepted[0][0])


def solved(trial: Trial, problem: Problem, recipe: Algorithm | dict[str, object] | str) -> Plan:
    """The plan of a short run, confirmed by the plain checker."""
    plan = solve(problem, recipe, iterations=ITERATIONS, threads=1, plugins=trial.plugins)
    broken = check(problem, plan, trial.plugins).broken
    expect(not broken, f"the plan is not valid: {'; '.join(broken)}")
    return plan


def _check_steps(algorithm: Algorithm, context: Context, starts: Sequence[Snapshot]) -> None:
    """Step a search by hand, as a hybrid would, and check its best, its offers and its notes."""
    search = context.launch(algorithm, starts, context.budget.steps(ITERATIONS))
    try:
        best, to_send = search.best(), [snapshot(some_solution(context))]
        check_snapshot(context, best)
        while search.active:
            done = search.advance(2)
            expect(0 <= done <= 2, f"asked for at most 2 iterations, step reports {done}")
            if to_send and done:
                search.receive(to_send.pop())
            before, best = best, search.best()
            if best is not before:
                check_snapshot(context, best)
            expect(_no_worse(best, before), f"its best gets worse, from {before.score} to {best.score}")
        offers = search.offers(3)
        expect(len(offers) <= 3, f"asked for at most 3 offers, it gives {len(offers)}")
        for offer in offers:
            check_snapshot(context, offer)
        try:
            json.dumps(dict(search.notes()), allow_nan=False)
        except (TypeError, ValueError) as error:
            expect(False, f"its notes are not plain JSON values: {error}")
    finally:
        search.close()


def _no_worse(now: Snapshot, before: Snapshot) -> bool:
    tied = now.score[:2] == before.score[:2] and same_cost(now.score.cost, before.score.cost)
    return before.score.broken or now.score <= before.score or tied


def _check_time_limit(trial: Trial, problem: Problem) -> None:
    # The earlier runs compiled what this one needs.
    began = time.process_time()
    plan = solve(problem, trial.component, time_limit=TIME_LIMIT, threads=1, plugins=trial.plugins)
    seconds = plan.run.seconds if plan.run else 0.0
    kept = min(time.process_time() - began, seconds) < TIME_LIMIT + CPU_GRACE and seconds < TIME_LIMIT + CLOCK_GRACE
    expect(kept, f"given {TIME_LIMIT} s, it takes {seconds:.1f} s; make each step short")


def check_stopping(trial: Trial) -> None:
    """Its time limits are finite and positive, and the default search gives valid plans under it."""
    for stop_count in (0, 1, 100, 100_000):
        limit = trial.component.time_limit(stop_count)
        expect(isfinite(limit) and limit > 0, f"time_limit({stop_count}) is {limit}")
    for problem in trial.problems:
        with on(problem):
            solved(trial, problem, {"algorithm": "lns", "stopping": trial.component})
