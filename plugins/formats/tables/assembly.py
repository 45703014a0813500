"""From tables to a problem, with every fault laid at its row or cell."""

import re
from collections.abc import Iterator
from typing import Any

from attrs import define

from ....core import Depot, InputError, Problem, Product, Shipment, Stop, Vehicle
from . import cells
from .findings import Findings
from .records import Record
from .table import Table

_CLASSES: dict[str, Any] = {
    "depots": Depot,
    "vehicles": Vehicle,
    "stops": Stop,
    "products": Product,
    "shipments": Shipment,
}
_AXES = ("lat", "lon", "x", "y")
_ITEM = re.compile(r'(depots|vehicles|stops|products|shipments)\[(\d+)\](?: \(".*?"\)(?=:))?')
_KEYED = re.compile(r"(\w+): (.*)", re.DOTALL)


@define
class Entry:
    """A row on its way into the problem. If it is faulty, `item` is a stand-in that lets the other checks go on."""

    table: Table
    record: Record
    item: Any = None
    faulty: bool = False

    def where(self, key: str = "") -> str:
        """The cell that gave `key`, or the row if no single cell did."""
        columns = [column for column in self.table.columns if column.key.name == key.removesuffix("_")]
        return self.table.where(self.record.row, columns[0] if len(columns) == 1 else None)

    def blame(self, fault: str, findings: Findings) -> None:
        keyed = _KEYED.fullmatch(fault)
        if not keyed:
            findings.fault(self.where(), fault)
        elif keyed[2].startswith("closes at"):
            findings.fault(self.where(), f"the {keyed[1].replace('_', ' ')} {self._by_the_clock(keyed[1], keyed[2])}")
        elif self.where(keyed[1]) != self.where():
            findings.fault(self.where(keyed[1]), keyed[2] + self._hint(keyed[1]))
        else:
            findings.fault(self.where(), fault + self._hint(keyed[1]))

    def _by_the_clock(self, key: str, cause: str) -> str:
        if key not in self.record.clocked:
            return cause
        opens, closes = (cells.clock_text(round(end * 60)) for end in self.record.fields[key])
        overnight = " Write a time on the next day as 33:00 for 09:00." * (self.record.fields[key][0] >= 17 * 60)
        return f"closes at {closes}, before it opens at {opens}.{overnight}"

    def _hint(self, key: str) -> str:
        fields = self.record.fields
        if key == "lat" and abs(fields.get("lat", 0)) <= 180 and abs(fields.get("lon", 180)) <= 90:
            return " Are lat and lon swapped?"
        return " Give --speed, or road times with --map, --osrm or --durations." * (
            key == "speed" and "speed" not in fields
        )


def build_items(name: str, entries: list[Entry], findings: Findings) -> None:
    for entry in entries:
        fields, unread = dict(entry.record.fields), entry.record.unread
        if any(axis in unread for axis in (*_AXES, "lat_lon")):
            fields = {key: value for key, value in fields.items() if key not in _AXES}
        if name == "products" and "size" not in fields:
            if "size" not in unread:
                findings.fault(entry.where("size"), "the product needs a size: the load of one unit.")
            fields["size"], entry.faulty = 0, True
        if "id" not in fields:
            if "id" not in unread:
                findings.fault(entry.where("id"), "the id is missing.")
            fields["id"], entry.faulty = f"row {entry.record.row + 1}", True
        entry.faulty |= bool(unread)
        try:
            entry.item = _CLASSES[name](**fields)
        except InputError as error:
            for fault in error.faults:
                entry.blame(re.sub(r'^\w+ (".*?"|[^:]*): ', "", fault, count=1, flags=re.DOTALL), findings)
            entry.item, entry.faulty = _stand_in(name, fields, entry.record.row), True


def _stand_in(name: str, fields: dict[str, Any], row: int) -> Any:
    needs: dict[str, dict[str, Any]] = {"products": {"size": 0}, "shipments": {"from_": "from", "to": "to"}}
    needed = needs.get(name, {})
    try:
        return _CLASSES[name](**{key: fields[key] for key in ("id", "period") if key in fields}, **needed)
    except InputError:
        return _CLASSES[name](f"row {row + 1}", **needed)


def build_problem(
    entries: dict[str, list[Entry]], rest: dict[str, Any], places: dict[str, str], findings: Findings
) -> Problem:
    """`rest` holds the problem's other keys, and `places` where they came from."""
    try:
        items: dict[str, Any] = {name: [entry.item for entry in listed] for name, listed in entries.items()}
        problem = Problem(**items, **rest)
    except InputError as error:
        for place, cause in _translated(error, entries, places, findings):
            findings.fault(place, cause)
        findings.refuse_if_faulty()
        raise
    findings.refuse_if_faulty()
    return problem


def _translated(
    error: InputError, entries: dict[str, list[Entry]], places: dict[str, str], findings: Findings
) -> Iterator[tuple[str, str]]:
    """Blame the faults of items on their rows, and yield the others with their places."""
    stand_ins = any(entry.faulty for listed in entries.values() for entry in listed)
    for fault in error.faults:
        if item := _ITEM.match(fault):
            entry = entries[item[1]][int(item[2])]
            cause = fault[item.end() :].removeprefix(": ")
            if cause.startswith("id: repeats"):
                cause = _ITEM.sub(lambda other: f"row {entries[other[1]][int(other[2])].record.row + 1}", cause, 1)
            if not entry.faulty or cause.startswith("id: repeats"):
                entry.blame(cause, findings)
        elif (keyed := _KEYED.fullmatch(fault)) and keyed[1] in places:
            yield places[keyed[1]], keyed[2]
        elif not stand_ins:
            yield "", fault
