"""What the writers of benchmark files share: refusing a problem that the format cannot hold, and numbering places."""

import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from attrs import NOTHING, fields

from ....core import Component, Depot, InputError, Problem, RouteloomWarning, Stop
from .lines import quoted

# Stands for an open end or a limit that is absent, where a file needs a number.
NO_LIMIT = 10**9
_ALWAYS = {"id", "data", "name", "depots", "vehicles", "stops", "products", "load_names", "warnings", "rounding"}


def name_of(spec: Any) -> Any:
    return spec.name if isinstance(spec, Component) else spec.get("name") if isinstance(spec, Mapping) else spec


def foreign_keys(problem: Problem, held: Mapping[str, Collection[str]]) -> Iterator[str]:
    """The keys in use that are not `held`, which lists them for the problem, its depots, vehicles and stops."""
    for part, keys in held.items():
        items: Sequence[Any] = [problem] if part == "problem" else getattr(problem, part)
        for key in fields(type(items[0])) if items else ():
            # A shape of penalty is idle without the soft windows that these formats lack.
            if key.name in keys or key.default is NOTHING or key.name.endswith("_penalty"):
                continue
            if key.name in _ALWAYS and (part, key.name) != ("stops", "vehicles"):
                continue
            usual = (key.default, 1) if key.name == "speed" else (key.default,)
            if (user := next((item for item in items if getattr(item, key.name) not in usual), None)) is not None:
                yield key.name if user is problem else f"{key.name} (of the {part[:-1]} {quoted(user.id)})"


def refuse_misfits(format: str, misfits: Sequence[str]) -> None:
    if misfits:
        raise InputError(f"{format} cannot hold {'; '.join(misfits)}. JSON and workbooks hold any problem.")


def numbered_places(problem: Problem) -> list[Depot | Stop]:
    """The places in the order of their numbers, which count from 0. Ids that are such numbers are kept."""
    places: list[Depot | Stop] = [*problem.depots, *problem.stops]
    if {place.id for place in places} == set(map(str, range(len(places)))):
        return sorted(places, key=lambda place: int(place.id))
    warn("the file keeps no ids: its places are the depots and then the stops, in their order.")
    return places


def warn(message: str) -> None:
    warnings.warn(message, RouteloomWarning, stacklevel=3)


def window_of(place: Depot | Stop) -> tuple[float, float]:
    opens, closes = place.window
    return max(0.0, opens or 0.0), NO_LIMIT if closes is None else closes


def partners(problem: Problem, numbers: Mapping[str, int]) -> dict[str, tuple[float, int, int]]:
    """For each stop of a shipment: its signed load, its pickup's number and its delivery's, with 0 for itself."""
    found = {}
    for shipment in problem.shipments:
        load = shipment.load[0] if shipment.load else 0.0
        found[shipment.from_] = load, 0, numbers[shipment.to]
        found[shipment.to] = -load, numbers[shipment.from_], 0
    return found


def row(*numbers: Any) -> str:
    """Whole numbers without a point, and others with every digit."""
    return "\t".join(str(int(number)) if number % 1 == 0 else repr(float(number)) for number in numbers)


def title_of(problem: Problem) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in problem.name or "problem").split())
