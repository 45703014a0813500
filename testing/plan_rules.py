"""Checks of the rules that judge all the routes of a period together."""

from collections.abc import Sequence
from itertools import combinations
from math import isfinite

import numpy as np

from ..core import TOLERANCE, Floats, PlanRule, Solution, Usage, is_feasible, route_faults, true_cost
from .prices import is_close
from .rule_bench import Bench, Sample, expect_sentences
from .solutions import routes_of, same_cost
from .trial import about, expect

MIXTURES = 40


def check_plan_rule(bench: Bench) -> bool:
    """Returns whether the rule charges or forbids anything."""
    rule, random = bench.rule, bench.context.random
    nothing = np.zeros(rule.total_count(bench.rules.problem))
    expect(not any(_price(bench, nothing)), "a plan without routes must cost nothing and keep the rule")
    amounts = np.array([_contribution(bench, sample) for sample in bench.samples]).reshape(len(bench.samples), -1)
    chosen = (amounts[random.random(len(amounts)) < share] for share in np.geomspace(0.02, 1, MIXTURES))
    totals = [nothing, *(_totals(rule, some) for some in chosen if len(some))]
    prices = np.array([_price(bench, each) for each in totals])
    if rule.divisible:
        expect(not prices[:, 0].any(), "it promises to be divisible, but has a cost")
        _check_linear(rule, [each for each, (_, excess) in zip(totals, prices, strict=True) if not excess])
    if rule.monotone:
        _check_monotone(bench)
    for solution in bench.solutions:
        _check_search_agrees(bench, solution)
    return bool(prices.any())


def _totals(rule: PlanRule, amounts: Sequence[Floats] | Floats) -> Floats:
    return np.asarray(np.max(amounts, axis=0) if rule.largest else np.sum(amounts, axis=0))


def _contribution(bench: Bench, sample: Sample) -> Floats:
    """What the route contributes, once each way of working that out is seen to agree."""
    rule, facts = bench.rule, sample.priced.journey.facts
    plain, native, by_visit = np.zeros((3, rule.total_count(bench.rules.problem)))
    rule.contribute(facts, plain)
    bench.bound.contribute(facts, native)
    with about(f"on {sample}"):
        expect(np.allclose(plain, native), f"contribute gives {plain} in Python and {native} in the search")
        expect(not rule.largest or (plain >= 0).all(), f"its totals are the largest, but it contributes {plain}")
        if type(rule).add_visit is not PlanRule.add_visit and not sample.priced.route.reloads:
            for sign, wanted in ((1, plain), (-1, 0 * plain)):
                for stop in facts.visits.tolist():
                    bench.bound.add_visit(facts.vehicle, stop, sign, by_visit)
                expect(np.allclose(by_visit, wanted), f"add_visit with sign {sign} leaves {by_visit}, not {wanted}")
    return np.asarray(plain)


def _price(bench: Bench, totals: Floats) -> tuple[float, float]:
    """The cost and the excess of these totals, the same in Python as in the search."""
    cost, excess = bench.rule.cost(totals), bench.rule.excess(totals)
    with about(f"on the totals {totals}"):
        expect(isfinite(cost) and cost >= 0, f"cost is {cost}, but must be finite and not negative")
        expect(excess < np.inf, f"excess is {excess}, but must be finite")
        for method, plain in (("cost", cost), ("excess", excess)):
            native = getattr(bench.bound, method)(totals)
            expect(is_close(plain, native), f"{method} is {plain} in Python and {native} in the search")
        if excess > TOLERANCE:
            expect_sentences("describe_excess", bench.rule.describe_excess(totals))
    return cost, excess if excess > TOLERANCE else 0.0


def _check_linear(rule: PlanRule, feasible: list[Floats]) -> None:
    """Threads that share out the room rely on this: the mean of totals that keep the rule keeps it too."""
    for first, second in combinations(feasible, 2):
        fault = f"the totals {first} and {second} keep it, and their mean does not"
        expect(rule.excess((first + second) / 2) <= TOLERANCE, f"it promises to be divisible, but {fault}")


def _check_monotone(bench: Bench) -> None:
    for sample in bench.samples:
        for shorter, stop in bench.shortenings(sample):
            before, after = (np.array(_price(bench, _contribution(bench, each))) for each in (shorter, sample))
            fault = f'adding "{stop}" to {shorter} takes its cost and excess from {before} to {after}'
            expect((after >= before - TOLERANCE).all(), f"it promises to be monotone, but {fault}")


def _check_search_agrees(bench: Bench, solution: Solution) -> None:
    """The search, which numbers stops its own way and keeps running totals, judges a plan as its check does."""
    routes = routes_of(solution)
    priced = [sample.priced for sample in bench.sampled(routes)]
    if len(priced) < len(routes) or any(route_faults(bench.rules, each) for each in priced):
        return
    usage, skip_costs = Usage(bench.rules, priced), np.maximum(solution.model.stop_data.column("skip_cost"), 0)
    skipped = true_cost(bench.context.solution()) - sum(skip_costs[stops].sum() for _, stops in routes)
    plain, native = sum(each.route.cost for each in priced) + sum(usage.costs().values()), true_cost(solution) - skipped
    expect(same_cost(plain, native), f"a plan's routes cost {plain} in Python and {native} in the search")
    faults = list(usage.faults())
    expect(not (faults and is_feasible(solution)), f"the search takes a plan to be feasible, but {'; '.join(faults)}")
