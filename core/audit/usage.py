"""What the routes of a period share: the vehicles, and the totals of the plan rules."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from ..native import Floats
from ..problem import TOLERANCE
from .asking import ask, ask_number, ask_sentences
from .journey import Journey
from .routes import Priced
from .rules import Rules
from .words import counted, figure


class Usage:
    """The routes of one period, taken together. `vehicles` counts the routes of each vehicle, by its id."""

    def __init__(self, rules: Rules, routes: Iterable[Priced]) -> None:
        self.rules = rules
        self.routes = list(routes)
        self.vehicles = Counter(priced.route.vehicle for priced in self.routes)
        self.late_stops = sum(priced.late_stops for priced in self.routes)

    @cached_property
    def _totals(self) -> list[Floats]:
        if not self.rules.plan_rules or not self.routes:
            return []
        by_rule = zip(*(_contributions(priced.journey) for priced in self.routes), strict=True)
        pairs = zip(self.rules.plan_rules, by_rule, strict=True)
        return [np.max(amounts, axis=0) if rule.largest else np.sum(amounts, axis=0) for rule, amounts in pairs]

    @cached_property
    def _is_measurable(self) -> bool:
        return all(priced.journey.is_measurable for priced in self.routes)

    def costs(self) -> dict[str, float]:
        """What the plan rules charge, by the entry of `Costs` that they are booked under."""
        costs: defaultdict[str, float] = defaultdict(float)
        if self._totals and self._is_measurable:
            for rule, totals in zip(self.rules.plan_rules, self._totals, strict=True):
                costs[rule.booked_under] += ask_number(rule, "cost", totals)
        return costs

    def faults(self) -> Iterator[str]:
        """A sentence for each vehicle that is used too often, and for each breach of a plan rule."""
        for name, used in self.vehicles.items():
            if used > (count := self.rules.fleet[name].count):
                yield f'vehicle "{name}" drives {counted(used, "route")}, but its count is {count}'
        for rule, totals in zip(self.rules.plan_rules, self._totals, strict=False):
            if not (excess := ask_number(rule, "excess", totals, self._is_measurable)) <= TOLERANCE:
                words = ask_sentences(rule, rule.describe_excess, totals)
                yield from words or [f"the plan breaks the rule {rule.name} by {figure(excess)}"]


def _contributions(journey: Journey) -> list[Floats]:
    if journey.contributions is None:
        rules = journey.rules
        found = [np.zeros(ask(rule, rule.total_count, rules.problem)) for rule in rules.plan_rules]
        for rule, amounts in zip(rules.plan_rules, found, strict=True):
            ask(rule, rule.contribute, journey.facts, amounts)
        journey.contributions = found
    return journey.contributions


def plan_faults(rules: Rules, routes: Sequence[Priced]) -> list[str]:
    """What the routes of one period do wrong together: too many of a vehicle, or a breach of a plan rule."""
    return list(Usage(rules, routes).faults())


def usage_by_period(rules: Rules, routes: Iterable[Priced]) -> dict[str | None, Usage]:
    grouped: dict[str | None, list[Priced]] = {period: [] for period in rules.positions}
    for priced in routes:
        grouped.setdefault(priced.route.period, []).append(priced)
    return {period: Usage(rules, group) for period, group in grouped.items()}
