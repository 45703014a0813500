"""Rules: the costs and limits of a problem, other than distance, capacity and timing.

Their `@kernel` methods run compiled inside the search, and as plain Python when a plan is checked. A method without
that decorator works too, more slowly.
"""

import typing
from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from typing import Any, ClassVar, Literal

from attrs import frozen

from ..component import Component, parameter
from ..native import Floats, kernel, required
from ..native.results import NonNegative, Number
from ..problem import Problem, Stop, Vehicle
from .closed_forms import ClosedForm
from .facts import Leg, RouteFacts


@frozen
class Rule(Component):
    """What every rule may declare. Derive from one of the forms below."""

    # Keys of the problem, such as "vehicles.max_stops", whose use switches the rule on, with its default parameters.
    claims: ClassVar[tuple[str, ...]] = ()
    # The entry of a plan's `costs` that its cost goes to.
    booked_under: ClassVar[Literal["rules", "time", "distance", "fixed"]] = "rules"
    # A promise that adding a stop never lowers its cost or excess, so that fewer positions need pricing.
    # It is assumed of a rule that reads only a route's totals, unless it is set to False.
    monotone: ClassVar[bool | None] = None

    def closed_form(self, problem: Problem, vehicle: Vehicle) -> ClosedForm | None:
        """Optional: all that the rule means for this vehicle, if a `ClosedForm` can say it. It is not inherited.

        The recipe `exact` takes only rules that have one, and it lets hopeless stops be set aside before the search.
        """
        return None

    def minds_time(self) -> bool:
        """Whether it depends on travel times, so that a problem with lat and lon must give speeds or durations."""
        return False

    def usual_excess(self, model: Any) -> float:
        """The size of a small breach, given the `Model`. The rule's penalty weight starts from it, and then adapts."""
        return 1.0


@frozen
class RouteRule(Rule):
    """A cost or a limit on a route, seen whole: its totals, and its stops in order with their times and loads.

    Override `cost`, `excess` or both. The evaluator works out only those facts that they read.
    """

    kind = "route_rule"
    # Whether it judges each trip, from one loading to the next, by itself.
    per_trip: ClassVar[bool] = False
    vehicles: tuple[str, ...] = parameter((), help="The vehicles it applies to; all of them if empty")

    @kernel
    def cost(self, route: RouteFacts) -> NonNegative:
        """What the route costs on top of its other costs; never negative."""
        return 0.0

    @kernel
    def excess(self, route: RouteFacts) -> Number:
        """By how much the route breaks the rule; 0 if it keeps it."""
        return 0.0

    def describe_excess(self, route: RouteFacts) -> str | Iterable[str] | None:
        """What a route that breaks the rule does wrong, to follow the words "the route". It is plain Python."""
        return None


@frozen
class SegmentRule(RouteRule):
    """A route rule that sums up any stretch of a route in a few numbers, and joins two such summaries.

    The evaluator keeps the summaries from both ends of each route, so an insertion is priced in constant time. This
    is the concatenation of Vidal et al., "A unified solution framework for multi-attribute vehicle routing problems"
    (2014). A summary is a `NamedTuple` of floats, ints and bools, which `visit` names in its return annotation.
    """

    # A promise that a route's summary depends on neither the order of its stops nor its legs, which makes it quicker.
    orderless: ClassVar[bool] = False

    def visit(self, vehicle: int, stop: int) -> Any:
        """The summary of one stop."""
        raise NotImplementedError

    def depot(self, vehicle: int) -> Any:
        """The summary of a route's start, and of its end. By default all its fields are zero."""
        # In the search, `self` is the bound form of the rule.
        rule: Any = type(getattr(self, "_component", self))
        return _zero_summary(rule)

    def join(self, first: Any, leg: Leg, second: Any) -> Any:
        """The summary of one stretch, a leg and another stretch. The order of several joins must not matter."""
        raise NotImplementedError

    def cost_of(self, vehicle: int, whole: Any) -> float:
        """The cost of a route, given its summary from depot to depot; never negative."""
        return 0.0

    def excess_of(self, vehicle: int, whole: Any) -> float:
        """By how much a route with this summary breaks the rule; 0 if it keeps it."""
        return 0.0

    def summarise(self, route: RouteFacts) -> Any:
        """The summary of a whole route, in plain Python."""
        legs = [Leg(*leg) for leg in zip(route.legs.tolist(), route.travel_times.tolist(), strict=True)]
        summary = depot = self.depot(route.vehicle)
        for leg, stop in zip(legs, route.visits.tolist(), strict=False):
            summary = self.join(summary, leg, self.visit(route.vehicle, stop))
        return self.join(summary, legs[-1], depot)

    def cost(self, route: RouteFacts) -> float:
        return self.cost_of(route.vehicle, self.summarise(route))

    def excess(self, route: RouteFacts) -> float:
        return self.excess_of(route.vehicle, self.summarise(route))


def summary_type(rule: type[SegmentRule]) -> Any:
    """The class of a rule's summaries."""
    summary = typing.get_type_hints(getattr(rule.visit, "function", rule.visit)).get("return")
    fields = typing.get_type_hints(summary).values() if hasattr(summary, "_fields") else ()
    if not fields or not all(kind in (float, int, bool) for kind in fields):
        raise TypeError("annotate the result of visit with a NamedTuple of floats, ints and bools")
    return summary


@cache
def _zero_summary(rule: Any) -> Any:
    summary = summary_type(rule)
    return summary(*(kind() for kind in typing.get_type_hints(summary).values()))


@frozen
class EligibilityRule(RouteRule):
    """Which vehicles may serve which stops, whatever else is on the route.

    It is plain Python: the answers go into a table before the search begins.
    """

    def needs(self, stop: Stop) -> Hashable:
        """What the stop asks of a vehicle. `allows` is asked once for all the stops that ask the same."""
        raise NotImplementedError

    def allows(self, vehicle: Vehicle, needs: Any) -> bool:
        """Whether the vehicle may serve a stop with these needs."""
        raise NotImplementedError

    def describe_visit(self, vehicle: Vehicle, stop: Stop) -> str | Iterable[str]:
        """What is wrong with a visit that is not allowed, to follow the words "the route"."""
        return f'may not serve "{stop.id}", by the rule {self.name}'

    def describe_unserved(self, vehicles: Sequence[Vehicle], stop: Stop) -> str:
        """Why none of these vehicles may serve the stop."""
        return f"no vehicle may serve it, by the rule {self.name}"


@frozen
class PlanRule(Rule):
    """A cost or a limit on all the routes of a period together.

    Each route contributes some amounts. The evaluator keeps their sums, or their `largest`, and the rule prices those.
    """

    kind = "plan_rule"
    # Whether each total is the largest of the routes' amounts, none of which is negative, rather than their sum.
    largest: ClassVar[bool] = False
    # A promise that the rule has no cost and that its limits are linear in the sums, so that threads which work on
    # different routes can share out the room that is left.
    divisible: ClassVar[bool] = False

    def total_count(self, problem: Problem) -> int:
        """How many totals it keeps."""
        return 1

    @required
    def contribute(self, route: RouteFacts, amounts: Floats) -> None:
        """Write what a route contributes to each total. The amounts are zero on entry."""
        raise NotImplementedError

    @kernel
    def add_visit(self, vehicle: int, stop: int, sign: int, amounts: Floats) -> None:
        """Optional, and quicker, if a route without reloads contributes just the sum of what its visits do.

        Add one visit's amounts, times `sign`.
        """

    @kernel
    def cost(self, totals: Floats) -> NonNegative:
        """What the period costs on top of its routes; never negative, and 0 if all totals are."""
        return 0.0

    @kernel
    def excess(self, totals: Floats) -> Number:
        """By how much the period breaks the rule; 0 if it keeps it, as it must if all totals are 0."""
        return 0.0

    def describe_excess(self, totals: Floats) -> str | Iterable[str] | None:
        """What a plan that breaks the rule does wrong, as whole sentences. It is plain Python."""
        return None
