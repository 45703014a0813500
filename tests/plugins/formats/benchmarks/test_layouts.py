"""Solomon's and Cordeau's formats, and what all benchmark readers share."""

from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from routeloom.core import Depot, InputError, RouteloomWarning, Stop, Vehicle, read, read_described

SAMPLES = {path.stem: path.read_text() for path in (Path(__file__).parent / "samples").iterdir()}


def parsed(text, encoding="utf-8", **options):
    return read(text.encode(encoding), name="sample", **options)


@pytest.mark.parametrize(("name", "rounding"), [("solomon", "dimacs"), ("vrplib", "dimacs"), ("cordeau", "none")])
def test_each_format_is_recognised_and_has_its_rounding(name, rounding):
    reading = read_described(SAMPLES[name].encode(), name="misnamed.csv")
    assert (reading.reader, reading.rounding) == (name, rounding)
    assert parsed(SAMPLES[name], rounding="nearest").rounding == "nearest"


def test_solomon():
    problem = parsed(SAMPLES["solomon"])
    assert problem.depots == (Depot("0", x=10, y=10, window=(0, 1200)),)
    assert problem.vehicles == (Vehicle("vehicle", count=3, capacity=50),)
    assert problem.stops[0] == Stop("1", x=13.5, y=14, demand=20, window=(30, 90), service=10)
    assert problem == parsed(SAMPLES["vrplib"])


def test_cordeau_with_windows():
    problem = parsed(SAMPLES["cordeau"])
    assert problem.depots[1] == Depot("5", x=20, y=0, window=(50, 1100))
    assert problem.vehicles == (
        Vehicle("vehicle-1", count=2, depot="4", capacity=40, max_duration=300),
        Vehicle("vehicle-2", count=2, depot="5", capacity=60),
    )
    assert problem.stops[0] == Stop("1", x=-3.5, y=4, service=10, demand=20, window=(30, 90))


def test_cordeau_says_that_patterns_restrict_nothing():
    with pytest.warns(RouteloomWarning, match="line 5: there are fewer patterns than depots"):
        assert parsed(SAMPLES["cordeau"].replace("25 1 2 1 2", "25 1 1 2")) == parsed(SAMPLES["cordeau"])


def test_cordeau_without_windows():
    problem = parsed("2 1 1 1\n0 9\n1 3 4 0 5 1 1 1\n2 0 0 0 0 0 0\n")
    assert problem.stops == (Stop("1", x=3, y=4, demand=5),)


@pytest.mark.parametrize("name", sorted(SAMPLES))
def test_other_ways_of_saving_read_the_same(name):
    text = SAMPLES[name]
    clean = parsed(text)
    for old, new in [("\n", "\r\n"), ("\n", "\r"), ("\n", " \n\n"), (" ", "\t"), (" ", "\xa0")]:
        assert parsed(text.replace(old, new)) == clean
    assert parsed(text.lower()).stops == clean.stops
    assert (
        parsed(text.rstrip()) == parsed(text + "\x1a") == parsed(text, "utf-16") == parsed(text, "utf-8-sig") == clean
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("solomon", "13.5", "13,5", 'line 11: expected a number, got "13,5". Use a point'),
        ("solomon", "13.5", "nan", 'line 11: expected a number, got "nan"'),
        ("solomon", "13.5", "1e999", "line 11: a number is beyond the limit"),
        ("solomon", " 20 ", " -20 ", 'line 11: stop "1": demand: must not be negative'),
        ("solomon", " 90 ", " 9 ", "line 11: .* closes at 9, before it opens at 30"),
        ("solomon", "1050         12", "10", "line 13: expected 7 numbers"),
        ("solomon", "    2  ", "    1  ", "line 12: customer 1 is given twice"),
        ("solomon", "READY TIME  DUE DATE", "DUE DATE  READY TIME", "line 8: expected the columns"),
        ("solomon", "1200          0", "1200          5", "line 10: the first customer is the depot"),
        ("cordeau", "6 2 3 2", "1 2 3 2", r"type 1 \(PVRP\) is not supported"),
        ("cordeau", "6 2 3 2", "6 2 4 2", "the file may be cut short"),
        ("cordeau", "6 2 3 2", "6 2 1000000000 2", "customers must be a whole number from 0 to 1,000,000"),
        ("cordeau", "50 1100", "50", "line 8: expected 9 numbers"),
        ("cordeau", "20 1 2 1 2", "20 2 2 1 2", "line 4: a visit frequency of 2 is not supported"),
        ("cordeau", "0 60", "0 -60", "line 3: .*capacity: must not be negative"),
    ],
)
def test_a_fault_names_its_line(name, old, new, fault):
    assert old in SAMPLES[name]
    with pytest.raises(InputError, match=f"^sample: .*{fault}"):
        parsed(SAMPLES[name].replace(old, new, 1))


@pytest.mark.parametrize("name", sorted(SAMPLES))
@given(data=st.data())
def test_damage_is_refused_or_read_but_never_crashes(name, data):
    text = SAMPLES[name]
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 60))
    insert = data.draw(st.sampled_from(["", "\n", " ", "-", "1", ".", "e9", "x", "²", "-1\n", ":"]))
    with suppress(InputError):
        assert parsed(text[:start] + insert + text[end:], reader=name).depots


def test_colour_codes_and_a_remark_after_the_heading_make_no_difference():
    text = SAMPLES["solomon"]
    noted = text.replace("SERVICE   TIME", "SERVICE TIME (in 1/60 h)")
    coloured = "".join(f"\x1b[32m{line}\x1b[0m\n" if "CUST" in line else f"{line}\n" for line in noted.splitlines())
    assert noted != text
    assert read(coloured.encode()) == read(text.encode())
