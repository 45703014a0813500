"""What it costs to write a limit as a rule, outside the package, in place of the kernel's own.

    python benchmarks/outside_rule.py [PROBLEM] [--iterations N] [--repeats N]

Each limit is solved both ways in turns, from the same seeds, and timed by processor time. PROBLEM has one kind of
vehicle, one load and coordinates; by default it has 1,000 random stops.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from attrs import evolve, frozen

import routeloom
from routeloom.core import Floats, Leg, Model, Problem, RouteFacts, RouteRule, SegmentRule, column, kernel, parameter
from routeloom.testing import sample_problems


class Load(NamedTuple):
    weight: float


@frozen
class Capacity(SegmentRule):
    """A route carries no more than its vehicle's payload."""

    name = "payload"
    monotone = True
    orderless = True
    weights: Floats = column("stops", "weight")
    payloads: Floats = column("vehicles", "payload")

    @kernel
    def visit(self, vehicle: int, stop: int) -> Load:
        return Load(self.weights[stop])

    @kernel
    def join(self, first: Load, leg: Leg, second: Load) -> Load:
        return Load(first.weight + second.weight)

    @kernel
    def excess_of(self, vehicle: int, whole: Load) -> float:
        return max(whole.weight - float(self.payloads[vehicle]), 0.0)

    def usual_excess(self, model: Model) -> float:
        return float(np.mean(self.weights))


@frozen
class CapacityInOrder(Capacity):
    """The same without the promise, so that summaries are kept at each stop, as most segment rules need."""

    orderless = False


@frozen
class MaxDuration(RouteRule):
    """A route lasts no longer than a limit."""

    name = "longest-day"
    limit: float = parameter(help="The limit")

    @kernel
    def excess(self, route: RouteFacts) -> float:
        return max(route.duration - self.limit, 0.0)

    def usual_excess(self, model: Model) -> float:
        return model.time_scale


@frozen
class Lateness(RouteRule):
    """Each unit of time by which a visit is after its due time costs 1."""

    name = "lateness"
    monotone = True
    due: Floats = column("stops", "due")

    @kernel
    def cost(self, route: RouteFacts) -> float:
        late = 0.0
        for index in range(len(route.visits)):
            late += max(route.starts[index] - self.due[route.visits[index]], 0.0)
        return late


def capacity(problem: Problem, rule: type[Capacity] = Capacity) -> tuple[Problem, Problem]:
    stops = tuple(evolve(stop, demand=(), data={"weight": stop.demand[0]}) for stop in problem.stops)
    fleet = tuple(evolve(each, capacity=None, data={"payload": (each.capacity or [0])[0]}) for each in problem.vehicles)
    return problem, evolve(problem, stops=stops, vehicles=fleet, route_rules=(rule(),))


def _longest_day(problem: Problem) -> float:
    """A limit that a good plan only just keeps."""
    plan = routeloom.solve(problem, iterations=20_000, threads=1)
    return max(route.end - route.start for route in plan.routes)


def max_duration(problem: Problem) -> tuple[Problem, Problem]:
    limit = _longest_day(problem)
    fleet = tuple(evolve(vehicle, max_duration=limit) for vehicle in problem.vehicles)
    return evolve(problem, vehicles=fleet), evolve(problem, route_rules=(MaxDuration(limit=limit),))


def soft_windows(problem: Problem) -> tuple[Problem, Problem]:
    dues = (np.random.default_rng(1).uniform(0.2, 1, len(problem.stops)) * _longest_day(problem)).tolist()
    fleet, pairs = (
        tuple(evolve(v, fixed_start=True) for v in problem.vehicles),
        list(zip(problem.stops, dues, strict=True)),
    )
    soft = tuple(evolve(stop, soft_window=(None, due), late_cost=1.0) for stop, due in pairs)
    plain = tuple(evolve(stop, data={"due": due}) for stop, due in pairs)
    return evolve(problem, vehicles=fleet, stops=soft), evolve(
        problem, vehicles=fleet, stops=plain, route_rules=(Lateness(),)
    )


LIMITS: dict[str, Callable[[Problem], tuple[Problem, Problem]]] = {
    "capacity": capacity,
    "capacity_in_order": partial(capacity, rule=CapacityInOrder),
    "max_duration": max_duration,
    "soft_windows": soft_windows,
}


def run(problem: Problem, iterations: int, seed: int) -> tuple[float, float]:
    """The iterations per processor second, without the time to set up and to make the plan; and the cost."""
    readings = [time.process_time()]
    for count in (1, iterations):
        plan = routeloom.solve(problem, iterations=count, seed=seed, threads=1)
        readings.append(time.process_time())
    if plan.status != "complete":
        raise SystemExit("A plan is partial, so the costs do not compare.")
    return iterations / (readings[2] - 2 * readings[1] + readings[0]), plan.cost


def compare(name: str, problems: tuple[Problem, Problem], iterations: int, repeats: int) -> None:
    for problem in problems:
        routeloom.solve(problem, iterations=100, threads=1)
    pairs = [[run(problem, iterations, seed) for problem in problems] for seed in range(repeats)]
    speeds, costs = np.median(np.array(pairs), axis=0).T
    ratio = statistics.median(rule[0] / kernels[0] for kernels, rule in pairs)
    print(
        f"{name:>17}: {speeds[0]:,.0f} iterations a second in the kernel, {speeds[1]:,.0f} as a rule: {ratio:.2f}."
        f" Costs {costs[0]:,.0f} and {costs[1]:,.0f}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problem", nargs="?")
    parser.add_argument("--limit", action="append", choices=LIMITS, help="all of them if unset")
    parser.add_argument("--iterations", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=5)
    given = parser.parse_args()
    problem = routeloom.read(given.problem) if given.problem else sample_problems(1000)[0]
    for name in given.limit or LIMITS:
        compare(name, LIMITS[name](problem), given.iterations, given.repeats)


if __name__ == "__main__":
    main()
