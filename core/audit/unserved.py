"""Asks the plugins which stops no route can serve, and why a plan leaves stops out."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from ..native import clock
from ..plugin.calling import call_hook, implementations, naming_failures
from ..problem.records import position as place_in_list
from ..problem.records import refuse
from .routes import Priced
from .rules import Rules


def unservable(rules: Rules) -> dict[int, str]:
    """The stops that provably no valid route can serve, by position in `problem.stops`, each with the reason.

    Both stops of a shipment are there if one is. If a pinned stop would be, the problem is refused.
    """
    found = _gather(rules, "routeloom_unservable", "find unservable stops")
    for position in found.keys() & rules.shipments.keys():
        shipment, origin, destination = rules.shipments[position]
        other = f'the other stop of its shipment "{shipment.id}", "{rules.problem.stops[position].id}",'
        found.setdefault(origin + destination - position, f"{other} cannot be served: {found[position]}")
    refuse(
        f"vehicles{place_in_list(rules.fleet[vehicle.id].position, vehicle.id)}: pinned:"
        f' the stop "{rules.problem.stops[position].id}" cannot be served: {found[position]}.'
        for position, vehicle in rules.pins.items()
        if position in found
    )
    return found


def reasons(rules: Rules, routes: Sequence[Priced], positions: list[int], deadline: float) -> dict[int, str]:
    """What the plugins say of these unserved stops. The deadline is a reading of the clock."""
    arguments = {"routes": routes, "positions": positions, "out_of_time": lambda: clock.now() >= deadline}
    return _gather(rules, "routeloom_explain_unserved", "explain unserved stops", **arguments)


def _gather(rules: Rules, hook: str, action: str, **arguments: Any) -> dict[int, str]:
    """All plugins' sentences by position. The newest plugin has the word."""
    count = len(rules.problem.stops)

    def accept(result: object) -> None:
        if not isinstance(result, Mapping):
            raise TypeError(f"it returned a {type(result).__name__}, not {{position: reason}}")
        for position, reason in result.items():
            is_whole = type(position) is int or isinstance(position, Integral)
            if not (is_whole and 0 <= position < count and isinstance(reason, str)):
                raise ValueError(f"it returned {position!r}: {reason!r}, not a stop's position and a sentence")

    chosen, found = implementations(rules.registry.manager, hook), {}
    for result in reversed(call_hook(chosen, {"rules": rules, **arguments}, naming_failures(action), accept)):
        found.update(result)
    return found
