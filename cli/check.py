"""`routeloom check`."""

import json
import math
from typing import Annotated

import typer
from typer import Argument, Option

from .. import core
from .console import counted, say, stdout
from .errors import ExitCode
from .inputs import load_problem
from .options import Plugins, ProblemFile, plugins_from
from .progress import ProgressDisplay
from .read_flags import ReadFlags, with_read_flags
from .summary import show_unserved


@with_read_flags
def check(
    problem: ProblemFile,
    plan: Annotated[str, Argument(metavar="PLAN", help="A plan as JSON, CSV or a workbook, or a .sol file.")],
    *,
    as_json: Annotated[bool, Option("--json", help="Print the result as JSON.")] = False,
    plugin: Plugins = None,
    reading: ReadFlags,
) -> None:
    """Recompute a plan's cost, and list the rules it breaks."""
    plugins = plugins_from(plugin)
    loaded = load_problem(problem, reading, plugins).problem
    verdict = core.check(loaded, core.read_plan(plan, loaded, plugins), (*plugins, ProgressDisplay()))
    if as_json:
        # JSON has no infinity, which is what a leg without a road costs.
        cost = verdict.cost if math.isfinite(verdict.cost) else None
        print(json.dumps({"cost": cost, "broken": list(verdict.broken), "missing": verdict.missing}))
    else:
        _show(verdict, loaded)
    if verdict.broken:
        raise typer.Exit(ExitCode.BROKEN_RULE)
    if verdict.missing:
        raise typer.Exit(ExitCode.PARTIAL)


def _show(verdict: core.Verdict, problem: core.Problem) -> None:
    for rule in verdict.broken:
        say(f"Broken: {rule}", "red")
    show_unserved(verdict.plan, problem, stdout)
    if verdict.broken:
        finding, style = f"The plan breaks {counted(len(verdict.broken), 'rule')}", "bold red"
    elif verdict.missing:
        finding = f"The plan keeps every rule but leaves out {counted(verdict.missing, 'required stop')}"
        style = "bold yellow"
    else:
        finding, style = "The plan is complete and keeps every rule", "bold green"
    say(f"{finding}. Cost: {verdict.cost:.12g}", style)
