"""The hooks that a plugin may implement. An implementation may leave out arguments it does not need.

The newest plugin is called first. With `@hookimpl(wrapper=True)`, an implementation runs around the others: its
`yield` gives it the list of their results, which it returns or replaces.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pluggy

from ..component import Component
from ..problem import Problem
from ..problem.plan import Plan
from ..problem.progress import Progress

hookspec = pluggy.HookspecMarker("routeloom")
hookimpl = pluggy.HookimplMarker("routeloom")

Register = Callable[[type[Component]], None]
RegisterRecipe = Callable[[str, Path], None]


@hookspec
def routeloom_components(register: Register) -> None:
    """Called once, when the plugin loads. Call `register(cls)` for each component class."""


@hookspec
def routeloom_recipes(register: RegisterRecipe) -> None:
    """Called once, when the plugin loads. Call `register(name, path)` for each TOML recipe."""


@hookspec
def routeloom_prepare_problem(problem: Problem) -> Problem | None:
    """Called before a problem is solved or checked, perhaps again on its own result.

    Raise `InputError` to refuse the problem. Return a changed copy, say with entries added to the `data`
    of stops or vehicles, to have that used in its place.
    """


@hookspec
def routeloom_unservable(rules: Any) -> Mapping[int, str] | None:
    """Called before a search, with the problem's `Rules`. Return the stops that no valid route can serve.

    Each is a position in `problem.stops`, with the reason. The search never sees them, so return only what is proven.
    The other stop of a shipment is set aside too, and a pinned stop makes the problem bad input.
    """


@hookspec
def routeloom_explain_unserved(
    rules: Any, routes: Sequence[Any], positions: Sequence[int], out_of_time: Callable[[], bool]
) -> Mapping[int, str] | None:
    """Called when a plan with these `Priced` routes leaves out the stops at `positions` in `problem.stops`.

    Return a reason for any of them, by position; the newest plugin's counts. A stop without one is "on no route".
    Once `out_of_time()` is true, the run is past its time limit, so finish quickly.
    """


@hookspec
def routeloom_search_started(problem: Problem, recipe: Any) -> None:
    """Called once per run with its `Recipe`, before the first solution is built."""


@hookspec
def routeloom_compiling() -> None:
    """Called at most once per run, when machine code is not in the cache and compiling begins."""


@hookspec
def routeloom_search_progress(progress: Progress) -> None:
    """Called about ten times a second during the search, and once at its end."""


@hookspec
def routeloom_new_best(progress: Progress) -> None:
    """Called after each step of the search that improved the best solution. Keep it quick."""


@hookspec
def routeloom_should_stop(progress: Progress) -> bool | None:
    """Called after each step of the search. If any plugin returns true, the run ends with its best plan."""


@hookspec
def routeloom_search_finished(plan: Plan) -> None:
    """Called once per run with the final plan, also after an interrupt."""
