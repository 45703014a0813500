"""`routeloom tune`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..core import InputError
from ..core.search.interrupts import catching_one_interrupt
from .campaigns import (
    RUNS,
    Cluster,
    FirstSeed,
    ProblemFiles,
    RunIterations,
    RunSeconds,
    Workers,
    check_can_write,
    resumable,
)
from .console import note, say
from .options import SEARCH, Plugins, RecipeName, Settings, plugins_from, settings_from
from .outputs import refuse_overwriting
from .progress import Bar
from .read_flags import ReadFlags, with_read_flags

FILES = "Results"


def _option(panel: str, metavar: str, meaning: str) -> Any:
    return Option(metavar=metavar, help=meaning, rich_help_panel=panel)


Trials = Annotated[int, _option(SEARCH, "N", "How many trials the study is to have, the starting recipe included.")]
Runs = Annotated[int | None, _option(SEARCH, "N", "End earlier, so that the trials take at most this many runs.")]
Space = Annotated[str | None, _option(SEARCH, "FILE", "A study file, which fixes, narrows or adds to the space.")]
Seeds = Annotated[int | None, _option(RUNS, "N", "Seeds per problem; by default enough for 10 runs a trial.")]
Holdout = Annotated[
    list[str] | None,
    _option(RUNS, "PROBLEM", "Keep this problem for the last comparison; by default a third are. May be repeated."),
]
HoldoutSeeds = Annotated[int | None, _option(RUNS, "N", "Seeds per problem in that comparison; 3 or more by default.")]
Out = Annotated[str, _option(FILES, "FILE", "Where to write the tuned recipe.")]
Report = Annotated[str | None, _option(FILES, "FILE", "The HTML report; by default named after the recipe's file.")]
Study = Annotated[
    str | None, _option(FILES, "FILE|URL", "An SQLite file or an Optuna storage URL; by default named likewise.")
]
Name = Annotated[str, _option(FILES, "TEXT", "The study's name, for a storage that holds several.")]


@with_read_flags
def tune(
    problems: ProblemFiles,
    *,
    recipe: RecipeName = "default",
    setting: Settings = None,
    space: Space = None,
    trials: Trials = 50,
    runs: Runs = None,
    time_limit: RunSeconds = None,
    iterations: RunIterations = None,
    seeds: Seeds = None,
    seed: FirstSeed = 1,
    holdout: Holdout = None,
    holdout_seeds: HoldoutSeeds = None,
    workers: Workers = None,
    cluster: Cluster = None,
    out: Out = "tuned.toml",
    report: Report = None,
    study: Study = None,
    name: Name = "routeloom",
    plugin: Plugins = None,
    reading: ReadFlags,
) -> None:
    """Tune a recipe for your problems, and test it on some that were kept out. The same command resumes."""
    from .. import tuning

    plugins = plugins_from(plugin)
    if Path(out).suffix.lower() != ".toml":
        raise InputError(f"{out}: the tuned recipe is a TOML file, so its name ends in .toml.")
    report, study = report or str(Path(out).with_suffix(".html")), study or str(Path(out).with_suffix(".db"))
    if len({Path(path).resolve() for path in (out, report, study)}) < 3:
        raise InputError("--out, --report and --study must be different files.")
    inputs = [*problems, *(holdout or ()), recipe, space, reading.distances, reading.durations, *plugins]
    refuse_overwriting([out, report], filter(None, inputs))
    check_can_write(out)
    check_can_write(report)
    with resumable(), Bar("Tuning") as bar:
        result = tuning.tune(
            problems,
            recipe,
            settings=settings_from(setting),
            space=space,
            trials=trials,
            runs=runs,
            time_limit=time_limit,
            iterations=iterations,
            seeds=seeds,
            seed=seed,
            holdout=holdout or None,
            holdout_seeds=holdout_seeds,
            study=study,
            name=name,
            workers=workers,
            cluster=cluster,
            reading=reading.options(),
            plugins=plugins,
            progress=bar.show,
            log=note,
        )
    with resumable(), catching_one_interrupt():
        result.write_recipe(out)
        result.write_report(report)
    note(f"Wrote {out} and {report}.")
    say(str(result))
