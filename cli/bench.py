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

# With more solvers than this, as in an ablation, the terminal gets only their means.
MOST_COLUMNS = 6

Recipes = Annotated[
    list[str] | None,
    Option(
        "--recipe",
        metavar="NAME|FILE",
        help="A recipe to run. May be repeated; the others are compared with the first.",
        rich_help_panel=SEARCH,
    ),
]
Peers = Annotated[
    list[str] | None,
    Option(
        "--peer",
        metavar="NAME",
        help="Another solver to run for the same time: pyvrp, vroom, hgs, ortools, or installed. May be repeated.",
        rich_help_panel=SEARCH,
    ),
]
Ablate = Annotated[
    list[str] | None,
    Option(
        metavar="all|KEY[=VALUE]",
        help="Also run the first recipe without each of its parts, those under KEY, or with a change. May be repeated.",
        rich_help_panel=SEARCH,
    ),
]
Seeds = Annotated[int, Option(metavar="N", help="Seeds per problem and recipe.", rich_help_panel=RUNS)]
BestKnown = Annotated[
    str | None,
    Option(metavar="CSV", help="Best known costs, in the columns file, cost and perhaps rounding; else .sol files."),
]
Out = Annotated[str, Option(metavar="FOLDER", help="Gets the report, tables, figures and the record to resume from.")]


@with_read_flags
def bench(
    problems: ProblemFiles,
    *,
    recipe: Recipes = None,
    peer: Peers = None,
    ablate: Ablate = None,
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
    """Compare recipes and other solvers over problems and seeds. The same command resumes."""
    from .. import tuning
    from ..tuning.bench.campaign import LATEX, MARKDOWN, REPORT, TABLE

    plugins, recipes = plugins_from(plugin), recipe or ["default"]
    inputs = [*problems, *recipes, best_known, reading.distances, reading.durations]
    refuse_overwriting([Path(out, name) for name in (TABLE, REPORT, MARKDOWN, LATEX)], filter(None, inputs))
    with resumable(), Bar("Running") as bar:
        result = tuning.bench(
            problems,
            recipes,
            peers=peer or (),
            ablate=ablate or (),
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
    _show(result)
    # That a peer finds no plan is a result.
    if any(run.status == "failed" and run.recipe in result.recipes for run in result.runs):
        raise typer.Exit(ExitCode.FAILED)


def _show(result: "Benchmark") -> None:
    stdout.print(_by_problem(result) if len(result.solvers) <= MOST_COLUMNS else _by_solver(result))
    if len(result.known) < len(result.references):
        say("* The best found here; no best known cost is given.")
    for recipe in result.comparisons:
        say(result.verdict(recipe))


def _by_solver(result: "Benchmark") -> Table:
    table = Table(box=None, pad_edge=False)
    table.add_column("Solver", overflow="fold")
    table.add_column("Mean gap" + "*" * (len(result.known) < len(result.references)), justify="right")
    for label in result.solvers:
        table.add_row(plain(label), _gap(result, label, None))
    return table


def _by_problem(result: "Benchmark") -> Table:
    table = Table(box=None, pad_edge=False)
    table.add_column("Problem", overflow="fold")
    for heading in ("Reference", *result.solvers):
        table.add_column(plain(heading), justify="right", overflow="fold")
    for problem, reference in result.references.items():
        cost = "-" if reference is None else figure(reference) + ("" if problem in result.known else "*")
        table.add_row(plain(problem), cost, *(_gap(result, recipe, problem) for recipe in result.solvers))
    table.add_row("Mean gap", "", *(_gap(result, recipe, None) for recipe in result.solvers), style="bold")
    return table


def _gap(result: "Benchmark", recipe: str, problem: str | None) -> str:
    gap = result.gap(recipe, problem)
    others = Counter(run.status for run in result.select(recipe, problem) if run.status != "complete")
    counts = ", ".join(f"{count} {status}" for status, count in sorted(others.items()))
    return ("-" if gap is None else f"{gap:.2%}") + (f" ({counts})" if counts else "")
