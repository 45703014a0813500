"""`routeloom bench`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.table import Table
from typer import Option

from .campaigns import RUNS, Cluster, FirstSeed, ProblemFiles, RunIterations, RunSeconds, Workers, resumable
from .console import figure, note, plain, say, stdout
from .errors import ExitCode
from .options import SEARCH, Plugins, Settings, plugins_from, settings_from
from .outputs import refuse_overwriting
from .progress import Bar
from .read_flags import ReadFlags, with_read_flags

if TYPE_CHECKING:
    from ..tuning import Benchmark

Recipes = Annotated[
    list[str] | None,
    Option(
        "--recipe",
        metavar="NAME|FILE",
        help="A recipe to run. May be repeated; the others are compared with the first.",
        rich_help_panel=SEARCH,
    ),
]
Seeds = Annotated[int, Option(metavar="N", help="Seeds per problem and recipe.", rich_help_panel=RUNS)]
BestKnown = Annotated[
    str | None,
    Option(metavar="CSV", help="Best known costs, in the columns file, cost and perhaps rounding; else .sol files."),
]
Out = Annotated[str, Option(metavar="FOLDER", help="Gets report.html, runs.csv and the record to resume from.")]


@with_read_flags
def bench(
    problems: ProblemFiles,
    *,
    recipe: Recipes = None,
    setting: Settings = None,
    seeds: Seeds = 5,
    seed: FirstSeed = 1,
    time_limit: RunSeconds = None,
    iterations: RunIterations = None,
    workers: Workers = None,
    cluster: Cluster = None,
    best_known: BestKnown = None,
    out: Out = "bench",
    plugin: Plugins = None,
    reading: ReadFlags,
) -> None:
    """Compare recipes over problems and seeds. The same command resumes."""
    from .. import tuning
    from ..tuning.bench.campaign import REPORT, TABLE

    plugins, recipes = plugins_from(plugin), recipe or ["default"]
    inputs = [*problems, *recipes, best_known, reading.distances, reading.durations]
    refuse_overwriting([Path(out, TABLE), Path(out, REPORT)], filter(None, inputs))
    with resumable(), Bar("Running") as bar:
        result = tuning.bench(
            problems,
            recipes,
            settings=settings_from(setting),
            seeds=seeds,
            seed=seed,
            time_limit=time_limit,
            iterations=iterations,
            best_known=best_known,
            out=out,
            workers=workers,
            cluster=cluster,
            reading=reading.options(),
            plugins=plugins,
            progress=bar.show,
            log=note,
        )
    note(f"Wrote {Path(out, REPORT)} and {Path(out, TABLE)}.")
    _show(result)
    if any(run.status == "failed" for run in result.runs):
        raise typer.Exit(ExitCode.FAILED)


def _show(result: "Benchmark") -> None:
    table = Table(box=None, pad_edge=False)
    table.add_column("Problem", overflow="fold")
    for heading in ("Reference", *result.recipes):
        table.add_column(plain(heading), justify="right", overflow="fold")
    for problem, reference in result.references.items():
        cost = "-" if reference is None else figure(reference) + ("" if problem in result.known else "*")
        table.add_row(plain(problem), cost, *(_gap(result, recipe, problem) for recipe in result.recipes))
    table.add_row("Mean gap", "", *(_gap(result, recipe, None) for recipe in result.recipes), style="bold")
    stdout.print(table)
    if len(result.known) < len(result.references):
        say("* The best found here; no best known cost is given.")
    for recipe in result.comparisons:
        say(result.verdict(recipe))


def _gap(result: "Benchmark", recipe: str, problem: str | None) -> str:
    gap = result.gap(recipe, problem)
    others = Counter(run.status for run in result.select(recipe, problem) if run.status != "complete")
    counts = ", ".join(f"{count} {status}" for status, count in sorted(others.items()))
    return ("-" if gap is None else f"{gap:.2%}") + (f" ({counts})" if counts else "")
