"""A problem with its components built and its look-ups ready: what every check starts from."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import compress
from operator import attrgetter
from typing import Any, TypeVar

from attrs import frozen

from ..component import Component
from ..errors import InputError, suggestion
from ..native import FloatGrid
from ..native.binding import with_memory
from ..native.failures import failure_of
from ..native.results import check_method_result
from ..plugin.claims import implied_rules
from ..plugin.closed_forms import ClosedForm, closed_form_of
from ..plugin.columns import check_columns
from ..plugin.facts import RuleData
from ..plugin.pricing import Metric, Penalty
from ..plugin.registry import Registry
from ..plugin.rules import EligibilityRule, PlanRule, RouteRule, Rule, SegmentRule
from ..problem import OPEN, Break, Depot, Place, Problem, Shipment, Stop, Vehicle, Window
from ..problem.consistency import needs_speed, without_speed
from .eligibility import Eligibility

C = TypeVar("C", bound=Component)
Leg = Callable[[Place, Place], tuple[float, float]]
NO_ROAD = math.inf, math.inf


def opening(window: Window) -> float:
    return -math.inf if window[0] is None else window[0]


def closing(window: Window) -> float:
    return math.inf if window[1] is None else window[1]


def windows_of(item: Stop | Break) -> tuple[Window, ...]:
    """The one or more windows of a stop or a break, in the order of time."""
    return item.windows or (item.window,)


def span(item: Stop | Break) -> Window:
    """From the opening of the first window to the close of the last."""
    return (item.windows[0][0], item.windows[-1][1]) if item.windows else item.window


def ceiling(limit: float | None) -> float:
    return math.inf if limit is None else limit


def stand_in(stops: Sequence[Stop], members: Iterable[int]) -> int:
    """The member that stands for a group that is not served: the lowest in priority, and then the cheapest to skip."""
    return min(members, key=lambda member: (stops[member].priority, ceiling(stops[member].skip_cost)))


@frozen
class Terms:
    """What a vehicle's routes must respect, with its depots resolved and open limits made infinite."""

    vehicle: Vehicle
    position: int
    count: float
    home: Depot
    finish: Depot | None
    earliest_start: float
    latest_start: float
    earliest_end: float
    latest_end: float
    route_rules: tuple[RouteRule, ...]
    # Those of its rules that have a cost, those that have an excess, and those that say which stops it may serve.
    priced_by: tuple[RouteRule, ...]
    limited_by: tuple[RouteRule, ...]
    eligibility: tuple[EligibilityRule, ...]


def _overrides(rule: RouteRule, method: str) -> bool:
    """Whether the rule has a `cost`, or an `excess`, of its own."""
    base = SegmentRule if isinstance(rule, SegmentRule) else RouteRule
    names = method, f"{method}_of"
    return any(getattr(type(rule), name) is not getattr(base, name) for name in names if hasattr(base, name))


class Rules:
    """A problem's rules in plain Python. Building it checks the metric, the penalties and the route rules."""

    def __init__(self, problem: Problem, registry: Registry) -> None:
        self.problem, self.registry = problem, registry
        # Rules know a stop by its position in the problem.
        self.data = RuleData(problem, problem.stops)
        self.geographic = problem.geographic
        self.dimensions = problem.dimensions
        self.has_coordinates = self.geographic or problem.depots[0].x is not None
        faults: list[str] = []

        def build(kind: type[C], spec: Any, place: str) -> Any:
            try:
                component = registry.build(kind, spec, place)
                check_columns(component, problem)
                return with_memory(component, self.data)
            except InputError as error:
                faults.extend(error.faults)
                return None

        usual_metric = "haversine" if self.geographic else "euclidean"
        self.metric: Metric = build(Metric, problem.metric or usual_metric, "metric")
        self.early: Penalty = build(Penalty, problem.early_penalty, "early_penalty")
        self.late: Penalty = build(Penalty, problem.late_penalty, "late_penalty")
        found: list[Rule] = [build(RouteRule, spec, f"route_rules.{n}") for n, spec in enumerate(problem.route_rules)]
        found += [build(PlanRule, spec, f"plan_rules.{n}") for n, spec in enumerate(problem.plan_rules)]
        if not faults:
            found += [build(rule, rule, rule.claims[0]) for rule in implied_rules(problem, registry, found)]
        # Those that the problem names come first, in its order.
        self.route_rules = tuple(rule for rule in found if isinstance(rule, RouteRule))
        self.plan_rules = tuple(rule for rule in found if isinstance(rule, PlanRule))
        if faults := faults or self._mismatches():
            raise InputError(*faults)
        self._legs: dict[tuple[str, float | None], Leg] = {}
        self._closed_forms: dict[str, tuple[ClosedForm, list[Rule]]] = {}

    def _mismatches(self) -> list[str]:
        faults = []
        if self.problem.uses_metric and self.metric.geographic != self.geographic:
            needed, given = ("x and y", "lat and lon") if self.geographic else ("lat and lon", "x and y")
            faults.append(f"metric: {self.metric.name} needs {needed}, but the places have {given}.")
        if timed := [rule.name for rule in (*self.route_rules, *self.plan_rules) if rule.minds_time()]:
            faults += [needs_speed(*each, f"time matters to {timed[0]}") for each in without_speed(self.problem)]
        known = {vehicle.id for vehicle in self.problem.vehicles}
        for index, rule in enumerate(self.route_rules):
            faults += [
                f'route_rules.{index}.vehicles: there is no vehicle "{name}".{suggestion(name, known)}'
                for name in rule.vehicles
                if name not in known
            ]
        return faults

    @cached_property
    def fleet(self) -> dict[str, Terms]:
        """Each vehicle's terms, by id."""
        return {vehicle.id: self._terms(vehicle, index) for index, vehicle in enumerate(self.problem.vehicles)}

    def _terms(self, vehicle: Vehicle, position: int) -> Terms:
        home, finish = self.problem.home(vehicle), self.problem.finish(vehicle)
        doors = OPEN if vehicle.open_start else home.window
        earliest = max(0.0, opening(vehicle.shift), opening(doors))
        rules = tuple(rule for rule in self.route_rules if not rule.vehicles or vehicle.id in rule.vehicles)
        return Terms(
            vehicle,
            position,
            math.inf if vehicle.count == "unlimited" else vehicle.count,
            home,
            finish,
            earliest_start=earliest,
            latest_start=min(closing(doors), earliest if vehicle.fixed_start else math.inf),
            earliest_end=opening(finish.window) if finish else -math.inf,
            latest_end=min(closing(vehicle.shift), closing(finish.window) if finish else math.inf),
            route_rules=rules,
            priced_by=tuple(rule for rule in rules if _overrides(rule, "cost")),
            limited_by=tuple(rule for rule in rules if _overrides(rule, "excess")),
            eligibility=tuple(rule for rule in rules if isinstance(rule, EligibilityRule)),
        )

    def closed_form(self, vehicle: Vehicle) -> tuple[ClosedForm, list[Rule]]:
        """What the rules with a closed form mean for the vehicle, all together; and the rules that have none.

        A rule that only says which stops the vehicle may serve is in neither: `eligibility` answers for those.
        """
        if vehicle.id not in self._closed_forms:
            terms, merged, others = self.fleet[vehicle.id], ClosedForm(), []
            every: tuple[Rule, ...] = (*terms.route_rules, *self.plan_rules)
            for rule in every:
                if (form := closed_form_of(rule, self.problem, vehicle)) is not None:
                    merged &= form
                elif rule not in terms.eligibility or rule in (*terms.priced_by, *terms.limited_by):
                    others.append(rule)
            self._closed_forms[vehicle.id] = merged, others
        return self._closed_forms[vehicle.id]

    @cached_property
    def eligibility(self) -> Eligibility:
        """Which vehicles may serve which stops."""
        return Eligibility(self.problem.stops, {name: terms.eligibility for name, terms in self.fleet.items()})

    @cached_property
    def depots(self) -> dict[str, Depot]:
        """The depots, by id."""
        return {depot.id: depot for depot in self.problem.depots}

    @cached_property
    def depot_positions(self) -> dict[str, int]:
        """Each depot's position in `problem.depots`, by id."""
        return {name: position for position, name in enumerate(self.depots)}

    @cached_property
    def shipments(self) -> dict[int, tuple[Shipment, int, int]]:
        """By the position of either of its stops: a shipment, and the positions where it comes on and off."""
        found = {}
        for shipment in self.problem.shipments:
            origin, destination = (self.positions[shipment.period][name] for name in (shipment.from_, shipment.to))
            found[origin] = found[destination] = shipment, origin, destination
        return found

    @cached_property
    def groups(self) -> dict[tuple[str | None, str], list[int]]:
        """The positions of each group's members, by its period and name."""
        found: dict[tuple[str | None, str], list[int]] = {}
        stops = self.problem.stops
        for position in compress(range(len(stops)), map(attrgetter("group"), stops)):
            found.setdefault((stops[position].period, stops[position].group or ""), []).append(position)
        return found

    @cached_property
    def pins(self) -> dict[int, Vehicle]:
        """The vehicle that each pinned stop must ride on, by the stop's position. A vehicle's are in its order."""
        return {
            next(known[name] for known in self.positions.values() if name in known): vehicle
            for vehicle in self.problem.vehicles
            for name in vehicle.pinned
        }

    @cached_property
    def collects(self) -> bool:
        """Whether any load comes on board at a stop."""
        return bool(self.problem.shipments) or any(map(attrgetter("pickup"), self.problem.stops))

    @cached_property
    def positions(self) -> dict[str | None, dict[str, int]]:
        """Each stop's position in `problem.stops`, by period and then id."""
        found: dict[str | None, dict[str, int]] = {period: {} for period in self.problem.periods}
        for position, stop in enumerate(self.problem.stops):
            found[stop.period][stop.id] = position
        return found

    @property
    def loads(self) -> FloatGrid:
        """What each stop receives from the depot: a row per stop, a column per dimension."""
        return self.data.deliveries

    @cached_property
    def _rows(self) -> dict[int, int]:
        # By identity: a depot and a stop, or stops of two periods, may share an id.
        return {id(place): row for row, place in enumerate((*self.problem.depots, *self.problem.stops))}

    def row(self, place: Place) -> int:
        """The matrix row of one of the problem's own depots or stops."""
        return self._rows[id(place)] if place.location is None else place.location

    def spot(self, place: Place) -> Hashable:
        """What places that share a parking spot have in common: their matrix row, or else their coordinates."""
        return self.row(place) if self.problem.matrices else (place.x, place.y, place.lat, place.lon)

    def time_at(self, vehicle: Vehicle, previous: Place | None, stop: Stop) -> float:
        """How long the vehicle is busy at a stop: its setup, unless it comes from the same spot, and its service."""
        setup, service = stop.setup, stop.service
        if vehicle.type is not None:
            setup = stop.setup_by_type.get(vehicle.type, setup)
            service = stop.service_by_type.get(vehicle.type, service)
        return service if not setup or (previous and self.spot(previous) == self.spot(stop)) else setup + service

    def matrices(self, vehicle: Vehicle) -> tuple[FloatGrid | None, FloatGrid | None]:
        """The vehicle's distances and durations. Without the first the metric serves, without the second its speed."""
        profile = self.problem.matrices.get(vehicle.profile)
        if profile is None:
            return None, None
        if profile.distance is None and not self.has_coordinates:
            return profile.duration, profile.duration
        return profile.distance, profile.duration

    def leg(self, vehicle: Vehicle, a: Place, b: Place) -> tuple[float, float]:
        """The distance and travel time from `a` to `b`; both are infinite where there is no road."""
        return self.legs(vehicle)(a, b)

    def legs(self, vehicle: Vehicle) -> Leg:
        """`leg` for one vehicle, for use in loops."""
        key = vehicle.profile, vehicle.speed
        if key not in self._legs:
            self._legs[key] = self._make_leg(vehicle)
        return self._legs[key]

    def _make_leg(self, vehicle: Vehicle) -> Leg:
        (distances, durations), row, measure = self.matrices(vehicle), self.row, self.measure
        speed, per_hour = vehicle.speed or 1.0, 60.0 if self.geographic else 1.0

        def leg(a: Place, b: Place) -> tuple[float, float]:
            distance = measure(a, b) if distances is None else distances.item(row(a), row(b))
            time = distance / speed * per_hour if durations is None else durations.item(row(a), row(b))
            return (distance, time) if distance + time < math.inf else NO_ROAD

        return leg

    @cached_property
    def measure(self) -> Callable[[Place, Place], float]:
        """The metric's distance between two places, rounded as the problem asks."""
        distance: Any = self.metric.distance
        geographic, rounding = self.geographic, self.problem.rounding

        def measure(a: Place, b: Place) -> float:
            try:
                exact = float(distance(a.lon, a.lat, b.lon, b.lat) if geographic else distance(a.x, a.y, b.x, b.y))
                if not exact >= 0:
                    check_method_result(self.metric, "distance", exact)
            except Exception as error:
                raise failure_of(self.metric, error) from (error.__cause__ or error)
            if rounding == "none" or exact == math.inf:
                return exact
            return (exact + 0.5) // 1 if rounding == "nearest" else exact * 10 // 1 / 10

        return measure
