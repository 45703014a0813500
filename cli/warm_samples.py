"""Made-up problems for `routeloom warm`. What is compiled depends on a problem's keys and on its size."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from attrs import evolve

from ..core import Problem, problem_from_dict
from ..core.model.geography import MAX_TABULATED

FEW, MANY = 20, MAX_TABULATED + 1
Keys = dict[str, Any]

# By name: the keys to add to every stop, to the vehicle, and to the problem.
_FLEETS: dict[str, tuple[Keys, Keys, Keys]] = {
    "too few vehicles": ({}, {"count": 1}, {}),
    "high fixed costs": ({}, {"fixed_cost": 1e6}, {}),
    "open routes": ({}, {"open_route": True}, {}),
    "paid time": ({"service": 5}, {"time_cost": 1, "max_duration": 400}, {}),
    "a mixed fleet": (
        {},
        {},
        {"vehicles": [{"id": "van", "capacity": 9}, {"id": "lorry", "count": 9, "capacity": 30}]},
    ),
}


def large_samples() -> Iterator[Problem]:
    """Problems with too many places for a table of distances."""
    for travel, timed in product(("x and y", "lat and lon"), (False, True)):
        yield problem_from_dict(_document(travel, MANY, timed))


def small_samples() -> Iterator[Problem]:
    """Capacities, with hard windows and without: on a plane, on the globe and with matrices, and for several fleets."""
    for travel, timed in product(("x and y", "lat and lon", "matrices", "uneven matrices"), (False, True)):
        yield problem_from_dict(_document(travel, FEW, timed))
    for (name, (of_stops, of_vehicle, of_problem)), timed in product(_FLEETS.items(), (False, True)):
        document = _document("x and y", FEW, timed)
        document["stops"] = [stop | of_stops for stop in document["stops"]]
        document["vehicles"][0] |= of_vehicle
        yield problem_from_dict(document | of_problem | {"name": name})


def feature_samples() -> Iterator[Problem]:
    """Soft windows and barred vehicles, for each mixture of which the scan for positions is compiled anew."""
    plain = problem_from_dict(_document("x and y", FEW, timed=False))
    soft = evolve(plain, stops=tuple(evolve(stop, soft_window=(100, 200), late_cost=1) for stop in plain.stops))
    yield soft
    for problem in (soft, *small_samples(), *large_samples()):
        cold = evolve(problem.vehicles[0], id="fridge", skills=("cold",))
        first, *others = problem.stops
        yield evolve(problem, vehicles=(*problem.vehicles, cold), stops=(evolve(first, skills=("cold",)), *others))


def _document(travel: str, count: int, timed: bool) -> Keys:
    random = np.random.default_rng(count)
    points = random.uniform(0, 100, (count + 1, 2))
    depot, *places = (
        {"lat": y / 200, "lon": x / 200} if travel == "lat and lon" else {"x": x, "y": y} for x, y in points
    )
    stops = [{"id": str(number), "demand": 1 + number % 9, **place} for number, place in enumerate(places)]
    if timed:
        stops = [
            stop | {"window": [opens, opens + 300]}
            for stop, opens in zip(stops, random.uniform(0, 90, count), strict=True)
        ]
    van = {"id": "van", "count": "unlimited", "capacity": 30, "speed": 50 if travel == "lat and lon" else 1}
    document: dict[str, Any] = {"name": travel, "depots": [{"id": "depot", **depot}], "vehicles": [van], "stops": stops}
    if travel.endswith("matrices"):
        lengths = np.linalg.norm(points[:, None] - points, axis=2)
        # Where a detour can be quicker than the direct way, the search takes more care.
        lengths *= random.uniform(1, 2, lengths.shape) if travel == "uneven matrices" else 1
        document["matrices"] = {"default": {"distance": lengths, "duration": lengths}}
    return document
