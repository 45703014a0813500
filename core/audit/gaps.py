"""The places where one more stop could go in a period's routes, and what speaks against each.

Each test is a necessary condition, so a gap that fails one cannot take the stop while the routes keep their order.
"""

import math
from collections.abc import Iterator
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..native import Floats
from ..problem import TOLERANCE
from .obstacles import MARGIN, Survey
from .routes import Priced
from .rules import Terms, ceiling


class Lack(IntEnum):
    """In the order of testing."""

    STOCK = 0
    CAPACITY = 1
    ROAD = 2
    TIME = 3
    DURATION = 4
    DISTANCE = 5
    LATENESS = 6
    NONE = 7


class Trial(NamedTuple):
    """One stop tried in one gap. With `Lack.NONE`, `needed` is the cost of the detour.

    `slot` is the place in the route, or the dimension that lacks capacity; `subject` is the product out of stock.
    """

    lack: Lack
    needed: float
    allowed: float
    terms: Terms
    route: Priced | None = None
    slot: int = 0
    subject: str = ""

    def rank(self) -> tuple[int, float]:
        """The lower, the closer the stop came to fitting."""
        return -self.lack, self.needed - self.allowed


class Gaps:
    """Every gap in some routes of one vehicle. `None` stands for an unused vehicle's empty route."""

    def __init__(self, survey: Survey, terms: Terms, routes: list[Priced | None]) -> None:
        self.survey, self.terms, self.routes = survey, terms, routes
        nothing = (0.0,) * survey.rules.dimensions
        loads = np.array([priced.route.load if priced else nothing for priced in routes])
        self.room = np.array(terms.vehicle.capacity or [math.inf] * len(nothing)) - loads
        self.size = sum(len(priced.positions) + 1 if priced else 1 for priced in routes)
        self._columns: dict[str, Floats] = {}

    def _rows(self, number: int, priced: Priced | None) -> Iterator[tuple[float, ...]]:
        survey, terms, network = self.survey, self.terms, self.survey.network
        positions, vehicle = priced.positions if priced else [], terms.vehicle
        nodes = [network.node(terms.home), *(position + network.first_stop for position in positions)]
        nodes.append(network.node(terms.finish or terms.home))
        leg = survey.rules.legs(vehicle)
        legs = [leg(network.places[a], network.places[b]) for a, b in pairwise(nodes)]
        if terms.finish is None or not positions:
            legs[-1] = 0.0, 0.0
        service = network.service[nodes[1:-1]].tolist()
        distance = sum(length for length, _ in legs)
        busy = vehicle.preparation + sum(service) + sum(time for _, time in legs)

        ready = [terms.earliest_start + vehicle.preparation]
        for index, position in enumerate(positions):
            ready.append(max(ready[-1] + legs[index][1], survey.opens[position]) + service[index])
        # The latest arrival at the gap's far end: by hard limits, and if no stop that is on time may become late.
        latest, punctual = [terms.latest_end], [terms.latest_end]
        for index in reversed(range(len(positions))):
            position, onward = positions[index], service[index] + legs[index + 1][1]
            on_time = priced is not None and priced.route.visits[index].start <= survey.due[position] + TOLERANCE
            latest.append(min(latest[-1] - onward, survey.closes[position]))
            punctual.append(min(punctual[-1] - onward, latest[-1], survey.due[position] if on_time else math.inf))
        for index, (length, time) in enumerate(legs):
            ends = nodes[index], nodes[index + 1], terms.finish is None and index == len(positions)
            times = ready[index], latest[-1 - index], punctual[-1 - index]
            yield number, index, *ends, *times, length, distance - length, busy - time

    def _select(self, roomy: NDArray[np.bool_]) -> dict[str, Floats]:
        if not self._columns:
            names = "route", "index", "before", "after", "open", "ready", "latest", "punctual", "length", "rest", "busy"
            rows = [row for number, priced in enumerate(self.routes) for row in self._rows(number, priced)]
            self._columns = dict(zip(names, np.array(rows).T, strict=True))
        chosen = roomy[self._columns["route"].astype(np.int64)]
        return {name: column[chosen] for name, column in self._columns.items()}

    def best(self, position: int, may_be_late: bool) -> Trial:
        """The gap that comes closest to taking the stop or, among those that pass, has the cheapest detour."""
        survey, vehicle = self.survey, self.terms.vehicle
        load = survey.rules.loads[position]
        short = (load - self.room).max(axis=1)
        if short.min() > MARGIN:
            room = self.room[short.argmin()]
            dimension = int((load - room).argmax())
            return Trial(Lack.CAPACITY, load[dimension], max(room[dimension], 0.0), self.terms, slot=dimension)

        gaps, node = self._select(short <= MARGIN), position + survey.network.first_stop
        way_in, time_in = survey.network.legs(vehicle, gaps["before"].astype(np.int64), node)
        onward = survey.network.legs(vehicle, node, gaps["after"].astype(np.int64))
        way_on, time_on = np.where(gaps["open"], 0.0, onward)
        service = survey.network.service[node]
        start = np.maximum(gaps["ready"] + time_in, survey.opens[position])
        arrival = start + service + time_on
        with np.errstate(invalid="ignore"):
            overdue = np.maximum(start - survey.due[position], arrival - gaps["punctual"])
            tests = (
                (Lack.ROAD, np.isinf(way_in + way_on) * 1.0, 0.0),
                (Lack.TIME, np.maximum(start - survey.closes[position], arrival - gaps["latest"]), 0.0),
                (Lack.DURATION, gaps["busy"] + time_in + service + time_on, ceiling(vehicle.max_duration)),
                (Lack.DISTANCE, gaps["rest"] + way_in + way_on, ceiling(vehicle.max_distance)),
                (Lack.LATENESS, overdue, math.inf if may_be_late else 0.0),
            )
        alive = np.arange(len(start))
        for lack, needed, allowed in tests:
            passing = alive[needed[alive] <= allowed + MARGIN]
            if not len(passing):
                return Trial(lack, float(needed[alive].min()), allowed, self.terms)
            alive = passing
        detours = (way_in + way_on - gaps["length"])[alive]
        cheapest = alive[detours.argmin()]
        route = self.routes[int(gaps["route"][cheapest])]
        cost = vehicle.distance_cost * float(detours.min()) + (0.0 if route else vehicle.fixed_cost)
        return Trial(Lack.NONE, cost, 0.0, self.terms, route, int(gaps["index"][cheapest]))
