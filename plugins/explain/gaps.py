"""The places where one more stop could go in a period's routes, and what speaks against each.

Each test is a necessary condition, so a gap that fails one cannot take the stop while the routes keep their order
and their reloads. Breaks, and rules without a closed form, are left to `attempts`.
"""

import math
from collections.abc import Callable, Iterator
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core import TOLERANCE, Depot, FloatGrid, Floats, Ints, Priced, Terms
from .obstacles import MARGIN, Survey
from .windows import ceiling, closing, opening

# Of the gaps that pass, so many are kept for a full trial.
MOST_PASSED = 4
_COLUMNS = (
    *("trip", "index", "before", "after", "open_start", "open_end"),
    *("ready", "since_loading", "last_loading", "latest", "punctual", "length", "distance", "driving", "busy"),
)


class Lack(IntEnum):
    """In the order of testing."""

    STOPS = 0
    STOCK = 1
    CAPACITY = 2
    ROAD = 3
    TIME = 4
    DURATION = 5
    DISTANCE = 6
    DRIVING = 7
    LATENESS = 8
    NONE = 9


class Trial(NamedTuple):
    """One stop tried in one vehicle's gaps. With `Lack.NONE`, `needed` is the cost of the cheapest detour.

    `places` then has the best gaps, each as a route and a position among its calls. For a lack of stock, `subject`
    has the product and the depot; for one of capacity, `dimension` says which.
    """

    lack: Lack
    needed: float
    allowed: float
    terms: Terms
    places: tuple[tuple[Priced | None, int], ...] = ()
    dimension: int = 0
    subject: tuple[str, str] = ("", "")

    def rank(self) -> tuple[int, float]:
        """The lower, the closer the stop came to fitting."""
        return -self.lack, self.needed - self.allowed


class _Trip(NamedTuple):
    """A trip's route, its depot, and its gaps: gap k follows k calls. None lies before a pinned stop."""

    route: Priced | None
    depot: Depot
    first_leg: int
    gaps: range


def call_nodes(survey: Survey, priced: Priced | None) -> list[int]:
    """A route's stops and reloads, in order."""
    network = survey.network
    nodes = [position + network.first_stop for position in priced.positions] if priced else []
    for reload in reversed(priced.route.reloads) if priced else ():
        nodes.insert(reload.before, network.node(survey.rules.depots[reload.depot]))
    return nodes


class Gaps:
    """Every gap in some routes of one vehicle. `None` stands for an unused vehicle's empty route."""

    def __init__(self, survey: Survey, terms: Terms, routes: list[Priced | None]) -> None:
        self.survey, self.terms, self.routes = survey, terms, routes
        self.limits = survey.limits(terms)
        self.trips = [trip for priced in routes for trip in self._trips(priced) if trip.gaps]
        self.capacity = np.array(terms.vehicle.capacity or [math.inf] * survey.rules.dimensions)
        # What each trip has to spare as it leaves its depot.
        self.room = self.capacity - np.array([self._first_load(trip) for trip in self.trips])
        self.size = sum(len(trip.gaps) for trip in self.trips)
        self._stops = np.array([len(trip.route.positions) if trip.route else 0 for trip in self.trips])
        self._depots = np.array([survey.network.node(trip.depot) for trip in self.trips])

    def _trips(self, priced: Priced | None) -> Iterator[_Trip]:
        stops, reloads = (len(priced.positions), priced.route.reloads) if priced else (0, ())
        depots = [self.terms.home, *(self.survey.rules.depots[reload.depot] for reload in reloads)]
        pinned = min(len(self.terms.vehicle.pinned), stops)
        for number, (first, last) in enumerate(pairwise([0, *(reload.before for reload in reloads), stops])):
            yield _Trip(priced, depots[number], first + number, range(max(first, pinned) + number, last + number + 1))

    def _first_load(self, trip: _Trip) -> Floats | tuple[float, ...]:
        if trip.route is None:
            return (0.0,) * len(self.capacity)
        if self.survey.rules.collects or trip.route.route.reloads:
            return trip.route.loads[trip.first_leg]  # type: ignore[no-any-return]
        return trip.route.route.load

    def _route_rows(self, priced: Priced | None) -> list[tuple[float, ...]]:
        """For each gap of a route, the columns from "index" on."""
        survey, terms, network, vehicle = self.survey, self.terms, self.survey.network, self.terms.vehicle
        nodes = [network.node(terms.home), *call_nodes(survey, priced), network.node(terms.finish or terms.home)]
        legs = priced.legs if priced else [(0.0, 0.0)]
        work = np.where(
            np.array(nodes) < network.first_stop, vehicle.preparation, network.work(vehicle)[nodes]
        ).tolist()
        opens, closes, due = self._windows(priced, nodes)
        distance, driving = map(sum, zip(*legs, strict=True))
        busy = sum(work[:-1]) + driving

        ready, since, last_loading = [opens[0] + work[0]], [work[0]], [closes[0]]
        for index, (_, time) in enumerate(legs[:-1], 1):
            loads = nodes[index] < network.first_stop
            ready.append(max(ready[-1] + time, opens[index]) + work[index])
            since.append(work[index] + (0.0 if loads else since[-1] + time))
            last_loading.append(closes[index] if loads else last_loading[-1])
        # The latest arrival at the gap's far end: by hard limits, and if no stop that is on time may become late.
        latest, punctual = [terms.latest_end], [terms.latest_end]
        for index in reversed(range(1, len(legs))):
            onward = work[index] + legs[index][1]
            latest.append(min(latest[-1] - onward, closes[index]))
            punctual.append(min(punctual[-1] - onward, latest[-1], due[index]))
        return [
            (
                *(index, nodes[index], nodes[index + 1]),
                *(vehicle.open_start and index == 0, terms.finish is None and index == len(legs) - 1),
                *(ready[index], since[index], last_loading[index], latest[-1 - index], punctual[-1 - index]),
                *(length, distance - length, driving - time, busy - time),
            )
            for index, (length, time) in enumerate(legs)
        ]

    def _windows(self, priced: Priced | None, nodes: list[int]) -> tuple[list[float], list[float], list[float]]:
        """For the start and each call: when it may begin at the earliest and the latest, and without becoming late."""
        survey, network, visits = self.survey, self.survey.network, iter(priced.route.visits if priced else ())
        opens, closes, due, loading = [self.terms.earliest_start], [self.terms.latest_start], [math.inf], 0
        for index, node in enumerate(nodes[1:-1], 1):
            if (position := node - network.first_stop) < 0:
                window, loading = network.places[node].window, index
                ends = opening(window), closing(window), math.inf
            else:
                on_time = next(visits).start <= survey.due[position] + TOLERANCE
                ends = survey.opens[position], survey.closes[position], survey.due[position] if on_time else math.inf
                opens[loading] = max(opens[loading], survey.rules.problem.stops[position].release)
            for column, value in zip((opens, closes, due), ends, strict=True):
                column.append(value)
        return opens, closes, due

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        by_route = {id(priced): self._route_rows(priced) for priced in self.routes}
        rows = [(n, *by_route[id(trip.route)][gap]) for n, trip in enumerate(self.trips) for gap in trip.gaps]
        return dict(zip(_COLUMNS, np.array(rows).T, strict=True))

    @cached_property
    def _rooms(self) -> FloatGrid:
        """For each gap, the least room on its trip up to it, the room on its own leg, and the least from it on."""
        parts = []
        for route, _, first, gaps in self.trips:
            loads = route.loads[first : gaps.stop] if route else np.zeros((1, len(self.capacity)))
            peaks = np.maximum.accumulate(loads), loads, np.maximum.accumulate(loads[::-1])[::-1]
            parts.append(np.stack(peaks, axis=1)[gaps.start - first :])
        return self.capacity - np.concatenate(parts)  # type: ignore[no-any-return]

    def best(self, position: int, stock_left: Callable[[Depot, str], float], may_be_late: bool) -> Trial:
        """What keeps the stop from the gap that comes closest to taking it, or else the gaps that pass."""
        rules, trips = self.survey.rules, self._stops < self.limits.max_stops
        if not trips.any():
            return Trial(Lack.STOPS, self._stops.min() + 1, self.limits.max_stops, self.terms)
        shortages = []
        for node in np.unique(self._depots[trips]).tolist() if self.limits.stock else ():
            depot = rules.problem.depots[node]
            for product, units in rules.problem.stops[position].orders.items():
                if units > (left := stock_left(depot, product)) + TOLERANCE:
                    shortages.append(Trial(Lack.STOCK, units, max(left, 0.0), self.terms, subject=(product, depot.id)))
                    trips &= self._depots != node
                    break
        if not trips.any():
            return min(shortages, key=Trial.rank)
        load = rules.loads[position]
        roomy = trips & ((load - self.room).max(axis=1) <= MARGIN)
        if not roomy.any():
            return self._too_full(load[None, :], self.room[trips][:, None, :])
        chosen = np.flatnonzero(roomy[self._columns["trip"].astype(np.int64)])
        if rules.collects:
            needs = np.array([load, self.survey.peaks[position], rules.data.pickups[position]])
            fitting = chosen[(needs - self._rooms[chosen]).max(axis=(1, 2)) <= MARGIN]
            if not len(fitting):
                return self._too_full(needs, self._rooms[chosen])
            chosen = fitting
        return self._best_way(position, chosen, may_be_late)

    def _too_full(self, needs: FloatGrid, rooms: FloatGrid) -> Trial:
        room = rooms[(needs - rooms).max(axis=(1, 2)).argmin()]
        kind, dimension = divmod(int((needs - room).argmax()), needs.shape[1])
        left = max(room[kind, dimension], 0.0)
        return Trial(Lack.CAPACITY, needs[kind, dimension], left, self.terms, dimension=dimension)

    def _best_way(self, position: int, chosen: Ints, may_be_late: bool) -> Trial:
        survey, network, vehicle, limits = self.survey, self.survey.network, self.terms.vehicle, self.limits
        gaps, node = {name: column[chosen] for name, column in self._columns.items()}, position + network.first_stop
        way_in, time_in = np.where(gaps["open_start"], 0.0, network.legs(vehicle, gaps["before"].astype(int), node))
        way_on, time_on = np.where(gaps["open_end"], 0.0, network.legs(vehicle, node, gaps["after"].astype(int)))
        work, release = network.work(vehicle)[node], survey.rules.problem.stops[position].release
        start = survey.earliest_service(position, np.maximum(gaps["ready"], release + gaps["since_loading"]) + time_in)
        arrival = start + work + time_on
        with np.errstate(invalid="ignore"):
            missed = np.maximum(start - survey.closes[position], arrival - gaps["latest"])
            overdue = np.maximum(start - survey.due[position], arrival - gaps["punctual"])
            tests = (
                (Lack.ROAD, np.isinf(way_in + way_on) * 1.0, 0.0),
                (Lack.TIME, np.maximum(missed, release - gaps["last_loading"]), 0.0),
                (Lack.DURATION, gaps["busy"] + time_in + work + time_on, ceiling(vehicle.max_duration)),
                (Lack.DISTANCE, gaps["distance"] + way_in + way_on, limits.max_distance),
                (Lack.DRIVING, gaps["driving"] + time_in + time_on, limits.max_driving),
                (Lack.LATENESS, overdue, math.inf if may_be_late else 0.0),
            )
        alive = np.arange(len(start))
        for lack, needed, allowed in tests:
            passing = alive[needed[alive] <= allowed + MARGIN]
            if not len(passing):
                return Trial(lack, float(needed[alive].min()), allowed, self.terms)
            alive = passing
        detours = (way_in + way_on - gaps["length"])[alive]
        rank = min(MOST_PASSED, len(detours)) - 1
        few = np.flatnonzero(detours <= np.partition(detours, rank)[rank])
        cheapest = alive[few[detours[few].argsort(kind="stable")[:MOST_PASSED]]].tolist()
        places = tuple((self.trips[int(gaps["trip"][gap])].route, int(gaps["index"][gap])) for gap in cheapest)
        cost = vehicle.distance_cost * float(detours.min()) + (0.0 if places[0][0] else vehicle.fixed_cost)
        return Trial(Lack.NONE, cost, 0.0, self.terms, places)
