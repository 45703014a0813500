"""The colony's loop: the trails evaporate and are laid anew, then the ants walk."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import Any

import numpy as np
from attrs import frozen

from ...core import Algorithm, Context, Incumbent, Search, Snapshot, best_snapshot, load, parameter, set_penalty_weights
from .ants import new_ant, walk
from .trails import BEST, FIRST_ANT, GUIDE, lay, new_trails, new_walks, record, snapshot_of
from .updates import Pheromone


@frozen
class AntColony(Algorithm):
    """Ant colony optimisation: ants build solutions along the pheromone trails that earlier ones have laid.

    An iteration is one round of ants. A solution received from another search is the guide: it lays pheromone just
    before the next round sets out.
    """

    name = "aco"
    ants: int = parameter(20, at_least=1, at_most=1000, tune=(5, 100), log=True, help="The ants in a round")
    alpha: float = parameter(1.0, at_least=0, at_most=10, tune=(0.5, 3), help="The power of a trail's level")
    beta: float = parameter(2.0, at_least=0, at_most=10, tune=(1, 6), help="The power of a stop's nearness")
    candidates: int = parameter(20, at_least=1, tune=(5, 50), help="To how many of its nearest stops each has a trail")
    pheromone: Pheromone = parameter("max-min", tune=("standard", "max-min", "ant-weight"), help="Updates the trails")
    both_ways: bool = parameter(True, tune=(False, True), help="Whether a leg also strengthens the trail back")
    guidance: float = parameter(
        1.0, at_least=0, at_most=1000, tune=(0.05, 5), log=True, help="How many colonies a received solution counts as"
    )
    patience: int | None = parameter(
        200, at_least=1, tune=(20, 1000), log=True, help="It starts again after so many rounds without a better ant"
    )
    end_routes_early: bool = parameter(True, help="Whether an ant passes over a stop that costs less on a new route")
    insert_leftovers: bool = parameter(True, help="Whether stops that an ant missed are inserted where they cost least")

    def start(self, context: Context, starts: Sequence[Snapshot]) -> Search:
        return _Colony(self, context, starts)


class _Colony(Search):
    """A run of the colony; `_rounds` is its outline."""

    def __init__(self, settings: AntColony, context: Context, starts: Sequence[Snapshot]) -> None:
        self.settings, self.context, self.restarts = settings, context, 0
        self.trails = new_trails(context.model, settings.candidates, settings.alpha, settings.beta)
        self.walks = new_walks(context.model, settings.ants)
        # The ant's solution may hold a walk under way, so what other searches send is read into a second.
        self.solution, self.spare_solution = context.solution(), context.solution()
        set_penalty_weights(self.solution, inf)
        self.ant = new_ant(self.solution, self.trails, settings.end_routes_early, settings.insert_leftovers)
        self.guide: Snapshot | None = None
        self.ceiling = 0.0
        # A first ant, so that there is a solution from the start.
        while walk(self.ant, self.walks, FIRST_ANT, FIRST_ANT + 1) == FIRST_ANT and not context.budget.interrupted:
            pass
        self.incumbent = Incumbent([best_snapshot(self.solution)])
        for start in starts:
            self.receive(start)
        self.loop = self._rounds()

    def _rounds(self) -> Iterator[int]:
        """Pauses every few milliseconds, and yields 1 at the end of a round."""
        walks, rows = self.walks, len(self.walks.costs)
        while True:
            age = stalled = 0
            while stalled < (self.settings.patience or inf):
                self._update(age)
                row, before = FIRST_ANT, walks.costs[BEST]
                while (row := walk(self.ant, walks, row, rows)) < rows:
                    yield 0
                age, stalled = age + 1, 0 if walks.costs[BEST] < before else stalled + 1
                yield 1
            self.trails.levels[:], walks.costs[:] = 1.0, inf
            self.restarts += 1

    def _update(self, age: int) -> None:
        """Evaporate, and let the guide and the last of the `age` rounds so far lay their pheromone.

        Levels are held as shares of the ceiling, so that no power of one overflows.
        """
        rule, walks, levels = self.settings.pheromone, self.walks, self.trails.levels
        walks.weights[GUIDE], walks.weights[FIRST_ANT:] = 0, age > 0
        if self.guide is not None and self.settings.guidance:
            load(self.spare_solution, self.guide)
            record(walks, GUIDE, self.spare_solution)
            walks.weights[GUIDE] = self.settings.guidance * self.settings.ants
        self.guide = None
        ceiling = rule.ceiling(walks) if walks.weights.any() else 0.0
        if not 0 < ceiling < inf:
            return
        gains, tapers = rule.gains(walks, max(age - 1, 0))
        if not len(gains) == len(tapers) == len(walks.costs):
            raise ValueError(f'the pheromone "{rule.name}" must give a gain and a taper for each walk')
        levels *= (1 - rule.evaporation) * (self.ceiling / ceiling if age > 1 and self.ceiling else 1.0)
        lay(self.trails, self.context.model, walks, gains / ceiling, tapers / ceiling, self.settings.both_ways)
        np.clip(levels, rule.depth(len(levels)), 1.0, out=levels)
        self.ceiling = ceiling

    def step(self, iterations: int) -> int:
        return next(self.loop)

    def best(self) -> Snapshot:
        self.incumbent.offer(best_snapshot(self.solution))
        return self.incumbent.best

    def receive(self, snapshot: Snapshot) -> None:
        """The best solution received since the last round guides the next one."""
        if self.guide is None or snapshot.score < self.guide.score:
            self.guide = snapshot
        self.incumbent.offer(snapshot)

    def offers(self, count: int) -> list[Snapshot]:
        """The best ants of the latest round."""
        costs = self.walks.costs[FIRST_ANT:]
        rows = [FIRST_ANT + ant for ant in np.argsort(costs, kind="stable")[:count].tolist() if costs[ant] < inf]
        return [snapshot_of(self.walks, row) for row in rows] or [self.best()]

    def notes(self) -> Mapping[str, Any]:
        return {"restarts": self.restarts}
