"""Late orders, locks and the time of day, on a line of stops whose right plans can be seen by eye."""

import pytest
from attrs import evolve, frozen
from replanned_days import names, try_a_day

import routeloom
from routeloom import Break, Depot, InputError, Itinerary, Problem, Reload, RouteloomWarning, Shipment, Stop, Vehicle
from routeloom.core import EligibilityRule, RouteloomError

VANS = Vehicle("van", count=3, capacity=10, fixed_cost=5)
VAN = Vehicle("van", capacity=10)
RELOADING = evolve(VAN, reload_depots=["depot"])


def stop(name, x, **keys):
    return Stop(name, x=x, y=0, **keys)


def line(*stops, vehicle=VANS, **keys):
    return Problem(depots=[Depot("depot", x=0, y=0)], vehicles=[vehicle], stops=stops, **keys)


def plan_of(problem, *orders, **keys):
    return routeloom.check(problem, [Itinerary("van", tuple(order), **keys) for order in orders]).plan


def plus(problem, *stops):
    return evolve(problem, stops=[*problem.stops, *stops])


def replan(problem, plan, **keeping):
    result = routeloom.replan(problem, plan, iterations=300, threads=1, **keeping)
    assert routeloom.check(problem, result.plan).broken == ()
    return result


def members(result):
    return ["".join(sorted(names(route))) for route in result.plan.routes]


def times(route):
    return [(visit.stop, visit.start) for visit in route.visits]


@pytest.fixture
def crossed():
    """Each van serves one stop in the east and one in the west. Swapping two would save 40."""
    problem = line(*(stop(name, x, demand=4) for name, x in zip("abcd", (10, -10, 11, -11), strict=True)))
    return plus(problem, stop("e", 12, demand=1)), plan_of(problem, "ab", "cd")


def test_keeping_routes_fits_the_new_stop_in(crossed):
    result = replan(*crossed, keep_routes=True)
    assert (members(result), result.origins) == (["ab", "cde"], (0, 1))
    assert [change.text for change in result.changes if change.kind != "retimed"] == ['"e" is added to route 2 (van).']
    assert {route.vehicle for route in result.plan.routes} == {"van"}


@pytest.mark.parametrize(("price", "moves", "cost"), [(15, 2, 56), (25, 0, 96)])
def test_a_move_is_made_only_if_it_saves_its_price(crossed, price, moves, cost):
    result = replan(*crossed, move_cost=price)
    assert (sum(change.kind == "moved" for change in result.changes), result.plan.cost) == (moves, cost)


def test_locked_stops_stay_and_the_others_move(crossed):
    assert members(replan(*crossed, locked_stops=["a", "d"])) == ["ace", "bd"]
    assert members(replan(*crossed, locked_stops=["b", "c"])) == ["bd", "ace"]


def test_a_locked_route_keeps_its_order_and_takes_no_more():
    problem = line(stop("a", 10), stop("b", 30), stop("c", 20), stop("d", 40))
    result = replan(plus(problem, stop("e", 15)), plan_of(problem, "abcd"), locked_routes=[0])
    assert [names(route) for route in result.plan.routes] == [list("abcd"), ["e"]]
    assert (result.origins, result.summary) == ((0, None), "1 stop added.")


def test_a_kept_stop_is_not_given_up_for_a_better_one():
    problem = line(stop("a", 50, demand=9, skip_cost=1), vehicle=VAN)
    later = plus(problem, stop("b", 1, demand=5, priority=9), stop("c", 2, demand=5))
    assert members(replan(later, plan_of(problem, "a"), keep_routes=True)) == ["a"]


def test_the_chosen_alternative_is_the_one_that_is_kept():
    problem = line(stop("a", 50, group="g"), stop("b", 1, group="g"))
    result = replan(problem, plan_of(problem, "a"), keep_routes=True)
    assert (members(result), result.summary) == (["a"], "Nothing changed.")


def test_a_rule_for_some_vehicles_follows_them(crossed):
    problem = evolve(
        crossed[0], route_rules=[{"name": "tariff", "breaks": [45], "prices": [0, 99], "vehicles": ["van"]}]
    )
    assert members(replan(plus(problem, stop("f", 13)), crossed[1], keep_routes=True)) == ["ab", "cd", "ef"]


@pytest.mark.parametrize(("now", "order"), [(9, "aebc"), (11, "aebc"), (13, "abec"), (25, "abce")])
def test_the_stop_that_a_vehicle_is_driving_to_stays_next(now, order):
    problem = line(*(stop(name, x, service=2) for name, x in zip("abc", (10, 20, 30), strict=True)), vehicle=VAN)
    earlier = plan_of(problem, "abc")
    urgent = stop("e", 11, soft_window=(0, 0), late_cost=100)
    (route,) = replan(plus(problem, urgent), earlier, now=now).plan.routes
    assert names(route)[: order.index("e") + 1] == list(order[: order.index("e") + 1])
    assert times(route)[: order.index("e")] == times(earlier.routes[0])[: order.index("e")]


def test_goods_at_the_depot_need_a_vehicle_that_has_yet_to_load():
    problem = line(stop("a", 10, demand=1), stop("b", 20, demand=1))
    result = replan(plus(problem, stop("e", 15, demand=1), stop("p", 16, pickup=1)), plan_of(problem, "ab"), now="0:05")
    assert "e" not in members(result)[0]
    assert [route.start for route in result.plan.routes] == [0, 5]


def test_without_such_a_vehicle_the_reason_says_so():
    problem = line(stop("a", 10, demand=1), vehicle=VAN)
    (left,) = replan(plus(problem, stop("e", 5, demand=1)), plan_of(problem, "a"), now=5).plan.unserved
    assert left.reason == "its goods are at a depot, and no vehicle that may serve it has yet to load or reload"


def test_goods_on_board_stay_on_their_vehicle(crossed):
    assert members(replan(*crossed, now=1)) == ["ab", "cd", "e"]


@pytest.mark.parametrize("load", [{"demand": 1}, {}])
@pytest.mark.parametrize(("now", "reloaded"), [(15, 20), (70, 70)])
def test_a_vehicle_on_its_way_home_goes_out_again_from_there(load, now, reloaded):
    problem = line(stop("a", 10, demand=1), vehicle=RELOADING)
    (route,) = replan(plus(problem, stop("e", 12, **load)), plan_of(problem, "a"), now=now).plan.routes
    assert (times(route), route.reloads) == ([("a", 10), ("e", reloaded + 12)], (Reload(1, "depot", 20, reloaded),))


def test_a_visit_that_takes_no_time_is_not_planned_in_the_past():
    problem = line(stop("a", 10), vehicle=RELOADING)
    (route,) = replan(plus(problem, stop("e", 0)), plan_of(problem, "a"), now=70).plan.routes
    assert times(route) == [("a", 10), ("e", 70)]


def test_a_vehicle_that_cannot_reload_is_done_after_its_last_visit():
    problem = line(stop("a", 10), vehicle=VAN)
    (left,) = replan(plus(problem, stop("e", 9)), plan_of(problem, "a"), now=11).plan.unserved
    assert left.reason == "no vehicle is free to take it: each has made its last visit"


def test_a_break_counts_as_taken_while_the_vehicle_stood_at_the_depot():
    problem = line(stop("a", 10), vehicle=evolve(RELOADING, breaks=[Break(window=(30, 40), duration=15)]))
    (route,) = replan(plus(problem, stop("e", 9)), plan_of(problem, "a"), now=60).plan.routes
    assert (times(route), route.breaks) == ([("a", 10), ("e", 69)], (routeloom.Rest(0, 30),))


def test_a_shipment_on_board_is_delivered_by_its_vehicle():
    problem = line(stop("a", 10, service=5), stop("b", -30, skip_cost=0), stop("c", -31))
    problem = evolve(problem, shipments=[Shipment("parcel", from_="a", to="b", load=1)])
    assert "b" in members(replan(problem, plan_of(problem, "ab", "c"), now=12))[0]


def test_a_fixed_start_that_has_passed_is_not_used():
    problem = line(stop("a", 10), vehicle=evolve(VANS, fixed_start=True))
    (left,) = replan(plus(problem, stop("e", 9)), plan_of(problem, "a"), now=50).plan.unserved
    assert left.reason == "no vehicle is free to take it: each has made its last visit or had to start by 0"


def test_only_today_is_planned_again():
    days = [stop(name, x, period=day) for day in ("mon", "tue") for name, x in (("a", 10), ("b", 20))]
    routes = [Itinerary("van", (name,), day) for day in ("mon", "tue") for name in "ab"]
    earlier = routeloom.check(line(*days), routes).plan
    later = line(*days, stop("e", 5, period="mon"), stop("e", 5, period="tue"))
    result = replan(later, earlier, now=3, today="tue")
    assert result.plan.routes[:2] == earlier.routes[:2]
    assert [(item.stop, item.period) for item in result.plan.unserved] == [("e", "mon")]


def test_cancelled_and_dropped_stops_are_told_apart():
    problem = line(stop("a", 10), stop("b", 20), stop("c", 30))
    result = replan(line(stop("a", 10), stop("c", 30, window=(0, 5))), plan_of(problem, "abc"), keep_routes=True)
    assert [(change.stop, change.kind) for change in result.changes] == [("b", "cancelled"), ("c", "dropped")]
    assert result.summary == "1 stop dropped and 1 cancelled."


def test_the_routes_of_vehicles_that_are_gone_are_planned_afresh(crossed):
    problem = evolve(crossed[0], vehicles=[Vehicle("van")])
    with pytest.warns(RouteloomWarning, match=r"route 2 \(van\) are planned afresh: the problem has only 1"):
        assert members(replan(problem, crossed[1], keep_routes=True)) == ["abcde"]
    with pytest.raises(InputError, match=r"route 2 \(van\) has begun or is locked, but the problem has only 1"):
        replan(problem, crossed[1], now=5)


def test_a_plan_without_times_gets_them_with_a_warning(crossed):
    with pytest.warns(RouteloomWarning, match="no times for 1 route"):
        result = replan(crossed[0], [Itinerary("van", ("a", "b"))], now=5)
    assert times(result.plan.routes[0])[0] == ("a", 10)


@pytest.mark.parametrize(
    ("keeping", "message"),
    [
        ({"keep_routes": True, "move_cost": 1}, "Give one of the two"),
        ({"move_cost": -1}, "move_cost: "),
        ({"now": "noon"}, 'now: expected a number or a time like "08:30"'),
        ({"today": "mon"}, "give that too"),
        ({"now": 1, "today": "mon"}, 'there is no period "mon"'),
        ({"locked_routes": [2]}, "route 3 cannot be locked: the earlier plan has 2 routes"),
        ({"locked_stops": ["z"]}, "the problem does not have it"),
        ({"locked_stops": ["e"]}, "it is on no route of the earlier plan"),
    ],
)
def test_what_cannot_be_kept_is_refused(crossed, keeping, message):
    with pytest.raises(InputError, match=message):
        routeloom.Replanning(*crossed, **keeping)


def test_a_broken_rule_is_refused_only_where_it_cannot_be_mended(crossed):
    problem, overloaded = crossed[0], [Itinerary("van", tuple("abc"))]
    with pytest.raises(InputError, match=r"route 1 \(van\) is locked, but it is overloaded: it needs 12"):
        replan(problem, overloaded, locked_routes=[0])
    assert replan(problem, overloaded, move_cost=1).plan.status == "complete"


def test_a_rule_that_knows_vehicles_by_id_never_gives_a_wrong_plan(crossed):
    @frozen
    class NotOnVans(EligibilityRule):
        name = "not-on-vans"

        def needs(self, stop):
            return stop.id

        def allows(self, vehicle, needs):
            return (vehicle.id, needs) != ("van", "e")

    problem = evolve(crossed[0], route_rules=["not-on-vans"])
    with pytest.raises(RouteloomError, match='may not serve "e"'):
        routeloom.replan(problem, crossed[1], keep_routes=True, iterations=50, plugins=[NotOnVans])


@pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
def test_random_days_keep_every_promise():
    results = [result for seed in range(40) for result in try_a_day(seed)]
    assert sum(any(change.kind == "added" for change in result.changes) for result in results) > 15
