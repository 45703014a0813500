"""The best results of several anneals, and new starting points bred from them."""

import numpy as np

from ...core import Ints, Model, Snapshot

# Solutions that differ in less than this share of their legs compete for one place.
KINSHIP = 0.1


class Elite:
    def __init__(self, model: Model, size: int, random: np.random.Generator) -> None:
        self.model, self.size, self.random = model, size, random
        self.members: list[Snapshot] = []

    def admit(self, newcomer: Snapshot) -> None:
        if newcomer.score.broken:
            return
        own = self._successors(newcomer)
        kin = [member for member in self.members if self._difference(own, self._successors(member)) < KINSHIP]
        if all(newcomer.score < member.score for member in kin):
            others = [member for member in self.members if member not in kin]
            self.members = sorted([*others, newcomer], key=lambda member: member.score)[: self.size]

    def _successors(self, snapshot: Snapshot) -> Ints:
        """Each stop's next one. The stop count stands for a depot, and -1 for being unserved."""
        following = np.full(self.model.stop_count + 1, -1)
        following[snapshot.stops[:-1]] = snapshot.stops[1:]
        following[snapshot.stops[snapshot.starts[1:] - 1]] = self.model.stop_count
        return following

    def _difference(self, one: Ints, other: Ints) -> float:
        stops = np.arange(self.model.stop_count)
        return float(np.mean((one[stops] != other[stops]) & (other[one[stops]] != stops) & (one[stops] < len(stops))))

    def child(self) -> list[tuple[int, Ints]]:
        """One parent's routes around a random stop, and the other's elsewhere. Remnants of routes are left out."""
        count = len(self.members)
        first = self.random.integers(count, size=2).min()
        second = (first + self.random.integers(1, count)) % count
        donor, host = self.members[second].routes(), self.members[first].routes()
        seed = self.random.integers(self.model.stop_count)
        nearness = np.full(self.model.stop_count, self.model.stop_count) + self.random.random(self.model.stop_count)
        nearness[self.model.neighbours[seed]], nearness[seed] = np.arange(self.model.neighbours.shape[1]), -1
        donor.sort(key=lambda route: nearness[route[1]].min())
        routes: list[tuple[int, Ints]] = donor[: self.random.integers(1, len(donor) // 2 + 2)]

        taken = np.zeros(self.model.stop_count, bool)
        spare = self.model.vehicle_types.column("count").copy()
        for vehicle, stops in routes:
            taken[stops] = True
            spare[vehicle] -= 1
        # The routes that are most alike are those that the donor's replace.
        host.sort(key=lambda route: taken[route[1]].mean())
        for vehicle, stops in host[: max(len(host) - len(routes), 0)]:
            if spare[vehicle] > 0 and not taken[stops].all():
                routes.append((vehicle, stops[~taken[stops]]))
                spare[vehicle] -= 1
        return routes
