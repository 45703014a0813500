"""Each change that the evaluator prices equals the cost recomputed from scratch."""

import random

import numpy as np
import pytest
from generators import random_problem
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from solutions import pool_of, routes_of, rules_and_model, solution_of, stops_of

from routeloom import core
from routeloom.core.evaluator.creating import new_solution
from routeloom.core.evaluator.state import RULES, SURPLUS
from routeloom.core.search.timetable import Timetable

seeds = st.integers(0, 10**6)
thorough = settings(max_examples=150)
# Without these, times are priced by the quick ways, which a free mixture seldom reaches.
SLOW_TIMES = ("shapes", "late_cap", "no_waiting", "time_costs", "max_duration", "missing_roads", "tariff", "profiles")
KINDS = (((), ()), (("soft_windows",), SLOW_TIMES), (("windows",), ("soft_windows", "soft_ends", *SLOW_TIMES)))


def mixture(seed, exclude=()):
    wanted, unwanted = random.Random(seed).choice(KINDS)
    return random_problem(seed, stops=4 + seed % 9, include=wanted, exclude=("periods", *unwanted, *exclude))


def afresh(solution):
    """A new solution with the same routes, each priced by one walk."""
    fresh = new_solution(solution.model)
    core.load(fresh, core.snapshot(solution))
    return fresh


def routes_cost(solution):
    """The penalised cost less that of the pool, whose price would drown every error."""
    routes = [(solution.routes[route].vehicle, stops_of(solution, route)) for route in routes_of(solution)]
    model, weights, copy = solution.model, solution.penalties.weights, afresh(solution)
    totals, fresh = solution.totals[0], copy.totals[0]
    for name in ("broken_rules", "surplus", "missing", "overloaded_routes", "time_excess_routes", "violating_routes"):
        assert totals[name] == fresh[name], name
    assert solution.rule_totals[0] == pytest.approx(copy.rule_totals[0], abs=1e-6)
    assert totals.cost == pytest.approx(fresh.cost, rel=1e-9, abs=1e-6)
    plan_rules = range(model.rules.route_rule_count, model.rule_count)
    shared = sum(weights[RULES + number] * copy.rule_totals[0, number] for number in plan_rules)
    shared += fresh.plan_cost + weights[SURPLUS] * fresh.surplus
    return sum(core.price_route(solution, *route) for route in routes) + shared


def close(value):
    return pytest.approx(value, rel=1e-7, abs=1e-5)


def edit(solution, rng):
    """Make one random edit, and return the price that the evaluator put on it beforehand, if it has one."""
    pool, routes, model = pool_of(solution), routes_of(solution), solution.model
    vehicle, draw = rng.randrange(model.vehicle_count), rng.random()
    if pool and (draw < 0.15 or not routes):
        stop = rng.choice(pool)
        price = core.new_route_cost(solution, stop, vehicle)
        core.insert(solution, stop, core.head(solution, core.open_route(solution, vehicle)))
        return price
    route = rng.choice(routes)
    stops, own = stops_of(solution, route).tolist(), solution.routes[route].vehicle
    if pool and draw < 0.65:
        stop, after = rng.choice(pool), rng.choice([core.head(solution, route), *stops])
        vehicle = rng.choice([own, model.vehicle_types[own].next_in_family])
        price = core.insertion_cost(solution, stop, after, vehicle)
        core.set_vehicle(solution, route, vehicle)
        core.insert(solution, stop, after)
        return price
    if draw < 0.78:
        price = core.vehicle_change_cost(solution, route, vehicle)
        within_fleet = solution.spare[vehicle] > 0 and solution.spare[own] >= 0
        core.set_vehicle(solution, route, vehicle)
        return price if within_fleet else None
    if draw < 0.83:
        first, last = sorted(rng.choices(range(len(stops)), k=2))
        core.reverse(solution, stops[first], stops[last])
        stops[first : last + 1] = reversed(stops[first : last + 1])
        assert stops_of(solution, route).tolist() == stops
    elif draw < 0.92:
        core.remove(solution, rng.choice(stops), rng.randint(1, 3))
    else:
        chosen = stops + pool[:1]
        core.set_route(solution, route, vehicle, np.array(rng.sample(chosen, rng.randint(0, len(chosen))), np.int64))
    return None


@thorough
@given(seeds)
def test_every_price_equals_the_change_from_scratch(seed):
    solution, rng = solution_of(mixture(seed)), random.Random(seed)
    before = 0.0
    for _ in range(25):
        price = edit(solution, rng)
        after = routes_cost(solution)
        if price is not None:
            assert before + price == close(after)
        for route in routes_of(solution):
            walked = core.price_route(solution, solution.routes[route].vehicle, stops_of(solution, route))
            assert core.route_cost(solution, route) == close(walked)
        before = after
        draw = rng.random()
        if draw < 0.2:
            core.commit(solution)
        elif draw < 0.3:
            core.rollback(solution)
            before = routes_cost(solution)


@thorough
@given(seeds)
def test_edits_leave_every_stop_with_the_times_of_a_fresh_route(seed):
    solution, rng = solution_of(mixture(seed)), random.Random(seed)
    assume(solution.model.timed)
    for _ in range(30):
        edit(solution, rng)
        rng.choice([core.commit, core.commit, core.rollback, core.is_feasible])(solution)
        routed, fresh = core.snapshot(solution).stops, afresh(solution)
        for name in ("leave", "due", "warp_before", "warp_after"):
            assert solution.clocks.column(name)[routed] == close(fresh.clocks.column(name)[routed]), name


@thorough
@given(seeds)
def test_rollback_restores_the_solution_and_cost_change_tells_the_difference(seed):
    solution, rng = solution_of(mixture(seed)), random.Random(seed)

    def state():
        routes = {r: (solution.routes[r].vehicle, stops_of(solution, r).tolist()) for r in routes_of(solution)}
        return routes, pool_of(solution), solution.spare.tolist(), solution.rule_totals[0].round(9).tolist()

    for _ in range(4):
        for _ in range(4):
            edit(solution, rng)
        core.commit(solution)
        saved, cost = state(), core.penalised_cost(solution)
        for _ in range(rng.randint(1, 6)):
            edit(solution, rng)
        assert cost + core.cost_change(solution) == close(core.penalised_cost(afresh(solution)))
        core.rollback(solution)
        assert state() == saved
        assert core.penalised_cost(solution) == cost


@thorough
@given(seeds)
def test_a_quote_is_the_true_price_of_the_cheapest_position(seed):
    # The bounds that prune positions are promised only where no detour is a shortcut.
    solution, rng = solution_of(mixture(seed, exclude=("matrices", "rounding"))), random.Random(seed)
    core.set_penalty_weights(solution, rng.choice([1, 1000]))
    for stop in rng.sample(pool_of(solution), solution.pool_size):
        all_valid = core.is_feasible(solution)
        prices = [
            core.insertion_cost(solution, stop, after)
            for route in routes_of(solution)
            for after in [core.head(solution, route), *stops_of(solution, route)]
        ]
        core.commit(solution)
        core.begin_quote(solution, stop, np.inf, 0.0)
        if seed % 2:
            core.offer_beside(solution, core.snapshot(solution).stops)
        for route in [] if seed % 2 else routes_of(solution):
            core.offer_route(solution, route)
        core.offer_new_routes(solution)
        quoted = core.quoted_cost(solution)
        if not core.accept_quote(solution):
            continue
        assert core.cost_change(solution) == pytest.approx(
            quoted - core.unserved_cost(solution, stop), rel=1e-9, abs=1e-5
        )
        model = solution.model
        exact_timing = model.early.exact and model.late.exact and not model.punctual
        if (
            all_valid
            and core.is_feasible(solution)
            and exact_timing
            and model.vehicle_count == 1
            and not model.rules.whole
        ):
            assert quoted <= min(prices, default=np.inf) + 1e-6


@thorough
@given(seeds)
def test_the_evaluator_agrees_with_the_plans_own_arithmetic(seed):
    (rules, model), rng = rules_and_model(mixture(seed)), random.Random(seed)
    solution, timetable = new_solution(model), Timetable(rules, model)
    del timetable.timelines[1:]
    for _ in range(20):
        vehicle = rng.randrange(model.vehicle_count)
        stops = np.array(rng.sample(range(model.stop_count), rng.randint(1, 4)))
        core.load(solution, [(vehicle, stops)])
        taken = core.snapshot(solution)
        timed = timetable.itinerary(vehicle, stops, timetable.time(vehicle, stops, model.punctual))
        fits = core.route_fits(solution, vehicle, stops) and model.vehicle_types[vehicle].count > 0
        assert fits == (not core.route_faults(rules, timed))
        if fits:
            assert core.build_plan(rules, [timed], explain=False).cost == close(taken.score.cost)


@thorough
@given(seeds)
def test_dropping_stops_makes_any_solution_valid(seed):
    solution, rng = solution_of(mixture(seed)), random.Random(seed)
    for _ in range(30):
        edit(solution, rng)
    was_valid, pool = core.is_feasible(solution), pool_of(solution)
    core.drop_until_feasible(solution)
    assert core.is_feasible(afresh(solution))
    assert not was_valid or pool_of(solution) == pool


def test_misuse_is_refused_before_it_can_corrupt_a_route():
    solution = solution_of(mixture(1))
    route = core.add_route(solution, 0, np.array([0, 1]))
    for misuse in (
        lambda: core.insert(solution, 0, 1),
        lambda: core.insert(solution, 2, 3),
        lambda: core.insert(solution, 2, core.tail(solution, route)),
        lambda: core.insert(solution, 99, 0),
        lambda: core.remove(solution, 2),
        lambda: core.reverse(solution, 1, 0),
        lambda: core.remove(solution, -1),
        lambda: core.set_vehicle(solution, route, 99),
    ):
        with pytest.raises(ValueError, match=r"only|no such"):
            misuse()
    assert stops_of(solution, route).tolist() == [0, 1]
