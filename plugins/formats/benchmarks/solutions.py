"""CVRPLIB's `.sol` files: a line of stop numbers per route, and a cost."""

import re
from collections.abc import Sequence
from itertools import chain

from attrs import frozen

from ....core import InputError, Itinerary, Plan, PlanReader, Problem, Reload, Source, Writer
from .lines import MAX_VEHICLES, Faults, Line, numbered_lines, quoted

# In a vehicle's data: its route numbers, where the problem's file mixed the vehicles of several types.
ROUTE_NUMBERS = "route_numbers"

_ROUTE = re.compile(r"route\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE | re.ASCII | re.DOTALL)
_SIGNATURE = re.compile(r"(?:^|[\r\n])[^\S\r\n]*(?:route\s*#?\s*\d+\s*:|cost[:\s]+\d)", re.IGNORECASE)


@frozen
class SolReader(PlanReader):
    """The routes of a `.sol` file. Its cost is not read: files differ in scale, and `check` computes it."""

    name = "sol"

    @classmethod
    def recognises(cls, source: Source) -> bool:
        return _SIGNATURE.search(source.head) is not None

    def read(self, source: Source, problem: Problem) -> list[Itinerary]:
        stops = {number: stop for stop, number in _stop_numbers(problem).items()}
        depots = {number: depot for depot, number in _reload_numbers(problem).items()}
        fleet, period = route_numbers(problem), problem.periods[0]
        faults, itineraries = Faults(), []
        for line in numbered_lines(source.text):
            with faults.on():
                if route := _ROUTE.match(" ".join(line.text.split())):
                    visits, reloads = _calls(Line(line.number, route[2]), stops, depots)
                    if visits:
                        vehicle = _vehicle(line, int(route[1]), fleet)
                        itineraries.append(Itinerary(vehicle, visits, period, reloads=reloads))
                elif re.match(r"[^A-Za-z]|route(?![a-z])", line.text, re.IGNORECASE):
                    raise line.fault(f'expected a line like "Route #1: 3 1 2", got {quoted(line.text)}.')
        faults.raise_any()
        return itineraries


@frozen
class SolWriter(Writer):
    """A plan's routes and cost as a `.sol` file. With several kinds of vehicle, route k is vehicle k."""

    name = "sol"
    endings = (".sol",)

    def render(self, item: Plan, ending: str) -> bytes:
        if item.source is None:
            raise InputError("a .sol file numbers the stops of a problem, and this plan is not tied to one.")
        stops, fleet = _stop_numbers(item.source), route_numbers(item.source)
        depots = _reload_numbers(item.source)
        if len(fleet) == 1:
            fleet = dict.fromkeys(fleet, range(1, len(item.routes) + 1))
        free = {vehicle: iter(numbers) for vehicle, numbers in fleet.items()}
        lines = {}
        for route in item.routes:
            if (number := next(free.get(route.vehicle, iter(())), None)) is None:
                raise InputError(f"the plan uses more of the vehicle {quoted(route.vehicle)} than the problem has.")
            if strangers := [visit.stop for visit in route.visits if visit.stop not in stops]:
                raise InputError(f"the plan visits {quoted(strangers[0])}, which is no stop of the problem.")
            calls = [stops[visit.stop] for visit in route.visits]
            for reload in reversed(route.reloads):
                if reload.depot not in depots:
                    raise InputError(f"the plan reloads at {quoted(reload.depot)}, which the problem does not allow.")
                calls.insert(reload.before, depots[reload.depot])
            lines[number] = "".join(f" {call}" for call in calls)
        # Other programs count lines, so idle vehicles keep theirs.
        text = "".join(f"Route #{number}:{lines.get(number, '')}\n" for number in range(1, max(lines, default=0) + 1))
        return f"{text}Cost {item.cost:.15g}\n".encode()


def _stop_numbers(problem: Problem) -> dict[str, int]:
    """A stop's number is its position, from 0 and after the depots, unless the ids are a benchmark's numbering."""
    if len(problem.periods) > 1:
        raise InputError("a .sol file cannot hold several periods. Use JSON.")
    stops, depots = [stop.id for stop in problem.stops], [depot.id for depot in problem.depots]
    from_one = set(stops) == set(map(str, range(1, len(stops) + 1)))
    if from_one or {*depots, *stops} == set(map(str, range(len(depots) + len(stops)))):
        return {stop: int(stop) for stop in stops}
    return {stop: number for number, stop in enumerate(stops, len(depots))}


def _reload_numbers(problem: Problem) -> dict[str, int]:
    """The depots' numbers, which stand for reloads in a route; none if no vehicle may reload."""
    if not any(vehicle.reload_depots for vehicle in problem.vehicles):
        return {}
    taken = _stop_numbers(problem)
    free = [number for number in range(len(problem.depots) + len(taken) + 1) if str(number) not in taken]
    depots = [depot.id for depot in problem.depots]
    if any(stop != str(number) for stop, number in taken.items()):
        return {depot: number for number, depot in enumerate(depots)}
    if set(depots) <= set(map(str, free)):
        return {depot: int(depot) for depot in depots}
    return dict(zip(depots, free, strict=False))


def route_numbers(problem: Problem) -> dict[str, Sequence[int]]:
    """The route numbers that belong to each kind of vehicle. An unlimited kind has one for each stop."""
    in_order: dict[str, Sequence[int]] = {}
    total = 0
    for vehicle in problem.vehicles:
        count = len(problem.stops) if vehicle.count == "unlimited" else vehicle.count
        in_order[vehicle.id] = range(total + 1, total + count + 1)
        total += count
    if len(in_order) > 1 and total > 10 * MAX_VEHICLES:
        raise InputError(f"a .sol file has a line per vehicle, and {total:,} are too many. Use JSON.")
    stated = {vehicle.id: vehicle.data.get(ROUTE_NUMBERS, ()) for vehicle in problem.vehicles}
    if not all(isinstance(numbers, list) and len(numbers) == len(in_order[name]) for name, numbers in stated.items()):
        return in_order
    numbers = sorted(number for number in chain(*stated.values()) if type(number) is int)
    return stated if numbers == list(range(1, total + 1)) else in_order


def _calls(line: Line, stops: dict[int, str], depots: dict[int, str]) -> tuple[tuple[str, ...], tuple[Reload, ...]]:
    """A route's stops, and its reloads."""
    visits: list[str] = []
    reloads = []
    for number in line.numbers():
        if number in stops:
            visits.append(stops[int(number)])
        elif number in depots:
            reloads.append(Reload(len(visits), depots[int(number)]))
        else:
            known = f"its stops are {min(stops)} to {max(stops)}" if stops else "it has none"
            others = f"a reload is {' or '.join(map(str, depots))}" if depots else "routes list no depots"
            raise line.fault(f"the problem has no stop {number:.12g}; {known}, and {others}.")
    if len({0, len(visits), *(reload.before for reload in reloads)}) < len(reloads) + 1 + bool(visits):
        raise line.fault("a depot in a route is a reload, so it must stand between two stops.")
    return tuple(visits), tuple(reloads)


def _vehicle(line: Line, number: int, fleet: dict[str, Sequence[int]]) -> str:
    for vehicle, numbers in fleet.items():
        if len(fleet) == 1 or number in numbers:
            return vehicle
    raise line.fault(f"route {number} is vehicle {number}, but the vehicles are 1 to {sum(map(len, fleet.values()))}.")
