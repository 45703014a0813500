"""What titles mean, the other tables, and the options that stand in for them."""

import pytest

from routeloom import Depot, Product, Vehicle


def test_unknown_columns_are_listed_once_and_carried(lone):
    problem, warnings = lone(
        "id,lat,lon,Address,Phone,Location,data:weight\na,48.8,2.3,1 High St,0113,yard,7\nb,48.8,2.3,,,,"
    )
    assert problem.stops[0].data == {"Address": "1 High St", "Phone": "0113", "Location": "yard", "weight": "7"}
    assert problem.stops[1].data == {}
    assert warnings == [
        "day.csv: these columns are carried through, and do not affect the plan: Address, Phone, Location."
    ]


@pytest.mark.parametrize(
    ("title", "meant"),
    [("demnd", "demand"), ("windw_from", "window_from"), ("Sevrice", "service"), ("ordrs:milk", "orders:milk")],
)
def test_a_near_miss_of_an_absent_column_is_refused(lone, faults, title, meant):
    assert f'cell D1 ({title}): did you mean "{meant}"?' in faults(lone, f"id,lat,lon,{title}\na,48.8,2.3,1")[0]


@pytest.mark.parametrize("title", ["height", "country", "orders", "Order date", "late", "notes", "quality", "demnd"])
def test_ordinary_titles_are_no_near_misses(lone, title):
    assert lone(f"id,lat,lon,demand,{title}\na,48.8,2.3,1,2")[0].stops[0].data == {title: "2"}


@pytest.mark.parametrize("titles", ["demand,Demand", "qty,load", "qty,weight", "service (weeks),b"])
def test_rival_columns_and_unknown_units_are_refused(lone, faults, titles):
    assert faults(lone, f"id,lat,lon,{titles}\na,48.8,2.3,1,2")[0].startswith("day.csv, row 1, cell ")


def test_dimensions_match_by_name_in_any_order(folder):
    problem, _ = folder(
        stops="id,x,y,Demand (m³),DEMAND:KG\na,1,1,2,30\nb,1,1,,4", vehicles="id,capacity:kg,capacity_m3\nv,90,5"
    )
    assert problem.load_names == ("kg", "m3")
    assert [stop.demand for stop in problem.stops] == [(30, 2), (4, 0)]
    assert problem.vehicles[0].capacity == (90, 5)


def test_dimensions_that_do_not_match_are_refused(folder, faults):
    stops = "id,x,y,demand:kg\na,1,1,2"
    assert 'no capacity in "kg", only in l' in faults(folder, stops=stops, vehicles="id,capacity (l)\nv,9")[0]
    assert (
        "cell C2 (capacity:l): needs a number"
        in faults(folder, stops=stops, vehicles="id,capacity:kg,capacity:l\nv,9,")[0]
    )
    assert folder(stops=stops)[0].load_names == ("kg",)


def test_orders_stock_skills_and_periods(folder):
    problem, _ = folder(
        stops='id,x,y,orders:Milk,bread,weight,skills,period\na,1,1,2,0,4,"cold, lift",mon\na,1,1,,3,3,,tue',
        products="id,size\nmilk,2\nbread,1",
        depots="id,x,y,stock:milk\nhome,0,0,50\nhub,5,5,",
        vehicles="id,count,depot,open_route,speed (mph),fixed_cost\nvan,unlimited,hub,yes,10,€ 20\noff,0,home,,,",
    )
    assert [(stop.orders, stop.demand, stop.skills, stop.period) for stop in problem.stops] == [
        ({"milk": 2, "bread": 0}, (), ("cold", "lift"), "mon"),
        ({"bread": 3}, (), (), "tue"),
    ]
    assert [depot.stock for depot in problem.depots] == [{"milk": 50}, None]
    assert problem.vehicles == (
        Vehicle("van", count="unlimited", depot="hub", open_route=True, speed=16.09344, fixed_cost=20),
    )


def test_products_must_be_known_if_any_are_listed(folder, faults):
    stops = "id,x,y,orders:mlk\na,1,1,2"
    assert 'no product "mlk". Did you mean "milk"?' in faults(folder, stops=stops, products="id,size\nmilk,2")[0]
    problem, warnings = folder(stops=stops)
    assert problem.products == (Product("mlk", 1),)
    assert "each unit has the size 1" in warnings[0]


def test_faults_of_several_tables_come_together(folder, faults):
    found = faults(folder, stops="id,x,y\na,1,?", vehicles="id,depot\nv,hom", settings="key,value\nwaitng,no")
    assert [fault.split(",")[0] for fault in found] == ["day: settings.csv", "day: stops.csv", "day: vehicles.csv"]
    assert found[2].endswith('cell B2 (depot): there is no depot "hom". Did you mean "home"?')


def test_settings(folder, faults):
    stops = "id,x,y\na,1,1"
    settings = "Key;Value\nName;Monday\nmetric;minkowski\nmetric.p;1,5\nWaiting;no\nmax late stops;2"
    problem, _ = folder(stops=stops, settings=settings)
    assert (problem.name, problem.waiting, problem.max_late_stops) == ("Monday", False, 2)
    assert problem.metric == {"name": "minkowski", "p": 1.5}
    (fault,) = faults(folder, stops="id,x,y\na,?,1", settings="key,value\nnovelty,1\nformat,2")
    assert "format 2, which is newer than 1" in fault


@pytest.mark.parametrize("key", ["roads", "osrm", "url", "distance"])
def test_no_setting_names_an_address_or_a_file(folder, faults, key):
    assert "there is no setting" in faults(folder, stops="id,x,y\na,1,1", settings=f"key,value\n{key},somewhere")[0]


def test_a_table_that_is_not_read_is_named(folder):
    assert "not read: produts" in folder(stops="id,x,y\na,1,1", produts="id,size\nmilk,1")[1][0]


@pytest.mark.parametrize(
    "options",
    [
        {"depot": "48.857,2.352", "capacity": "kg=1,500,m3=1.125", "shift": "8:00-17h", "depot_window": "6:00-"},
        {
            "depot": (48.857, 2.352),
            "capacity": {"kg": 1500, "m3": 1.125},
            "shift": ("8:00", 1020),
            "depot_window": (360, None),
        },
    ],
)
def test_options_give_the_depot_and_the_fleet(lone, options):
    problem, _ = lone("id,lat,lon,demand:m3\na,48.8,2.3,1", vehicles=3, max_duration="8h", fixed_cost=40, **options)
    assert problem.depots == (Depot("depot", lat=48.857, lon=2.352, window=(360, None)),)
    assert problem.vehicles == (
        Vehicle(
            "vehicle", count=3, capacity=(1500, 1.125), speed=30, shift=(480, 1020), max_duration=480, fixed_cost=40
        ),
    )


@pytest.mark.parametrize(("name", "depot"), [("Depot", None), ("hub", "hub")])
def test_a_row_can_be_the_depot(lone, name, depot):
    problem, warnings = lone(f"id,lat,lon,demand,window_to\na,48.8,2.3,1,\n{name},48.9,2.4,0,18:00", depot=depot)
    assert problem.depots == (Depot(name, lat=48.9, lon=2.4, window=(None, 1080)),)
    assert ([stop.id for stop in problem.stops], warnings) == (["a"], [])


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"depot": None}, "there is no depot. Give --depot LAT,LON"),
        ({"depot": "nowhere"}, '--depot: expected the id of a row, or "LAT,LON"'),
        ({"speed": None}, "Give --speed"),
        ({"capacity": "much"}, '--capacity: expected a number, got "much"'),
        ({"shift": "8-late"}, "--shift: "),
    ],
)
def test_faults_of_options_name_the_flag(lone, faults, options, fault):
    assert fault in faults(lone, "id,lat,lon,window_to\na,48.8,2.3,9:00", **options)[0]


def test_options_do_not_silently_lose_to_tables(heard, faults):
    files = {"stops.csv": b"id,x,y\ndepot,0,0", "vehicles.csv": b"id,count\nvan,1"}
    assert "--speed: cannot be used" in faults(heard, files, speed=30)[0]


def test_skills_and_periods_that_differ_by_a_slip_are_warned_of(folder):
    stops = "id,x,y,skills,period\na,1,1,Cold,mon\nb,1,1,cold,mon\nc,1,1,,"
    assert [warning.split(": ", 1)[1] for warning in folder(stops=stops, vehicles="id,skills\nv,cold")[1]] == [
        'no vehicle has the skill "Cold". Did you mean "cold"?',
        "has no period, so it is planned apart from those that do.",
    ]


def test_units_in_titles_and_angles_are_converted(folder):
    problem, _ = folder(
        stops="id;lat;lon\na;48°51'36\"N;2° 30' W",
        depots="id,lat,lon\nhome,48.8,-2.4",
        vehicles="id,Time cost (per hour),Distance cost (€/mile),Max distance (miles),speed\nvan,30,1.609344,100,40",
    )
    van = problem.vehicles[0]
    assert (problem.stops[0].lat, problem.stops[0].lon) == pytest.approx((48.86, -2.5))
    assert (van.time_cost, van.distance_cost, van.max_distance) == pytest.approx((0.5, 1, 160.9344))
