"""The genetic loop. It is written as a generator that pauses often."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core import (
    Context,
    Incumbent,
    Ints,
    Search,
    Snapshot,
    best_snapshot,
    first_solution,
    keep_if_best,
    load,
    set_penalty_weights,
    snapshot,
)
from .breeding import ALLOWANCE, Breeder, breed
from .completion import begin_mending, do_chores, list_chores, new_chores
from .encodings import Permutation, Tours
from .improving import Improver
from .population import Population, record, restore

if TYPE_CHECKING:
    from .algorithm import GeneticAlgorithm

# Each pause yields the generations that were completed since the one before.
Pauses = Iterator[int]
NO_PARENTS = np.zeros(0, np.int64)
STEP_PAUSES = 12
FINE_GROWTH, MAX_STRICTNESS = 1.5, 1e9


class Evolution(Search):
    def __init__(self, settings: "GeneticAlgorithm", context: Context, starts: Sequence[Snapshot]) -> None:
        self.settings, self.context, self.restarts = settings, context, 0
        model, size = context.model, settings.population
        self.child_count, self.newcomer_count = ceil(settings.children * size), round(settings.newcomers * size)
        encoding, construction = context.bind(settings.encoding), context.bind(settings.construction)
        capacity = size + self.child_count + self.newcomer_count + 1
        self.population = Population(capacity, encoding.length(model), model.stop_count)
        self.nursery = self.population.nursery
        self.solution = first_solution(context, construction, starts)
        self.breeder = Breeder(
            construction=construction,
            encoding=encoding,
            crossover=context.bind(settings.crossover),
            mutation=context.bind(settings.mutation),
            crossover_rate=settings.crossover_rate,
            rewrites=not isinstance(settings.encoding, Permutation),
            nursery=self.nursery,
            solution=self.solution,
            chores=new_chores(model),
            pair_state=0,
            changed=False,
            seen=np.zeros(model.stop_count if isinstance(settings.encoding, Permutation | Tours) else 0, np.int64),
        )
        # The breeder's solution may hold a half-made child, so other searches' calls use this one.
        self.desk = context.solution()
        self.scratch = np.zeros((2, model.stop_count), np.int64)
        self.improver = None
        if settings.improver is not None:
            effort = settings.effort + round(settings.effort_per_stop * model.stop_count)
            self.improver = Improver(context, settings.improver, effort)
        for _ in self._mend():
            if context.budget.interrupted:
                break
        keep_if_best(self.solution)
        self.incumbent = Incumbent([snapshot(self.solution)])
        self.guests = deque([self.incumbent.best], size)
        for start in starts[: size - 1]:
            self.receive(start)
        self.life = self._live()

    def _live(self) -> Pauses:
        settings, population = self.settings, self.population
        while True:
            yield from self._found()
            for _ in range(settings.generations):
                yield from self._welcome_guests()
                mates = settings.selection.select(population, 2 * ceil(self.child_count / 2), self.context.random)
                yield from self._add(self.child_count, population.rows[mates])
                yield from self._add(self.newcomer_count, NO_PARENTS)
                yield from self._enforce_limits()
                self._cull()
                if self.improver is not None:
                    self.improver.adapt(self.best())
                yield 1
                costs = population.costs
                if np.ptp(costs) <= 1e-10 * abs(costs[0]):
                    break
            self.restarts += 1

    def _found(self) -> Pauses:
        self.population.keep(NO_PARENTS)
        self.nursery.strictness = self.settings.fine
        yield from self._welcome_guests()
        yield from self._improve(self.population.rows)
        yield from self._add(self.settings.population - len(self.population), NO_PARENTS)
        self._cull()

    def _cull(self) -> None:
        size = self.settings.population
        self.population.keep(self.settings.survival.survivors(self.population, size)[:size])

    def _add(self, count: int, parents: Ints) -> Pauses:
        """Add children of the parents, or constructions if there are none."""
        rows, done = self.population.free_rows(count), 0
        while done < count:
            done = breed(self.breeder, rows, parents, done)
            yield 0
        yield from self._improve(rows)
        self.population.grow(count)

    def _improve(self, rows: Ints) -> Pauses:
        if self.improver is None:
            return
        for first in range(0, len(rows), self.context.threads):
            batch = rows[first : first + self.context.threads]
            for results in self.improver.improve([self._routes(row) for row in batch]):
                for result in results:
                    self.incumbent.offer(result)
                yield 0
            for row, result in zip(batch, results, strict=True):
                load(self.solution, result)
                self._enrol(row)

    def _welcome_guests(self) -> Pauses:
        """Solutions from outside take the places of the least fit. The fittest member stays."""
        population = self.population
        guests = sorted(self.guests, key=lambda guest: guest.score)[: self.settings.population - 1]
        self.guests.clear()
        if not guests:
            return
        population.keep(np.arange(min(len(population), self.settings.population - len(guests))))
        for guest in guests:
            load(self.solution, guest)
            set_penalty_weights(self.solution, self.nursery.strictness)
            list_chores(self.breeder.chores, self.solution)
            yield from self._finish()
            self._enrol(population.free_rows(1)[0])
            population.grow(1)
        self._cull()

    def _enforce_limits(self) -> Pauses:
        """If the cheapest member breaks a limit, raise the penalty weights, and add a copy of it that breaks none."""
        leader = self.population.rows[self.population.costs.argmin()]
        if self.nursery.breaches[leader] > 0:
            self.nursery.strictness = min(FINE_GROWTH * self.nursery.strictness, MAX_STRICTNESS)
            restore(self.nursery, leader, self.solution, *self.scratch)
            yield from self._mend()
            self._enrol(self.population.free_rows(1)[0])
            self.population.grow(1)

    def _mend(self) -> Pauses:
        begin_mending(self.breeder.chores, self.solution)
        yield from self._finish()

    def _finish(self) -> Pauses:
        while self.breeder.chores.count:
            do_chores(self.breeder.chores, self.solution, ALLOWANCE)
            yield 0

    def _enrol(self, row: int) -> None:
        """Write the breeder's solution to a row."""
        set_penalty_weights(self.solution, self.nursery.strictness)
        self.breeder.encoding.encode(self.solution, self.nursery.genes[row])
        record(self.nursery, row, self.solution)
        keep_if_best(self.solution)

    def _routes(self, row: int) -> Snapshot:
        restore(self.nursery, row, self.desk, *self.scratch)
        return snapshot(self.desk)

    def step(self, iterations: int) -> int:
        budget, done = self.context.budget, 0
        deadline = budget.elapsed + self.step_seconds
        for pause, completed in enumerate(self.life, 1):
            done += completed
            # Under a budget of iterations, where a step ends must not depend on the clock.
            is_long = budget.elapsed > deadline if budget.iterations is None else pause == STEP_PAUSES
            if done == iterations or is_long or budget.interrupted:
                break
        return done

    def best(self) -> Snapshot:
        self.incumbent.offer(best_snapshot(self.solution))
        return self.incumbent.best

    def receive(self, snapshot: Snapshot) -> None:
        self.guests.append(snapshot)
        self.incumbent.offer(snapshot)

    def offers(self, count: int) -> list[Snapshot]:
        if not len(self.population):
            return [self.best()]
        cheapest = self.population.rows[np.argsort(self.population.costs, kind="stable")[:count]]
        return sorted(map(self._routes, cheapest), key=lambda offer: offer.score)

    def notes(self) -> Mapping[str, Any]:
        return {"restarts": self.restarts}

    def close(self) -> None:
        if self.improver is not None:
            self.improver.close()
