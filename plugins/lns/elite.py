"""The best results of several anneals."""

import numpy as np

from ...core import Floats, Ints, Model, Snapshot

# Solutions that differ in less than this share of their legs compete for one place.
KINSHIP = 0.1


class Elite:
    """At most `size` feasible solutions, best first, no two of which are nearly the same."""

    def __init__(self, model: Model, size: int, random: np.random.Generator) -> None:
        self.model, self.size, self.random = model, size, random
        self.members: list[Snapshot] = []
        self.successors = np.zeros((0, model.stop_count + 1), np.int64)

    def admit(self, newcomer: Snapshot) -> None:
        if newcomer.score.broken:
            return
        own = self._successors(newcomer)
        is_kin = self._differences(own) < KINSHIP
        if all(newcomer.score < self.members[index].score for index in np.flatnonzero(is_kin)):
            members, rows = [*self.members, newcomer], np.vstack([self.successors, own])
            kept = sorted([*np.flatnonzero(~is_kin), len(self.members)], key=lambda index: members[index].score)
            self.members, self.successors = [members[index] for index in kept[: self.size]], rows[kept[: self.size]]

    def _successors(self, snapshot: Snapshot) -> Ints:
        """Each stop's next one. The stop count stands for a depot, and -1 for being unserved."""
        following = np.full(self.model.stop_count + 1, -1)
        following[snapshot.stops[:-1]] = snapshot.stops[1:]
        following[snapshot.stops[snapshot.starts[1:] - 1]] = self.model.stop_count
        return following

    def _differences(self, own: Ints) -> Floats:
        """For each member, the share of the stops whose leg to their successor in `own` it lacks, either way round."""
        stops, following = np.arange(self.model.stop_count), own[:-1]
        lacks = (self.successors[:, :-1] != following) & (self.successors[:, following] != stops)
        return np.asarray((lacks & (following < len(stops))).mean(axis=1))

    def parents(self) -> tuple[Snapshot, Snapshot]:
        """The winner of a binary tournament, and any other member."""
        count = len(self.members)
        first = self.random.integers(count, size=2).min()
        return self.members[first], self.members[(first + self.random.integers(1, count)) % count]
