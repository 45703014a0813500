"""The names that the restated problem adds: keys in `data`, which the rules of replanning read, and new ids."""

from collections.abc import Iterable
from itertools import count

PERIOD, CLOSED = "replan.period", "replan.closed"
KEPT_ON, PLANNED_ON = "replan.kept_on", "replan.planned_on"
TRIP, OPENS_TRIP, NEXT_DEPOT = "replan.trip", "replan.opens_trip", "replan.next_depot"
# Ids have a greatest length, which the new ones must keep too.
LONGEST_PART = 80


class Names:
    """Makes ids that differ from those taken, and still read well in the reason for an unserved stop."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)

    def new(self, name: str, remark: str) -> str:
        stem = f"{name[:LONGEST_PART]} ({remark[:LONGEST_PART]})"
        choices = (stem if number == 1 else f"{stem} {number}" for number in count(1))
        self._taken.add(fresh := next(choice for choice in choices if choice not in self._taken))
        return fresh
