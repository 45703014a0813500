"""Problems for trying things out: random ones, and the examples."""

import math
import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ..core import Depot, Parameter, Problem, Stop, Vehicle, read

WORKBOOK = Path(__file__).parents[1] / "examples" / "deliveries.xlsx"
SIDE = 100
LARGEST_DEMAND = 9
OPENS, CLOSES = 6 * 60, 20 * 60
RANDOM_FIELDS = (
    Parameter("stops", "int", 100, "How many stops", at_least=1, at_most=10_000),
    Parameter("depots", "int", 1, "How many depots", at_least=1, at_most=20),
    Parameter("clusters", "int", 0, "Towns that the stops gather in; 0 scatters them", at_least=0, at_most=100),
    Parameter("stops_per_route", "int", 12, "About how many stops fill a vehicle", at_least=2, at_most=10_000),
    Parameter("windows", "bool", False, "Give each stop a time window"),
    Parameter("seed", "int", 1, "The same seed gives the same problem", at_least=0),
)


def random_problem(
    *, stops: int, depots: int, clusters: int, stops_per_route: int, windows: bool, seed: int, name: str = ""
) -> Problem:
    """Stops on a square. The fleet is unlimited and any stop is within reach, so a complete plan exists."""
    chance = random.Random(seed)
    towns = [(chance.uniform(10, SIDE - 10), chance.uniform(10, SIDE - 10)) for _ in range(clusters)]

    def stop(number: int) -> Stop:
        if towns:
            x, y = (min(SIDE, max(0, chance.gauss(centre, 5))) for centre in chance.choice(towns))
        else:
            x, y = chance.uniform(0, SIDE), chance.uniform(0, SIDE)
        opens = 60 * chance.randint(8, 14)
        timing: dict[str, Any] = {"window": (opens, opens + 180), "service": 10} if windows else {}
        return Stop(str(number), x=round(x, 2), y=round(y, 2), demand=(chance.randint(1, LARGEST_DEMAND),), **timing)

    def depot(index: int) -> Depot:
        angle, radius = math.tau * index / depots, 0.3 * SIDE * (depots > 1)
        x, y = (round(SIDE / 2 + radius * part(angle), 2) for part in (math.cos, math.sin))
        return Depot(f"depot {index + 1}", x=x, y=y, window=(OPENS, CLOSES) if windows else (None, None))

    homes = tuple(map(depot, range(depots)))
    capacity = (stops_per_route * (1 + LARGEST_DEMAND) / 2,)
    fleet = tuple(
        Vehicle(f"van {number}" if depots > 1 else "van", count="unlimited", depot=home.id, capacity=capacity)
        for number, home in enumerate(homes, 1)
    )
    places = tuple(map(stop, range(1, stops + 1)))
    return Problem(name=name or f"random-{stops}-{seed}", depots=homes, vehicles=fleet, stops=places)


def examples() -> dict[str, tuple[str, Callable[[], Problem]]]:
    """A title and a maker for each, by name."""

    def drawn(name: str, title: str, **values: Any) -> dict[str, tuple[str, Callable[[], Problem]]]:
        defaults = {field.name: field.default for field in RANDOM_FIELDS}
        return {name: (title, partial(random_problem, **defaults | values, name=name))}

    day = {"deliveries": ("A day of deliveries, from a workbook", partial(read, WORKBOOK))}
    return {
        **(day if WORKBOOK.is_file() else {}),
        **drawn("windows", "100 stops with time windows", clusters=8, windows=True),
        **drawn("depots", "250 stops and three depots", stops=250, depots=3, stops_per_route=16),
        **drawn("tour", "One tour of 200 stops", stops=200, stops_per_route=1000),
        **drawn("thousand", "1,000 stops", stops=1000, stops_per_route=25),
    }
