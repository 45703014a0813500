"""The options that several commands share. Use them as annotations: `seed: Seed = 1`."""

from collections.abc import Sequence
from typing import Annotated, Any

from typer import Argument, Option

from .. import core

SEARCH = "Search"

ProblemFile = Annotated[
    str, Argument(metavar="PROBLEM", help="A workbook, table, folder of tables, JSON or benchmark file.")
]
RecipeName = Annotated[
    str,
    Option("--recipe", metavar="NAME|FILE", help="A built-in recipe, or a TOML file.", rich_help_panel=SEARCH),
]
Settings = Annotated[
    list[str] | None,
    Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a value of the recipe, as in algorithm.name=tabu. May be repeated.",
        rich_help_panel=SEARCH,
    ),
]
TimeLimit = Annotated[
    float | None,
    Option(
        "--time-limit",
        metavar="SECONDS",
        help="How long to search. If not given, it follows from the problem's size. With inf, until Ctrl-C.",
        rich_help_panel=SEARCH,
    ),
]
Iterations = Annotated[
    int | None,
    Option(
        "--iterations",
        metavar="N",
        help="Stop after this many steps. The same seed and threads then give the same plan.",
        rich_help_panel=SEARCH,
    ),
]
Seed = Annotated[int, Option("--seed", metavar="N", help="Seeds the random numbers.", rich_help_panel=SEARCH)]
Threads = Annotated[
    int | None,
    Option("--threads", metavar="N", help="How many cores to use; all by default.", rich_help_panel=SEARCH),
]
Plugins = Annotated[
    list[str] | None,
    Option("--plugin", metavar="FILE|MODULE", help="Load a plugin that is not installed. May be repeated."),
]


def settings_from(pairs: Sequence[str] | None, flag: str = "--set") -> dict[str, Any]:
    """The values of a repeated KEY=VALUE option, by key."""
    try:
        return dict(core.parse_setting(pair) for pair in pairs or ())
    except core.InputError as error:
        raise error.at(flag) from None


def plugins_from(names: Sequence[str] | None) -> tuple[str, ...]:
    """The values of `--plugin`, as `plugins=` takes them. They are loaded now, so that a fault shows at once."""
    plugins = tuple(names or ())
    try:
        core.registry_with(plugins)
    except core.PluginError as error:
        raise core.InputError(*str(error).splitlines()) from error
    return plugins
