"""A day in the shape in which the page draws it. Stops are positions in the problem's list."""

from typing import Any

from ...core import Problem
from ..drawing import Drawing
from .board import Board
from .day import Day
from .state import Lane

Json = dict[str, Any]


def progress_view(day: Day) -> Json:
    job, record = day.job, day.record
    work = job and {"state": job.state, "active": job.active, "stopping": job.stop_asked, "faults": job.faults}
    return {"revision": record.revision, "work": work and job and work | {"fraction": job.progress["fraction"]}}


def day_view(day: Day, board: Board | None) -> Json:
    record = day.record
    view = progress_view(day) | {"id": day.id, "name": record.name, "in_setup": record.draft is not None}
    if board is None:
        return view
    state, positions, later = board.state, board.rules.positions, record.states[record.cursor + 1 :]
    drawing, faults = day.workspace.drawing, board.faults()
    plan = drawing.scene(board.plan)
    for lane, route in zip(state.used, plan["routes"], strict=True):
        route |= {"name": _title(lane), "colour": drawing.route_colour(lane.key)}
    for item in plan["unserved"]:
        # A stop that fits may as well have been taken off by hand, or added since the search.
        item["reason"] = item["reason"].removeprefix("the search ended before placing it: ")
    routes = {lane.key: index for index, lane in enumerate(state.used)}
    lost_map = state.on_map and not day.workspace.roads
    return view | {
        "problem": state.problem,
        "plan": plan,
        "lanes": [_lane(board, lane, drawing, faults) | {"route": routes.get(lane.key)} for lane in state.lanes],
        "faults": [text for lane, text in faults if lane is None],
        "locks": [positions[period][name] for period, name in state.locks],
        "moved": [positions[period][name] for period, name in state.moved],
        "warnings": [*state.warnings, *["This day was planned on a map file. Start with --map to see it."] * lost_map],
        "note": state.note,
        "now": state.now,
        "balance": record.balance,
        "undo": state.label if record.cursor else None,
        "redo": later[0].label if later else None,
    }


def _title(lane: Lane) -> str:
    return lane.name if lane.itinerary.period is None else f"{lane.itinerary.period} · {lane.name}"


def _lane(board: Board, lane: Lane, drawing: Drawing, faults: list[tuple[Lane | None, str]]) -> Json:
    route, own = lane.itinerary, [text for owner, text in faults if owner is lane]
    positions = board.rules.positions[route.period]
    named = ((name, [text for text in own if f'"{name}"' in text]) for name in route.stops) if own else ()
    return {
        "key": lane.key,
        "name": lane.name,
        "title": _title(lane),
        "colour": drawing.route_colour(lane.key),
        "period": route.period,
        "locked": lane.locked,
        "reloads": bool(board.rules.fleet[route.vehicle].vehicle.reload_depots),
        "begun": board.present.commitment(route).timed,
        "faults": own,
        "flagged": {positions[name]: texts for name, texts in named if texts},
    }


def problem_view(problem: Problem, drawing: Drawing) -> Json:
    """The scene, with what the page's lists and its form of an order need beyond that."""
    scene = drawing.scene(problem)
    for drawn, stop in zip(scene["stops"], problem.stops, strict=True):
        drawn |= {"demand": stop.demand, "returns": stop.pickup, "data": dict(stop.data)}
    return scene | {"straight": problem.geographic and problem.uses_metric}


def difference(before: Board, after: Board) -> Json:
    """What an edit would do to the cost, and the rules that would then be broken on the routes that it touches."""
    known = {text for _, text in before.faults()}
    old = {lane.key: lane.itinerary for lane in before.state.lanes}
    faults = [
        text
        for lane, text in after.faults()
        if text not in known or (lane is not None and lane.itinerary != old.get(lane.key))
    ]
    return {"change": after.plan.cost - before.plan.cost, "faults": faults}
