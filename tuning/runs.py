"""One run: what a worker is sent, what it does, and what it sends back."""

import pickle
import warnings
from collections.abc import Mapping
from typing import Any

from attrs import evolve, field, frozen

from ..core import (
    InputError,
    Itinerary,
    Plan,
    Problem,
    RouteloomError,
    RouteloomWarning,
    default_time_limit,
    solve,
)
from ..core.errors import explain
from .common import flattened
from .machine import this_machine
from .peers.running import run_peer
from .peers.scaled import Task
from .problems import Entry

WARM_UP_SECONDS = 0.5
_warm: set[frozenset[str]] = set()


@frozen
class Limits:
    """What each run may spend. With neither limit the time follows from the problem, whatever the recipe."""

    time_limit: float | None
    iterations: int | None

    def seconds_for(self, problem: Problem) -> float | None:
        if self.time_limit is None:
            return default_time_limit(len(problem.stops)) if self.iterations is None else None
        return float(self.time_limit)

    def job(self, entry: Entry, recipe: Mapping[str, Any], seed: int) -> "Job":
        return Job(entry.packed, recipe, seed, self.seconds_for(entry.problem), self.iterations)

    def __str__(self) -> str:
        parts = [f"{self.time_limit:g} s"] if self.time_limit else []
        parts += [f"{self.iterations:,} iterations"] if self.iterations else []
        return " or ".join(parts) or "the default time for the problem's size"


@frozen
class Job:
    """All that a run needs, the pickled problem included, so that a worker reads no file."""

    problem: bytes
    recipe: Mapping[str, Any]
    seed: int
    time_limit: float | None
    iterations: int | None
    start: tuple[Itinerary, ...] = ()
    # The plan itself is wanted, also if the run is cut short; nothing is being measured.
    for_plan: bool = False
    # The name of another solver, which runs in place of the recipe.
    peer: str | None = None


@frozen(kw_only=True)
class Outcome:
    """A run's result, or else its `error`. `curve` has the seconds, cost and missing stops of each improvement."""

    cost: float = 0.0
    missing: int = 0
    seconds: float = 0.0
    iterations: int = 0
    routes: int = 0
    curve: tuple[tuple[float, float, int], ...] = ()
    error: str | None = None
    # The error is the input's fault, as when an algorithm refuses the problem.
    refused: bool = False
    warnings: tuple[str, ...] = ()
    plan: Plan | None = None
    notes: Mapping[str, Any] = field(factory=dict)
    machine: Mapping[str, str] = field(factory=dict)


def execute(job: Job, plugins: tuple[object, ...]) -> Outcome:
    """Solve on one thread. A failure is an outcome; Ctrl-C is not, since a run cut short must never be scored."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RouteloomWarning)
        try:
            outcome = _solve(job, plugins) if job.peer is None else _ask_peer(job.peer, job, plugins)
        except (Exception, SystemExit) as error:
            message = str(error) if isinstance(error, RouteloomError) else explain(error)
            outcome = Outcome(error=" ".join(message.split()), refused=isinstance(error, InputError))
    said = (str(warning.message) for warning in caught if warning.category is RouteloomWarning)
    return evolve(outcome, warnings=tuple(dict.fromkeys(said)), machine=this_machine())


def _ask_peer(peer: str, job: Job, plugins: tuple[object, ...]) -> Outcome:
    assert job.time_limit is not None
    run = run_peer(peer, Task(pickle.loads(job.problem), job.time_limit, job.seed), plugins)
    return Outcome(
        cost=run.cost,
        missing=run.missing,
        seconds=run.seconds,
        iterations=run.iterations,
        routes=run.routes,
        curve=tuple((seconds, cost, 0) for seconds, cost in run.curve),
        error=run.error,
        notes={"misses a limit by rounding": True} if run.excused else {},
    )


def _solve(job: Job, plugins: tuple[object, ...]) -> Outcome:
    problem: Problem = pickle.loads(job.problem)

    def run(seconds: float | None, iterations: int | None) -> Plan:
        limits: dict[str, Any] = {"time_limit": seconds, "iterations": iterations, "seed": job.seed, "threads": 1}
        plan = solve(problem, job.recipe, start=job.start, plugins=plugins, **limits)
        if plan.run is not None and plan.run.ended == "interrupted":
            raise KeyboardInterrupt
        return plan

    # A process's first use of a component pays for imports, which would count against whichever recipe came first.
    shape = frozenset(value for value in flattened(job.recipe).values() if isinstance(value, str))
    if job.time_limit is not None and not job.for_plan and shape not in _warm:
        run(min(job.time_limit, WARM_UP_SECONDS), 1)
        _warm.add(shape)
    plan = run(job.time_limit, job.iterations)
    assert plan.run is not None
    optional = {(stop.period, stop.id) for stop in (plan.source or problem).stops if stop.skip_cost is not None}
    return Outcome(
        cost=plan.cost,
        missing=sum((item.period, item.stop) not in optional for item in plan.unserved),
        seconds=plan.run.seconds,
        iterations=plan.run.iterations,
        routes=len(plan.routes),
        curve=tuple((float(point.seconds), float(point.cost), int(point.missing)) for point in plan.run.history),
        plan=evolve(plan, source=None) if job.for_plan else None,
        notes=plan.run.notes,
    )
