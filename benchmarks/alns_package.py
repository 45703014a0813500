"""Run the operators of the recipe `alns` compiled, and in Python under the `alns` package, and compare their speed.

python benchmarks/alns_package.py FILE.vrp ... [--iterations N]

The problems must have capacities alone. Both sides start from one plan, draw their operators with equal chances, break
no capacity, and make the same number of iterations. The Python side takes the same short cuts: it looks only beside
near stops, prices again only the route that changed, and gives up on a step that can no longer be accepted.
"""

import argparse
import math
import random
import time
from collections.abc import Iterable
from functools import partial, update_wrapper
from statistics import geometric_mean

import numpy as np
from alns import ALNS
from alns.select import RandomSelect
from alns.stop import MaxIterations

import routeloom
from routeloom.core import distance, home
from routeloom.testing import context_for

FEWEST, MOST, LONGEST, NEIGHBOURS, SAMPLE, FIRST_TEMPERATURE, LAST_TEMPERATURE = 4, 25, 30, 20, 128, 4.0, 0.1
SETTINGS = {"algorithm.selection.reaction": 0, "algorithm.valid_share": 1, "algorithm.head_start": 0}
SETTINGS |= {f"algorithm.insertions.{index}.venture": 0 for index in range(5)}


class Instance:
    """A problem as plain lists, which Python indexes faster than arrays. The depot comes after the stops."""

    def __init__(self, problem: routeloom.Problem) -> None:
        model = context_for(problem).model
        if model.timed or model.vehicle_count > 1:
            raise SystemExit(f"{problem.name} has times or several kinds of vehicle.")
        self.depot, self.unit = model.stop_count, model.unit_cost
        places = [*range(self.depot), home(model, 0)]
        self.legs = [[distance(model, 0, one, other) for other in places] for one in places]
        self.loads, self.capacity = model.stop_data.column("load").tolist(), model.vehicle_types[0].capacity
        self.numbers = {stop.id: number for number, stop in enumerate(model.stops)}
        self.near = model.neighbours[:, :NEIGHBOURS].tolist()
        self.related = [self._by_relatedness(stop, near) for stop, near in enumerate(model.neighbours.tolist())]

    def _by_relatedness(self, stop: int, near: list[int]) -> list[int]:
        legs, gaps = self.legs[stop], {other: abs(self.loads[stop] - self.loads[other]) for other in near}
        longest, widest = max(legs[other] for other in near) or 1, max(gaps.values()) or 1
        return sorted(near, key=lambda other: 9 * legs[other] / longest + 2 * gaps[other] / widest)


class State:
    """Routes as linked lists, with a running cost. An empty route stays in the lists, for use as a new one."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.cost, self.allowed = instance, 0.0, math.inf
        self.before, self.after, self.route_of = ([-1] * instance.depot for _ in range(3))
        self.firsts, self.lasts, self.loads, self.waiting, self.touched = [], [], [], [], set()

    def objective(self) -> float:
        return math.inf if self.waiting else self.cost

    def copy(self) -> "State":
        twin = State.__new__(State)
        vars(twin).update({key: value[:] if type(value) is list else value for key, value in vars(self).items()})
        twin.touched = set()
        return twin

    def _link(self, route: int, one: int, other: int) -> None:
        depot = self.instance.depot
        (self.firsts if one == depot else self.after)[route if one == depot else one] = other
        (self.lasts if other == depot else self.before)[route if other == depot else other] = one

    def detour(self, stop: int) -> float:
        legs, before, after = self.instance.legs, self.before[stop], self.after[stop]
        return legs[before][stop] + legs[stop][after] - legs[before][after]

    def remove(self, stop: int) -> None:
        route = self.route_of[stop]
        self.cost -= self.detour(stop)
        self._link(route, self.before[stop], self.after[stop])
        self.loads[route] -= self.instance.loads[stop]
        self.route_of[stop] = -1
        self.waiting.append(stop)
        self.touched.add(route)

    def insert(self, stop: int, route: int, before: int) -> None:
        self._link(route, stop, self.firsts[route] if before == self.instance.depot else self.after[before])
        self._link(route, before, stop)
        self.cost += self.detour(stop)
        self.loads[route] += self.instance.loads[stop]
        self.route_of[stop] = route
        self.touched.add(route)

    def empty_route(self) -> int:
        depot = self.instance.depot
        if depot not in self.firsts:
            self.firsts, self.lasts, self.loads = [*self.firsts, depot], [*self.lasts, depot], [*self.loads, 0.0]
        return self.firsts.index(depot)

    def cheapest(self, stop: int, route: int, beside_neighbours: bool = True) -> tuple[float, int]:
        """The stop's least cost in a route, and the place that it then follows."""
        instance, least, best = self.instance, math.inf, -1
        if self.loads[route] + instance.loads[stop] > instance.capacity or self.firsts[route] == instance.depot:
            return least, best
        legs, own, route_of = instance.legs, instance.legs[stop], self.route_of
        gaps = [(instance.depot, self.firsts[route]), (self.lasts[route], instance.depot)]
        for other in instance.near[stop] if beside_neighbours else ():
            if route_of[other] == route:
                gaps += (self.before[other], other), (other, self.after[other])
        for before, after in gaps:
            cost = own[before] + own[after] - legs[before][after]
            if cost < least:
                least, best = cost, before
        return least, best


def removal_size(state: State) -> int:
    return random.randint(FEWEST, max(min(MOST, int(0.4 * state.instance.depot)), FEWEST))


def random_removal(state: State) -> None:
    for stop in random.sample(range(state.instance.depot), removal_size(state)):
        state.remove(stop)


def worst_removal(state: State) -> None:
    count = state.instance.depot
    savings = {stop: state.detour(stop) for stop in random.sample(range(count), min(count, SAMPLE))}
    for _ in range(removal_size(state)):
        stop = sorted(savings, key=savings.__getitem__, reverse=True)[int(random.random() ** 3 * len(savings))]
        del savings[stop]
        state.remove(stop)
        savings.update(
            {near: state.detour(near) for near in (state.before[stop], state.after[stop]) if near in savings}
        )


def related_removal(state: State) -> None:
    state.remove(random.randrange(state.instance.depot))
    for _ in range(removal_size(state) - 1):
        related = state.instance.related[random.choice(state.waiting)]
        rank = int(random.random() ** 6 * len(related))
        routed = [stop for stop in related[: rank + len(state.waiting) + 1] if state.route_of[stop] >= 0]
        state.remove(routed[min(rank, len(routed) - 1)])


def route_removal(state: State) -> None:
    stops = [random.choice([first for first in state.firsts if first != state.instance.depot])]
    while state.after[stops[-1]] != state.instance.depot:
        stops.append(state.after[stops[-1]])
    for stop in stops[random.randint(0, max(len(stops) - LONGEST, 0)) :][:LONGEST]:
        state.remove(stop)


def regret_insertion(state: State, _: object, routes: int, noise: float) -> State:
    """With one route it is the greedy insertion. An option is a noisy cost, a true one, a route, and a place in it."""
    instance, depot = state.instance, state.instance.depot
    options: dict[int, dict[int, tuple[float, float, int, int]]] = {stop: {} for stop in state.waiting}
    urgencies: dict[int, tuple[float, float, int, tuple[float, float, int, int]]] = {}

    def price(stop: int, changed: Iterable[int]) -> None:
        own, alone = options[stop], 2 * instance.legs[depot][stop]
        for route in changed:
            cost, before = state.cheapest(stop, route)
            if cost < alone:
                own[route] = cost + (noise and noise * instance.unit * random.uniform(-1, 1)), cost, route, before
        least = sorted([*own.values(), *[(alone, alone, -1, depot)] * routes])[:routes]
        urgencies[stop] = sum(each[0] for each in least) - routes * least[0][0], -least[0][0], stop, least[0]

    for stop in options:
        price(stop, {state.route_of[other] for other in instance.near[stop]} - {-1})
    while urgencies:
        if state.cost + max(best[1] for *_, best in urgencies.values()) > state.allowed:
            return state
        *_, stop, (_, cost, route, before) = max(urgencies.values())
        del urgencies[stop]
        for other in state.touched:
            end_cost, end = state.cheapest(stop, other, beside_neighbours=False)
            if end_cost < cost:
                cost, route, before = end_cost, other, end
        route = state.empty_route() if route < 0 else route
        state.insert(stop, route, before)
        for other in urgencies:
            if options[other].pop(route, None) or stop in instance.near[other]:
                price(other, [route])
    state.waiting = []
    return state


def in_python(instance: Instance, start: routeloom.Plan, iterations: int) -> tuple[float, float]:
    """The processor's seconds, and the best cost."""
    state, search, steps = State(instance), ALNS(np.random.default_rng(1)), iter(range(iterations))
    random.seed(1)
    for planned in start.routes:
        route, before = state.empty_route(), instance.depot
        for stop in (instance.numbers[visit.stop] for visit in planned.visits):
            state.insert(stop, route, before)
            before = stop

    def destroy(current: State, _: object, removal: object) -> State:
        # As in the recipe, annealing's draw is made first.
        temperature = FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** (next(steps) / iterations)
        ruined = current.copy()
        ruined.allowed = current.cost - instance.unit * temperature * math.log(1 - random.random())
        removal(ruined)
        return ruined

    for removal in (random_removal, worst_removal, related_removal, route_removal):
        search.add_destroy_operator(update_wrapper(partial(destroy, removal=removal), removal))
    for routes, noise in ((1, 0), (1, 1), (2, 0), (2, 1), (3, 0)):
        insertion = update_wrapper(partial(regret_insertion, routes=routes, noise=noise), regret_insertion)
        search.add_repair_operator(insertion, f"{routes} {noise}")
    began = time.process_time()
    result = search.iterate(
        state, RandomSelect(4, 5), lambda _, best, now, new: new.objective() <= new.allowed, MaxIterations(iterations)
    )
    return time.process_time() - began, result.best_state.objective()


def in_routeloom(problem: routeloom.Problem, start: routeloom.Plan, iterations: int) -> tuple[float, float]:
    """The processor's seconds beyond those of a run of one iteration, which only sets up; and the best cost."""
    seconds = []
    for count in (1, iterations):
        began = time.process_time()
        plan = routeloom.solve(problem, "alns", settings=SETTINGS, start=start, iterations=count, threads=1)
        seconds.append(time.process_time() - began)
    return seconds[1] - seconds[0], plan.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", metavar="FILE.vrp")
    parser.add_argument("--iterations", type=int, default=10_000)
    options, ratios = parser.parse_args(), []
    print("| Problem | Iterations/s, compiled | In Python | Ratio | Cost, compiled | In Python |\n" + "|---" * 6 + "|")
    for file in options.files:
        problem, count = routeloom.read(file), options.iterations
        start = routeloom.solve(problem, "alns", iterations=1, threads=1)
        (quick, ours), (slow, theirs) = in_routeloom(problem, start, count), in_python(Instance(problem), start, count)
        ratios.append(slow / quick)
        cells = (f"{value:,.0f}" for value in (count / quick, count / slow, ratios[-1], ours, theirs))
        print(f"| {problem.name} | {' | '.join(cells)} |", flush=True)
    print(f"\nGeometric mean of the ratios: {geometric_mean(ratios):.0f}")


if __name__ == "__main__":
    main()
