"""What the checks of rules share: routes to try a rule on, as the search holds them and as a plan's check sees them."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from attrs import evolve

from ..core import (
    NONE,
    PlanRule,
    Priced,
    Problem,
    RouteFacts,
    RouteloomWarning,
    bind,
    cost_change,
    head,
    insert,
    insertion_cost,
    price_itinerary,
    rollback,
    unserved_cost,
)
from ..core.search.timetable import Timetable
from .algorithms import solved
from .solutions import (
    NothingToSearchError,
    Routes,
    check_solution,
    context_under,
    pool_of,
    routes_of,
    rules_for,
    some_solution,
)
from .trial import Trial, expect, on

RANDOM_ROUTES = 20
# The price of a stop left out is so high that it leaves this much rounding in a change of cost.
ROUNDING = 1e-4


class Sample(NamedTuple):
    """One route: in the model's numbers, and timed and priced in plain Python."""

    vehicle: int
    stops: list[int]
    priced: Priced

    def __str__(self) -> str:
        names = ", ".join(visit.stop for visit in self.priced.route.visits)
        return f'the route of "{self.priced.route.vehicle}" through {names}'


class Bench:
    """One problem with the rule under test as the first of its kind.

    `rule` runs as plain Python and `bound` as the search runs it. Both know a stop by its position in the problem.
    """

    def __init__(self, trial: Trial, problem: Problem) -> None:
        self.rules = rules_for(problem, trial.plugins)
        self.rule: Any = (self.rules.plan_rules if isinstance(trial.component, PlanRule) else self.rules.route_rules)[0]
        self.bound = bind(trial.component, self.rules.data)
        self.context = context_under(self.rules)
        self._timetable = Timetable(self.rules, self.context.model)
        # The more careful schedules of a final plan would differ from the search's.
        del self._timetable.timelines[1:]
        self._timetable.may_differ = False
        states = ((1.0, 1e12), (0.5, 1e12), (1.0, 1e-3))
        self.solutions = [some_solution(self.context, *state) for state in states]
        routes = [route for solution in self.solutions for route in routes_of(solution)]
        self.samples = self.sampled([*routes, *self._random_routes()])

    def _random_routes(self) -> Routes:
        """Unlike those that insertion builds, they take no heed of the rule."""
        model, random = self.context.model, self.context.random
        orders = (random.permutation(model.visit_count)[: random.integers(1, 7)] for _ in range(RANDOM_ROUTES))
        return [(int(random.integers(model.vehicle_count)), order.tolist()) for order in orders]

    def sampled(self, routes: Iterable[tuple[int, list[int]]]) -> list[Sample]:
        """These routes with their times, but for any that lacks a road."""
        samples = []
        for vehicle, stops in routes:
            order = np.array(stops, np.int64)
            [timing] = self._timetable.timings([(vehicle, order)])
            priced = price_itinerary(self.rules, self._timetable.itinerary(vehicle, order, timing))
            samples += [Sample(vehicle, stops, priced)] if priced.journey.is_measurable else []
        return samples

    def shortenings(self, sample: Sample) -> Iterator[tuple[Sample, str]]:
        """The route without one of its stops, and that stop's id, wherever the stop is no shortcut."""
        model, (vehicle, stops, priced) = self.context.model, sample
        if len(stops) < 2 or priced.route.reloads:
            return
        for stop in self.context.random.permutation(stops)[:3].tolist():
            rest = [other for other in stops if other != stop]
            for shorter in self.sampled([(vehicle, rest)] if model.links[stop].partner == NONE else []):
                if (_lengths(shorter) <= _lengths(sample)).all():
                    yield shorter, model.stops[stop].id

    def check_insertions(self) -> None:
        """An insertion, which the search prices from what it keeps of a route, costs what it turns out to."""
        solution = self.solutions[1]
        routes, routed = routes_of(solution), [stop for _, stops in routes_of(solution) for stop in stops]
        places = [*routed, *(head(solution, route) for route in solution.route_ids[: len(routes)].tolist())]
        for stop in sorted(pool_of(solution))[:10]:
            for after in self.context.random.permutation(places)[:4].tolist():
                quoted, saved = insertion_cost(solution, stop, after), unserved_cost(solution, stop)
                insert(solution, stop, after)
                true = cost_change(solution) + saved
                fault = f"the search prices an insertion at {quoted}, but it costs {true} once it is made"
                expect(np.isclose(quoted, true, rtol=1e-7, atol=ROUNDING), fault)
                rollback(solution)
        for solution in self.solutions:
            check_solution(solution)


def _lengths(sample: Sample) -> Any:
    facts: RouteFacts = sample.priced.journey.facts
    return np.array([facts.distance, facts.travel_times.sum(), facts.duration])


def check_rule(check: Callable[[Bench], bool], trial: Trial) -> None:
    """Run a form's checks on each problem, and solve it. `check` says whether the rule charged or forbade anything."""
    acted = False
    for problem in trial.problems:
        rules: dict[str, Any] = {f"{trial.component.kind}s": (trial.component,)}
        with on(problem):
            changed = evolve(problem, **rules)
            if (bench := _bench(trial, changed)) is not None:
                acted |= check(bench)
                bench.check_insertions()
            solved(trial, changed, "default")
    if not acted:
        message = f"the rule {trial.component.name} never charges or forbids anything, so little of it was checked."
        warnings.warn(f"{message} Give `problems` on which it does.", RouteloomWarning, stacklevel=2)


def _bench(trial: Trial, problem: Problem) -> Bench | None:
    try:
        return Bench(trial, problem)
    except NothingToSearchError:
        return None


def expect_sentences(method: str, words: Any) -> int:
    """Check what a rule says of a breach, and return the number of sentences that a plan's check gives for it."""
    sentences = [words] if isinstance(words, str) or not isinstance(words, Iterable) else list(words)
    sound = words is None or all(isinstance(sentence, str) and sentence.strip() for sentence in sentences)
    expect(sound, f"{method} gives {sentences}, not sentences")
    return max(len(sentences), 1)
