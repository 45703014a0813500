"""A problem restated so that each of its plans keeps what must stay of an earlier one."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import inf
from typing import Any

import numpy as np
from attrs import evolve

from ..core import TOLERANCE, Itinerary, Problem, RouteRule, Rules, Stop, Vehicle
from .commitments import Commitment
from .earlier import StopKey
from .fleet import StandIn
from .names import KEPT_ON, NEXT_DEPOT, OPENS_TRIP, PLANNED_ON, TRIP, Names


def has_goods(rules: Rules, position: int) -> bool:
    """Whether anything must be loaded at a depot for the stop."""
    stop = rules.problem.stops[position]
    return bool(stop.release or any(stop.orders.values()) or rules.loads[position].any())


class Restatement:
    """`kept` holds the positions of the stops that the user wants on their routes. `times` is as for `stand_ins`."""

    def __init__(
        self,
        rules: Rules,
        fleet: Sequence[StandIn],
        times: Mapping[str | None, float],
        kept: Collection[int],
        move_cost: float,
    ) -> None:
        self.rules, self.fleet, self._move_cost = rules, fleet, move_cost
        self._copies: defaultdict[str, list[str]] = defaultdict(list)
        # By a stop's position: the fields that change, and the entries that its `data` gains.
        self._fields: defaultdict[int, dict[str, Any]] = defaultdict(dict)
        self._data: defaultdict[int, dict[str, Any]] = defaultdict(dict)
        # The stops that have been served, or whose goods are on board; and those whose goods are yet to load.
        self._loaded: set[int] = set()
        self._at_depots: set[int] = set()
        # A kept stop outranks all the others together.
        self._rank = 1.0 + sum(stop.priority for stop in rules.problem.stops)
        for each in fleet:
            self._copies[each.original].append(each.vehicle.id)
            if each.commitment is not None:
                self._bind_route(each, each.commitment, kept)
        for position, stop in enumerate(rules.problem.stops):
            now = times.get(stop.period, inf)
            if now < inf and position not in self._loaded and has_goods(rules, position):
                self._fields[position]["release"] = max(now, stop.release)
                self._at_depots.add(position)
        for each in fleet:
            if each.commitment is not None and each.commitment.idle_since is not None:
                self._hold_back_instant_visits(each.vehicle, each.commitment)
        self._renamed = self._pins_to_rename()
        self._originals = {(period, new): old for (period, old), new in self._renamed.items()}

    def _bind_route(self, owner: StandIn, commitment: Commitment, kept: Collection[int]) -> None:
        rules, route, name = self.rules, commitment.route, owner.vehicle.id
        positions = [rules.positions[route.period][stop] for stop in route.stops]
        aboard = {p for p in positions[commitment.timed : commitment.loaded] if has_goods(rules, p)}
        self._loaded |= {*positions[: commitment.timed], *aboard}
        # A pin in the problem overrules the earlier plan.
        wanted = {p for p in positions if p in kept and p not in rules.pins}
        bound = {*positions[: commitment.ordered], *aboard, *wanted}
        bound |= {end for p in bound & rules.shipments.keys() for end in rules.shipments[p][1:]}
        for position in bound:
            priority = rules.problem.stops[position].priority + self._rank
            self._fields[position] |= {"skip_cost": None, "group": None, "priority": priority}
            self._data[position][KEPT_ON] = name
        for position in positions if self._move_cost else ():
            self._price_move(position, name)
        for position, start in zip(positions[: commitment.timed], route.starts or (), strict=False):
            self._fields[position] |= self._served_at(rules.problem.stops[position], start)
        for reload in commitment.past_reloads:
            self._fields[positions[reload.before]]["release"] = reload.start
        if commitment.heading_for is not None and commitment.timed < commitment.ordered:
            following = positions[commitment.timed]
            self._fields[following]["release"] = max(commitment.now, rules.problem.stops[following].release)
        if owner.vehicle.reload_depots:
            self._bind_trips(commitment, positions, aboard)

    def _price_move(self, position: int, vehicle: str) -> None:
        stop = self.rules.problem.stops[position]
        for member in [position] if stop.group is None else self.rules.groups[stop.period, stop.group]:
            self._data[member][PLANNED_ON] = vehicle
            if (skip_cost := self.rules.problem.stops[member].skip_cost) is not None:
                self._fields[member].setdefault("skip_cost", skip_cost + self._move_cost)

    def _served_at(self, stop: Stop, start: float) -> dict[str, Any]:
        """Only that end of a soft window stays which the visit pays for, since an idle one draws a warning."""
        (opens, closes), capped = stop.soft_window, self.rules.problem.max_late_stops is not None
        early = opens is not None and start < opens and stop.early_cost
        late = closes is not None and start > closes and (stop.late_cost or capped)
        soft_window = opens if early else None, closes if late else None
        return {"window": (start, start), "windows": (), "soft_window": soft_window}

    def _bind_trips(self, commitment: Commitment, positions: list[int], aboard: set[int]) -> None:
        """Keep the reloads between the stops that must stay, and the goods on board on their trip."""
        route, depots = commitment.route, self.rules.depot_positions
        for trip in (trip for trip in commitment.trips if trip.start < commitment.ordered):
            # A trip is known by the position of its first stop.
            self._data[positions[trip.start]][OPENS_TRIP] = positions[trip.start]
            for index in trip:
                if index < commitment.ordered or positions[index] in aboard:
                    self._data[positions[index]][TRIP] = positions[trip.start]
        calls = {reload.before: reload.depot for reload in route.reloads if reload.before < commitment.ordered}
        if commitment.heading_for is not None:
            calls[commitment.timed] = commitment.heading_for
        for before, depot in calls.items():
            self._data[positions[before - 1]][NEXT_DEPOT] = depots[depot]

    def _hold_back_instant_visits(self, vehicle: Vehicle, idle: Commitment) -> None:
        """A trip that takes no time would slip in ahead of the break that holds an idle vehicle until now."""
        assert idle.heading_for is not None
        rules, depot = self.rules, self.rules.depots[idle.heading_for]
        for position in () if vehicle.preparation else set(rules.positions[idle.route.period].values()) - self._loaded:
            stop = rules.problem.stops[position]
            if rules.time_at(vehicle, depot, stop) <= TOLERANCE and rules.leg(vehicle, depot, stop)[1] <= TOLERANCE:
                self._fields[position]["release"] = max(idle.now, stop.release)

    def _pins_to_rename(self) -> dict[StopKey, str]:
        """A pinned stop needs an id that no other period has."""
        uses = Counter(stop.id for stop in self.rules.problem.stops)
        pins = [(each.period, name) for each in self.fleet for name in each.vehicle.pinned if uses[name] > 1]
        names = Names(uses)
        return {(period, name): names.new(name, str(period)) for period, name in pins}

    def misses_every_loading(self, position: int) -> bool:
        """Whether the stop's goods are still at a depot, and no vehicle that may serve it can load again."""
        if position not in self._at_depots:
            return False
        rules, period = self.rules, self.rules.problem.stops[position].period
        able = [
            each
            for each in self.fleet
            if each.period == period
            and rules.eligibility.allowed(rules.fleet[each.original].vehicle, np.array([position]))[0]
        ]
        return bool(able) and not any(each.can_load for each in able)

    def new_ids(self, period: str | None, names: Sequence[str]) -> tuple[str, ...]:
        return tuple(self._renamed.get((period, name), name) for name in names)

    def own_ids(self, period: str | None, names: Sequence[str]) -> tuple[str, ...]:
        return tuple(self._originals.get((period, name), name) for name in names)

    def problem(self) -> Problem:
        problem = self.rules.problem
        shipments = []
        for shipment in problem.shipments:
            origin, destination = self.new_ids(shipment.period, (shipment.from_, shipment.to))
            shipments.append(evolve(shipment, from_=origin, to=destination))
        return evolve(
            problem,
            vehicles=[
                evolve(each.vehicle, pinned=self.new_ids(each.period, each.vehicle.pinned)) for each in self.fleet
            ],
            stops=list(self._stops()),
            shipments=shipments,
            route_rules=[*map(self._for_stand_ins, problem.route_rules, self.rules.route_rules), *self._own_rules()],
        )

    def _stops(self) -> Iterator[Stop]:
        """The alternatives to a stop that is kept are left out, so the others must name their matrix rows."""
        rules = self.rules
        kept = {position for position, data in self._data.items() if KEPT_ON in data}
        rivals = {p for members in rules.groups.values() if kept.intersection(members) for p in members} - kept
        for position, stop in enumerate(rules.problem.stops):
            fields = dict(self._fields.get(position, ()))
            if position in self._data:
                fields["data"] = {**stop.data, **self._data[position]}
            if stop.vehicles is not None:
                fields["vehicles"] = self._stand_ins_for(stop.vehicles)
            if rivals and rules.problem.matrices:
                fields["location"] = rules.row(stop)
            if (stop.period, stop.id) in self._renamed:
                fields["id"] = self._renamed[stop.period, stop.id]
            if position not in rivals:
                yield evolve(stop, **fields) if fields else stop

    def _stand_ins_for(self, vehicles: Sequence[str]) -> tuple[str, ...]:
        return tuple(copy for name in vehicles for copy in self._copies[name])

    def _for_stand_ins(self, spec: Any, rule: RouteRule) -> Any:
        """One of the problem's rules. If it applies to some vehicles only, it does to those that stand for them."""
        if not rule.vehicles:
            return spec
        vehicles = self._stand_ins_for(rule.vehicles)
        if isinstance(spec, RouteRule):
            return evolve(spec, vehicles=vehicles)
        return {**({"name": spec} if isinstance(spec, str) else spec), "vehicles": list(vehicles)}

    def _own_rules(self) -> Iterator[Any]:
        yield "kept-routes"
        if self._move_cost:
            yield {"name": "move-cost", "cost": self._move_cost}
        bound = [each.vehicle for each in self.fleet if each.commitment is not None and each.commitment.ordered]
        if reloading := [vehicle.id for vehicle in bound if vehicle.reload_depots]:
            yield {"name": "kept-trips", "vehicles": reloading}
        if choosing := [vehicle.id for vehicle in bound if len(vehicle.reload_depots) > 1]:
            yield {"name": "kept-reloads", "vehicles": choosing}

    def itinerary(self, route: Itinerary, vehicle: str) -> Itinerary:
        """An earlier route for the search to start from."""
        return Itinerary(vehicle, self.new_ids(route.period, route.stops), route.period, reloads=route.reloads)
