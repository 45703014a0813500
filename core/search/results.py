"""What a run has to show at any moment: its progress, its history and its plan."""

from functools import cache
from importlib.metadata import version
from math import inf
from typing import Any, Literal

from ..audit import Rules
from ..audit.plans import assemble
from ..errors import InputError, PluginError
from ..native.collector import without_collection
from ..problem.plan import Improvement, Plan, Run
from ..problem.progress import Progress
from .budget import Budget
from .period import PeriodSearch
from .recipe import Recipe
from .reserve import Reserve
from .scope import Scope

MAX_HISTORY = 400


@cache
def _release() -> str:
    return version("routeloom")


class Results:
    """The periods of one run, taken together."""

    def __init__(self, rules: Rules, recipe: Recipe, budget: Budget, seed: int, threads: int) -> None:
        self.rules, self.recipe, self.budget, self.seed, self.threads = rules, recipe, budget, seed, threads
        self.time_limit, self.scope = budget.seconds, Scope([])
        self.periods: list[PeriodSearch] = []
        self.reserve = None if budget.seconds is None else Reserve(budget.seconds, self.periods)
        self.ended: Literal["finished", "interrupted", "stopped", "failed"] = "finished"
        self.history: list[Improvement] = []
        self.improved_at = 0.0, 0

    @property
    def has_begun(self) -> bool:
        """Whether there is a first solution to make a plan of."""
        return any(period.has_begun for period in self.periods)

    def reset_stall(self) -> None:
        self.improved_at = self.budget.elapsed, self.budget.done

    def record(self, progress: Progress) -> None:
        if progress.cost is not None:
            if len(self.history) >= MAX_HISTORY:
                del self.history[1:-1:2]
            self.history.append(Improvement(progress.seconds, progress.iterations, progress.cost, progress.missing))

    def progress(self, current: PeriodSearch) -> Progress:
        scores = [period.best.score for period in self.periods]
        required = (
            score.missing % period.model.priority_loss for score, period in zip(scores, self.periods, strict=True)
        )
        seconds, iterations = self.budget.elapsed, self.budget.done
        return Progress(
            seconds=seconds,
            iterations=iterations,
            fraction=self.budget.progress,
            time_limit=self.time_limit,
            cost=self.scope.lost_cost + sum(score.cost for score in scores),
            missing=self.scope.lost_required + sum(required),
            period=current.model.period,
            stalled_seconds=seconds - self.improved_at[0],
            stalled_iterations=iterations - self.improved_at[1],
            plan=self.plan,
        )

    def salvage(self) -> Plan | None:
        """The best plan after a plugin has failed, if it has any route."""
        for period in self.periods:
            try:
                period.verify()
            except PluginError:
                continue
        try:
            plan = self.plan(explain=True)
        except (PluginError, InputError):
            return None
        return plan if plan.routes else None

    @without_collection()
    def plan(self, explain: bool = False) -> Plan:
        for period in self.periods:
            period.verify()
            period.release()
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
                notes[key] = sum(values) + (self.scope.lost_cost if key == "bound" else 0)  # type: ignore[arg-type]
            elif all(value == values[0] for value in values):
                notes[key] = values[0]
        if len(found) > 1 and any(found.values()):
            notes["periods"] = {str(period): each for period, each in found.items()}
        return notes
