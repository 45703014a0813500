"""A VRPLIB file's vehicles, merged into types with counts."""

from collections import defaultdict
from typing import Any

from ....core import InputError, Vehicle
from .lines import MAX_VEHICLES, Line
from .sections import Sections
from .solutions import ROUTE_NUMBERS

FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_MAX_RELOADS": "max_reloads",
}
RELOADS = "VEHICLES_RELOAD_DEPOT_SECTION"
DEPOTS, CLIENTS = "VEHICLES_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"
_TOURS = ("TSP", "ATSP", "TSPTW")


def read_fleet(file: Sections, depots: list[int], served: bool, waits: bool) -> tuple[list[Vehicle], dict[int, str]]:
    """The vehicles, and the skill needed by each node that only some may visit.

    `served` says whether stops take time, and `waits` whether there are windows to wait for.
    """
    shared = _shared_fields(file, served, waits)
    listed = [name for name in file.sections if name.startswith(("VEHICLES_", "CAPACITY"))]
    count = _count(file, listed)
    if len(depots) > 1 and count is not None and DEPOTS not in file.sections:
        raise InputError(f"there are {len(depots)} depots, so {DEPOTS} must say where each vehicle starts.")
    if count is None or not listed:
        types = [{"count": count or "unlimited", "depot": depot if len(depots) > 1 else None} for depot in depots]
        return _named(types, shared), {}

    columns = _columns(file, count, depots)
    numbers_by_traits = defaultdict(list)
    for number, traits in enumerate(zip(*columns.values(), strict=True), 1):
        numbers_by_traits[traits].append(number)
    in_runs = all(numbers[-1] - numbers[0] < len(numbers) for numbers in numbers_by_traits.values())
    merged: list[dict[str, Any]] = [
        {
            **dict(zip(columns, traits, strict=True)),
            "count": len(numbers),
            "data": {} if in_runs else {ROUTE_NUMBERS: numbers},
        }
        for traits, numbers in numbers_by_traits.items()
    ]
    skills = _grant_skills(merged, set(range(file.dimension)) - set(depots)) if "clients" in columns else {}
    return _named(merged, shared), skills


def _named(types: list[dict[str, Any]], shared: dict[str, Any]) -> list[Vehicle]:
    names = [f"vehicle-{number}" for number in range(1, len(types) + 1)] if len(types) > 1 else ["vehicle"]
    return [Vehicle(name, **shared, **fields) for name, fields in zip(names, types, strict=True)]


def _count(file: Sections, listed: list[str]) -> int | None:
    tour = file.word("TYPE") in _TOURS
    if "VEHICLES" not in file.keys:
        return max(1, len(file.sections[listed[0]])) if listed else 1 if tour else None
    count = file.whole("VEHICLES", MAX_VEHICLES)
    if tour and count > 1:
        raise file.keys["VEHICLES"].fault("a tour with several SALESMEN, who must all travel, is not supported.")
    return count


def _shared_fields(file: Sections, served: bool, waits: bool) -> dict[str, Any]:
    shared: dict[str, Any] = {"open_route": file.word("TYPE") == "OVRP"}
    for key, name in FIELDS.items():
        if key in file.keys:
            if f"{key}_SECTION" in file.sections:
                raise file.keys[key].fault(f"give {key} or {key}_SECTION, not both.")
            shared[name] = file.amounts(key) if key == "CAPACITY" else file.amounts(key, 1)[0]
    if "DISTANCE" in file.keys and (limit := file.amounts("DISTANCE", 1)[0]):
        # This limit counts driving and service, which is a route's duration as long as nobody waits.
        if served and waits:
            raise file.keys["DISTANCE"].fault("DISTANCE with both service times and windows is not supported.")
        key = "VEHICLES_MAX_DURATION" if served else "VEHICLES_MAX_DISTANCE"
        if key in file.keys or f"{key}_SECTION" in file.sections:
            raise file.keys["DISTANCE"].fault(f"give DISTANCE or {key}, not both.")
        shared[FIELDS[key]] = limit
    return shared


def _columns(file: Sections, count: int, depots: list[int]) -> dict[str, list[Any]]:
    """For each trait that has a section, every vehicle's value."""
    columns: dict[str, list[Any]] = {}
    for key, name in FIELDS.items():
        section, loads = f"{key}_SECTION", key == "CAPACITY"
        if rows := file.rows(section, "vehicle", count, 1, file.width(section) if loads else 1):
            columns[name] = [tuple(numbers) if loads else numbers[0] for _, numbers in rows]
    if rows := file.rows(DEPOTS, "vehicle", count, 1, 1):
        columns["depot"] = [_depot(file, line, node, depots) for line, (node,) in rows]
    if rows := file.rows(RELOADS, "vehicle", count, 1, None):
        columns["reload_depots"] = [tuple(_depot(file, line, node, depots) for node in nodes) for line, nodes in rows]
    if rows := file.rows(CLIENTS, "vehicle", count, 1, None):
        columns["clients"] = [frozenset(file.node(line, node) for node in nodes) for line, nodes in rows]
    return columns


def _depot(file: Sections, line: Line, number: float, depots: list[int]) -> int:
    if (node := file.node(line, number)) not in depots:
        raise line.fault(f"node {number:.0f} is not in DEPOT_SECTION.")
    return node


def _grant_skills(types: list[dict[str, Any]], stops: set[int]) -> dict[int, str]:
    """Replace the types' allowed clients by skills: one for each set of types that some stop is confined to."""
    allowed = [fields.pop("clients") for fields in types]
    names: dict[tuple[int, ...], str] = {}
    needs = {}
    for stop in sorted(stops):
        visitors = tuple(index for index, clients in enumerate(allowed) if stop in clients)
        if len(visitors) < len(types):
            needs[stop] = names.setdefault(visitors, f"access-{len(names) + 1}")
    for visitors, name in names.items():
        for index in visitors:
            types[index].setdefault("skills", []).append(name)
    return needs
