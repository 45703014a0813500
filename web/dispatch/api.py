"""The endpoints of the dispatcher's page."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any

from attrs import asdict, evolve
from starlette.responses import Response

from ...core import InputError, Match, Parameter, Plan, Problem, find_writer, parameters, render, suggestion
from ..calls import Call, attachment, reply
from ..catalogue import recipe_from, writing_options
from ..fields import checked, from_text
from ..limits import Refusal
from ..notices import collecting
from ..run_api import search_fields
from . import optimising, setting_up, views
from .addresses import geocoder_of
from .board import Board
from .day import Day
from .desk import Desk
from .edits import EDITS
from .intake import Intake


def list_days(desk: Desk, call: Call) -> Response:
    return reply({"days": desk.days(), "lasting": desk.lasting})


def add_day(desk: Desk, call: Call) -> Response:
    """From uploaded files; or from a `problem` of the workbench, perhaps with the plan of one of its `run`s."""
    if call.files:
        name = call.options.get("name") or (PurePath(*call.files).stem if len(call.files) == 1 else "Tables")
        return _shown(setting_up.begin(desk, name[:100], call.files), 201)
    given = checked(call.json(), Parameter("problem", "text", ""), Parameter("run", "text", None, optional=True))
    job = call.workspace.job(given["run"]) if given["run"] else None
    kept = job.problem if job else call.workspace.problem(given["problem"])
    return _shown(setting_up.begin_with(desk, kept.problem, job.plan if job else None), 201)


def get_day(desk: Desk, call: Call) -> Response:
    return _shown(desk.day(call.path["id"]))


def get_progress(desk: Desk, call: Call) -> Response:
    with (day := desk.day(call.path["id"])).lock:
        return reply(views.progress_view(day))


def get_problem(desk: Desk, call: Call) -> Response:
    with (day := desk.day(call.path["id"])).lock:
        problem = day.problem(day.state)
        return reply(views.problem_view(problem, call.workspace.drawing) | {"digest": day.state.problem})


def remove_day(desk: Desk, call: Call) -> Response:
    desk.remove(desk.day(call.path["id"]))
    return Response(status_code=204)


def revise_setup(desk: Desk, call: Call) -> Response:
    """Open the draft or replace it, or else its files, and tell how it reads."""
    with (day := desk.day(call.path["id"])).lock:
        _refuse_if_busy(day)
        draft = setting_up.draft_of(day)
        if call.files:
            draft = evolve(draft, files={name: day.blobs.put(data) for name, data in call.files.items()})
        elif (given := call.json().get("setup")) is not None:
            draft = setting_up.revised(day, given)
        intake = Intake(day, draft, desk.habits()).read()
        day.save(evolve(day.record, draft=intake.setup))
        return reply(intake.summary())


def finish_setup(desk: Desk, call: Call) -> Response:
    with (day := desk.day(call.path["id"])).lock:
        _refuse_if_busy(day)
        setting_up.finish(desk, day)
        return _shown(day)


def drop_setup(desk: Desk, call: Call) -> Response:
    with (day := desk.day(call.path["id"])).lock:
        if day.record.states:
            day.save(evolve(day.record, draft=None))
        else:
            desk.remove(day)
    return Response(status_code=204)


def edit_day(desk: Desk, call: Call) -> Response:
    """Carry out an edit, or with `trial` only tell what it would do."""
    with _changing(desk, call) as (day, request):
        name, trial = request.pop("edit", None), request.pop("trial", False)
        if name in ("undo", "redo") and not trial:
            day.step(-1 if name == "undo" else 1)
            return _shown(day)
        if not isinstance(name, str) or name not in EDITS:
            raise InputError(f'there is no edit "{name}".{suggestion(str(name), EDITS)}')
        before = _board(day)
        after = EDITS[name](before, request)
        if trial:
            return reply(views.difference(before, after))
        if after.problem is not before.problem:
            after.state = evolve(after.state, problem=day.keep(after.problem))
        day.advance(after.state)
        return reply(views.day_view(day, after))


def optimise_day(desk: Desk, call: Call) -> Response:
    with _changing(desk, call) as (day, request):
        recipe = recipe_from(request.pop("recipe", "default"), call.workspace.registry)
        wishes = Parameter("keep_routes", "bool", False), Parameter("balance", "text", "", choices=optimising.BALANCES)
        options = checked(request, *wishes, *search_fields(call.workspace.limits))
        options["iterations"] = options.pop("iteration_limit")
        keep_routes, balance = options.pop("keep_routes"), options.pop("balance")
        day.save(evolve(day.record, balance=balance))
        wanted = optimising.Wishes(keep_routes=keep_routes, balance=balance, recipe=recipe, options=options)
        optimising.start(day, _board(day), wanted)
        return reply(views.progress_view(day), 202)


def stop_optimising(desk: Desk, call: Call) -> Response:
    if job := desk.day(call.path["id"]).job:
        call.workspace.stop_job(job)
    return Response(status_code=204)


def send_to_workbench(desk: Desk, call: Call) -> Response:
    with (day := desk.day(call.path["id"])).lock:
        return reply(call.workspace.add_problem(_named(day, day.problem(day.state)), "from a day").summary(), 201)


def find_address(desk: Desk, call: Call) -> Response:
    if (geocoder := geocoder_of(call.workspace, desk.habits().setup.places, {})) is None:
        raise Refusal(404, "this server has no map to look addresses up in. Start it with --map FILE.")
    text = checked(call.options, Parameter("text", "text", ""))["text"].strip()[:300]
    [match] = geocoder.locate([text], lambda done, total: None) if text else [Match((), "unsure")]
    return reply(asdict(match))


def download_plan(desk: Desk, call: Call) -> Response:
    """The plan under the routes' names. A lone driver's page comes as it is, not in an archive."""
    with (day := desk.day(call.path["id"])).lock:
        board, name = _board(day), day.record.name
    ending, plugins = call.path["ending"], call.workspace.registry.plugins
    writer = find_writer(ending, Plan, plugins)
    options = from_text(call.options, writing_options(writer))
    if "route_names" in parameters(writer):
        options["route_names"] = [lane.name for lane in board.state.used]
    source = evolve(_named(day, board.problem), warnings=board.state.warnings)
    plan = evolve(board.plan, problem=name, source=source, broken=tuple(text for _, text in board.faults()))
    with collecting([]):
        data = render(plan, ending, plugins, **options)
    if route := options.get("route"):
        name = f"{name}-{board.state.used[route - 1].name}"
        if writer.name == "drivers":
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                data, ending = archive.read(archive.namelist()[0]), "html"
    return attachment(data, name, ending)


def download_problem(desk: Desk, call: Call) -> Response:
    with (day := desk.day(call.path["id"])).lock:
        problem, ending = _named(day, day.problem(day.state)), call.path["ending"]
    return attachment(render(problem, ending, call.workspace.registry.plugins), f"{problem.name}-orders", ending)


DAY_ENDPOINTS = (
    ("GET", "/page/days", list_days),
    ("POST", "/page/days", add_day),
    ("GET", "/page/days/{id}", get_day),
    ("DELETE", "/page/days/{id}", remove_day),
    ("GET", "/page/days/{id}/progress", get_progress),
    ("GET", "/page/days/{id}/problem", get_problem),
    ("POST", "/page/days/{id}/setup", revise_setup),
    ("POST", "/page/days/{id}/setup/finish", finish_setup),
    ("DELETE", "/page/days/{id}/setup", drop_setup),
    ("POST", "/page/days/{id}/edits", edit_day),
    ("POST", "/page/days/{id}/optimise", optimise_day),
    ("POST", "/page/days/{id}/stop", stop_optimising),
    ("POST", "/page/days/{id}/workbench", send_to_workbench),
    ("GET", "/page/days/{id}/plan.{ending}", download_plan),
    ("GET", "/page/days/{id}/problem.{ending}", download_problem),
    ("GET", "/page/address", find_address),
)


def _board(day: Day) -> Board:
    return Board(day.state, day.problem(day.state), day.workspace.registry)


def _named(day: Day, problem: Problem) -> Problem:
    return evolve(problem, name=day.record.name)


def _shown(day: Day, status: int = 200) -> Response:
    with day.lock:
        return reply(views.day_view(day, _board(day) if day.record.states else None), status)


def _refuse_if_busy(day: Day) -> None:
    if day.busy:
        raise Refusal(409, "the routes are being planned. Wait for that, or stop it.")


@contextmanager
def _changing(desk: Desk, call: Call) -> Iterator[tuple[Day, dict[str, Any]]]:
    """The day and the request. A request names stops by position, so it must come from a page that is up to date."""
    day, request = desk.day(call.path["id"]), call.json()
    with day.lock:
        _refuse_if_busy(day)
        if request.pop("revision", None) != day.record.revision:
            raise Refusal(409, "the day was changed in another window. Look at it again, and then repeat the step.")
        yield day, request
