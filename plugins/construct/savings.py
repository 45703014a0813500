"""What joining two routes saves besides distance.

The fleet-mix savings are from Golden, Assad, Levy and Gheysens,
"The fleet size and mix vehicle routing problem" (1984).
"""

from attrs import frozen

from ...core import TOLERANCE, Component, Floats, Struct, inlined, kernel, required


class Sizes(Struct):
    """The vehicles that a depot has to spare, smallest first. A capacity is that of the first load dimension."""

    capacities: Floats
    fixed_costs: Floats


@frozen
class Saving(Component):
    """Ranks the ways to join two routes."""

    kind = "saving"

    @required
    def bonus(self, sizes: Sizes, first: float, second: float) -> float:
        """The cost that joining routes with these loads is deemed to save, on top of the distance."""
        raise NotImplementedError


@inlined
def _size_for(sizes: Sizes, load: float) -> int:
    """The smallest vehicle that holds the load, or else the largest."""
    size = 0
    while size < len(sizes.capacities) - 1 and sizes.capacities[size] + TOLERANCE < load:
        size += 1
    return size


@inlined
def _fixed_saving(sizes: Sizes, first: float, second: float) -> float:
    costs = sizes.fixed_costs
    apart = costs[_size_for(sizes, first)] + costs[_size_for(sizes, second)]
    return float(apart - costs[_size_for(sizes, first + second)])


@frozen
class DistanceSaving(Saving):
    """Clarke and Wright's: distance alone, which fills the largest vehicles whatever they cost."""

    name = "distance"

    @kernel
    def bonus(self, sizes: Sizes, first: float, second: float) -> float:
        return 0.0


@frozen
class CombinedSaving(Saving):
    """Golden et al.'s combined saving: distance, and the fixed costs of the two routes less that of the joined one."""

    name = "combined"

    @kernel
    def bonus(self, sizes: Sizes, first: float, second: float) -> float:
        return _fixed_saving(sizes, first, second)


@frozen
class OptimisticSaving(Saving):
    """Optimistic opportunity: a join also earns the smallest vehicle that holds the room left."""

    name = "optimistic"

    @kernel
    def bonus(self, sizes: Sizes, first: float, second: float) -> float:
        room = sizes.capacities[_size_for(sizes, first + second)] - first - second
        opportunity = sizes.fixed_costs[_size_for(sizes, room)] if room > TOLERANCE else 0.0
        return float(_fixed_saving(sizes, first, second) + opportunity)


@frozen
class RealisticSaving(Saving):
    """Realistic opportunity: a join that needs a larger vehicle also earns the largest that fits in the room left."""

    name = "realistic"

    @kernel
    def bonus(self, sizes: Sizes, first: float, second: float) -> float:
        joined, opportunity = _size_for(sizes, first + second), 0.0
        if joined > _size_for(sizes, max(first, second)):
            for size in range(joined):
                if sizes.capacities[size] <= sizes.capacities[joined] - first - second + TOLERANCE:
                    opportunity = sizes.fixed_costs[size]
        return _fixed_saving(sizes, first, second) + opportunity
