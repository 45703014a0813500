"""Problems written as VRPLIB files: in PyVRP's dialect, and shipments in LKH's."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from attrs import frozen

from ....core import Component, Depot, Problem, Stop, Vehicle, Writer, as_spec
from .backhauls import BACKHAULS, PICKUPS
from .fitting import (
    NO_LIMIT,
    foreign_keys,
    name_of,
    numbered_places,
    partners,
    refuse_misfits,
    row,
    title_of,
    warn,
    window_of,
)
from .fleet import CLIENTS, DEPOTS, FIELDS, RELOADS
from .lines import quoted
from .nodes import GROUPS
from .solutions import route_numbers
from .weights import default_rounding

_PLACE = ("x", "y", "location", "window")
_HELD = {
    "problem": ("metric", "matrices", "shipments", "route_rules"),
    "depots": _PLACE,
    "vehicles": ("count", "depot", "open_route", "skills", "reload_depots", *FIELDS.values()),
    "stops": (*_PLACE, "demand", "orders", "pickup", "service", "release", "skip_cost", "group", "skills", "vehicles"),
}
_WEIGHT_TYPES = {None: "EUC_2D", "euclidean": "EUC_2D", "manhattan": "MAN_2D", "ceiling": "CEIL_2D"}
_UNSTATED = {"fixed_cost": 0, "distance_cost": 1}


@frozen
class VrplibWriter(Writer):
    """A problem as a VRPLIB file. One that uses what the format lacks is refused."""

    name = "vrplib"
    endings = (".vrp",)
    writes = (Problem,)

    def render(self, item: Problem, ending: str) -> bytes:
        refuse_misfits("a VRPLIB file", [*foreign_keys(item, _HELD), *_misfits(item), *_matrix_misfits(item)])
        return "".join(f"{line}\n" for line in _File(item).lines()).encode()


def _has_windows(problem: Problem) -> bool:
    return any(place.window != (None, None) for place in (*problem.depots, *problem.stops))


def _misfits(problem: Problem) -> Iterator[str]:
    if not problem.matrices and name_of(problem.metric) not in _WEIGHT_TYPES:
        yield f"the metric {name_of(problem.metric)}"
    for rule in problem.route_rules:
        spec = as_spec(rule) if isinstance(rule, Component) else rule
        lone_pickups = spec.get("lone_pickups", True) if isinstance(spec, Mapping) else True
        if name_of(rule) != "deliveries-first":
            yield f"the rule {name_of(rule)}"
        elif lone_pickups != _has_windows(problem):
            yield "deliveries-first, unless lone_pickups is true with windows (VRPBTW) or false without (VRPB)"
    if free := next((stop for stop in problem.stops if stop.skip_cost == 0), None):
        yield f"a skip_cost of 0 (of the stop {quoted(free.id)}), since a stop without a prize is required"
    collects = bool(problem.route_rules) or any(stop.pickup for stop in problem.stops)
    if problem.shipments and (collects or problem.dimensions > 1):
        yield "shipments beside pickups, rules or several loads"
    opens = {vehicle.open_route for vehicle in problem.vehicles}
    if True in opens and (False in opens or problem.shipments or problem.route_rules):
        yield "open routes beside closed ones, shipments or rules"


def _matrix_misfits(problem: Problem) -> Iterator[str]:
    if (profile := problem.matrices.get("default")) is None:
        yield from ["matrices of another profile than the default"] * bool(problem.matrices)
    elif profile.distance is None:
        yield from ["durations beside coordinates"] * (problem.depots[0].x is not None)
    elif profile.duration is not None and not np.array_equal(profile.distance, profile.duration):
        yield "durations that differ from the distances"
    if profile and not np.isfinite(_matrix(problem)).all():
        yield "a leg without a road"


def _matrix(problem: Problem) -> Any:
    profile = problem.matrices["default"]
    return profile.duration if profile.distance is None else profile.distance


def _section(name: str, rows: Iterable[Iterable[float]]) -> Iterator[str]:
    yield name
    yield from (row(number, *numbers) for number, numbers in enumerate(rows, 1))


class _File:
    """The lines of one problem. Nodes count from 1."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.places = problem, numbered_places(problem)
        self.depots = {it.id: node for node, it in enumerate(self.places, 1) if isinstance(it, Depot)}
        self.stops = {it.id: node for node, it in enumerate(self.places, 1) if isinstance(it, Stop)}
        self.restricted = any(stop.skills or stop.vehicles is not None for stop in problem.stops)
        self.reloading = any(vehicle.reload_depots for vehicle in problem.vehicles)

    def lines(self) -> Iterator[str]:
        kind = self._type()
        yield from (f"NAME: {title_of(self.problem)}", f"TYPE: {kind}", f"DIMENSION: {len(self.places)}")
        yield from self._weights(kind)
        keys, sections = self._fleet()
        yield from (*keys, *self._geometry(), *self._nodes(), *sections)
        yield from ("DEPOT_SECTION", *map(str, self.depots.values()), "-1", "EOF")

    def _uses(self, key: str) -> bool:
        return any(getattr(stop, key) for stop in self.problem.stops)

    def _type(self) -> str:
        """The first that fits. Only open routes, shipments and backhauls depend on it; the sections say the rest."""
        problem, windows = self.problem, "TW" * _has_windows(self.problem)
        fitting = {
            "OVRP": problem.vehicles[0].open_route,
            "PDPTW": problem.shipments,
            f"VRPB{windows}": problem.route_rules,
            f"VRPSPD{windows}": self._uses("pickup"),
            f"MTVRP{windows}{'R' * bool(windows and self._uses('release'))}": self.reloading,
            "GVRP": self._uses("group"),
            f"PCVRP{windows}": self._uses("skip_cost"),
            "SDVRPTW": self.restricted and windows,
            f"MDVRP{windows}": len(problem.depots) > 1,
            f"HFVRP{windows}": len(problem.vehicles) > 1,
            "VRPTW" if problem.rounding == "dimacs" else "CVRPTW": windows,
            "CVRP": problem.vehicles[0].capacity,
            "TSP": problem.vehicles[0].count == 1,
        }
        return next((kind for kind, fits in fitting.items() if fits), "VRP")

    def _weights(self, kind: str) -> list[str]:
        """Keys for the weights that imply the problem's rounding if any can."""
        if self.problem.matrices:
            return ["EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX"]
        usual, rounding = _WEIGHT_TYPES[name_of(self.problem.metric)], self.problem.rounding
        for weights, scale in [(usual, 1), *[("EXACT_2D", 1), ("FLOOR_2D", 10)] * (usual == "EUC_2D")]:
            if usual == "CEIL_2D" or default_rounding(kind, weights, scale) == rounding:
                return [f"EDGE_WEIGHT_TYPE: {weights}", *[f"SCALE: {scale}"] * (scale > 1)]
        warn(f"a VRPLIB file of the type {kind} cannot state this rounding. Read it with --rounding {rounding}.")
        return [f"EDGE_WEIGHT_TYPE: {usual}"]

    def _geometry(self) -> Iterator[str]:
        if all(place.x is not None for place in self.places):
            yield from _section("NODE_COORD_SECTION", ((place.x or 0, place.y or 0) for place in self.places))
        if self.problem.matrices:
            positions = {id(place): at for at, place in enumerate((*self.problem.depots, *self.problem.stops))}
            rows = [positions[id(place)] if place.location is None else place.location for place in self.places]
            yield "EDGE_WEIGHT_SECTION"
            yield from (row(*_matrix(self.problem)[origin, rows].tolist()) for origin in rows)

    def _nodes(self) -> Iterator[str]:
        problem, nothing = self.problem, (0.0,) * self.problem.dimensions

        def of_stops(name: str, numbers: Callable[[Stop], Sequence[float]], of_depot: Any = (0,)) -> Iterator[str]:
            return _section(name, (numbers(it) if isinstance(it, Stop) else of_depot for it in self.places))

        loads = dict(zip((stop.id for stop in problem.stops), problem.loads().tolist(), strict=True))
        if any(map(any, loads.values())) or (any(it.capacity for it in problem.vehicles) and not problem.shipments):
            yield from of_stops("DEMAND_SECTION", lambda stop: loads[stop.id], nothing)
        if self._uses("pickup") or problem.route_rules:
            yield from of_stops(BACKHAULS, lambda stop: stop.pickup or nothing, nothing)
        if problem.shipments:
            yield from _section(PICKUPS, self._pairs())
        if _has_windows(problem) and not problem.shipments:
            yield from _section("TIME_WINDOW_SECTION", map(window_of, self.places))
        if self._uses("service") and not problem.shipments:
            yield from of_stops("SERVICE_TIME_SECTION", lambda stop: [stop.service])
        if self._uses("release"):
            yield from of_stops("RELEASE_TIME_SECTION", lambda stop: [stop.release])
        if self._uses("skip_cost"):
            yield from of_stops("PRIZE_SECTION", lambda stop: [stop.skip_cost or 0])
        if self._uses("group"):
            groups = defaultdict(list)
            for stop in problem.stops:
                groups[stop.group].append(self.stops[stop.id])
            yield from _section(GROUPS, (nodes for group, nodes in groups.items() if group is not None))

    def _pairs(self) -> Iterator[Sequence[float]]:
        pairs = partners(self.problem, self.stops)
        for place in self.places:
            load, *others = pairs.get(place.id, (0, 0, 0)) if isinstance(place, Stop) else (0, 0, 0)
            yield load, *window_of(place), getattr(place, "service", 0), *others

    def _fleet(self) -> tuple[list[str], list[str]]:
        """The keys for what all vehicles share, and the sections for the rest."""
        problem, kinds = self.problem, self.problem.vehicles
        listed = len(kinds) > 1 or len(self.depots) > 1 or self.reloading or self.restricted
        numbers = route_numbers(problem) if listed else {}
        by_number = {number: kind for kind in kinds for number in numbers.get(kind.id, ())}
        fleet = [by_number[number] for number in sorted(by_number)]
        count = len(fleet) if listed else kinds[0].count
        keys, sections = [f"VEHICLES: {count}"] * (count != "unlimited"), list[str]()
        for key, name in FIELDS.items():
            if all(getattr(kind, name) == _UNSTATED.get(name) for kind in kinds):
                continue
            if len(values := {self._trait(kind, name) for kind in kinds}) == 1:
                keys.append(f"{key}: {row(*values.pop())}")
            else:
                sections += _section(f"{key}_SECTION", (self._trait(vehicle, name) for vehicle in fleet))
        if len(self.depots) > 1:
            sections += _section(DEPOTS, ([self.depots[problem.home(vehicle).id]] for vehicle in fleet))
        if self.reloading:
            sections += _section(RELOADS, (map(self.depots.__getitem__, it.reload_depots) for it in fleet))
        if self.restricted:
            clients = {kind.id: [self.stops[it.id] for it in problem.stops if _may_serve(kind, it)] for kind in kinds}
            sections += _section(CLIENTS, (clients[vehicle.id] for vehicle in fleet))
        return keys, sections

    def _trait(self, vehicle: Vehicle, name: str) -> tuple[float, ...]:
        if name == "capacity":
            return vehicle.capacity or (NO_LIMIT,) * self.problem.dimensions
        return (NO_LIMIT if (value := getattr(vehicle, name)) is None else value,)


def _may_serve(vehicle: Vehicle, stop: Stop) -> bool:
    return set(stop.skills) <= set(vehicle.skills) and (stop.vehicles is None or vehicle.id in stop.vehicles)
