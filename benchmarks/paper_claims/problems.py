"""Random problems in the shape of the papers' own, whose data they do not print. A seed fixes each."""

import math
import random
from collections import Counter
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


# Sadouni's appendix, whose C and RC fleets are here put right: each type's capacity and fixed cost.
FLEETS = {
    "R": ((30, 50), (50, 80), (80, 140), (120, 250), (200, 500)),
    "C": ((100, 300), (200, 800), (300, 1350)),
    "RC": ((40, 60), (80, 150), (150, 300), (200, 450)),
}


def mixed_fleet_problem(seed: int, family: str, share_with_windows: float = 1.0, stops: int = 100) -> Problem:
    """Sadouni's fleets on stops that are scattered (R), clustered (C) or half each (RC), as Solomon's are.

    The cost is Liu and Shen's: fixed costs plus the routes' durations.
    """
    draw = random.Random(f"{family}{seed}")
    service, horizon, width = (90, 1240, 60) if family == "C" else (10, 240, 20)
    places, centres = _stops(draw, stops), _stops(draw, 8)
    for place in places[: {"R": 0, "C": stops, "RC": stops // 2}[family]]:
        centre = draw.choice(centres)
        place |= {axis: min(max(centre[axis] + draw.randint(-6, 6), 0), 100) for axis in "xy"}
    for place in places:
        earliest = math.ceil(_leg(DEPOT, place))
        latest = horizon - service - earliest
        opens = draw.randint(earliest, latest - width)
        window = [opens, opens + width] if draw.random() < share_with_windows else [0, latest]
        place |= {"demand": draw.randint(1, 30), "service": service, "window": window}
    fleet = [
        {"id": f"v{capacity}", "count": "unlimited", "capacity": capacity, "fixed_cost": cost}
        | {"distance_cost": 0, "time_cost": 1}
        for capacity, cost in FLEETS[family]
    ]
    depots = [DEPOT | {"window": [0, horizon]}]
    return problem_from_dict({"name": f"{family}-{seed}", "depots": depots, "stops": places, "vehicles": fleet})


def distribution_problem(seed: int, depots: int, customers: int, vehicle_types: int, products: int) -> Problem:
    """Mahdavi Asl et al.'s model, whose sizes they write I.J.K.A in this order.

    Each depot has every type of vehicle, in any number; larger ones are slower, and cheaper per volume. The cost is
    the Manhattan distance, as in their Table 2: fixed costs steer the choice of vehicles, but are too small to count.
    Customers order three products each, and one in twenty may miss its lead time. Stock and lead times are laid around
    a hidden choice of depots, mostly the nearest, so a complete plan exists.
    """
    draw = random.Random(seed)
    sizes = {f"p{number}": draw.randint(1, 4) / 2 for number in range(products)}
    types = [
        {"capacity": 60 + 50 * size, "fixed_cost": (30 + 15 * size) / 10_000}
        | {"speed": 1.25 / (1 + 0.2 * size), "preparation": 8 + 4 * size, "count": "unlimited", "fixed_start": True}
        for size in range(vehicle_types)
    ]
    sites = [place | {"id": f"d{number}"} for number, place in enumerate(_stops(draw, depots))]
    needs, stops = {site["id"]: Counter[str]() for site in sites}, _stops(draw, customers)
    for stop in stops:
        blocks = {site["id"]: abs(site["x"] - stop["x"]) + abs(site["y"] - stop["y"]) for site in sites}
        source = min(blocks, key=blocks.__getitem__) if draw.random() < 0.9 else draw.choice(list(blocks))
        orders = {product: draw.randint(1, 6) for product in draw.sample(list(sizes), min(3, products))}
        needs[source].update(orders)
        direct = types[-1]["preparation"] + blocks[source] / types[-1]["speed"]
        stop |= {"orders": orders, "service": 5, "soft_window": [None, math.ceil(direct) + draw.randint(30, 240)]}
    for site in sites:
        site["stock"] = {product: math.ceil(1.3 * needs[site["id"]][product]) + 6 for product in sizes}
    return problem_from_dict(
        {
            "name": f"distribution-{depots}.{customers}.{vehicle_types}.{products}-{seed}",
            "metric": "manhattan",
            "max_late_stops": customers // 20,
            "products": [{"id": product, "size": size} for product, size in sizes.items()],
            "depots": sites,
            "vehicles": [
                kind | {"id": f"{site['id']}-{size}", "depot": site["id"]}
                for site in sites
                for size, kind in enumerate(types)
            ],
            "stops": stops,
        }
    )
