"""The ranges that the evaluator's public calls demand when plain Python calls them.

A parameter gets its check by its name, so a new call that uses these names is covered once `routeloom.core` exports
it. A call that demands more, or less, has a row in `_BY_CALL`.
"""

from collections.abc import Iterable, Sequence
from math import isnan
from typing import Any

from ..model.structs import NONE, Model
from ..native.arguments import Check, method_checks
from ..native.functions import Compiled
from .state import POOLED

Call = Sequence[Any]


def _model(call: Call) -> Model:
    return call[0] if isinstance(call[0], Model) else call[0].model


def _among(value: int, count: int, what: str) -> str | None:
    if 0 <= value < count:
        return None
    return f"there is no such {what}: " + (f"they run from 0 to {count - 1}" if count else "there are none")


def _all_among(values: Any, count: int, what: str) -> str | None:
    return (_among(values.min(), count, what) or _among(values.max(), count, what)) if len(values) else None


def _route_of(node: int, call: Call) -> int:
    return int(call[0].nodes.column("route")[int(node)])


def _length(route: int, call: Call) -> int:
    return int(call[0].routes.column("stop_count")[int(route)])


def _stop(stop: int, call: Call) -> str | None:
    return _among(stop, _model(call).stop_count, "stop")


def _is_companion(stop: int, call: Call) -> bool:
    """Whether a quote may have placed it, unknown to the caller: a shipment's stop with its partner, or a reload."""
    return bool(stop >= _model(call).visit_count or _model(call).links[stop].partner != NONE)


def _pooled_stop(stop: int, call: Call) -> str | None:
    if (fault := _stop(stop, call)) or (_route_of(stop, call) != POOLED and not _is_companion(stop, call)):
        return f"only a stop from the pool will do, and {fault or 'this one is not in it'}"
    return None


def _routed_stop(stop: int, call: Call) -> str | None:
    if (fault := _stop(stop, call)) or _route_of(stop, call) < 0:
        return f"only a stop that is on a route will do, and {fault or 'this one is on none'}"
    return None


def _node(node: int, call: Call) -> str | None:
    return _among(node, len(call[0].nodes), "node")


def _position(after: int, call: Call) -> str | None:
    if fault := _node(after, call):
        return fault
    route = _route_of(after, call)
    may_lead = after < _model(call).stop_count or after == _model(call).stop_count + 2 * route
    if route < 0 or _length(route, call) == 0 or not may_lead:
        return "a stop can only follow a routed stop, or the head of a route that has stops"
    return None


def _route(route: int, call: Call) -> str | None:
    return _among(route, len(call[0].routes), "route")


def _used_route(route: int, call: Call) -> str | None:
    return _route(route, call) or (None if _length(route, call) else "only a route that has stops will do")


def _vehicle(vehicle: int, call: Call) -> str | None:
    return _among(vehicle, _model(call).vehicle_count, "vehicle")


def _place(place: int, call: Call) -> str | None:
    return _among(place, len(_model(call).geography.x), "place")


def _stops(stops: Any, call: Call) -> str | None:
    return _all_among(stops, _model(call).stop_count, "stop")


def _one_route(stops: Any, call: Call) -> str | None:
    if len(stops) > (count := _model(call).stop_count):
        return f"a route can hold only the {count} stops that there are"
    return _stops(stops, call)


def _room_for_route(stops: Any, call: Call) -> str | None:
    needed = _length(call[1], call)
    return None if len(stops) >= needed else f"it needs room for the route's {needed} stops"


def _starts(starts: Any, call: Call) -> str | None:
    _, vehicles, _, stops = call
    if len(starts) <= len(vehicles):
        return "it needs an entry for each route, and one more"
    return _all_among(starts[: len(vehicles) + 1], len(stops) + 1, "position among the stops")


def _number(value: float, _: Call) -> str | None:
    return "it must be a number" if isnan(value) else None


_BY_NAME: dict[str, Check] = {
    "stop": _stop,
    "stops": _one_route,
    "node": _node,
    "after": _position,
    "route": _route,
    "vehicle": _vehicle,
    "depot": lambda depot, call: _among(depot, _model(call).depot_count, "depot"),
    "vehicles": lambda vehicles, call: _all_among(vehicles, _model(call).vehicle_count, "vehicle"),
    "origin": _place,
    "destination": _place,
    "count": lambda count, _: "it cannot be negative" if count < 0 else None,
    "window": lambda window, _: "it must be at least 1" if window < 1 else None,
    **dict.fromkeys(("limit", "blink", "discount", "strength", "length"), _number),
}
_BY_CALL: dict[str, dict[str, Check]] = {
    "add_routes": {"starts": _starts, "stops": _stops},
    "begin_quote": {"stop": _pooled_stop},
    "cheapest_vehicle": {"route": _used_route},
    # An empty route's head will do here, and the call itself refuses the rest.
    "insert": {"stop": _pooled_stop, "after": _node},
    "insert_cheapest": {"stop": _pooled_stop},
    "insertion_cost": {
        "stop": _pooled_stop,
        "vehicle": lambda vehicle, call: None if vehicle == NONE else _vehicle(vehicle, call),
    },
    # It is the usual test at the end of a walk along a route.
    "is_routed": {"stop": _node},
    "offer_beside": {"stops": _stops},
    "offer_route": {"route": _used_route},
    "remove": {"stop": _routed_stop},
    "reverse": {"first": _routed_stop, "last": _routed_stop},
    "route_stops": {"stops": _room_for_route},
    **{
        name: {"index": lambda index, call: _among(index, call[0].journal.route_count, "touched route")}
        for name in ("touched_route", "committed_stop_count")
    },
    "vehicle_change_cost": {"route": _used_route},
}


def check_calls_from_python(exported: Iterable[object]) -> None:
    """Give the checks to the compiled functions among these, each of which takes a solution or a model first."""
    for call in exported:
        if isinstance(call, Compiled):
            call.checks = _BY_NAME | _BY_CALL.get(call.function.__name__, {})
    method_checks["stop"] = lambda stop, call: _stop(stop, call) if hasattr(call[0], "model") else None
