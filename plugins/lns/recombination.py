"""The default search's crossover."""

import numpy as np
from attrs import frozen

from ...core import Floats, Ints, Model, Recombination, Snapshot


def _in_order(parent: Snapshot, keys: Floats) -> list[tuple[int, Ints]]:
    routes = parent.routes()
    return [routes[index] for index in np.argsort(keys, kind="stable").tolist()]


@frozen
class RouteExchange(Recombination):
    """Take the second parent's routes around a random stop, and the first's elsewhere.

    It is a form of Nagata and Kobayashi's selective route exchange (2010).
    """

    name = "route-exchange"

    def recombine(
        self, model: Model, first: Snapshot, second: Snapshot, random: np.random.Generator
    ) -> list[tuple[int, Ints]]:
        seed = random.integers(model.visit_count)
        nearness = np.full(model.stop_count, model.stop_count) + random.random(model.stop_count)
        nearness[model.neighbours[seed]], nearness[seed] = np.arange(model.neighbours.shape[1]), -1
        donor = _in_order(second, np.minimum.reduceat(nearness[second.stops], second.starts[:-1]))
        routes: list[tuple[int, Ints]] = donor[: random.integers(1, len(donor) // 2 + 2)]

        taken, spare = np.zeros(model.stop_count, bool), model.vehicle_types.column("count").copy()
        for vehicle, stops in routes:
            taken[stops] = True
            spare[vehicle] -= 1
        if model.has_groups:
            groups = model.links.column("group")
            taken |= np.isin(groups, groups[taken & (groups >= 0)])
        # The routes that are most alike are those that the donor's replace.
        host = _in_order(first, np.add.reduceat(taken[first.stops] * 1.0, first.starts[:-1]) / np.diff(first.starts))
        for vehicle, stops in host[: max(len(host) - len(routes), 0)]:
            if spare[vehicle] > 0 and not taken[stops].all():
                routes.append((vehicle, stops[~taken[stops]]))
                spare[vehicle] -= 1
        return routes
