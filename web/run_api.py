"""The endpoints for runs."""

from attrs import NOTHING
from starlette.responses import Response

from ..core import InputError, Parameter, Plan, available_cores, check, find_writer, read_plan, render
from .calls import Call, attachment, reply
from .catalogue import recipe_from, writing_options
from .fields import checked, from_text
from .limits import Limits, Refusal
from .notices import collecting
from .runs import Job

LABEL_LENGTH = 200


_RUN_FIELDS = (
    Parameter("problem", "text", NOTHING),
    Parameter("label", "text", ""),
    Parameter("start", "text", None, optional=True),
)


def search_fields(limits: Limits) -> tuple[Parameter, ...]:
    return (
        Parameter("time_limit", "float", None, optional=True, above=0, at_most=limits.run_seconds),
        Parameter("iteration_limit", "int", None, optional=True, at_least=1),
        Parameter("seed", "int", 1, at_least=0),
        Parameter("threads", "int", None, optional=True, at_least=1, at_most=available_cores()),
    )


def submit_run(call: Call) -> Response:
    workspace, request = call.workspace, call.json()
    given = request.pop("recipe", "default")
    options = checked(request, *_RUN_FIELDS, *search_fields(workspace.limits))
    problem, start = workspace.problem(options.pop("problem")), options.pop("start")
    job = Job(
        label=options.pop("label")[:LABEL_LENGTH] or (given if isinstance(given, str) else "custom"),
        problem=problem,
        recipe=recipe_from(given, workspace.registry),
        start=None if start is None else _plan_of(workspace.job(start)),
        options=options,
    )
    workspace.add_job(job)
    return reply(job.summary(), 202)


def upload_plan(call: Call) -> Response:
    """A plan from a file becomes a finished run, to compare with or to continue."""
    workspace, plugins = call.workspace, call.workspace.registry.plugins
    kept = workspace.problem(call.path["id"])
    name, data = (call.files or {"plan": call.body}).popitem()
    job = Job(label=name[:LABEL_LENGTH], problem=kept, state="finished")
    with collecting(job.warnings):
        verdict = check(kept.problem, read_plan(data, kept.problem, plugins, name=name), plugins)
    if verdict.broken:
        raise InputError(*verdict.broken).at(name)
    job.conclude(verdict.plan, workspace.drawing)
    workspace.add_job(job)
    return reply(job.summary(), 201)


def list_runs(call: Call) -> Response:
    return reply([job.summary() for job in call.workspace.jobs()])


def get_run(call: Call) -> Response:
    job = call.workspace.job(call.path["id"])
    return reply(job.summary() | {"recipe": job.recipe.as_dict() if job.recipe else None, "curve": job.curve})


def stop_run(call: Call) -> Response:
    job = call.workspace.job(call.path["id"])
    call.workspace.stop_job(job)
    return reply(job.summary(), 202)


def remove_run(call: Call) -> Response:
    call.workspace.remove_job(call.path["id"])
    return Response(status_code=204)


def download_plan(call: Call) -> Response:
    job, ending, plugins = call.workspace.job(call.path["id"]), call.path["ending"], call.workspace.registry.plugins
    options = from_text(call.options, writing_options(find_writer(ending, Plan, plugins)))
    with collecting(job.warnings):
        data = render(_plan_of(job), ending, plugins, **options)
    return attachment(data, f"{job.problem.problem.name or 'plan'}-run-{job.number}", ending)


def _plan_of(job: Job) -> Plan:
    if job.plan is None:
        cause = "has not ended yet. Wait for it, or stop it" if job.active else "ended without a plan"
        raise Refusal(409, f"run {job.number} {cause}.")
    return job.plan
