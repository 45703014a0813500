"""What VRPLIB files have vehicles collect, in the layouts of PyVRP, of LKH and of Queiroga et al. (2020)."""

from typing import Any

from ....core import Shipment
from .lines import Faults
from .pairs import Half, paired
from .sections import Row, Sections

BACKHAULS, PICKUPS = "BACKHAUL_SECTION", "PICKUP_AND_DELIVERY_SECTION"
BACKHAUL_TYPES = ("VRPB", "VRPBTW")
SIMULTANEOUS_TYPES = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW")
_POINTS = "NODE_COORD_SECTION"

Columns = dict[str, list[Any]]


def mark_column(file: Sections) -> int | None:
    """Where a fourth number on the lines of coordinates marks the backhauls: 0 before x and y, or 2 after them."""
    if file.word("TYPE") not in BACKHAUL_TYPES or BACKHAULS in file.sections or file.width(_POINTS) != 3:
        return None
    if file.word("EDGE_WEIGHT_TYPE").endswith("3D"):
        return None
    rows = [numbers for _, numbers in file.node_rows(_POINTS, 3, signed=True) or ()]
    marks = [column for column in (0, 2) if {numbers[column] for numbers in rows} <= {-1, 0, 1}]
    if len(marks) == 2:
        # Only a depot is marked -1.
        marks = [column for column in marks if rows[0][column] == -1]
    if len(marks) != 1:
        cause = "with four numbers on a line, either the second or the last marks the node:"
        raise file.headings[_POINTS].fault(f"{cause} 1 for a backhaul, 0 for a linehaul, and -1 or 0 for the depot.")
    return marks[0]


def add_backhauls(file: Sections, columns: Columns) -> None:
    """Fill the column `pickup`: with the amounts listed, or with the demands of the nodes that are named or marked."""
    if (mark := mark_column(file)) is not None:
        rows = file.node_rows(_POINTS, 3, signed=True) or ()
        nodes = {node for node, (_, numbers) in enumerate(rows) if numbers[mark] == 1}
    elif BACKHAULS not in file.sections:
        return
    elif _lists_nodes(file):
        entries = [(line, number) for line in file.sections[BACKHAULS] for number in line.numbers()]
        nodes = {file.node(line, number) for line, number in entries[:-1]}
    else:
        rows = file.node_rows(BACKHAULS, file.width(BACKHAULS)) or ()
        columns["pickup"] = [numbers if any(numbers) else None for _, numbers in rows]
        return
    demands = columns.get("demand", [None] * file.dimension)
    columns["pickup"] = [demand if node in nodes else None for node, demand in enumerate(demands)]
    columns["demand"] = [None if node in nodes else demand for node, demand in enumerate(demands)]


def _lists_nodes(file: Sections) -> bool:
    """Whether the section is LKH's list of nodes, closed by -1, rather than a row of amounts for each node."""
    rows = [line.text.split() for line in file.sections[BACKHAULS]]
    has_amounts = len(rows) > 1 and all(len(row) > 1 for row in rows[:-1]) and "0" in rows[0][1:]
    return bool(rows) and rows[-1][-1] == "-1" and not has_amounts


def backhaul_rules(file: Sections) -> list[dict[str, Any]]:
    """Deliveries come first. A route of backhauls alone is barred in VRPB, but allowed once there are windows."""
    kind = file.word("TYPE")
    return [{"name": "deliveries-first", "lone_pickups": kind != "VRPB"}] if kind in BACKHAUL_TYPES else []


def add_pickups_and_deliveries(file: Sections, columns: Columns) -> list[Row]:
    """Fill the columns from LKH's PICKUP_AND_DELIVERY_SECTION, and return each node's line and window.

    A row has a demand, a window, a service time and two more numbers. These are the amounts collected and delivered,
    except in PDPTW, where they pair the stops.
    """
    if (rows := file.node_rows(PICKUPS, 6, signed=True)) is None:
        return []
    kind, heading = file.word("TYPE"), file.headings[PICKUPS]
    if kind not in (known := (*SIMULTANEOUS_TYPES, "PDPTW")):
        raise heading.fault(f"{PICKUPS} needs a TYPE that says what its last two columns are: {', '.join(known)}.")
    repeated = ["TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "SERVICE_TIME"]
    for name in repeated if kind == "PDPTW" else [*repeated, "DEMAND_SECTION", BACKHAULS]:
        if name in file.sections or name in file.keys:
            raise heading.fault(f"give {PICKUPS} or {name}, not both.")
    faults = Faults()
    for line, (_, *numbers) in rows:
        if min(numbers) < 0:
            faults.add(line.fault(f"only the demand may be negative in {PICKUPS}, got {min(numbers):.12g}."))
    faults.raise_any()
    columns["service"] = [numbers[3] for _, numbers in rows]
    if kind != "PDPTW":
        columns["pickup"], columns["demand"] = ([numbers[at] or None for _, numbers in rows] for at in (4, 5))
    return [(line, numbers[1:3]) for line, numbers in rows]


def shipments(file: Sections, stops: list[int]) -> list[Shipment]:
    """The pairs of a file of the type PDPTW. A stop that names no other, and has no demand there, is in none."""
    if file.word("TYPE") != "PDPTW":
        return []
    rows = file.node_rows(PICKUPS, 6, signed=True) or []
    halves = {node + file.first_node: Half(rows[node][0], rows[node][1][0], *rows[node][1][4:]) for node in stops}
    return paired({number: half for number, half in halves.items() if any(half[1:])}, file.first_node)
