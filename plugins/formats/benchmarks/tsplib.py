"""TSPLIB, and the VRPLIB dialects that CVRPLIB, LKH and PyVRP build on it."""

import re
from typing import Any

from attrs import frozen

from ....core import Depot, InputError, Problem, Reader, Source, Stop, parameter
from .fleet import read_fleet
from .lines import Faults, quoted
from .sections import Row, Sections
from .weights import coordinates, distances, weight_type

_SIGNATURE = re.compile(
    r"(?:^|[\r\n])[^\S\r\n]*(?:(?:DIMENSION|EDGE_WEIGHT_TYPE)[^\S\r\n]*(?:[:=]|\s\d+\s*[\r\n])|NODE_COORD_SECTION\b)",
    re.IGNORECASE,
)
_TYPES = (
    *("TSP", "ATSP", "TSPTW", "VRP", "CVRP", "ACVRP", "DCVRP", "ADCVRP", "OVRP", "VRPTW", "CVRPTW"),
    *("MDVRP", "MDVRPTW", "HVRP", "HFVRP", "HFVRPTW", "PCVRP", "PCVRPTW", "PC-VRPTW", "SDVRPTW"),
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
        columns = _node_columns(file)
        _check_type(file)
        depots = _depots(file, columns)
        others = sorted(set(range(file.dimension)) - set(depots))
        travel = distances(file, kind, points, depots + others, None if self.rounding == "auto" else self.rounding)
        vehicles, skills = read_fleet(file, depots, served=any(columns.get("service", ())))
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
        "DEMAND_SECTION": capacity and "TSP" not in kind,
        "TIME_WINDOW_SECTION": kind.endswith("TW"),
        "PRIZE_SECTION": kind.startswith("PC"),
        "VEHICLES_ALLOWED_CLIENTS_SECTION": kind == "SDVRPTW",
        "DEPOT_SECTION": "TSP" not in kind and not file.ended,
    }
    for section, needed in needs.items():
        if needed and section not in file.sections:
            raise InputError(f"{section} is missing{'' if file.ended else '; the file may be cut short'}.")


def _node_columns(file: Sections) -> dict[str, list[Any]]:
    """For each field of a stop that has a section, every node's value."""
    columns: dict[str, list[Any]] = {}
    faults = Faults()
    with faults.on():
        if rows := file.node_rows("DEMAND_SECTION", file.width("DEMAND_SECTION")):
            columns["demand"] = [numbers if any(numbers) else None for _, numbers in rows]
    with faults.on():
        if rows := file.node_rows("SERVICE_TIME_SECTION", 1):
            columns["service"] = [numbers[0] for _, numbers in rows]
    with faults.on():
        if rows := file.node_rows("PRIZE_SECTION", 1):
            # A stop without a prize is required.
            columns["skip_cost"] = [numbers[0] or None for _, numbers in rows]
    windows: list[Row] = []
    with faults.on():
        if windows := file.node_rows("TIME_WINDOW_SECTION", 2) or []:
            columns["window"] = [numbers for _, numbers in windows]
    for line, (opens, closes) in windows:
        if closes < opens:
            faults.add(line.fault(f"the window closes at {closes:.12g}, before it opens at {opens:.12g}."))
    faults.raise_any()
    if "SERVICE_TIME" in file.keys:
        if "service" in columns:
            raise file.keys["SERVICE_TIME"].fault("give SERVICE_TIME or SERVICE_TIME_SECTION, not both.")
        columns["service"] = file.amounts("SERVICE_TIME", 1) * file.dimension
    return columns


def _depots(file: Sections, columns: dict[str, list[Any]]) -> list[int]:
    entries = [(line, number) for line in file.sections.get("DEPOT_SECTION", ()) for number in line.numbers()]
    if entries and entries[-1][1] == -1:
        entries.pop()
    if "DEPOT_SECTION" in file.sections and not entries:
        raise file.headings["DEPOT_SECTION"].fault("DEPOT_SECTION names no depot.")
    depots = [file.node(line, number) for line, number in entries] or [0]
    if len(set(depots)) < len(depots):
        raise file.headings["DEPOT_SECTION"].fault("DEPOT_SECTION names a depot twice.")
    for name, section in (("demand", "DEMAND"), ("service", "SERVICE_TIME"), ("skip_cost", "PRIZE")):
        heading = file.headings.get(f"{section}_SECTION")
        for depot in depots:
            if heading and columns[name][depot]:
                raise heading.fault(f"node {depot + file.first_node} is a depot, so its {section} must be 0.")
    return depots
