"""What keeps a vehicle from a stop, whatever else its route holds."""

import math
from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core import (
    TOLERANCE,
    ClosedForm,
    FloatGrid,
    Floats,
    Ints,
    Rules,
    Terms,
    counted,
    figure,
    figures,
    moments,
    unit,
)
from .network import Measure, Network
from .windows import ceiling, closing, next_opening, opening

# A start, an arrival and a limit may each use the tolerance, so a proof must clear all three.
MARGIN = 3 * TOLERANCE


class Obstacle(IntEnum):
    """In the order of testing: a vehicle that meets a later one came closer to serving the stop."""

    UNTESTED = 0
    PINNED = 1
    BARRED = 2
    STOPS = 3
    CAPACITY = 4
    STOCK = 5
    START = 6
    RELEASE = 7
    ROAD_THERE = 8
    ROAD_BACK = 9
    WINDOW = 10
    LATE = 11
    END = 12
    DURATION = 13
    DISTANCE = 14
    DRIVING = 15
    NONE = 16


class Findings(NamedTuple):
    """For each of some stops: the first obstacle, the vehicle that meets it, and the two figures that clash."""

    obstacle: Ints
    vehicle: Ints
    needed: Floats
    allowed: Floats


class Survey:
    """Tests stops against vehicles, many stops at a time."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.network = Network(rules)
        self.fleet = list(rules.fleet.values())

    def limits(self, terms: Terms) -> ClosedForm:
        """What the rules are known to ask of a vehicle. A key of the problem means only what its rule makes of it."""
        return self.rules.closed_form(terms.vehicle)[0]

    @cached_property
    def shared_limits(self) -> ClosedForm:
        """The stock, and the cap on late stops, which are alike for all vehicles."""
        return self.limits(self.fleet[0])

    @cached_property
    def opens(self) -> Floats:
        return np.array([opening(s.windows[0] if s.windows else s.window) for s in self.rules.problem.stops])

    @cached_property
    def closes(self) -> Floats:
        return np.array([closing(s.windows[-1] if s.windows else s.window) for s in self.rules.problem.stops])

    @cached_property
    def due(self) -> Floats:
        return np.array([closing(stop.soft_window) for stop in self.rules.problem.stops])

    @cached_property
    def releases(self) -> Floats:
        return np.array([stop.release for stop in self.rules.problem.stops])

    @cached_property
    def peaks(self) -> FloatGrid:
        """The most that is on board for a stop's sake, as the vehicle arrives or as it leaves."""
        data = self.rules.data
        if not self.rules.collects:
            return data.deliveries
        return np.maximum(data.deliveries - np.minimum(data.shipped, 0.0), data.pickups + np.maximum(data.shipped, 0.0))

    @cached_property
    def _has_several_windows(self) -> NDArray[np.bool_]:
        return np.array([len(stop.windows) > 1 for stop in self.rules.problem.stops], bool)

    def earliest_service(self, position: int, arrivals: Floats) -> Floats:
        """When service at one stop can start after each of these arrivals. After its last window, that is at once."""
        start: Floats = np.maximum(arrivals, self.opens[position])
        for earlier, later in pairwise(self.rules.problem.stops[position].windows):
            start = np.where(start > closing(earlier) + MARGIN, np.maximum(start, opening(later)), start)
        return start

    @cached_property
    def _orders(self) -> dict[str, Floats]:
        problem = self.rules.problem
        return {
            item.id: np.array([stop.orders.get(item.id, 0.0) for stop in problem.stops]) for item in problem.products
        }

    def unservable(self, positions: Ints) -> dict[int, str]:
        doubtful = positions[self.closest(positions, detours=False).obstacle != Obstacle.NONE]
        return self.sentences(doubtful, self.closest(doubtful, detours=True))

    def closest(self, positions: Ints, detours: bool) -> Findings:
        """For each stop, the findings of the vehicle that comes closest to serving it."""
        size = len(positions)
        best = Findings(np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size), np.zeros(size))
        for terms in self.fleet:
            pending = np.flatnonzero(best.obstacle != Obstacle.NONE)
            if not len(pending):
                break
            found, held = self.test(terms, positions[pending], detours), best.obstacle[pending]
            nearer = found.needed - found.allowed < best.needed[pending] - best.allowed[pending]
            better = (found.obstacle > held) | ((found.obstacle == held) & nearer)
            for column, values in zip(best, found, strict=True):
                column[pending[better]] = values[better]
        return best

    def test(self, terms: Terms, positions: Ints, detours: bool) -> Findings:
        """Test one vehicle: on direct trips, or with `detours` on the least that any trip could take."""
        size = len(positions)
        found = Findings(np.full(size, Obstacle.NONE), np.full(size, terms.position), np.zeros(size), np.zeros(size))
        with np.errstate(invalid="ignore"):
            for tests in (self._cargo_tests, self._trip_tests):
                pending = np.flatnonzero(found.obstacle == Obstacle.NONE)
                for obstacle, needed, allowed in tests(terms, positions[pending], detours) if len(pending) else ():
                    fails = (needed > allowed + MARGIN) & (found.obstacle[pending] == Obstacle.NONE)
                    if fails.any():
                        found.obstacle[pending[fails]] = obstacle
                        found.needed[pending[fails]] = np.broadcast_to(needed, fails.shape)[fails]
                        found.allowed[pending[fails]] = np.broadcast_to(allowed, fails.shape)[fails]
        return found

    def _cargo_tests(self, terms: Terms, positions: Ints, detours: bool) -> "Tests":
        rules, vehicle, limits = self.rules, terms.vehicle, self.limits(terms)
        if others := [position for position, owner in rules.pins.items() if owner is not vehicle]:
            yield Obstacle.PINNED, np.isin(positions, others) * 1.0, 0.0
        if terms.eligibility:
            yield Obstacle.BARRED, ~rules.eligibility.allowed(vehicle, positions) * 1.0, 0.0
        if limits.max_stops < 2:
            yield Obstacle.STOPS, 1.0 + np.isin(positions, list(rules.shipments)), limits.max_stops
        for dimension, room in enumerate(vehicle.capacity or ()):
            yield Obstacle.CAPACITY, self.peaks[positions, dimension], room
        reloads = self.network.reload_depots(vehicle)
        if limits.stock and self._orders:
            shortages = [self._shortage(limits, depot.id, positions) for depot in (terms.home, *reloads)]
            yield Obstacle.STOCK, np.min(shortages, axis=0), 0.0
        yield Obstacle.START, terms.earliest_start, terms.latest_start
        if (last_loading := max([terms.latest_start, *(closing(depot.window) for depot in reloads)])) < math.inf:
            yield Obstacle.RELEASE, self.releases[positions], last_loading

    def _shortage(self, limits: ClosedForm, depot: str, positions: Ints) -> Floats:
        """For each stop, the most units of any product that the depot lacks."""
        if (stock := limits.stock.get(depot)) is None:
            return np.zeros(len(positions))
        lacking = [units[positions] - stock.get(key, 0.0) for key, units in self._orders.items()]
        return np.array(lacking, np.float64).max(axis=0, out=np.empty(len(positions)))

    def _trip_tests(self, terms: Terms, positions: Ints, detours: bool) -> "Tests":
        vehicle, network, closes, limits = terms.vehicle, self.network, self.closes[positions], self.limits(terms)
        never_late = limits.max_late_stops == 0
        bounds = terms.latest_end, ceiling(vehicle.max_duration), limits.max_distance, limits.max_driving, closes.min()
        if min(bounds) == math.inf and not never_late and not self.rules.problem.matrices:
            return
        travel, nodes = network.least if detours else network.direct, positions + network.first_stop

        def ways(measure: Measure) -> tuple[Floats | float, Floats | float]:
            out = 0.0 if vehicle.open_start else travel(vehicle, terms.home, nodes, True, measure)
            return out, travel(vehicle, terms.finish, nodes, False, measure) if terms.finish else 0.0

        time_out, time_back = ways(Measure.TIME)
        yield Obstacle.ROAD_THERE, np.isinf(time_out) * 1.0, 0.0
        yield Obstacle.ROAD_BACK, np.isinf(time_back) * 1.0, 0.0
        before, after = vehicle.preparation + time_out, network.work(vehicle)[nodes] + time_back
        arrivals = terms.earliest_start + before
        if (releases := self.releases[positions]).any():
            # The goods are loaded at home or at a reload, whichever is nearer.
            ways_on = [travel(vehicle, depot, nodes, True, Measure.TIME) for depot in network.reload_depots(vehicle)]
            arrivals = np.maximum(arrivals, releases + vehicle.preparation + reduce(np.minimum, ways_on, time_out))
        start = np.maximum(arrivals, self.opens[positions])
        for index in np.flatnonzero(self._has_several_windows[positions]).tolist():
            start[index] = next_opening(self.rules.problem.stops[positions[index]], start[index], MARGIN)
        yield Obstacle.WINDOW, start, closes
        if never_late:
            yield Obstacle.LATE, start, self.due[positions]
        end = np.maximum(start + after, terms.earliest_end)
        yield Obstacle.END, end, terms.latest_end
        duration = np.maximum(before + after, end - np.minimum(terms.latest_start, closes - before))
        yield Obstacle.DURATION, duration, ceiling(vehicle.max_duration)
        if limits.max_distance < math.inf:
            yield Obstacle.DISTANCE, np.add(*ways(Measure.DISTANCE)), limits.max_distance
        if limits.max_driving < math.inf:
            yield Obstacle.DRIVING, np.add(*ways(Measure.DRIVING)), limits.max_driving

    def sentences(self, positions: Ints, findings: Findings) -> dict[int, str]:
        """A reason for each of the stops that meets an obstacle."""
        rows = zip(positions.tolist(), *(column.tolist() for column in findings), strict=True)
        return {row[0]: self._sentence(*row) for row in rows if row[1] != Obstacle.NONE}

    def _sentence(self, position: int, obstacle: int, vehicle: int, needed: float, allowed: float) -> str:
        rules, stop = self.rules, self.rules.problem.stops[position]
        terms = rules.fleet[rules.problem.vehicles[vehicle].id]
        who = f'vehicle "{terms.vehicle.id}"' + (
            ", which comes closest," if len(self._candidates(position)) > 1 else ""
        )
        (amount, limit), (time, deadline) = figures(needed, allowed), moments(rules, needed, allowed)
        match obstacle:
            case Obstacle.BARRED:
                return rules.eligibility.why_none([each.vehicle for each in self._candidates(position)], position)
            case Obstacle.STOPS:
                return f"needs a route with at least {counted(needed, 'stop')}; {who} is limited to {limit}"
            case Obstacle.CAPACITY:
                return self._too_heavy(position, terms)
            case Obstacle.STOCK:
                stock = self.limits(terms).stock[terms.home.id]
                product = max(stop.orders, key=lambda key: stop.orders[key] - stock.get(key, 0.0))
                amount, limit = figures(stop.orders[product], stock.get(product, 0.0))
                others = ", and no other depot can supply it" if len(rules.problem.depots) > 1 else ""
                return f'out of stock: needs {amount} of "{product}"; depot "{terms.home.id}" has {limit}{others}'
            case Obstacle.RELEASE:
                return f"its goods are released at {time}, and {who} must begin its last loading by {deadline}"
            case Obstacle.START:
                return f"{who} cannot start before {time}, and its depot closes at {deadline}"
            case Obstacle.ROAD_THERE:
                return f'{who} has no road to it from depot "{terms.home.id}"'
            case Obstacle.ROAD_BACK:
                return f'{who} has no road from it to depot "{(terms.finish or terms.home).id}"'
            case Obstacle.WINDOW:
                window = "its windows, the last of which" if len(stop.windows) > 1 else "its window, which"
                cause = ", given the release of its goods" if stop.release > terms.earliest_start else ""
                return f"unreachable in {window} closes at {deadline}: {who} cannot arrive before {time}{cause}"
            case Obstacle.LATE:
                return f"no stop may be late, and it is due by {deadline}: {who} cannot serve it before {time}"
            case Obstacle.END:
                return f"{who} must end its route by {deadline}, but with this stop cannot end before {time}"
            case Obstacle.DURATION:
                return f"needs a route with a duration of at least {amount}; {who} is limited to {limit}"
            case Obstacle.DRIVING:
                return f"needs a route with at least {amount} at the wheel; {who} is limited to {limit}"
            case _:
                return f"needs a route with a distance of at least {amount}; {who} is limited to {limit}"

    def _candidates(self, position: int) -> list[Terms]:
        """The vehicle that the stop is pinned to, or else all."""
        owner = self.rules.pins.get(position)
        return self.fleet if owner is None else [self.rules.fleet[owner.id]]

    def _too_heavy(self, position: int, closest: Terms) -> str:
        rules, load, alone = self.rules, self.peaks[position], np.array([position])
        least_stops = 1 + (position in rules.shipments)
        skilled = [
            terms.vehicle.capacity or ()
            for terms in self._candidates(position)
            if self.limits(terms).max_stops >= least_stops
            and (not terms.eligibility or rules.eligibility.allowed(terms.vehicle, alone)[0])
        ]
        which = "vehicle" if len(skilled) == len(self.fleet) else "vehicle that may serve it"
        for dimension, (amount, room) in enumerate(zip(load, np.max(skilled, axis=0), strict=True)):
            if amount > room + TOLERANCE:
                needs, holds = figures(amount, room)
                return f"needs {needs} {unit(self.rules, dimension)}; the largest {which} holds {holds}"
        needs = " and ".join(f"{figure(amount)} {unit(self.rules, index)}" for index, amount in enumerate(load))
        holds = " and ".join(map(figure, closest.vehicle.capacity or ()))
        return f'needs {needs}; no {which} holds all of that: "{closest.vehicle.id}" holds {holds}'


# An obstacle, what each stop needs, and what is allowed.
Tests = Iterator[tuple[Obstacle, NDArray[np.floating[Any]] | float, Floats | float]]
