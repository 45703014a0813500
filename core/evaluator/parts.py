"""Dividing a solution into parts that threads can improve independently, and putting them together again."""

from collections.abc import Sequence

import numpy as np

from ..native import Ints
from .journal import commit
from .snapshot import Snapshot, add_routes, clear, forget_best, keep_if_best, snapshot
from .state import Score
from .workspace import NOW, Solution


def divide(whole: Solution, parts: Sequence[Solution], owners: Ints, random: np.random.Generator) -> bool:
    """Make each of `parts` hold the stops for which `owners` names it. A route's stops must have one owner.

    What is left of the vehicles, the stock and the cap on late stops is shared out, so that the parts keep those
    limits together if each keeps its own. Each part's best starts afresh. If the whole breaks one of those limits,
    nothing is done and the result is false.
    """
    if (
        whole.totals[NOW].overdrawn_stocks
        or whole.spare.min() < 0
        or whole.totals[NOW].late_stops > whole.late_allowance
    ):
        return False
    taken, count = snapshot(whole), len(parts)
    route_owners, sizes = owners[taken.stops[taken.starts[:-1]]], np.diff(taken.starts)
    turns = random.integers(count, size=len(whole.spare) + 1)
    late_room = whole.late_allowance - whole.totals[NOW].late_stops
    for index, part in enumerate(parts):
        clear(part, np.flatnonzero(owners == index))
        own = route_owners == index
        starts = np.concatenate(([0], np.cumsum(sizes[own])))
        add_routes(part, taken.vehicles[own], starts, taken.stops[np.repeat(own, sizes)])
        part.spare[:] = (whole.spare + (turns[:-1] + index) % count) // count
        part.stock[:] = np.maximum(whole.stock, 0) / count
        if whole.model.max_late_stops < whole.model.stop_count:
            part.late_allowance = part.totals[NOW].late_stops + (late_room + (turns[-1] + index) % count) // count
        commit(part)
        forget_best(part)
        keep_if_best(part)
    return True


def reunite(parts: Sequence[Snapshot]) -> Snapshot:
    """One snapshot of the snapshots of all the parts."""
    sizes = np.concatenate([np.diff(part.starts) for part in parts])
    scores = [part.score for part in parts]
    return Snapshot(
        np.concatenate([part.vehicles for part in parts]),
        np.concatenate(([0], np.cumsum(sizes))),
        np.concatenate([part.stops for part in parts]),
        Score(any(s.broken for s in scores), sum(s.missing for s in scores), sum(s.cost for s in scores)),
    )
