"""What ties stops together, and what leaving each one out counts as."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..audit.rules import stand_in
from ..native import Ints, Table
from ..plugin.facts import RuleData
from ..problem import Stop
from .structs import NONE, Links, StopData

# The sum of all losses stays below about this, so that it is exact as a float too.
MAX_LOSS = 2**50


def link_stops(data: RuleData, reload_starts: Ints) -> dict[str, Any]:
    """Shipments, groups, and the depots of reloads."""
    links, visits = Table(Links, len(data.stops)), data.stops[: reload_starts[0]]
    for name in ("partner", "group", "next_in_group", "depot"):
        links.column(name)[:] = NONE
    links.column("depot")[len(visits) :] = np.repeat(np.arange(len(reload_starts) - 1), np.diff(reload_starts))
    numbers = {(stop.period, stop.id): n for n, stop in enumerate(visits)} if data.problem.shipments else {}
    for shipment in data.problem.shipments:
        origin, destination = (numbers.get((shipment.period, end)) for end in (shipment.from_, shipment.to))
        if origin is not None and destination is not None:
            links[origin].partner, links[destination].partner, links[origin].is_origin = destination, origin, True
    groups = _groups(visits)
    for group, members in enumerate(groups):
        links.column("group")[members], links.column("next_in_group")[members] = group, np.roll(members, -1)
    return {"links": links, "has_groups": bool(groups), "has_shipments": bool((links.column("partner") != NONE).any())}


def _groups(stops: Sequence[Stop]) -> list[list[int]]:
    """The numbers of each group's members."""
    groups: dict[str, list[int]] = {}
    for number, stop in enumerate(stops):
        if stop.group is not None:
            groups.setdefault(stop.group, []).append(number)
    return list(groups.values())


def rank_stops(data: RuleData, stop_data: Table[StopData], links: Table[Links]) -> dict[str, int]:
    """Set each stop's `skip_cost` and `loss`.

    Losses are whole numbers whose sum ranks solutions: by the pinned stops left out, then by the priorities, then by
    the required stops. Each member of a group counts as the member that a plan would list as unserved.
    """
    skip_costs = np.array([-1.0 if stop.skip_cost is None else stop.skip_cost for stop in data.stops])
    priorities = np.array([stop.priority for stop in data.stops])
    for members in _groups(data.stops) if (links.column("group") != NONE).any() else ():
        listed = stand_in(data.stops, members)
        skip_costs[members], priorities[members] = skip_costs[listed], priorities[listed]
    pins = {name for vehicle in data.problem.vehicles for name in vehicle.pinned}
    pinned = [number for number, stop in enumerate(data.stops) if stop.id in pins] if pins else []
    step = int(np.count_nonzero(skip_costs < 0)) + 1
    losses = (skip_costs < 0) + step * _whole_numbers(priorities, MAX_LOSS // (step * (len(pinned) + 1)))
    losses[pinned] += (losses.sum() // step + 1) * step
    stop_data.column("skip_cost")[:], stop_data.column("loss")[:] = skip_costs, losses
    return {"priority_loss": step, "greatest_loss": int(losses.max(initial=1))}


def _whole_numbers(priorities: Any, most: int) -> Ints:
    """The smallest whole numbers in the same proportions, to six decimals, whose sum is about `most` or less."""
    if not priorities.any():
        return np.zeros(len(priorities), np.int64)
    scale = min(1e6, 10 ** math.floor(math.log10(2**62 / priorities.sum())))
    units = np.round(priorities * scale).astype(np.int64)
    units //= max(np.gcd.reduce(units), 1)
    coarseness = int(units.sum()) // most + 1
    return np.array(np.maximum(units // coarseness, priorities > 0), np.int64)
