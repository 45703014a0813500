"""`routeloom solve`."""

from typing import Annotated

import typer
from typer import Option

from .. import core
from ..core import Plan, PluginError, Problem
from .console import note, stderr, stdout
from .errors import ExitCode, report
from .inputs import load_problem
from .options import (
    SEARCH,
    Iterations,
    Plugins,
    ProblemFile,
    RecipeName,
    Seed,
    Settings,
    Threads,
    TimeLimit,
    plugins_from,
    settings_from,
)
from .outputs import Outputs, refuse_overwriting
from .progress import ProgressDisplay
from .read_flags import ReadFlags, with_read_flags
from .summary import show_plan

WRITING = "Writing"

Start = Annotated[
    str | None,
    Option(
        metavar="PLAN",
        help="Continue from an earlier plan, even if stops were added or removed since.",
        rich_help_panel=SEARCH,
    ),
]
Out = Annotated[
    list[str] | None,
    Option(
        metavar="FILE",
        help="Write the plan in the format that the ending names, such as .json, .html, .xlsx or .sol;"
        " - prints JSON. May be repeated.",
        rich_help_panel=WRITING,
    ),
]
WriteOptions = Annotated[
    list[str] | None,
    Option(metavar="KEY=VALUE", help="Set a parameter of a writer. May be repeated.", rich_help_panel=WRITING),
]
Times = Annotated[
    str | None,
    Option(metavar="auto|clock|number", help="Show times as 08:30 or as 510.", rich_help_panel=WRITING),
]
Tiles = Annotated[
    str | None,
    Option(
        metavar="osm|URL",
        help="Draw the report's map on street tiles, fetched when it is opened. A URL holds {z}/{x}/{y}.",
        rich_help_panel=WRITING,
    ),
]
TilesCredit = Annotated[str | None, Option(metavar="TEXT", help="Who made the tiles.", rich_help_panel=WRITING)]


@with_read_flags
def solve(
    problem: ProblemFile,
    *,
    out: Out = None,
    times: Times = None,
    tiles: Tiles = None,
    tiles_credit: TilesCredit = None,
    write_option: WriteOptions = None,
    recipe: RecipeName = "default",
    setting: Settings = None,
    time_limit: TimeLimit = None,
    iterations: Iterations = None,
    seed: Seed = 1,
    threads: Threads = None,
    start: Start = None,
    plugin: Plugins = None,
    reading: ReadFlags,
) -> None:
    """Plan routes for a problem. Ctrl-C ends the search and keeps the best plan so far."""
    plugins = plugins_from(plugin)
    flags = {"times": times, "tiles": tiles, "tiles_credit": tiles_credit}
    writing = settings_from(write_option, "--write-option") | {key: flag for key, flag in flags.items() if flag}
    outputs = Outputs.checked(out or (), Plan, writing, plugins)
    chosen = core.load_recipe(recipe, core.registry_with(plugins), settings_from(setting))
    loaded = load_problem(problem, reading, plugins)
    refuse_overwriting(outputs.targets, [*loaded.files, recipe, *plugins])
    earlier = None if start is None else core.read_plan(start, loaded.problem, plugins)
    if not out:
        note("No --out is given, so the plan will be summarised and not saved.")
    try:
        with ProgressDisplay() as display:
            plan = core.solve(
                loaded.problem,
                chosen,
                time_limit=time_limit,
                iterations=iterations,
                seed=seed,
                threads=threads,
                start=earlier,
                plugins=(*plugins, display),
            )
    except PluginError as error:
        if error.plan is None:
            raise
        failure = report(error)
        note("This is the best plan found before the failure.")
        _deliver(error.plan, loaded.problem, outputs)
        raise typer.Exit(failure) from None
    if plan.run is not None and plan.run.ended == "interrupted":
        note("Interrupted. This is the best plan so far.")
    if code := _deliver(plan, loaded.problem, outputs):
        raise typer.Exit(code)


def _deliver(plan: Plan, problem: Problem, outputs: Outputs) -> ExitCode | None:
    failure = outputs.write(plan)
    show_plan(plan, problem, stderr if outputs.takes_standard_output else stdout)
    return failure or (ExitCode.PARTIAL if plan.status == "partial" else None)
