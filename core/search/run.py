"""The search loop: it steps each period's search, tells the observers, and never loses the best plan."""

from collections.abc import Sequence

import numpy as np

from ..errors import PluginError
from ..native.failures import blaming
from ..plugin.registry import Registry
from ..problem.plan import Itinerary, Plan
from ..problem.progress import Progress
from .algorithm import Context
from .budget import Budget
from .observers import Observers
from .period import PeriodSearch
from .results import Results
from .scope import scope_of

REPORT_SECONDS = 0.1


class SearchLoop:
    """One run. The periods are searched one after another, each for its share of the budget."""

    def __init__(self, results: Results, registry: Registry) -> None:
        self.results, self.registry, self.observers = results, registry, Observers(registry)
        self.recipe, self.budget, self.periods = results.recipe, results.budget, results.periods

    def run(self, start: Sequence[Itinerary]) -> Plan:
        self.observers.notify("routeloom_search_started", problem=self.results.rules.problem, recipe=self.recipe)
        failure = None
        try:
            self._launch(start)
            for index, period in enumerate(self.periods):
                self._search(period, period.model.stop_count / sum(p.model.stop_count for p in self.periods[index:]))
        except KeyboardInterrupt:
            if not self.results.has_begun:
                raise
            self.results.ended = "interrupted"
        except PluginError as error:
            failure = error
        finally:
            closing_failure = self._close()
        if failure := failure or closing_failure:
            self.results.ended = "failed"
            failure.plan = self.results.salvage()
            raise failure
        plan = self.results.plan(explain=True)
        self.observers.notify("routeloom_search_finished", plan=plan)
        return plan

    def _search(self, period: PeriodSearch, share: float) -> None:
        """Search one period, for this share of the time that is left."""
        search, reported = period.search, -REPORT_SECONDS
        assert search is not None
        own = search.context.budget
        if own.iterations is None:
            own.seconds = (self.budget.seconds_left or 0.0) * share + own.elapsed
        self.results.reset_stall()
        while search.active:
            self.budget.done += search.advance()
            if period.poll():
                self._announce_best(period)
            progress = self.results.progress(period)
            if progress.seconds >= reported + REPORT_SECONDS:
                reported = progress.seconds
                self._reserve_time(own, share)
                self.observers.notify("routeloom_search_progress", progress=progress)
            if self._should_stop(progress):
                break
        period.close()
        period.verify()
        if period is self.periods[-1]:
            self.results.record(progress := self.results.progress(period))
            self.observers.notify("routeloom_search_progress", progress=progress)

    def _launch(self, start: Sequence[Itinerary]) -> None:
        """Give every period a first solution before any is searched, so that there is always a whole plan."""
        results = self.results
        results.scope = scope_of(results.rules)
        self.periods += [PeriodSearch(results.rules, own, start, results.threads) for own in results.scope.periods]
        random = np.random.default_rng(results.seed)
        iterations, waiting = self.budget.iterations, sum(period.model.stop_count for period in self.periods)
        for period in self.periods:
            share = period.model.stop_count / waiting
            if iterations is None:
                own = Budget(None if self.budget.seconds is None else self.budget.seconds * share, None, self.budget)
            else:
                own = Budget(None, round(iterations * share), self.budget)
                iterations, waiting = iterations - round(iterations * share), waiting - period.model.stop_count
            context = Context(period.model, self.budget, random, results.threads, self.registry, self.recipe.repair)
            period.search = context.launch(self.recipe.algorithm, period.starts, own)
            period.poll()
            period.verify()
        if self.periods:
            self._announce_best(self.periods[0])
            self._reserve_time(None, 0.0)

    def _close(self) -> PluginError | None:
        """End every search, and return the first failure to do so."""
        failure = None
        for period in self.periods:
            try:
                period.close()
            except PluginError as error:
                failure = failure or error
        return failure

    def _reserve_time(self, own: Budget | None, share: float) -> None:
        """Making the plan is part of the time allowed. A period's `own` budget bears its share of any change."""
        reserve, before = self.results.reserve, self.budget.seconds
        if reserve is not None and before is not None:
            self.budget.seconds = reserve.limit - reserve.seconds(self.budget.elapsed)
            if own is not None and own.seconds is not None:
                own.seconds = max(own.seconds + (self.budget.seconds - before) * share, 0.0)

    def _should_stop(self, progress: Progress) -> bool:
        """An observer ends the whole run, and the recipe's stopping rule only this period."""
        if self.observers.should_stop(progress):
            self.results.ended = "stopped"
            self.budget.stop()
            return True
        with blaming(self.recipe.stopping):
            return self.recipe.stopping.should_stop(progress)

    def _announce_best(self, period: PeriodSearch) -> None:
        self.results.reset_stall()
        period.verify_now_and_then()
        self.results.record(progress := self.results.progress(period))
        self.observers.notify("routeloom_new_best", progress=progress)
