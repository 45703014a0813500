"""Shipments as Li and Lim list them: each stop has a signed demand, and names the other stop of its pair."""

from collections.abc import Mapping
from typing import NamedTuple

from ....core import Shipment
from .lines import Faults, Line


class Half(NamedTuple):
    """One stop of a pair. A pickup has 0 for `pickup` and its delivery's number for `delivery`, and vice versa."""

    line: Line
    demand: float
    pickup: float
    delivery: float


def paired(halves: Mapping[int, Half], first_node: int = 0) -> list[Shipment]:
    """The shipments among stops given by their numbers in the file. A stop's id is its number less `first_node`."""
    faults, shipments = Faults(), []
    for number, half in halves.items():
        with faults.on(half.line):
            other = _sibling(number, half, halves)
            if half.delivery:
                ends = str(number - first_node), str(other - first_node)
                shipments.append(Shipment("-".join(ends), from_=ends[0], to=ends[1], load=half.demand))
    faults.raise_any()
    return shipments


def _sibling(number: int, half: Half, halves: Mapping[int, Half]) -> int:
    if bool(half.pickup) == bool(half.delivery):
        raise half.line.fault("a stop must name either its pickup or its delivery, and have 0 for the other.")
    named, role = (half.pickup, "pickup") if half.pickup else (half.delivery, "delivery")
    if not named.is_integer() or (other := halves.get(int(named))) is None:
        raise half.line.fault(f"its {role}, {named:.12g}, is no stop of the file, which may be cut short.")
    if (other.delivery if half.pickup else other.pickup) != number:
        raise half.line.fault(f"its {role}, {named:.0f} on line {other.line.number}, does not name {number} in turn.")
    if half.delivery and (half.demand < 0 or other.demand != -half.demand):
        cause = f"a pickup's demand is positive and its delivery's the opposite, got {half.demand:.12g}"
        raise half.line.fault(f"{cause} here and {other.demand:.12g} on line {other.line.number}.")
    return int(named)
