"""`bench`: every recipe on every problem with every seed."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import frozen

from ...core import Algorithm, InputError, Recipe, Registry
from ...core.search.recipe import RecipeSource
from ..common import FilePath, Log, OnProgress, check_numbers, counted, digest, listed, silent, warn
from ..executors.choosing import choose_executor
from ..executors.needs import Needs, components_in, load_recipes
from ..problems import Entry, Problems, load_entries, sources_of
from ..runs import Job, Limits
from .best_known import CostTable, cost_of_solution
from .journal import Journal
from .result import Benchmark, assemble

JOURNAL, TABLE, REPORT = "runs.jsonl", "runs.csv", "report.html"
Recipes = Iterable[RecipeSource] | Mapping[str, RecipeSource] | RecipeSource


@frozen
class Planned:
    entry: Entry
    recipe: str
    job: Job
    key: str


def bench(
    problems: Problems,
    recipes: Recipes = "default",
    *,
    seeds: int = 5,
    seed: int = 1,
    time_limit: float | None = None,
    iterations: int | None = None,
    best_known: FilePath | Mapping[str, float] | None = None,
    out: FilePath | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    settings: Mapping[str, Any] | None = None,
    reading: Mapping[str, Any] | None = None,
    plugins: Iterable[object] = (),
    progress: OnProgress = silent,
    log: Log = silent,
) -> Benchmark:
    """Run each recipe on each problem with `seeds` seeds, and compare the others with the first.

    `problems` are problems or paths, which are read with the options in `reading`. `recipes` is a list, or a mapping
    from labels. `best_known` is a CSV file or a mapping from names to costs; a `.sol` beside a problem serves too.
    The folder `out` gets a report, a CSV file and the record from which a later call takes the runs already made.
    `cluster` is the address of a Dask scheduler. `progress(fraction, phrase)` and `log(sentence)` tell how it goes.
    """
    check_numbers(seeds=seeds or 0, seed=seed, time_limit=time_limit, iterations=iterations, workers=workers)
    sources = _labelled(recipes)
    loaded, registry = load_recipes(sources.values(), plugins, settings)
    chosen, table = dict(zip(sources, loaded, strict=True)), CostTable(best_known)
    entries = load_entries(sources_of(problems), registry, lambda path: table.reading(path, reading or {}))
    known = {entry.label: table.cost(entry) or cost_of_solution(entry, registry.plugins) for entry in entries}
    if best_known is not None and (unknown := [label for label, cost in known.items() if cost is None]):
        warn(f"there is no best known cost for {listed(unknown)}; the best found here stands in.")
    limits = Limits(time_limit, iterations)
    planned = list(_plan(entries, chosen, range(seed, seed + seeds), limits, registry))
    needs = Needs.of(components_in(tuple(loaded)), [entry.problem for entry in entries], registry)
    journal = Journal(None if out is None else Path(out, JOURNAL))
    left = {run.key: run for run in planned if run.key not in journal.outcomes}
    if kept := sum(run.key in journal.outcomes for run in planned):
        log(f"Resuming: {kept} of {counted(len(planned), 'run')} are in {journal.path} already.")
    if left:
        with choose_executor(workers, cluster, registry, needs) as executor:
            log(f"Making {counted(len(left), 'run')} of {limits}, {executor.slots} at a time.")
            for done, (run, outcome) in enumerate(executor.run_all((run, run.job) for run in left.values()), 1):
                journal.add(run.key, outcome, problem=run.entry.label, recipe=run.recipe, seed=run.job.seed)
                progress(done / len(left), f"{done:,} of {len(left):,} runs")
    runs = [(run.entry, run.recipe, run.job, journal.outcomes[run.key]) for run in planned]
    result = assemble(runs, chosen, known, str(limits))
    if failed := [run for run in result.runs if run.error is not None]:
        first = f"{failed[0].recipe} on {failed[0].problem} with seed {failed[0].seed}: {failed[0].error}"
        warn(f"{len(failed)} of {counted(len(runs), 'run')} failed. The first was {first}")
    if out is not None:
        result.write_csv(Path(out, TABLE))
        result.write_report(Path(out, REPORT))
    return result


def _plan(
    entries: Sequence[Entry], recipes: Mapping[str, Recipe], seeds: range, limits: Limits, registry: Registry
) -> Iterator[Planned]:
    """The recipes run next to each other and take turns to go first, so that a busy spell slows all alike."""
    documents = {label: recipe.as_dict() for label, recipe in recipes.items()}
    # With the code's version in the key, editing a plugin has its runs made again.
    contents = {
        (entry.label, label): [
            entry.digest,
            documents[label],
            Needs.of(components_in(recipe), [entry.problem], registry).versions,
        ]
        for entry in entries
        for label, recipe in recipes.items()
    }
    labels = list(recipes)
    for seed in seeds:
        for index, entry in enumerate(entries):
            turn = (seed + index) % len(labels)
            for label in labels[turn:] + labels[:turn]:
                job = limits.job(entry, documents[label], seed)
                yield Planned(
                    entry, label, job, digest([contents[entry.label, label], seed, job.time_limit, job.iterations])
                )


def _labelled(recipes: Recipes) -> dict[str, RecipeSource]:
    if isinstance(recipes, Mapping) and "algorithm" not in recipes:
        labelled = {str(label): source for label, source in recipes.items()}
    else:
        alone = isinstance(recipes, str | os.PathLike | Mapping | Recipe | Algorithm)
        given: Any = [recipes] if alone else recipes
        labelled = {}
        for number, source in enumerate(given, 1):
            label = os.fspath(source) if isinstance(source, str | os.PathLike) else f"recipe {number}"
            if label in labelled:
                raise InputError(f"the recipe {label} is given twice.")
            labelled[label] = source
    if not labelled:
        raise InputError("no recipe is given.")
    return labelled
