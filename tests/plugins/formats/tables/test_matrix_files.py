"""Road matrices from files."""

import math

import numpy as np
import pytest

import routeloom

EXPECTED = [[0, 1.5, 2], [3, 0, math.inf], [5, 6, 0]]


@pytest.fixture
def roads(tmp_path, heard):
    def read(text, stops="id\nhome\na\nb", measures=("distance",), **options):
        (tmp_path / "stops.csv").write_text(stops)
        (tmp_path / "roads.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        spec = {"name": "matrix", **dict.fromkeys(measures, str(tmp_path / "roads.csv")), **options}
        problem, warnings = heard(tmp_path / "stops.csv", depot="home", roads=spec)
        return problem.matrices["default"], warnings

    return read


@pytest.mark.parametrize(
    "text",
    [
        "0,1.5,2\n3,0,no road\n5,6,0",
        "0 1.5 2\n3 0 inf\n5 6 0",
        "Distances\n\n-;1,5;2\n3;-;-\n5;6;-\n",
        ",0,1,2\n0,0,1.5,2\n1,3,0,-\n2,5,6,0",
        "From,To\n,home,a,b\nhome,0,1.5,2\na,3,0,-\nb,5,6,0",
        ",HOME,A,B\nhome,,1.5,2\na,3,,x\nb,5,6,",
        "km\tb\tother\thome\ta\na\tnull\t9\t3\t0\nb\t0\t9\t5\t6\nother\t9\t0\t9\t9\nhome\t2\t9\t0\t1.5".encode(
            "utf-16"
        ),
        "From,To,Distance (m)\nhome,a,1500\nhome,b,2000\na,home,3000\na,b,no road\nb,home,5000\nb,a,6000\nz,a,1",
    ],
)
def test_layouts(roads, text):
    profile, warnings = roads(text)
    assert (profile.distance.tolist(), warnings) == (EXPECTED, [])


def test_ids_that_are_numbers(roads):
    profile, _ = roads(",2,1,home\n2,0,6,5\n1,-,0,3\nhome,2,1.5,0", stops="id\nhome\n1\n2")
    assert profile.distance.tolist() == EXPECTED


def test_units_and_both_measures_from_one_list(roads, faults):
    both = ("distance", "duration")
    profile, warnings = roads(
        "from,to,distance,time\nhome,a,500,90\nhome,b,1,1\na,b,1,0:05",
        measures=both,
        distance_unit="m",
        duration_unit="s",
    )
    assert (profile.distance[1, 0], profile.duration[1, 0], profile.duration[1, 2]) == (0.5, 1.5, 5)
    assert "one direction only" in warnings[0]
    assert "cannot hold both" in faults(roads, "0,1,2\n1,0,2\n1,2,0", measures=both)[0]


def test_a_triangle_is_mirrored_aloud(roads):
    profile, warnings = roads(",home,a,b\nhome,0\na,1,0\nb,2,3,0")
    assert profile.distance.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    assert "one direction only" in warnings[0]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("0,1\n1,0", "there are 2 rows for 3 places"),
        ("0,1,2\n1,0,2", "must be square"),
        ("0,1,2\n1,0,far\n1,-2,0", 'cell C2: expected a number, got "far"'),
        ("0,1,2\n1,0,\n1,2,0", 'there is no distance from "a" to "b"'),
        (",home,a\nhome,0,1\na,1,0", 'there is no row and column for "b"'),
        ("0;1,250;2\n1;0;2\n1;2;0", "may be 1.25 or 1250"),
        ("from,to,distance\nhome,a,1\nhome,a,2", "an earlier row gives this pair another value"),
    ],
)
def test_faults(roads, faults, text, fault):
    assert fault in faults(roads, text)[0]


def test_a_location_picks_the_row(roads):
    profile, _ = roads("0,1.5,2\n3,0,-\n5,6,0", stops="id,location\nhome,2\na,0\nb,0")
    assert profile.distance.tolist() == [[0, 5, 5], [2, 0, 0], [2, 0, 0]]


def test_wrong_units_and_a_wrong_order_are_warned_of(roads):
    lats = 48 + np.arange(12) / 100
    stops = "id,lat,lon\n" + "\n".join(f"{at or 'home'},{lat},2" for at, lat in enumerate(lats))

    def warnings(order, scale):
        return roads("\n".join(",".join(map(str, np.abs(order - lat) * scale)) for lat in order), stops=stops)[1]

    assert warnings(lats, 140) == []
    assert "If these are metres, set distance_unit=m" in warnings(lats, 140_000)[0]
    assert "in the places' order" in warnings(np.random.default_rng(1).permutation(lats), 140)[0]


def test_other_profiles_are_kept(tmp_path):
    problem = routeloom.Problem(
        depots=[{"id": "d", "location": 1}],
        stops=[{"id": "a", "location": 0}],
        vehicles=[{"id": "van"}, {"id": "truck", "profile": "heavy"}],
        matrices={name: {"distance": [[0, 1], [2, 0]]} for name in ("default", "heavy")},
    )
    (tmp_path / "heavy.csv").write_text("0,7\n8,0")
    spec = {"name": "matrix", "distance": str(tmp_path / "heavy.csv")}
    matrices = routeloom.with_roads(problem, {**spec, "profile": "heavy"}).matrices
    assert [matrices[name].distance[0, 1] for name in ("default", "heavy")] == [2, 8]
    with pytest.raises(routeloom.InputError, match='no vehicle has the profile "light"'):
        routeloom.with_roads(problem, {**spec, "profile": "light"})


def test_ids_that_differ_only_in_case_stay_apart(roads):
    profile, _ = roads(",home,a,A\nhome,-,1.5,2\na,3,-,-\nA,5,6,-", stops="id\nhome\na\nA")
    assert profile.distance.tolist() == EXPECTED
