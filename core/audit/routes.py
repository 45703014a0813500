"""One route: its times and costs, and the rules that it breaks."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..component import Component
from ..native.failures import failure_of
from ..native.results import check_method_result
from ..plugin.facts import RouteFacts
from ..problem import TOLERANCE, Place, Stop
from ..problem.plan import Costs, Itinerary, Package, Route, Visit
from .rules import Rules, Terms, ceiling, closing, opening
from .words import figure, figures, moments, unit

T = TypeVar("T")


class Priced(NamedTuple):
    route: Route
    costs: Costs
    positions: list[int]
    late_stops: int


def price(rules: Rules, itinerary: Itinerary) -> Priced:
    """Work out a route from its order and its times of service, whether or not it keeps the rules."""
    if itinerary.start is None or itinerary.starts is None:
        raise ValueError("the itinerary has no times: schedule it first")
    terms = rules.fleet[itinerary.vehicle]
    vehicle, known, stops = terms.vehicle, rules.positions.get(itinerary.period, {}), rules.problem.stops
    positions = [known[name] for name in itinerary.stops]
    leg = rules.legs(vehicle)
    place: Place = terms.home
    now, distance, early, late, late_stops, visits = itinerary.start + vehicle.preparation, 0.0, 0.0, 0.0, 0, []
    for position, start in zip(positions, map(float, itinerary.starts), strict=True):
        stop = stops[position]
        length, time = leg(place, stop)
        visits.append(Visit(stop.id, now + time, start))
        wanted_from, wanted_to = stop.soft_window
        if wanted_from is not None and stop.early_cost and wanted_from - start > TOLERANCE:
            early += stop.early_cost * _ask(rules.early, rules.early.cost, wanted_from - start)
        if wanted_to is not None and start - wanted_to > TOLERANCE:
            late += stop.late_cost and stop.late_cost * _ask(rules.late, rules.late.cost, start - wanted_to)
            late_stops += 1
        place, now, distance = stop, start + stop.service, distance + length
    if terms.finish is not None:
        length, time = leg(place, terms.finish)
        now, distance = max(now + time, terms.earliest_end), distance + length
    if vehicle.soft_end is not None and vehicle.late_cost and now - vehicle.soft_end > TOLERANCE:
        late += vehicle.late_cost * _ask(rules.late, rules.late.cost, now - vehicle.soft_end)

    load, duration, extra = rules.loads[positions].sum(axis=0), now - itinerary.start, 0.0
    if terms.route_rules:
        facts = RouteFacts(vehicle=terms.position, distance=distance, duration=duration, load=load, stops=len(visits))
        extra = sum(_ask(rule, rule.cost, facts) for rule in terms.route_rules)
    # A price of 0 stays 0 on a missing road, whose length is infinite.
    driving = vehicle.distance_cost and vehicle.distance_cost * distance
    working = vehicle.time_cost and vehicle.time_cost * duration
    costs = Costs(fixed=vehicle.fixed_cost, distance=driving, time=working, early=early, late=late, rules=extra)
    route = Route(
        vehicle=vehicle.id,
        period=itinerary.period,
        start=float(itinerary.start),
        end=float(now),
        distance=distance,
        load=tuple(load.tolist()),
        cost=float(vehicle.fixed_cost + driving + working + early + late + extra),
        visits=tuple(visits),
        packing=_packing(stops, positions) if rules.problem.products else (),
    )
    return Priced(route, costs, positions, late_stops)


def _packing(stops: tuple[Stop, ...], positions: list[int]) -> tuple[Package, ...]:
    """Last delivered, first loaded."""
    return tuple(
        Package(stops[position].id, product, units)
        for position in reversed(positions)
        for product, units in stops[position].orders.items()
        if units
    )


def _ask(component: Component, method: Callable[[T], float], argument: T) -> float:
    """Call a plugin's method, and name the plugin if it fails or gives no number."""
    try:
        value = float(method(argument))
        if not value >= 0 and _is_finite(argument):
            check_method_result(component, "excess" if method == getattr(component, "excess", None) else "cost", value)
        return value
    except Exception as error:
        raise failure_of(component, error) from (error.__cause__ or error)


def _is_finite(given: Any) -> bool:
    """After a leg without a road, a method is given infinities, and may answer anything."""
    return math.isfinite(given.distance + given.duration if isinstance(given, RouteFacts) else np.sum(given))


def route_faults(rules: Rules, itinerary: Itinerary) -> list[str]:
    """The rules that one timed route breaks by itself: all but vehicle counts, stock and the cap on late stops."""
    return faults_of(rules, price(rules, itinerary))


def faults_of(rules: Rules, priced: Priced) -> list[str]:
    route = priced.route
    terms = rules.fleet[route.vehicle]
    if not route.visits:
        return ["has no stops"]
    if not all(map(math.isfinite, (route.start, *(visit.start for visit in route.visits)))):
        return [*_missing_roads(rules, terms, priced)] or ["has a time that is not a finite number"]
    return [
        *_start_faults(rules, terms, route),
        *_visit_faults(rules, terms, priced),
        *(_missing_roads if route.distance == math.inf else _end_faults)(rules, terms, priced),
        *_load_faults(rules, terms, route),
    ]


def _missing_roads(rules: Rules, terms: Terms, priced: Priced) -> Iterator[str]:
    places: list[Place] = [terms.home, *(rules.problem.stops[position] for position in priced.positions)]
    for a, b in zip(places, [*places[1:], terms.finish], strict=True):
        if b is not None and rules.leg(terms.vehicle, a, b)[0] == math.inf:
            yield f'has no road from "{a.id}" to "{b.id}"'


def _start_faults(rules: Rules, terms: Terms, route: Route) -> Iterator[str]:
    if route.start < terms.earliest_start - TOLERANCE:
        yield "starts at {}, before its earliest start at {}".format(*moments(rules, route.start, terms.earliest_start))
    if route.start > (closes := closing(terms.home.window)) + TOLERANCE:
        yield "starts at {}, after its depot closes at {}".format(*moments(rules, route.start, closes))
    if terms.vehicle.fixed_start and route.start > terms.earliest_start + TOLERANCE:
        yield "starts at {}, after its fixed start at {}".format(*moments(rules, route.start, terms.earliest_start))


def _visit_faults(rules: Rules, terms: Terms, priced: Priced) -> Iterator[str]:
    def serves(visit: Visit, relation: str, limit: float) -> str:
        start, other = moments(rules, visit.start, limit)
        return f'serves "{visit.stop}" at {start}, {relation} at {other}'

    for position, visit in zip(priced.positions, priced.route.visits, strict=True):
        stop = rules.problem.stops[position]
        if visit.start + TOLERANCE < visit.arrival < math.inf:
            yield serves(visit, "before it arrives", visit.arrival)
        if not rules.problem.waiting and visit.start > visit.arrival + TOLERANCE:
            yield serves(visit, "though it may not wait and arrives", visit.arrival)
        if visit.start < opening(stop.window) - TOLERANCE:
            yield serves(visit, "before its window opens", opening(stop.window))
        if visit.start > closing(stop.window) + TOLERANCE:
            yield serves(visit, "after its window closes", closing(stop.window))
        for skill in stop.skills:
            if skill not in terms.vehicle.skills:
                yield f'lacks the skill "{skill}" that "{stop.id}" needs'


def _end_faults(rules: Rules, terms: Terms, priced: Priced) -> Iterator[str]:
    route, vehicle = priced.route, terms.vehicle
    duration = route.end - route.start
    if terms.finish is not None and route.end > (closes := closing(terms.finish.window)) + TOLERANCE:
        yield "returns at {}, after the depot closes at {}".format(*moments(rules, route.end, closes))
    if route.end > closing(vehicle.shift) + TOLERANCE:
        yield "ends at {}, after its shift ends at {}".format(*moments(rules, route.end, closing(vehicle.shift)))
    if duration > ceiling(vehicle.max_duration) + TOLERANCE:
        yield "takes {}, more than its limit of {}".format(*figures(duration, ceiling(vehicle.max_duration)))
    if route.distance > ceiling(vehicle.max_distance) + TOLERANCE:
        yield "drives {}, more than its limit of {}".format(*figures(route.distance, ceiling(vehicle.max_distance)))
    if terms.route_rules:
        load, stops = np.array(route.load), len(route.visits)
        facts = RouteFacts(vehicle=terms.position, distance=route.distance, duration=duration, load=load, stops=stops)
        for rule in terms.route_rules:
            if not (excess := _ask(rule, rule.excess, facts)) <= TOLERANCE:
                yield f"breaks the rule {rule.name} by {figure(excess)}"


def _load_faults(rules: Rules, terms: Terms, route: Route) -> Iterator[str]:
    for dimension, (amount, room) in enumerate(zip(route.load, terms.vehicle.capacity or (), strict=False)):
        if amount > room + TOLERANCE:
            carried, held = figures(amount, room)
            yield f"is overloaded: it needs {carried} {unit(rules, dimension)} and holds {held}"
