"""What keeps a vehicle from a stop, whatever else its route holds."""

import math
from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..native import Floats, Ints
from ..problem import TOLERANCE
from .network import Network
from .rules import Rules, Terms, ceiling, closing, opening
from .words import figure, figures, listed, moments, unit

# A start, an arrival and a limit may each use the tolerance, so a proof must clear all three.
MARGIN = 3 * TOLERANCE


class Obstacle(IntEnum):
    """In the order of testing: a vehicle that meets a later one came closer to serving the stop."""

    UNTESTED = 0
    SKILL = 1
    CAPACITY = 2
    STOCK = 3
    START = 4
    ROAD_THERE = 5
    ROAD_BACK = 6
    WINDOW = 7
    LATE = 8
    END = 9
    DURATION = 10
    DISTANCE = 11
    NONE = 12


class Findings(NamedTuple):
    """For each of some stops: the first obstacle, the vehicle that meets it, and the two figures that clash."""

    obstacle: Ints
    vehicle: Ints
    needed: Floats
    allowed: Floats


def unservable(rules: Rules) -> dict[int, str]:
    """The stops that provably no valid route can serve, by position in `problem.stops`, each with the reason."""
    return Survey(rules).unservable(np.arange(len(rules.problem.stops)))


class Survey:
    """Tests stops against vehicles, many stops at a time."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.network = Network(rules)
        self.fleet = list(rules.fleet.values())

    @cached_property
    def opens(self) -> Floats:
        return np.array([opening(stop.window) for stop in self.rules.problem.stops])

    @cached_property
    def closes(self) -> Floats:
        return np.array([closing(stop.window) for stop in self.rules.problem.stops])

    @cached_property
    def due(self) -> Floats:
        return np.array([closing(stop.soft_window) for stop in self.rules.problem.stops])

    @cached_property
    def _has_skills(self) -> bool:
        return any(stop.skills for stop in self.rules.problem.stops)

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
        stops, vehicle = self.rules.problem.stops, terms.vehicle
        if self._has_skills:
            skills = set(vehicle.skills)
            yield Obstacle.SKILL, np.array([not skills.issuperset(stops[p].skills) for p in positions], float), 0.0
        for dimension, room in enumerate(vehicle.capacity or ()):
            yield Obstacle.CAPACITY, self.rules.loads[positions, dimension], room
        if terms.home.stock is not None:
            for product, units in self._orders.items():
                yield Obstacle.STOCK, units[positions], terms.home.stock.get(product, 0.0)
        yield Obstacle.START, terms.earliest_start, terms.latest_start

    def _trip_tests(self, terms: Terms, positions: Ints, detours: bool) -> "Tests":
        vehicle, network, closes = terms.vehicle, self.network, self.closes[positions]
        never_late = self.rules.problem.max_late_stops == 0
        limits = terms.latest_end, ceiling(vehicle.max_duration), ceiling(vehicle.max_distance), closes.min()
        if min(limits) == math.inf and not never_late and not self.rules.problem.matrices:
            return
        travel, nodes = network.least if detours else network.direct, positions + network.first_stop
        way_out, time_out = travel(vehicle, terms.home, nodes, True)
        way_back, time_back = travel(vehicle, terms.finish, nodes, False) if terms.finish else (0.0, 0.0)
        yield Obstacle.ROAD_THERE, np.isinf(time_out) * 1.0, 0.0
        yield Obstacle.ROAD_BACK, np.isinf(time_back) * 1.0, 0.0
        before, after = vehicle.preparation + time_out, network.service[nodes] + time_back
        start = np.maximum(terms.earliest_start + before, self.opens[positions])
        yield Obstacle.WINDOW, start, closes
        if never_late:
            yield Obstacle.LATE, start, self.due[positions]
        end = np.maximum(start + after, terms.earliest_end)
        yield Obstacle.END, end, terms.latest_end
        duration = np.maximum(before + after, end - np.minimum(terms.latest_start, closes - before))
        yield Obstacle.DURATION, duration, ceiling(vehicle.max_duration)
        yield Obstacle.DISTANCE, way_out + way_back, ceiling(vehicle.max_distance)

    def sentences(self, positions: Ints, findings: Findings) -> dict[int, str]:
        """A reason for each of the stops that meets an obstacle."""
        rows = zip(positions.tolist(), *(column.tolist() for column in findings), strict=True)
        return {row[0]: self._sentence(*row) for row in rows if row[1] != Obstacle.NONE}

    def _sentence(self, position: int, obstacle: int, vehicle: int, needed: float, allowed: float) -> str:
        rules, stop = self.rules, self.rules.problem.stops[position]
        terms = rules.fleet[rules.problem.vehicles[vehicle].id]
        who = f'vehicle "{terms.vehicle.id}"' + (", which comes closest," if len(self.fleet) > 1 else "")
        (amount, limit), (time, deadline) = figures(needed, allowed), moments(rules, needed, allowed)
        match obstacle:
            case Obstacle.SKILL:
                lacking = [skill for skill in stop.skills if all(skill not in t.vehicle.skills for t in self.fleet)]
                if lacking:
                    return f"no vehicle has the {listed('skill', lacking)}"
                return f"no vehicle has all {len(stop.skills)} of its {listed('skill', stop.skills)}"
            case Obstacle.CAPACITY:
                return self._too_heavy(position, terms)
            case Obstacle.STOCK:
                stock = terms.home.stock or {}
                product = next(p for p, units in stop.orders.items() if (units, stock.get(p, 0.0)) == (needed, allowed))
                others = ", and no other depot can supply it" if len(rules.problem.depots) > 1 else ""
                return f'out of stock: needs {amount} of "{product}"; depot "{terms.home.id}" has {limit}{others}'
            case Obstacle.START:
                return f"{who} cannot start before {time}, and its depot closes at {deadline}"
            case Obstacle.ROAD_THERE:
                return f'{who} has no road to it from depot "{terms.home.id}"'
            case Obstacle.ROAD_BACK:
                return f'{who} has no road from it to depot "{(terms.finish or terms.home).id}"'
            case Obstacle.WINDOW:
                return f"unreachable in its window, which closes at {deadline}: {who} cannot arrive before {time}"
            case Obstacle.LATE:
                return f"no stop may be late, and it is due by {deadline}: {who} cannot serve it before {time}"
            case Obstacle.END:
                return f"{who} must end its route by {deadline}, but with this stop cannot end before {time}"
            case Obstacle.DURATION:
                return f"needs a route with a duration of at least {amount}; {who} is limited to {limit}"
            case _:
                return f"needs a route with a distance of at least {amount}; {who} is limited to {limit}"

    def _too_heavy(self, position: int, closest: Terms) -> str:
        skills, load = set(self.rules.problem.stops[position].skills), self.rules.loads[position]
        skilled = [terms.vehicle.capacity or () for terms in self.fleet if skills <= set(terms.vehicle.skills)]
        which = "vehicle" if len(skilled) == len(self.fleet) else "vehicle with its skills"
        for dimension, (amount, room) in enumerate(zip(load, np.max(skilled, axis=0), strict=True)):
            if amount > room + TOLERANCE:
                needs, holds = figures(amount, room)
                return f"needs {needs} {unit(self.rules, dimension)}; the largest {which} holds {holds}"
        needs = " and ".join(f"{figure(amount)} {unit(self.rules, index)}" for index, amount in enumerate(load))
        holds = " and ".join(map(figure, closest.vehicle.capacity or ()))
        return f'needs {needs}; no {which} holds all of that: "{closest.vehicle.id}" holds {holds}'


# An obstacle, what each stop needs, and what is allowed.
Tests = Iterator[tuple[Obstacle, Floats | float, Floats | float]]
