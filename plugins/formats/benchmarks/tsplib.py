"""TSPLIB, and the VRPLIB dialects that CVRPLIB, LKH and PyVRP build on it."""

import re
from typing import Any

from attrs import frozen

from ....core import Depot, InputError, Problem, Reader, Source, Stop, parameter
from .backhauls import BACKHAUL_TYPES, BACKHAULS, PICKUPS, SIMULTANEOUS_TYPES, backhaul_rules, mark_column, shipments
from .fleet import read_fleet
from .lines import quoted
from .nodes import GROUPS, depot_nodes, node_columns, node_groups
from .sections import Sections
from .weights import coordinates, distances, weight_type

_SIGNATURE = re.compile(
    r"(?:^|[\r\n])[^\S\r\n]*(?:(?:DIMENSION|EDGE_WEIGHT_TYPE)[^\S\r\n]*(?:[:=]|\s\d+\s*[\r\n])|NODE_COORD_SECTION\b)",
    re.IGNORECASE,
)
_TYPES = (
    *("TSP", "ATSP", "TSPTW", "VRP", "CVRP", "ACVRP", "DCVRP", "ADCVRP", "OVRP", "VRPTW", "CVRPTW"),
    *("MDVRP", "MDVRPTW", "HVRP", "HFVRP", "HFVRPTW", "PCVRP", "PCVRPTW", "PC-VRPTW", "SDVRPTW"),
    *("MTVRP", "MTVRPTW", "MTVRPTWR", "GVRP", "PDPTW", *BACKHAUL_TYPES, *SIMULTANEOUS_TYPES),
)


@frozen
class VrplibReader(Reader):
    """TSPLIB and VRPLIB files. A node's id is its number counted from 0, as in `.sol` files."""

    name = "vrplib"
    rounding: str = parameter(
        "auto", choices=("auto", "none", "nearest", "dimacs"), help="With auto, the one that goes with the file's type"
    )

    @classmethod
    def recognises(cls, source: Source) -> bool:
        return _SIGNATURE.search(source.head) is not None

    def read(self, source: Source) -> Problem:
        file = Sections(source.text)
        kind = weight_type(file)
        points = coordinates(file, kind)
        columns = node_columns(file)
        _check_type(file)
        depots = depot_nodes(file, columns)
        others = sorted(set(range(file.dimension)) - set(depots))
        travel = distances(file, kind, points, depots + others, None if self.rounding == "auto" else self.rounding)
        waits = "TIME_WINDOW_SECTION" in file.sections or any(opens for opens, _ in columns.get("window", ()))
        vehicles, skills = read_fleet(file, depots, any(columns.get("service", ())), waits)
        if GROUPS in file.sections:
            columns["group"] = node_groups(file, depots)
        if points is not None:
            columns["x"], columns["y"] = [point[0] for point in points], [point[1] for point in points]
        if skills:
            columns["skills"] = [skills.get(node) for node in range(file.dimension)]
        depot_columns: dict[str, list[Any]] = {name: columns[name] for name in ("x", "y", "window") if name in columns}
        return Problem(
            name=(file.keys["NAME"].text.strip('"') if "NAME" in file.keys else "") or source.stem,
            depots=[Depot(str(node), **_fields(depot_columns, node)) for node in depots],
            vehicles=vehicles,
            stops=[Stop(str(node), **_fields(columns, node)) for node in others],
            shipments=shipments(file, others),
            route_rules=backhaul_rules(file),
            **travel,
        )


def _fields(columns: dict[str, list[Any]], node: int) -> dict[str, Any]:
    return {name: column[node] for name, column in columns.items()}


def _check_type(file: Sections) -> None:
    """Refuse an unknown type, and a file that lacks what its type promises."""
    kind = file.word("TYPE")
    if kind and kind not in _TYPES:
        raise file.keys["TYPE"].fault(f"the TYPE {quoted(kind)} is not supported. Known: {', '.join(_TYPES)}.")
    capacity = "CAPACITY" in file.keys or "CAPACITY_SECTION" in file.sections
    if kind.endswith("CVRP") and kind != "PCVRP" and not capacity:
        raise InputError(f"the key CAPACITY is missing, which the TYPE {kind} needs.")
    needs = {
        "DEMAND_SECTION": capacity and "TSP" not in kind and PICKUPS not in file.sections,
        "TIME_WINDOW_SECTION": kind.endswith(("TW", "TWR")) and PICKUPS not in file.sections,
        BACKHAULS: kind in (*BACKHAUL_TYPES, *SIMULTANEOUS_TYPES)
        and PICKUPS not in file.sections
        and mark_column(file) is None,
        PICKUPS: kind == "PDPTW",
        GROUPS: kind == "GVRP",
        "RELEASE_TIME_SECTION": kind == "MTVRPTWR" and "RELEASE_TIME" not in file.keys,
        "VEHICLES_RELOAD_DEPOT_SECTION": kind.startswith("MT"),
        "PRIZE_SECTION": kind.startswith("PC"),
        "VEHICLES_ALLOWED_CLIENTS_SECTION": kind == "SDVRPTW",
        "DEPOT_SECTION": "TSP" not in kind and not file.ended,
    }
    for section, needed in needs.items():
        if needed and section not in file.sections:
            raise InputError(f"{section} is missing{'' if file.ended else '; the file may be cut short'}.")
