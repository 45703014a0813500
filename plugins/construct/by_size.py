"""A choice of construction by the number of stops to place."""

from attrs import frozen

from ...core import Construction, Solution, parameter


@frozen
class BySize(Construction):
    """Use one construction for few stops and another for many.

    Savings give a far better start than insertion, but on a small problem the search soon makes up for that, and
    they would only lengthen the first run's compiling.
    """

    name = "by-size"
    few: Construction = parameter("nearby-insertion", help="Places few stops")
    many: Construction = parameter("savings", help="Places many")
    threshold: int = parameter(200, at_least=1, help="The least number of stops that counts as many")

    def build(self, solution: Solution) -> None:
        (self.many if solution.pool_size >= self.threshold else self.few).build(solution)
