"""Checks of the kinds that work on a solution: each plays the part of an algorithm for a few steps."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..core import (
    Context,
    PluginError,
    Problem,
    Solution,
    commit,
    insert,
    is_feasible,
    load,
    penalised_cost,
    remove,
    rollback,
    score,
    set_penalty_weights,
    snapshot,
    touched_count,
    true_cost,
)
from ..core.native.results import BadResultError
from .solutions import check_solution, context_for, pool_of, routes_of, same_cost, scattered_solution, some_solution
from .trial import Trial, expect, on, seeded_only

STEPS = 5
NO_LIMIT = 1e300
# Each takes a bound component and a committed solution, and says whether the component did anything.
Step = Callable[[Any, Solution, Context], bool]


def check_steps(step: Step, trial: Trial, idle: str | None = None) -> None:
    """Run `step` twice over under one seed. `idle` is the fault if it never does anything."""
    acted = False
    for problem in trial.problems:
        with on(problem), seeded_only():
            first, second = (list(_walk(step, trial, problem)) for _ in range(2))
            expect(first == second, "two runs with one seed differ; draw random numbers with uniform() or below()")
        acted |= any(did_something for did_something, _ in first)
    expect(acted or idle is None, idle or "")


def _walk(step: Step, trial: Trial, problem: Problem) -> Iterator[tuple[bool, object]]:
    """Take a few steps from solutions of each sort, and yield what each step did and left."""
    context = context_for(problem, plugins=trial.plugins)
    bound = context.bind(trial.component)
    # Feasible, breaking limits, half done, and empty.
    states = ((1.0, 1e12), (1.0, 1e-3), (0.5, 1e12), (0.0, 1.0))
    for solution in (*(some_solution(context, *state) for state in states), scattered_solution(context)):
        for _ in range(STEPS):
            acted = step(bound, solution, context)
            check_solution(solution)
            commit(solution)
            yield acted, routes_of(solution)


def _free_some(solution: Solution, context: Context) -> None:
    for stop in context.random.permutation(context.model.stop_count)[:4].tolist():
        if stop not in pool_of(solution):
            remove(solution, stop)


def _within_a_step(method: Callable[[Solution], Any], solution: Solution) -> Any:
    # Committing and rolling back both make the allowance infinite.
    solution.allowance = min(solution.allowance, NO_LIMIT)
    result = method(solution)
    expect(solution.allowance < np.inf, "it commits or rolls back, so the search cannot undo the step")
    check_solution(solution)
    return result


def ruin_step(ruin: Any, solution: Solution, context: Context) -> bool:
    """A ruin only moves stops to the pool, and can be rolled back."""
    routes, before = routes_of(solution), pool_of(solution)
    _within_a_step(ruin.ruin, solution)
    after = pool_of(solution)
    expect(before <= after, "it puts stops from the pool on routes")
    rollback(solution)
    expect(routes_of(solution) == routes, "rolling back does not restore the routes")
    return before < after


def insertion_step(insertion: Any, solution: Solution, context: Context) -> bool:
    """An insertion neither commits nor rolls back."""
    _free_some(solution, context)
    before = pool_of(solution)
    _within_a_step(insertion.recreate, solution)
    return bool(before - pool_of(solution))


def construction_step(construction: Any, solution: Solution, context: Context) -> bool:
    """A construction is run as algorithms run it, at prohibitive penalty weights."""
    _free_some(solution, context)
    commit(solution)
    set_penalty_weights(solution, np.inf)
    before = pool_of(solution)
    construction.build(solution)
    set_penalty_weights(solution, 1.0)
    return bool(before - pool_of(solution))


def polish_step(polish: Any, solution: Solution, context: Context) -> bool:
    """A polish never raises the penalised cost."""
    _free_some(solution, context)
    before = penalised_cost(solution)
    _within_a_step(polish.polish, solution)
    after = penalised_cost(solution)
    expect(after < before or same_cost(after, before), f"it raises the cost from {before} to {after}")
    return after < before


def acceptance_step(acceptance: Any, solution: Solution, context: Context) -> bool:
    """An acceptance changes nothing, and keeps no rise above its own allowance."""
    routes, accepted = routes_of(solution), False
    for size in (-1.0, 0.0, 0.1, 1.0, 100.0):
        change, progress = size * context.model.unit_cost, context.random.choice([0.0, context.random.random(), 1.0])
        solution.allowance = allowance = acceptance.allowance(solution, progress)
        answer = _within_a_step(lambda held: acceptance.accept(held, change, progress), solution)  # noqa: B023
        solution.allowance = np.inf
        expect(isinstance(answer, bool | np.bool_), f"accept returns {answer!r}, not true or false")
        expect(change <= allowance or not answer, f"it keeps a rise of {change} after an allowance of {allowance}")
        accepted |= bool(answer)
    expect(routes_of(solution) == routes, "it changes the solution")
    return accepted


def move_step(move: Any, solution: Solution, context: Context) -> bool:
    """A move either commits a gain, or leaves the routes as they were."""
    improved = False
    for stop in context.random.permutation(context.model.stop_count)[:6].tolist():
        routes, before = routes_of(solution), penalised_cost(solution)
        unsettled = "it leaves edits that are neither committed nor rolled back"
        try:
            claimed = move.improve(solution, stop)
        except PluginError as error:
            # That fault comes before a bad result.
            expect(not (isinstance(error.__cause__, BadResultError) and touched_count(solution)), unsettled)
            raise
        expect(touched_count(solution) == 0, unsettled)
        after = penalised_cost(solution)
        if claimed:
            expect(after < before, f"it claims a gain, but the cost goes from {before} to {after}")
        else:
            expect(routes_of(solution) == routes, "it claims no change, but the routes differ")
        improved |= bool(claimed)
    return improved


def encoding_step(encoding: Any, solution: Solution, context: Context) -> bool:
    """Encoding changes nothing, and decoding loses no required stop where vehicles are unlimited."""
    routes, genes = routes_of(solution), np.zeros(encoding.length(context.model), np.int64)
    encoding.encode(solution, genes)
    expect(routes_of(solution) == routes, "encode changes the solution")
    decoded = some_solution(context)
    encoding.decode(decoded, genes)
    commit(decoded)
    check_solution(decoded)
    # A decoder may choose its own splits and vehicles, but where vehicles abound it has no reason to drop a stop.
    if is_feasible(solution) and all(vehicle.count == "unlimited" for vehicle in context.model.problem.vehicles):
        lost = [stop for stop in pool_of(decoded) - pool_of(solution) if context.model.stops[stop].skip_cost is None]
        expect(not lost, f"encoding and decoding loses the stops {lost}")
    return decoded.route_count > 0


def _penalty(solution: Solution) -> float:
    """What the solution pays for the limits that it breaks."""
    return penalised_cost(solution) - true_cost(solution) - score(solution).missing * solution.model.missing_cost


def weight_schedule_step(schedule: Any, solution: Solution, context: Context) -> bool:
    """A schedule leaves the routes alone, and keeps a finite price above 0 on breaking a limit."""
    routes = routes_of(solution)
    for progress in (0.0, context.random.random(), 1.0):
        schedule.update(solution, progress, 0.35, 2, 0.0)
        expect(routes_of(solution) == routes, "it changes the routes")
        penalty = _penalty(solution)
        sound = np.isfinite(penalty) and (penalty > 0 or is_feasible(solution))
        expect(sound, f"at a progress of {progress:g} the penalties come to {penalty}; weights must be above 0")
    return True


def _break_slightly(solution: Solution, context: Context) -> None:
    """Move stops about until a limit is broken, as at the end of a search that has all but succeeded."""
    routed = context.random.permutation(snapshot(solution).stops).tolist()
    for stop, after in pairwise(routed):
        if is_feasible(solution):
            remove(solution, stop)
            insert(solution, stop, after)
    commit(solution)


def repair_step(repair: Any, solution: Solution, context: Context) -> bool:
    """A repair is shown only solutions that break a limit. It may leave them so, but not always."""
    _break_slightly(solution, context)
    if is_feasible(solution):
        return False
    before = _penalty(solution)
    repair.repair(solution)
    set_penalty_weights(solution, 1.0)
    return is_feasible(solution) or _penalty(solution) < before * (1 - 1e-6)


def recombination_step(recombination: Any, solution: Solution, context: Context) -> bool:
    """A child has each stop at most once, on vehicles that exist, and its parents are left as they were."""
    model, parents = context.model, [snapshot(solution), snapshot(some_solution(context))]
    context.random.shuffle(order := [0, 1])
    before = [(parent.vehicles.tolist(), parent.stops.tolist()) for parent in parents]
    child = list(recombination.recombine(model, *(parents[index] for index in order), context.random))
    expect(before == [(parent.vehicles.tolist(), parent.stops.tolist()) for parent in parents], "it changes a parent")
    stops = [int(stop) for _, route in child for stop in route]
    expect(len(set(stops)) == len(stops), "a child holds a stop twice")
    known = all(0 <= stop < model.stop_count for stop in stops)
    known &= all(0 <= vehicle < model.vehicle_count for vehicle, _ in child)
    expect(known, "a child holds a stop or a vehicle that does not exist")
    load(solution, child)
    return bool(stops)
