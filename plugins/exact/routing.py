"""The routing part of the program: who drives which arc, and the limits on load, distance, vehicles and stock.

Like Sadouni's model it has a 0/1 column per arc and kind of vehicle. Where the papers number single vehicles and
use large constants, amounts here flow along the arcs, which gives stronger bounds and no symmetry.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ...core import TOLERANCE
from .graph import DEPOT, Arc, Graph
from .program import Program, Sum, scaled


class Link(NamedTuple):
    """Arcs that share their flows: those of all vehicles between two stops, or one vehicle's at a depot."""

    tail: int
    head: int
    vehicle: str | None

    @staticmethod
    def of(arc: Arc) -> "Link":
        return Link(arc.tail, arc.head, arc.vehicle if DEPOT in (arc.tail, arc.head) else None)


class Routing:
    def __init__(self, graph: Graph, program: Program) -> None:
        self.graph, self.program, self.fleet = graph, program, graph.rules.fleet
        self.driven = {arc: program.choice(self._price(arc)) for arc in graph.arcs}
        self.served = [program.choice(-(stop.skip_cost or 0.0)) for stop in graph.stops]
        program.offset += sum(stop.skip_cost or 0.0 for stop in graph.stops)
        self.links: defaultdict[Link, list[Arc]] = defaultdict(list)
        self.arcs_of: dict[str, list[Arc]] = {name: [] for name in self.fleet}
        for arc in graph.arcs:
            self.links[Link.of(arc)].append(arc)
            self.arcs_of[arc.vehicle].append(arc)
        self.entering: defaultdict[int, list[Link]] = defaultdict(list)
        self.leaving: defaultdict[int, list[Link]] = defaultdict(list)
        for link in self.links:
            self.entering[link.head].append(link)
            self.leaving[link.tail].append(link)
        self._visit_once()
        self._strengthen()
        self._limit_loads()
        self._limit_distances()
        self._limit_total(lambda arc: arc.driving, "max_driving")
        self._limit_total(lambda arc: float(arc.head != DEPOT), "max_stops")
        self._limit_stock()

    def _price(self, arc: Arc) -> float:
        vehicle = self.fleet[arc.vehicle].vehicle
        driving = vehicle.distance_cost * arc.distance + self.graph.limits[arc.vehicle].driving_cost * arc.driving
        return driving + (vehicle.fixed_cost if arc.tail == DEPOT else 0.0)

    def total(self, arcs: list[Arc], amount: Callable[[Arc], float] = lambda _: 1.0) -> Sum:
        """The sum of an amount over those of the arcs that are driven."""
        return [(self.driven[arc], value) for arc in arcs if (value := amount(arc))]

    def routes(self, vehicle: str) -> Sum:
        return self.total([arc for arc in self.arcs_of[vehicle] if arc.tail == DEPOT])

    def _visit_once(self) -> None:
        balances: defaultdict[tuple[str, int], Sum] = defaultdict(list)
        for arc, column in self.driven.items():
            balances[arc.vehicle, arc.head].append((column, 1.0))
            balances[arc.vehicle, arc.tail].append((column, -1.0))
        for (_, node), balance in balances.items():
            if node != DEPOT:
                self.program.equal(balance, [])
        for number, served in enumerate(self.served):
            arriving = [arc for link in self.entering[number] for arc in self.links[link]]
            self.program.equal(self.total(arriving), [(served, 1.0)])
        for name, terms in self.fleet.items():
            self.program.bound(self.routes(name), upper=terms.count)

    def _strengthen(self) -> None:
        """Rows that every plan keeps anyway, and that raise the bound of the relaxation."""
        for name, arcs in self.arcs_of.items():
            routes = self.program.amount(min(self.fleet[name].count, len(self.served)), whole=True)
            self.program.equal([(routes, 1.0)], self.routes(name))
            arriving: defaultdict[int, dict[int, Arc]] = defaultdict(dict)
            for arc in arcs:
                arriving[arc.head][arc.tail] = arc
            for number in range(len(self.served)):
                self.program.at_most(self.total(list(arriving[number].values())), [(routes, 1.0)])
        for link, arcs in self.links.items():
            if DEPOT < link.tail < link.head and (back := self.links.get(Link(link.head, link.tail, None))):
                self.program.at_most(self.total(arcs + back), [(self.served[link.tail], 1.0)])

    def accumulate(
        self, use: Callable[[Arc], float], limits: Mapping[str, float], extra: Mapping[int, Sum] | None = None
    ) -> dict[Link, int]:
        """Carry a running total along each route, within the vehicle's limit.

        It grows by `use` on each arc and by `extra` at each stop. Returns the total at the tail of each link.
        """
        program = self.program
        carried = {link: program.amount() for link in self.links if link.tail != DEPOT}
        for link, column in carried.items():
            room = self.total(self.links[link], lambda arc: max(0.0, limits[arc.vehicle] - use(arc)))
            program.at_most([(column, 1.0)], room)
        for number in range(len(self.served)):
            arriving = [arc for link in self.entering[number] for arc in self.links[link]]
            before = [(carried[link], 1.0) for link in self.entering[number] if link in carried]
            after = [(carried[link], 1.0) for link in self.leaving[number]]
            program.equal(after, before + self.total(arriving, use) + (extra or {}).get(number, []))
            if least := min(map(use, arriving), default=0.0):
                for link in self.leaving[number]:
                    program.at_most(scaled(self.total(self.links[link]), least), [(carried[link], 1.0)])
        for name, arcs in self.arcs_of.items():
            program.at_most(self.total(arcs, use), scaled(self.routes(name), limits[name]))
        return carried

    def _limit_loads(self) -> None:
        connected = False
        for dimension, amounts in enumerate(zip(*self.graph.loads, strict=True)):
            capacities = {name: terms.vehicle.capacity for name, terms in self.fleet.items()}
            limits = {
                name: min(sum(amounts), room[dimension] if room else math.inf) for name, room in capacities.items()
            }
            if min(limits.values()) < sum(amounts):
                self._limit_cargo(amounts, limits)
                connected |= min(amounts) > 1e-3 * max(limits.values())
        # A total that grows at every stop rules out loops that pass no depot. If no load does, count the stops.
        if not connected:
            self._limit_cargo((1.0,) * len(self.served), dict.fromkeys(self.fleet, len(self.served)))

    def _limit_cargo(self, amounts: tuple[float, ...], limits: Mapping[str, float]) -> None:
        self.accumulate(lambda arc: 0.0 if arc.head == DEPOT else amounts[arc.head], limits)

    def _limit_total(
        self, amount: Callable[[Arc], float], key: str, needed: bool = False
    ) -> tuple[dict[Link, int], dict[str, float]]:
        """Hold each route's total of an amount to the limit of this name. Returns the flows, if any, and the limits."""
        largest: defaultdict[int, float] = defaultdict(float)
        for arc in self.graph.arcs:
            largest[arc.tail] = max(largest[arc.tail], amount(arc))
        most = sum(largest.values())
        limits = {name: min(most, getattr(form, key)) for name, form in self.graph.limits.items()}
        return self.accumulate(amount, limits) if needed or min(limits.values()) < most else {}, limits

    def _limit_distances(self) -> None:
        has_tariffs = any(form.tariffs for form in self.graph.limits.values())
        carried, limits = self._limit_total(lambda arc: arc.distance, "max_distance", needed=has_tariffs)
        for link in self.entering[DEPOT]:
            (arc,) = self.links[link]
            for tariff in self.graph.limits[arc.vehicle].tariffs:
                bands = [
                    (self.program.choice(price), min(reach + TOLERANCE / 2, limits[arc.vehicle]))
                    for reach, price in tariff
                ]
                self.program.equal([(band, 1.0) for band, _ in bands], self.total([arc]))
                self.program.at_most([(carried[link], 1.0), (self.driven[arc], arc.distance)], bands)

    def _limit_stock(self) -> None:
        drawn: defaultdict[tuple[str, str], Sum] = defaultdict(list)
        held = {}
        for arc, column in self.driven.items():
            home = self.fleet[arc.vehicle].home
            if arc.head != DEPOT and (stock := self.graph.limits[arc.vehicle].stock.get(home.id)) is not None:
                for product, units in self.graph.stops[arc.head].orders.items():
                    drawn[home.id, product].append((column, units))
                    held[home.id, product] = stock.get(product, 0.0)
        for key, terms in drawn.items():
            self.program.bound(terms, upper=held[key])
