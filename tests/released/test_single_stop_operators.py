"""Operators that know only single stops, in the first release's names, give valid plans on rich problems."""

import pytest
import reference
from attrs import frozen
from generators import random_problem

import routeloom
from routeloom import core
from routeloom.core import Ints, Solution, kernel, memory

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")


@frozen
class Scatter(core.Ruin):
    """Remove a few stops at random."""

    name = "scatter"

    @kernel
    def ruin(self, solution: Solution) -> None:
        for _ in range(5):
            stop = core.random_stop(solution)
            if core.is_routed(solution, stop):
                core.remove(solution, stop)


@frozen
class Cheapest(core.Insertion):
    """Put each stop of the pool in its cheapest place."""

    name = "cheapest-place"
    order: Ints = memory(lambda self, model: [0] * model.stop_count)

    @kernel
    def recreate(self, solution: Solution) -> None:
        count = solution.pool_size
        for index in range(count):
            self.order[index] = solution.pool[index]
        core.shuffle(solution, self.order[:count])
        for index in range(count):
            core.insert_cheapest(solution, self.order[index])


@frozen
class PlainCheapest(core.Insertion):
    """The same in plain Python, whose calls are checked."""

    name = "plain-cheapest-place"

    def recreate(self, solution):
        for stop in sorted(solution.pool[: solution.pool_size].tolist()):
            core.insert_cheapest(solution, stop)


@frozen
class Blind(core.Insertion):
    """Put each stop after a random routed one, without a quote, and so without its shipment's other stop."""

    name = "blind"

    def recreate(self, solution):
        for stop in solution.pool[: solution.pool_size].tolist()[:6]:
            after = core.random_stop(solution)
            worth = core.unserved_cost(solution, stop)
            if core.is_routed(solution, after) and core.insertion_cost(solution, stop, after) <= worth:
                core.insert(solution, stop, after)


FEATURES = [("shipments",), ("reloads",), ("groups",), ("shipments", "reloads", "groups")]


@pytest.mark.parametrize("features", FEATURES, ids="+".join)
@pytest.mark.parametrize("insertion", [Cheapest, PlainCheapest, Blind], ids=lambda insertion: insertion.name)
def test_plans_are_valid(insertion, features):
    settings, served = {"algorithm.ruin": Scatter(), "algorithm.insertion": insertion()}, 0
    for seed in range(4):
        document = random_problem(seed, stops=12, include=[*features, "capacity"], share=0.1)
        problem = core.problem_from_dict(document)
        plan = routeloom.solve(problem, settings=settings, iterations=60, threads=1, seed=seed)
        assert reference.evaluate(document, core.plan_to_dict(plan)).faults == []
        served += sum(len(route.visits) for route in plan.routes)
    assert served > 4 * 12 / 2
