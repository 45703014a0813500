from attrs import frozen

from routeloom.core import Ruin, Solution, below, is_routed, kernel, parameter, random_stop, remove


@frozen
class DiscRemoval(Ruin):
    """Remove a random stop and the stops nearest to it, whatever their routes."""

    name = "disc"
    most: int = parameter(15, at_least=1, tune=(5, 40), help="The most stops to remove")

    @kernel
    def ruin(self, solution: Solution) -> None:
        centre = random_stop(solution)
        if is_routed(solution, centre):
            remove(solution, centre)
        for stop in solution.model.neighbours[centre][: below(solution, self.most)]:
            if is_routed(solution, stop):
                remove(solution, stop)
