"""Solomon's (1987) format, which Gehring and Homberger's instances share."""

import re

from attrs import frozen

from ....core import Depot, InputError, Problem, Reader, Source, Stop, Vehicle
from .lines import MAX_NODES, MAX_VEHICLES, Faults, Line, at_most, numbered_lines

_SIGNATURE = re.compile(r"(?:^|[\r\n])[^\S\r\n]*VEHICLES?\s+NUMBER\s+CAPACITY\b", re.IGNORECASE)
_COLUMNS = "number, x, y, demand, ready time, due date, service time"
_HEADING = re.compile(r"CUST\w*\W*(?:NO|NUMBER)\W*X\D*Y\D*DEMAND\D*READY\D*DUE\D*SERVICE.*", re.IGNORECASE)


@frozen
class SolomonReader(Reader):
    """Solomon's files: one depot, one kind of vehicle, hard windows. Rounding is `dimacs`."""

    name = "solomon"

    @classmethod
    def recognises(cls, source: Source) -> bool:
        return _SIGNATURE.search(source.head) is not None

    def read(self, source: Source) -> Problem:
        lines = at_most(numbered_lines(source.text), MAX_NODES + 100)
        heading = next((at for at, line in enumerate(lines) if line.text.upper().endswith("CAPACITY")), None)
        if heading is None:
            raise InputError('the heading "NUMBER CAPACITY" is missing.')
        titles = [line.text for line in lines[:heading] if line.text.upper() not in ("VEHICLE", "VEHICLES")]
        rows = lines[heading + 2 :]
        while rows and (rows[0].text.upper() in ("CUSTOMER", "CUSTOMERS") or _HEADING.fullmatch(rows[0].text[:200])):
            del rows[0]
        if not rows:
            raise InputError("the file ends before the depot's line; it may be cut short.")
        if rows[0].text.upper().startswith("CUST"):
            raise rows[0].fault(f"expected the columns {_COLUMNS}, in that order.")
        faults, vehicles = Faults(), []
        with faults.on(fleet := lines[heading + 1]):
            count, capacity = fleet.numbers(2, "number of vehicles, capacity")
            count = fleet.whole(count, "the number of vehicles", 1, MAX_VEHICLES)
            vehicles.append(Vehicle("vehicle", count=count, capacity=capacity))
        places: dict[str, Depot | Stop] = {}
        for row in rows:
            with faults.on(row):
                place = _place(row, is_depot=row is rows[0])
                if places.setdefault(place.id, place) is not place:
                    raise row.fault(f"customer {place.id} is given twice.")
        faults.raise_any()
        depot, *stops = places.values()
        name = titles[-1] if titles else source.stem
        return Problem(name=name, depots=[depot], vehicles=vehicles, stops=stops, rounding="dimacs")


def _place(row: Line, is_depot: bool) -> Depot | Stop:
    number, x, y, demand, ready, due, service = row.numbers(7, _COLUMNS)
    identifier = str(row.whole(number, "the customer's number", 0, 10**9))
    if not is_depot:
        return Stop(identifier, x=x, y=y, demand=demand, window=(ready, due), service=service)
    if demand or service:
        raise row.fault("the first customer is the depot, and must have no demand and no service time.")
    return Depot(identifier, x=x, y=y, window=(ready, due))
