from attrs import frozen

from routeloom.core import Penalty, kernel, parameter


@frozen
class GracePenalty(Penalty):
    """A short delay is free; beyond it, the cost grows with the square."""

    name = "grace"
    free: float = parameter(5.0, at_least=0, help="The delay that costs nothing")

    @kernel
    def cost(self, delay: float) -> float:
        return max(delay - self.free, 0.0) ** 2
