"""Pickups, shipments, breaks, reloads and rules, under the titles that planners use."""

import pytest
from attrs import frozen

from routeloom.core import Break, Candidate, Floats, Geocoder, Match, RouteRule, column, hookimpl

STOPS = "id,x,y,demand\na,1,0,1\nb,2,0,1"
TWO_PLACES = """\
Order,Pickup Lat,Pickup Lng,Pickup window,Pickup address,Dropoff Lat,Dropoff Lng,Dropoff window,Dropoff address,Weight
A,48.81,2.31,9-11,Mill,48.82,2.32,10-12,Shop,5
B,,,,,48.83,2.33,14-15,Café,6
C,48.84,2.34,,Bar,,,,,7
"""


def one_stop(lone, titles, cells, **options):
    return lone(f"id,lat,lon,{titles}\na,48.81,2.31,{cells}", **options)[0].stops[0]


def links(problem):
    return [(it.id, it.from_, it.to, it.load) for it in problem.shipments]


@pytest.mark.parametrize(
    ("titles", "cells", "expected"),
    [
        ("Delivery,Pickup", "3,2", {"demand": (3,), "pickup": (2,)}),
        ("Qty,Returns", "3,2", {"demand": (3,), "pickup": (2,)}),
        ("Weight (kg),Pickup (t)", "3,2", {"demand": (3,), "pickup": (2000,)}),
        ("Qty,Order type", "3,Collection", {"demand": (), "pickup": (3,)}),
        ("Qty,Type,Action", "3,Shop,Pick-up", {"pickup": (3,), "data": {"Type": "Shop"}}),
        ("Qty,Pickup", "3,yes", {"demand": (), "pickup": (3,)}),
        ("Window", '"9-12, 14-17"', {"windows": ((540, 720), (840, 1020))}),
        ("Window", "before 9:00 or after 5pm", {"windows": ((None, 540), (1020, None))}),
        ("TW start 1,TW end 1,TW start 2,TW end 2", "9:00,10:00,14:00,15:00", {"windows": ((540, 600), (840, 900))}),
        ("Window 1,Window 2", ",14:00-15:00", {"window": (840, 900), "windows": ()}),
        ("Goods ready,Parking time", "10:00,5 min", {"release": 600, "setup": 5}),
        ("Priority", "High", {"priority": 10}),
        ("Alternatives", "Ada", {"group": "Ada"}),
        ("Allowed vehicles", "vehicle", {"vehicles": ("vehicle",)}),
    ],
)
def test_a_stop_s_keys(lone, titles, cells, expected):
    stop = one_stop(lone, titles, cells)
    assert {key: getattr(stop, key) for key in expected} == expected


@pytest.mark.parametrize(
    ("title", "cell"),
    [("Priority", "Gold"), ("Vehicle", "Ada's"), ("Parking", "at the back"), ("Group", "North"), ("Type", "Shop")],
)
def test_a_title_whose_cells_disagree_is_carried_through(lone, title, cell):
    problem, warnings = lone(f"id,lat,lon,{title}\na,48.81,2.31,{cell}\nb,48.82,2.31,{cell}")
    assert [stop.data for stop in problem.stops] == [{title: cell}] * 2
    assert any(title in warning and "carried through" in warning for warning in warnings)


def test_a_bare_group_says_how_many_it_leaves_out(folder):
    problem, warnings = folder(stops="id,x,y,Group\nhome,1,0,Ada\nlocker,2,0,Ada\nshop,3,0,")
    assert [stop.group for stop in problem.stops] == ["Ada", "Ada", None]
    assert "leaves out 1" in warnings[0]


def test_a_column_pickup_may_hold_the_only_place(lone):
    problem, warnings = lone('id,Pickup,qty\na,"48.8512, 2.3521",3')
    assert (problem.stops[0].lat, warnings) == (48.8512, [])


def test_a_row_with_two_places_is_a_shipment(lone):
    problem, _ = lone(TWO_PLACES)
    assert links(problem) == [("A", "A pickup", "A delivery", (5,))]
    assert [(it.id, it.lat, it.window, it.demand, it.pickup, it.data["address"]) for it in problem.stops] == [
        ("A pickup", 48.81, (540, 660), (), (), "Mill"),
        ("A delivery", 48.82, (600, 720), (), (), "Shop"),
        ("B", 48.83, (840, 900), (6,), (), "Café"),
        ("C", 48.84, (None, None), (), (7,), "Bar"),
    ]


def test_any_two_columns_can_be_made_the_places(lone):
    text = 'id,Here,There,qty,skip_cost\na,"48.851, 2.352","48.861, 2.362",3,9'
    problem, _ = lone(text, columns={"Here": "pickup_lat_lon", "There": "delivery_lat_lon"})
    assert [(stop.lat, stop.skip_cost) for stop in problem.stops] == [(48.851, 0), (48.861, 9)]
    assert links(problem) == [("a", "a pickup", "a delivery", (3,))]


@frozen
class ByNumber(Geocoder):
    """Puts house n at 48.8n degrees north."""

    name = "by-number"

    def locate(self, addresses, progress):
        return [Match((Candidate(it, lat=float(f"48.8{it[0]}"), lon=2.3),)) for it in addresses]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Order,Pickup address,Delivery address,Town,Qty\nA,1 Mill St,2 Shop St,Ys,4\nB,,3 Bar St,Ys,5", {}),
        ("Order,Collection address,Address,Qty\nA,1 Mill St,2 Shop St,4\nB,,3 Bar St,5", {}),
        ("Order,Type,Address,Qty\nA,P,1 Mill St,4\nA,D,2 Shop St,4\nB,D,3 Bar St,5", {}),
        (
            "Order,Here,There,Qty\nA,1 Mill St,2 Shop St,4\nB,,3 Bar St,5",
            {"columns": {"Here": "pickup_address", "There": "delivery_address"}},
        ),
    ],
)
def test_both_places_may_be_addresses(lone, text, options):
    problem, _ = lone(text, geocoder=ByNumber(), **options)
    assert [(it.id, it.lat) for it in problem.stops] == [("A pickup", 48.81), ("A delivery", 48.82), ("B", 48.83)]
    assert links(problem) == [("A", "A pickup", "A delivery", (4,))]


def test_two_rows_of_one_order_are_a_shipment(folder):
    rows = "A,D,1,0,4\nB,P,2,0,5\nA,P,3,0,4\nC,D,4,0,6\nC,P,4,0,7"
    problem, _ = folder(stops=f"Order no,Type,x,y,qty\n{rows}")
    assert links(problem) == [("A", "A pickup", "A delivery", (4,))]
    assert [(it.x, it.demand, it.pickup) for it in problem.stops] == [
        (3, (), ()),
        (1, (), ()),
        (2, (), (5,)),
        (4, (6,), ()),
        (4, (), (7,)),
    ]


def test_a_table_of_shipments_links_stops(folder):
    problem, _ = folder(stops="id,x,y,day\na,1,0,mon\nb,2,0,mon", shipments="id,from,to,load\ns,b,a,3")
    assert links(problem) == [("s", "b", "a", (3,))]
    assert problem.shipments[0].period == "mon"


LUNCH = Break(duration=30, window=(720, 780))


@pytest.mark.parametrize(
    ("titles", "cells", "expected"),
    [
        ("Lunch start,Lunch end,Lunch duration", "12:00,13:00,30", {"breaks": (LUNCH,)}),
        ("Lunch start,Lunch end", "12:00,12:30", {"breaks": (Break(duration=30, window=(720, 720)),)}),
        (
            "Breaks",
            "30 min 12:00-13:00; 15:00-16:00 for 15 min",
            {"breaks": (LUNCH, Break(duration=15, window=(900, 960)))},
        ),
        ("Max trips", "3", {"reload_depots": ("home",), "max_reloads": 2}),
        ("Can reload", "yes", {"reload_depots": ("home",), "max_reloads": None}),
        ("Can reload", "no", {"reload_depots": ()}),
        ("Max orders,Max driving time", "20,9:00", {"max_stops": 20, "max_driving": 540}),
        ("Overtime after,Overtime cost (per hour)", "8 h,30", {"overtime_after": 480, "overtime_cost": 0.5}),
        ("First stops,Start at first stop", '"b, a",yes', {"pinned": ("b", "a"), "open_start": True}),
    ],
)
def test_a_vehicle_s_keys(folder, titles, cells, expected):
    (vehicle,) = folder(stops=STOPS, vehicles=f"id,{titles}\nvan,{cells}")[0].vehicles
    assert {key: getattr(vehicle, key) for key in expected} == expected


@pytest.mark.parametrize(
    ("tables", "place", "cause"),
    [
        (
            {"stops": "id,x,y,day\na,1,0,mon\nb,2,0,tue", "shipments": "id,from,to\ns,a,b"},
            "shipments.csv, row 2 (s)",
            "but they share a trip",
        ),
        ({"shipments": "id,from,to\ns,a,b\nt,a,b"}, "shipments.csv, row 3 (t)", "already in the shipment"),
        ({"shipments": "id,from,to\ns,a,"}, "shipments.csv, row 2 (s), cell C2", "needs the id of a stop"),
        ({"vehicles": "id,count,pinned\nvan,2,a"}, "vehicles.csv, row 2 (van), cell C2", "a count of 1"),
        ({"vehicles": "id,pinned\nvan,a\ncar,a"}, "vehicles.csv, row 3 (car), cell B3", "already pinned"),
        ({"vehicles": "id,reload at\nvan,hom"}, "vehicles.csv, row 2 (van), cell B2", 'Did you mean "home"'),
        ({"vehicles": "id,break_from\nvan,12:00"}, "vehicles.csv, row 2 (van)", "needs a duration"),
        ({"vehicles": "id,breaks\nvan,30 min 12:00-13:00; later"}, "row 2 (van), cell B2", "expected a break"),
        ({"vehicles": "id,max_trips,max_reloads\nvan,2,2"}, "vehicles.csv, row 2 (van), cell B2", "one more than"),
        ({"stops": "id,x,y,vehicles\na,1,0,vna"}, "stops.csv, row 2 (a), cell D2", 'no vehicle "vna"'),
        ({"stops": "id,x,y,type\na,1,0,pickup\nb,2,0,drop\nc,3,0,both"}, "row 4 (c), cell D4", "pickup or delivery"),
        ({"stops": "Order,x,y,type,qty\nA,1,0,pickup,2\nA,2,0,drop,3"}, "stops.csv, row 3 (A)", "differs from"),
    ],
)
def test_a_contradiction_is_refused_by_its_row(folder, faults, tables, place, cause):
    fault = faults(folder, **{"stops": STOPS, **tables})[0]
    assert place in fault
    assert cause in fault


def test_settings_name_rules_and_their_parameters(folder):
    settings = "key,value\nroute_rules,load-distance\nload-distance.cost,0.15\nplan_rules,longest-route"
    problem, _ = folder(stops=STOPS, settings=settings + "\nlongest-route.of,stops")
    assert problem.route_rules == ({"name": "load-distance", "cost": 0.15},)
    assert problem.plan_rules == ({"name": "longest-route", "of": "stops"},)


@frozen
class Chill(RouteRule):
    """Reads a number that every stop must have."""

    name = "chill"
    degrees: Floats = column("stops", "degrees", at_least=0)


class Plugin:
    @hookimpl
    def routeloom_components(self, register):
        register(Chill)


def test_a_rule_s_column_is_known_and_checked(lone, faults):
    options = {"rules": ["chill"], "plugins": [Plugin()]}
    problem, warnings = lone('id,lat,lon,Degrees\na,48.81,2.31,"4,5"', **options)
    assert (problem.stops[0].data, problem.route_rules, warnings) == ({"degrees": 4.5}, ("chill",), [])
    found = faults(lone, "id,lat,lon,Degrees\na,48.81,2.31,cold\nb,48.82,2.31,-1\nc,48.83,2.31,", **options)
    assert sorted(fault.partition(":")[0] for fault in found) == [
        f"day.csv, row {row} ({name}), cell D{row} (Degrees)" for row, name in enumerate("abc", 2)
    ]
    assert 'needs a column "degrees"' in faults(lone, "id,lat,lon\na,48.81,2.31", **options)[0]
