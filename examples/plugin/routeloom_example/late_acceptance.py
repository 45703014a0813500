from attrs import frozen

from routeloom import core
from routeloom.core import Algorithm, Construction, Insertion, Ruin, Search, parameter


@frozen
class LateAcceptance(Algorithm):
    """Late-acceptance hill climbing: keep a step that is no worse than now, or than some steps ago."""

    name = "late-acceptance"
    history: int = parameter(200, at_least=1, tune=(10, 5000), log=True, help="How many steps to look back")
    construction: Construction = parameter("nearby-insertion", help="Builds the first solution")
    ruin: Ruin = parameter("disc", tune=("disc", "strings"), help="Takes stops out")
    insertion: Insertion = parameter("greedy", help="Puts them back")

    def start(self, context, starts):
        return Climb(context, context.bind(self), starts)


class Climb(Search):
    stride = 100

    def __init__(self, context, parts, starts):
        self.parts, self.steps = parts, 0
        self.solution = core.first_solution(context, parts.construction, starts)
        # With prohibitive penalty weights the climb stays among valid solutions, so old and new costs compare.
        core.set_penalty_weights(self.solution, float("inf"))
        self.costs = [core.penalised_cost(self.solution)] * parts.history

    def step(self, iterations):
        solution = self.solution
        for _ in range(iterations):
            self.parts.ruin.ruin(solution)
            self.parts.insertion.recreate(solution)
            slot = self.steps % len(self.costs)
            if core.cost_change(solution) <= 0 or core.penalised_cost(solution) <= self.costs[slot]:
                core.commit(solution)
                core.keep_if_best(solution)
            else:
                core.rollback(solution)
            self.costs[slot] = core.penalised_cost(solution)
            self.steps += 1
        return iterations

    def best(self):
        return core.best_snapshot(self.solution)
