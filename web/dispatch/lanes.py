"""The lanes of the board: changing the stops of one, and fitting them all to another problem or plan."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import count

from attrs import evolve

from ...core import Itinerary, Plan, Problem, Reload
from ...replanning.earlier import itineraries_of
from .state import Lane, State, StopKey

# What a route calls at: a stop by its id, or a reload.
Call = str | Reload


def calls_of(itinerary: Itinerary) -> list[Call]:
    calls: list[Call] = list(itinerary.stops)
    for reload in reversed(itinerary.reloads):
        calls.insert(reload.before, reload)
    return calls


def with_calls(itinerary: Itinerary, calls: Iterable[Call]) -> Itinerary:
    """The same vehicle with these calls, and as yet without times. A reload that begins no trip is left out."""
    stops: list[str] = []
    reloads: dict[int, Reload] = {}
    for call in calls:
        if isinstance(call, str):
            stops.append(call)
        else:
            reloads[len(stops)] = Reload(len(stops), call.depot)
    between = tuple(reload for reload in reloads.values() if 0 < reload.before < len(stops))
    return Itinerary(itinerary.vehicle, tuple(stops), itinerary.period, reloads=between)


def replaced(state: State, *changed: Lane) -> State:
    by_key = {lane.key: lane for lane in changed}
    return evolve(state, lanes=tuple(by_key.get(lane.key, lane) for lane in state.lanes))


def fitted(state: State, problem: Problem, retimed: Collection[StopKey] | None = None) -> State:
    """The state without the stops, vehicles and depots that a changed problem lacks.

    Routes that lose something or have one of the stops `retimed` lose their times; without that argument, all do.
    """
    stops = {(stop.period, stop.id) for stop in problem.stops}
    vehicles = {vehicle.id: vehicle for vehicle in problem.vehicles}
    depots = {depot.id for depot in problem.depots}
    used: Counter[tuple[str | None, str]] = Counter()
    kept = {}
    for lane in sorted(state.lanes, key=lambda lane: not lane.itinerary.stops):
        old, kind = lane.itinerary, _kind(lane.itinerary)
        used[kind] += 1
        if old.vehicle not in vehicles or old.period not in problem.periods:
            continue
        if not _has_room(vehicles[old.vehicle].count, used[kind] - 1):
            continue
        calls = [
            it for it in calls_of(old) if ((old.period, it) in stops if isinstance(it, str) else it.depot in depots)
        ]
        touched = retimed is None or calls != calls_of(old) or any((old.period, it) in retimed for it in old.stops)
        kept[lane.key] = evolve(lane, itinerary=with_calls(old, calls)) if touched else lane
    return evolve(state, lanes=tuple(kept[lane.key] for lane in state.lanes if lane.key in kept))


def adopting(state: State, problem: Problem, plan: Plan, origins: Sequence[int | None] = ()) -> State:
    """The state with a plan's routes. Each goes to the lane of its origin among those used, or else to a free one."""
    chosen = {index: state.used[origin].key for index, origin in enumerate(origins) if origin is not None}
    lanes = {lane.key: evolve(lane, itinerary=with_calls(lane.itinerary, ())) for lane in state.lanes}
    for index, itinerary in enumerate(itineraries_of(plan)):
        if index not in chosen:
            free = (it for it in lanes.values() if _kind(it.itinerary) == _kind(itinerary))
            lane = next((it for it in free if it.key not in chosen.values()), None)
            lane = lane or _new_lane(problem, list(lanes.values()), itinerary)
            lanes[lane.key], chosen[index] = lane, lane.key
        lanes[chosen[index]] = evolve(lanes[chosen[index]], itinerary=itinerary)
    return evolve(state, lanes=tuple(lanes.values()))


def with_spares(state: State, problem: Problem) -> State:
    """The state with an empty lane to drop stops on, for each kind of vehicle of which there is one left."""
    lanes = [lane if lane.itinerary.stops else evolve(lane, locked=False) for lane in state.lanes]
    taken = Counter(_kind(lane.itinerary) for lane in lanes)
    spare = {_kind(lane.itinerary) for lane in lanes if not lane.itinerary.stops}
    for period in problem.periods:
        for vehicle in problem.vehicles:
            if (period, vehicle.id) not in spare and _has_room(vehicle.count, taken[period, vehicle.id]):
                lanes.append(_new_lane(problem, lanes, Itinerary(vehicle.id, (), period)))
    planned = {(lane.itinerary.period, stop) for lane in lanes for stop in lane.itinerary.stops}
    periods = {period: position for position, period in enumerate(problem.periods)}
    lanes.sort(key=lambda lane: (periods[lane.itinerary.period], lane.key))
    return evolve(state, lanes=tuple(lanes), locks=tuple(stop for stop in state.locks if stop in planned))


def _kind(itinerary: Itinerary) -> tuple[str | None, str]:
    return itinerary.period, itinerary.vehicle


def _has_room(available: int | str, taken: int) -> bool:
    return isinstance(available, str) or taken < available


def _new_lane(problem: Problem, lanes: list[Lane], itinerary: Itinerary) -> Lane:
    keys = {lane.key for lane in lanes}
    names = {lane.name for lane in lanes if lane.itinerary.period == itinerary.period}
    vehicle = next(vehicle for vehicle in problem.vehicles if vehicle.id == itinerary.vehicle)
    name = vehicle.id
    if vehicle.count != 1 or name in names:
        name = next(numbered for number in count(1) if (numbered := f"{vehicle.id} {number}") not in names)
    return Lane(key=next(key for key in count() if key not in keys), name=name, itinerary=itinerary)
