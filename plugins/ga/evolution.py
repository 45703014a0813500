"""The genetic loop. It is a generator that pauses often, so that a step can end in the middle of a generation."""

from bisect import insort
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
from .breeding import WORK_PER_CALL, Breeder, breed
from .completion import begin_completion, begin_repair, continue_completion, new_completion
from .encodings import Permutation, Tours
from .gene_encodings import RandomKeys
from .improving import Improver
from .population import Population, record, restore

if TYPE_CHECKING:
    from .algorithm import GeneticAlgorithm

# Each pause yields the generations that were completed since the one before.
Pauses = Iterator[int]
NO_PARENTS = np.zeros(0, np.int64)
STEP_PAUSES = 12
MAX_PENALTY_FACTOR = 1e9


class Evolution(Search):
    """A run of the genetic algorithm; `_evolve` is its outline."""

    def __init__(self, settings: "GeneticAlgorithm", context: Context, starts: Sequence[Snapshot]) -> None:
        self.settings, self.context, self.restarts = settings, context, 0
        model, size = context.model, settings.population
        self.child_count, self.newcomer_count = ceil(settings.children * size), round(settings.newcomers * size)
        encoding, construction = context.bind(settings.encoding), context.bind(settings.construction)
        capacity = size + self.child_count + self.newcomer_count + 1
        self.population = Population(capacity, encoding.length(model), model.stop_count)
        self.individuals = self.population.individuals
        self.solution = first_solution(context, construction, starts)
        self.breeder = Breeder(
            construction=construction,
            encoding=encoding,
            crossover=context.bind(settings.crossover),
            mutation=context.bind(settings.mutation),
            crossover_rate=settings.crossover_rate,
            rewrites=not isinstance(settings.encoding, Permutation | RandomKeys),
            individuals=self.individuals,
            solution=self.solution,
            completion=new_completion(model, at_random=settings.completion == "random"),
            pair_state=0,
            changed=False,
            seen=np.zeros(model.stop_count if isinstance(settings.encoding, Permutation | Tours) else 0, np.int64),
        )
        # The breeder's solution may hold a half-made child, so other searches' calls use this one.
        self.spare_solution = context.solution()
        self.scratch = np.zeros((2, model.stop_count), np.int64)
        self.improver = None
        if settings.improver is not None:
            effort = settings.effort + round(settings.effort_per_stop * model.stop_count)
            self.improver = Improver(context, settings.improver, effort)
        for _ in self._repair():
            if context.budget.interrupted:
                break
        keep_if_best(self.solution)
        self.incumbent = Incumbent([snapshot(self.solution)])
        self.immigrants = [self.incumbent.best]
        for start in starts[: size - 1]:
            self.receive(start)
        self.loop = self._evolve()

    def _evolve(self) -> Pauses:
        settings, population = self.settings, self.population
        while True:
            yield from self._initialise()
            for generation in range(1, settings.generations + 1):
                yield from self._admit_immigrants(round(settings.immigrants * settings.population))
                mates = settings.selection.select(population, 2 * ceil(self.child_count / 2), self.context.random)
                yield from self._add(self.child_count, population.rows[mates])
                yield from self._add(self.newcomer_count, NO_PARENTS)
                yield from self._handle_infeasibility()
                self._select_survivors()
                if self.improver is not None:
                    self.improver.adapt(self.best())
                has_ended = generation == settings.generations or (settings.end_on_convergence and self._converged())
                self.finished = has_ended and not settings.restart
                yield 1
                if has_ended:
                    break
            self.restarts += 1

    def _converged(self) -> bool:
        costs = self.population.costs
        return bool(np.ptp(costs) <= 1e-10 * abs(costs[0]))

    def _initialise(self) -> Pauses:
        """Make a new population, of the solutions received and of constructions."""
        self.population.keep(NO_PARENTS)
        self.individuals.penalty_factor = self.settings.fine
        yield from self._admit_immigrants(self.settings.population)
        yield from self._improve(self.population.rows)
        yield from self._add(self.settings.population - len(self.population), NO_PARENTS)
        self._select_survivors()

    def _select_survivors(self) -> None:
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
                self._store(row)

    def _admit_immigrants(self, most: int) -> Pauses:
        """The best solutions received from other searches replace the least fit members. The fittest one stays."""
        population = self.population
        immigrants = self.immigrants[: min(most, self.settings.population - 1)]
        self.immigrants.clear()
        if not immigrants:
            return
        population.keep(np.arange(min(len(population), self.settings.population - len(immigrants))))
        for immigrant in immigrants:
            load(self.solution, immigrant)
            set_penalty_weights(self.solution, self.individuals.penalty_factor)
            begin_completion(self.breeder.completion, self.solution)
            yield from self._complete()
            self._store(population.free_rows(1)[0])
            population.grow(1)
        self._select_survivors()

    def _handle_infeasibility(self) -> Pauses:
        """If the fittest member is infeasible, raise the penalty weights, and add a repaired copy of it."""
        fittest = self.population.rows[self.population.costs.argmin()]
        if self.individuals.penalties[fittest] > 0:
            raised = self.settings.penalty_growth * self.individuals.penalty_factor
            self.individuals.penalty_factor = min(raised, MAX_PENALTY_FACTOR)
            if not self.settings.repair:
                return
            restore(self.individuals, fittest, self.solution, *self.scratch)
            yield from self._repair()
            self._store(self.population.free_rows(1)[0])
            self.population.grow(1)

    def _repair(self) -> Pauses:
        begin_repair(self.breeder.completion, self.solution)
        yield from self._complete()

    def _complete(self) -> Pauses:
        while self.breeder.completion.count:
            continue_completion(self.breeder.completion, self.solution, WORK_PER_CALL)
            yield 0

    def _store(self, row: int) -> None:
        """Write the breeder's solution to a row."""
        set_penalty_weights(self.solution, self.individuals.penalty_factor)
        self.breeder.encoding.encode(self.solution, self.individuals.genes[row])
        record(self.individuals, row, self.solution)
        keep_if_best(self.solution)

    def _routes(self, row: int) -> Snapshot:
        restore(self.individuals, row, self.spare_solution, *self.scratch)
        return snapshot(self.spare_solution)

    def step(self, iterations: int) -> int:
        budget, done = self.context.budget, 0
        deadline = budget.elapsed + self.step_seconds
        for pause, completed in enumerate(self.loop, 1):
            done += completed
            # Under a budget of iterations, where a step ends must not depend on the clock.
            is_long = budget.elapsed > deadline if budget.iterations is None else pause == STEP_PAUSES
            if done == iterations or is_long or self.finished or budget.interrupted:
                break
        return done

    def best(self) -> Snapshot:
        self.incumbent.offer(best_snapshot(self.solution))
        return self.incumbent.best

    def receive(self, snapshot: Snapshot) -> None:
        insort(self.immigrants, snapshot, key=lambda immigrant: immigrant.score)
        del self.immigrants[self.settings.population :]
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
