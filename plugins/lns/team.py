"""How ruin and recreate spends its threads and its budget."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from attrs import evolve

from ...core import Context, Search, Snapshot, Solution, best_snapshot, divide, load, reunite, snapshot
from .crew import Crew
from .elite import Elite
from .regions import regions
from .walk import Cooling, Walk

if TYPE_CHECKING:
    from .search import RuinAndRecreate

# A short, cool anneal comes first. It gives a good plan at once, and shows the speed by which to plan the rest.
SPRINT = Cooling(0.0, 0.02, 0.5)
# A budget that holds this many thorough anneals is better spent on several than on one.
MIN_ANNEALS = 4
SHORTEST_ANNEAL = 4000
# The share of those anneals that found the elite, and the length of a child's anneal beside theirs.
FOUNDING_SHARE, CHILD_LENGTH = 0.4, 0.3
# A region needs this many stops and routes to be worth searching on its own.
REGION_STOPS, REGION_ROUTES = 60, 4
# Regions are drawn afresh after so many iterations per stop, or so much of the budget if that comes sooner.
REGION_ITERATIONS, REGION_SHARE = 20, 0.01


class Team(Search):
    """A walk per thread, which work in one of three ways.

    For as long as stops are missing, each anneals the whole problem over the whole budget. If the budget is ample,
    they go on to many short anneals, most of which start from a cross of two earlier results. If it is not, each
    thread takes its own region of one solution.
    """

    def __init__(self, algorithm: "RuinAndRecreate", context: Context, starts: Sequence[Snapshot]) -> None:
        self.settings = algorithm
        self.walks: list[Walk] = []
        self.cooling = Cooling(0.0, 1.0, algorithm.head_start if starts else 0.0)
        for random in context.random.spawn(context.threads):
            self.walks.append(Walk(algorithm, evolve(context, random=random), starts, self.cooling))
            starts = [snapshot(self.walks[0].solution)]
        self.crew, self.record = Crew(context), self.walks[0].best()
        self.sprints = self.record.score.complete and not self.cooling.heat_lost
        for walk in self.walks if self.sprints else ():
            walk.cooling = SPRINT
        self.stride = 500 if context.threads == 1 else 2000 * context.threads
        self.step_seconds = 0.004 if context.threads == 1 else 0.015
        self.planned = False
        self.elite: Elite | None = None
        self.total_iterations, self.anneal_share, self.founders = 0.0, 1.0, 0
        self.divided: list[Walk] = []
        self.regroup_at = 0.0

    def step(self, iterations: int) -> int:
        budget = self.context.budget
        if not self.planned and self.record.score.complete:
            if (budget.progress >= SPRINT.end and budget.done) or (budget.iterations and not self.sprints):
                self._plan(budget.iterations or budget.done / budget.progress)
        elif self.elite is not None and budget.progress >= self.walks[0].cooling.end:
            self._next_anneals(self.elite)
        elif self.planned and self.elite is None and len(self.walks) > 1 and budget.progress >= self.regroup_at:
            self._regroup()
        if budget.iterations is not None:
            left = round(self.walks[0].cooling.end * budget.iterations) - budget.done
            iterations = min(iterations, max(left, 1))
        done = self.crew.share(self.divided or self.walks, iterations)
        if self.divided:
            self._note(reunite([best_snapshot(walk.solution) for walk in self.divided]))
        for walk in () if self.divided else self.walks:
            self._note(walk.best())
        return done

    def _plan(self, iterations: float) -> None:
        stop_count, progress = self.context.model.stop_count, self.context.budget.progress
        self.planned, self.total_iterations = True, iterations
        for walk in self.walks:
            walk.settle()
            walk.cooling = self.cooling
        anneals = iterations / max(self.settings.thoroughness * stop_count**2, SHORTEST_ANNEAL)
        if anneals * (1 - progress) >= max(MIN_ANNEALS, 2 * len(self.walks)):
            size = min(max(round(anneals * FOUNDING_SHARE), 2), 20)
            self.elite = Elite(self.context.model, size, self.context.random)
            self.anneal_share, self.founders = len(self.walks) / anneals, size
            for walk in self.walks:
                walk.cooling = Cooling(progress, progress + self.anneal_share, walk.cooling.heat_lost)

    def _next_anneals(self, elite: Elite) -> None:
        progress = self.context.budget.progress
        for walk in self.walks:
            elite.admit(walk.best())
        self.founders -= len(self.walks)
        breeding = self.founders <= 0 and len(elite.members) > 1
        share = self.anneal_share * (CHILD_LENGTH if breeding else 1)
        end = 1.0 if progress + 1.5 * share > 1 else progress + share
        for walk in self.walks:
            if breeding:
                walk.restart(elite.child())
            else:
                walk.begin_afresh()
            walk.cooling = Cooling(progress, end, self.settings.head_start if breeding else 0.0)

    def _regroup(self) -> None:
        context = self.context
        rounds = self.total_iterations / (REGION_ITERATIONS * context.model.stop_count)
        self.regroup_at = context.budget.progress + min(1 / rounds, REGION_SHARE)
        if self.divided:
            current = reunite([snapshot(walk.solution) for walk in self.divided])
        else:
            current = min((snapshot(walk.solution) for walk in self.walks), key=lambda taken: taken.score[1:])
        count = min(len(self.walks), len(current.stops) // REGION_STOPS, len(current.vehicles) // REGION_ROUTES)
        if count < 2 and not self.divided:
            return
        walks = self.divided or self.walks[:count]
        load(self.whole, current)
        owners = regions(self.whole, len(walks), context.random)
        if divide(self.whole, [walk.solution for walk in walks], owners, context.random):
            self.divided = walks

    @cached_property
    def whole(self) -> Solution:
        return self.context.solution()

    def _note(self, candidate: Snapshot) -> None:
        if candidate.score.beats(self.record.score):
            self.record = candidate

    def best(self) -> Snapshot:
        return self.record

    def offers(self, count: int) -> list[Snapshot]:
        members = self.elite.members if self.elite else []
        return [self.record, *(member for member in members if self.record.score.beats(member.score))][:count]

    def receive(self, snapshot: Snapshot) -> None:
        if self.elite is not None:
            self.elite.admit(snapshot)
        elif snapshot.score.beats(self.record.score):
            self.divided = []
            for walk in self.walks:
                walk.restart(snapshot)
        self._note(snapshot)

    def close(self) -> None:
        self.crew.close()
