"""The loops that apply a segment rule. They are compiled anew for each rule, with its methods merged in.

A call through an address for each join would cost several times as much as the join.
"""

from functools import cache
from math import isnan
from typing import Any, ClassVar

import numpy as np
from attrs import frozen

from ..component import memory
from ..model.structs import SLACK, Model
from ..model.travel import distance, distance_into, is_reload, travel_time
from ..native import FloatGrid, Floats, Ints, Table, inlined, kernel, required
from ..native.binding import Bindable
from ..native.functions import Kernel
from ..native.reading import fields_read
from ..plugin.facts import Leg
from ..plugin.rules import SegmentRule, summary_type
from .state import RULES, Node, Quote, RouteState


def _part(name: str) -> Any:
    return memory(lambda self, parts: parts[name])


@frozen
class SegmentLoops(Bindable):
    """One segment rule's summaries in one solution. `cost` and `excess` are the result of the last call."""

    kind: ClassVar[str] = SegmentRule.kind
    model: Model = _part("model")
    nodes: Table[Node] = _part("nodes")
    routes: Table[RouteState] = _part("routes")
    quote: Quote = _part("quote")
    weights: Floats = _part("weights")
    number: int = _part("number")
    # The summaries from the start of a node's route through the node, and from the node to the end.
    prefixes: FloatGrid = _part("prefixes")
    suffixes: FloatGrid = _part("suffixes")
    # Each route's cost and excess.
    prices: FloatGrid = _part("prices")
    cost: float = memory(lambda self, parts: 0.0)
    excess: float = memory(lambda self, parts: 0.0)

    @required
    def update(self, route: int, first: int, last: int) -> None:
        """Price a route anew, given that the nodes before `first` and after `last` kept their summaries."""

    @required
    def try_insertion(self, stop: int, after: int) -> None:
        """Price the route of `after` as if the stop followed that node."""

    @required
    def screen(self, count: int) -> None:
        """Add what the rule charges to the bounds of so many offered positions."""

    @required
    def fold(self, vehicle: int, stops: Ints) -> None:
        """Price a route with these stops, from scratch."""


def segment_parts(rule: Any, node_count: int, route_count: int) -> dict[str, Any]:
    """The arrays that the loops of a bound rule need for themselves."""
    shape = node_count, len(summary_type(type(rule._component))._fields)
    return {
        "rule": rule,
        "prefixes": np.zeros(shape),
        "suffixes": np.zeros(shape),
        "prices": np.zeros((route_count, 2)),
    }


def _merged(rule: Any, name: str, default: Any) -> Any:
    own = getattr(rule, name)
    return inlined(own.function if isinstance(own, Kernel) else default)


@cache
def loops_for(kind: Any) -> type[SegmentLoops]:
    """The loops of one class of rule."""
    from ..native.tuples import cast_like, load_row, store_row

    summary = summary_type(kind)
    blank = SegmentRule.depot(object.__new__(kind), 0)
    own_visit, own_join = inlined(kind.visit.function), inlined(kind.join.function)
    own_depot = _merged(kind, "depot", lambda self, vehicle: blank)
    own_cost, own_excess = (_merged(kind, name, lambda self, vehicle, whole: 0.0) for name in ("cost_of", "excess_of"))
    read = fields_read(kind.join, 2, frozenset(Leg._fields))
    reads_legs, reads_times, per_trip = bool(read), "time" in read, kind.per_trip

    @inlined
    def visit(rule: kind, vehicle: int, stop: int) -> summary:  # type: ignore[valid-type]
        return cast_like(own_visit(rule, vehicle, stop), blank)  # type: ignore[no-any-return]

    @inlined
    def depot(rule: kind, vehicle: int) -> summary:  # type: ignore[valid-type]
        return cast_like(own_depot(rule, vehicle), blank)  # type: ignore[no-any-return]

    @inlined
    def join(rule: kind, first: summary, leg: Leg, second: summary) -> summary:  # type: ignore[valid-type]
        return cast_like(own_join(rule, first, leg, second), blank)  # type: ignore[no-any-return]

    @inlined
    def judge(rule: kind, vehicle: int, whole: summary) -> tuple[float, float]:  # type: ignore[valid-type]
        excess = float(own_excess(rule, vehicle, whole))
        return float(own_cost(rule, vehicle, whole)), 0.0 if excess <= SLACK else excess

    @inlined
    def leg_of(model: Model, vehicle: int, origin: int, destination: int, length: float) -> Leg:
        return Leg(length, travel_time(model, vehicle, origin, destination, length) if reads_times else 0.0)

    @inlined
    def price_with(loops: Any, stop: int, after: int, vehicle: int) -> tuple[float, float]:
        model, node = loops.model, loops.nodes[after]
        leg_in = leg_out = Leg(0.0, 0.0)
        if reads_legs:
            following = loops.nodes[node.succ].place
            leg_in = leg_of(model, vehicle, node.place, stop, distance_into(model, vehicle, node.place, stop))
            leg_out = leg_of(model, vehicle, stop, following, distance(model, vehicle, stop, following))
        through = join(loops.rule, load_row(loops.prefixes, after, blank), leg_in, visit(loops.rule, vehicle, stop))
        return judge(
            loops.rule, vehicle, join(loops.rule, through, leg_out, load_row(loops.suffixes, node.succ, blank))
        )

    @frozen
    class Loops(SegmentLoops):
        name: ClassVar[str] = kind.name
        rule: kind = _part("rule")

        @kernel
        def update(self, route: int, first: int, last: int) -> None:
            model, nodes, rule, vehicle = self.model, self.nodes, self.rule, self.routes[route].vehicle
            start, end = model.stop_count + 2 * route, model.stop_count + 2 * route + 1
            self.cost = self.excess = 0.0  # type: ignore[misc]
            if self.routes[route].stop_count > 0 and model.rules.applies[self.number, vehicle]:
                ends = depot(rule, vehicle)
                store_row(self.prefixes, start, ends)
                store_row(self.suffixes, end, ends)
                whole = load_row(self.suffixes, nodes[last].succ, blank)
                while last != start:
                    node = nodes[last]
                    leg = leg_of(model, vehicle, last, nodes[node.succ].place, node.leg)
                    whole = join(rule, visit(rule, vehicle, last), leg, whole)
                    store_row(self.suffixes, last, whole)
                    last = node.pred
                node, whole = nodes[nodes[first].pred], load_row(self.prefixes, nodes[first].pred, blank)
                while first != end:
                    leg = leg_of(model, vehicle, node.place, first, node.leg)
                    whole = join(rule, whole, leg, visit(rule, vehicle, first))
                    store_row(self.prefixes, first, whole)
                    node, first = nodes[first], nodes[first].succ
                whole = join(rule, whole, leg_of(model, vehicle, node.place, nodes[end].place, node.leg), ends)
                self.cost, self.excess = judge(rule, vehicle, whole)  # type: ignore[misc]
                _refuse_nonsense(self.cost, self.excess)
            self.prices[route, 0], self.prices[route, 1] = self.cost, self.excess

        @kernel
        def try_insertion(self, stop: int, after: int) -> None:
            vehicle = self.routes[self.nodes[after].route].vehicle
            self.cost, self.excess = price_with(self, stop, after, vehicle)  # type: ignore[misc]

        @kernel
        def screen(self, count: int) -> None:
            stop, afters, bounds = self.quote.stop, self.quote.afters, self.quote.bounds
            weight, applies = self.weights[RULES + self.number], self.model.rules.applies[self.number]
            for index in range(count):
                after = afters[np.uint32(index)]
                route: Any = np.uint32(self.nodes[after].route)
                vehicle: Any = np.uint32(self.routes[route].vehicle)
                if applies[vehicle]:
                    cost, excess = price_with(self, stop, after, vehicle)
                    bounds[np.uint32(index)] += (cost - self.prices[route, 0]) + weight * (
                        excess - self.prices[route, 1]
                    )

        @kernel
        def fold(self, vehicle: int, stops: Ints) -> None:
            model, rule, vehicle_type = self.model, self.rule, self.model.vehicle_types[vehicle]
            whole, place, length, time = depot(rule, vehicle), vehicle_type.origin, 0.0, 0.0
            self.cost = self.excess = 0.0  # type: ignore[misc]
            for index in range(len(stops) + 1):
                stop = stops[index] if index < len(stops) else vehicle_type.finish
                if reads_legs:
                    leg = leg_of(model, vehicle, place, stop, distance(model, vehicle, place, stop))
                    length, time, place = length + leg.distance, time + leg.time, stop
                if index < len(stops) and not is_reload(model, stop):
                    whole, length, time = join(rule, whole, Leg(length, time), visit(rule, vehicle, stop)), 0.0, 0.0
                elif index == len(stops) or per_trip:
                    cost, excess = judge(rule, vehicle, join(rule, whole, Leg(length, time), depot(rule, vehicle)))
                    self.cost, self.excess = self.cost + cost, self.excess + excess  # type: ignore[misc]
                    whole, length, time = depot(rule, vehicle), 0.0, 0.0
            _refuse_nonsense(self.cost, self.excess)

    # Errors then name the rule's own plugin.
    Loops.__module__ = kind.__module__
    return Loops


@inlined
def _refuse_nonsense(cost: float, excess: float) -> None:
    if not cost >= -1e-6 or isnan(excess):
        raise ValueError("cost_of must return a number that is not negative, and excess_of a number")
