"""When to end a run. A time limit or a number of iterations given by the user always holds as well."""

from attrs import frozen

from ...core import Progress, Stopping, default_time_limit, parameter


@frozen
class WholeBudget(Stopping):
    """Use all the time or iterations allowed."""

    name = "budget"
    seconds: float | None = parameter(None, above=0, help="The time to take when no limit is given; by size if unset")

    def time_limit(self, stop_count: int) -> float:
        return self.seconds or default_time_limit(stop_count)


@frozen
class Stall(Stopping):
    """End early once the best solution has stopped improving."""

    name = "stall"
    iterations: int = parameter(200_000, at_least=1, help="The iterations to go on without a better solution")

    def should_stop(self, progress: Progress) -> bool:
        return progress.stalled_iterations >= self.iterations


@frozen
class Target(Stopping):
    """End early once a complete plan is cheap enough."""

    name = "target"
    cost: float = parameter(0.0, at_least=0, help="The cost to reach")

    def should_stop(self, progress: Progress) -> bool:
        return progress.missing == 0 and progress.cost is not None and progress.cost <= self.cost
