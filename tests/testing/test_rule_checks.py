"""Each check of a rule catches the slip that it is there for."""

import itertools
from typing import NamedTuple

import numpy as np
import pytest
from attrs import evolve, frozen

from routeloom import core
from routeloom.core import Floats, Leg, RouteFacts, kernel, memory
from routeloom.testing import check_component, sample_problems

PROBLEMS = sample_problems(12)[:1]
# Shifted left twice, this is 0 in compiled code, whose whole numbers wrap round.
HUGE = 2**62


class Count(NamedTuple):
    stops: float


@frozen
class Whole(core.RouteRule):
    """Under test."""

    name = "subject"
    huge: int = memory(lambda self, model: HUGE)
    # One is in the numbers that the rule is shown. The other is rightly so only outside the search.
    xs: Floats = memory(lambda self, model: np.array([stop.x for stop in model.stops]))
    misnumbered: Floats = memory(lambda self, model: np.array([stop.x for stop in model.problem.stops]))


@frozen
class Segment(core.SegmentRule):
    """Under test."""

    name = "subject"
    huge: int = memory(lambda self, model: HUGE)

    @kernel
    def visit(self, vehicle: int, stop: int) -> Count:
        return Count(1.0)

    @kernel
    def join(self, first: Count, leg: Leg, second: Count) -> Count:
        return Count(first.stops + second.stops)

    @kernel
    def cost_of(self, vehicle: int, whole: Count) -> float:
        return whole.stops


@frozen
class Eligible(core.EligibilityRule):
    """Under test."""

    name = "subject"

    def needs(self, stop):
        return stop.id

    def allows(self, vehicle, needs):
        return needs != "s3"


@frozen
class Plan(core.PlanRule):
    """Under test."""

    name = "subject"
    huge: int = memory(lambda self, model: HUGE)
    misnumbered: Floats = memory(lambda self, model: np.array([stop.x for stop in model.problem.stops]))
    is_in_search: bool = memory(lambda self, model: model.stops is not model.problem.stops)

    def contribute(self, route, amounts):
        amounts[0] = route.stops

    def excess(self, totals):
        return max(totals[0] - 10, 0.0)


def variant(base, **members):
    return frozen(type("Subject", (base,), {"__doc__": "Under test.", **members}))


@kernel
def wrapping_cost(self, route: RouteFacts) -> float:
    return 1.0 * (self.huge << 2 != 0)


@kernel
def wrapping_cost_of(self, vehicle: int, whole: Count) -> float:
    return whole.stops + 1.0 * (self.huge << 2 != 0)


@kernel
def join_that_leaks_when_compiled(self, first: Count, leg: Leg, second: Count) -> Count:
    return Count(first.stops + second.stops + 1.0 * (self.huge << 2 == 0 and second.stops > 1))


@kernel
def wrapping_contribution(self, route: RouteFacts, amounts: Floats) -> None:
    amounts[0] = route.stops + (self.huge << 2 != 0)


@kernel
def wrapping_plan_cost(self, totals: Floats) -> float:
    return 1.0 * (self.huge << 2 != 0 and totals[0] > 0)


def writes(amount):
    """A `contribute`, or an `add_visit`, that adds this function of its arguments to the first total."""

    def method(self, *given):
        given[-1][0] += amount(self, *given[:-1])

    return method


def join_that_counts_legs(self, first, leg, second):
    return Count(first.stops + leg.distance + second.stops)


def too_long(self, route):
    return route.stops - 2.0


FLIPS = itertools.cycle((True, False))
SLIPS = [
    (Whole, {"cost": lambda self, route: -1.0}, "not negative"),
    (Whole, {"excess": lambda self, route: np.inf if route.distance == 0 else 0.0}, "are 0: excess is inf"),
    (Whole, {"cost": wrapping_cost}, "cost is 1.0 in Python and 0.0 in the search"),
    (Whole, {"cost": lambda self, route: self.misnumbered[route.visits[0]]}, "the route costs .* in Python and"),
    (Whole, {"excess": lambda self, route: float(self.misnumbered[route.visits[0]] > 50)}, "it is broken in"),
    (Whole, {"excess": lambda self, route: (route.stops > 2) * self.misnumbered[route.visits[0]]}, "it counts as"),
    (Whole, {"excess": too_long, "describe_excess": lambda self, route: [route.stops]}, "not sentences"),
    (Whole, {"cost": lambda self, route: 1 / route.stops, "monotone": True}, "promises to be monotone.*its cost"),
    (Segment, {"join": lambda self, first, leg, second: Count(first.stops / 2 + second.stops)}, "not associative"),
    (Segment, {"join": join_that_counts_legs, "orderless": True}, "not orderless"),
    (Segment, {"cost": lambda self, route: route.stops + 1.0}, "but cost_of is"),
    (Segment, {"cost_of": wrapping_cost_of}, "the route costs .* in Python and"),
    (Segment, {"join": join_that_leaks_when_compiled}, "the search prices an insertion at"),
    (Segment, {"excess_of": lambda self, vehicle, whole: 3 - whole.stops, "monotone": True}, "lowers its excess"),
    (Eligible, {"allows": lambda self, vehicle, needs: needs != "s3" or None}, "not true or false"),
    (Eligible, {"allows": lambda self, vehicle, needs: needs != "s3" or next(FLIPS)}, "answers both ways"),
    (Eligible, {"describe_visit": lambda self, vehicle, stop: None}, "describe_visit gives"),
    (Eligible, {"describe_unserved": lambda self, vehicles, stop: None}, "describe_unserved gives"),
    (Eligible, {"cost": lambda self, route: 5.0}, "the route costs .* in Python and"),
    (Plan, {"cost": lambda self, totals: 1.0}, "a plan without routes"),
    (Plan, {"cost": lambda self, totals: -totals[0] * (totals[0] > 20)}, "not negative"),
    (Plan, {"contribute": wrapping_contribution}, "contribute gives .* in Python and"),
    (Plan, {"cost": wrapping_plan_cost}, "cost is 1.0 in Python and 0.0 in the search"),
    (Plan, {"contribute": writes(lambda self, route: -1.0), "largest": True}, "are the largest, but it contributes"),
    (Plan, {"add_visit": writes(lambda self, vehicle, stop, sign: 2 * sign)}, "add_visit with sign 1"),
    (Plan, {"add_visit": writes(lambda self, vehicle, stop, sign: 1)}, "add_visit with sign -1"),
    (Plan, {"describe_excess": lambda self, totals: totals}, "not sentences"),
    (Plan, {"cost": lambda self, totals: totals[0], "divisible": True}, "divisible, but has a cost"),
    (Plan, {"excess": lambda self, totals: float(15 < totals[0] < 30), "divisible": True}, "their mean does not"),
    (Plan, {"cost": lambda self, totals: totals[0] % 2, "monotone": True}, "promises to be monotone"),
    (Plan, {"excess": lambda self, totals: (totals[0] - 10) * (not self.is_in_search)}, "takes a plan to be feasible"),
    (
        Plan,
        {
            "contribute": writes(lambda self, route: self.misnumbered[route.visits[0]]),
            "cost": lambda self, totals: totals[0],
            "excess": lambda self, totals: 0.0,
        },
        "a plan's routes cost .* in Python and",
    ),
]


@pytest.mark.parametrize(("base", "members", "message"), SLIPS)
def test_a_slip_is_caught(base, members, message):
    with pytest.raises(AssertionError, match=message):
        check_component(variant(base, **members), problems=PROBLEMS)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "rule",
    [
        variant(Whole, cost=lambda self, route: self.xs[route.visits[0]], excess=too_long),
        variant(Whole, cost=lambda self, route: 1 / route.stops, monotone=False),
        variant(Segment, monotone=True, cost=lambda self, route: float(route.stops)),
        variant(Segment, cost_of=lambda self, vehicle, whole: whole.stops**2),
        Eligible,
        variant(Plan, divisible=True, monotone=True, add_visit=writes(lambda self, vehicle, stop, sign: sign)),
    ],
)
def test_a_sound_rule_passes(rule):
    check_component(rule, problems=[*PROBLEMS, sample_problems(12)[7]])


def test_a_plan_that_fails_its_check_is_caught():
    finished = []

    class Observer:
        @core.hookimpl
        def routeloom_search_finished(self):
            finished.append(True)

    fickle = variant(Whole, excess=lambda self, route: float(len(finished)))
    with pytest.raises(AssertionError, match="the plan is not valid"):
        check_component(fickle, problems=PROBLEMS, plugins=[Observer()])


def test_a_rule_of_totals_whose_price_falls_is_warned_of():
    with pytest.warns(core.RouteloomWarning, match="taken to be monotone.*Set monotone = False"):
        check_component(variant(Whole, cost=lambda self, route: 1 / route.stops), problems=PROBLEMS)


def test_a_rule_that_is_never_put_to_work_is_warned_of():
    harmless = evolve(PROBLEMS[0], stops=PROBLEMS[0].stops[:3])
    with pytest.warns(core.RouteloomWarning, match="never charges or forbids"):
        check_component(Eligible, problems=[harmless])
