"""Tables with addresses. Without roads, so that Python 3.11 runs these too."""

import csv
import json
from pathlib import Path

import pytest
from atlas import Atlas, lat_lon, position

import routeloom
from routeloom import AddressError, AddressWarning, InputError

pytestmark = pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
YARD = "{},{}".format(*lat_lon(0, 0))


@pytest.fixture
def read(riverton, tmp_path):
    def read(text, **options):
        (path := tmp_path / "day.csv").write_text(text, encoding="utf-8")
        return routeloom.read(path, **{"depot": YARD, "geocoder": {"name": "map", "file": riverton}} | options)

    return read


def positions(places):
    return [tuple(map(round, position(place))) for place in places]


@pytest.mark.parametrize(
    "table",
    [
        'name,address\na,"1 Mill Lane, Hillside"',
        "Kunde;Ort;Straße;Nr.\na;Hillside;Mill Lane;1",
        "id,street,house number,town\na,Mill Lane,1.0E+00,Hillside",
        "nom;n°;rue;ville\na;1;Mill Lane;Hillside",
        "id,House number,Street,Postcode,Town,Country\na,1,Mill Ln,,Hillside,",
        "id,Address line 1,Address line 2,City\na,Flat 3,1 Mill Lane,Hillside",
        "id,Billing Street,Billing City,Shipping Street,Shipping City\na,2 West Street,Riverton,1 Mill Lane,Hillside",
        'id,Address,Street,City\na,"1 Mill Lane, Hillside",1 Mill Lane,Hillside',
        'address\n"1 Mill Lane\nHillside"',
    ],
)
def test_one_column_or_several(read, table):
    assert positions(read(table).stops) == [(5010, 1200)]


def test_the_user_may_name_the_columns(read):
    problem = read("id,B,A\na,Hillside,1 Mill Lane", columns={"A": "address", "B": "address"})
    assert positions(problem.stops) == [(5010, 1200)]
    assert problem.stops[0].data == {"A": "1 Mill Lane", "B": "Hillside"}


def test_a_postcode_and_a_number_are_enough_where_postcodes_are_narrow(read, tmp_path):
    atlas = Atlas()
    atlas.house((100, 0), "Dorpsstraat", "25A", postcode="1063BJ")
    geocoder = {"name": "map", "file": str(atlas.save(tmp_path / "dorp.osm"))}
    problem = read("naam;postcode;huisnummer;toevoeging\na;1063 BJ;25;a", geocoder=geocoder)
    assert positions(problem.stops) == [(100, 0)]


@pytest.mark.parametrize("depot", ["9 West Street", "West Street 9, Riverton", "9 WestStreet", "Riverton, West St, 9"])
def test_coordinates_win_and_the_depot_may_be_an_address(read, depot):
    lat, lon = lat_lon(7, 7)
    problem = read(f"id,address,lat,lon\na,Nowhere,{lat},{lon}\nb,2 East St,,", depot=depot)
    assert positions([*problem.depots, *problem.stops]) == [(-10, 900), (7, 7), (1010, 200)]


def test_every_doubt_names_its_row_and_candidates(read):
    table = "id,address\na,2 West Street\nb,1 Mill Lane\nc,3 Harbour Road\nd,4 Eest Street\ne,"
    with pytest.raises(AddressError) as caught:
        read(table)
    blank, tied, missing = caught.value.faults
    assert "row 6 (e): there is neither an address" in blank
    assert 'row 3 (b): "1 Mill Lane" was not placed' in tied
    assert "Mill Lane 1, Riverton (45.0" in tied
    assert "Mill Lane 1, Hillside (45.0" in tied
    assert 'row 4 (c): "3 Harbour Road" was not placed: the map has no such street' in missing
    assert [doubt.id for doubt in caught.value.doubts] == ["b", "c", "d"]


def test_a_guess_warns_and_is_marked(read):
    table = "id,address\na,2b West Street"
    with pytest.warns(AddressWarning, match=r'row 2 \(a\): "2b West Street" was placed at West Street 2'):
        problem = read(table)
    assert problem.stops[0].data["placed at"] == "West Street 2, Riverton"


def test_rows_are_placed_by_id_or_by_address(read):
    table = "id,address\na,The barn\nb,The mill\nc,The mill"
    problem = read(table, places={"a": lat_lon(1, 2), "The mill": lat_lon(3, 4)})
    assert positions(problem.stops) == [(1, 2), (3, 4), (3, 4)]
    for wrong in ("z=45,-30", "a=here"):
        with pytest.raises(InputError, match="--place: expected"):
            read(table, places=[wrong])


def test_accept_sets_which_matches_are_taken(run, riverton):
    geocoder = ["--geocoder", "name=map", "--geocoder", f"file={riverton}", "--depot", YARD]
    Path("guess.csv").write_text("id,address\na,2b West Street")
    assert "was not placed" in run("convert guess.csv out.json --geocoder accept=sure", *geocoder, code=2)
    Path("tie.csv").write_text("id,address\na,1 Mill Lane\nb,2 West Street")
    assert "was placed at Mill Lane 1, Riverton" in run("convert tie.csv out.json --geocoder accept=any", *geocoder)


@pytest.mark.parametrize("saved", ["out.json", "out.xlsx"])
def test_convert_saves_the_coordinates(run, riverton, saved):
    with open("day.csv", "w", newline="") as file:
        csv.writer(file).writerows([("id", "address"), ("a", "2 West Street")])
    Path("km.csv").write_text("0,1\n1,0")
    run(f"convert day.csv {saved} --distances km.csv --depot {YARD} --map", riverton)
    [stop] = routeloom.read(saved).stops
    assert (positions([stop]), stop.data) == ([(-10, 200)], {"address": "2 West Street"})


def test_neither_an_upload_nor_a_problem_file_can_name_a_map(riverton):
    for options in ({"map": riverton}, {"geocoder": {"name": "map", "file": riverton}}):
        with pytest.raises(InputError, match="reading bytes opens no file"):
            routeloom.read(b"id,address\na,2 West Street", name="day.csv", depot=YARD, **options)
    problem = {"depots": [{"id": "d", "x": 0, "y": 0}], "vehicles": [{"id": "v"}], "stops": [], "roads": ["map"]}
    with pytest.raises(InputError, match="roads"):
        routeloom.read(json.dumps(problem).encode(), name="day.json")
