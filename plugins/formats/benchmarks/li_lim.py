"""Li and Lim's (2001) format for pickup and delivery with time windows."""

import warnings
from itertools import islice

from attrs import frozen

from ....core import Depot, InputError, Problem, Reader, RouteloomWarning, Source, Stop, Vehicle
from .lines import MAX_NODES, MAX_VEHICLES, Faults, Line, at_most, numbered_lines
from .pairs import Half, paired

# The published solutions rank by vehicles first. No saving in distance on these instances comes near this.
VEHICLE_COST = 10_000
_COLUMNS = "number, x, y, demand, ready time, due date, service time, its pickup, its delivery"


@frozen
class LiLimReader(Reader):
    """Li and Lim's files: shipments with hard windows. Each vehicle used costs 10,000, and rounding is `none`."""

    name = "li-lim"

    @classmethod
    def recognises(cls, source: Source) -> bool:
        first, second, *_ = [line.text.split() for line in islice(numbered_lines(source.head), 2)] + [[], []]
        numeric = all(word.replace(".", "", 1).isdecimal() for word in first)
        return len(first) == 3 and numeric and len(second) == 9 and second[0] == "0"

    def read(self, source: Source) -> Problem:
        lines = at_most(numbered_lines(source.text), MAX_NODES + 1)
        if len(lines) < 2:
            raise InputError("the file ends before the depot's line; it may be cut short.")
        faults = Faults()
        with faults.on(lines[0]):
            vehicle = _vehicle(lines[0])
        with faults.on(lines[1]):
            depot = _depot(lines[1])
        stops: list[Stop] = []
        halves: dict[int, Half] = {}
        for line in lines[2:]:
            with faults.on(line):
                given, x, y, demand, ready, due, service, pickup, delivery = line.numbers(9, _COLUMNS)
                if (number := line.whole(given, "the stop's number", 1, 10**9)) in halves:
                    raise line.fault(f"stop {number} was already given on line {halves[number].line.number}.")
                stops.append(Stop(str(number), x=x, y=y, window=(ready, due), service=service))
                halves[number] = Half(line, demand, pickup, delivery)
        faults.raise_any()
        return Problem(name=source.stem, depots=[depot], vehicles=[vehicle], stops=stops, shipments=paired(halves))


def _vehicle(line: Line) -> Vehicle:
    count, capacity, speed = line.numbers(3, "number of vehicles, capacity, speed")
    if speed not in (0, 1):
        message = f"line {line.number}: the speed of {speed:g} is not used. In this format, time equals distance."
        warnings.warn(message, RouteloomWarning, stacklevel=2)
    count = line.whole(count, "the number of vehicles", 1, MAX_VEHICLES)
    return Vehicle("vehicle", count=count, capacity=capacity, fixed_cost=VEHICLE_COST)


def _depot(line: Line) -> Depot:
    number, x, y, demand, ready, due, *others = line.numbers(9, _COLUMNS)
    if number or demand or any(others):
        raise line.fault("the first place is the depot: number 0, with no demand, service time, pickup or delivery.")
    return Depot("0", x=x, y=y, window=(ready, due))
