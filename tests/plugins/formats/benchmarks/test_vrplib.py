import itertools
from pathlib import Path

import numpy as np
import pytest

from routeloom.core import InputError, Metric, Vehicle, read, registry_with

SAMPLE = (Path(__file__).parent / "samples/vrplib.vrp").read_text()
POINTS = "EDGE_WEIGHT_TYPE: EUC_2D|NODE_COORD_SECTION|1 0 0|2 3 4|3 6 8|4 1 1"
DISTANCES = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def parsed(lines, dimension=4, **options):
    return read(f"DIMENSION: {dimension}|{lines}|EOF".replace("|", "\n").encode(), **options)


def matrix(problem):
    return problem.matrices["default"].distance.tolist()


def test_a_tour_has_one_vehicle_and_whole_distances():
    problem = parsed(f"TYPE: TSP (by hand)|{POINTS}")
    assert (problem.vehicles, problem.rounding, problem.matrices) == ((Vehicle("vehicle"),), "nearest", {})
    assert [place.id for place in problem.depots + problem.stops] == ["0", "1", "2", "3"]


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "9 1 2 3 1 9|4 5 2 4 9 6 3 5 6 9"),
        ("UPPER_ROW", "1 2 3|4 5|6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1|2 4|3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_every_layout_of_explicit_weights(layout, numbers):
    text = f"TYPE: TSP|EDGE_WEIGHT_TYPE: EXPLICIT|EDGE_WEIGHT_FORMAT: {layout}|EDGE_WEIGHT_SECTION|{numbers}"
    assert matrix(parsed(text)) == DISTANCES


def test_a_depot_that_is_not_first_keeps_its_asymmetric_distances():
    weights = "EDGE_WEIGHT_TYPE: EXPLICIT|EDGE_WEIGHT_FORMAT: FULL_MATRIX|EDGE_WEIGHT_SECTION|0 1 2.6|3 0 4|5 6 0"
    text = f"{weights}|DEMAND_SECTION|3 8|2 0|1 7|DEPOT_SECTION|2|-1"
    problem = parsed(text, 3)
    assert (problem.depots[0].id, [(stop.id, *stop.demand) for stop in problem.stops]) == ("1", [("0", 7), ("2", 8)])
    assert matrix(problem) == [[0, 3, 4], [1, 0, 2.6], [6, 5, 0]]
    assert matrix(parsed(text, 3, rounding="nearest"))[1][2] == 3


@pytest.mark.parametrize(
    ("kind", "point", "distance"),
    [
        ("CEIL_2D", "1 1", 2),
        ("FLOOR_2D", "2 2", 2),
        ("MAX_2D", "-3.6 2", 4),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_3D", "2 -3 6", 11),
        ("MAX_3D", "2 3 -6", 6),
        # A degree of the equator is 111.32 km, and .30 is thirty minutes.
        ("GEO", "0 1.30", 167),
        ("GEO", "-1.30 0", 167),
    ],
)
def test_computed_weights(kind, point, distance):
    origin = " 0" * len(point.split())
    problem = parsed(f"TYPE: TSP|EDGE_WEIGHT_TYPE: {kind}|NODE_COORD_SECTION|1{origin}|2 {point}", 2)
    assert matrix(problem) == [[0, distance], [distance, 0]]


def test_weights_that_are_metrics():
    grid = parsed("TYPE: TSP|" + POINTS.replace("EUC", "MAN"))
    assert (grid.metric, grid.rounding) == ("manhattan", "nearest")
    assert parsed("TYPE: TSP|SCALE: 1000|" + POINTS.replace("EUC", "EXACT")).rounding == "none"
    assert parsed(POINTS.replace("EUC", "CEIL"), rounding="none").uses_metric
    rows = "|".join(f"{node} {node} 0" for node in range(1, 2002))
    large = parsed(f"EDGE_WEIGHT_TYPE: CEIL_2D|NODE_COORD_SECTION|{rows}", 2001)
    assert not large.matrices
    assert registry_with().build(Metric, large.metric).distance(0, 0, 1, 1) == 2


def test_distance_counts_service_when_there_is_some():
    assert parsed(f"DISTANCE: 90|{POINTS}").vehicles == (Vehicle("vehicle", count="unlimited", max_distance=90),)
    problem = parsed(f"DISTANCE: 90|SERVICE_TIME: 5|{POINTS}")
    assert problem.vehicles == (Vehicle("vehicle", count="unlimited", max_duration=90),)
    assert [stop.service for stop in problem.stops] == [5, 5, 5]


def test_vehicles_are_merged_into_types():
    fleet = (
        "CAPACITY_SECTION|1 5 1|2 5 1|3 9 2|VEHICLES_FIXED_COST_SECTION|1 7|2 7|3 8|VEHICLES_DEPOT_SECTION|1 1|2 1|3 2"
    )
    demands = "DEMAND_SECTION|1 0 0|2 0 0|3 4 1|4 2 0|DEPOT_SECTION|1|2"
    assert parsed(f"VEHICLES: 3|VEHICLES_MAX_DURATION: 60|{POINTS}|{demands}|{fleet}").vehicles == (
        Vehicle("vehicle-1", count=2, depot="0", capacity=[5, 1], fixed_cost=7, max_duration=60),
        Vehicle("vehicle-2", depot="1", capacity=[9, 2], fixed_cost=8, max_duration=60),
    )


def test_prizes_make_stops_optional_and_ovrp_opens_routes():
    problem = parsed(f"TYPE: OVRP|SALESMEN: 2|{POINTS}|PRIZE_SECTION|1 0|2 5|3 0|4 1.5")
    assert [stop.skip_cost for stop in problem.stops] == [5, None, 1.5]
    assert problem.vehicles == (Vehicle("vehicle", count=2, open_route=True),)


def test_skills_allow_exactly_the_allowed_clients():
    subsets = [set(chosen) for size in range(4) for chosen in itertools.combinations((2, 3, 4), size)]
    for allowed in itertools.combinations(subsets, 2):
        rows = "|".join(f"{number} {' '.join(map(str, nodes))}" for number, nodes in enumerate(allowed, 1))
        problem = parsed(f"VEHICLES: 2|{POINTS}|VEHICLES_ALLOWED_CLIENTS_SECTION|{rows}")
        for vehicle, nodes in zip(problem.vehicles, allowed, strict=True):
            assert {int(stop.id) + 1 for stop in problem.stops if set(stop.skills) <= set(vehicle.skills)} == nodes


def test_nodes_may_be_numbered_from_zero():
    zero = "EDGE_WEIGHT_TYPE: EUC_2D|NODE_COORD_SECTION|0 0 0|1 3 4|2 6 8|3 1 1|DEPOT_SECTION|0|-1"
    assert parsed(zero) == parsed(POINTS)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("DEPOT_SECTION", "FIXED_EDGES_SECTION\n1 2\nDEPOT_SECTION", "line 28: FIXED_EDGES_SECTION is not supported"),
        ("VEHICLES : 3", "RISK_THRESHOLD : 3", "line 5: RISK_THRESHOLD is not supported"),
        ("CAPACITY", "CAPACTY", 'Did you mean "CAPACITY"'),
        ("VRPTW", "CCVRP", 'line 3: the TYPE "CCVRP" is not supported'),
        ("EUC_2D", "XRAY1", 'line 7: the EDGE_WEIGHT_TYPE "XRAY1" is not supported'),
        ("VEHICLES : 3", "CAPACITY : 3", "line 6: CAPACITY was already given on line 5"),
        ("VEHICLES : 3", "DISTANCE : 300", "DISTANCE with both service times and windows"),
        ("VEHICLES : 3", "SCALE : 10", "SCALE is not supported with EUC_2D"),
        ("DIMENSION : 4", "DIMENSION : 1000000000", "line 4: DIMENSION must be a whole number from 1 to 1,000,000"),
        ("DIMENSION : 4", "DIMENSION : 999999", "line 8: NODE_COORD_SECTION has 4 rows for 999,999 nodes"),
        ("3 4 18", "2 4 18", "line 11: node 2 was already given on line 10"),
        ("2 20\n", "2 -20\n", "line 15: DEMAND_SECTION holds no negative numbers"),
        ("2 30 90", "2 95 90", "line 20: the window closes at 90, before it opens at 95"),
        ("1\n-1", "2\n-1", "node 2 is a depot, so its DEMAND must be 0"),
        ("1\n-1", "7\n-1", "line 29: a node must be a whole number from 1 to 4"),
        ("EOF", "EOF\nNAME : another", "more text after EOF"),
    ],
)
def test_a_fault_is_named(old, new, fault):
    assert old in SAMPLE
    with pytest.raises(InputError, match=fault):
        read(SAMPLE.replace(old, new, 1).encode())


def test_several_depots_need_to_know_their_vehicles():
    with pytest.raises(InputError, match="VEHICLES_DEPOT_SECTION must say"):
        parsed(f"VEHICLES: 3|{POINTS}|DEPOT_SECTION|1|2")
    assert [vehicle.depot for vehicle in parsed(f"{POINTS}|DEPOT_SECTION|1|2").vehicles] == ["0", "1"]


def test_a_huge_matrix_is_refused_before_it_is_allocated():
    weights = "EDGE_WEIGHT_TYPE: EXPLICIT|EDGE_WEIGHT_FORMAT: FULL_MATRIX|EDGE_WEIGHT_SECTION|0 1"
    with pytest.raises(InputError, match="the limit is 20,000 nodes"):
        parsed(weights, 900_000)
    with pytest.raises(InputError, match="has 2 numbers, but FULL_MATRIX for 20,000 nodes takes 400,000,000"):
        parsed(weights, 20_000)


def test_a_file_cut_anywhere_is_refused_or_whole():
    whole = read(SAMPLE.encode())
    for end in range(len(SAMPLE)):
        try:
            problem = read(SAMPLE[:end].encode())
        except InputError:
            continue
        assert problem == whole


def test_the_vrplib_package_reads_the_same_numbers(shared):
    vrplib = pytest.importorskip("vrplib")
    paths = [*shared.glob("benchmarks/classic/*.vrp"), *shared.glob("benchmarks/classic/*.txt")]
    assert paths
    for path in paths:
        theirs, ours = vrplib.read_instance(path), read(path)
        assert ours.loads()[:, 0].tolist() == theirs["demand"][1:].tolist()
        if ours.matrices:
            assert np.array_equal(ours.matrices["default"].distance, theirs["edge_weight"])
        if "time_window" in theirs:
            assert [list(stop.window) for stop in ours.stops] == theirs["time_window"][1:].tolist()


def test_a_scale_sets_the_decimals_that_rounding_keeps():
    floor = POINTS.replace("EUC", "FLOOR")
    tenths = parsed(f"SCALE: 10|SERVICE_TIME: 9|{floor}")
    assert (tenths.rounding, tenths.uses_metric, tenths.stops[0].service) == ("dimacs", True, 9)
    assert matrix(parsed(f"SCALE: 100|{floor}"))[0] == [0, 5, 10, 1.41]
    assert matrix(parsed(f"SCALE: 10|{POINTS.replace('EUC', 'CEIL')}"))[0] == [0, 5, 10, 1.5]
    assert parsed(f"SCALE: 10|{floor}", rounding="none").rounding == "none"


@pytest.mark.parametrize("kind", ["PCVRPTW", "PC-VRPTW"])
def test_prizes_with_windows_are_rounded_as_dimacs_does(kind):
    sections = "TIME_WINDOW_SECTION|1 0 99|2 0 99|3 0 99|4 0 99|PRIZE_SECTION|1 0|2 5|3 5|4 5"
    assert parsed(f"TYPE: {kind}|{POINTS}|{sections}").rounding == "dimacs"
