"""Balance between routes."""

from attrs import frozen

from ...core import Floats, PlanRule, RouteFacts, kernel, memory, parameter

DURATION, DISTANCE, STOPS = range(3)
NAMES = "duration", "distance", "stops"


@frozen
class LongestRoute(PlanRule):
    """The longest route of each period has a price, which evens out the work."""

    name = "longest-route"
    largest = True
    of: str = parameter("duration", choices=NAMES, help="What is measured")
    rate: float = parameter(at_least=0, key="cost", help="The cost of each unit of the largest measure")
    measure: int = memory(lambda self, model: NAMES.index(self.of))

    def minds_time(self) -> bool:
        return self.of == "duration"

    @kernel
    def contribute(self, route: RouteFacts, amounts: Floats) -> None:
        if self.measure == DURATION:
            amounts[0] = route.duration
        else:
            amounts[0] = route.distance if self.measure == DISTANCE else route.stops

    @kernel
    def cost(self, totals: Floats) -> float:
        return self.rate * float(totals[0])
