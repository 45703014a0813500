"""The search loop: it steps each period's search, tells the observers, and never loses the best plan."""

from collections.abc import Sequence

import numpy as np

from ..errors import PluginError
from ..evaluator.snapshot import Snapshot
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
    """One run. The periods are searched one after another, each for its share of the budget.

    A run with no limit goes in rounds. The first takes `round_seconds`, and each later one twice as long as the last.
    """

    def __init__(self, results: Results, registry: Registry, round_seconds: float | None = None) -> None:
        self.round_seconds, self.random = round_seconds, np.random.default_rng(results.seed)
        self.results, self.registry, self.observers = results, registry, Observers(registry)
        self.recipe, self.budget, self.periods = results.recipe, results.budget, results.periods

    def run(self, start: Sequence[Itinerary]) -> Plan:
        self.observers.notify("routeloom_search_started", problem=self.results.rules.problem, recipe=self.recipe)
        failure = None
        try:
            self._launch(start)
            waiting = self._search_each(self.periods)
            while self.round_seconds is not None and waiting and not self.budget.interrupted:
                self.round_seconds *= 2
                waiting = self._search_each(waiting, afresh=True)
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

    def _search_each(self, periods: Sequence[PeriodSearch], afresh: bool = False) -> list[PeriodSearch]:
        """Search the periods in turn, if `afresh` anew from their best. Returns those that could use more time."""
        sizes, waiting = [period.model.stop_count for period in periods], []
        for index, period in enumerate(periods):
            share = sizes[index] / sum(sizes[0 if self.round_seconds else index :])
            if afresh and self.budget.interrupted:
                break
            if afresh and self.round_seconds:
                self._start(period, [period.verified], Budget(self.round_seconds * share, None, self.budget))
            if self._search(period, share):
                waiting.append(period)
        return waiting

    def _search(self, period: PeriodSearch, share: float) -> bool:
        """Search one period, for this share of the time left or of the round. Returns whether it could use more."""
        search, reported, stopped = period.search, -REPORT_SECONDS, False
        assert search is not None
        own = search.context.budget
        if own.iterations is None:
            own.seconds = (self.round_seconds or self.budget.seconds_left or 0.0) * share + own.elapsed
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
            if stopped := self._should_stop(progress):
                break
        period.close()
        period.verify()
        if period is self.periods[-1]:
            self.results.record(progress := self.results.progress(period))
            self.observers.notify("routeloom_search_progress", progress=progress)
        # One that ends near its deadline may have ended only because of it.
        return not (stopped or (search.finished and own.progress < 0.5))

    def _launch(self, start: Sequence[Itinerary]) -> None:
        """Give every period a first solution before any is searched, so that there is always a whole plan."""
        results = self.results
        results.scope = scope_of(results.rules)
        self.periods += [PeriodSearch(results.rules, own, start, results.threads) for own in results.scope.periods]
        iterations, waiting = self.budget.iterations, sum(period.model.stop_count for period in self.periods)
        for period in self.periods:
            share = period.model.stop_count / waiting
            if iterations is None:
                seconds = self.round_seconds or self.budget.seconds
                own = Budget(None if seconds is None else seconds * share, None, self.budget)
            else:
                own = Budget(None, round(iterations * share), self.budget)
                iterations, waiting = iterations - round(iterations * share), waiting - period.model.stop_count
            self._start(period, period.starts, own)
        if self.periods:
            self._announce_best(self.periods[0])
            self._reserve_time(None, 0.0)

    def _start(self, period: PeriodSearch, starts: Sequence[Snapshot], budget: Budget) -> None:
        context = Context(
            period.model, self.budget, self.random, self.results.threads, self.registry, self.recipe.repair
        )
        period.begin(context.launch(self.recipe.algorithm, starts, budget))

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
