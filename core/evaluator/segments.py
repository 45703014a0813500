"""The loops that apply a segment rule. They are compiled anew for each rule, with its methods merged in.

A call through an address for each join would cost several times as much as the join.
"""

from functools import cache
from math import isnan
from typing import Any, ClassVar

import numpy as np
from attrs import frozen

from ..component import memory
from ..model.structs import NONE, SLACK, Model
from ..model.travel import distance, distance_into, is_reload, travel_time
from ..native import FloatGrid, Floats, Ints, Record, Table, inlined, kernel, required
from ..native.binding import Bindable
from ..native.functions import Kernel
from ..native.reading import fields_read
from ..plugin.facts import Leg
from ..plugin.rules import SegmentRule, summary_type
from .state import RULES, Node, Quote, RouteState


@inlined
def unsigned(number: int) -> int:
    """Tells the compiler that a number is not negative, which spares a test where a rule's method indexes by it."""
    return number & 0x7FFFFFFF


class RouteCharge(Record):
    """A route as it was last priced. Its `vehicle` is NONE if the rule does not apply, and `excess` is less `SLACK`."""

    cost: float
    excess: float
    vehicle: int
    stop_count: int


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
    charges: Table[RouteCharge] = _part("charges")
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
        "charges": Table(RouteCharge, route_count),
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

    def zeros(rule: kind, vehicle: int) -> summary:  # type: ignore[valid-type]
        return blank  # type: ignore[no-any-return]

    def nothing(rule: kind, vehicle: int, whole: summary) -> float:  # type: ignore[valid-type]
        return 0.0

    own_depot = _merged(kind, "depot", zeros)
    own_cost, own_excess = (_merged(kind, name, nothing) for name in ("cost_of", "excess_of"))
    read = fields_read(kind.join, 2, frozenset(Leg._fields))
    reads_legs, reads_times, per_trip, orderless = bool(read), "time" in read, kind.per_trip, kind.orderless

    @inlined
    def visit(rule: kind, vehicle: int, stop: int) -> summary:  # type: ignore[valid-type]
        return cast_like(own_visit(rule, unsigned(vehicle), unsigned(stop)), blank)  # type: ignore[no-any-return]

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
    def surcharge(rule: kind, whole: summary, weight: float, now: RouteCharge) -> float:  # type: ignore[valid-type]
        """What a route would be charged with this summary, less what it is now."""
        vehicle = unsigned(now.vehicle)
        excess = max(own_excess(rule, vehicle, whole) - SLACK, 0.0) - now.excess
        return float(own_cost(rule, vehicle, whole) - now.cost + weight * excess)

    @inlined
    def leg_of(model: Model, vehicle: int, origin: int, destination: int, length: float) -> Leg:
        return Leg(length, travel_time(model, vehicle, origin, destination, length) if reads_times else 0.0)

    @inlined
    def with_stop(
        rule: kind,
        model: Model,
        nodes: Table[Node],
        prefixes: FloatGrid,
        suffixes: FloatGrid,
        stop: int,
        after: int,
        vehicle: int,
    ) -> summary:  # type: ignore[valid-type]
        """The summary of the route of `after`, if the stop followed that node."""
        node, leg_in, leg_out = nodes[after], Leg(0.0, 0.0), Leg(0.0, 0.0)
        if orderless:
            return join(rule, load_row(prefixes, node.route, blank), leg_in, visit(rule, vehicle, stop))
        if reads_legs:
            following = nodes[node.succ].place
            leg_in = leg_of(model, vehicle, node.place, stop, distance_into(model, vehicle, node.place, stop))
            leg_out = leg_of(model, vehicle, stop, following, distance(model, vehicle, stop, following))
        through = join(rule, load_row(prefixes, after, blank), leg_in, visit(rule, vehicle, stop))
        return join(rule, through, leg_out, load_row(suffixes, node.succ, blank))

    @inlined
    def renew_nodes(loops: SegmentLoops, rule: kind, route: int, first: int, last: int) -> summary:  # type: ignore[valid-type]
        """Bring the summaries at a route's nodes up to date, and return the whole route's."""
        model, nodes, prefixes, suffixes = loops.model, loops.nodes, loops.prefixes, loops.suffixes
        start, end = model.stop_count + 2 * route, model.stop_count + 2 * route + 1
        vehicle, behind = loops.routes[route].vehicle, nodes[nodes[first].pred]
        ends = depot(rule, vehicle)
        store_row(prefixes, start, ends)
        store_row(suffixes, end, ends)
        whole, rest = load_row(prefixes, nodes[first].pred, blank), load_row(suffixes, nodes[last].succ, blank)
        # Both walks in one loop, since each alone would leave the processor waiting for its next node.
        while first != end or last != start:
            if last != start:
                node = nodes[last]
                leg = leg_of(model, vehicle, last, nodes[node.succ].place, node.leg)
                rest = join(rule, visit(rule, vehicle, last), leg, rest)
                store_row(suffixes, last, rest)
                last = node.pred
            if first != end:
                leg = leg_of(model, vehicle, behind.place, first, behind.leg)
                whole = join(rule, whole, leg, visit(rule, vehicle, first))
                store_row(prefixes, first, whole)
                behind = nodes[first]
                first = behind.succ
        return join(rule, whole, leg_of(model, vehicle, behind.place, nodes[end].place, behind.leg), ends)

    @inlined
    def renew_route(loops: SegmentLoops, rule: kind, route: int, first: int, last: int) -> summary:  # type: ignore[valid-type]
        """Where order does not matter, one summary for each route does. It stands in the route's row of `prefixes`."""
        nodes, state, leg = loops.nodes, loops.routes[route], Leg(0.0, 0.0)
        vehicle, start = state.vehicle, loops.model.stop_count + 2 * route
        if first == last and state.stop_count == loops.charges[route].stop_count + 1 > 1:
            whole = join(rule, load_row(loops.prefixes, route, blank), leg, visit(rule, vehicle, first))
        else:
            whole, rest = depot(rule, vehicle), depot(rule, vehicle)
            first, last = nodes[start].succ, nodes[start + 1].pred
            for _ in range(state.stop_count // 2):
                whole = join(rule, whole, leg, visit(rule, vehicle, first))
                rest = join(rule, visit(rule, vehicle, last), leg, rest)
                first, last = nodes[first].succ, nodes[last].pred
            if state.stop_count % 2:
                whole = join(rule, whole, leg, visit(rule, vehicle, first))
            whole = join(rule, whole, leg, rest)
        store_row(loops.prefixes, route, whole)
        return whole

    renew = renew_route if orderless else renew_nodes

    @frozen
    class Loops(SegmentLoops):
        name: ClassVar[str] = kind.name
        rule: kind = _part("rule")

        @kernel
        def update(self, route: int, first: int, last: int) -> None:
            state = self.routes[route]
            self.cost = self.excess = 0.0  # type: ignore[misc]
            applies = state.stop_count > 0 and self.model.rules.applies[self.number, state.vehicle] != 0
            if applies:
                whole = renew(self, self.rule, route, first, last)
                self.cost, self.excess = judge(self.rule, state.vehicle, whole)  # type: ignore[misc]
                _refuse_nonsense(self.cost, self.excess)
            _note(self.charges[route], state, applies, self.cost, self.excess)

        @kernel
        def try_insertion(self, stop: int, after: int) -> None:
            vehicle = self.routes[self.nodes[after].route].vehicle
            whole = with_stop(self.rule, self.model, self.nodes, self.prefixes, self.suffixes, stop, after, vehicle)
            self.cost, self.excess = judge(self.rule, vehicle, whole)  # type: ignore[misc]

        @kernel
        def screen(self, count: int) -> None:
            stop, afters, bounds = self.quote.stop, self.quote.afters, self.quote.bounds
            # Read once, since the compiler must assume that each bound written may change any field.
            rule, model, nodes, weight = self.rule, self.model, self.nodes, self.weights[RULES + self.number]
            prefixes, suffixes, charges = self.prefixes, self.suffixes, self.charges
            index = 0
            while index < count:
                after = afters[index]
                now, rise = charges[nodes[after].route], 0.0
                if now.vehicle != NONE:
                    whole = with_stop(rule, model, nodes, prefixes, suffixes, stop, after, now.vehicle)
                    rise = surcharge(rule, whole, weight, now)
                bounds[index] += rise
                index += 1
                # Most positions are offered in twos, on both sides of a stop.
                if orderless and index < count and afters[index] == nodes[after].succ:
                    bounds[index] += rise
                    index += 1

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
def _note(charge: RouteCharge, state: RouteState, applies: bool, cost: float, excess: float) -> None:
    charge.cost, charge.excess = cost, max(excess - SLACK, 0.0)
    charge.vehicle, charge.stop_count = state.vehicle if applies else NONE, state.stop_count


@inlined
def _refuse_nonsense(cost: float, excess: float) -> None:
    if not cost >= -1e-6 or isnan(excess):
        raise ValueError("cost_of must return a number that is not negative, and excess_of a number")
