"""The layout that TSPLIB and VRPLIB share: `KEY : value` lines, then sections of numbered rows."""

import re
from collections.abc import Iterator

from ....core import InputError, suggestion
from .lines import MAX_NODES, Faults, Line, numbered_lines, quoted

VEHICLE_KEYS = (
    "CAPACITY",
    "VEHICLES_FIXED_COST",
    "VEHICLES_UNIT_DISTANCE_COST",
    "VEHICLES_MAX_DISTANCE",
    "VEHICLES_MAX_DURATION",
    "VEHICLES_MAX_RELOADS",
)
_KEYS = {
    *("NAME", "TYPE", "DIMENSION", "VEHICLES", "DISTANCE", "SERVICE_TIME", "RELEASE_TIME", "SCALE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", *VEHICLE_KEYS),
}
_REMARKS = {"COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "BEST_KNOWN", "OPTIMAL_VALUE", "OPTIMUM"}
_SECTIONS = {
    f"{name}_SECTION"
    for name in (
        *("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "DEPOT", "DEMAND", "SERVICE_TIME", "TIME_WINDOW", "PRIZE"),
        *("BACKHAUL", "PICKUP_AND_DELIVERY", "RELEASE_TIME", "MUTUALLY_EXCLUSIVE_GROUP"),
        *("VEHICLES_DEPOT", "VEHICLES_RELOAD_DEPOT", "VEHICLES_ALLOWED_CLIENTS", *VEHICLE_KEYS),
    )
}
_SYNONYMS = {"SALESMEN": "VEHICLES", "LINEHAUL_SECTION": "DEMAND_SECTION"}
_UNSUPPORTED = {
    "FIXED_EDGES_SECTION": "edges that a route must use",
    "EDGE_DATA_FORMAT": "a graph given by its edges",
    "EDGE_DATA_SECTION": "a graph given by its edges",
}
_KEYWORD = re.compile(r"([A-Za-z]\w*)\s*[:=]?\s*(.*)", re.DOTALL)

Row = tuple[Line, list[float]]


class Sections:
    """A file split into `keys` and `sections`, which refuses whatever it does not know."""

    def __init__(self, text: str) -> None:
        self.keys: dict[str, Line] = {}
        self.headings: dict[str, Line] = {}
        self.sections: dict[str, list[Line]] = {}
        self.ended = False
        self._split(numbered_lines(text))
        if "DIMENSION" not in self.keys:
            raise InputError("the key DIMENSION is missing.")
        self.dimension = self.whole("DIMENSION", MAX_NODES)
        numbered = (self.sections.get(f"{name}_SECTION", ()) for name in ("NODE_COORD", "DEMAND", "TIME_WINDOW"))
        self.first_node = 0 if any(rows and rows[0].text.split()[0] == "0" for rows in numbered) else 1

    def _split(self, lines: Iterator[Line]) -> None:
        faults = Faults()
        rows: list[Line] | None = None
        for line in lines:
            if self.ended:
                if line.text.upper() != "EOF":
                    raise line.fault("there is more text after EOF.")
            elif keyword := _KEYWORD.match(line.text):
                rows = []
                with faults.on():
                    rows = self._open(keyword[1].upper(), Line(line.number, keyword[2]))
            elif rows is not None:
                rows.append(line)
            else:
                faults.add(line.fault(f"expected a key or a section's name, got {quoted(line.text)}."))
                rows = []
        faults.raise_any()

    def _open(self, word: str, rest: Line) -> list[Line] | None:
        """Take in a key or a heading. For a heading, return the list that its rows go to."""
        word = _SYNONYMS.get(word, word)
        if earlier := self.keys.get(word) or self.headings.get(word):
            raise rest.fault(f"{word} was already given on line {earlier.number}.")
        if word in _SECTIONS:
            self.headings[word], self.sections[word] = rest, [rest] if rest.text else []
            return self.sections[word]
        if word in _KEYS:
            self.keys[word] = rest
        elif word == "EOF":
            self.ended = True
        elif word in _UNSUPPORTED:
            raise rest.fault(f"{word} is not supported: Routeloom does not model {_UNSUPPORTED[word]}.")
        elif word not in _REMARKS:
            nearest = suggestion(word[:60], (known.lower() for known in _KEYS | _SECTIONS | _REMARKS))
            nearest = re.sub('".*"', lambda match: match[0].upper(), nearest)
            raise rest.fault(f"{word[:60]} is not supported, and might change the problem.{nearest}")
        return None

    def word(self, key: str) -> str:
        """The first word of a key's value, in capitals; empty if there is none."""
        words = self.keys[key].text.strip("\"'").upper().split() if key in self.keys else []
        return words[0] if words else ""

    def amounts(self, key: str, count: int | None = None) -> list[float]:
        line = self.keys[key]
        numbers = line.numbers(count, key)
        if not numbers or min(numbers) < 0:
            raise line.fault(f"{key} must be a number that is not negative.")
        return numbers

    def whole(self, key: str, at_most: int) -> int:
        return self.keys[key].whole(self.amounts(key, 1)[0], key, 1, at_most)

    def node(self, line: Line, number: float) -> int:
        """A node's position, counted from 0."""
        return line.whole(number, "a node", self.first_node, self.first_node + self.dimension - 1) - self.first_node

    def node_rows(self, name: str, width: int | None, signed: bool = False) -> list[Row] | None:
        """A section with a row per node, in the nodes' order and without their numbers; `None` if it is absent."""
        return self.rows(name, "node", self.dimension, self.first_node, width, signed)

    def rows(
        self, name: str, item: str, count: int, first: int, width: int | None, signed: bool = False
    ) -> list[Row] | None:
        lines = self.sections.get(name)
        if lines is None:
            return None
        if len(lines) == count + 1 and lines[-1].text == "-1":
            lines = lines[:-1]
        if len(lines) != count:
            hint = "; the file may be cut short" if len(lines) < count and not self.ended else ""
            raise self.headings[name].fault(f"{name} has {len(lines):,} rows for {count:,} {item}s{hint}.")
        faults = Faults()
        found: dict[int, Row] = {}
        size, meaning = None if width is None else width + 1, f"the {item}, then {width} for {name}"
        for line in lines:
            try:
                number, *numbers = line.numbers(size, meaning)
                index = line.whole(number, f"the {item}", first, first + count - 1)
                if index in found:
                    raise line.fault(f"{item} {index} was already given on line {found[index][0].number}.")
                if not signed and numbers and min(numbers) < 0:
                    raise line.fault(f"{name} holds no negative numbers, got {min(numbers):.12g} for {item} {index}.")
                found[index] = line, numbers
            except InputError as error:
                faults.add(error)
        faults.raise_any()
        return [found[index] for index in range(first, first + count)]

    def width(self, name: str) -> int:
        """How many numbers follow the first on a section's first row; at least 1."""
        return max([1, *(len(line.text.split()) - 1 for line in self.sections.get(name, [])[:1])])
