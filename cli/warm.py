"""`routeloom warm`."""

import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Annotated

from typer import Argument, Option

from .. import core
from ..core import InputError, Problem, Recipe, RouteloomWarning
from ..core.native import clock
from .console import note, say
from .inputs import load_problem
from .options import Plugins, plugins_from
from .read_flags import ReadFlags, with_read_flags
from .warm_ahead import compile_features, compile_recipe
from .warm_samples import feature_samples, large_samples, small_samples

# A run only has to begin: what it would reach later is compiled without being run.
ITERATIONS, SECONDS = 100, 0.5


@with_read_flags
def warm(
    problems: Annotated[
        list[str] | None, Argument(metavar="[PROBLEM]...", help="Also compile what these problems need.")
    ] = None,
    *,
    recipe: Annotated[
        list[str] | None, Option(metavar="NAME|FILE", help="Also compile this recipe. May be repeated.")
    ] = None,
    all_features: Annotated[
        bool, Option("--all-features", help="Also compile every feature, rule, metric and penalty shape.")
    ] = False,
    plugin: Plugins = None,
    reading: ReadFlags,
) -> None:
    """Compile now what the default recipe needs for plain problems, so that the first real run starts at once."""
    plugins = plugins_from(plugin)
    registry = core.registry_with(plugins)
    recipes = {name: core.load_recipe(name, registry) for name in ("default", *(recipe or ()))}
    given = [load_problem(path, reading, plugins).problem for path in problems or ()]
    with _keeping():
        for name, chosen in recipes.items():
            note(f"Warming the recipe {name}.")
            _rehearse_samples(small_samples(), chosen, plugins)
            for problem in given:
                _rehearse(problem, chosen, plugins)
            compile_recipe(chosen)
        _rehearse_samples(large_samples(), recipes["default"], plugins)
        if all_features:
            note("Warming all features.")
            compile_features(registry)
            _rehearse_samples(feature_samples(), recipes["default"], plugins)


def _rehearse_samples(samples: Iterable[Problem], recipe: Recipe, plugins: Sequence[object]) -> None:
    for sample in samples:
        # A recipe need not take every kind of problem, and nobody asked for advice on these.
        with suppress(InputError), warnings.catch_warnings(action="ignore", category=RouteloomWarning):
            _rehearse(sample, recipe, plugins)


def _rehearse(problem: Problem, recipe: Recipe, plugins: Sequence[object]) -> None:
    """Two threads, however many cores the build has, since the image may run on more."""
    plan = core.solve(problem, recipe, iterations=ITERATIONS, time_limit=SECONDS, threads=2, plugins=plugins)
    if plan.run is not None and plan.run.ended == "interrupted":
        raise KeyboardInterrupt


@contextmanager
def _keeping() -> Iterator[None]:
    """Refuse a folder that could not keep the code, and at the end say whether anything had to be compiled."""
    # It imports numba, which the other commands must not wait for.
    from ..core.native import cache

    try:
        cache.make_folder(folder := cache.cache_folder())
    except OSError as error:
        advice = "Set ROUTELOOM_CACHE_DIR to a folder that you can write to."
        raise InputError(f"compiled code cannot be kept in {folder}: {error.strerror}. {advice}") from None
    missed = threading.Event()
    clock.compile_listeners.append(missed.set)
    try:
        yield
    finally:
        clock.compile_listeners.remove(missed.set)
    cache.keep_what_is_in_use(folder)
    say(f"Compiled into {folder}." if missed.is_set() else f"Everything was compiled already, in {folder}.")
