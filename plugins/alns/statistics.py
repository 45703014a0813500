"""What each operator did in a run, for the plan's notes."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core import Component, Floats, IntGrid, Struct, as_spec, inlined
from .selection import ACCEPTED, BEST, BETTER, REJECTED


class Tally(Struct):
    """For each operator of a list: its steps by outcome, what they took off the best cost, and its own time."""

    outcomes: IntGrid
    gains: Floats
    seconds: Floats


def new_tally(count: int) -> Tally:
    return Tally(outcomes=np.zeros((count, REJECTED + 1), np.int64), gains=np.zeros(count), seconds=np.zeros(count))


@inlined
def count_step(tally: Tally, chosen: int, outcome: int, gain: float, seconds: float) -> None:
    tally.outcomes[chosen, outcome] += 1
    tally.gains[chosen] += gain
    tally.seconds[chosen] += seconds


def labels_of(operators: Sequence[Component]) -> list[str]:
    """Each one's name, with the values that tell it from others of that name, or else with its position."""
    specs, labels = [as_spec(operator) for operator in operators], []
    for spec in specs:
        namesakes = [other for other in specs if other["name"] == spec["name"]]
        own = [f"{key}={value}" for key, value in spec.items() if any(other.get(key) != value for other in namesakes)]
        labels.append(" ".join([spec["name"], *own]))
    counts = Counter(labels)
    return [label if counts[label] == 1 else f"{label} #{index}" for index, label in enumerate(labels)]


def as_table(tally: Tally, operators: Sequence[Component]) -> dict[str, dict[str, Any]]:
    rows = zip(labels_of(operators), tally.outcomes.tolist(), tally.gains.tolist(), tally.seconds.tolist(), strict=True)
    return {
        label: {
            "uses": sum(outcomes),
            "best": outcomes[BEST],
            "better": outcomes[BETTER],
            "accepted": outcomes[ACCEPTED],
            "gain": gain,
            "seconds": seconds,
        }
        for label, outcomes, gain, seconds in rows
    }
