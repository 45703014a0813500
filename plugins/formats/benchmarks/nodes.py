"""What a VRPLIB file says of each node, and which nodes are depots."""

from .backhauls import BACKHAULS, PICKUPS, Columns, add_backhauls, add_pickups_and_deliveries
from .lines import Faults
from .sections import Row, Sections

GROUPS = "MUTUALLY_EXCLUSIVE_GROUP_SECTION"
_TIMES = {"SERVICE_TIME": "service", "RELEASE_TIME": "release"}


def node_columns(file: Sections) -> Columns:
    """For each field of a stop that has a section, every node's value."""
    columns: Columns = {}
    faults = Faults()
    with faults.on():
        if rows := file.node_rows("DEMAND_SECTION", file.width("DEMAND_SECTION")):
            columns["demand"] = [numbers if any(numbers) else None for _, numbers in rows]
    with faults.on():
        add_backhauls(file, columns)
    for key, name in _TIMES.items():
        with faults.on():
            if rows := file.node_rows(f"{key}_SECTION", 1):
                columns[name] = [numbers[0] for _, numbers in rows]
            if key in file.keys:
                if rows:
                    raise file.keys[key].fault(f"give {key} or {key}_SECTION, not both.")
                columns[name] = file.amounts(key, 1) * file.dimension
    with faults.on():
        if rows := file.node_rows("PRIZE_SECTION", 1):
            # A stop without a prize is required.
            columns["skip_cost"] = [numbers[0] or None for _, numbers in rows]
    windows: list[Row] = []
    with faults.on():
        if windows := add_pickups_and_deliveries(file, columns) or file.node_rows("TIME_WINDOW_SECTION", 2) or []:
            columns["window"] = [numbers for _, numbers in windows]
    for line, (opens, closes) in windows:
        if closes < opens:
            faults.add(line.fault(f"the window closes at {closes:.12g}, before it opens at {opens:.12g}."))
    faults.raise_any()
    return columns


def depot_nodes(file: Sections, columns: Columns) -> list[int]:
    entries = [(line, number) for line in file.sections.get("DEPOT_SECTION", ()) for number in line.numbers()]
    if entries and entries[-1][1] == -1:
        entries.pop()
    if "DEPOT_SECTION" in file.sections and not entries:
        raise file.headings["DEPOT_SECTION"].fault("DEPOT_SECTION names no depot.")
    depots = [file.node(line, number) for line, number in entries] or [0]
    if len(set(depots)) < len(depots):
        raise file.headings["DEPOT_SECTION"].fault("DEPOT_SECTION names a depot twice.")
    nothing = {
        "demand": ("DEMAND", "DEMAND_SECTION"),
        "pickup": ("BACKHAUL", BACKHAULS),
        "service": ("SERVICE_TIME", "SERVICE_TIME_SECTION"),
        "release": ("RELEASE_TIME", "RELEASE_TIME_SECTION"),
        "skip_cost": ("PRIZE", "PRIZE_SECTION"),
    }
    for name, (word, section) in nothing.items():
        heading = file.headings.get(section) or (file.headings.get(PICKUPS) if name != "release" else None)
        for depot in depots:
            if heading and name in columns and columns[name][depot]:
                raise heading.fault(f"node {depot + file.first_node} is a depot, so its {word} must be 0.")
    return depots


def node_groups(file: Sections, depots: list[int]) -> list[str | None]:
    """Each node's group of alternatives. A row has a group's number, then its nodes. A group of one is no group."""
    groups: list[str | None] = [None] * file.dimension
    lines = file.sections[GROUPS]
    count = len(lines) - bool(lines and lines[-1].text == "-1")
    faults = Faults()
    named_on: dict[int, int] = {}
    for group, (line, members) in enumerate(file.rows(GROUPS, "group", count, 1, None) or (), 1):
        with faults.on():
            for number in members:
                if (node := file.node(line, number)) in depots:
                    raise line.fault(f"node {number:.0f} is a depot, so it cannot be in a group.")
                if node in named_on:
                    raise line.fault(f"node {number:.0f} is already in the group on line {named_on[node]}.")
                named_on[node] = line.number
                groups[node] = f"group-{group}" if len(members) > 1 else None
    faults.raise_any()
    return groups
