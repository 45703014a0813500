from itertools import combinations
from math import dist, inf

import numpy as np
import pytest
from sketches import holding, mixtures, number, part, sketch, written

import routeloom
from routeloom.core import NONE, Construction, commit, first_solution, is_feasible, load, set_penalty_weights, true_cost
from routeloom.plugins.construct import Grouping, Ordering, Saving, Sizes
from routeloom.testing import check_solution, sample_problems
from routeloom.testing.solutions import pool_of, some_solution

NAMES = ("random", "insertion", "savings", "savings-variants", "three-phase")
TWO_DEPOTS = ({"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 10, "y": 6})
TWO_VANS = ({"id": "a", "depot": "A", "count": 9}, {"id": "b", "depot": "B", "count": 9})


def built(context, name, **parameters):
    return first_solution(context, part(context, Construction, name, **parameters), [])


def scattered(count, seed=1):
    random = np.random.default_rng(seed)
    return {f"s{n}": (*random.uniform(-50, 50, 2), {"demand": int(random.integers(1, 10))}) for n in range(count)}


@pytest.fixture(scope="module")
def contexts():
    return mixtures(20)


@pytest.mark.parametrize("name", NAMES)
def test_it_breaks_no_limit_loses_no_stop_and_keeps_those_already_served(name, contexts):
    for context in contexts:
        for served in (0.0, 0.5):
            solution = some_solution(context, served)
            waiting = pool_of(solution)
            set_penalty_weights(solution, inf)
            part(context, Construction, name).build(solution)
            commit(solution)
            check_solution(solution)
            assert is_feasible(solution), context.model.problem.name
            assert pool_of(solution) <= waiting


@pytest.mark.parametrize("name", ["random", "insertion", "savings-variants"])
def test_each_call_builds_another_solution(name):
    context = sketch(scattered(40), [{"id": "van", "count": "unlimited", "capacity": 40}])
    construction, solution, seen = part(context, Construction, name), holding(context, fines=inf), set()
    for _ in range(30):
        load(solution, ())
        construction.build(solution)
        assert solution.pool_size == 0
        seen.add(tuple(written(solution)))
    assert len(seen) >= 6


def textbook_savings(stops, capacity, shape):
    def saving(pair):
        one, other = (stops[name][:2] for name in pair)
        return dist(one, (0, 0)) + dist(other, (0, 0)) - shape * dist(one, other)

    routes = [[name] for name in stops]
    for one, other in sorted(combinations(stops, 2), key=saving, reverse=True):
        first, second = (next((r for r in routes if name in (r[0], r[-1])), None) for name in (one, other))
        if saving((one, other)) <= 0 or not first or not second or first is second:
            continue
        if sum(stops[name][2]["demand"] for name in first + second) <= capacity:
            joined = (first if first[-1] == one else first[::-1]) + (second if second[0] == other else second[::-1])
            routes = [route for route in routes if route not in (first, second)] + [joined]
    return sorted(" ".join(min(route, route[::-1])) for route in routes)


@pytest.mark.parametrize(("seed", "shape"), [(1, 1.0), (2, 1.0), (3, 0.5), (4, 1.6)])
@pytest.mark.parametrize("limits", [{}, {"max_distance": 1e6}], ids=["load alone", "walked"])
def test_savings_are_clarke_and_wrights(seed, shape, limits):
    stops = scattered(35, seed)
    context = sketch(stops, [{"id": "van", "count": "unlimited", "capacity": 30, **limits}])
    assert written(built(context, "savings", shape=shape), True) == textbook_savings(stops, 30, shape)


def test_savings_join_clusters_beyond_the_neighbour_lists():
    stops = {f"{x}-{n}": (x + n % 5, 900 + n // 5) for x in (0, 100, 200) for n in range(20)}
    assert built(sketch(stops), "savings", neighbours=5).route_count == 1


def test_savings_draft_again_for_the_vehicles_that_are_left():
    fleet = [{"id": "lorry", "capacity": 4}, {"id": "van", "count": 2, "capacity": 2}]
    context = sketch({name: (100, y, {"demand": 1}) for y, name in enumerate("abcdefgh")}, fleet)
    assert sorted(len(route.split()) - 1 for route in written(built(context, "savings"))) == [2, 2, 4]


def test_savings_serve_optional_stops_that_pay_only_together():
    stops = {name: (x, y, {"skip_cost": 80}) for name, x, y in (("a", 100, 0), ("b", 100, 1), ("c", 100, 2))}
    assert written(built(sketch({**stops, "far": (-500, 0, {"skip_cost": 80})}), "savings", shape=1.5), True) == [
        "a b c"
    ]


@pytest.mark.parametrize(
    ("name", "loads", "bonus"),
    [
        ("distance", (25, 30), 0),
        ("combined", (10, 15), 50 + 50 - 50),
        ("combined", (45, 40), 80 + 80 - 250),
        # 35 of room is left in the vehicle of 120.
        ("optimistic", (45, 40), 80 + 80 - 250 + 80),
        ("realistic", (45, 40), 80 + 80 - 250 + 50),
        ("realistic", (85, 2), 250 + 50 - 250),
    ],
)
def test_fleet_mix_savings(name, loads, bonus):
    sizes = Sizes(capacities=[30, 50, 80, 120], fixed_costs=[50, 80, 140, 250])
    assert part(sketch({"a": (1, 1)}), Saving, name).bonus(sizes, *loads) == bonus


def test_combined_savings_spare_a_dear_vehicle():
    fleet = [
        {"id": "van", "count": 2, "capacity": 1, "fixed_cost": 10},
        {"id": "lorry", "capacity": 2, "fixed_cost": 99},
    ]
    context = sketch({"a": (10, 0, {"demand": 1}), "b": (10, 1, {"demand": 1})}, fleet)
    assert written(built(context, "savings", saving="distance"), True) == ["lorry: a b"]
    assert written(built(context, "savings", saving="combined")) == ["van: a", "van: b"]


def groups(context, **parameters):
    count = context.model.stop_count
    depots = np.full(count, NONE)
    part(context, Grouping, "nearest-depot", **parameters).group(context.solution(), np.arange(count), depots)
    return {stop.id: "AB-"[depot] for stop, depot in zip(context.model.stops, depots, strict=True)}


def test_grouping_by_manhattan_distance():
    # To A it is 7.5 either way. To B it is 6.5 in a straight line, and 8.5 by blocks.
    context = sketch({"s": (7.5, 0)}, TWO_VANS, TWO_DEPOTS)
    assert (groups(context, measure="manhattan"), groups(context, measure="travel")) == ({"s": "A"}, {"s": "B"})


def test_grouping_breaks_ties_at_random():
    assert set(groups(sketch({f"s{n}": (5, 3) for n in range(30)}, TWO_VANS, TWO_DEPOTS)).values()) == {"A", "B"}


def test_scarce_stock_goes_to_the_stop_with_most_to_lose():
    stops = {"near": (1, 0, {"orders": {"milk": 1}}), "between": (4, 2, {"orders": {"milk": 1}})}
    depots = ({**TWO_DEPOTS[0], "stock": {"milk": 1}}, TWO_DEPOTS[1])
    context = sketch(stops, TWO_VANS, depots, products=[{"id": "milk", "size": 1}])
    assert groups(context) == {"near": "A", "between": "B"}


def test_routes_grow_to_the_vehicle_of_least_unit_cost_and_take_the_least_fixed_cost():
    sizes = (("small", 1, 12), ("medium", 3, 21), ("large", 4, 40))
    fleet = [{"id": name, "count": 4, "capacity": size, "fixed_cost": cost} for name, size, cost in sizes]
    context = sketch({name: (100, y, {"demand": 1}) for name, y in zip("abcd", (0, 1, 2, 30), strict=True)}, fleet)
    assert written(built(context, "three-phase"), True) == ["medium: a b c", "small: d"]


def ordered(stops, given):
    context = sketch(stops, [{"id": "van", "speed": 2}])
    route = np.array([number(context, name) for name in given])
    part(context, Ordering, "latest-start").order(context.solution(), 0, route)
    return "".join(context.model.stops[stop].id for stop in route)


def test_latest_start_is_the_deadline_less_the_drive_and_ties_go_to_the_nearest():
    # The latest starts are 95, 80, 90 and 90.
    due = {"a": (10, 100), "b": (60, 110), "c": (20, 100), "d": (40, 110)}
    stops = {name: (x, 0, {"soft_window": [None, by], "late_cost": 1}) for name, (x, by) in due.items()}
    assert ordered(stops, "abcd") == "bdca"


def test_latest_start_keeps_an_order_that_it_would_break_or_has_no_reason_to_change():
    assert ordered({"a": (10, 0, {"window": [0, 20]}), "b": (60, 0, {"window": [0, 40]})}, "ab") == "ab"
    assert ordered({"a": (10, 0), "b": (60, 0), "c": (20, 0)}, "bac") == "bac"


def test_insertion_takes_the_stops_in_the_order_asked_for():
    stops = {
        "far": (90, 0, {"demand": 2}),
        "heavy": (5, 0, {"demand": 3}),
        "due": (9, 0, {"demand": 2, "window": [0, 50]}),
    }
    context = sketch(stops, [{"id": "van", "capacity": 3}])
    for order, first in (("farthest", "far"), ("heaviest", "heavy"), ("deadline", "due")):
        assert written(built(context, "insertion", order=order)) == [first]


def test_savings_complete_a_solution_on_its_own_routes_where_that_is_cheaper():
    context = sketch({"a": (10, 0), "b": (20, 0), "c": (30, 0)})
    solution = holding(context, "a c", fines=inf)
    part(context, Construction, "savings").build(solution)
    assert (solution.route_count, solution.pool_size, true_cost(solution)) == (1, 0, 60)


def test_three_phase_ends_when_it_is_done():
    plan = routeloom.solve(sample_problems()[1], "three-phase", time_limit=600, threads=1)
    assert (plan.status, plan.run.iterations, plan.run.ended) == ("complete", 0, "finished")
