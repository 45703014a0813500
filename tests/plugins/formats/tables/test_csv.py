"""The same table, as people save it."""

import attrs
import pytest

import routeloom
from routeloom import Stop

CLEAN = (
    "id,lat,lon,demand,service,window_from,window_to\n"
    "007,48.85,2.35,1250,7.5,08:30,12:00\n"
    "Café Léon,48.9,2.25,35.5,10,13:00,17:00\n"
)
STOPS = (
    Stop("007", lat=48.85, lon=2.35, demand=1250, service=7.5, window=(510, 720)),
    Stop("Café Léon", lat=48.9, lon=2.25, demand=35.5, service=10, window=(780, 1020)),
)
HEADER, FIRST, SECOND = CLEAN.splitlines()
FRENCH = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "decimal commas": FRENCH,
    "thousands points": FRENCH.replace("1250", "1.250"),
    "thousands spaces": FRENCH.replace("1250", "1\xa0250,0"),
    "thousands commas": CLEAN.replace("1250", '"1,250"'),
    "bars and spaces": CLEAN.replace(",", " | "),
    "declared separator": "sep=;\r\n" + FRENCH,
    "title and gaps": f"Monday, week 12\n\nName:,export\n{HEADER}\n,,,\n{FIRST}\n  \n{SECOND}\n,,,,,,\n",
    "repeated header": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}",
    "totals": CLEAN + "Total,,,1285.5,17.5,,\n",
    "unnamed totals": CLEAN + ",,,1285.5,,,\n",
    "totals of everything": CLEAN + "TOTAL,97.75,4.6,1285.5,17.5,,\n",
    "units row": f"{HEADER}\n-,deg,deg,-,min,hh:mm,hh:mm\n{FIRST}\n{SECOND}",
    "dashes under the header": f"{HEADER}\n,-,-,---,-,,\n{FIRST}\n{SECOND}",
    "synonyms": CLEAN.replace(HEADER, "Customer,LATITUDE,Lng,Qty,Service time (min),Ready time,Window End"),
    "separate accents": CLEAN.replace("é", "e\u0301").replace(" L", "\xa0L"),
    "fenced": f"```csv\n{CLEAN}```\n",
    "one window column": CLEAN.replace("window_from,window_to", "window")
    .replace("0,12", "0-12")
    .replace("0,17", "0 to 17"),
    "one position column": CLEAN.replace("lat,lon", "GPS")
    .replace("48.85,2.35", '"48.85, 2.35"')
    .replace("9,2.", "9 2."),
    "hemispheres": CLEAN.replace("48.85,2.35", "48.85° N,E 2.35"),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_stops(lone, way):
    assert lone(SAVED[way])[0].stops == STOPS
    assert lone(SAVED[way])[1] == []


def test_a_code_page_is_guessed_aloud_or_given(lone):
    problem, warnings = lone(CLEAN.encode("cp1252"))
    assert problem.stops == STOPS
    assert "cp1252" in warnings[0]
    problem, warnings = lone(CLEAN.replace("Café Léon", "Łódź").encode("cp1250"), encoding="cp1250")
    assert (problem.stops[1].id, warnings) == ("Łódź", [])


@pytest.mark.parametrize("name", ["clean", "french-excel"])
def test_the_public_folders_equal_their_json(shared, heard, name):
    cases = shared / "cases" / "tables"
    assert attrs.evolve(heard(cases / name)[0], name="day-92") == routeloom.read(cases / "day-92.json")


@pytest.mark.parametrize(
    ("typed", "minutes"),
    [
        *(("8:30", 510), ("08:30:00", 510), ("8h30", 510), ("8 h 30", 510), ("8h", 480), ("8:30 AM", 510)),
        *(("8.30 pm", 1230), ("12 am", 0), ("12:15 p.m.", 735), ("25:30", 1530), ("510", 510), ("8 min", 8)),
        *(("08:30:30", 510.5), ("2024-03-01 08:30", 510), ("2024-03-01T08:30:00", 510), ("8.30 Uhr", 510)),
    ],
)
def test_times_of_day(lone, typed, minutes):
    assert lone(f"id,lat,lon,window_from\na,48.8,2.3,{typed}")[0].stops[0].window == (minutes, None)


@pytest.mark.parametrize(
    ("title", "typed", "minutes"),
    [
        *(("service", "0:10", 10), ("service", "10 min", 10), ("service", "1h30", 90), ("service", "1.5 h", 90)),
        *(("Service (h)", "0.25", 15), ("service_seconds", "90", 1.5), ("service", "1h 5m", 65)),
    ],
)
def test_lengths_of_time(lone, title, typed, minutes):
    assert lone(f"id,lat,lon,{title}\na,48.8,2.3,{typed}")[0].stops[0].service == minutes


@pytest.mark.parametrize("typed", ["8", "8.30", "0.354", "0830", "8:75", "13 pm", "soon", "2024-03-01"])
def test_an_unclear_time_is_refused_by_cell(lone, faults, typed):
    (fault,) = faults(lone, f"id,lat,lon,window_from\na,48.8,2.3,{typed}")
    assert fault.startswith("day.csv, row 2 (a), cell D2 (window_from): ")
    assert f'"{typed}"' in fault


def test_times_on_two_days_need_periods(lone, faults):
    rows = "a,48.8,2.3,2024-03-01 08:00,{}\nb,48.8,2.3,2024-03-02 09:00,{}"
    assert "other times are on 2024-03-01" in faults(lone, "id,lat,lon,from,period\n" + rows.format("", ""))[0]
    problem, _ = lone("id,lat,lon,from,period\n" + rows.format("fri", "sat"))
    assert [stop.window[0] for stop in problem.stops] == [480, 540]


def test_a_number_that_reads_two_ways_is_refused_until_the_mark_is_named(lone, faults):
    text = "id;x;y;demand\na;1;2;1,250"
    assert 'cell D2 (demand): "1,250" may be 1.25 or 1250' in faults(lone, text, depot="0,0")[0]
    assert lone(text, depot="0,0", decimal="comma")[0].stops[0].demand == (1.25,)
    assert lone(text, depot="0,0", decimal="point")[0].stops[0].demand == (1250,)
    assert "may be 1.25 or 1250" in faults(lone, text + "\nb;1;2;2,5\nc;1;2;3.5", depot="0,0")[0]


def test_a_mark_known_only_from_the_coordinates_is_told(lone):
    problem, warnings = lone("id;lat;lon;demand\na;48.857;2.352;1,250")
    assert (problem.stops[0].lat, problem.stops[0].demand) == (48.857, (1250,))
    assert 'cell D2 (demand): "1,250" was read as 1250' in warnings[0]


def test_all_faults_come_at_once_and_only_once(lone, faults):
    rows = ["a,48.8,2.3,lots,5,13:00,09:00", "b,n/a,2.3,-4,5,,", "c,48.8,2.3,#REF!,5,,", "c,48.8,2.3,1,5,,"]
    rows += [",48.8,2.3,1,5,,", "e,,,1,5,,", "f,48,8,2,3,1,5,8:00,9:00"]
    assert sorted(faults(lone, "\n".join([HEADER, *rows]))) == [
        'day.csv, row 2 (a), cell D2 (demand): expected a number, got "lots".',
        "day.csv, row 2 (a): the window closes at 09:00, before it opens at 13:00.",
        'day.csv, row 3 (b), cell B3 (lat): expected degrees, such as 48.857 or 48.857 N, got "n/a".',
        "day.csv, row 3 (b), cell D3 (demand): must not be negative, got -4.",
        "day.csv, row 4 (c), cell D4 (demand): holds the spreadsheet error #REF!.",
        "day.csv, row 5 (c), cell A5 (id): repeats that of row 4.",
        "day.csv, row 6, cell A6 (id): the id is missing.",
        "day.csv, row 7 (e): has no coordinates, but other places have lat and lon.",
        "day.csv, row 8 (f): has 9 cells, but the header has 7. Put quotes around any value that holds ','.",
    ]


def test_an_open_quote_does_not_swallow_the_rest(lone, faults):
    assert "row 2: a quotation mark" in faults(lone, f'{HEADER}\n"{FIRST}\n{SECOND}\n')[0]


def test_a_stop_may_be_called_total(lone):
    problem, warnings = lone(CLEAN + "Total,48.7,2.2,1285.5,5,,\n")
    assert (problem.stops[-1].id, warnings) == ("Total", [])
    problem, warnings = lone(f"{HEADER}\n{FIRST}\nSubtotal,,,99,,,\n{SECOND}")
    assert problem.stops == STOPS
    assert "row 3 (Subtotal): this row was taken for a total" in warnings[0]


@pytest.mark.parametrize(
    ("row", "doubt"),
    [
        ("z,0,0,1,5,,", "row 5 (z): lies at 0, 0"),
        ("z,2.3,48.8,1,5,,", "km from most other places. Its lat and lon seem to be swapped."),
        ("z,-48.8,2.3,1,5,,", "km from most other places. Check its lat and lon."),
        ("z,48.8,2.3,,5,,", "cell D5 (demand): is empty"),
        ("z,48.8,2.3,1,10:00,,", "which makes 600 minutes"),
        ("z,48.8,2.3,1,5,830,", "was read as 830 minutes after midnight, 13:50"),
        ("z,48.8,2.3,1,0.00694,,", "a time cell that lost its format"),
        ("z,48.8,2.3,1", "has only 4 of the header's 7 cells"),
    ],
)
def test_likely_slips_are_warned_of(lone, row, doubt):
    (warning,) = lone(f"{CLEAN}c,48.82,2.31,1,5,,\n{row}")[1]
    assert doubt in warning


def test_a_whole_table_of_swapped_or_mistitled_coordinates_is_warned_of(lone, faults):
    swapped = CLEAN.replace("lat,lon", "lon,lat")
    assert "open sea" in lone(swapped, depot="2.3,48.8")[1][0]
    assert "look like degrees" in lone(CLEAN.replace("lat,lon", "y,x"), depot="2.3,48.8")[1][0]
    assert "Are lat and lon swapped?" in faults(lone, "id,lat,lon\na,139.7,35.7")[0]
