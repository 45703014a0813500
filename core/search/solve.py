"""From a problem to a plan."""

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from math import inf
from typing import Any, Literal

from ..audit import Rules, prepare
from ..component import Parameter
from ..errors import InputError
from ..native import clock
from ..native.crashes import explaining_crashes
from ..plugin.registry import registry_with
from ..problem import Problem
from ..problem.plan import Itinerary, Plan
from .budget import Budget
from .compiling import watching_compiles
from .interrupts import catching_one_interrupt
from .recipe import RecipeSource, load_recipe
from .results import Results
from .run import SearchLoop

_LIMITS = (
    Parameter("time_limit", "float", None, optional=True, at_least=0),
    Parameter("iterations", "int", None, optional=True, at_least=0),
    Parameter("seed", "int", 1, at_least=0),
    Parameter("threads", "int", None, optional=True, at_least=1, at_most=1024),
)


def available_cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve(
    problem: Problem,
    recipe: RecipeSource = "default",
    *,
    settings: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    start: Plan | Sequence[Itinerary] | None = None,
    plugins: Iterable[object] = (),
) -> Plan:
    """Search for the best plan, and return it even if it is partial or Ctrl-C cut the search short.

    `recipe` is a name, a TOML file, or the same nesting in dicts; `settings` changes values in it by dotted keys.
    With neither limit, the time follows from the problem's size. With `time_limit=math.inf`, the search goes on until
    Ctrl-C, an observer or the recipe's stopping rule ends it. The same seed, threads and `iterations` give the same
    plan. `threads` defaults to all cores. `start` is an earlier plan, whose stops need not be the same.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a Problem, not a {type(problem).__name__}; routeloom.read makes one.")
    unlimited = isinstance(time_limit, float) and time_limit == inf
    given = None if unlimited else time_limit, iterations, seed, threads
    time_limit, iterations, seed, threads = map(_accept, _LIMITS, given)
    registry = registry_with(plugins)
    chosen = load_recipe(recipe, registry, settings)
    round_seconds = None
    if time_limit is None and iterations is None:
        usual = chosen.stopping.time_limit(len(problem.stops))
        time_limit, round_seconds = (None, usual) if unlimited else (usual, None)
    budget = Budget(time_limit, iterations)
    budget.begin()
    rules = Rules(prepare(problem, registry), registry)
    results = Results(rules, chosen, budget, seed, threads or available_cores())
    loop = SearchLoop(results, registry, round_seconds)
    announce = partial(loop.observers.notify, "routeloom_compiling")
    with (
        watching_compiles(announce, chosen.algorithm, results.threads),
        explaining_crashes(partial(_salvage, results, "failed")),
        catching_one_interrupt(partial(_interrupt, results)),
    ):
        try:
            return loop.run(_itineraries(start))
        except KeyboardInterrupt:
            # It may have come while the plan was being made.
            if (plan := _salvage(results, "interrupted")) is None:
                raise
            return plan


def _accept(limit: Parameter, value: Any) -> Any:
    try:
        return limit.accept(value)
    except InputError as error:
        raise error.at(limit.name) from None


def _itineraries(start: Plan | Sequence[Itinerary] | None) -> list[Itinerary]:
    if isinstance(start, Plan):
        return [
            Itinerary(r.vehicle, tuple(v.stop for v in r.visits), r.period, reloads=r.reloads) for r in start.routes
        ]
    if start is not None and not (isinstance(start, Sequence) and all(isinstance(i, Itinerary) for i in start)):
        raise InputError(f"start: expected a Plan, not a {type(start).__name__}; routeloom.read_plan makes one.")
    return list(start or ())


def _interrupt(results: Results) -> None:
    """End the search after its current step. Compiling takes too long to wait for."""
    results.ended = "interrupted"
    results.budget.stop()
    if clock.is_paused():
        raise KeyboardInterrupt


def _salvage(results: Results, ended: Literal["interrupted", "failed"]) -> Plan | None:
    """The best plan so far, without the slow search for why its unserved stops are so."""
    if not results.has_begun:
        return None
    results.ended = ended
    return results.plan()
