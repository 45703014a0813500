"""The timing part of the program: windows, waiting, durations, penalties and the cap on late stops."""

import math

from ...core import TOLERANCE, Rules, Stop
from .graph import DEPOT, ceiling, opening
from .program import Sum, scaled
from .routing import Link, Routing
from .shapes import charge_delay


def time_matters(rules: Rules, stops: list[Stop]) -> bool:
    """Whether any schedule could break a limit or cost anything."""
    for terms in rules.fleet.values():
        vehicle = terms.vehicle
        if (
            vehicle.time_cost
            or min(terms.latest_end, *map(ceiling, (vehicle.max_duration, vehicle.soft_end))) < math.inf
        ):
            return True
    return any(window != (None, None) for stop in stops for window in (stop.window, stop.soft_window))


class Timing:
    """Each link carries the start of service at its tail, or of its route, and 0 if it is not driven."""

    def __init__(self, routing: Routing) -> None:
        self.routing, self.program, self.graph = routing, routing.program, routing.graph
        self.rules = self.graph.rules
        self.clock = {link: self._clock(link) for link in routing.links}
        self.waits = {number: self._wait(number) for number in range(len(self.graph.stops))}
        self.ends = {link: self._end(link) for link in routing.entering[DEPOT]}
        self._price_stops()
        self._price_durations()
        self._limit_durations()

    def _clock(self, link: Link) -> int:
        column, arcs, total = self.program.amount(), self.routing.links[link], self.routing.total
        self.program.at_most(total(arcs, lambda arc: arc.earliest), [(column, 1.0)])
        self.program.at_most([(column, 1.0)], total(arcs, lambda arc: min(arc.latest, self.graph.horizon)))
        return column

    def _arrival(self, link: Link) -> Sum:
        return [(self.clock[link], 1.0), *self.routing.total(self.routing.links[link], lambda arc: arc.time)]

    def _start(self, number: int) -> Sum:
        return [(self.clock[link], 1.0) for link in self.routing.leaving[number]]

    def _wait(self, number: int) -> Sum:
        wait = [(self.program.amount(), 1.0)] if self.rules.problem.waiting else []
        arrival = [term for link in self.routing.entering[number] for term in self._arrival(link)]
        self.program.equal(self._start(number), arrival + wait)
        return wait

    def _end(self, link: Link) -> Sum:
        (arc,) = self.routing.links[link]
        terms, driven, end = self.rules.fleet[arc.vehicle], self.routing.driven[arc], self._arrival(link)
        if terms.earliest_end > arc.earliest + arc.time:
            end.append((self.program.amount(), 1.0))
            self.program.at_most([(driven, terms.earliest_end)], end)
        if (due := terms.vehicle.soft_end) is not None:
            latest = max(min(arc.latest, self.graph.horizon) + arc.time, terms.earliest_end)
            charge_delay(self.program, self.rules.late, terms.vehicle.late_cost, [*end, (driven, -due)], latest - due)
        return end

    def _price_stops(self) -> None:
        program, late_stops = self.program, []
        cap = min(form.max_late_stops for form in self.graph.limits.values())
        for number, stop in enumerate(self.graph.stops):
            arcs = [arc for link in self.routing.leaving[number] for arc in self.routing.links[link]]
            if not arcs:
                continue
            start, served = self._start(number), self.routing.served[number]
            if (soonest := opening(stop.soft_window) - min(arc.earliest for arc in arcs)) > 0:
                earliness = [(served, opening(stop.soft_window)), *scaled(start, -1)]
                charge_delay(program, self.rules.early, stop.early_cost, earliness, soonest)
            due = ceiling(stop.soft_window[1])
            if (longest := min(self.graph.horizon, max(arc.latest for arc in arcs)) - due) > 0:
                delay = [*start, (served, -due)]
                charge_delay(program, self.rules.late, stop.late_cost, delay, longest)
                if cap < math.inf:
                    late_stops.append((program.choice(), 1.0))
                    program.at_most(delay, scaled(late_stops[-1:], longest))
                    arriving = [arc for link in self.routing.entering[number] for arc in self.routing.links[link]]
                    too_slow = [arc for arc in arriving if arc.earliest + arc.time > due + TOLERANCE]
                    program.at_most(self.routing.total(too_slow), late_stops[-1:])
        if cap < math.inf:
            program.bound(late_stops, upper=cap)

    def _price_durations(self) -> None:
        for name, terms in self.rules.fleet.items():
            if terms.vehicle.time_cost:
                durations = [term for link, end in self.ends.items() if link.vehicle == name for term in end]
                durations += [(self.clock[link], -1.0) for link in self.routing.leaving[DEPOT] if link.vehicle == name]
                self.program.charge(durations, terms.vehicle.time_cost)
                # True of every plan anyway, but it stops the relaxation from passing time between vehicles.
                self.program.at_most(self.routing.total(self.routing.arcs_of[name], lambda arc: arc.time), durations)

    def _limit_durations(self) -> None:
        horizon = self.graph.horizon
        limits = {name: min(horizon, ceiling(terms.vehicle.max_duration)) for name, terms in self.rules.fleet.items()}
        if min(limits.values()) == horizon:
            return
        elapsed = self.routing.accumulate(lambda arc: arc.time, limits, self.waits)
        for link, end in self.ends.items():
            allowed = self.routing.total(self.routing.links[link], lambda arc: limits[arc.vehicle])
            self.program.at_most([(elapsed[link], 1.0), *end, (self.clock[link], -1.0)], allowed)
