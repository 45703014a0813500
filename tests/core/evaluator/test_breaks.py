"""The placing of breaks, against trying every leg for each."""

import random
from itertools import combinations_with_replacement
from math import inf

import numpy as np
from solutions import solution_of

from routeloom import core


def windows_from(rng, opens, widths):
    first = (opens, opens + rng.choice(widths))
    return [first, (first[1] + 15, first[1] + 30)] if rng.random() < 0.3 else [first]


def timed(windows):
    return {"windows": windows} if windows[1:] else {"window": windows[0]}


def random_route(rng):
    """Stops along a line, in the order of their visits, and required breaks in the order that they open."""
    stops, x = [], 0
    for number in range(rng.randint(1, 7)):
        x += rng.randint(0, 12)
        windows = windows_from(rng, 18 * number + rng.randint(0, 40), (25, 60, 300))
        load = {rng.choice(("demand", "pickup")): rng.randint(0, 4)}
        stops.append(core.Stop(f"s{number}", x=x, y=0, service=rng.randint(0, 8), **timed(windows), **load))
    breaks = [
        core.Break(
            duration=rng.randint(1, 15),
            required=True,
            max_load=rng.choice((None, None, rng.randint(3, 10))),
            **timed(windows_from(rng, opens, (5, 30, 300))),
        )
        for opens in sorted(rng.sample(range(120), rng.randint(1, 3)))
    ]
    return stops, breaks


def begun(item, time):
    return next((max(time, opens) for opens, closes in item.windows or [item.window] if time <= closes), inf)


def end_of_route(stops, breaks, legs):
    time, x, aboard = 0, 0, sum(sum(stop.demand) for stop in stops)
    for leg, stop in enumerate([*stops, None]):
        free, arrival = time, time + abs((stop.x if stop else 0) - x)
        for rest in (rest for rest, own in zip(breaks, legs, strict=True) if own == leg):
            if rest.max_load and aboard > rest.max_load[0]:
                return inf
            free, arrival = begun(rest, free) + rest.duration, arrival + rest.duration
        time = max(free, arrival)
        if stop:
            time, x, aboard = begun(stop, time) + stop.service, stop.x, aboard + sum(stop.pickup) - sum(stop.demand)
    return time


def fits(stops, breaks, waiting=True, **terms):
    vehicle = core.Vehicle("van", depot="depot", capacity=100, breaks=breaks, **terms)
    problem = core.Problem(depots=[core.Depot("depot", x=0, y=0)], vehicles=[vehicle], stops=stops, waiting=waiting)
    solution = solution_of(core.problem_to_dict(problem))
    numbers = {stop.id: number for number, stop in enumerate(solution.model.stops)}
    return core.route_fits(solution, 0, np.array([numbers[stop.id] for stop in stops]))


def test_a_route_fits_the_shortest_shift_that_any_placing_of_its_breaks_allows():
    possible = 0
    for seed in range(300):
        stops, breaks = random_route(random.Random(seed))
        placings = combinations_with_replacement(range(len(stops) + 1), len(breaks))
        soonest = min(end_of_route(stops, breaks, legs) for legs in placings)
        # With a cost of time, the route is scheduled in full.
        terms = {"time_cost": seed % 2}
        assert not fits(stops, breaks, shift=(0, min(soonest - 0.5, 10_000)), **terms), seed
        if soonest < inf:
            assert fits(stops, breaks, shift=(0, soonest), **terms), seed
            possible += 1
    assert 100 < possible < 280


def test_an_excused_break_fills_time_in_which_a_vehicle_may_not_wait():
    stop, rest = core.Stop("a", x=10, y=0, window=(70, 75)), core.Break(duration=20, window=(10, 60))
    terms = {"shift": (40, 200), "fixed_start": True, "waiting": False}
    assert fits([stop], [rest], **terms)
    assert not fits([stop], [], **terms)


def test_a_later_start_keeps_a_stop_on_time_that_a_break_would_make_late():
    stop = core.Stop("a", x=0, y=0, window=(30, 60), soft_window=(None, 34), late_cost=1)
    vehicle = core.Vehicle("van", depot="depot", shift=(29, 200), breaks=[core.Break(duration=16, window=(23, 61))])
    problem = core.Problem(depots=[core.Depot("depot", x=0, y=0)], vehicles=[vehicle], stops=[stop], waiting=False)
    assert core.solve(problem, iterations=10, threads=1).cost == 0
