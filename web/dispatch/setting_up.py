"""Making a day from an upload, and reading it again with another setup while keeping the work done on it."""

from typing import Any

from attrs import evolve
from cattrs import BaseValidationError, Converter, transform_error

from ...core import InputError, Plan, Problem, render
from ..notices import collecting
from .board import Board
from .day import Day
from .desk import Desk
from .intake import Intake, column_key
from .lanes import adopting, fitted
from .orders import amended
from .state import Setup, State

MOST_SERVICE = 24 * 60


def begin(desk: Desk, name: str, files: dict[str, bytes]) -> Day:
    """A new day, with a draft of its setup from the last ones."""
    habits, day = desk.habits(), desk.add(name, files)
    with day.lock:
        day.save(evolve(day.record, draft=Intake(day, draft_of(day), habits).with_habits()))
    return day


def begin_with(desk: Desk, problem: Problem, plan: Plan | None) -> Day:
    """A new day from a problem that has been read already, and perhaps a plan for it."""
    day = desk.add(problem.name or "Day", {"problem.json": render(problem, ".json", desk.workspace.registry.plugins)})
    with day.lock:
        _adopt(day, draft_of(day), problem, list(problem.warnings), plan)
    return day


def draft_of(day: Day) -> Setup:
    return day.record.draft or day.state.setup


def revised(day: Day, given: Any) -> Setup:
    """The setup that the page sent. Its files are the draft's, whatever it says."""
    if not isinstance(given, dict):
        raise InputError("setup: expected a JSON object.")
    try:
        setup = Converter(forbid_extra_keys=True).structure(given | {"files": draft_of(day).files}, Setup)
    except BaseValidationError as error:
        raise InputError(*(f"setup: {fault}." for fault in transform_error(error))) from None
    if not 0 <= setup.service <= MOST_SERVICE:
        raise InputError(f"the time at each stop must be from 0 to {MOST_SERVICE} minutes.")
    if not all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in setup.places.values()):
        raise InputError("setup: a place is not on the earth.")
    return setup


def finish(desk: Desk, day: Day) -> None:
    """Make the draft the day's setup, and remember it for the next day."""
    intake = Intake(day, draft_of(day), desk.habits()).read()
    if intake.problem is None:
        unplaced = (str(doubt) for doubt in intake.doubts if not doubt.taken)
        raise InputError(*intake.faults, *unplaced, *["there is no depot."] * intake.needs_depot)
    warnings = [*intake.warnings, *map(str, intake.doubts)]
    with collecting(warnings):
        problem = amended(intake.problem, day.state.amendments if day.record.states else (), again=True)
    if preview := intake.preview:
        desk.remember(intake.setup, preview.axes, set(map(column_key, preview.columns)))
    _adopt(day, intake.setup, problem, warnings, None)


def _adopt(day: Day, setup: Setup, problem: Problem, warnings: list[str], plan: Plan | None) -> None:
    record, registry, digest = day.record, day.workspace.registry, day.keep(problem)
    earlier = day.state if record.states else State(label="", setup=setup, problem=digest)
    board = Board(earlier, day.problem(earlier), registry)
    changes: dict[str, Any] = {"setup": setup, "problem": digest, "warnings": tuple(warnings), "note": "", "moved": ()}
    state = evolve(earlier, label="Change the setup", on_map=bool(problem.roads), **changes)
    state = evolve(state, now=None) if len(problem.periods) > 1 else state
    state = fitted(state, problem, () if digest == earlier.problem else None)
    if plan:
        state = adopting(state, problem, plan)
    day.advance(board.after(state, problem).state, evolve(record, draft=None))
