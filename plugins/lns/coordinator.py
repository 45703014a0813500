"""How ruin and recreate spends its threads and its budget."""

from collections.abc import Sequence
from math import inf
from typing import TYPE_CHECKING

from attrs import evolve

from ...core import Context, Incumbent, Search, Snapshot, snapshot
from .annealer import Annealer
from .cooling import (
    FEWEST_FOR_COURSE,
    PATCHES_BEGIN,
    SHORT_COURSE,
    SPRINT,
    TIMED_COURSE,
    WHOLE_COURSE,
    Cooling,
    affordable_start,
    squeezed,
)
from .patches import Patches, suits_patches
from .regions import Regions
from .restarts import EliteRestarts
from .strategy import Strategy
from .threads import ThreadGroup

if TYPE_CHECKING:
    from .search import RuinAndRecreate

# A budget that holds this many thorough anneals is better spent on several than on one.
MIN_ANNEALS = 4
SHORTEST_ANNEAL = 4000
# `thoroughness` holds at this size. A larger problem gains less from several anneals, and a smaller one more.
USUAL_STOPS = 200
# With few stops, even hasty anneals beat one thorough one, which may settle on the wrong vehicles.
FEW_STOPS, HASTY_ANNEALS, SHORTEST_HASTY = 75, 12, 1000
# Python takes a third of a millisecond between two steps, more to start threads, and more to copy a large best. So a
# step lasts this share of the budget, within these bounds, and longer for each stop.
STEP_SHARE, STEP_SECONDS, SECONDS_PER_STOP = 0.004, (0.015, 0.04), 1e-6


class Coordinator(Search):
    """An annealer for each thread, and the strategy by which they work together.

    For as long as stops are missing, each anneals the whole problem over the whole budget. If the budget is ample,
    they go on to `EliteRestarts`. If it is not, there is one anneal, in which several threads share a solution's
    `Regions`. Either may leave the last part of the budget to `Patches`.
    """

    def __init__(
        self, algorithm: "RuinAndRecreate", context: Context, starts: Sequence[Snapshot], heat_lost: float
    ) -> None:
        self.settings, self.cooling = algorithm, Cooling(0.0, 1.0, heat_lost)
        self.annealers: list[Annealer] = []
        for random in context.random.spawn(context.threads):
            self.annealers.append(Annealer(algorithm, evolve(context, random=random), starts, self.cooling))
            starts = [snapshot(self.annealers[0].solution)]
        self.threads, self.incumbent = ThreadGroup(context), Incumbent([self.annealers[0].best()])
        self.sprints = self.annealers[0].serves_all(self.best()) and not heat_lost
        for annealer in self.annealers if self.sprints else ():
            annealer.cooling = SPRINT
        self.stride = 500 if context.threads == 1 else 2000 * context.threads
        least, most = STEP_SECONDS
        self.step_seconds = min(max(STEP_SHARE * (context.budget.seconds or 0.0), least), most)
        self.step_seconds += SECONDS_PER_STOP * context.model.stop_count
        self.strategy, self.planned = Strategy(context, self.annealers), False
        self.patches_from = inf

    def step(self, iterations: int) -> int:
        budget = self.context.budget
        if budget.progress >= self.patches_from:
            self.strategy, self.patches_from = Patches(self.context, self.annealers, self.best()), inf
        if self.planned:
            self.strategy.prepare_step()
        elif self.annealers[0].serves_all(self.best()) and (
            (budget.progress >= SPRINT.end and budget.done) or (budget.iterations and not self.sprints)
        ):
            self._plan(budget.iterations or budget.done / budget.progress)
        iterations = min(iterations, self._left_in_anneal())
        done = self.threads.share(self.strategy.working(), iterations)
        self.strategy.finish_step(done)
        for result in self.strategy.results():
            self.incumbent.offer(result)
        return done

    def _left_in_anneal(self) -> int:
        """A step ends with the anneal. Against the clock, that is judged by the speed so far."""
        budget, end = self.annealers[0].budget, self.annealers[0].cooling.end
        if budget.iterations is not None:
            return max(round(end * budget.iterations) - budget.done, 1)
        progress = budget.progress
        return max(round((end - progress) * budget.done / max(progress, 1e-9)), budget.done // 2000, 20)

    def _plan(self, iterations: float) -> None:
        """Choose the strategy, given about how many iterations the whole budget holds."""
        context, self.planned = self.context, True
        for annealer in self.annealers:
            annealer.settle()
            annealer.cooling = self.cooling
        anneals, each = iterations / self._anneal_length(iterations), iterations / context.model.stop_count
        patched = self.settings.patches and suits_patches(context, self.best(), each)
        end = PATCHES_BEGIN if patched else 1.0
        if anneals * (end - context.budget.progress) >= max(MIN_ANNEALS, 2 * len(self.annealers)):
            self.strategy = EliteRestarts(context, self.annealers, anneals, end)
            self.patches_from = end if patched else inf
            return
        course = self._course(each, patched)
        if len(self.annealers) > 1:
            self.strategy = Regions(context, self.annealers, course, iterations)
        else:
            self.strategy = Strategy(context, self.annealers, course)
        self.strategy.prepare_step()

    def _anneal_length(self, iterations: float) -> float:
        """The iterations that one of several anneals should have, out of so many in all."""
        stops = self.context.model.visit_count
        length = max(self.settings.thoroughness * stops**3 / USUAL_STOPS, SHORTEST_ANNEAL)
        return min(length, max(iterations / HASTY_ANNEALS, SHORTEST_HASTY)) if stops <= FEW_STOPS else length

    def _course(self, iterations_per_stop: float, patched: bool) -> list[Cooling]:
        """The cooling of a single anneal. If it ends before the budget does, patches follow."""
        head_start = max(self.cooling.first, affordable_start(iterations_per_stop))
        if iterations_per_stop < FEWEST_FOR_COURSE or self.context.budget.progress >= WHOLE_COURSE[0].end:
            return [Cooling(0.0, 1.0, head_start)]
        if not patched:
            return squeezed(WHOLE_COURSE, head_start)
        course = TIMED_COURSE if self.context.model.timed else SHORT_COURSE
        self.patches_from = course[-1].end
        return squeezed(course, head_start)

    def best(self) -> Snapshot:
        return self.incumbent.best

    def offers(self, count: int) -> list[Snapshot]:
        return [self.best(), *(other for other in self.strategy.others() if self.best().score.beats(other.score))][
            :count
        ]

    def receive(self, snapshot: Snapshot) -> None:
        self.strategy.receive(snapshot, self.incumbent.offer(snapshot))

    def close(self) -> None:
        self.threads.close()
