"""What the dispatcher does by hand. Each edit gives the next board, which may break rules, or refuses with a reason."""

from collections.abc import Callable
from typing import Any

from attrs import NOTHING, evolve

from ...core import InputError, Itinerary, Parameter, Reload, Stop, price_itinerary, route_faults
from ..fields import checked
from ..notices import collecting
from .board import Board
from .lanes import Call, calls_of, fitted, replaced, with_calls
from .orders import amended, partner_of
from .state import Amendment, Lane, State, StopKey

NAME_LENGTH = 60
# How many places on a route are timed in full when a stop is dropped on the route as a whole.
PLACES_TRIED = 24
_STOP = Parameter("stop", "int", NOTHING, at_least=0)
_LANE = Parameter("lane", "int", NOTHING)
_ON = Parameter("on", "bool", NOTHING)


def move(board: Board, request: dict[str, Any]) -> Board:
    """Put a stop before a lane's call of some position, else at its best place there; or, with no lane, on none."""
    given = checked(request, _STOP, _optional("lane", "int"), _optional("before", "int", at_least=0))
    stop, state = board.stop(given["stop"]), board.state
    source, target = state.lane_of(stop), None if given["lane"] is None else board.lane(given["lane"])
    partner = partner_of(board.problem, stop)
    # A shipment's stops change route together.
    moving = [stop[1]] if partner is None or (source and source is target) else _in_order(board, stop, partner)
    _refuse_if_bound(board, stop, moving, source, target)
    changed = []
    if source and source is not target:
        rest = with_calls(source.itinerary, (call for call in calls_of(source.itinerary) if call not in moving))
        changed.append(_rerouted(board, source, [rest]))
    if target:
        changed.append(_rerouted(board, target, _insertions(board, target, moving, given["before"])))
    label = f'Move "{stop[1]}" to {target.name}' if target else f'Take "{stop[1]}" off its route'
    return board.after(_step(replaced(state, *changed), label))


def lock_stop(board: Board, request: dict[str, Any]) -> Board:
    given = checked(request, _STOP, _ON)
    stop, state = board.stop(given["stop"]), board.state
    if state.lane_of(stop) is None:
        raise InputError(f'"{stop[1]}" is on no route to which it could be locked.')
    locks = (*(other for other in state.locks if other != stop), *[stop] * given["on"])
    return board.after(_step(evolve(state, locks=locks), f'{"Lock" if given["on"] else "Unlock"} "{stop[1]}"'))


def lock_route(board: Board, request: dict[str, Any]) -> Board:
    given = checked(request, _LANE, _ON)
    lane = evolve(board.lane(given["lane"]), locked=given["on"])
    return board.after(_step(replaced(board.state, lane), f"{'Lock' if lane.locked else 'Unlock'} {lane.name}"))


def rename(board: Board, request: dict[str, Any]) -> Board:
    given = checked(request, _LANE, Parameter("name", "text", NOTHING))
    lane, name = board.lane(given["lane"]), " ".join(given["name"].split())
    if not 0 < len(name) <= NAME_LENGTH:
        raise InputError(f"a route's name needs from 1 to {NAME_LENGTH} characters.")
    peers = (it for it in board.state.lanes if it is not lane and it.itinerary.period == lane.itinerary.period)
    if any(it.name == name for it in peers):
        raise InputError(f'another route is named "{name}".')
    return board.after(_step(replaced(board.state, evolve(lane, name=name)), f"Rename {lane.name}"))


def reload(board: Board, request: dict[str, Any]) -> Board:
    """Add or remove a reload just before a stop."""
    given = checked(request, _STOP, _ON)
    stop = board.stop(given["stop"])
    if (lane := board.state.lane_of(stop)) is None or (call := _reload_of(board, lane)) is None:
        raise InputError(f'"{stop[1]}" is not on a route that may reload.')
    _refuse_if_bound(board, stop, [], lane, lane)
    calls = calls_of(lane.itinerary)
    at = calls.index(stop[1])
    head = calls[: at - 1] if at and isinstance(calls[at - 1], Reload) else calls[:at]
    lane = _rerouted(board, lane, [with_calls(lane.itinerary, [*head, *[call] * given["on"], *calls[at:]])])
    label = f'{"Add a" if given["on"] else "Remove the"} reload before "{stop[1]}"'
    return board.after(_step(replaced(board.state, lane), label))


def set_now(board: Board, request: dict[str, Any]) -> Board:
    now = checked(request, _optional("now", "float", at_least=0, at_most=1e6))["now"]
    if now is not None and len(board.problem.periods) > 1:
        raise InputError("the present time can be set only for a day with one period.")
    return board.after(_step(evolve(board.state, now=now), "Set the time"))


def amend(board: Board, request: dict[str, Any]) -> Board:
    """Add the order `id`; or change the one at the position `stop`, or without `values` cancel it."""
    values = request.pop("values", None)
    fields = _optional("stop", "int", at_least=0), _optional("id", "text"), _optional("period", "text")
    given, state = checked(request, *fields), board.state
    if new := given["stop"] is None:
        named = Stop(given["id"] or "", period=given["period"])
        stop = named.period, named.id
    else:
        stop = board.stop(given["stop"])
    if not isinstance(values, dict) and (new or values is not None):
        raise InputError("values: expected the order's keys.")
    if new and stop[0] not in board.problem.periods:
        raise InputError("period: expected one of the day's periods.")
    if lane := None if new else state.lane_of(stop):
        begun = board.present.commitment(lane.itinerary)
        if stop[1] in lane.itinerary.stops[: begun.timed] and (values is None or values.keys() - {"data"}):
            raise InputError(f'{lane.name} has served "{stop[1]}", or is driving there. Clear the time to change it.')
    amendment, warnings = Amendment(stop=stop, values=values, new=new), list(state.warnings)
    with collecting(warnings):
        problem = amended(board.problem, [amendment])
    state = evolve(state, amendments=(*state.amendments, amendment), warnings=tuple(warnings))
    state = fitted(state, problem, [stop] if values and values.keys() - {"data"} else [])
    return board.after(
        _step(state, f'{"Add" if new else "Cancel" if values is None else "Change"} "{stop[1]}"'), problem
    )


EDITS: dict[str, Callable[[Board, dict[str, Any]], Board]] = {
    edit.__name__: edit for edit in (move, lock_stop, lock_route, rename, reload, set_now, amend)
}


def _optional(name: str, kind: Any, **limits: Any) -> Parameter:
    return Parameter(name, kind, None, optional=True, **limits)


def _step(state: State, label: str) -> State:
    return evolve(state, label=label, note="", moved=())


def _in_order(board: Board, stop: StopKey, partner: StopKey) -> list[str]:
    collects = any((it.period, it.from_) == stop for it in board.problem.shipments)
    return [stop[1], partner[1]] if collects else [partner[1], stop[1]]


def _refuse_if_bound(board: Board, stop: StopKey, moving: list[str], source: Lane | None, target: Lane | None) -> None:
    if locked := next((lane for lane in (source, target) if lane and lane.locked), None):
        raise InputError(f"{locked.name} is locked.")
    if target and target.itinerary.period != stop[0]:
        raise InputError(f'"{stop[1]}" belongs to another period than {target.name}.')
    for name in moving if source and source is not target else ():
        assert source is not None
        if (stop[0], name) in board.state.locks:
            raise InputError(f'"{name}" is locked to {source.name}.')
        if target and name in board.present.aboard(source.itinerary):
            raise InputError(f'the goods for "{name}" are on board {source.name}.')


def _reload_of(board: Board, lane: Lane) -> Reload | None:
    """At the vehicle's own depot if it may reload there."""
    terms = board.rules.fleet[lane.itinerary.vehicle]
    depots = sorted(terms.vehicle.reload_depots, key=lambda depot: depot != terms.home.id)
    return Reload(0, depots[0]) if depots else None


def _insertions(board: Board, lane: Lane, moving: list[str], before: int | None) -> list[Itinerary]:
    """The routes that the lane could become, the shortest first. The last may add a trip, where that is allowed."""
    route, calls = lane.itinerary, calls_of(lane.itinerary)
    rest = [call for call in calls if call not in moving]
    places = range(len(rest) + 1) if before is None else [sum(call not in moving for call in calls[:before])]
    orders: list[list[Call]] = [[*rest[:at], *moving, *rest[at:]] for at in places]
    if len(orders) > 1:
        orders.sort(key=lambda order: _detour(board, route, order, moving))
    if (call := _reload_of(board, lane)) and rest and (before is None or before >= len(calls)):
        orders.insert(min(len(orders), PLACES_TRIED - 1), [*rest, call, *moving])
    return [with_calls(route, order) for order in orders]


def _detour(board: Board, route: Itinerary, order: list[Call], moving: list[str]) -> float:
    rules, terms = board.rules, board.rules.fleet[route.vehicle]
    first, last = order.index(moving[0]), order.index(moving[-1])

    def length(*ends: int) -> float:
        calls = (order[at] if 0 <= at < len(order) else Reload(0, terms.home.id) for at in ends)
        stops = rules.problem.stops
        a, b = (
            stops[rules.positions[route.period][it]] if isinstance(it, str) else rules.depots[it.depot] for it in calls
        )
        return rules.leg(terms.vehicle, a, b)[0]

    return length(first - 1, first) + length(last, last + 1) - length(first - 1, last + 1)


def _rerouted(board: Board, lane: Lane, choices: list[Itinerary]) -> Lane:
    """The lane with the choice that breaks the fewest rules, and of those the cheapest."""
    present, rules = board.present, board.rules
    objections = [present.objection(lane, choice) for choice in choices]
    allowed = [choice for choice, objection in zip(choices, objections, strict=True) if not objection][:PLACES_TRIED]
    if not allowed:
        raise InputError(str(objections[-1]))
    if len(allowed) > 1:
        with collecting([]):
            priced = [price_itinerary(rules, it) for it in present.timed(present.commitment(lane.itinerary), allowed)]
        scores = [(len(route_faults(rules, it)), it.route.cost) for it in priced]
        allowed = [allowed[scores.index(min(scores))]]
    return evolve(lane, itinerary=allowed[0])
