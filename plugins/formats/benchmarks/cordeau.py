"""The format of Cordeau, Gendreau and Laporte (1997) for several depots, with or without windows."""

import warnings
from itertools import islice

from attrs import frozen

from ....core import Depot, InputError, Problem, Reader, RouteloomWarning, Source, Stop, Vehicle
from .lines import MAX_NODES, MAX_VEHICLES, Faults, Line, at_most, numbered_lines

_TYPES = ("VRP", "PVRP", "MDVRP", "SDVRP", "VRPTW", "PVRPTW", "MDVRPTW", "SDVRPTW")
_COLUMNS = "number, x, y, service time, demand, frequency, number of patterns, the patterns"


@frozen
class CordeauReader(Reader):
    """Cordeau's files of type 2 (MDVRP) and 6 (MDVRPTW). Rounding is `none`."""

    name = "cordeau"

    @classmethod
    def recognises(cls, source: Source) -> bool:
        first, second, *_ = [line.text.split() for line in islice(numbered_lines(source.head), 2)] + [[], []]
        return len(first) == 4 and all(word.isdecimal() for word in first) and len(second) <= 2

    def read(self, source: Source) -> Problem:
        lines = at_most(numbered_lines(source.text), 2 * MAX_NODES)
        if not lines:
            raise InputError("the file is empty.")
        head = lines[0]
        kind, fleet, customers, homes = head.numbers(4, "type, vehicles per depot, customers, depots")
        kind_name = _TYPES[head.whole(kind, "the type", 0, len(_TYPES) - 1)]
        if not kind_name.startswith("MD"):
            raise head.fault(f"type {kind:g} ({kind_name}) is not supported; only 2 (MDVRP) and 6 (MDVRPTW) are.")
        count = head.whole(fleet, "the number of vehicles", 1, MAX_VEHICLES)
        stop_count = head.whole(customers, "the number of customers", 0, MAX_NODES)
        depot_count = head.whole(homes, "the number of depots", 1, 10_000)
        if len(lines) != (expected := 1 + stop_count + 2 * depot_count):
            raise head.fault(
                f"{stop_count} customers and {depot_count} depots take {expected} lines, but there are {len(lines)}"
                + ("; the file may be cut short." if len(lines) < expected else ".")
            )
        faults, timed = Faults(), kind_name.endswith("TW")
        depots, vehicles, stops = [], [], []
        for number, line in enumerate(lines[1 : 1 + depot_count], 1):
            with faults.on(line):
                duration, capacity = line.numbers(2, "longest duration, capacity")
                name, home = f"vehicle-{number}", str(stop_count + number)
                vehicles.append(
                    Vehicle(name, count=count, depot=home, capacity=capacity, max_duration=duration or None)
                )
        for number, line in enumerate(lines[1 + depot_count :], 1):
            with faults.on(line):
                if number <= stop_count:
                    stops.append(_stop(line, number, timed))
                else:
                    depots.append(_depot(line, number, timed))
        faults.raise_any()
        # Patterns are days of a periodic problem. The published files with several depots list one per depot.
        for line in lines[1 + depot_count : -depot_count]:
            if 0 < float(line.text.split()[6]) < depot_count:
                message = f"line {line.number}: there are fewer patterns than depots, but any depot may serve any stop."
                warnings.warn(message, RouteloomWarning, stacklevel=2)
                break
        return Problem(name=source.stem, depots=depots, vehicles=vehicles, stops=stops)


def _row(line: Line, number: int, timed: bool) -> tuple[list[float], tuple[float | None, float | None]]:
    """A node's first seven numbers, and its window."""
    numbers = line.numbers()
    patterns = line.whole(numbers[6], "the number of patterns", 0, 10_000) if len(numbers) > 6 else 0
    if len(numbers) != (count := 7 + patterns + 2 * timed):
        raise line.fault(f"expected {count} numbers ({_COLUMNS}{', the window' * timed}), got {len(numbers)}.")
    if numbers[0] != number:
        raise line.fault(f"expected node {number}, got {numbers[0]:.12g}.")
    return numbers[:7], (numbers[-2], numbers[-1]) if timed else (None, None)


def _stop(line: Line, number: int, timed: bool) -> Stop:
    (_, x, y, service, demand, frequency, _), window = _row(line, number, timed)
    if frequency > 1:
        raise line.fault(f"a visit frequency of {frequency:g} is not supported.")
    return Stop(str(number), x=x, y=y, service=service, demand=demand, window=window)


def _depot(line: Line, number: int, timed: bool) -> Depot:
    (_, x, y, service, demand, _, _), window = _row(line, number, timed)
    if service or demand:
        raise line.fault("a depot must have no demand and no service time.")
    return Depot(str(number), x=x, y=y, window=window)
