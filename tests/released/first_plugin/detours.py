from attrs import frozen

from routeloom.core import Ruin, Solution, distance, is_routed, parameter, random_stop, remove


@frozen
class DetourRemoval(Ruin):
    """Of a random sample of stops, remove those that take their route furthest out of its way."""

    name = "detours"
    stops: int = parameter(5, at_least=1, tune=(2, 15), help="How many stops to remove")
    sample: int = parameter(12, at_least=1, tune=(5, 40), help="How many stops to look at")

    # No @kernel: this is ordinary Python, with sets, closures and breakpoints, at Python's speed.
    def ruin(self, solution: Solution) -> None:
        def detour(stop: int) -> float:
            node, model = solution.nodes[stop], solution.model
            vehicle = solution.routes[node.route].vehicle
            before, after = solution.nodes[node.pred].place, solution.nodes[node.succ].place
            around = distance(model, vehicle, before, stop) + distance(model, vehicle, stop, after)
            return around - distance(model, vehicle, before, after)

        sample = {random_stop(solution) for _ in range(self.sample)}
        routed = [stop for stop in sample if is_routed(solution, stop)]
        for stop in sorted(routed, key=detour, reverse=True)[: self.stops]:
            remove(solution, stop)
