"""Small plans with known times, made without a search."""

import pytest

import routeloom
from routeloom.core import Itinerary, Rules, build_plan, registry_with

HOSTILE = [
    "<script>window.harmed=1</script>",
    '"><img src=x onerror="window.harmed=1">',
    "=SUM(A1)",
    "</script><!--",
    "<r><t>x</t></r>",
    "{=1+1}",
    "$\\frac$ & {{ 7*7 }}",
    "@x;=1",
    "http://localhost/",
    "007",
]


def plan_of(problem, *routes):
    """Each route is (vehicle, period, start, stops); service begins as soon as the stop opens."""
    problem = routeloom.read(problem)
    rules = Rules(problem, registry_with())
    itineraries = []
    for name, period, start, names in routes:
        vehicle = next(vehicle for vehicle in problem.vehicles if vehicle.id == name)
        place, now, starts = problem.home(vehicle), start + vehicle.preparation, []
        for stop in (next(s for s in problem.stops if (s.id, s.period) == (n, period)) for n in names):
            starts.append(max(now + rules.leg(vehicle, place, stop)[1], stop.window[0] or 0))
            place, now = stop, starts[-1] + stop.service
        itineraries.append(Itinerary(name, tuple(names), period, start, tuple(starts)))
    return build_plan(rules, itineraries)


@pytest.fixture(name="plan_of", scope="session")
def plan_of_fixture():
    return plan_of


@pytest.fixture(scope="session")
def night():
    """Every leg takes 30 minutes. The first van waits, is late once, and ends after midnight."""
    stops = [
        {"id": "Café", "window": ["23:00", None], "orders": {"milk": 2}, "data": {"Phone": "0612", "Floor": 3.0}},
        {"id": "Hotel", "soft_window": [None, "23:30"], "late_cost": 1, "orders": {"milk": 1, "eggs": 4}},
        {"id": "Bar", "demand": [5, 0]},
        {"id": "Works", "demand": [500, 0]},
        {"id": "Kiosk", "skip_cost": 7},
    ]
    problem = {
        "name": "night",
        "load_names": ["kg", "crates"],
        "products": [{"id": "milk", "size": [10, 1]}, {"id": "eggs", "size": [1, 0.5]}],
        "depots": [{"id": "Yard", "lat": 48.0, "lon": 2.0}],
        "vehicles": [{"id": "van", "count": 2, "capacity": [100, 10], "fixed_cost": 20, "preparation": 15}],
        "stops": [{"lat": 48.01 + k / 100, "lon": 2.1 - k / 50, "service": 10, **s} for k, s in enumerate(stops)],
        "matrices": {"default": {"duration": [[30 * (a != b) for a in range(6)] for b in range(6)]}},
    }
    return plan_of(problem, ("van", None, 1320, ["Café", "Hotel"]), ("van", None, 1320, ["Bar"]))


@pytest.fixture(scope="session")
def hostile():
    """Markup and formulas in every name. The last stop is unserved."""
    stops = [
        {"id": text, "x": k, "y": k % 3, "service": 1, "period": HOSTILE[2], "data": {text: text}}
        | {"orders": {HOSTILE[0]: 1}}
        for k, text in enumerate([*HOSTILE, HOSTILE[1] + "!"], 1)
    ]
    problem = {
        "name": "</title>" + HOSTILE[0],
        "load_names": [HOSTILE[1]],
        "products": [{"id": HOSTILE[0], "size": 1}],
        "depots": [{"id": HOSTILE[1] + "?", "x": 0, "y": 0}],
        "vehicles": [{"id": text, "data": {text: text}} for text in HOSTILE],
        "stops": stops,
    }
    return plan_of(problem, *((text, HOSTILE[2], 0, [text]) for text in HOSTILE))


PLANE = {
    "depots": [{"id": "d", "x": 0, "y": 0}],
    "vehicles": [{"id": "v"}],
    "stops": [{"id": "a", "x": 3, "y": 4}],
}
SHAPES = {
    "plane": (PLANE, ("v", None, 0, ["a"])),
    "nothing served": (PLANE,),
    "no stops": (PLANE | {"stops": []},),
    "one point": (PLANE | {"stops": [{"id": "a", "x": 0, "y": 0}]}, ("v", None, 0, ["a"])),
    "open route": (PLANE | {"vehicles": [{"id": "v", "open_route": True}]}, ("v", None, 0, ["a"])),
    "periods": (
        PLANE | {"stops": [{"id": "a", "x": k, "y": 1, "period": day} for k, day in enumerate(["Mon", "Tue", "Wed"])]},
        ("v", "Mon", 0, ["a"]),
        ("v", "Tue", 0, ["a"]),
    ),
    "no coordinates": (
        PLANE
        | {"depots": [{"id": "d"}], "stops": [{"id": "a"}], "matrices": {"default": {"duration": [[0, 5], [6, 0]]}}},
        ("v", None, 0, ["a"]),
    ),
    "date line": (
        PLANE | {"depots": [{"id": "d", "lat": -16, "lon": 179}], "stops": [{"id": "a", "lat": -18, "lon": -179}]},
        ("v", None, 0, ["a"]),
    ),
}


@pytest.fixture(scope="session")
def shapes():
    return {name: plan_of(*parts) for name, parts in SHAPES.items()}


@pytest.fixture(params=SHAPES)
def any_plan(request, shapes):
    return shapes[request.param]
