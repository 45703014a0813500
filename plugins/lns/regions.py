"""Cutting a solution into regions of whole routes, each with about as many stops."""

import numpy as np

from ...core import Floats, Ints, Model, Solution, compiled, distance


@compiled
def _leanings(model: Model, one: int, other: int, leanings: Floats) -> None:
    """How much nearer each stop is to one stop than to another. In the plane, equal values lie on a straight line."""
    for stop in range(model.stop_count):
        leanings[stop] = distance(model, 0, one, stop) ** 2 - distance(model, 0, other, stop) ** 2


def regions(solution: Solution, count: int, random: np.random.Generator) -> Ints:
    """Each stop's region, after halving again and again along random directions."""
    model = solution.model
    routes = solution.nodes.column("route")[: model.stop_count]
    # A route moves as one; an unserved stop is a group of its own.
    _, groups, sizes = np.unique(
        np.where(routes >= 0, routes, -1 - np.arange(model.stop_count)), return_inverse=True, return_counts=True
    )
    owners, leanings = np.zeros(len(sizes), np.int64), np.zeros(model.stop_count)

    def halve(members: Ints, first: int, shares: int) -> None:
        if shares == 1 or len(members) < 2:
            owners[members] = first
            return
        one, other = random.choice(model.stop_count, 2, replace=False)
        _leanings(model, one, other, leanings)
        members = members[np.argsort((np.bincount(groups, leanings) / sizes)[members], kind="stable")]
        reached, lower = np.cumsum(sizes[members]), shares // 2
        cut = 1 + int(np.abs(reached[:-1] - reached[-1] * lower / shares).argmin())
        halve(members[:cut], first, lower)
        halve(members[cut:], first + lower, shares - lower)

    halve(np.arange(len(sizes)), 0, count)
    return owners[groups]
