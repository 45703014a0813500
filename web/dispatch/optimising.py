"""Letting the search improve a day, around what is locked and what has happened."""

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

from attrs import evolve, frozen

from ...core import InputError, Plan, Problem, Recipe, counted
from ...replanning import replan
from ..runs import Job, KeptProblem
from .board import Board
from .day import Day
from .lanes import adopting
from .state import State

BALANCES = ("", "duration", "distance", "stops")
# The share of the time for the first of two searches, which finds how many vehicles the balanced one may use.
FIRST_SHARE = 0.3


@frozen(kw_only=True)
class Wishes:
    """`balance` is the measure to even out, if any. `options` go to `solve`."""

    keep_routes: bool
    balance: str
    recipe: Recipe
    options: Mapping[str, Any]


def start(day: Day, board: Board, wishes: Wishes) -> None:
    if broken := [text for lane, text in board.faults() if lane and lane.locked]:
        raise InputError(*(f"{text}. Unlock the route, so that it can be mended." for text in broken))
    job = Job(label=day.record.name, problem=KeptProblem(day.id, board.problem, "day", ()))
    job.errand = partial(_optimise, day, job, day.record.revision, board, wishes)
    day.workspace.add_errand(job)
    day.job = job


def _optimise(day: Day, job: Job, revision: int, first: Board, wishes: Wishes, plugins: tuple[object, ...]) -> None:
    board, options = first, dict(wishes.options)
    if options["time_limit"] is None and options["iterations"] is None:
        options["time_limit"] = wishes.recipe.stopping.time_limit(len(board.problem.stops))
    balancing = bool(wishes.balance and board.problem.stops)
    if not balancing or board.verdict.missing or board.verdict.broken or not board.state.used:
        share = FIRST_SHARE if balancing else 1
        board = _search(board, board.problem, wishes, _scaled(options, share), plugins)
        options = _scaled(options, 1 - share)
    if balancing and board.state.used and not job.stop_asked:
        # Stops that have only just been given a route are still free to leave it.
        kept = [(it.itinerary.period, stop) for it in first.state.used for stop in it.itinerary.stops]
        locks = (*first.state.locks, *kept * wishes.keep_routes)
        board = Board(evolve(board.state, locks=locks), board.problem, board.registry)
        problem = balanced(board.problem, board.plan, wishes.balance)
        board = _search(board, problem, evolve(wishes, keep_routes=False), options, plugins)
    label = "Fit in" if wishes.keep_routes else "Optimise"
    state = evolve(board.state, label=label, locks=first.state.locks)
    with day.lock:
        if day.record.revision != revision:
            raise InputError("the day was changed elsewhere meanwhile, so the result was not used.")
        day.advance(first.after(_with_changes(first.state, state)).state)


def _scaled(options: dict[str, Any], share: float) -> dict[str, Any]:
    return options | {"time_limit": options["time_limit"] and options["time_limit"] * share}


def _search(board: Board, problem: Problem, wishes: Wishes, options: dict[str, Any], plugins: Any) -> Board:
    state = board.state
    try:
        result = replan(
            problem,
            [lane.itinerary for lane in state.used],
            wishes.recipe,
            keep_routes=wishes.keep_routes,
            now=state.now,
            locked_stops=state.locks,
            locked_routes=[index for index, lane in enumerate(state.used) if lane.locked],
            plugins=plugins,
            **options,
        )
    except InputError as error:
        raise InputError(*map(board.reworded, error.faults)) from None
    return board.after(adopting(state, board.problem, result.plan, result.origins))


def balanced(problem: Problem, plan: Plan, measure: str) -> Problem:
    """The problem with a price on its longest route, such that shortening that by 1% is worth about 1% of the cost.

    An unlimited kind of vehicle is held to as many as the plan uses. Otherwise each stop might get its own.
    """
    sizes = {
        "duration": sum(route.end - route.start for route in plan.routes),
        "distance": sum(route.distance for route in plan.routes),
        "stops": sum(len(route.visits) for route in plan.routes),
    }
    periods = len({route.period for route in plan.routes})
    cost = (sum(route.cost for route in plan.routes) or 1.0) / periods
    rule = {"name": "longest-route", "of": measure, "cost": cost * len(plan.routes) / (sizes[measure] or 1.0)}
    used = Counter((route.period, route.vehicle) for route in plan.routes)
    vehicles = [
        evolve(it, count=max(1, *(used[period, it.id] for period in problem.periods)))
        if it.count == "unlimited"
        else it
        for it in problem.vehicles
    ]
    return evolve(problem, vehicles=vehicles, plan_rules=(*problem.plan_rules, rule))


def _with_changes(before: State, after: State) -> State:
    """The later state, with a note of the stops that came, went or changed route."""
    old, new = (
        {(lane.itinerary.period, stop): lane.key for lane in state.lanes for stop in lane.itinerary.stops}
        for state in (before, after)
    )
    if not old:
        return evolve(after, note="", moved=())
    added, moved = [it for it in new if it not in old], [it for it in new if old.get(it, new[it]) != new[it]]
    tally = {"fitted in": added, "moved to another route": moved, "taken off the routes": old.keys() - new.keys()}
    parts = [f"{counted(len(stops), 'stop')} {what}" for what, stops in tally.items() if stops]
    parts += ["no stop changed route"] * (not moved)
    return evolve(after, note=", ".join(parts).capitalize() + ".", moved=(*added, *moved))
