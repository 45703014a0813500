"""The search loop: it steps each period's search, tells the observers, and never loses the best plan."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from math import inf
from typing import Any, Literal

import numpy as np

from ..audit import Rules, unservable
from ..audit.plans import assemble
from ..errors import PluginError
from ..native.failures import blaming
from ..plugin.registry import Registry
from ..problem.plan import Improvement, Itinerary, Plan, Run
from ..problem.progress import Progress
from .algorithm import Context
from .budget import Budget
from .observers import Observers
from .period import PeriodSearch
from .recipe import Recipe
from .reserve import Reserve

REPORT_SECONDS = 0.1
MAX_HISTORY = 400


@cache
def _release() -> str:
    return version("routeloom")


@contextmanager
def _without_collection() -> Iterator[None]:
    """A large plan is many new objects and no garbage, and each full collection would walk the whole problem."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class SearchLoop:
    def __init__(self, rules: Rules, recipe: Recipe, registry: Registry, budget: Budget, seed: int, threads: int):
        self.rules, self.recipe, self.registry = rules, recipe, registry
        self.budget, self.seed, self.threads = budget, seed, threads
        self.time_limit = budget.seconds
        self.observers = Observers(registry)
        self.periods: list[PeriodSearch] = []
        self.reserve = None if budget.seconds is None else Reserve(budget.seconds, self.periods)
        self.ended: Literal["finished", "interrupted", "stopped", "failed"] = "finished"
        self.history: list[Improvement] = []
        # What the stops that no route can serve add to every plan.
        self.beyond_cost, self.beyond_count = 0.0, 0
        self.improved_at = 0.0, 0

    def run(self, start: Sequence[Itinerary]) -> Plan:
        self.observers.notify("routeloom_search_started", problem=self.rules.problem, recipe=self.recipe)
        failure = None
        try:
            self._launch(start)
            for index, period in enumerate(self.periods):
                self._search(period, sum(later.model.stop_count for later in self.periods[index:]))
        except KeyboardInterrupt:
            if not any(period.search for period in self.periods):
                raise
            self.ended = "interrupted"
        except PluginError as error:
            self.ended, failure = "failed", error
        finally:
            for period in self.periods:
                try:
                    period.close()
                except PluginError as error:
                    self.ended, failure = "failed", failure or error
        if failure is not None:
            failure.plan = self._salvage()
            raise failure
        plan = self.plan(explain=True)
        self.observers.notify("routeloom_search_finished", plan=plan)
        return plan

    def _launch(self, start: Sequence[Itinerary]) -> None:
        """Give every period a first solution before any is searched, so that there is always a whole plan."""
        problem, beyond = self.rules.problem, unservable(self.rules)
        for position in beyond:
            self.beyond_cost += problem.stops[position].skip_cost or 0.0
            self.beyond_count += problem.stops[position].skip_cost is None
        positions: dict[str | None, list[int]] = {}
        for position, stop in enumerate(problem.stops):
            if position not in beyond:
                positions.setdefault(stop.period, []).append(position)
        self.periods += [PeriodSearch(self.rules, chosen, start) for chosen in positions.values()]
        random, waiting = np.random.default_rng(self.seed), sum(map(len, positions.values()))
        iterations = self.budget.iterations
        for period in self.periods:
            share = None if iterations is None else round(iterations * period.model.stop_count / waiting)
            if iterations is not None and share is not None:
                iterations, waiting = iterations - share, waiting - period.model.stop_count
            context = Context(period.model, self.budget, random, self.threads, self.registry)
            own = Budget(self.budget.seconds if share is None else None, share, self.budget)
            if share is None and self.budget.seconds is not None:
                own.seconds = self.budget.seconds * period.model.stop_count / waiting
            period.search = context.launch(self.recipe.algorithm, period.starts, own)
            period.poll()
            period.verify()
        if self.periods:
            self._improved(self.periods[0])
            self._reserve_time()

    def _search(self, period: PeriodSearch, stops_left: int) -> None:
        search = period.search
        assert search is not None
        own, reported = search.context.budget, -REPORT_SECONDS
        share = period.model.stop_count / stops_left
        if own.iterations is None:
            own.seconds = (self.budget.seconds_left or 0.0) * share + own.elapsed
        self.improved_at = self.budget.elapsed, self.budget.done
        while search.active:
            self.budget.done += search.advance()
            if period.poll():
                self._improved(period)
            progress = self._progress(period)
            if progress.seconds >= reported + REPORT_SECONDS:
                reported = progress.seconds
                gained = self._reserve_time()
                if own.seconds is not None:
                    own.seconds = max(own.seconds + gained * share, 0.0)
                self.observers.notify("routeloom_search_progress", progress=progress)
            if self.observers.should_stop(progress):
                self.ended = "stopped"
                self.budget.stop()
            elif self._has_converged(progress):
                break
        period.close()
        period.verify()
        if period is self.periods[-1]:
            self._record(self._progress(period))
            self.observers.notify("routeloom_search_progress", progress=self._progress(period))

    def _reserve_time(self) -> float:
        """Making the plan is part of the time allowed. Returns by how much the search's own time has grown."""
        if self.reserve is None or self.budget.seconds is None:
            return 0.0
        before, self.budget.seconds = (
            self.budget.seconds,
            self.reserve.limit - self.reserve.seconds(self.budget.elapsed),
        )
        return self.budget.seconds - before

    def _has_converged(self, progress: Progress) -> bool:
        with blaming(self.recipe.stopping):
            return self.recipe.stopping.should_stop(progress)

    def _improved(self, period: PeriodSearch) -> None:
        self.improved_at = self.budget.elapsed, self.budget.done
        period.verify_now_and_then()
        progress = self._progress(period)
        self._record(progress)
        self.observers.notify("routeloom_new_best", progress=progress)

    def _record(self, progress: Progress) -> None:
        if progress.cost is not None:
            if len(self.history) >= MAX_HISTORY:
                del self.history[1:-1:2]
            self.history.append(Improvement(progress.seconds, progress.iterations, progress.cost, progress.missing))

    def _progress(self, current: PeriodSearch) -> Progress:
        scores = [period.best.score for period in self.periods]
        seconds, iterations = self.budget.elapsed, self.budget.done
        return Progress(
            seconds=seconds,
            iterations=iterations,
            fraction=self.budget.progress,
            time_limit=self.time_limit,
            cost=self.beyond_cost + sum(score.cost for score in scores),
            missing=self.beyond_count + sum(score.missing for score in scores),
            period=current.model.period,
            stalled_seconds=seconds - self.improved_at[0],
            stalled_iterations=iterations - self.improved_at[1],
            plan=self.plan,
        )

    def _salvage(self) -> Plan | None:
        for period in self.periods:
            try:
                period.verify()
            except PluginError:
                continue
        try:
            plan = self.plan(explain=True)
        except PluginError:
            return None
        return plan if plan.routes else None

    @_without_collection()
    def plan(self, explain: bool = False) -> Plan:
        for period in self.periods:
            period.verify()
        routes = [route for period in self.periods for route in period.routes()]
        run = Run(
            version=_release(),
            recipe=self.recipe.as_dict(),
            seed=self.seed,
            seconds=self.budget.elapsed,
            iterations=self.budget.done,
            threads=self.threads,
            ended=self.ended,
            notes=self._notes(),
            history=tuple(self.history),
        )
        deadline = inf if self.reserve is None else self.reserve.deadline(self.budget.elapsed)
        return assemble(self.rules, routes, run, explain, deadline)

    def _notes(self) -> dict[str, Any]:
        """One period's notes as they are. For several: numbers summed, truths if all hold, and each under `periods`."""
        found = {period.model.period: period.notes for period in self.periods}
        notes: dict[str, Any] = {}
        for key in next(iter(found.values()), {}):
            values = [each.get(key) for each in found.values()]
            if all(isinstance(value, bool) for value in values):
                notes[key] = all(values)
            elif all(isinstance(value, int | float) for value in values):
                notes[key] = sum(values) + (self.beyond_cost if key == "bound" else 0)  # type: ignore[arg-type]
            elif all(value == values[0] for value in values):
                notes[key] = values[0]
        if len(found) > 1 and any(found.values()):
            notes["periods"] = {str(period): each for period, each in found.items()}
        return notes
