"""Problems written in Li and Lim's layout or in Solomon's, which both go by the ending .txt."""

from collections.abc import Iterator

from attrs import frozen

from ....core import Depot, Problem, Stop, Writer
from .fitting import (
    NO_LIMIT,
    foreign_keys,
    name_of,
    numbered_places,
    partners,
    refuse_misfits,
    row,
    title_of,
    warn,
    window_of,
)
from .li_lim import VEHICLE_COST

_SOLOMON_HEADING = "CUST NO.\tXCOORD.\tYCOORD.\tDEMAND\tREADY TIME\tDUE DATE\tSERVICE TIME"


@frozen
class TextWriter(Writer):
    """A problem of shipments as a Li and Lim file, and any other as a Solomon file."""

    name = "li-lim-or-solomon"
    endings = (".txt",)
    writes = (Problem,)

    def render(self, item: Problem, ending: str) -> bytes:
        format, rounding = ("Li and Lim's format", "none") if item.shipments else ("Solomon's format", "dimacs")
        refuse_misfits(format, list(_misfits(item)))
        if item.rounding != rounding:
            warn(f"{format} does not state its rounding. Read the file with --rounding {item.rounding}.")
        (vehicle,), places = item.vehicles, numbered_places(item)
        places.sort(key=lambda place: isinstance(place, Stop))
        count = max(1, len(item.stops)) if vehicle.count == "unlimited" else vehicle.count
        fleet = count, vehicle.capacity[0] if vehicle.capacity else NO_LIMIT
        lines = _li_lim(item, places, fleet) if item.shipments else _solomon(item, places, fleet)
        return "".join(f"{line}\n" for line in lines).encode()


def _misfits(problem: Problem) -> Iterator[str]:
    held = {
        "problem": ("metric", "shipments"),
        "depots": ("x", "y", "window"),
        "vehicles": ("count", "depot", "capacity", *["fixed_cost"] * bool(problem.shipments)),
        "stops": ("x", "y", "window", "service", *(() if problem.shipments else ("demand", "orders"))),
    }
    yield from foreign_keys(problem, held)
    counts = {"depots": len(problem.depots), "kinds of vehicle": len(problem.vehicles), "loads": problem.dimensions}
    yield from (f"several {things}" for things, count in counts.items() if count > 1)
    if name_of(problem.metric) not in (None, "euclidean"):
        yield f"the metric {name_of(problem.metric)}"
    if problem.shipments and len(problem.stops) > 2 * len(problem.shipments):
        yield "stops that are in no shipment"


def _li_lim(problem: Problem, places: list[Depot | Stop], fleet: tuple[int, float]) -> Iterator[str]:
    if problem.vehicles[0].fixed_cost != VEHICLE_COST:
        warn(f"in Li and Lim's format fewer vehicles are always better, so each will cost {VEHICLE_COST:,}.")
    pairs = partners(problem, {place.id: number for number, place in enumerate(places)})
    yield row(*fleet, 1)
    for number, place in enumerate(places):
        service, (load, *others) = (place.service, pairs[place.id]) if isinstance(place, Stop) else (0, (0, 0, 0))
        yield row(number, place.x, place.y, load, *window_of(place), service, *others)


def _solomon(problem: Problem, places: list[Depot | Stop], fleet: tuple[int, float]) -> Iterator[str]:
    yield from (title_of(problem), "", "VEHICLE", "NUMBER\tCAPACITY", row(*fleet), "", "CUSTOMER", _SOLOMON_HEADING, "")
    loads = {stop.id: load[0] for stop, load in zip(problem.stops, problem.loads(), strict=True)}
    for number, place in enumerate(places):
        load, service = (loads[place.id], place.service) if isinstance(place, Stop) else (0, 0)
        yield row(number, place.x, place.y, load, *window_of(place), service)
