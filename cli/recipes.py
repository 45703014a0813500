"""`routeloom recipes`."""

from itertools import takewhile
from pathlib import Path
from typing import Annotated

from rich.table import Table
from typer import Argument, Option

from .. import core
from .console import note, plain, printable, stdout
from .options import Plugins, Settings, plugins_from, settings_from


def recipes(
    name: Annotated[str | None, Argument(metavar="[NAME|FILE]", help="The recipe to print.")] = None,
    full: Annotated[bool, Option("--full", help="Fill in every default.")] = False,
    setting: Settings = None,
    plugin: Plugins = None,
) -> None:
    """List the recipes, or print one as TOML to copy and edit."""
    registry = core.registry_with(plugins_from(plugin))
    if name is None and not (full or setting):
        table = Table.grid(padding=(0, 2))
        for known in sorted(registry.recipes, key=lambda known: (known != "default", known)):
            table.add_row(plain(known, "bold"), plain(_opening_comment(registry.recipes[known])))
        stdout.print(table)
        note("`routeloom recipes NAME` prints one.")
        return
    if name in registry.recipes and not (full or setting):
        text = _text(registry.recipes[name])
    else:
        text = core.load_recipe(name or "default", registry, settings_from(setting)).as_toml()
    # Past Rich, which would wrap long lines: the output is a file to keep.
    print("\n".join(printable(line.expandtabs()) for line in text.splitlines()))


def _text(path: Path) -> str:
    return core.Source.of(path).text


def _opening_comment(path: Path) -> str:
    """The first sentence of the comment at the top of a recipe."""
    lines = takewhile(lambda line: line.startswith("#") and line.strip("# "), _text(path).splitlines())
    comment = " ".join(line.strip("# ") for line in lines)
    return comment.replace("et al. ", "et al.\xa0").split(". ")[0].replace("\xa0", " ").removesuffix(".")
