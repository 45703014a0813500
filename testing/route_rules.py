"""Checks of the rules that judge one route: seen whole, by summaries, or by who may serve which stop."""

import warnings
from collections.abc import Iterator
from itertools import product
from math import isfinite
from typing import Any

import numpy as np

from ..core import (
    TOLERANCE,
    EligibilityRule,
    Leg,
    RouteFacts,
    RouteloomWarning,
    SegmentRule,
    load,
    route_cost,
    route_faults,
    route_is_feasible,
)
from .prices import is_close
from .rule_bench import Bench, Sample, expect_sentences
from .solutions import same_cost
from .trial import about, expect

METHODS = "cost", "excess"
# Distances, durations and loads that no sample route is likely to have.
EXTREMES = 0.0, 1.0, 1e4


def check_route_rule(bench: Bench) -> bool:
    """Returns whether the rule charges or forbids anything."""
    barred = isinstance(bench.rule, EligibilityRule) and _check_eligibility(bench)
    for sample in bench.samples:
        with about(f"on {sample}"):
            for facts in _shown(bench, sample):
                _check_prices(bench, facts)
                if isinstance(bench.rule, SegmentRule):
                    _check_summaries(bench.rule, facts)
    if not isinstance(bench.rule, SegmentRule):
        for sample, size in product(bench.samples[:3], EXTREMES):
            with about(f"on a route whose distance, duration and load are {size:g}"):
                _check_prices(bench, _resized(sample.priced.journey.facts, size))
    _check_search_agrees(bench)
    _check_monotone(bench)
    return barred or any(_price(bench, sample).any() for sample in bench.samples)


def _shown(bench: Bench, sample: Sample) -> list[RouteFacts]:
    """What the rule is shown of a route: the whole, each trip, or nothing if it is another vehicle's."""
    journey = sample.priced.journey
    if bench.rule.vehicles and sample.priced.route.vehicle not in bench.rule.vehicles:
        return []
    return journey.trip_facts if bench.rule.per_trip else [journey.facts]


def _price(bench: Bench, sample: Sample) -> Any:
    """The route's cost and excess, in plain Python."""
    prices = [(bench.rule.cost(facts), max(bench.rule.excess(facts), 0.0)) for facts in _shown(bench, sample)]
    return np.reshape(prices, (-1, 2)).sum(axis=0)


def _resized(facts: RouteFacts, size: float) -> RouteFacts:
    values = {name: getattr(facts, name) for name in RouteFacts.__annotations__}
    return RouteFacts(**values | {"distance": size, "duration": size, "load": np.full(len(facts.load), size)})


def _check_prices(bench: Bench, facts: RouteFacts) -> None:
    for method in METHODS:
        plain = getattr(bench.rule, method)(facts)
        expect(isfinite(plain) or (method == "excess" and plain < 0), f"{method} is {plain}, but must be finite")
        expect(method == "excess" or plain >= 0, f"cost is {plain}, but must be finite and not negative")
        # Summaries are compiled into the search's own loops, and can be reached only through those.
        if not isinstance(bench.rule, SegmentRule):
            native = getattr(bench.bound, method)(facts)
            expect(is_close(plain, native), f"{method} is {plain} in Python and {native} in the search")


def _check_summaries(rule: SegmentRule, facts: RouteFacts) -> None:
    """Joins are associative, and a `cost` or `excess` over the whole route says what the summaries do."""
    whole = rule.summarise(facts)
    for regrouped in _regroupings(rule, facts):
        same = all(map(is_close, whole, regrouped))
        expect(same, f"join is not associative: from the start it gives {whole}, and in another order {regrouped}")
    if rule.orderless:
        backwards = rule.join(rule.depot(facts.vehicle), Leg(0.0, 0.0), rule.depot(facts.vehicle))
        for stop in facts.visits.tolist()[::-1]:
            backwards = rule.join(backwards, Leg(0.0, 0.0), rule.visit(facts.vehicle, stop))
        same = all(map(is_close, whole, backwards))
        expect(same, f"it is not orderless: a route gives {whole}, and backwards without its legs {backwards}")
    for method in METHODS:
        direct, joined = getattr(rule, method)(facts), getattr(rule, f"{method}_of")(facts.vehicle, whole)
        expect(is_close(max(direct, 0), max(joined, 0)), f"{method} is {direct}, but {method}_of is {joined}")


def _regroupings(rule: SegmentRule, facts: RouteFacts) -> Iterator[Any]:
    """For each leg, the summary of all before it, joined from the start, and of all after it, joined from the end."""
    depot = rule.depot(facts.vehicle)
    parts = [depot, *(rule.visit(facts.vehicle, stop) for stop in facts.visits.tolist()), depot]
    legs = list(map(Leg, facts.legs.tolist(), facts.travel_times.tolist()))
    suffixes = [depot]
    for part, leg in zip(parts[-2:0:-1], legs[:0:-1], strict=True):
        suffixes.append(rule.join(part, leg, suffixes[-1]))
    prefix = depot
    for leg, part, suffix in zip(legs, parts[1:], reversed(suffixes), strict=True):
        yield rule.join(prefix, leg, suffix)
        prefix = rule.join(prefix, leg, part)


def _check_eligibility(bench: Bench) -> bool:
    rule, problem, barred = bench.rule, bench.rules.problem, False
    for stop in problem.stops:
        needs, refused = rule.needs(stop), []
        for vehicle in problem.vehicles:
            answer = rule.allows(vehicle, needs)
            expect(isinstance(answer, bool | np.bool_), f"allows returns {answer!r}, not true or false")
            again = rule.allows(vehicle, rule.needs(stop))
            expect(answer == again, f'asked twice whether "{vehicle.id}" may serve "{stop.id}", it answers both ways')
            if not answer:
                refused.append(vehicle)
                expect_sentences("describe_visit", rule.describe_visit(vehicle, stop) or "")
        if refused:
            barred = True
            expect_sentences("describe_unserved", [rule.describe_unserved(refused, stop)])
    return barred


def _check_search_agrees(bench: Bench) -> None:
    """The search, which numbers stops its own way and runs compiled code, judges each route as a plan's check does."""
    solution, weight = bench.context.solution(), None
    for sample in bench.samples:
        with about(f"on {sample}"):
            breaches = [facts for facts in _shown(bench, sample) if bench.rule.excess(facts) > TOLERANCE]
            own = sum(expect_sentences("describe_excess", bench.rule.describe_excess(facts)) for facts in breaches)
            faults = route_faults(bench.rules, sample.priced)
            # The search prices a route that is late, or the like, in a way of its own.
            if len(faults) > own:
                continue
            load(solution, [sample[:2]])
            route = int(solution.route_ids[0])
            cost, plain = solution.routes[route].cost, sample.priced.route.cost
            expect(same_cost(cost, plain), f"the route costs {plain} in Python and {cost} in the search")
            where = ("Python", "the search") if faults else ("the search", "Python")
            expect(
                route_is_feasible(solution, route) != bool(faults), "it is broken in {}, but not in {}".format(*where)
            )
            if faults:
                excess, penalty = _price(bench, sample)[1], route_cost(solution, route) - cost
                weight = weight or penalty / excess
                agrees = np.isclose(penalty, weight * excess, rtol=1e-6, atol=1e-6)
                expect(agrees, f"excess is {excess} in Python, but in the search it counts as {penalty / weight}")


def _check_monotone(bench: Bench) -> None:
    promised = bench.rule.monotone
    if not (promised or (promised is None and bench.context.model.monotone)):
        return
    for sample in bench.samples:
        for shorter, stop in bench.shortenings(sample):
            for method, before, after in zip(METHODS, _price(bench, shorter), _price(bench, sample), strict=True):
                if after < before and not is_close(before, after):
                    fault = f'adding "{stop}" to {shorter} lowers its {method} from {before} to {after}'
                    expect(not promised, f"it promises to be monotone, but {fault}")
                    message = f"the rule {bench.rule.name} is taken to be monotone, but {fault}. Set monotone = False."
                    warnings.warn(message, RouteloomWarning, stacklevel=2)
                    return
