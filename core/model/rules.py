"""Binds a problem's rules to a model, and finds out what the evaluator must work out for them."""

from typing import Any

import numpy as np

from ..audit import Rules
from ..component import Component
from ..native import Table, bind
from ..native.failures import blaming
from ..native.functions import Kernel
from ..native.reading import fields_read
from ..plugin.facts import RouteFacts, RuleData
from ..plugin.rules import EligibilityRule, PlanRule, RouteRule, SegmentRule
from .structs import NONE, Links, ModelRules, RuleInfo, StopData

FACTS = frozenset(RouteFacts.__annotations__)
TOTALS = frozenset(("vehicle", "distance", "duration", "load", "stops", "late_stops"))
SEGMENT_METHODS = "visit", "depot", "join", "cost_of", "excess_of"


def bind_rules(rules: Rules, data: RuleData, has_reloads: bool) -> dict[str, Any]:
    priced = [rule for rule in rules.route_rules if not isinstance(rule, EligibilityRule)]
    whole = [rule for rule in priced if not joins_compiled(type(rule))]
    segment = [rule for rule in priced if joins_compiled(type(rule))]
    plan = rules.plan_rules
    info, read, total_count = Table(RuleInfo, len(priced) + len(plan)), set[str](), 0
    for row, rule in zip(info, whole, strict=False):
        own = _facts_read(rule)
        row.per_trip = rule.per_trip and has_reloads
        row.may_fall = not (own <= TOTALS if rule.monotone is None else rule.monotone)
        read |= own
        # A trip's totals are made from its visits.
        if row.per_trip:
            read |= {"legs", "loads", "starts"} if own & {"duration", "late_stops"} else {"legs", "loads"}
    for number, rule in enumerate(segment, len(whole)):
        info[number].per_trip, info[number].may_fall = rule.per_trip, has_reloads and not rule.monotone
    for number, plan_rule in enumerate(plan, len(priced)):
        row = info[number]
        with blaming(plan_rule):
            row.first_total, row.total_count = total_count, plan_rule.total_count(data.problem)
        row.largest, total_count = plan_rule.largest, total_count + int(row.total_count)
        row.by_visit = type(plan_rule).add_visit is not PlanRule.add_visit and not (has_reloads or row.largest)
        read |= set() if row.by_visit else fields_read(type(plan_rule).contribute, 1, FACTS)
    fleet = data.problem.vehicles
    applies = [[not rule.vehicles or each.id in rule.vehicles for each in fleet] for rule in (*whole, *segment)]
    bound = ModelRules(
        whole=[bind(rule, data) for rule in whole],
        segment=[bind(rule, data) for rule in segment],
        plan=[bind(rule, data) for rule in plan],
        info=info,
        applies=np.array(applies, np.int64).reshape(len(priced), len(fleet)),
        route_rule_count=len(priced),
        total_count=total_count,
        read_duration="duration" in read,
        read_late_stops="late_stops" in read,
        read_visits=not read <= TOTALS,
        read_legs=bool(read & {"legs", "travel_times"}),
        read_loads="loads" in read,
        read_times=bool(read & {"start", "end", "starts"}),
        orderless=all(isinstance(rule, SegmentRule) and rule.orderless for rule in segment),
        may_fall=info.column("may_fall").any() or not all(rule.monotone for rule in segment),
        divisible=all(rule.divisible and not rule.largest for rule in plan),
    )
    return {"rules": bound, "rule_count": len(info), "has_plan_rules": bool(plan)}


def joins_compiled(rule: type[Component]) -> bool:
    """Whether it is a segment rule with kernels alone. One in plain Python is quicker when shown whole routes."""
    if not issubclass(rule, SegmentRule):
        return False
    methods = ((getattr(rule, name), getattr(SegmentRule, name)) for name in SEGMENT_METHODS)
    return all(isinstance(own, Kernel) or own is default for own, default in methods)


def _facts_read(rule: RouteRule) -> frozenset[str]:
    if type(rule).cost is SegmentRule.cost and type(rule).excess is SegmentRule.excess:
        return frozenset(("vehicle", "visits", "legs", "travel_times"))
    return fields_read(type(rule).cost, 1, FACTS) | fields_read(type(rule).excess, 1, FACTS)


def bar_vehicles(rules: Rules, data: RuleData, stop_data: Table[StopData], links: Table[Links]) -> dict[str, Any]:
    """Which vehicles may not serve which stops, by the eligibility rules, nor reload at which depots."""
    fleet, depots = data.problem.vehicles, links.column("depot")
    count = int(np.count_nonzero(depots == NONE))
    # The stops fall into classes, each with a row of the vehicles that are barred from it.
    classes, rows = np.zeros(len(data.stops), np.int64), np.zeros((1, len(fleet)), bool)
    for rule in rules.route_rules if count else ():
        if isinstance(rule, EligibilityRule):
            numbers: dict[Any, int] = {}
            with blaming(rule):
                own = [numbers.setdefault(rule.needs(stop), len(numbers)) for stop in data.stops[:count]]
                barred = [[not rule.allows(vehicle, needs) for vehicle in fleet] for needs in numbers]
            bound = np.array([not rule.vehicles or vehicle.id in rule.vehicles for vehicle in fleet])
            pairs, classes[:count] = np.unique(classes[:count] * len(numbers) + own, return_inverse=True)
            rows = rows[pairs // len(numbers)] | (np.array(barred) & bound)[pairs % len(numbers)]
    if count < len(data.stops):
        classes[count:] = len(rows) + depots[count:]
        reloading = [[depot.id not in vehicle.reload_depots for vehicle in fleet] for depot in data.problem.depots]
        rows = np.vstack((rows, reloading))
    stop_data.column("needs")[:] = classes
    return {"barred": rows.T, "has_barred": bool(rows[np.unique(classes)].any())}
