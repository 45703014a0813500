"""How long a move stays forbidden, and when it is allowed all the same."""

from attrs import frozen

from ...core import Component, Solution, below, kernel, parameter, penalised_cost, required


@frozen
class Tenure(Component):
    """Decides how long a stop may not return to the route that it left."""

    kind = "tenure"

    @required
    def draw(self, solution: Solution) -> int:
        """A number of iterations."""
        raise NotImplementedError


@frozen
class Aspiration(Component):
    """Decides when a forbidden move may be made."""

    kind = "aspiration"

    @required
    def allows(self, solution: Solution, change: float, best: float) -> bool:
        """The move would raise `penalised_cost` by `change`. `best` is the least since the last restart."""
        raise NotImplementedError


@frozen
class RandomTenure(Tenure):
    """A tenure drawn anew for each stop that moves, which keeps the search out of cycles of any one length."""

    name = "random"
    shortest: int = parameter(10, at_least=0, tune=(2, 40), help="The least number of iterations")
    spread: int = parameter(20, at_least=0, tune=(0, 60), help="The most iterations that may be added to it")

    @kernel
    def draw(self, solution: Solution) -> int:
        return self.shortest + below(solution, self.spread + 1)


@frozen
class FixedTenure(Tenure):
    """The same tenure every time."""

    name = "fixed"
    iterations: int = parameter(20, at_least=0, tune=(3, 80), help="How long a return is forbidden")

    @kernel
    def draw(self, solution: Solution) -> int:
        return self.iterations


@frozen
class BestSoFar(Aspiration):
    """Allow a forbidden move that gives a better solution than any before."""

    name = "best-so-far"

    @kernel
    def allows(self, solution: Solution, change: float, best: float) -> bool:
        return penalised_cost(solution) + change < best - 1e-9 * abs(best)


@frozen
class NoAspiration(Aspiration):
    """Never allow a forbidden move."""

    name = "never"

    @kernel
    def allows(self, solution: Solution, change: float, best: float) -> bool:
        return False
