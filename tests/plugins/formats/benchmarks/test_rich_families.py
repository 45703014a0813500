"""Shipments, backhauls, reloads, groups and prizes in benchmark files: read, written, and read again."""

from collections import Counter
from pathlib import Path

import attrs
import pytest
from generators import FEATURES, random_problem
from rich_generators import RICH_FEATURES

from routeloom.core import (
    InputError,
    Itinerary,
    Reload,
    RouteloomWarning,
    Rules,
    read,
    read_plan,
    registry_with,
    render,
)
from routeloom.plugins.formats.benchmarks.fitting import NO_LIMIT

SAMPLES = Path(__file__).parent / "samples"
POINTS = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n4 5 5"
DEMANDS = "DEMAND_SECTION\n1 0\n2 4\n3 5\n4 6"
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 0 50\n3 10 60\n4 20 70"
FIRST = {"name": "deliveries-first"}


def vrplib(kind, *sections):
    head = f"NAME: n\nTYPE: {kind}\nDIMENSION: 4\nCAPACITY: 10\nEDGE_WEIGHT_TYPE: EUC_2D"
    return "\n".join([head, *sections, "DEPOT_SECTION\n1\n-1\nEOF\n"]).encode()


BACKHAUL = {"demand": [(4,), (), (6,)], "pickup": [(), (5,), ()]}
FAMILIES = {
    "backhauls as amounts": (
        vrplib("VRPB", POINTS, DEMANDS.replace("3 5", "3 0"), "BACKHAUL_SECTION\n1 0\n2 0\n3 5\n4 0"),
        BACKHAUL | {"route_rules": (FIRST | {"lone_pickups": False},), "rounding": "nearest"},
    ),
    "backhauls as a fourth number": (
        vrplib("VRPB", "NODE_COORD_SECTION\n1 0 0 0\n2 3 4 0\n3 6 8 1\n4 5 5 0", DEMANDS),
        BACKHAUL | {"x": [3, 6, 5], "y": [4, 8, 5]},
    ),
    "backhauls as a second number": (
        vrplib("VRPB", "NODE_COORD_SECTION\n1 -1 0 0\n2 0 3 4\n3 1 6 8\n4 0 5 5", DEMANDS),
        BACKHAUL | {"x": [3, 6, 5], "y": [4, 8, 5]},
    ),
    "backhauls as a list": (
        vrplib("VRPBTW", POINTS, DEMANDS, WINDOWS, "BACKHAUL_SECTION\n3 -1"),
        BACKHAUL | {"route_rules": (FIRST | {"lone_pickups": True},)},
    ),
    "simultaneous": (
        vrplib(
            "VRPSPDTW",
            POINTS,
            "PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 0 0 50 1 0 4\n3 0 10 60 2 5 0\n4 0 20 70 3 0 6",
        ),
        BACKHAUL | {"service": [1, 2, 3], "window": [(0, 50), (10, 60), (20, 70)], "route_rules": ()},
    ),
    "reloads": (
        vrplib(
            "MTVRPTWR",
            "VEHICLES: 2",
            *(POINTS, DEMANDS, WINDOWS),
            "RELEASE_TIME_SECTION\n1 0\n2 0\n3 7\n4 9\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1",
        ),
        {"release": [0, 7, 9], "rounding": "dimacs"},
    ),
    "groups": (
        vrplib("GVRP", POINTS, DEMANDS, "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 4\n2 3"),
        {"group": ["group-1", None, "group-1"]},
    ),
    "prizes": (
        vrplib("PCVRPTW", POINTS, DEMANDS, WINDOWS, "PRIZE_SECTION\n1 0\n2 8\n3 0\n4 2.5"),
        {"skip_cost": [8, None, 2.5]},
    ),
    "allowed clients": (
        vrplib("SDVRPTW", POINTS, DEMANDS, WINDOWS, "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2 3\n2 3 4\n3 2 3"),
        {"skills": [("access-1",), (), ("access-2",)]},
    ),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_read_and_written(family):
    data, expected = FAMILIES[family]
    problem = read(data)
    for key, value in expected.items():
        assert (
            [getattr(it, key) for it in problem.stops] if isinstance(value, list) else getattr(problem, key)
        ) == value
    assert read(render(problem, ".vrp")) == problem


def test_a_zero_in_a_route_is_a_reload():
    problem = read(FAMILIES["reloads"][0])
    assert read_plan(b"Route #1: 1 0 3 2", problem) == [
        Itinerary("vehicle", ("1", "3", "2"), reloads=(Reload(1, "0"),))
    ]


def test_li_and_lim():
    problem = read(SAMPLES / "li-lim.txt")
    assert [(it.from_, it.to, it.load) for it in problem.shipments] == [("2", "1", (20,)), ("3", "4", (7,))]
    assert (problem.vehicles[0].count, problem.vehicles[0].fixed_cost) == (3, 10_000)
    assert render(problem, ".txt") == (SAMPLES / "li-lim.txt").read_bytes()
    assert read(render(problem, ".vrp")) == problem


def test_solomon_is_written_too():
    problem = read(SAMPLES / "solomon.txt")
    assert read(render(problem, ".txt")) == read(render(problem, ".vrp")) == problem


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("5\t2\t0", "5\t3\t0", "line 3: its pickup, 3 on line 5, does not name 1 in turn"),
        ("-7", "-6", "line 5: a pickup's demand is positive and its delivery's the opposite"),
        ("4\t6\t2\t-7\t50\t250\t10\t3\t0\n", "", "line 5: its delivery, 4, is no stop of the file"),
    ],
)
def test_a_broken_pair_names_its_line(old, new, fault):
    with pytest.raises(InputError, match=fault):
        read((SAMPLES / "li-lim.txt").read_text().replace(old, new).encode())


@pytest.mark.parametrize(
    ("ending", "part", "change", "fault"),
    [
        (".vrp", "stops", {"soft_window": (1, 2)}, r'soft_window \(of the stop "1"\)'),
        (".vrp", "stops", {"skip_cost": 0}, "a skip_cost of 0"),
        (".vrp", "vehicles", {"breaks": [{"duration": 5}]}, "breaks"),
        (".vrp", "vehicles", {"speed": 2}, "speed"),
        (".txt", "stops", {"pickup": 1}, "Solomon's format cannot hold pickup"),
        (".txt", "stops", {"vehicles": []}, "cannot hold vehicles"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(ending, part, change, fault):
    problem = read(SAMPLES / "solomon.txt")
    changed = attrs.evolve(problem, **{part: [attrs.evolve(item, **change) for item in getattr(problem, part)]})
    with pytest.raises(InputError, match=fault):
        render(changed, ending)


def test_what_a_file_does_not_state_is_warned_of():
    with pytest.warns(RouteloomWarning, match="--rounding nearest"):
        render(read(SAMPLES / "solomon.txt", rounding="nearest"), ".vrp")
    with pytest.warns(RouteloomWarning, match="keeps no ids"):
        render(read(SAMPLES / "cordeau.txt"), ".vrp")


def meaning(problem):
    """What a problem asks, whatever its names: each stop's terms, and each single vehicle's with its legs."""
    rules, places = Rules(problem, registry_with()), (*problem.depots, *problem.stops)

    def window(place):
        return place.window[0] or 0, NO_LIMIT if place.window[1] is None else place.window[1]

    def terms(kind):
        limits = [NO_LIMIT if it is None else it for it in (kind.max_distance, kind.max_duration, kind.max_reloads)]
        allowed = [set(it.skills) <= set(kind.skills) and kind.id in (it.vehicles or [kind.id]) for it in problem.stops]
        depots = [[it.id for it in problem.depots].index(name) for name in (problem.home(kind).id, *kind.reload_depots)]
        legs = [rules.leg(kind, origin, place) for origin in places[:9] for place in places[:9] if origin is not place]
        room = kind.capacity or (NO_LIMIT,) * problem.dimensions
        return repr([*map(float, (*room, *limits, kind.fixed_cost, kind.distance_cost)), allowed, depots, legs])

    groups, size = [stop.group or stop.id for stop in problem.stops], len(problem.stops)
    stops = [(window(it), it.service, it.pickup, it.release, it.skip_cost) for it in problem.stops]
    fleet = Counter(terms(it) for it in problem.vehicles for _ in range(size if it.count == "unlimited" else it.count))
    fleet = {kind: min(count, size) for kind, count in fleet.items()}
    return stops, problem.loads().tolist(), list(map(window, problem.depots)), list(map(groups.index, groups)), fleet


HELD = (
    *("rounding", "capacity", "dimensions", "products", "skills", "windows", "service", "depots", "depot_windows"),
    *("fixed_costs", "max_duration", "max_distance", "unlimited", "optional"),
    *("pickups", "releases", "allowed_vehicles", "groups", "reloads"),
)


@pytest.mark.filterwarnings("ignore::routeloom.RouteloomWarning")
@pytest.mark.parametrize("seed", range(30))
def test_a_written_problem_means_the_same(seed):
    others = {*FEATURES, *RICH_FEATURES} - set(HELD)
    problem = read(random_problem(seed, exclude=others, share=0.5, rich=True))
    assert meaning(read(render(problem, ".vrp"), rounding=problem.rounding)) == meaning(problem)


def test_the_public_files_are_written_as_they_are_read(shared):
    names = ("vrpb/X-n548-50-k25.vrp", "mtvrptwr/C203R0.5.vrp", "sdvrptw/PR04.vrp", "pdptw/lc103.txt")
    for path in [*(shared / "benchmarks" / "rich" / name for name in names), *shared.glob("benchmarks/lkh/*")]:
        problem = read(path)
        assert read(render(problem, ".txt" if problem.shipments else ".vrp"), name=path.name) == problem, path
