"""Small problems that between them use the main features of the model."""

from typing import Any

import numpy as np

from ..core import Depot, Problem, Product, Profile, Shipment, Stop, Vehicle


def sample_problems(stops: int = 20, seed: int = 1) -> list[Problem]:
    """Problems of one period each, named for what they test. The same arguments give the same problems."""
    makers = (_capacity, _windows, _soft_windows, _roads, _crowded, _on_the_map)
    problems = [make(np.random.default_rng([seed, number]), stops) for number, make in enumerate(makers)]
    lone = Problem(name="one stop", depots=(_DEPOT,), vehicles=(Vehicle("van"),), stops=(Stop("only", x=1, y=2),))
    return [*problems, lone, _rich(np.random.default_rng([seed, len(makers)]), stops)]


_DEPOT = Depot("depot", x=50, y=50)


def _stop(random: np.random.Generator, number: int, **facts: Any) -> Stop:
    x, y = random.uniform(0, 100, 2)
    return Stop(f"s{number}", **{"x": x, "y": y, "demand": int(random.integers(1, 10))} | facts)


def _window(random: np.random.Generator, width: float) -> tuple[float, float]:
    opens = random.uniform(80, 300)
    return opens, opens + width


def _capacity(random: np.random.Generator, count: int) -> Problem:
    fleet = (Vehicle("van", count="unlimited", capacity=(30,)),)
    return Problem(
        name="capacity", depots=(_DEPOT,), vehicles=fleet, stops=tuple(_stop(random, n) for n in range(count))
    )


def _windows(random: np.random.Generator, count: int) -> Problem:
    depots = (Depot("west", x=20, y=50, window=(0, 500)), Depot("east", x=80, y=50, window=(0, 500)))
    fleet = (
        Vehicle("van", depot="west", count=count, capacity=(20,), fixed_cost=20, max_duration=300, time_cost=0.1),
        Vehicle("lorry", depot="east", count=2, capacity=(45,), fixed_cost=35, distance_cost=1.2),
        Vehicle("hired", depot="east", capacity=(15,), fixed_cost=60, speed=1.5, open_route=True),
    )
    stops = tuple(_stop(random, n, window=_window(random, 60), service=5) for n in range(count))
    return Problem(name="hard windows, mixed fleet", depots=depots, vehicles=fleet, stops=stops)


def _soft_windows(random: np.random.Generator, count: int) -> Problem:
    fleet = (Vehicle("van", count=count, capacity=(40,), fixed_cost=50, time_cost=0.2, soft_end=300, late_cost=0.1),)
    stops = tuple(
        _stop(random, n, soft_window=_window(random, 15), early_cost=0.1, late_cost=0.3, service=10)
        for n in range(count)
    )
    return Problem(name="soft windows", depots=(_DEPOT,), vehicles=fleet, stops=stops)


def _roads(random: np.random.Generator, count: int) -> Problem:
    depots = (Depot("small", x=30, y=30, stock={"milk": count / 2}), Depot("large", x=70, y=70))
    fleet = (
        Vehicle("van", depot="small", count=count, capacity=(30, 8)),
        Vehicle("fridge", depot="large", count=count, capacity=(30, 8), fixed_cost=25, skills=("cold",)),
    )
    stops = tuple(
        _stop(
            random,
            n,
            demand=(random.uniform(1, 8), random.uniform(0, 2)),
            orders={"milk": 1 + n % 2},
            skills=("cold",) if n % 5 == 1 else (),
            skip_cost=random.uniform(5, 60) if n % 4 == 2 else None,
        )
        for n in range(count)
    )
    points = np.array([(place.x, place.y) for place in (*depots, *stops)])
    straight = np.linalg.norm(points[:, None] - points, axis=2)
    return Problem(
        name="one-way roads, stock, skills, optional stops",
        depots=depots,
        vehicles=fleet,
        stops=stops,
        products=(Product("milk", (1, 0.2)),),
        matrices={"default": Profile(distance=straight * random.uniform(1, 1.6, straight.shape))},
    )


def _crowded(random: np.random.Generator, count: int) -> Problem:
    fleet = (Vehicle("van", count=2, capacity=(max(1.5 * count, 9),)),)
    stops = tuple(_stop(random, n, x=10 * (n % 4), y=10 * (n % 3)) for n in range(count))
    return Problem(name="too few vehicles, stops on one spot", depots=(_DEPOT,), vehicles=fleet, stops=stops)


def _on_the_map(random: np.random.Generator, count: int) -> Problem:
    depot = Depot("depot", lat=47.0, lon=2.0, window=(420, 1140))
    fleet = (Vehicle("van", count="unlimited", capacity=(30,), speed=50, max_distance=150),)
    places = random.uniform((46.8, 1.7), (47.2, 2.3), (count, 2))
    stops = tuple(_stop(random, n, x=None, y=None, lat=lat, lon=lon, service=8) for n, (lat, lon) in enumerate(places))
    return Problem(name="latitudes and longitudes", depots=(depot,), vehicles=fleet, stops=stops)


def _rich(random: np.random.Generator, count: int) -> Problem:
    """Of every six stops, two are a shipment's, two are alternatives, and one also hands something over."""
    fleet = (Vehicle("van", count=max(count // 8, 1), capacity=(25,), fixed_cost=20, reload_depots=("depot",)),)

    def role(n: int) -> dict[str, Any]:
        if n % 6 < 2:
            return {"demand": ()}
        return {"group": f"g{n // 6}"} if n % 6 < 4 else {"pickup": 4 * (n % 2)}

    return Problem(
        name="shipments, pickups, reloads, groups",
        depots=(_DEPOT,),
        vehicles=fleet,
        stops=tuple(_stop(random, n, **role(n)) for n in range(count)),
        shipments=tuple(Shipment(f"p{n}", from_=f"s{n}", to=f"s{n + 1}", load=(6,)) for n in range(0, count - 1, 6)),
    )
