"""Keeping the best of the snapshots that a search has made or received."""

from collections.abc import Iterable

from ..evaluator.snapshot import Snapshot


class Incumbent:
    """The best snapshot offered so far, beginning with the best of `starts`.

    Snapshots are compared by `Score.beats`, so the same routes, with their cost summed in another order, do not
    displace the one that is held.
    """

    def __init__(self, starts: Iterable[Snapshot] = ()) -> None:
        self._best = min(starts, key=lambda start: start.score, default=None)

    @property
    def best(self) -> Snapshot:
        """The snapshot that is held. Raises `LookupError` if none has been offered."""
        if self._best is None:
            raise LookupError("no snapshot has been offered yet")
        return self._best

    def offer(self, snapshot: Snapshot) -> bool:
        """Keep the snapshot if it is the first, or beats the best. Returns whether it was kept."""
        if self._best is not None and not snapshot.score.beats(self._best.score):
            return False
        self._best = snapshot
        return True
