"""`routeloom solve`."""

import os
import sys
from functools import partial
from typing import Annotated, Any

import typer
from typer import Option

from .. import core
from ..core import Plan, PluginError, Problem, Recipe
from ..core.native.crashes import on_crash
from ..replanning import Replanning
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
from .replan_flags import KeepRoutes, LockRoutes, LockStops, MoveCost, Now, Today, show_changes, what_to_keep
from .summary import show_plan

WRITING = "Writing"
BEFORE_FAILURE = "This is the best plan found before the failure."

Start = Annotated[
    str | None,
    Option(
        metavar="PLAN",
        help="Continue from an earlier plan, even if stops were added or removed since.",
        rich_help_panel=SEARCH,
    ),
]
Cluster = Annotated[
    str | None,
    Option(
        metavar="ADDRESS",
        help="Spread seeds and periods over the workers of this Dask scheduler.",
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
    keep_routes: KeepRoutes = False,
    move_cost: MoveCost = None,
    now: Now = None,
    today: Today = None,
    lock_stop: LockStops = None,
    lock_route: LockRoutes = None,
    cluster: Cluster = None,
    plugin: Plugins = None,
    reading: ReadFlags,
) -> None:
    """Plan routes for a problem. Ctrl-C ends the search and keeps the best plan so far."""
    plugins = plugins_from(plugin)
    keeping = what_to_keep(start, keep_routes, move_cost, now, today, lock_stop, lock_route)
    flags = {"times": times, "tiles": tiles, "tiles_credit": tiles_credit}
    writing = settings_from(write_option, "--write-option") | {key: flag for key, flag in flags.items() if flag}
    outputs = Outputs.checked(out or (), Plan, writing, plugins)
    chosen = core.load_recipe(recipe, core.registry_with(plugins), settings_from(setting))
    loaded = load_problem(problem, reading, plugins)
    refuse_overwriting(outputs.targets, [*loaded.files, recipe, *plugins])
    earlier = None if start is None else core.read_plan(start, loaded.problem, plugins)
    task = Replanning(loaded.problem, earlier or (), plugins=plugins, **keeping) if keeping else None
    searched, earlier = (task.problem, task.start) if task else (loaded.problem, earlier)
    if not out:
        note("No --out is given, so the plan will be summarised and not saved.")
    options = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "start": earlier}
    try:
        with on_crash(partial(_end_after_crash, loaded.problem, task, outputs)):
            plan = _search(searched, chosen, cluster, threads, plugins, options)
    except PluginError as error:
        if error.plan is None:
            raise
        plan = task.finish(error.plan).plan if task else error.plan
        outputs.write(plan)
        failure = report(error)
        note(BEFORE_FAILURE)
        _summarise(plan, loaded.problem, outputs)
        raise typer.Exit(failure) from None
    if result := task and task.finish(plan):
        plan = result.plan
    code = outputs.write(plan)
    if plan.run is not None and plan.run.ended == "interrupted":
        note("Interrupted. This is the best plan so far.")
    _summarise(plan, loaded.problem, outputs)
    if result:
        show_changes(result, stderr if outputs.takes_standard_output else stdout)
    if code or plan.status == "partial":
        raise typer.Exit(code or ExitCode.PARTIAL)


def _search(
    problem: Problem,
    recipe: Recipe,
    cluster: str | None,
    threads: int | None,
    plugins: tuple[str, ...],
    options: dict[str, Any],
) -> Plan:
    if cluster is None:
        with ProgressDisplay() as display:
            return core.solve(problem, recipe, threads=threads, plugins=(*plugins, display), **options)
    from ..tuning import solve_on_cluster

    note(f"Searching on the cluster at {cluster}.")
    return solve_on_cluster(problem, recipe, cluster=cluster, workers=threads, plugins=plugins, **options)


def _end_after_crash(problem: Problem, task: Replanning | None, outputs: Outputs, plan: Plan | None) -> None:
    """There is no way back out of compiled code that has crashed, so the command ends here."""
    try:
        if plan is not None:
            plan = task.finish(plan).plan if task else plan
            outputs.write(plan)
            note(BEFORE_FAILURE)
            _summarise(plan, problem, outputs)
        # A progress bar has hidden it.
        stderr.show_cursor()
        sys.stdout.flush()
    finally:
        os._exit(ExitCode.FAILED)


def _summarise(plan: Plan, problem: Problem, outputs: Outputs) -> None:
    show_plan(plan, problem, stderr if outputs.takes_standard_output else stdout)
