"""`bench`: every recipe and peer on every problem with every seed."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from ...core import Algorithm, InputError, Recipe, Registry
from ...core.search.recipe import RecipeSource
from ..common import FilePath, Log, OnProgress, check_numbers, counted, digest, listed, silent, warn
from ..executors.choosing import choose_executor
from ..executors.needs import Needs, components_in, load_recipes
from ..peers.roster import PEERS, installed_peer
from ..problems import Entry, Problems, load_entries, sources_of
from ..runs import Job, Limits
from .ablation import variants
from .best_known import CostTable, cost_of_solution
from .journal import Journal
from .result import Benchmark, assemble

JOURNAL, TABLE, REPORT = "runs.jsonl", "runs.csv", "report.html"
MARKDOWN, LATEX = "tables.md", "tables.tex"
EVERY_PEER = "installed"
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
    peers: Iterable[str] = (),
    ablate: Iterable[str] = (),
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
    `peers` names other solvers to run for the same time, or is "installed". `ablate` adds variants of the first
    recipe: "all" or a dotted key for one without each of its parts, or KEY=VALUE for one with that change.
    The folder `out` gets a report, a CSV file, tables, figures if matplotlib is installed, and the record from which a
    later call takes the runs already made.
    `cluster` is the address of a Dask scheduler. `progress(fraction, phrase)` and `log(sentence)` tell how it goes.
    """
    check_numbers(seeds=seeds or 0, seed=seed, time_limit=time_limit, iterations=iterations, workers=workers)
    sources = _labelled(recipes)
    loaded, registry = load_recipes(sources.values(), plugins, settings)
    chosen, table = dict(zip(sources, loaded, strict=True)), CostTable(best_known)
    ablated = variants(loaded[0], _several(ablate), registry)
    rivals = _peers(_several(peers), timed=time_limit is not None or iterations is None)
    if twice := [label for label in (*ablated, *rivals) if label in chosen]:
        raise InputError(f'the label "{twice[0]}" is given twice.')
    chosen |= ablated
    entries = load_entries(sources_of(problems), registry, lambda path: table.reading(path, reading or {}))
    known = {entry.label: table.cost(entry) or cost_of_solution(entry, registry.plugins) for entry in entries}
    if best_known is not None and (unknown := [label for label, cost in known.items() if cost is None]):
        warn(f"there is no best known cost for {listed(unknown)}; the best found here stands in.")
    limits = Limits(time_limit, iterations)
    planned = list(_plan(entries, chosen, rivals, range(seed, seed + seeds), limits, registry))
    needs = Needs.of(components_in(tuple(chosen.values())), [entry.problem for entry in entries], registry)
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
    result = assemble(runs, chosen, known, str(limits), rivals)
    for reason in dict.fromkeys(run.error for run in result.runs if run.refused):
        problems_left = dict.fromkeys(run.problem for run in result.runs if run.error == reason)
        warn(f"{reason} It is left out on {listed(problems_left)}.")
    if failed := [run for run in result.runs if run.status == "failed"]:
        first = f"{failed[0].recipe} on {failed[0].problem} with seed {failed[0].seed}: {failed[0].error}"
        warn(f"{len(failed)} of {counted(len(runs), 'run')} failed. The first was {first}")
    if out is not None:
        _write(result, Path(out), log)
    return result


def _write(result: Benchmark, folder: Path, log: Log) -> None:
    result.write_csv(folder / TABLE)
    result.write_report(folder / REPORT)
    result.write_markdown(folder / MARKDOWN)
    result.write_latex(folder / LATEX)
    names = [REPORT, TABLE, MARKDOWN, LATEX]
    if find_spec("matplotlib"):
        names += [path.name for path in result.write_figures(folder)]
    else:
        log('For PDF figures, pip install "routeloom[plots]" and give the same command again.')
    log(f"Wrote {', '.join(names)} in {folder}.")


def _several(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _peers(names: list[str], timed: bool) -> dict[str, tuple[str, str]]:
    """Each peer's title and version."""
    if names and not timed:
        raise InputError("a peer's iterations cannot be compared with a recipe's. Give a time limit.")
    if EVERY_PEER in names:
        installed = [name for name, peer in PEERS.items() if peer.version]
        if not installed:
            raise InputError('no peer is installed: pip install "routeloom[peers]".')
        names = [*(name for name in names if name != EVERY_PEER), *installed]
    return {name: (installed_peer(name).title, str(PEERS[name].version)) for name in names}


def _plan(
    entries: Sequence[Entry],
    recipes: Mapping[str, Recipe],
    peers: Mapping[str, tuple[str, str]],
    seeds: range,
    limits: Limits,
    registry: Registry,
) -> Iterator[Planned]:
    """The solvers run next to each other and take turns to go first, so that a busy spell slows all alike."""
    documents = {label: recipe.as_dict() for label, recipe in recipes.items()}
    # With the code's version in the key, editing a plugin has its runs made again.
    contents: dict[tuple[str, str], list[Any]] = {
        (entry.label, label): [
            entry.digest,
            documents[label],
            Needs.of(components_in(recipe), [entry.problem], registry).versions,
        ]
        for entry in entries
        for label, recipe in recipes.items()
    }
    contents |= {(entry.label, name): [entry.digest, peer] for entry in entries for name, peer in peers.items()}
    labels = [*recipes, *peers]
    for seed in seeds:
        for index, entry in enumerate(entries):
            turn = (seed + index) % len(labels)
            for label in labels[turn:] + labels[:turn]:
                job = limits.job(entry, documents.get(label, {}), seed)
                if label in peers:
                    job = evolve(job, peer=label, iterations=None)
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
