"""Ways to mend a solution that the penalties have not made feasible."""

from math import inf

from attrs import frozen

from ...core import (
    Repair,
    Solution,
    commit,
    drop_until_feasible,
    insert_cheapest,
    is_routed,
    set_penalty_weights,
    snapshot,
)


@frozen
class Drop(Repair):
    """Drop the stops that mend most, those of low priority first. A recipe that names no repair does this."""

    name = "drop"

    def repair(self, solution: Solution) -> None:
        drop_until_feasible(solution)


@frozen
class DropAndInsert(Repair):
    """Drop stops until no limit is broken, and then put each back in the cheapest place where it breaks none."""

    name = "drop-and-insert"

    def repair(self, solution: Solution) -> None:
        served = snapshot(solution).stops.tolist()
        drop_until_feasible(solution)
        set_penalty_weights(solution, inf)
        for stop in served:
            if not is_routed(solution, stop):
                insert_cheapest(solution, stop)
        commit(solution)
