"""Every built-in rule passes the checks that third parties run, on problems where it charges or forbids something."""

import pytest
from attrs import evolve

from routeloom.core import registry_with
from routeloom.testing import check_component, sample_problems

# A rule that is never put to work is warned of.
pytestmark = pytest.mark.filterwarnings("error::routeloom.RouteloomWarning")
RULES = {
    rule.name: rule
    for rule, origin in registry_with().origins.items()
    if origin.startswith("routeloom.plugins.") and rule.kind in ("route_rule", "plan_rule")
}
PLAIN, WINDOWS, SOFT, ROADS, CROWDED, _, _, RICH = sample_problems(14)


def changed(*problems, stops=lambda number, vehicle: {}, vehicles=lambda number: {}):
    """The problems with more keys. A stop's depend on its number and the first vehicle's id."""
    return [
        evolve(
            problem,
            stops=tuple(evolve(stop, **stops(n, problem.vehicles[0].id)) for n, stop in enumerate(problem.stops)),
            vehicles=tuple(evolve(vehicle, **vehicles(n)) for n, vehicle in enumerate(problem.vehicles)),
        )
        for problem in problems
    ]


def fleets_with(**keys):
    return changed(WINDOWS, ROADS, RICH, vehicles=lambda number: keys)


def marked(key, value, every=3, problems=(WINDOWS, RICH)):
    """Problems in which some stops have this in their data. Without a value, they have the first vehicle's id."""
    return changed(*problems, stops=lambda n, first: {} if n % every else {"data": {key: value or first}})


GOODS = changed(ROADS, RICH, stops=lambda n, _: {"data": {"goods": ("food", "bleach", "toys")[n % 3]}})
PINS = changed(CROWDED, RICH, vehicles=lambda _: {"count": 1, "pinned": ("s5", "s4")})
TWO_DEPOTS = changed(WINDOWS, vehicles=lambda _: {"count": 1, "reload_depots": ("west", "east")})
ROAD_LIMITS = changed(ROADS, vehicles=lambda _: {"data": {"road_profile": "default", "max_road_distance": 260}})
# Each rule's parameters and problems.
CASES = {
    "apart": ({"key": "goods", "pairs": [["food", "bleach"]]}, GOODS),
    "deliveries-first": ({"lone_pickups": False}, [RICH]),
    "load-distance": ({"cost": 0.1}, [WINDOWS, ROADS, RICH]),
    "longest-route": ({"cost": 2}, [WINDOWS, SOFT, RICH]),
    "tariff": ({"breaks": [100], "prices": [10, 25]}, [PLAIN, ROADS, RICH]),
    "skills": ({}, [ROADS]),
    "allowed-vehicles": ({}, changed(WINDOWS, stops=lambda n, first: {} if n % 3 else {"vehicles": (first,)})),
    "max-distance": ({}, fleets_with(max_distance=250)),
    "max-stops": ({}, fleets_with(max_stops=3)),
    "driving": ({}, fleets_with(max_driving=250, driving_cost=0.5)),
    "overtime": ({}, fleets_with(overtime_after=100, overtime_cost=2)),
    "pinned": ({}, PINS),
    "stock": ({}, [ROADS]),
    "late-stops": ({}, [evolve(SOFT, max_late_stops=2)]),
    "kept-routes": ({}, marked("replan.kept_on", None)),
    "move-cost": ({"cost": 5}, marked("replan.planned_on", None)),
    "kept-trips": ({}, marked("replan.trip", 1, every=5)),
    "kept-reloads": ({}, marked("replan.next_depot", 1, problems=TWO_DEPOTS)),
    "task-time": ({}, changed(WINDOWS, stops=lambda *_: {"setup": 2}, vehicles=lambda _: {"data": {"task_cost": 3}})),
    "road-distance": ({}, ROAD_LIMITS),
}


@pytest.mark.parametrize("name", sorted(RULES))
def test_rule(name):
    settings, problems = CASES[name]
    check_component(registry_with().build(RULES[name], {"name": name, **settings}), problems=problems)
