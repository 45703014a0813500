"""The best results of several anneals."""

import numpy as np

from ...core import Ints, Model, Snapshot

# Solutions that differ in less than this share of their legs compete for one place.
KINSHIP = 0.1


class Elite:
    """At most `size` feasible solutions, best first, no two of which are nearly the same."""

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

    def parents(self) -> tuple[Snapshot, Snapshot]:
        """The winner of a binary tournament, and any other member."""
        count = len(self.members)
        first = self.random.integers(count, size=2).min()
        return self.members[first], self.members[(first + self.random.integers(1, count)) % count]
