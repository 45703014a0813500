"""Random problems in the shape of the papers' own, whose data they do not print. A seed fixes each."""

import math
import random
from typing import Any

from routeloom import Problem
from routeloom.core import problem_from_dict

DEPOT = {"id": "depot", "x": 50, "y": 50}


def _stops(draw: random.Random, count: int) -> list[dict[str, Any]]:
    return [{"id": f"s{number}", "x": draw.randint(0, 100), "y": draw.randint(0, 100)} for number in range(count)]


def _leg(origin: dict[str, Any], destination: dict[str, Any]) -> float:
    return math.hypot(origin["x"] - destination["x"], origin["y"] - destination["y"])


def firouzi_problem(seed: int, stops: int = 19, vehicles: int = 15) -> Problem:
    """Firouzi et al.'s model, by default at the size of their Taguchi study.

    Vehicles all differ, start at 0 and never wait. Travel times are drawn apart from costs. Windows and limits are
    laid around a hidden plan, so a complete plan exists.
    """
    draw = random.Random(seed)
    places = [DEPOT, *_stops(draw, stops)]
    costs = [[round(_leg(origin, destination)) for destination in places] for origin in places]
    times = [[round(cost * draw.uniform(0.8, 1.25)) for cost in row] for row in costs]
    fleet = [
        {"id": f"v{number}", "capacity": draw.randint(15, 35), "max_duration": draw.randint(180, 300)}
        for number in range(vehicles)
    ]
    used = min(vehicles, math.ceil(stops / 3))
    for number, vehicle in enumerate(fleet[:used]):
        clock = load = last = 0
        for row in range(1 + number, 1 + stops, used):
            clock, last, demand = clock + times[last][row], row, draw.randint(2, 9)
            load, middle = load + demand, max(clock + draw.randint(-25, 25), 10)
            places[row] |= {"demand": demand, "early_cost": 1, "late_cost": 2}
            places[row] |= {"soft_window": [middle - 10, middle + 10], "window": [max(middle - 70, 0), middle + 70]}
        vehicle["capacity"] = max(vehicle["capacity"], load)
        vehicle["max_duration"] = max(vehicle["max_duration"], clock + times[last][0])
    return problem_from_dict(
        {
            "name": f"firouzi-{stops}-{seed}",
            "depots": [DEPOT],
            "stops": places[1:],
            "vehicles": [vehicle | {"fixed_start": True} for vehicle in fleet],
            "matrices": {"default": {"distance": costs, "duration": times}},
            "waiting": False,
        }
    )


def tour_problem(seed: int, cities: int) -> Problem:
    """One tour through cities spread evenly over a square. The depot is one of them."""
    stops = _stops(random.Random(seed), cities - 1)
    return problem_from_dict(
        {"name": f"tour-{cities}-{seed}", "depots": [DEPOT], "stops": stops, "vehicles": [{"id": "salesman"}]}
    )


def deadline_problem(seed: int, stops: int = 50) -> Problem:
    """Lee and Yu's fleet: capacity, a limit on each route's time, and a deadline at each stop."""
    draw = random.Random(seed)
    places = [
        stop | {"demand": draw.randint(1, 9), "service": 5, "window": [0, draw.randint(150, 400)]}
        for stop in _stops(draw, stops)
    ]
    fleet = [{"id": "van", "count": "unlimited", "capacity": 45, "max_duration": 400}]
    return problem_from_dict({"name": f"deadlines-{seed}", "depots": [DEPOT], "stops": places, "vehicles": fleet})


def supplier_problem(seed: int, suppliers: int = 12, periods: int = 6) -> Problem:
    """Aboueldahab and Farag's model: the same suppliers in each period with new demands, and five vehicles."""
    draw = random.Random(seed)
    places = [
        stop
        | {"service": draw.randint(10, 30), "soft_window": [None, draw.randint(60, 200)]}
        | {"late_cost": draw.randint(1, 4)}
        for stop in _stops(draw, suppliers)
    ]
    stops = [
        place | {"period": str(period), "demand": draw.randint(3, 9)}
        for period in range(1, periods + 1)
        for place in places
    ]
    fleet = [
        {"id": f"v{size}", "capacity": (14 + 3 * size) * suppliers / 12, "max_distance": 200 + 25 * size}
        | {"fixed_cost": 40 + 15 * size, "distance_cost": 1 + 0.1 * size, "fixed_start": True}
        for size in range(5)
    ]
    return problem_from_dict({"name": f"suppliers-{seed}", "depots": [DEPOT], "stops": stops, "vehicles": fleet})
