"""Tables as other planners and shops export them: their titles, units, repeated customers, and `columns`."""

import pytest

import routeloom
from routeloom.core import ColumnUse, read_described

ROW = "Mill,48.85,2.35,12,5,09:00,11:00"


@pytest.mark.parametrize(
    "header",
    [
        "Order ID,Latitude,Longitude,Load #1,Duration,TW from,TW to",
        "Name,Lat,Lng,Load,Duration,Start,End",
        "Recipient,Latitude (y),Longitude (x),Packages,Time at stop,Earliest time,Latest time",
        "Recipient_Name,Address_Latitude,Address_Longitude,Quantity,Service_Time,completeAfter,completeBefore",
        "Alias,lat,lng,Pieces,Service Time,Time Window Start 1,Time Window End 1",
        "Name,Shipping Latitude,Shipping Longitude,Lineitem quantity,Dwell time (min),Delivery From,Delivery To",
        "Company,Y (lat),X (lon),No. of boxes,Minutes,Opening time,Closing time",
        "Job,dest_lat,dest_lng,Total weight kg,Time on site,Start time,End time",
        "Kunde,Breite,Länge,Menge,Dauer,von,bis",
    ],
)
def test_titles_of_other_programs(lone, header):
    problem, warnings = lone(f"{header}\n{ROW}")
    assert problem.stops == (routeloom.Stop("Mill", lat=48.85, lon=2.35, demand=12, service=5, window=(540, 660)),)
    assert warnings == []


def test_a_hint_needs_cells_that_agree_and_yields_to_a_name(lone):
    problem, _ = lone("id,lat,lon,demand,Boxes,Start,End,Time\na,48.8,2.3,1,7,Leeds,York,late")
    assert (problem.stops[0].demand, problem.stops[0].window) == ((1,), (None, None))
    assert list(problem.stops[0].data) == ["Boxes", "Start", "End", "Time"]


def test_a_mistyped_cell_under_a_hinting_title_is_named(lone, faults):
    assert (
        "cell C2 (Site longitude): expected degrees" in faults(lone, "id,Site latitude,Site longitude\na,48.8,(2.3)")[0]
    )


def test_a_fleet_with_other_titles(folder):
    vehicles = "Driver,Load capacity #1,Start,End,speed\nAda,40,07:00,15:00,25 mph"
    (van,) = folder(stops="id,x,y,Cartons\na,1,1,2", vehicles=vehicles)[0].vehicles
    assert (van.id, van.capacity, van.shift, van.speed) == ("Ada", (40,), (420, 900), 25 * 1.609344)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *(("Where", "48.851, 2.352"), ("Location", "(48.851,2.352)"), ("Pin", "48.851 N 2.352 E")),
        *(("Lng/Lat", "2.352 48.851"), ("geom", "POINT (2.352 48.851)"), ("Spot", "2.352E, 48.851N")),
        ("Link", "https://maps.example/?q=48.851,2.352"),
    ],
)
def test_coordinates_in_one_column_under_any_title(lone, title, cell):
    (stop,) = lone(f'id,{title},Size of door\na,"{cell}","1.5, 2.0"')[0].stops
    assert (stop.lat, stop.lon) == (48.851, 2.352)


def test_two_columns_of_coordinates_need_a_choice(lone, faults):
    text = 'id,Collect,Leave\na,"48.851, 2.352","48.861, 2.362"'
    assert 'Choose one: --column "Collect=lat_lon"' in faults(lone, text)[0]
    assert lone(text, columns={"Leave": "lat_lon"})[0].stops[0].lat == 48.861


@pytest.mark.parametrize(
    ("title", "cells", "capacity", "name", "loads", "room"),
    [
        ("Weight", ("70 kg", "1.5kg"), 900, "kg", (70, 1.5), 900),
        ("demand", ("70 kg", "0.2 t"), "1.1 t", "kg", (70, 200), 1100),
        ("Weight (kg)", ("500 g", "10 lbs"), "t=2", "kg", (0.5, 4.5359237), 2000),
        ("Weight \uff08kg\uff09", ("1", "2"), "kg=9", "kg", (1, 2), 9),
        ("Weight lbs", ("100", "5"), "kg=453.59237", "lbs", (100, 5), 1000),
        ("Volume (l)", ("100", "0.5 m³"), "m3=2", "l", (100, 500), 2000),
        ("Qty", ("1 box", "3 boxes"), 20, "boxes", (1, 3), 20),
        ("Weight", ("70", "80"), "kg=900", "kg", (70, 80), 900),
    ],
)
def test_units_of_loads_are_converted(lone, title, cells, capacity, name, loads, room):
    problem, _ = lone("id,lat,lon,{}\na,48.8,2.3,{}\nb,48.8,2.3,{}".format(title, *cells), capacity=capacity)
    assert tuple(stop.demand[0] for stop in problem.stops) == loads
    assert (problem.load_names, problem.vehicles[0].capacity) == ((name,), (room,))


def test_units_that_cannot_be_converted_or_are_guessed(lone, faults):
    assert 'expected a number of kg, got "2 m3"' in faults(lone, "id,lat,lon,Weight (kg)\na,48.8,2.3,2 m3")[0]
    assert '"2 pallets"' in faults(lone, "id,lat,lon,qty\na,48.8,2.3,3 boxes\nb,48.8,2.3,2 pallets")[0]
    assert "taken to be in lb" in lone("id,lat,lon,Weight\na,48.8,2.3,2", capacity="lb=90")[1][0]
    assert "--capacity: names no unit, so it is taken to be in t" in lone("id,lat,lon,Weight\na,48.8,2.3,2 t")[1][0]
    assert "a ton is taken to be 1,000 kg" in lone("id,lat,lon,lbs\na,48.8,2.3,2", capacity="2 tons")[1][0]


@pytest.mark.parametrize(
    ("capacity", "demand"),
    [("kg=99", (30,)), ("crates=9", (4,)), ("m3=9,t=1", (0.5, 30)), ("pallets=9,kg=99", (2, 30)), ("trolleys=9", (6,))],
)
def test_the_capacity_tells_which_columns_are_loads(lone, capacity, demand):
    text = "id,lat,lon,Qty,Weight (kg),Volume (m3),Crates,Trolleys\na,48.8,2.3,2,30,0.5,4,6"
    assert lone(text, capacity=capacity)[0].stops[0].demand == demand


def test_numbered_loads_follow_the_capacities(lone):
    assert lone("id,lat,lon,Load 1,Load 2\na,48.8,2.3,2,30", capacity="a=5,b=50")[0].stops[0].demand == (2, 30)


@pytest.mark.parametrize(
    ("titles", "cells", "message", "advice"),
    [
        ("Zip,Sacks", "75001,3", 'no column is its load, so it limits nothing. "Sacks" holds', "Sacks=demand"),
        ("Order,Unit weight", "7,3", 'nothing. "Unit weight" holds numbers', "Unit weight=demand"),
        ("Boxes,Bags", "1,3", '"Boxes", "Bags" hold numbers', "Boxes=demand"),
        (
            "Promised,Created at",
            "9-11am,2025-01-02 10:00",
            '"Promised" holds times, but is not used',
            "Promised=window",
        ),
        ("Start,Note", "09:00,ring", '"Start" holds times, but is not used as a window', "Start=window_from"),
    ],
)
def test_a_column_that_might_have_been_meant_gets_its_own_message(lone, titles, cells, message, advice):
    text = f"id,lat,lon,{titles}\na,48.8,2.3,{cells}"
    warning = lone(text)[1][0]
    assert message in warning
    assert f'--column "{advice}"' in warning
    assert not any("--column" in warning for warning in lone(text, columns=[advice])[1])


def test_any_column_can_be_given_a_meaning(lone):
    text = "Tour 4\nKto;P;Q;Halt (h);demand;Säcke;Open;\n7;48,8;2,3;0,25;1;3;yes;9-10"
    meanings = {
        "kto": "id",
        "P": "lat",
        "Q": "lon",
        "Halt (h)": "service",
        "Säcke": "demand",
        "Open": None,
        "H": "window",
    }
    (stop,) = lone(text, columns=meanings)[0].stops
    data = {"demand": "1", "Open": "yes"}
    assert stop == routeloom.Stop("7", lat=48.8, lon=2.3, service=15, demand=3, window=(540, 600), data=data)


def test_a_meaning_can_be_for_one_table(heard):
    files = {"stops.csv": b"id,x,y,Kind\ndepot,0,0,\na,1,1,cold", "vehicles.csv": b"id,Kind\nvan,cold"}
    problem, _ = heard(files, columns={"vehicles.Kind": "skills"})
    assert (problem.vehicles[0].skills, problem.stops[0].skills) == (("cold",), ())


@pytest.mark.parametrize(
    ("columns", "fault"),
    [
        (["Sacks"], "expected TITLE=MEANING"),
        (["Sacks=demnd"], 'cannot mean "demnd". Did you mean "demand"?'),
        (["demand=Sacks"], 'Did you mean "Sacks=demand"?'),
        (["Saks=demand"], 'no table has a column "Saks" that could be the demand. Did you mean "sacks"?'),
        (["Sacks=capacity"], "that could be the capacity"),
        (["Sacks=id", "lat=id"], "cannot both be the id"),
    ],
)
def test_a_wrong_meaning_is_refused(lone, faults, columns, fault):
    assert fault in faults(lone, "id,lat,lon,Sacks\na,48.8,2.3,1", columns=columns)[0]


@pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
def test_the_reading_tells_what_each_column_was_taken_for():
    data = b'Customer,Where,Mass,Halt (h),Note\na,"48.851, 2.352",3 kg,0.5,ring'
    options = {"name": "day.csv", "depot": "48.8,2.3", "capacity": 9}
    reading = read_described(data, columns={"Halt (h)": "service"}, **options)
    assert reading.columns == (
        ColumnUse("stops", "Customer", "id", "title", ("a",)),
        ColumnUse("stops", "Where", "lat_lon", "content", ("48.851, 2.352",)),
        ColumnUse("stops", "Mass", "demand:kg", "content", ("3 kg",)),
        ColumnUse("stops", "Halt (h)", "service (h)", "user", ("0.5",)),
        ColumnUse("stops", "Note", "data", "title", ("ring",)),
    )
    again = read_described(data, columns={use.title: use.meaning for use in reading.columns}, **options)
    assert again.problem == reading.problem


def test_each_order_of_a_customer_is_a_stop(lone, faults):
    rows = "Mill,48.8,2.3,1\nMill (2),48.81,2.3,2\nMill,48.8,2.3,3\nMill,48.82,2.3,4"
    problem, warnings = lone(f"Client,lat,lon,qty\n{rows}")
    assert {stop.id: stop.demand[0] for stop in problem.stops} == {
        "Mill": 1,
        "Mill (2)": 2,
        "Mill (3)": 3,
        "Mill (4)": 4,
    }
    assert 'row 4 (Mill): has the id of row 2, and is a stop of its own, "Mill (3)"' in warnings[0]
    assert faults(lone, f"id,lat,lon,qty\n{rows}") == ["day.csv, row 5 (Mill), cell A5 (id): repeats that of row 2."]


@pytest.mark.parametrize(
    "matrix",
    [
        ",home,Mill\nhome,0,4\nMill,5,0",
        "Mill,home,km\n4,0,home\n0,5,Mill",
        "km,home,Mill,Remarks\nhome,0,4,checked\nMill,5,0,checked",
        "from,to,distance\nhome,Mill,4\nMill,home,5",
    ],
)
def test_the_orders_of_a_customer_share_its_row_of_a_matrix(folder, matrix):
    problem, _ = folder(stops="Customer,qty\nMill,1\nMill,2", depots="id\nhome", distance=matrix)
    assert problem.matrices["default"].distance.tolist() == [[0, 4, 4], [5, 0, 0], [5, 0, 0]]


def test_a_web_page_under_a_workbooks_name_is_refused_as_such(lone, faults):
    assert "save it as .xlsx" in faults(lone, "<html><table></table></html>", name="orders.xls")[0]


def test_the_lines_of_a_shops_order_add_up(lone):
    problem, warnings = lone("Name,lat,lon,Lineitem quantity\n#1,48.8,2.3,2\n#1,,,3\n#1,,,1\n#2,48.81,2.3,4")
    assert [(stop.id, stop.demand) for stop in problem.stops] == [("#1", (6,)), ("#2", (4,))]
    assert "its load is added" in warnings[0]


@pytest.mark.parametrize(
    ("place", "doubt"), [("51.51,0.2", "Its lon may have the wrong sign."), ("52.5,-0.2", "Check its lat and lon.")]
)
def test_a_stop_far_from_all_others_is_warned_of(lone, place, doubt):
    near = "id,lat,lon\na,51.51,-0.21\nb,51.52,-0.2\nc,51.5,-0.19"
    assert lone(near, depot="51.5,-0.3")[1] == []
    (warning,) = lone(f"{near}\nz,{place}", depot="51.5,-0.2")[1]
    assert warning.startswith("day.csv, row 5 (z): lies ")
    assert warning.endswith(doubt)


def test_a_point_far_out_in_the_plane_is_warned_of(folder):
    assert "row 4 (z): lies" in folder(stops="id,x,y\na,3,4\nb,5,1\nz,4000,2\nc,2,2")[1][0]
