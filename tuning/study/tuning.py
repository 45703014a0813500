"""`tune`: from problems and a recipe to a better recipe, and the evidence that it is better."""

import os
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import Any

from ...core import InputError, Recipe, Registry, load_recipe
from ...core.search.recipe import RecipeSource
from ..common import FilePath, Log, OnProgress, check_numbers, counted, silent, warn
from ..comparison import Pair, compare
from ..executors.choosing import choose_executor
from ..executors.needs import Needs, components_in, load_recipes
from ..problems import Problems, load_entries, sources_of
from ..runs import Limits
from .derive import derive_space
from .design import Design, default_seeds, resumed, split
from .holdout import held_out_seeds, run_held_out
from .importance import importance
from .result import Trial, Tuning
from .space import Table, dimensions
from .storage import Store, open_store
from .study_file import read_study_file
from .trials import ERROR, RECIPE, RUNS, TrialLoop


def tune(
    problems: Problems,
    recipe: RecipeSource = "default",
    *,
    trials: int = 50,
    runs: int | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seeds: int | None = None,
    seed: int = 1,
    space: FilePath | Mapping[str, Any] | None = None,
    holdout: Problems | None = None,
    holdout_seeds: int | None = None,
    study: FilePath | None = "tuned.db",
    name: str = "routeloom",
    workers: int | None = None,
    cluster: str | None = None,
    settings: Mapping[str, Any] | None = None,
    reading: Mapping[str, Any] | None = None,
    plugins: Iterable[object] = (),
    progress: OnProgress = silent,
    log: Log = silent,
) -> Tuning:
    """Search for better values and components of `recipe`, then test the winner on problems and seeds kept out.

    `problems` and `holdout` are problems or paths, which are read with the options in `reading`. Without `holdout`, a
    third of the problems is kept out. The study ends at `trials` trials in all, or before it would exceed `runs` runs.
    A trial runs each problem with `seeds` seeds. `space` is a study file, or the same nesting in dicts.
    `study` is an SQLite file, a storage URL, or `None` to keep nothing; the same call resumes the study `name` there.
    `cluster` is the address of a Dask scheduler. `progress(fraction, phrase)` and `log(sentence)` tell how it goes.
    """
    check_numbers(trials=trials or 0, runs=runs, seeds=seeds, holdout_seeds=holdout_seeds, workers=workers)
    check_numbers(time_limit=time_limit, iterations=iterations, seed=seed)
    (start,), registry = load_recipes([recipe], plugins, settings)
    tree, components = _space(start, registry, space)
    given, apart = sources_of(problems), [] if holdout is None else sources_of(holdout)
    given = [source for source in given if source not in apart]
    entries = load_entries([*given, *apart] if given else [], registry, lambda _: reading or {})
    tuned_on, held_out = split(entries) if holdout is None else (entries[: len(given)], entries[len(given) :])
    design = Design(
        start=start,
        space=tree,
        problems=tuple(tuned_on),
        held_out=tuple(held_out),
        seeds=tuple(range(seed, seed + (seeds or default_seeds(len(tuned_on))))),
        limits=Limits(time_limit, iterations),
        needs=Needs.of([*components, *components_in(start)], [entry.problem for entry in entries], registry),
    )
    if runs is not None and runs < 2 * len(design.cases):
        raise InputError(f"runs: {runs} are too few; the start and one other trial take {2 * len(design.cases)}.")
    if time_limit is None and iterations is not None:
        warn("with no time limit, values that make an iteration slower and better look like a gain.")
    with choose_executor(workers, cluster, registry, design.needs) as executor, open_store(study, name, seed) as store:
        design = _begin_or_resume(store, design, holdout is not None, log)
        log(
            f"Tuning {counted(len(list(dimensions(tree))), 'parameter')} on {counted(len(design.problems), 'problem')}"
            f" with {counted(len(design.seeds), 'seed')}, and holding out {len(design.held_out)}. Each run has"
            f" {design.limits}; {executor.slots} at a time."
        )
        TrialLoop(store, design, registry, executor, progress, log).run(trials, runs)
        history, best = _history(store), store.study.best_trial
        winner = best if best.value is not None and best.value < (history[0].score or 0) - 1e-9 else None
        pairs: dict[str, list[Pair]] = {}
        looks = 1
        if winner is not None:
            unseen = held_out_seeds(design, holdout_seeds)
            pairs, looks = run_held_out(
                store, design, winner.number, winner.user_attrs[RECIPE], unseen, executor, progress
            )
        if failed := [trial for trial in history if trial.state == "failed"]:
            first = f"The first was trial {failed[0].number}. {failed[0].error}"
            warn(f"{len(failed)} of {len(history)} trials failed. {first}")
        scored = [trial for trial in history if trial.score is not None]
        return Tuning(
            recipe=start if winner is None else load_recipe(winner.user_attrs[RECIPE], registry),
            start=start,
            winner=0 if winner is None else winner.number,
            comparison=compare(pairs, looks) if pairs else None,
            trials=history,
            importance=importance([trial.values for trial in scored], [trial.score or 0.0 for trial in scored]),
            space={dimension.key: str(dimension) for dimension in dimensions(tree)},
            problems=tuple(entry.label for entry in design.problems),
            held_out=tuple(entry.label for entry in design.held_out),
            seeds=design.seeds,
            limits=str(design.limits),
            pairs=pairs,
        )


def _space(start: Recipe, registry: Registry, source: FilePath | Mapping[str, Any] | None) -> tuple[Table, set[Any]]:
    try:
        return derive_space(start, registry, read_study_file(source))
    except InputError as error:
        raise error.at(os.fspath(source)) if isinstance(source, str | os.PathLike) else error from None


def _begin_or_resume(store: Store, design: Design, own_split: bool, log: Log) -> Design:
    stored, trials = store.design(), store.study.get_trials(deepcopy=False)
    ended = sum(trial.state.is_finished() for trial in trials)
    if stored is None or not trials:
        store.begin(design.as_dict())
    else:
        design = resumed(design, stored, store.place, own_split)
        log(f"Resuming {store.place}, which has {counted(ended, 'finished trial')}.")
    store.take_over()
    return design


def _history(store: Store) -> tuple[Trial, ...]:
    states: dict[str, Any] = {"COMPLETE": "complete", "PRUNED": "pruned", "FAIL": "failed"}
    return tuple(
        Trial(
            number=trial.number,
            state=states[trial.state.name],
            score=fmean(scores)
            if (scores := trial.intermediate_values.values()) and ERROR not in trial.user_attrs
            else None,
            runs=trial.user_attrs.get(RUNS, 0),
            values=dict(trial.params),
            error=trial.user_attrs.get(ERROR),
        )
        for trial in store.study.get_trials(deepcopy=False)
        if trial.state.is_finished()
    )
